//! The links of the manual: each page can be reached, and each link leads where it says.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// The text of each page, by its full path.
type Pages = BTreeMap<PathBuf, String>;

fn root() -> PathBuf {
    fs::canonicalize(env!("CARGO_MANIFEST_DIR")).unwrap()
}

fn pages() -> Pages {
    let (mut paths, mut pages) = (
        ["README.md", "docs", "papers"]
            .map(|it| root().join(it))
            .to_vec(),
        Pages::new(),
    );
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(fs::read_dir(path).unwrap().map(|it| it.unwrap().path()));
        } else if path.extension().is_some_and(|it| it == "md") {
            pages.insert(path.clone(), fs::read_to_string(path).unwrap());
        }
    }
    pages
}

fn prose(page: &str) -> String {
    page.split("```").step_by(2).collect()
}

/// The words and the target of each link to a file.
fn links(page: &str) -> Vec<(String, String)> {
    let prose = prose(page);
    let link = |(at, _)| {
        let (before, after): (&str, &str) = (&prose[..at], &prose[at + 2..]);
        let mut depth = 1;
        let start = before.rfind(|it| {
            depth += i32::from(it == ']') - i32::from(it == '[');
            depth == 0
        })?;
        let target = after.split_once(')')?.0;
        let is_code = before.matches('`').count() % 2 == 1;
        (!is_code && !target.contains("://"))
            .then(|| (before[start + 1..].to_owned(), target.to_owned()))
    };
    prose.match_indices("](").filter_map(link).collect()
}

/// The file of a link, and its anchor.
fn follow<'a>(page: &Path, target: &'a str) -> Option<(PathBuf, &'a str)> {
    let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
    let path = if file.is_empty() {
        page.to_owned()
    } else {
        page.parent()?.join(file)
    };
    Some((fs::canonicalize(path).ok()?, anchor))
}

/// The text from the heading that has this anchor up to the next that is no deeper.
fn section(page: &str, anchor: &str) -> Option<String> {
    let prose = prose(page);
    let depth =
        |line: &str| Some(line.len() - line.trim_start_matches('#').len()).filter(|it| *it > 0);
    let anchor_of = |line: &str| {
        let title = line
            .trim_start_matches('#')
            .trim()
            .to_lowercase()
            .replace(' ', "-");
        title.replace(|it: char| !it.is_alphanumeric() && !"-_".contains(it), "")
    };
    let mut lines = prose
        .lines()
        .skip_while(|it| depth(it).is_none() || !anchor.is_empty() && anchor_of(it) != anchor);
    let heading = lines.next()?;
    let body = lines.take_while(|it| depth(it).is_none_or(|it| Some(it) > depth(heading)));
    Some(
        [heading]
            .into_iter()
            .chain(body)
            .collect::<Vec<_>>()
            .join("\n"),
    )
}

/// The first four letters of each word that says something, so that "change" meets "changing".
fn stems(text: &str) -> BTreeSet<String> {
    let words = text.split(|it: char| !it.is_alphanumeric());
    let long = words.filter(|word| word.len() >= 3 && !word.eq_ignore_ascii_case("the"));
    long.map(|word| word.to_lowercase().chars().take(4).collect())
        .collect()
}

/// What is wrong with a link. Its words must occur where it leads, and must not be the title of
/// some other page.
fn complaint(pages: &Pages, page: &Path, words: &str, target: &str) -> Option<String> {
    let Some((path, anchor)) = follow(page, target) else {
        return Some("there is no such file".into());
    };
    let Some(section) = section(pages.get(&path)?, anchor) else {
        return Some("there is no such heading".into());
    };
    let (said, title) = (stems(words), |text: &str| {
        stems(text.lines().next().unwrap_or_default())
    });
    if !said.is_empty() && said.is_disjoint(&stems(&format!("{target} {section}"))) {
        return Some("none of its words is there".into());
    }
    let is_named_by_target =
        !said.is_disjoint(&title(&section)) || !said.is_disjoint(&stems(target));
    let meant = pages
        .iter()
        .find(|(_, text)| said.len() > 1 && title(text) == said);
    meant
        .filter(|_| !is_named_by_target)
        .map(|(path, _)| format!("it names {}", path.display()))
}

#[test]
fn each_link_leads_where_it_says() {
    let pages = pages();
    let mut complaints = Vec::new();
    for (page, text) in &pages {
        for (words, target) in links(text) {
            let found = complaint(&pages, page, &words, &target);
            complaints
                .extend(found.map(|it| format!("{}: [{words}]({target}): {it}", page.display())));
        }
    }
    assert_eq!(complaints, [""; 0]);
}

#[test]
fn a_wrong_link_is_noticed() {
    let (pages, page) = (pages(), root().join("docs/tutorial.md"));
    let is_wrong = |(words, target)| complaint(&pages, &page, words, target).is_some();
    assert!(!is_wrong(("change a typing rule", "changing-a-rule.md")));
    let wrong = [
        ("change a typing rule", "corpus.md"),
        ("the corpus", "corpora.md"),
        ("the corpus", "corpus.md#no-such-heading"),
        ("zebras", "corpus.md"),
    ];
    assert_eq!(wrong.map(is_wrong), [true; 4]);
}

#[test]
fn each_page_can_be_reached_from_the_readme() {
    let (mut unreached, mut pending) = (pages(), vec![root().join("README.md")]);
    while let Some(page) = pending.pop() {
        let links = links(&unreached.remove(&page).unwrap_or_default());
        pending.extend(
            links
                .iter()
                .filter_map(|(_, target)| Some(follow(&page, target)?.0)),
        );
    }
    assert!(unreached.is_empty(), "{:?}", unreached.keys());
}
