//! The statements of the rules in `papers/` list those of the code, in their order.
//! The kernel's own tests do the same for `papers/checker.md`.

/// The names that start the rows of a page's tables.
fn stated(page: &str) -> Vec<&str> {
    let names = page
        .lines()
        .filter_map(|row| Some(row.strip_prefix("| `")?.split_once("` |")?.0));
    names
        .filter(|name| name.chars().all(|c| c.is_ascii_lowercase() || c == '-'))
        .collect()
}

#[test]
fn the_paper_lists_every_rule_of_the_machine() {
    let implemented: Vec<_> = mezzo_semantics::Rule::all()
        .map(mezzo_semantics::Rule::name)
        .collect();
    assert_eq!(stated(include_str!("../papers/machine.md")), implemented);
}

#[test]
fn the_paper_lists_every_move_of_the_search() {
    let implemented: Vec<_> = mezzo_checker::Rule::all()
        .map(mezzo_checker::Rule::name)
        .collect();
    assert_eq!(stated(include_str!("../papers/inference.md")), implemented);
}
