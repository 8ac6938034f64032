//! Each rule on names and kinds, with the text that its error points at.

use crate::{diagnostics, load, only_error};
use mezzo_syntax::CODES;

/// A code, and a program whose only error has that code and covers the text in `«…»`.
const CASES: &[(&str, &str)] = &[
    ("invalid-character", "val x = «#»"),
    ("unclosed-comment", "val x = 1 «(*» (* *)"),
    (
        "integer-too-large",
        "val x = 9223372036854775807 + «9223372036854775808»",
    ),
    ("unexpected-token", "val x = «in»"),
    ("unbound-name", "val x = «x»"),
    ("unbound-name", "val x = let a = 1 and b = «a» in b"),
    ("unbound-name", "val x = (let a = 1 in a), «a»"),
    ("unbound-name", "val x = 1 «%» 2"),
    ("unbound-name", "val x = list::«size»"),
    ("unbound-name", "alias t = () -> «t»"),
    ("unbound-name", "alias t = (list::list (x: int), =«x»)"),
    ("unbound-name", "val f () : (r: int) = «r»"),
    (
        "unbound-name",
        "val f (g: unknown | g @ (x: int)) : int = «x»",
    ),
    ("unbound-name", "val x = for i = 0 to «i» do ()"),
    ("unbound-name", "open stack alias t = «list» int"),
    ("unbound-constructor", "val x = (let data t = A in A), «A»"),
    ("duplicate-name", "val (x, (y as «x»)) = 1"),
    ("duplicate-name", "val x = 1 and «x» = 2"),
    ("duplicate-name", "alias t a «a» = a"),
    ("duplicate-name", "alias t = {b, «b»} b"),
    (
        "duplicate-name",
        "alias t = (x: int, consumes («x»: int)) -> ()",
    ),
    ("duplicate-name", "data t = A and u = «A»"),
    ("duplicate-name", "data t = A and «t» = B"),
    ("duplicate-name", "data t = A { f, «f»: int }"),
    (
        "duplicate-name",
        "val list::Cons { head = a; «head» = b } = fail",
    ),
    ("wrong-fields", "val x = «list::Cons» { head = 1 }"),
    ("wrong-fields", "alias t = «list::Cons» { tail: int }"),
    ("wrong-fields", "val list::Nil { «head» } = fail"),
    ("kind-mismatch", "val x = «int»"),
    ("kind-mismatch", "val int = 1 alias t = «int»"),
    ("kind-mismatch", "val x = 1 alias t = «x»"),
    ("kind-mismatch", "alias t a = =«a»"),
    ("kind-mismatch", "alias t = (int | «int»)"),
    ("kind-mismatch", "alias t = (int | «x: int»)"),
    ("kind-mismatch", "alias t = list::list «empty»"),
    ("kind-mismatch", "alias t : perm = «[a] a»"),
    ("kind-mismatch", "alias t a : perm = {«a» < 1}"),
    ("kind-mismatch", "alias t = (int | exclusive «empty»)"),
    ("kind-mismatch", "abstract «v» : value"),
    ("kind-mismatch", "val x = print [{y: value} «y»]"),
    ("kind-mismatch", "val x = assert «int»"),
    ("wrong-arity", "alias t = «list::list»"),
    ("wrong-arity", "alias t a = «a int»"),
    ("wrong-arity", "alias t = «() int»"),
    ("ghost-variable", "val f [x: value] () : =x = «x»"),
    ("ghost-variable", "val y = let flex x: value in «x»"),
    ("misplaced-consumes", "alias t = () -> «(consumes int)»"),
    (
        "misplaced-consumes",
        "alias t = list::list «(consumes int)» -> ()",
    ),
    ("misplaced-consumes", "alias t = ({a} «(consumes a)») -> ()"),
    (
        "misplaced-consumes",
        "alias t = (consumes (int | «consumes empty»)) -> ()",
    ),
    (
        "misplaced-consumes",
        "val x = preserving «consumes empty» while True do ()",
    ),
    ("misplaced-constraint", "alias t a = «duplicable a => a»"),
    ("misplaced-wildcard", "val x = let alias t = «_» in (1 : _)"),
    (
        "invalid-fact",
        "abstract t a fact duplicable «int» => duplicable (t a)",
    ),
    ("invalid-fact", "abstract t a b fact exclusive «(t a a)»"),
    ("invalid-fact", "abstract t fact duplicable «int»"),
    (
        "invalid-fact",
        "abstract t fact exclusive t fact exclusive «t»",
    ),
    ("invalid-branch", "data t = «int»"),
    ("invalid-branch", "data t = «[a] A { f: a }»"),
    ("invalid-branch", "data t = «list::Nil»"),
    ("immutable-adopter", "data t = A | mutable B adopts «t»"),
    ("immutable-adopter", "data t = adopts «t»"),
    ("immutable-adopter", "alias t = True adopts «int»"),
    ("redundant-mutable", "data mutable t = mutable «A»"),
    ("recursive-value", "val rec «xs» = (1, xs)"),
    ("unknown-module", "val x = «lost»::x"),
];

/// The codes that take a large file or several files, which other tests cover.
const COVERED_ELSEWHERE: &[&str] = &[
    "file-too-large",
    "nesting-too-deep",
    "missing-interface",
    "missing-implementation",
    "module-cycle",
    "missing-export",
    "export-mismatch",
];

#[test]
fn each_error_has_its_code_and_its_place() {
    for (code, marked) in CASES {
        let text = marked.replace(['«', '»'], "");
        let found = diagnostics(load(&text, &[]));
        let shown = found.iter().map(|error| {
            let (start, end) = (error.span.start as usize, error.span.end as usize);
            (
                error.code,
                format!("{}«{}»{}", &text[..start], &text[start..end], &text[end..]),
            )
        });
        assert_eq!(shown.collect::<Vec<_>>(), [(*code, marked.to_string())]);
    }
}

#[test]
fn every_code_is_tested() {
    for code in CODES {
        assert!(
            CASES.iter().any(|case| case.0 == *code) || COVERED_ELSEWHERE.contains(code),
            "{code}"
        );
    }
}

#[test]
fn their_well_formed_neighbours_pass() {
    for text in [
        "val x = 1 val x = x data t = A data t = A",
        "open list val list : list int = Nil val int : int = 1",
        "alias t = (=y, y: int | y @ (y: int))",
        "alias t = (x: int) -> (x: int | x @ int)",
        "alias t = (x: (consumes int), list::Cons { head: (consumes int); tail: () } | empty * consumes empty) -> ()",
        "alias t = (consumes (consumes int) -> ()) -> ()",
        "alias pair a b = (a, b) alias t = (pair int) bool",
        "alias p (q: perm) : perm = {a} [r: perm] (q * r) alias t = (| p empty | duplicable (p empty))",
        "data t = A { g: =f; f:: u } and u = {a} B { h: A { f: a; g: () } }",
        "data never = val absurd (x: never) : int = match x with end",
        "val rec f () : () = g () and g () : () = f ()",
        "abstract t a (p: perm) fact duplicable p => exclusive a => exclusive (t a p)",
    ] {
        assert_eq!(diagnostics(load(text, &[])), [], "{text}");
    }
}

#[test]
fn a_misspelt_name_gets_a_suggestion() {
    for (text, help) in [
        ("val x = pirnt", Some("did you mean `print`?")),
        ("val x = list::lenght", Some("did you mean `length`?")),
        ("val x = Ture", Some("did you mean `True`?")),
        ("val list::Cons { tale } = fail", None),
        (
            "val list::Cons { tial } = fail",
            Some("did you mean `tail`?"),
        ),
        ("open lsit", Some("did you mean `list`?")),
        (
            "val x : list::list int = Nil",
            Some(
                "the module `list` has it: write `open list` at the top of the file, or `list::Nil` here",
            ),
        ),
        ("val x = 1 val z = y", None),
    ] {
        assert_eq!(only_error(load(text, &[])).help.as_deref(), help, "{text}");
    }
}

#[test]
fn independent_errors_are_all_reported_without_echoes() {
    let text = "alias t = lost  val a : t = gone  data u = A { f, f: t }  val b : u = gone a  val c : empty = b";
    let codes: Vec<_> = diagnostics(load(text, &[]))
        .iter()
        .map(|error| error.code)
        .collect();
    assert_eq!(
        codes,
        [
            "unbound-name",
            "unbound-name",
            "duplicate-name",
            "kind-mismatch"
        ]
    );
}
