//! The printer against the parser, and the resolver against whatever they let through.

use crate::{diagnostics, load, parse, parse_as, trees};
use mezzo_syntax::{CODES, FileKind, Phase, print, surface};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

fn for_all_files(
    kind: FileKind,
    cases: u32,
    property: impl Fn(surface::File) -> Result<(), TestCaseError>,
) {
    let config = Config {
        cases,
        failure_persistence: None,
        max_shrink_iters: 20_000,
        ..Config::default()
    };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    runner
        .run(&trees::files(kind), property)
        .unwrap_or_else(|failure| panic!("{failure}"));
}

#[test]
fn a_printed_tree_parses_back() {
    for (kind, cases) in [
        (FileKind::Implementation, 3_000),
        (FileKind::Interface, 1_000),
    ] {
        for_all_files(kind, cases, |tree| {
            let text = print(&tree);
            let again = parse_as(kind, &text);
            prop_assert!(again.as_ref() == Ok(&tree), "{text}\n{:?}", again.err());
            Ok(())
        });
    }
}

#[test]
fn nonsense_gets_errors_that_point_into_it() {
    let beside = [
        "x",
        "y'",
        "_z",
        "α",
        "tag",
        "of",
        "a_name_that_is_long_enough_to_break_a_line",
    ]
    .map(|name| format!("{name}.mzi"));
    let beside: Vec<_> = beside
        .iter()
        .map(|name| (name.as_str(), "val x: int"))
        .collect();
    for_all_files(FileKind::Implementation, 1_000, |tree| {
        let text = format!(
            "open list val x, y' = 1, 2 abstract tag (of: perm) {}",
            print(&tree)
        );
        for error in diagnostics(load(&text, &beside)) {
            let shown = text.get(error.span.start as usize..error.span.end as usize);
            prop_assert!(
                error.phase == Phase::Scope && CODES.contains(&error.code),
                "{error:?}"
            );
            prop_assert!(shown.is_some_and(|shown| !shown.is_empty()), "{error:?}");
        }
        Ok(())
    });
}

#[test]
fn the_layout_is_the_usual_one() {
    let text = "\
open list
alias loan a (rest: perm) = (x: a, give_back: (| consumes x @ a) -> (| rest))

data mutable shelf +a =
  | Bare
  | Stocked { front: a; behind: shelf a; items_that_are_on_order_from_the_supplier: list a }
  adopts shelf a

val rec count [a] (s: shelf a, total: ref int | {0 <= 1}) : () =
  match s with
  | Bare -> ()
  | Stocked { behind } ->
      let step = (1 + 2) * 3 in
      if !total < step then begin
        total := !total + step;
        count (behind, total)
      end
      else fail
  end
";
    assert_eq!(print(&parse(text)), text);
}
