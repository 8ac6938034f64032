//! `papers/checker.md` states the rules in the words of their doc comments.

use super::{cases, load, parse, path, read, sources};
use crate::derivation::{Proof, Step};
use crate::{Options, verify};
use std::collections::{BTreeMap, BTreeSet};
use std::{env, fs};
use strum::VariantNames;

const PAGE: &str = "../papers/checker.md";

/// The text of each rule, by the name that ends its bar.
fn rules(text: &str) -> BTreeMap<&str, &str> {
    let mut rules = BTreeMap::new();
    for rest in text.split("```text\n").skip(1) {
        let (rule, _) = rest.split_once("```").unwrap();
        let mut ends = rule.lines().filter_map(|line| line.rsplit_once("─ "));
        let (_, name) = ends.rfind(|(_, it)| !it.contains('─')).expect(rule);
        assert_eq!(rules.insert(name, rule), None, "`{name}` is stated twice");
    }
    rules
}

fn doc_comments() -> String {
    let source = sources(&path("src"));
    let comments = source
        .lines()
        .filter_map(|it| it.trim().strip_prefix("///"));
    let lines = comments.map(|it| format!("{}\n", it.strip_prefix(' ').unwrap_or(it)));
    lines.collect()
}

/// With `INSTA_UPDATE=always`, each rule that the page has is brought up to date.
#[test]
fn the_page_has_each_rule_as_its_comment_does() {
    let (comments, old) = (doc_comments(), read(PAGE));
    let implemented = rules(&comments);
    if env::var("INSTA_UPDATE").is_ok_and(|setting| setting == "always") {
        let update = |page: String, (name, stated)| {
            page.replace(stated, implemented.get(name).unwrap_or(&stated))
        };
        let new = rules(&old).into_iter().fold(old.clone(), update);
        fs::write(path(PAGE), new).unwrap();
    }
    let page = read(PAGE);
    let stated = rules(&page);
    for name in implemented.keys().chain(stated.keys()) {
        assert_eq!(stated.get(name), implemented.get(name), "{name}");
    }
}

#[test]
fn each_rule_that_a_listing_names_is_stated() {
    let options = Options {
        lists: true,
        ..Options::default()
    };
    let mut named = BTreeSet::new();
    for case in cases::all() {
        let program = load(&case.program, &case.interface);
        let derivation = parse(&program, &case.derivation);
        let listing = verify(&program, program.root(), &derivation, &options).listing;
        let rules = listing
            .iter()
            .filter(|it| it.depth > 0 && it.handle.is_none());
        named.extend(rules.map(|it| it.word));
    }
    let forms = Step::VARIANTS.iter().chain(Proof::VARIANTS);
    let unused: Vec<_> = forms.filter(|it| !named.contains(*it)).collect();
    assert_eq!(unused, [&"probe", &"missing"], "these two prove nothing");

    let comments = doc_comments();
    let stated = rules(&comments);
    named.retain(|name| !stated.contains_key(name));
    let headings = ["after the join", "arm", "end of arm", "suppose"];
    assert_eq!(Vec::from_iter(named), headings);
}
