//! What another checker says of a program.

use super::{Ended, UserCommand};
use crate::Program;
use crate::program::MAIN;
use std::io;
use std::path::Path;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    Accepts,
    /// With the start of its output.
    Rejects(String),
    /// With how it ended, and the start of its output.
    Crashes(String, String),
    TimesOut,
}

/// A checker may trust the interfaces of other modules, so it is asked about each implementation.
pub fn ask(command: &UserCommand, program: &Program) -> io::Result<Answer> {
    let scratch = tempfile::tempdir()?;
    program.write(&scratch.path().join(MAIN))?;
    let modules = program.beside.keys().filter(|name| name.ends_with(".mz"));
    for name in modules.map(String::as_str).chain([MAIN]) {
        match answer(command.run_in(scratch.path(), Path::new(name))?) {
            Answer::Accepts => {}
            other => return Ok(other),
        }
    }
    Ok(Answer::Accepts)
}

/// OCaml ends with 2 on an uncaught exception, Rust with 101 on a panic, and a shell with 126 or
/// more if its command could not start or was killed. The reference rejects with 250 and above.
fn answer(Ended { status, output }: Ended) -> Answer {
    let Some(status) = status else {
        return Answer::TimesOut;
    };
    let output = output.split_whitespace().take(40).collect::<Vec<_>>();
    match status.code() {
        Some(0) => Answer::Accepts,
        Some(2 | 101 | 126..=192) | None => Answer::Crashes(status.to_string(), output.join(" ")),
        Some(_) => Answer::Rejects(output.join(" ")),
    }
}

impl UserCommand {
    /// Tries it as a checker on the simplest of programs, so that a wrong command shows at once.
    pub fn try_as_checker(&self) -> Result<(), String> {
        const SIMPLEST: &str = "val x = 1";
        match ask(self, &Program::new(SIMPLEST)) {
            Ok(Answer::Accepts | Answer::TimesOut) => Ok(()),
            Ok(Answer::Rejects(output) | Answer::Crashes(_, output)) => Err(format!(
                "`{self}` does not even accept `{SIMPLEST}`, by exiting with 0. It says: {output:?}"
            )),
            Err(error) => Err(format!("cannot start `{self}`: {error}")),
        }
    }
}
