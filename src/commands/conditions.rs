//! `mezzo conditions`

use crate::arguments::{Checking, Format, is_standard_input};
use crate::exit::{self, Error};
use crate::render::{self, SourceLocation, counted, write_json_line};
use clap::Args;
use mezzo_checker::Session;
use mezzo_checker::conditions::{Question, Skeleton, Status, to_smt2};
use mezzo_syntax::resolved::Units;
use serde::Serialize;
use std::collections::HashMap;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  mezzo conditions tree.mz
  mezzo conditions --smt2 out tree.mz && z3 out/tree-0001.smt2";

/// List a program's side conditions, each with its place and Z3's answer
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A `.mz` or `.mzi` file, or `-` for standard input
    file: PathBuf,

    /// List the trivial conditions too, such as "`int` is duplicable". JSON and `--smt2` always do
    #[arg(long)]
    all: bool,

    /// The form of the output
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    /// Write each condition to DIR in SMT-LIB, where `unsat` means that it is valid
    #[arg(long, value_name = "DIR")]
    smt2: Option<PathBuf>,

    #[command(flatten)]
    checking: Checking,
}

#[derive(Serialize)]
struct Entry<'a> {
    number: usize,
    #[serde(flatten)]
    place: SourceLocation<'a>,
    kind: &'static str,
    status: Status,
    description: &'a str,
    question: &'a Question,
}

pub fn execute(arguments: &Arguments) -> exit::Result {
    let mut session = Session::new();
    let program = arguments.checking.load(&arguments.file, &session)?;
    let mut options = arguments.checking.check_options();
    options.describe_conditions = true;
    let report = session.check(&program, &options);
    let numbered = report.conditions.iter().zip(1..);
    let entries: Vec<_> = numbered
        .map(|(decided, number)| Entry {
            number,
            place: SourceLocation::of(decided.condition.span, program.sources()),
            kind: decided.condition.question.kind(),
            status: decided.status,
            description: &decided.condition.description,
            question: &decided.condition.question,
        })
        .collect();
    if let Some(folder) = &arguments.smt2 {
        write_scripts(&entries, &arguments.file, folder)?;
    }
    let output = &mut io::stdout().lock();
    let mut hidden = 0;
    for (entry, decided) in entries.iter().zip(&report.conditions) {
        let is_bundled = program.unit(decided.condition.span.file).is_bundled;
        match arguments.format {
            Format::Text if !arguments.all && entry.is_trivial(is_bundled) => hidden += 1,
            Format::Text => writeln!(output, "{}", entry.summary())?,
            Format::Json => write_json_line(output, entry)?,
        }
    }
    if arguments.format == Format::Text {
        if hidden > 0 {
            let hidden = counted(hidden, "trivial condition");
            writeln!(output, "{hidden} not shown; `--all` lists every one")?;
        }
        let all = counted(entries.len(), "condition");
        writeln!(output, "{all}, {} valid", report.discharged())?;
    }
    render::show_diagnostics(&report.diagnostics, program.sources());
    Ok(report.verdict().into())
}

impl Entry<'_> {
    /// A valid condition on modes is trivial if it holds with no constraint and by the form of its
    /// type alone, or if it is about a definition in the bundled library.
    fn is_trivial(&self, is_bundled: bool) -> bool {
        let Question::Mode { subject, .. } = self.question else {
            return false;
        };
        self.status == Status::Valid && (is_bundled || is_plain(subject))
    }

    fn summary(&self) -> String {
        let status = match self.status {
            Status::Valid => "valid",
            Status::Refuted => "refuted",
            Status::Unknown => "unknown",
        };
        let Self {
            number,
            place,
            kind,
            description,
            ..
        } = self;
        format!("{number}. {place}: {status} {kind}: {description}")
    }
}

/// Whether a type has no variable or constraint, and is not a definition with branches to go through.
fn is_plain(skeleton: &Skeleton) -> bool {
    match skeleton {
        Skeleton::Shareable | Skeleton::Bottom | Skeleton::Mutable => true,
        Skeleton::Product(parts)
        | Skeleton::Apply {
            arguments: parts, ..
        } => parts.iter().all(is_plain),
        Skeleton::Bar(value, permission) => is_plain(value) && is_plain(permission),
        Skeleton::Variable(_) | Skeleton::Sum(_) | Skeleton::Given { .. } => false,
    }
}

fn write_scripts(entries: &[Entry], file: &Path, folder: &Path) -> exit::Result<()> {
    fs::create_dir_all(folder).map_err(Error::file("create", folder))?;
    let stem = match is_standard_input(file) {
        true => "stdin".into(),
        false => file.file_stem().unwrap_or_default().to_string_lossy(),
    };
    remove_old_scripts(&stem, folder)?;
    let mut scripts = HashMap::new();
    for entry in entries {
        let script = scripts
            .entry(entry.question)
            .or_insert_with_key(|it| to_smt2(it));
        let comment = entry.summary().replace(['\n', '\r'], " ");
        let path = folder.join(script_name(&stem, entry.number));
        fs::write(&path, format!("; {comment}\n{script}")).map_err(Error::file("write", &path))?;
    }
    Ok(())
}

/// Scripts for an earlier version of the file would be replayed with the new ones. A file that has
/// the name of a script and not its heading is the user's own, so nothing is removed or written.
fn remove_old_scripts(stem: &str, folder: &Path) -> exit::Result<()> {
    let mut old = Vec::new();
    for entry in fs::read_dir(folder).map_err(Error::file("read", folder))? {
        let path = entry.map_err(Error::file("read", folder))?.path();
        let Some(number) = script_number(&path, stem) else {
            continue;
        };
        let text = fs::read(&path).map_err(Error::file("read", &path))?;
        if !text.starts_with(format!("; {number}. ").as_bytes()) {
            return Err(Error::Usage(format!(
                "{} was not written by `mezzo conditions`; move it, or choose another folder",
                path.display()
            )));
        }
        old.push(path);
    }
    old.iter()
        .try_for_each(|path| fs::remove_file(path).map_err(Error::file("remove", path)))
}

fn script_name(stem: &str, number: usize) -> String {
    format!("{stem}-{number:04}.smt2")
}

fn script_number(path: &Path, stem: &str) -> Option<usize> {
    let name = path.file_name()?.to_str()?;
    let number = name
        .strip_suffix(".smt2")?
        .rsplit_once('-')?
        .1
        .parse()
        .ok()?;
    (name == script_name(stem, number)).then_some(number)
}
