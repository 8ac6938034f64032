//! Warnings: when they are given, and what they change.

use crate::support::Folder;
use serde_json::json;

const PREAMBLE: &str = "\
open list
data colour = Red | Green | Blue
data void =
data mutable tree = Leaf | Node { left: tree; right: tree }
";

const DOUBTFUL: &str = "\
val bit (b: bool) : int = match b with true -> 1 end
val () = print (bit false)
";

/// The code and the message of each warning on an accepted program.
fn warnings(text: &str) -> Vec<String> {
    let folder = Folder::with_main(format!("{PREAMBLE}{text}"));
    let lines = folder
        .run("mezzo check --format json main.mz")
        .exits(0)
        .json_lines();
    let found = lines[0]["diagnostics"].as_array().unwrap().iter();
    found
        .map(|it| format!("{}: {}", it["code"].as_str().unwrap(), it["message"]))
        .collect()
}

#[track_caller]
fn warns_once(text: &str, code: &str, words: &str) {
    let found = warnings(text);
    let is_right = matches!(&found[..], [only] if only.starts_with(code) && only.contains(words));
    assert!(is_right, "{text}\n{found:#?}");
}

#[test]
fn a_missing_case_comes_with_an_example() {
    let cases = [
        (
            "(o: option int) : () = match o with Some -> () end",
            "`None`",
        ),
        ("(c: colour) : () = match c with end", "`Red`"),
        ("(c: _) : () = match c with Red -> () end", "`Green`"),
        (
            "(c: colour, d: colour) : () = match c, d with Red, _ -> () | _, Red -> () end",
            "`(Green, Green)`",
        ),
        (
            "(t: tree) : () = match t with Leaf -> () | Node { right = Leaf } -> () end",
            "`Node { right = Node }`",
        ),
        (
            "(e: either::either int int) : () = match e with either::Right -> () end",
            "`either::Left`",
        ),
        (
            "(xs: list int) : int = let Cons { head } = xs in head",
            "`Nil`",
        ),
        (
            "(n: int | {0 <= n}) : () = match 0 < n with True -> () end",
            "`False`",
        ),
        ("(c: Blue) : () = match c with Red -> fail end", "`Blue`"),
    ];
    for (function, example) in cases {
        warns_once(&format!("val f {function}"), "missing-case", example);
    }
}

#[test]
fn an_arm_that_can_never_match_is_pointed_out() {
    let functions = [
        "(c: colour) : () = match c with _ -> () | Red -> () end",
        "(c: colour) : () = match c with Red -> () | Red -> () | _ -> () end",
        "(b: bool) : () = match b with True -> () | False -> () | _ -> () end",
        "(a: bool, b: bool) : () = match a, b with True, _ -> () | False, _ -> () | _, True -> () end",
        "(c: Red) : () = match c with Red -> () | Blue -> () end",
        "() : () = let t : tree = Leaf in match t with Leaf -> () | Node -> match t with Leaf -> () | Node -> () end end",
    ];
    for function in functions {
        warns_once(
            &format!("val f {function}"),
            "unreachable-arm",
            "never match",
        );
    }
}

#[test]
fn a_variable_that_is_spelt_like_a_constructor_is_pointed_out() {
    let cases = [
        (
            "(b: bool) : () = match b with False -> () | true -> () end",
            "`true`",
        ),
        (
            "(o: option bool) : () = match o with None -> () | Some { contents = false } -> () end",
            "`false`",
        ),
        (
            "(c: colour, n: int) : () = match c, n with red, _ -> () end",
            "`red`",
        ),
        (
            "(xs: list int) : () = match xs with Cons -> () | nil -> () end",
            "`nil`",
        ),
    ];
    for (function, name) in cases {
        warns_once(
            &format!("val f {function}"),
            "constructor-like-variable",
            name,
        );
    }
}

#[test]
fn what_the_permissions_rule_out_is_not_missing_and_natural_code_is_left_alone() {
    let text = "
val a (xs: Cons { head: int; tail: Nil }) : () = match xs with Cons { tail = Nil } -> () end
val b (t: tree) : () = match t with Leaf -> () | Node -> match t with Node -> () end end
val c (e: either::either void int) : () = match e with either::Right -> () end
val d (n: int | {0 < n}) : () = match 0 < n with True -> () end
val e (v: void) : () = match v with end
val f () : int = let Cons { head } = two (1, 2) in head
val g () : () = match Some { contents = 1 } with None -> () | Some -> () end
val h (c: Red) : () = match c with Red -> () | Blue -> fail end
val i (t: tree) : () = match t with Leaf -> () | node -> () end
data box = Box { red: colour }
val j (b: box) : () = match b with Box { red } -> () end
";
    assert_eq!(warnings(text), [""; 0]);
}

#[test]
fn a_match_with_exponentially_many_cases_gets_no_warning() {
    let arm = |at: usize| {
        let column = |it: usize| if it % 40 == at { "True" } else { "_" };
        format!(
            "| {} -> ()\n",
            (0..80).map(column).collect::<Vec<_>>().join(", ")
        )
    };
    let arms: String = (0..40).map(arm).collect();
    let text = format!(
        "val f (x: ({})) : () = match x with {arms} end",
        ["bool"; 80].join(", ")
    );
    assert_eq!(warnings(&text), [""; 0]);
}

#[test]
fn a_long_flat_match_still_gets_its_warning() {
    let branches: String = (0..500).map(|it| format!("| C{it} ")).collect();
    let arms: String = (0..499).map(|it| format!("| C{it} -> () ")).collect();
    let text = format!("data t = {branches}\nval f (x: t) : () = match x with {arms} end");
    warns_once(&text, "missing-case", "`C499`");
}

#[test]
fn a_warning_changes_the_exit_status_only_if_it_is_denied() {
    let folder = Folder::with_main(DOUBTFUL);
    let checked = folder.run("mezzo check main.mz").exits(0).says("warning[");
    checked.prints("main.mz: accepted, with 1 warning\n");
    folder
        .run("mezzo run main.mz")
        .exits(0)
        .says("warning[")
        .prints("1\n");
    folder
        .run("mezzo run --deny-warnings main.mz")
        .exits(1)
        .says("warning[")
        .prints("");
    assert_eq!(
        folder
            .run("mezzo run --no-warnings main.mz")
            .exits(0)
            .stderr,
        ""
    );
    let denied = folder.run("mezzo check --deny-warnings --format json main.mz");
    let line = &denied.exits(1).json_lines()[0];
    let fields = [&line["verdict"], &line["diagnostics"][0]["severity"]];
    assert_eq!(json!(fields), json!(["accepted", "warning"]));
}

#[test]
fn errors_come_before_warnings() {
    let folder = Folder::with_main(format!("{DOUBTFUL}val n : int = ()"));
    let lines = folder
        .run("mezzo check --format json main.mz")
        .exits(1)
        .json_lines();
    let severities = [0, 1].map(|at| &lines[0]["diagnostics"][at]["severity"]);
    assert_eq!(json!(severities), json!(["error", "warning"]));
}

#[test]
fn the_programs_of_the_paper_have_no_warning() {
    let papers = concat!(env!("CARGO_MANIFEST_DIR"), "/papers");
    let checked = Folder::new()
        .run(&format!("mezzo check '{papers}'"))
        .exits(1);
    assert!(checked.stdout.contains("s4_iterator.mz: accepted"));
    assert!(!checked.stdout.contains("warning"), "{}", checked.stdout);
}
