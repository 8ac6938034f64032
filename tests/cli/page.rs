//! `mezzo trace --html`, in a headless browser.

use crate::check::CONSUMED;
use crate::support::{Folder, Output, tool};
use serde_json::Value;

const BROWSER_FLAGS: [&str; 9] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--user-data-dir=profile",
    "--dump-dom",
];

/// Opens `page.html` and presses keys. Gives what it shows at first, and after each key.
fn visit(folder: &Folder, keys: &[&str]) -> Option<Vec<Value>> {
    let browser = tool(&["google-chrome", "chromium", "chromium-browser"])?;
    let visitor = format!(
        "<script>{}visit({keys:?});</script>",
        include_str!("visitor.js")
    );
    folder.write("visit.html", folder.read("page.html") + &visitor);
    let mut command = folder.command(browser);
    command.args(BROWSER_FLAGS);
    // The browser refuses to start its sandbox as root.
    if folder.run("id -u").stdout == "0\n" {
        command.arg("--no-sandbox");
    }
    let document = Output::of(command.arg(folder.path().join("visit.html")))
        .exits(0)
        .stdout;
    let (_, report) = document
        .split_once(r#"id="visit">"#)
        .expect("the page ran its script");
    Some(serde_json::from_str(report.split_once("</script>")?.0).unwrap())
}

#[track_caller]
fn assert_shows(view: &Value, panel: &str, words: &str) {
    assert!(
        view[panel].as_str().unwrap().contains(words),
        "{}",
        view[panel]
    );
}

#[test]
fn keys_step_through_a_run_and_jump_to_its_fault() {
    let folder = Folder::new();
    let comment = "</script><img src=x> <!-- /*DATA*/ 🦀";
    folder.write("<img>.mz", format!("(* {comment} *) {CONSUMED}"));
    folder
        .run("mezzo trace --anyway --html page.html '<img>.mz'")
        .exits(5);
    let keys = ["ArrowRight", "ArrowLeft", "f", "Home"];
    let Some(views) = visit(&folder, &keys) else {
        return;
    };
    let [start, forward, back, fault, home] = &views[..] else {
        panic!("{views:?}")
    };

    assert_ne!(start["position"], forward["position"]);
    assert_eq!(start, back);
    assert_shows(home, "position", "step 1 of");
    assert_shows(fault, "event", "fault[use-after-consume]");
    assert_shows(fault, "marked", "incr counter");
    assert_shows(fault, "heap", "contents = 0");
    assert_shows(fault, "threads", "consumed by");
    assert_eq!(
        [&fault["output"], &start["output"], &start["window"]],
        ["0\n", "", ""]
    );

    assert_shows(fault, "source", comment);
    assert_eq!(fault["title"], "<img>.mz");
    assert_eq!(
        [&fault["images"], &fault["requests"], &fault["errors"]],
        [0, 0, 0]
    );
}

#[test]
fn a_long_run_is_windowed_and_the_page_says_so() {
    let folder = Folder::with_main("val () = for i = 1 to 5000 do ()\nval n = 1 / 0");
    folder
        .run("mezzo trace --window 100 --html page.html main.mz")
        .exits(4);
    assert!(folder.read("page.html").len() < 200_000);
    let Some(views) = visit(&folder, &["End"]) else {
        return;
    };
    assert_shows(&views[0], "window", "This page holds steps");
    assert_shows(&views[1], "event", "failure[division-by-zero]");
}
