//! `mezzo explain`, which prints sections of the manual.

use crate::exit::{self, Error, Exit};
use clap::Args;
use std::io::{self, Write};

/// Each has a title, then a section `## CODE` for each code.
const PAGES: [&str; 6] = [
    include_str!("../../docs/codes/reading.md"),
    include_str!("../../docs/codes/types.md"),
    include_str!("../../docs/codes/warnings.md"),
    include_str!("../../docs/codes/faults.md"),
    include_str!("../../docs/codes/failures.md"),
    include_str!("../../docs/codes/limits.md"),
];

/// Explain an error, a warning, a fault or a failure, with an example
#[derive(Args)]
#[command(after_help = "Examples:\n  mezzo explain use-after-consume\n  mezzo explain double-stop")]
pub struct Arguments {
    /// The name in brackets in a message, or a part of it. Without one, list them all
    code: Option<String>,
}

pub fn execute(arguments: &Arguments) -> exit::Result {
    let output = &mut io::stdout().lock();
    let Some(asked) = &arguments.code else {
        for page in PAGES {
            let title = page.lines().next().unwrap_or_default();
            writeln!(output, "{}:", title.trim_start_matches("# "))?;
            for (code, _) in sections(page) {
                writeln!(output, "  {code}")?;
            }
        }
        return Ok(Exit::Success);
    };
    // `fault[stuck]` may be pasted whole.
    let code = asked
        .trim_end_matches(']')
        .rsplit('[')
        .next()
        .unwrap_or(asked);
    let (code, text) = look_up(code)?;
    writeln!(output, "{code}")?;
    print_section(text, output)?;
    Ok(Exit::Success)
}

/// The section of this code, or else of the only code that has these words in it.
fn look_up(asked: &str) -> exit::Result<(&'static str, &'static str)> {
    let words = asked.trim().to_lowercase().replace([' ', '_'], "-");
    let all = PAGES.into_iter().flat_map(sections);
    let found: Vec<_> = all.filter(|(code, _)| code.contains(&words)).collect();
    match (found.iter().find(|(code, _)| *code == words), &found[..]) {
        (Some(section), _) | (None, [section]) => Ok(*section),
        (None, []) => Err(unknown(asked)),
        (None, several) => {
            let codes: Vec<_> = several.iter().map(|(code, _)| *code).collect();
            let codes = codes.join("`, `");
            Err(Error::Usage(format!(
                "`{asked}` is part of several codes: `{codes}`"
            )))
        }
    }
}

/// Each code, with its text.
fn sections(page: &str) -> impl Iterator<Item = (&str, &str)> {
    let sections = page.split("\n## ").skip(1);
    sections.filter_map(|section| section.split_once('\n'))
}

/// Prints Markdown, with indentation for fences.
fn print_section(text: &str, output: &mut impl Write) -> io::Result<()> {
    let mut is_fenced = false;
    for line in text.trim_end().lines() {
        if line.starts_with("```") {
            is_fenced = !is_fenced;
        } else {
            let margin = if is_fenced && !line.is_empty() {
                "    "
            } else {
                ""
            };
            writeln!(output, "{margin}{line}")?;
        }
    }
    Ok(())
}

fn unknown(asked: &str) -> Error {
    let codes = PAGES.into_iter().flat_map(sections).map(|(code, _)| code);
    let distance = |code: &&str| strsim::levenshtein(code, asked);
    let nearest = codes.min_by_key(distance);
    let advice = match nearest.filter(|code| distance(code) <= 3) {
        Some(code) => format!("did you mean `{code}`?"),
        None => "`mezzo explain` lists them".to_owned(),
    };
    Error::Usage(format!("there is no code `{asked}`; {advice}"))
}
