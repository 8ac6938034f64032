//! `mezzo derive`

use crate::arguments::{Checking, Format};
use crate::exit::{self, Error, Exit};
use crate::render;
use clap::Args;
use mezzo_checker::{Session, Verdict};
use mezzo_kernel::{Entry, stored};
use mezzo_syntax::resolved::Units;
use mezzo_syntax::{Program, Span};
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  mezzo derive --definition size tree.mz
  mezzo derive --format json tree.mz > tree.json && mezzo verify tree.mz tree.json";

/// Past this depth lines are indented no further, so that the output stays linear.
const DEEPEST_INDENT: usize = 40;

/// How many characters of a construct are quoted.
const LONGEST_QUOTE: usize = 48;

/// Print the derivation of an accepted program
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A `.mz` or `.mzi` file, or `-` for standard input
    file: PathBuf,

    /// A tree to read, or JSON for `mezzo verify`
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    /// Show only the top-level definition of NAME
    #[arg(long, value_name = "NAME")]
    definition: Option<String>,

    #[command(flatten)]
    checking: Checking,
}

pub fn execute(arguments: &Arguments) -> exit::Result {
    if arguments.format == Format::Json && arguments.definition.is_some() {
        let message =
            "a stored derivation is of a whole file, so `--definition` needs the text format";
        return Err(Error::Usage(message.into()));
    }
    let mut session = Session::new();
    let program = arguments.checking.load(&arguments.file, &session)?;
    let report = session.check(&program, &arguments.checking.check_options());
    let root = program.root();
    let (Verdict::Accepted, Some(derivation)) = (report.verdict(), report.derivation(root)) else {
        render::show_diagnostics(&report.diagnostics, program.sources());
        return Ok(report.verdict().into());
    };
    let output = &mut BufWriter::new(io::stdout().lock());
    if arguments.format == Format::Json {
        writeln!(output, "{}", stored::to_json(&program, root, derivation))?;
    } else {
        let listing = report.listing(root).unwrap_or_default();
        let mut phrases: Vec<_> = listing.chunk_by(|_, next| next.depth > 0).collect();
        match &arguments.definition {
            Some(name) => phrases = definitions_of(name, phrases)?,
            None => phrases.retain(|phrase| phrase.len() > 1 || phrase[0].word == "val"),
        }
        if phrases.is_empty() {
            render::show_note("the file defines no value, so its derivation is empty");
        }
        for (position, phrase) in phrases.into_iter().enumerate() {
            write!(output, "{}", if position > 0 { "\n" } else { "" })?;
            print_phrase(phrase, &program, output)?;
        }
    }
    output.flush()?;
    Ok(Exit::Success)
}

fn names(phrase: &[Entry]) -> impl Iterator<Item = &str> {
    phrase[0].text.split_whitespace()
}

/// The phrases that bind a name. An operator may be given with its parentheses or without.
fn definitions_of<'e>(asked: &str, phrases: Vec<&'e [Entry]>) -> exit::Result<Vec<&'e [Entry]>> {
    let name = asked.trim_matches(['(', ')', ' ']);
    let (found, others): (Vec<_>, Vec<_>) = phrases
        .into_iter()
        .partition(|phrase| names(phrase).any(|it| it == name));
    if !found.is_empty() {
        return Ok(found);
    }
    let distance = |other: &&str| strsim::levenshtein(other, name);
    let nearest = others.into_iter().flat_map(names).min_by_key(distance);
    let advice = match nearest.filter(|it| distance(it) <= 2) {
        Some(nearest) => format!("; did you mean `{nearest}`?"),
        None => String::new(),
    };
    Err(Error::Usage(format!(
        "the derivation has no top-level `val` named `{asked}`{advice}"
    )))
}

/// Each line is a rule or what it does. The construct is quoted whenever it changes.
fn print_phrase(phrase: &[Entry], program: &Program, output: &mut impl Write) -> io::Result<()> {
    let mut quoted = None;
    for entry in phrase {
        let indent = 2 * entry.depth.min(DEEPEST_INDENT);
        write!(output, "{:indent$}{}", "", entry.word)?;
        if let Some(handle) = entry.handle {
            write!(output, " #{}:", handle.0)?;
        }
        if !entry.text.is_empty() {
            write!(output, " {}", entry.text)?;
        } else if entry.span.start < entry.span.end && quoted != Some(entry.span) {
            quoted = Some(entry.span);
            write!(output, "  -- {}", quote(entry.span, program))?;
        }
        writeln!(output)?;
    }
    Ok(())
}

/// `3:10 f (x, y)`
fn quote(span: Span, program: &Program) -> String {
    let position = program.source(span.file).position(span.start);
    let text = program.text(span).unwrap_or_default();
    let start = text.chars().take(LONGEST_QUOTE);
    let start: String = start.take_while(|it| !matches!(it, '\r' | '\n')).collect();
    let rest = if start.len() < text.len() { " …" } else { "" };
    let (line, column) = (position.line, position.column);
    format!("{line}:{column} {}{rest}", start.trim_end())
}
