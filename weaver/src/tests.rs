use super::*;
use crate::source::occurrences;

const LIB: &str = r#"
#[cfg(not(feature = "planted-bugs"))]
pub mod rules;
mod plain;
"#;

const RULES: &str = "
const LIMIT: u8 = 7;
/// Is x ≤ y? Not `x < y`.
fn at_most(x: u8, y: u8) -> bool { x
    <= y }
fn twice(x: u8) -> u8 { /* x + 1 */ x + x }
fn outer(max: u8) -> u8 { fn inner() -> u8 { 1 } inner() + max }
const fn fixed() -> u8 { 9 }
";

fn bug(name: &str, edits: &[(&str, &str, &str)]) -> String {
    let mut text = format!("[[bug]]\nname = {name:?}\ndescription = \"Wrong.\"\n");
    for (place, old, new) in edits {
        let (file, function) = place.split_once(':').unwrap_or((place, ""));
        text += &format!("[[bug.edit]]\nfile = {file:?}\nold = {old:?}\nnew = {new:?}\n");
        if !function.is_empty() {
            text += &format!("function = {function:?}\n");
        }
    }
    text
}

fn weave_with(bugs: &str) -> Result<Woven, Vec<String>> {
    weave_as(Role::Owner(&["../base/"]), bugs)
}

fn weave_as(role: Role, bugs: &str) -> Result<Woven, Vec<String>> {
    let root = tempfile::tempdir().unwrap();
    let files = [
        ("code/lib.rs", LIB),
        ("code/rules.rs", RULES),
        ("code/plain.rs", "fn f() { g() }"),
        ("data/lock.mz", "abstract lock p"),
        ("bugs/all.toml", bugs),
    ];
    let input = Woven {
        files: files.map(|(path, text)| (path.into(), text.into())).into(),
        other_inputs: Vec::new(),
    };
    input.write(root.path()).unwrap();
    weave(role, root.path(), "code", "bugs")
}

#[track_caller]
fn assert_woven(bugs: &str, file: &str, expected: &str) {
    let text = &weave_with(bugs).unwrap().files[file];
    syn::parse_file(text).unwrap();
    let short =
        (text.replace("crate::planted::", "")).replace("#![allow(warnings, clippy::all)]", "");
    assert!(!occurrences(&short, expected).is_empty(), "{text}");
}

#[test]
fn without_bugs_the_marked_modules_are_copied() {
    let files = weave_with("").unwrap().files;
    assert_eq!(files["rules.rs"], RULES);
    assert_eq!(files["modules.in"].trim(), "pub mod rules;");
    assert!(!files.contains_key("plain.rs"));
}

#[test]
fn bugs_share_a_body_whatever_its_white_space() {
    let bugs = bug("is-less", &[("code/rules.rs", "x<=y", "x < y")])
        + &bug("is-true", &[("code/rules.rs", "x <= y", "true")]);
    let body =
        "if is_on(Bug::IsLess) { x < y } else if is_on(Bug::IsTrue) { true } else { x <= y }";
    assert_woven(&bugs, "rules.rs", body);
}

#[test]
fn a_function_narrows_the_search() {
    let bugs = bug("a", &[("code/rules.rs:at_most", "x", "0")]);
    assert_woven(&bugs, "rules.rs", "if is_on(Bug::A) { 0 <= y }");
}

#[test]
fn an_edited_body_holds_the_woven_functions_inside_it() {
    let edits = [("code/rules.rs", "1", "2"), ("code/rules.rs", "+ max", "")];
    let inner = "fn inner() -> u8 { if is_on(Bug::A) { 2 } else { 1 } }";
    let body = format!("if is_on(Bug::A) {{ {inner} inner() }} else {{ {inner} inner() + max }}");
    assert_woven(&bug("a", &edits), "rules.rs", &body);
}

#[test]
fn an_edit_to_a_dependency_is_made_there_alone() {
    let bugs = bug("far", &[("../base/code/rules.rs", "x <= y", "true")])
        + &bug("near", &[("code/rules.rs", "x <= y", "false")]);
    let owner = weave_with(&bugs).unwrap().files;
    assert!(owner["bugs.in"].contains("Far,"));
    assert!(owner["rules.rs"].contains("Bug::Near") && !owner["rules.rs"].contains("Bug::Far"));
    let base = weave_as(Role::Dependency("../base/"), &bugs).unwrap().files;
    assert!(base["bugs.in"].contains(r#"Far: &str = "far""#));
    assert!(base["rules.rs"].contains("Bug::Far") && !base["rules.rs"].contains("Bug::Near"));
}

#[test]
fn an_always_edit_has_no_test() {
    let bugs = "[[always]]\nfile = 'code/rules.rs'\nold = 'x + x'\nnew = '2 * x'";
    assert_woven(bugs, "rules.rs", "-> u8 { /* x + 1 */ 2 * x }");
}

#[test]
fn another_kind_of_file_is_embedded_as_edited() {
    let bugs = bug("a", &[("data/lock.mz", "lock p", "lock +p")]);
    let arm = r#"Self::A => &[("data/lock.mz", "abstract lock +p")]"#;
    assert_woven(&bugs, "bugs.in", arm);
    assert_eq!(weave_with(&bugs).unwrap().other_inputs, ["data/lock.mz"]);
}

#[test]
fn every_edit_that_does_not_apply_is_reported() {
    let cases = [
        ("code/rules.rs", "x - y", "is not in the file"),
        ("code/rules.rs", "x + 1", "is not in the file"),
        ("code/rules.rs", "+ ma", "is not in the file"),
        ("code/rules.rs", " ", "is not in the file"),
        ("code/rules.rs:twice", "<=", "is not in `twice`"),
        ("code/rules.rs:gone", "<=", "no such function"),
        (
            "code/rules.rs",
            "x",
            "ambiguous in the file: see lines 4, 6, 6",
        ),
        ("code/rules.rs", "7", "not inside a function body"),
        ("code/rules.rs", "9", "`const fn`"),
        ("code/plain.rs", "g()", "no woven module"),
        ("../other/code/rules.rs", "<=", "no woven module"),
        ("data/gone.mz", "lock", "no such file"),
    ];
    let bugs: String = (cases.iter().enumerate())
        .map(|(n, (place, old, _))| bug(&format!("b{n}"), &[(place, old, "")]))
        .collect();
    let errors = weave_with(&bugs).err().unwrap();
    assert_eq!(errors.len(), cases.len(), "{errors:#?}");
    for (n, (error, (place, _, why))) in errors.iter().zip(cases).enumerate() {
        let file = place.split(':').next().unwrap();
        let start = format!("bug `b{n}` in bugs/all.toml: {file}: ");
        assert!(error.starts_with(&start) && error.contains(why), "{error}");
    }
}

#[test]
fn a_malformed_entry_is_reported() {
    let edit = ("code/rules.rs", "<=", "<");
    for (bugs, why) in [
        (
            bug("a", &[edit]).repeat(2),
            "already has a bug of this name",
        ),
        (bug("Bad name", &[edit]), "lower-case words"),
        (bug("a", &[]), "no edit"),
        (bug("a", &[edit, edit]), "overlaps another edit"),
        (bug("a", &[]) + "typo = 1", "line 4: unknown field `typo`"),
    ] {
        let errors = weave_with(&bugs).err().unwrap();
        assert!(
            matches!(&errors[..], [only] if only.contains(why)),
            "{errors:?}"
        );
    }
}
