//! The statement of the machine's rules lists those of the code, in their order.

use mezzo_semantics::Rule;

#[test]
fn the_paper_lists_every_rule_of_the_machine() {
    let rows = include_str!("../papers/machine.md").lines();
    let stated = rows.filter_map(|row| Some(row.strip_prefix("| `")?.split_once('`')?.0));
    let implemented: Vec<_> = Rule::all().map(Rule::name).collect();
    assert_eq!(stated.collect::<Vec<_>>(), implemented);
}
