//! What each piece of sugar becomes.

use crate::load;
use crate::outline::Outline;
use insta::assert_snapshot;
use mezzo_syntax::resolved::{Item, Units};

/// The resolved phrases of a program, one a line. No site may repeat.
#[track_caller]
fn resolved(text: &str) -> String {
    let program = load(text, &[]).unwrap();
    let unit = program.unit(program.root());
    let mut outline = Outline {
        program: &program,
        sites: Vec::new(),
    };
    let phrases = unit.items.iter().map(|item| match item {
        Item::Statement(statement) => outline.statement(statement),
        Item::Signature(..) => unreachable!("an implementation has no signatures"),
    });
    let phrases: Vec<_> = phrases.collect();
    outline.sites.sort();
    assert!(outline.sites.is_sorted_by(|earlier, later| earlier < later));
    assert!(outline.sites.iter().all(|site| site.0 < unit.site_count));
    phrases.join("\n")
}

macro_rules! snapshots {
    ($($name:ident: $text:literal,)*) => {
        $(#[test]
        fn $name() {
            assert_snapshot!(stringify!($name), resolved($text), $text);
        })*
    };
}

snapshots! {
    operators_are_those_in_scope: "val a = -1 val (-) = 0 val (!) = 0 val b = -(!a) + 2",
    connectives_skip_their_right_side: "val a = 1 && 2 val b = 1 || 2",
    a_missing_else_is_unit: "val a = if 1 then 2;",
    joined_definitions_see_the_outer_scope: "val a = 1 val a = 2 and b = a",
    fields_run_as_written_and_are_typed_as_defined: "val a : list::Cons { tail: (); head: int } = list::Cons { tail = 1; head = 2 }",
    taking_evaluates_each_part_once: "val p = 0 val a = taking print 1 from p begin 2 end",
    a_while_loop_is_a_tail_call: "val a = preserving empty while 1 do 2",
    an_inclusive_loop_never_steps_past_its_bound: "val (+) = 0 val a = for i = 1 to 2 do i",
    an_exclusive_loop_tests_once: "val a = for i = 2 above 1 do i",
    a_loop_knows_its_first_index_under_arithmetic: "val a = preserving {0 < 1} for i = 1 below 2 do i",
    a_domain_is_also_a_pattern: "val f [a] duplicable a => (=z, x: (y: a, a), list::Cons { head: a; tail:: a }, z: a | x @ (w: a)) : (r: =x) = y",
    names_in_a_branch_are_existential: "data t = {a} A { g: =f; f:: a }",
    an_annotation_about_its_own_pattern_is_asserted: "val x, (y: =x), (z: int) = 1",
    a_builtin_has_its_declared_type: "val f : (x: int) -> =x = builtin identity",
    the_kind_of_a_type_argument_is_inferred: "val a = print [int, empty, print, =print, {p: perm} p]",
}
