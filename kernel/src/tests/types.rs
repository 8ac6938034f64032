//! Modes, variance, weight, equality and interfaces, on tables of types.

use super::cases::Case;
use super::{NOTHING, check, load, needs};
use crate::derivation::Derivation;

const TYPES: &str = "
data mutable cell = Cell
data items a = End | More { head: a; tail: items a }
data void =
data ghost a = Ghost
alias pair a b = (a, b)
alias tagged a = {b} (a, b)
data mutable pool = Pool adopts cell
data mutable bag a = Bag adopts a
abstract owner a fact exclusive a => exclusive (owner a)
abstract opaque
abstract token : perm
abstract odd a b fact duplicable b => duplicable (odd a b)
";

/// Definitions of types need no derivation.
fn of_types(implementation: &str, interface: &str) -> &'static str {
    let program = load(&format!("{TYPES}{implementation}"), interface);
    needs(&check(&program, &Derivation::default()))
}

/// Requires that each of `yes` stands, and that the premise refuses each of `no`. A line is an entry.
#[track_caller]
fn sorts(outcome: impl Fn(&str) -> &'static str, yes: &str, premise: &str, no: &str) {
    for (entries, expected) in [(yes, NOTHING), (no, premise)] {
        for entry in entries.lines().map(str::trim) {
            assert_eq!(outcome(entry), expected, "{entry}");
        }
    }
}

const HAS_MODE: &str = "the type has the mode that a constraint asks for";

#[test]
fn duplicable_types() {
    let interface = "abstract t a b fact duplicable a => duplicable (t a b)";
    sorts(
        |ty| of_types(&format!("alias t a b = {ty}"), interface),
        "(int, unknown, dynamic, a, b -> b, items a, void, ghost b, pair a a, odd b a)
         (x: a | x @ a * empty * x = x)
         [c] items c
         {c} (items c | duplicable c)
         {c} ((c | duplicable c), c)
         (items b | duplicable (items b))
         More { head: a; tail: End }",
        HAS_MODE,
        "b
         cell
         Cell
         opaque
         (a, b)
         items b
         pair a b
         odd a b
         (a | token)
         (x: a | x @ b * empty)
         {c} c
         {c} (c | exclusive c)
         [c] {d} (d | duplicable c)
         {c} ({d} (d | duplicable c), c)
         {c} (({d} items d) | duplicable (items c))
         ((b | duplicable b), b)
         (b | duplicable a)
         (b | exclusive b)
         More { head: b; tail: End }
         End { | token }",
    );
}

#[test]
fn exclusive_types() {
    let interface = "abstract t a b fact exclusive a => exclusive (t a b)";
    sorts(
        |ty| of_types(&format!("alias t a b = {ty}"), interface),
        "a
         cell
         (Cell | token)
         (x: cell)
         {x: value} (=x | token * x @ cell)
         {c} (c | exclusive c)
         owner cell
         array mut b",
        HAS_MODE,
        "b
         int
         unknown
         a -> a
         ()
         (a, a)
         End
         items a
         {c} c
         {x: value, y: value} (=x | y @ cell)
         array immut b
         array a b
         array cell b
         array ([c] c) b",
    );
}

#[test]
fn facts_are_inferred_to_a_fixed_point() {
    let interface = "abstract t a b fact duplicable a => duplicable (t a b)";
    sorts(
        |definition| of_types(definition, interface),
        "data t a b = T { x: a; next: t a b }
         data t a b = T { x: (b | duplicable b) }",
        HAS_MODE,
        "data t a b = T { x: a; next: t b a }
         data t a b = T { next: u } and u = U { next: v } and mutable v = V
         data t a b = T { next: u } and u = U { next: v } and v = V { next: w } and mutable w = W
         data t a b = T | mutable U",
    );
}

#[test]
fn variance() {
    let declared = "each parameter has the variance of its sign";
    sorts(
        |ty| of_types(&format!("data t +a -b = T {{ field: {ty} }}"), ""),
        "(a, items a, ghost (b, odd a a), [c] (consumes b) -> (a, c))
         (consumes ((consumes a) -> b)) -> ()
         {x: value} (=x | x @ a)",
        declared,
        "b
         (a, (consumes a) -> ())
         [c] (consumes a) -> c
         (consumes items a) -> ()
         (consumes ((consumes b) -> ())) -> ()
         (consumes odd b ()) -> ()
         odd a ()
         array a ()
         (a, t b a)
         (() | duplicable a)",
    );
    sorts(
        |ty| of_types(&format!("data t +(x: value) = T {{ field: {ty} }}"), ""),
        "int",
        declared,
        "=x
         (| x @ int)
         (| {0 < x})",
    );
    let promised = "the type has the variance that the interface declares";
    sorts(
        |ty| of_types(&format!("alias t a b = {ty}"), "abstract t +a b"),
        "(a, b, b -> b | duplicable b)",
        promised,
        "(consumes a) -> ()
         (a | duplicable a)",
    );
}

#[test]
fn what_a_type_adopts() {
    sorts(
        |ty| of_types(&format!("data mutable t a = T | U adopts {ty}"), ""),
        "a
         cell",
        "what a type adopts may be exclusive",
        "int
         (int | exports::zero @ int)
         items a",
    );
}

#[test]
fn a_definition_is_that_of_the_interface() {
    let interface = "data t a = T { x: a } | U alias u = (int, t int)";
    sorts(
        |definitions| of_types(definitions, interface),
        "data t a = T { x: a } | U alias n = int alias u = (n, t n)",
        "the type is defined as in the interface",
        "data t a = T { x: int } | U alias u = (int, t int)
         data t a = T { x: a } | U { | token } alias u = (int, t int)
         data t a = T { x: a } | U alias u = (int, t ())",
    );
}

#[test]
fn a_definition_is_read_alike_on_both_sides() {
    let same = |entry: &str| {
        let (interface, implementation) = entry.split_once(" ~ ").unwrap();
        let guarded = "alias guarded a b = (a | duplicable b)";
        of_types(
            &format!("{guarded} {implementation}"),
            &format!("{guarded} {interface}"),
        )
    };
    sorts(
        same,
        "abstract t alias f = t -> int ~ alias t = int alias f = t -> int
         data t (p: perm) = {a} ((x: (A { f: a } | p)) | duplicable a) ~ data t (p: perm) = {a} ((x: A { f: a | p }) | duplicable a)",
        "the constructors and the modes are those of the interface",
        "data t a = T { x: guarded a a } ~ data t a = T { x: (a | duplicable a) }
         data t a = T { x: (a | duplicable a) } ~ data t a = T { x: guarded a a }",
    );
}

/// The outcome of a case's derivation, on another program of the same shape.
fn with_program(mut case: Case, program: &str) -> &'static str {
    case.program = format!("{TYPES}{program}");
    needs(&case.verify())
}

#[test]
fn weightless_types() {
    let mut case = Case::named("weight");
    case.derivation = case.derivation.replace("false", "true");
    sorts(
        |ty| with_program(case.clone(), &format!("val x : {ty} = builtin anything")),
        "(int, unknown, dynamic, items int, pair int void, End, {x: value} =x)
         (x: int | x @ int * {0 < x} * empty)
         [a] (int | duplicable a)",
        "a handle with no evidence names a weightless permission",
        "cell
         Cell
         opaque
         int -> int
         (int, cell)
         items cell
         (x: cell)
         (int | token)
         ((cell | duplicable int), int)
         {a} a
         {a} [b] a
         More { head: cell; tail: End }",
    );
}

#[test]
fn equal_types() {
    let equal = |entry: &str| {
        let (held, goal) = entry.split_once(" ~ ").unwrap();
        let [held, goal] = [held, goal].map(|ty| format!("(opaque, ({ty}))"));
        let program = format!("val x : {held} = builtin anything val y = (x : {goal})");
        with_program(Case::named("equal"), &program)
    };
    sorts(
        equal,
        "pair int cell ~ (int, cell)
         [a, b] pair b a ~ [c, d] (d, c)
         [a, b] tagged ({c} (a, b, c)) ~ [a, b] {d} ({c} (a, b, c), d)
         (Pool, Bag) ~ (Pool adopts cell, Bag)
         (x: (cell | consumes (token * token))) -> () ~ (consumes x: (cell | token * token)) -> (() | x @ (cell | empty))
         int -> int ~ (consumes int) -> int
         (x: int, f: cell -> ()) -> () ~ (consumes (int, cell -> ())) -> ()
         cell -> int ~ (consumes x: cell) -> (int | x @ cell)
         (cell | duplicable opaque) -> int ~ (consumes x: cell | duplicable opaque) -> (int | x @ cell)
         (| token * consumes token) -> () ~ (| consumes (token * token)) -> (| token)
         [p: perm] (x: (cell, consumes cell | consumes p)) -> () ~ [p: perm] (consumes x: (cell, cell | p)) -> (() | x @ (cell, unknown | empty))
         (x: (cell | consumes ({p: perm} p))) -> () ~ (consumes x: (cell | {p: perm} p)) -> (() | x @ (cell | empty))
         (x: (cell, consumes opaque | consumes token)) -> () ~ (consumes x: (cell, opaque | token)) -> (() | x @ (cell, unknown | empty))",
        "the permission is the goal",
        "int ~ unknown
         (int, int) ~ (int, int, int)
         (int, int) ~ (int, cell)
         pair int cell ~ (cell, int)
         items int ~ ghost int
         [a, b] (a, b) ~ [a, b] (b, a)
         [a] int ~ [p: perm] int
         [a] a ~ {a} a
         {x: value} (| {x < 1}) ~ {x: value} (| {x < 2})
         cell -> int ~ (consumes cell) -> int
         (| token) -> int ~ (| consumes token) -> int
         (x: int) -> =x ~ int -> int",
    );
}
