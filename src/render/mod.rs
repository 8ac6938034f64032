//! Errors as a person reads them, with the source, and as a script does.

mod ending;
mod json;
pub mod names;
mod story;

pub use ending::{explain, show_ending};
pub use json::{JsonDiagnostic, SourceLocation, write_json_line};
pub use story::Story;

use annotate_snippets::{Group, Level, Renderer};
use mezzo_syntax::{Diagnostic, Sources};
use std::io::Write;

/// Past this many errors in one program, the rest are only counted.
const MOST_ERRORS: usize = 50;

/// Writes a line to standard error, in colour if that is a terminal and `NO_COLOR` is not set.
pub fn show(text: &str) {
    // If standard error is closed, there is nowhere left to say so.
    let _ = writeln!(anstream::stderr(), "{text}");
}

/// Writes an error that has no place in a program.
pub fn show_error(message: &str) {
    show_titled(Level::ERROR, message);
}

/// Writes an error that has a code, and no place in a program.
pub fn show_coded_error(code: &str, message: &str) {
    let title = Level::ERROR.primary_title(message).id(code);
    show(&Renderer::styled().render(&[Group::with_title(title)]));
}

/// Writes a remark that has no place in a program.
pub fn show_note(message: &str) {
    show_titled(Level::NOTE, message);
}

fn show_titled(level: Level, message: &str) {
    show(&Renderer::styled().render(&[Group::with_title(level.primary_title(message))]));
}

/// Writes each error or warning with its source.
pub fn show_diagnostics(diagnostics: &[Diagnostic], sources: &Sources) {
    for diagnostic in diagnostics.iter().take(MOST_ERRORS) {
        show(&Story::from(diagnostic).render(sources));
    }
    if let Some(rest @ 1..) = diagnostics.len().checked_sub(MOST_ERRORS) {
        show_note(&format!(
            "{rest} more not shown; `check --format json` lists all"
        ));
    }
    if let Some(first) = diagnostics.first() {
        show(&format!("For more, try `mezzo explain {}`.", first.code));
    }
}

/// `1 error`, `2 errors`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
