//! `mezzo trace --html`, in a headless browser.

use crate::check::CONSUMED;
use crate::support::{Folder, Output, tool};
use serde_json::{Value, json};
use std::collections::HashMap;

const BROWSER_FLAGS: [&str; 10] = [
    "--window-size=1400,900",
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

/// Opens `page.html` and acts as `visitor.js` says. Gives what it shows at first, and after each action.
fn visit(folder: &Folder, actions: &[&str]) -> Option<Vec<Value>> {
    let browser = tool(&["google-chrome", "chromium", "chromium-browser"])?;
    let visitor = format!(
        "<script>{}visit({actions:?});</script>",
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

/// Visits the page of a program in `papers/`.
fn visit_paper(name: &str, status: i32, actions: &[&str]) -> Option<Vec<Value>> {
    let folder = Folder::new();
    let file = format!("{}/papers/{name}.mz", env!("CARGO_MANIFEST_DIR"));
    let line = format!("mezzo trace --anyway --html page.html '{file}'");
    folder.run(&line).exits(status);
    visit(&folder, actions)
}

fn blocks(view: &Value) -> impl Iterator<Item = &Value> {
    view["blocks"].as_array().unwrap().iter()
}

/// The first block that shows these words.
#[track_caller]
fn block<'v>(view: &'v Value, words: &str) -> &'v Value {
    let found = blocks(view).find(|it| it["text"].as_str().unwrap().contains(words));
    found.unwrap_or_else(|| panic!("no {words} in {}", view["heap"]))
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
    let keys = ["Home", "ArrowRight", "ArrowLeft", "f", "g", "Home"];
    let Some(views) = visit(&folder, &keys) else {
        return;
    };
    let [opened, start, forward, back, fault, _, ghost] = &views[..] else {
        panic!("{views:?}")
    };

    assert_ne!(start["position"], forward["position"]);
    assert_eq!(start, back);
    assert_eq!(opened, fault);
    assert_shows(start, "position", "step 1 of");
    assert_shows(start, "event", "newref 0 gives counter @ ref int");
    assert_ne!(start["position"], ghost["position"]);
    assert_shows(fault, "event", "fault[use-after-consume]");
    assert_shows(fault, "marked", "incr counter");
    assert_shows(fault, "heap", "contents = 0");
    assert_shows(fault, "threads", "counter @ ref int consumed on line 4");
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

#[test]
fn the_window_counts_the_steps_of_the_users_own_file() {
    let folder = Folder::with_main("val r = newref 0\nval () = for i = 1 to 500 do print i");
    folder
        .run("mezzo trace --window 100 --html page.html main.mz")
        .exits(0);
    let Some(views) = visit(&folder, &["End"]) else {
        return;
    };
    assert_shows(&views[0], "position", "step 1 of 100 ");
    assert_shows(&views[0], "event", "print i prints 402");
    assert_shows(&views[1], "event", "the program ends");
}

#[test]
fn a_growing_list_stays_near_the_top_of_the_picture() {
    let text = "\
data mutable cell = Nil | Cell { next: cell }
val rec build (n: int, consumes c: cell) : cell =
  if n = 0 then c else build (n - 1, Cell { next = c })
val c = build (400, Nil)";
    let folder = Folder::with_main(text);
    folder.run("mezzo trace --html page.html main.mz").exits(0);
    let Some(views) = visit(&folder, &["End", "ArrowLeft"]) else {
        return;
    };
    for view in &views {
        let heights = blocks(view).map(|it| it["place"][1].as_i64().unwrap());
        assert!(heights.max().unwrap_or(0) < 1500, "{}", view["position"]);
        assert_eq!(view["edgesUnderBlocks"], 0);
    }
    assert!(blocks(&views[2]).count() > 50);
}

#[test]
fn line_numbers_stay_in_view_beside_a_long_line() {
    let folder = Folder::with_main(format!("val r = {}newref 0", " ".repeat(200)));
    folder.run("mezzo trace --html page.html main.mz").exits(0);
    let Some(views) = visit(&folder, &[]) else {
        return;
    };
    assert_eq!(views[0]["isScrolled"], true);
    assert_eq!(views[0]["showsLineNumbers"], true);
}

#[test]
fn an_element_leaves_its_tree_and_the_rest_goes_into_the_wand() {
    let actions = [
        "until opens ‹next it›",
        "point release @ wand",
        "until release () takes",
        "until returns",
    ];
    let Some(views) = visit_paper("s4_iterator", 0, &actions) else {
        return;
    };
    let [start, lent, pointing, back, end] = &views[..] else {
        panic!("{views:?}")
    };
    assert_shows(start, "marked", "sample::counters (1, 4)");
    assert!(blocks(start).all(|it| it["owner"] == "t @ tree (ref int)"));

    let (element, rest) = (block(lent, "contents = 1"), block(lent, "Node"));
    assert_eq!(element["owner"], "counter @ ref int");
    assert_shows(rest, "owner", "release @ wand (counter @ ref int) (it @ ");
    assert_eq!(block(lent, "contents = 3")["owner"], rest["owner"]);
    assert_ne!(element["colour"], rest["colour"]);
    assert!(blocks(lent).all(|it| it["hasOwnersColour"] != false));
    assert_eq!(lent["consumed"], json!([]));
    assert!(blocks(pointing).all(|it| it["isLit"] == (it["owner"] == rest["owner"])));

    let sentence = "release () takes counter @ ref int and its ammunition, \
        and gives it @ tree_iterator (ref int) post";
    assert_shows(back, "event", sentence);
    for (view, owner) in [(back, "it @ tree_iterator"), (end, "t @ tree (ref int)")] {
        let element = blocks(view).find(|it| it["number"] == element["number"]);
        assert_shows(element.unwrap(), "owner", owner);
        assert_shows(block(view, "Node"), "owner", owner);
    }
}

#[test]
fn blocks_keep_their_places_and_no_edge_runs_under_one() {
    let Some(views) = visit_paper("s4_iterator", 0, &["ArrowRight"; 20]) else {
        return;
    };
    let mut places = HashMap::new();
    for view in &views {
        assert_eq!([&view["edgesUnderBlocks"], &view["errors"]], [0, 0]);
        for block in blocks(view) {
            let place = places
                .entry(block["number"].as_str())
                .or_insert(&block["place"]);
            assert_eq!(*place, &block["place"], "{block}");
        }
    }
    assert!(places.len() > 13, "the tree, and the iterator's own blocks");
}

#[test]
fn a_page_opens_at_its_fault_and_leads_to_the_earlier_use() {
    let Some(views) = visit_paper("s4_wrong_second_wand", 5, &["e"]) else {
        return;
    };
    let (fault, earlier) = (&views[0], &views[1]);
    assert_shows(fault, "event", "fault[double-wand]");
    assert_shows(fault, "event", "the ammunition of release was consumed");
    assert_shows(fault, "earlier", "line 10");
    assert_shows(block(fault, "elem = 1"), "owner", "it @ tree_iterator int");
    let [consumed] = &fault["consumed"].as_array().unwrap()[..] else {
        panic!("{}", fault["consumed"])
    };
    assert!(consumed.as_str().unwrap().starts_with("release @ wand"));

    assert_eq!([&fault["line"], &earlier["line"]], ["11", "10"]);
    assert_shows(earlier, "event", "release () takes its ammunition");
}

#[test]
fn an_element_is_owned_by_another_thread_than_its_tree() {
    let Some(views) = visit_paper("s7_threads", 0, &["until raise is called with"]) else {
        return;
    };
    let (element, tree) = (block(&views[1], "contents = 1"), block(&views[1], "Node"));
    assert_eq!(element["owner"], "counter @ ref int");
    assert_shows(element, "thread", "Thread 0");
    assert_shows(tree, "thread", "Thread 1");
    assert_ne!(element["colour"], tree["colour"]);
}
