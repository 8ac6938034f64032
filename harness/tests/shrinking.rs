//! Shrinking keeps what goes wrong, and little else.

use mezzo_harness::generate::{Intent, Settings};
use mezzo_harness::{Case, Observation, Program, Tester, samples, shrink};

fn shrunk(text: &str) -> Option<String> {
    let shrunk = shrink::keeping_symptom(&Case::new(Program::new(text)), &mut Tester::new());
    shrunk.map(|program| program.main)
}

#[test]
fn a_fault_is_kept_with_only_what_leads_to_it() {
    let text = "
        data mutable crate a = Crate { label: int; goods: a; spare: option a }
        val weigh [a] (c: crate a) : int = c.label + 1
        val burn [a] (reason: int, consumes c: crate a) : () = print reason
        val () =
          let first = Crate { label = 1; goods = newref 2; spare = None } in
          let second = Crate { label = 3; goods = 4; spare = None } in
          let alias_of_first = first in
          print (weigh second);
          if weigh first > 0 then begin burn (7, alias_of_first); print 5 end;
          print (weigh second + first.label)
    ";
    insta::assert_snapshot!(shrunk(text).unwrap());
}

#[test]
fn text_with_no_tree_is_shrunk_as_text() {
    assert_eq!(
        shrunk("val x = 1\nval y = 2 # 3\nval z = 4\n")
            .unwrap()
            .trim(),
        "#"
    );
}

#[test]
fn a_healthy_program_has_nothing_to_keep() {
    assert_eq!(shrunk("val () = print 1"), None);
}

#[test]
fn near_misses_typically_shrink_to_fifteen_lines() {
    let tester = &mut Tester::new();
    let mut lines = Vec::new();
    for generated in samples(3, Settings::default(), Intent::NearMiss).take(9) {
        let case = Case::from(generated);
        let small = shrink::keeping_symptom(&case, tester).unwrap();
        assert!(matches!(
            tester.observe(&small, 0, false),
            Observation::Rejected { .. }
        ));
        lines.push(small.lines());
    }
    lines.sort();
    assert!(lines[lines.len() / 2] <= 15, "{lines:?}");
}
