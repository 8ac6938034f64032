//! The user's own test of whether a smaller program is still of interest.

use crate::exit::{self, Error};
use mezzo_harness::Program;
use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub struct UsersTest {
    program: String,
    arguments: Vec<String>,
    /// Each candidate gets the name of the original.
    file_name: OsString,
    timeout: Duration,
}

impl UsersTest {
    /// The command is split into words as a shell would, quotes included, but nothing is expanded.
    pub fn new(command: &str, file: &Path, timeout: Duration) -> exit::Result<Self> {
        let mut words = shlex::split(command).unwrap_or_default().into_iter();
        let Some(program) = words.next() else {
            let reason = "it is empty, or a quote is not closed";
            return Err(Error::Usage(format!(
                "`{command}` is not a command: {reason}"
            )));
        };
        Ok(Self {
            program,
            arguments: words.collect(),
            file_name: file.file_name().unwrap_or("main.mz".as_ref()).to_owned(),
            timeout,
        })
    }

    /// Writes the candidate into a new folder, and tells whether the command exits with 0 in time.
    pub fn passes(&self, candidate: &Program) -> exit::Result<bool> {
        let scratch =
            tempfile::tempdir().map_err(Error::file("write in", &std::env::temp_dir()))?;
        let path = scratch.path().join(&self.file_name);
        candidate
            .write(&path)
            .map_err(Error::file("write", &path))?;
        let mut command = Command::new(&self.program);
        command.args(&self.arguments).arg(&path);
        command
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let program = Path::new(&self.program);
        let mut child = command.spawn().map_err(Error::file("start", program))?;
        let start = Instant::now();
        while start.elapsed() < self.timeout {
            if let Some(status) = child.try_wait().map_err(Error::file("wait for", program))? {
                return Ok(status.success());
            }
            std::thread::sleep(
                (start.elapsed() / 8).clamp(Duration::from_micros(200), Duration::from_millis(50)),
            );
        }
        child
            .kill()
            .and_then(|()| child.wait())
            .map_err(Error::file("end", program))?;
        Ok(false)
    }
}
