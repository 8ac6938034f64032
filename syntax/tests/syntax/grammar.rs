//! How text groups, shown by an equal text that leaves no doubt.

use crate::{parse, parse_as};
use mezzo_syntax::FileKind;

#[track_caller]
fn assert_same(prefix: &str, pairs: &[(&str, &str)]) {
    for (short, explicit) in pairs {
        let [left, right] = [short, explicit].map(|text| parse(&format!("{prefix} {text}")));
        assert_eq!(left, right, "{short}");
    }
}

#[test]
fn grouping_shows_in_the_tree_and_places_do_not() {
    assert_ne!(parse("val x = a - (b - c)"), parse("val x = (a - b) - c"));
    assert_eq!(parse("val x = a"), parse("\n val x = ((a))"));
}

#[test]
fn operators_group_by_their_first_character() {
    assert_same(
        "val _ =",
        &[
            (
                "a adopts b := c || d && e = f $ g ^ h + i * j ** k",
                "a adopts (b := (c || (d && (e = (f $ (g ^ (h + (i * (j ** k)))))))))",
            ),
            (
                "a ** b % c - d @@ e $ f != g & h |> i",
                "(((((((a ** b) % c) - d) @@ e) $ f) != g) & h) |> i",
            ),
            ("a - b + c", "(a - b) + c"),
            ("a ^ b ^ c", "a ^ (b ^ c)"),
            ("a ** b ** c", "a ** (b ** c)"),
            ("- f x * y", "(-(f x)) * y"),
            ("f -1", "f - 1"),
            ("f !x.g y", "(f ((!x).g)) y"),
            ("r:=!r", "r := (!r)"),
            ("(*) (* a (*) (* b *) *) m::( + )", "( * ) (m::(+))"),
        ],
    );
}

#[test]
fn statements_take_what_follows_as_the_grammar_says() {
    assert_same(
        "val _ =",
        &[
            (
                "if a then if b then c else d",
                "if a then (if b then c else d)",
            ),
            ("if a then b; c", "(if a then b); c"),
            (
                "if explain a then b, c else d, e",
                "if a then (b, c) else (d, e)",
            ),
            ("(a, b; c)", "(a, (b; c))"),
            ("(a; b, c)", "a; (b, c)"),
            ("(a, fun () : t = b, c)", "(a, (fun () : t = (b, c)))"),
            ("begin a; b; end", "a; b"),
            ("while a do b; c", "(while a do b); c"),
            ("x.f <- y.g <- z", "x.f <- (y.g <- z)"),
            ("give x : t to y", "give (x : t) to y"),
            ("tag (* ! *) of tag <- C", "tag of (tag) <- C"),
            ("C { f; g = a; }", "C { f = f; g = a }"),
            (
                "match a with B -> c; | D -> e end",
                "match a with | B -> c | D -> e end",
            ),
            ("let f (x: t) : u = x in f", "let f = λ (x: t) : u = x in f"),
            (
                "let x, y as z : t = a in b",
                "let (((x, y) as z) : t) = a in b",
            ),
        ],
    );
}

#[test]
fn let_and_fun_reach_as_far_right_as_they_can() {
    assert_same(
        "val _ =",
        &[
            (
                "if a then b else let x = c in d; e",
                "if a then b else (let x = c in d; e)",
            ),
            (
                "if a then let x = b in c else d; e",
                "(if a then (let x = b in c) else d); e",
            ),
            (
                "if a then b else fun () : t = c",
                "if a then b else (fun () : t = c)",
            ),
            ("x.f <- fun () : t = a; b", "x.f <- (fun () : t = (a; b))"),
            (
                "r := if a then b else c + d; e",
                "(r := (if a then b else (c + d))); e",
            ),
            ("a, fun () : t = b, c", "(a, (fun () : t = (b, c)))"),
            ("a, let x = b in c; d", "(a, (let x = b in c; d))"),
            ("a, if b then c else d", "(a, (if b then c else d))"),
            ("a && let x = b in c || d", "a && (let x = b in (c || d))"),
        ],
    );
}

#[test]
fn a_field_ends_where_the_next_one_starts() {
    assert_same(
        "val _ =",
        &[
            (
                "C { f = fun () : t = a; b }",
                "C { f = (fun () : t = (a; b)) }",
            ),
            (
                "C { f = fun () : t = a; b; g = c; }",
                "C { f = (fun () : t = (a; b)); g = c }",
            ),
            (
                "C { f = let x = a; b = c in d; g = e }",
                "C { f = (let x = (a; (b = c)) in d); g = e }",
            ),
            ("C { f = (a; b = c) }", "C { f = (a; (b = c)) }"),
            (
                "C { f = if a; b = c then d }",
                "C { f = if (a; (b = c)) then d }",
            ),
            (
                "C { f = match a with B -> c; d = e end }",
                "C { f = match a with B -> (c; (d = e)) end }",
            ),
        ],
    );
}

#[test]
fn types_group_by_level() {
    assert_same(
        "alias t =",
        &[
            ("a -> b -> c", "a → (b -> c)"),
            (
                "[α: ∗] duplicable α ⇒ f α -> b",
                "[(α: (type))] (duplicable α => ((f α) -> b))",
            ),
            (
                "a, b | p * q | duplicable a",
                "((a, b) | (p * q)) | duplicable a",
            ),
            (
                "| consumes x @ a -> b * p",
                "() | ((consumes (x @ (a -> b))) * p)",
            ),
            ("x: a -> b, c", "(x: (a -> b)), c"),
            ("x = m::y", "x @ =m::y"),
            ("C { f; g = y; | p }", "C { f: =f; g: =y | p }"),
            ("C {} adopts a -> b", "C adopts (a -> b)"),
            (
                "{x} f {x < 1} {(x) = -x}",
                "{(x)} (f ({x < 1}) ({x = 0 - x}))",
            ),
            (
                "{a - b - c * d / e <> m::f}",
                "{(a - b) - ((c * d) / e) <> m::f}",
            ),
        ],
    );
}

#[test]
fn a_last_adopts_clause_belongs_to_the_definition() {
    assert_same(
        "data mutable t =",
        &[
            ("A | B adopts u", "| (A) | (B) adopts u"),
            ("{a} A adopts u | p", "({a} A) adopts (u | p)"),
            ("A adopts u | B", "(A adopts u) | B"),
        ],
    );
}

#[test]
fn what_the_grammar_lacks_is_refused_where_it_starts() {
    for (before, after) in [
        ("val x = a := b ", ":= c"),
        ("val x = a adopts b ", "adopts c"),
        ("val x = while a do ", "let y = b in y"),
        ("val x = f ", "fun () : () = ()"),
        ("val x = a ", "<- b"),
        ("val x = (a", ""),
        ("val x = ", "builtin f"),
        ("val f (x: t) ", "= x"),
        ("val ", "value = 1"),
        ("alias t = (a, b ", "* c)"),
        ("alias t : perm = {x < y ", "< z}"),
        ("open ", "(/)"),
        ("", "let x = 1"),
    ] {
        let error = parse_as(FileKind::Implementation, &format!("{before}{after}")).unwrap_err();
        assert_eq!(
            (error.code, error.span.start as usize),
            ("unexpected-token", before.len()),
            "{before}"
        );
    }
    assert!(parse_as(FileKind::Interface, "val x: t = 1").is_err());
}
