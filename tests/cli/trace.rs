//! `mezzo trace`, as text and as JSON.

use crate::check::CONSUMED;
use crate::support::Folder;
use serde_json::json;

const FREEZE: &str = "\
data mutable draft = Draft { text: int }
data final = Final { text: int }

val publish (consumes d: draft) : (| d @ final) =
  d.text <- 2;
  tag of d <- Final

val d = Draft { text = 1 }
val () = publish d; print d
";

#[test]
fn a_token_is_followed_from_its_minting_to_its_end() {
    let output = Folder::with_main(FREEZE).run("mezzo trace --no-library --no-ghost main.mz");
    // The numbers depend on how much the library does first.
    let text = output.exits(0).stdout;
    let steps: Vec<_> = text.lines().map(|line| &line[7..]).collect();
    insta::assert_snapshot!(steps.join("\n"));
}

#[test]
fn json_numbers_each_step_and_ends_with_the_fault() {
    let output = Folder::with_main(CONSUMED).run("mezzo trace --anyway --format json main.mz");
    let mut steps = output.exits(5).json_lines();
    let ending = steps.pop().unwrap();
    assert_eq!(
        [&ending["outcome"], &ending["kind"]],
        ["fault", "use-after-consume"]
    );
    assert_eq!(ending["line"], 5);
    assert!(
        steps
            .iter()
            .zip(1..)
            .all(|(step, number)| step["step"] == number)
    );
    let changes = steps
        .iter()
        .flat_map(|step| step["changes"].as_array().unwrap());
    assert_eq!(changes.filter(|it| it["change"] == "minted").count(), 1);
    let printed: String = steps
        .iter()
        .filter_map(|step| step["output"].as_str())
        .collect();
    assert_eq!(printed, "0\n");
}

#[test]
fn a_window_is_a_part_of_the_whole() {
    let folder = Folder::with_main(FREEZE);
    let whole = folder.run("mezzo trace --every-step main.mz | sed -n 5,7p");
    folder
        .run("mezzo trace --every-step --from 5 --window 3 main.mz")
        .exits(0)
        .prints(&whole.stdout);

    let own = folder.run("mezzo trace main.mz | sed -n 2,4p").stdout;
    let first = own.split_whitespace().next().unwrap();
    folder
        .run(&format!("mezzo trace --from {first} --window 3 main.mz"))
        .exits(0)
        .prints(&own);
}

/// The sentences of a trace, without their numbers and places.
fn sentences(output: &str) -> Vec<String> {
    let sentence = |line: &str| {
        line.split_whitespace()
            .skip(3)
            .collect::<Vec<_>>()
            .join(" ")
    };
    output.lines().map(sentence).collect()
}

#[test]
fn a_step_is_one_of_the_users_own_file_and_names_its_permissions() {
    let output = Folder::with_main(FREEZE).run("mezzo trace main.mz");
    assert_eq!(
        sentences(&output.exits(0).stdout),
        [
            "`Draft { text = 1 }` gives `d @ draft`",
            "`publish d` takes `d @ draft`",
            "`d.text <- 2` borrows `d @ draft`",
            "`tag of d <- Final` takes `d @ draft`, and gives `d @ final`",
            "`print d` prints Final { text = 2 }",
            "the program ends",
        ]
    );
}

#[test]
fn a_handle_follows_the_type_of_its_block() {
    let text = "\
data mutable box a = Box { item: a }
val keep (consumes b: box ()) : () = ()
val b = Box { item = 1 }
val () = b.item <- (); keep b";
    let output = Folder::with_main(text).run("mezzo trace --no-library main.mz");
    let trace = output.exits(0).stdout;
    let line = |words| trace.lines().rfind(|it| it.contains(words)).unwrap();
    assert!(line("construct").contains("`b @ box int`{"), "{trace}");
    assert!(line(" pack ").contains("keep b"), "{trace}");
    let mut packs = trace.lines().filter(|it| it.contains("keep b"));
    assert!(packs.all(|it| !it.contains("box int")), "{trace}");
}

#[test]
fn a_fault_does_not_give_a_block_the_type_that_it_had_before_a_write() {
    let text = "\
data mutable box a = Box { item: a }
val keep (consumes b: box ()) : () = ()
val b = Box { item = 1 }
val () = b.item <- (); keep b; keep b";
    Folder::with_main(text)
        .run("mezzo run --anyway main.mz")
        .exits(5)
        .says("the permission for `b` is consumed here")
        .says("note: `keep b` takes `b @ box ()`");
}

#[test]
fn json_has_the_permissions_beside_the_handles() {
    let output = Folder::with_main(CONSUMED).run("mezzo trace --anyway --format json main.mz");
    let steps = output.exits(5).json_lines();
    let summary = steps.iter().find(|it| it["summary"]["line"] == 4).unwrap();
    assert_eq!(summary["summary"]["takes"], json!(["counter @ ref int"]));
    let changes = steps.iter().filter_map(|step| step["changes"].as_array());
    let mut changes = changes.flatten();
    let change = changes.find(|it| it["permission"] == "counter @ ref int");
    let (handle, text) = (&change.unwrap()["handle"], &change.unwrap()["text"]);
    assert!(text.as_str().unwrap().starts_with(&format!("h{handle}{{#")));
    assert_eq!(
        steps.last().unwrap()["explanation"],
        "`incr counter` borrows `counter @ ref int`, \
         but `counter @ ref int` was consumed by `discard counter` on line 4"
    );
}

#[test]
fn an_erased_run_has_steps_and_no_permissions() {
    let output = Folder::with_main(CONSUMED).run("mezzo trace --erase main.mz");
    assert_eq!(
        sentences(&output.exits(0).stdout),
        [
            "`print !counter` prints 0",
            "`incr counter` changes the heap",
            "the program ends"
        ]
    );
}

#[test]
fn each_program_of_the_paper_fits_on_a_page_from_its_first_step() {
    let folder = Folder::new();
    let papers = concat!(env!("CARGO_MANIFEST_DIR"), "/papers");
    let line = format!(
        "for file in '{papers}'/s[0-9]*.mz; do rm -f page.html; \
         mezzo trace --anyway --html page.html \"$file\" 2>/dev/null; \
         grep -q '\"held\":\\[1,' page.html && echo fits || echo \"$file\"; done | sort -u"
    );
    folder.run(&line).prints("fits\n");
}

#[test]
fn a_page_is_not_written_over_a_program() {
    let folder = Folder::with_main(FREEZE);
    folder.run("mezzo trace --html main.mz main.mz").exits(2);
    assert_eq!(folder.read("main.mz"), FREEZE);
}
