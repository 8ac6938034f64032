//! `mezzo trace`, as text and as JSON.

use crate::check::CONSUMED;
use crate::support::Folder;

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
    let whole = folder.run("mezzo trace main.mz | sed -n 5,7p").stdout;
    folder
        .run("mezzo trace --from 5 --window 3 main.mz")
        .exits(0)
        .prints(&whole);
}

#[test]
fn a_page_is_not_written_over_a_program() {
    let folder = Folder::with_main(FREEZE);
    folder.run("mezzo trace --html main.mz main.mz").exits(2);
    assert_eq!(folder.read("main.mz"), FREEZE);
}
