//! `mezzo check`

use crate::arguments::{Checking, Format, Warnings, is_standard_input, shown};
use crate::exit::{self, Error, Exit};
use crate::render::{self, JsonDiagnostic, counted, write_json_line};
use clap::Args;
use mezzo_checker::{Report, Session, Verdict};
use mezzo_syntax::{Diagnostic, LoadError, Severity, Sources};
use serde::Serialize;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  mezzo check tree.mz
  mezzo check -I lib --format json src
  mezzo check --deny-warnings - < tree.mz
  mezzo check --permissions-at tree.mz:12";

/// Check `.mz` and `.mzi` files, or every such file under a folder
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Files and folders, or `-` for standard input
    #[arg(value_name = "PATH", required_unless_present = "permissions_at")]
    paths: Vec<PathBuf>,

    /// The form of the output
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    /// Check FILE, and print the permissions held where that line's code starts
    #[arg(long, value_name = "FILE:LINE", value_parser = parse_line)]
    permissions_at: Option<(PathBuf, usize)>,

    #[command(flatten)]
    warnings: Warnings,

    #[command(flatten)]
    checking: Checking,
}

fn parse_line(text: &str) -> Result<(PathBuf, usize), &'static str> {
    let (file, line) = text.rsplit_once(':').ok_or("expected FILE:LINE")?;
    match line.parse() {
        Ok(line @ 1..) => Ok((file.into(), line)),
        _ => Err("LINE is a number from 1"),
    }
}

pub fn execute(arguments: &Arguments) -> exit::Result {
    let mut exits = Vec::new();
    let mut files = Vec::new();
    for path in &arguments.paths {
        match source_files(path) {
            Ok(found) => files.extend(found),
            Err(error) => exits.push(error.report()),
        }
    }
    if let Some((file, _)) = &arguments.permissions_at
        && !files.contains(file)
    {
        files.push(file.clone());
    }
    if files.iter().filter(|it| is_standard_input(it)).count() > 1 {
        return Err(Error::Usage("standard input can be read only once".into()));
    }
    let mut session = Session::new();
    let mut latest = None;
    for file in files {
        exits.push(
            match check_file(&file, arguments, &mut session, &mut latest) {
                Err(error @ Error::Output(_)) => return Err(error),
                result => result.unwrap_or_else(Error::report),
            },
        );
    }
    // The process is about to end, and a large derivation takes long to free piece by piece.
    std::mem::forget(latest);
    let by_gravity = [Exit::Usage, Exit::Rejected, Exit::GaveUp];
    let gravest = by_gravity.into_iter().find(|exit| exits.contains(exit));
    Ok(gravest.unwrap_or(Exit::Success))
}

pub fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|it| it == "mz" || it == "mzi")
}

/// The file itself, or the Mezzo files under a folder, in order. Links to folders are not followed.
fn source_files(path: &Path) -> exit::Result<Vec<PathBuf>> {
    if is_standard_input(path) || !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let (mut folders, mut files) = (vec![path.to_owned()], Vec::new());
    while let Some(folder) = folders.pop() {
        let entries = fs::read_dir(&folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
        for entry in entries.map_err(Error::file("read", &folder))? {
            let path = entry.path();
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push(path);
            } else if is_source(&path) {
                files.push(path);
            }
        }
    }
    if files.is_empty() {
        let message = format!("there is no .mz or .mzi file under {}", path.display());
        return Err(Error::Usage(message));
    }
    files.sort();
    Ok(files)
}

/// Leaves the file's report in `latest`.
fn check_file(
    path: &Path,
    arguments: &Arguments,
    session: &mut Session,
    latest: &mut Option<Report>,
) -> exit::Result {
    *latest = None;
    let program = match arguments.checking.load(path, session) {
        Err(LoadError::Rejected {
            diagnostics,
            sources,
        }) => return print_verdict(path, &diagnostics, &sources, None, arguments.format),
        loaded => loaded?,
    };
    let asked = arguments.permissions_at.as_ref();
    let mut options = arguments.checking.check_options();
    options.permissions_at = asked.filter(|(file, _)| file == path).map(|asked| asked.1);
    options.find_warnings = arguments.warnings.are_wanted();
    let report = latest.insert(session.check(&program, &options));
    let permissions = report.permissions.as_deref();
    let all = [&report.diagnostics[..], &report.warnings].concat();
    let exit = print_verdict(path, &all, program.sources(), permissions, arguments.format)?;
    if arguments.format == Format::Text {
        let notes = report.permission_notes.iter();
        notes.for_each(|note| render::show_note(note));
    }
    match options.permissions_at {
        Some(line) if permissions.is_none() && exit == Exit::Success => Err(Error::Usage(format!(
            "the checker meets no expression on line {line} of {}",
            shown(path).display()
        ))),
        _ if exit == Exit::Success && arguments.warnings.deny(&report.warnings) => {
            Ok(Exit::Rejected)
        }
        _ => Ok(exit),
    }
}

#[derive(Serialize)]
struct JsonVerdict<'a> {
    file: &'a str,
    verdict: Verdict,
    diagnostics: Vec<JsonDiagnostic<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    permissions: Option<&'a [String]>,
}

fn print_verdict(
    path: &Path,
    diagnostics: &[Diagnostic],
    sources: &Sources,
    permissions: Option<&[String]>,
    format: Format,
) -> exit::Result {
    let (file, verdict) = (&*shown(path).to_string_lossy(), Verdict::of(diagnostics));
    let output = &mut io::stdout().lock();
    if format == Format::Json {
        let to_json = |diagnostic| JsonDiagnostic::new(diagnostic, sources);
        let line = JsonVerdict {
            file,
            verdict,
            diagnostics: diagnostics.iter().map(to_json).collect(),
            permissions,
        };
        write_json_line(output, &line)?;
        return Ok(verdict.into());
    }
    render::show_diagnostics(diagnostics, sources);
    match permissions {
        None => {}
        Some([]) => writeln!(output, "empty")?,
        Some(held) => writeln!(output, "{}", held.join("\n"))?,
    }
    writeln!(output, "{file}: {}", summary(verdict, diagnostics))?;
    Ok(verdict.into())
}

fn summary(verdict: Verdict, diagnostics: &[Diagnostic]) -> String {
    let tally = |severity: Severity| {
        let count = diagnostics
            .iter()
            .filter(|it| it.severity == severity)
            .count();
        (count > 0).then(|| counted(count, severity.name()))
    };
    let tallies = [Severity::Error, Severity::Warning].into_iter();
    let tallies = tallies.filter_map(tally).collect::<Vec<_>>().join(" and ");
    match verdict {
        Verdict::Accepted if diagnostics.is_empty() => "accepted".into(),
        Verdict::Accepted => format!("accepted, with {tallies}"),
        Verdict::Rejected => format!("rejected, with {tallies}"),
        Verdict::GaveUp => "gave up".into(),
    }
}
