//! How errors, faults and failures are drawn.

use crate::support::Folder;
use insta::assert_snapshot;

fn shown(command: &str, status: i32, text: &str) -> String {
    let output = Folder::with_main(text).run(&format!("mezzo {command} main.mz"));
    output.exits(status).stderr
}

#[test]
fn a_syntax_error() {
    assert_snapshot!(shown("check", 1, "val double (n: int) = n + n\n"));
}

#[test]
fn a_misspelt_name() {
    assert_snapshot!(shown("check", 1, "val total = 10\nval () = print totl\n"));
}

#[test]
fn independent_errors_in_one_run() {
    let text = "\
val first () : int = ()
val second (r: unknown) : () = incr r
val third () : int = first () + 1
";
    assert_snapshot!(shown("check", 1, text));
}

#[test]
fn one_mistake_from_both_sides() {
    let text = "\
val discard (consumes r: ref int) : () = ()
val inner (consumes r: ref int) : int =
  discard r;
  !r + 1
val outer () : int = inner (newref 0) + 1
val n = outer ()
";
    assert_snapshot!(shown("run --anyway", 5, text));
}

#[test]
fn a_failure_deep_in_a_recursion() {
    let text = "\
val rec down (n: int) : int = if n = 0 then 1 / n else 1 + down (n - 1)
val n = down 5
";
    assert_snapshot!(shown("run", 4, text));
}
