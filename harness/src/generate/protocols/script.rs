//! Reads the scripts. They are part of the binary, and the tests read every one.

use crate::generate::catalogue::{Feature, Mistake};
use crate::generate::scope::Need;

pub struct Protocol {
    pub feature: Feature,
    pub is_portable: bool,
    /// What it asks of its subject, `$x`.
    pub need: Need,
    pub ending: Ending,
    /// The kind of each variant.
    pub mistakes: Vec<Mistake>,
    /// The label of each variant.
    labels: Vec<&'static str>,
    lines: Vec<Line>,
}

/// Where the subject's value is at the end.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    InSubject,
    InResult,
    Gone,
    /// The script does not mention `$x`.
    NoSubject,
}

struct Line {
    text: &'static str,
    /// The variant that it belongs to, and what it does there.
    change: Option<(usize, Change)>,
}

#[derive(Clone, Copy)]
enum Change {
    Insert,
    /// It takes the place of the last common line.
    Replace,
    /// The last common line is the mistake, because of the subject that it gets.
    Blame,
}

/// A line of one variant, and whether it differs from the well-typed script.
pub type Selected = (&'static str, bool);

pub fn parse(file: &'static str) -> impl Iterator<Item = Protocol> {
    file.split("\nprotocol ").skip(1).map(Protocol::parse)
}

impl Protocol {
    fn parse(source: &'static str) -> Protocol {
        let (header, body) = source.split_once('\n').expect("a protocol has lines");
        let (header, _description) = header
            .split_once(':')
            .expect("a protocol has a description");
        let words: Vec<_> = header.split(' ').collect();
        let at_top_level = |line: &str| line.contains('^') && line.contains(['#', 'T']);
        let feature: Feature = words[0].parse().expect("a protocol starts with a feature");
        let mut protocol = Protocol {
            feature,
            is_portable: feature.is_portable() && !words.contains(&"inferred"),
            need: Need {
                duplicable: words.contains(&"duplicable"),
                exclusive: words.contains(&"exclusive"),
                plain: words.contains(&"plain"),
                closed: body.contains("$V") || body.lines().any(at_top_level),
                ..Need::default()
            },
            ending: match () {
                () if !body.contains("$x") => Ending::NoSubject,
                () if words.contains(&"spends") => Ending::Gone,
                () if body.contains("$y") => Ending::InResult,
                () => Ending::InSubject,
            },
            mistakes: Vec::new(),
            labels: Vec::new(),
            lines: Vec::new(),
        };
        let lines = body
            .lines()
            .filter(|line| !line.is_empty() && !line.starts_with("--"));
        lines.for_each(|line| protocol.add(line));
        protocol
    }

    fn add(&mut self, line: &'static str) {
        let change = match line.as_bytes()[0] {
            b'+' => Change::Insert,
            b'~' => Change::Replace,
            b'!' => Change::Blame,
            _ => {
                return self.lines.push(Line {
                    text: line,
                    change: None,
                });
            }
        };
        let (label, text) = line[1..].split_once(' ').unwrap_or((&line[1..], ""));
        let (kind, is_shared) = label
            .split_once('/')
            .map_or((label, false), |(kind, _)| (kind, true));
        let known = self
            .labels
            .iter()
            .position(|other| is_shared && *other == label);
        let variant = known.unwrap_or_else(|| {
            self.labels.push(label);
            self.mistakes
                .push(kind.parse().expect("a label starts with a kind of mistake"));
            self.labels.len() - 1
        });
        self.lines.push(Line {
            text,
            change: Some((variant, change)),
        });
    }

    /// Whether the lines of a variant's mistake have one of these marks.
    pub fn varies_by(&self, variant: usize, marks: &[&str]) -> bool {
        let is_marked = |text: &str| marks.iter().any(|mark| text.contains(mark));
        self.select(Some(variant))
            .iter()
            .any(|(text, is_changed)| *is_changed && is_marked(text))
    }

    /// The lines of one variant, or of the well-typed script.
    pub fn select(&self, variant: Option<usize>) -> Vec<Selected> {
        let mut selected: Vec<Selected> = Vec::new();
        let mut common = 0;
        for line in &self.lines {
            match line.change {
                None => {
                    common = selected.len();
                    selected.push((line.text, false));
                }
                Some((index, _)) if Some(index) != variant => {}
                Some((_, Change::Insert)) => selected.push((line.text, true)),
                Some((_, Change::Replace)) => selected[common] = (line.text, true),
                Some((_, Change::Blame)) => selected[common].1 = true,
            }
        }
        selected
    }
}
