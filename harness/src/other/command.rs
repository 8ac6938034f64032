//! Running somebody else's command on a program, which may crash, flood its output or never end.

use crate::Program;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};
use std::{fmt, thread};

/// How much of a command's output is kept. The rest is read and dropped.
const KEPT_OUTPUT: u64 = 2048;

/// A program with its first arguments. It is started with no shell, and a file as its last argument.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UserCommand {
    text: String,
    words: Vec<String>,
    timeout: Duration,
}

/// How a [`UserCommand`] ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ended {
    /// Its status, unless it ran out of time.
    pub status: Option<ExitStatus>,
    /// The start of what it wrote, on both of its outputs.
    pub output: String,
}

impl UserCommand {
    /// Splits `text` into words as a shell would, quotes included, but expands nothing.
    pub fn new(text: &str, timeout: Duration) -> Result<Self, String> {
        match shlex::split(text).filter(|words| !words.is_empty()) {
            Some(words) => Ok(Self {
                text: text.to_owned(),
                words,
                timeout,
            }),
            None => Err(format!(
                "`{text}` is not a command: it is empty, or a quote is not closed"
            )),
        }
    }

    /// How long it may take over one file.
    pub fn timeout(&self) -> Duration {
        self.timeout
    }

    /// Writes a program into a new folder, with `name` for its main file, and runs on that file.
    pub fn run_on(&self, program: &Program, name: &Path) -> io::Result<Ended> {
        let scratch = tempfile::tempdir()?;
        program.write(&scratch.path().join(name))?;
        self.run_in(scratch.path(), name)
    }

    pub(super) fn run_in(&self, folder: &Path, name: &Path) -> io::Result<Ended> {
        let (reader, writer) = io::pipe()?;
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]).arg(folder.join(name));
        command.stdin(Stdio::null());
        command.stdout(writer.try_clone()?).stderr(writer);
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child = command.spawn()?;
        // It holds the pipe open.
        drop(command);
        let (sender, output) = mpsc::channel();
        thread::spawn(move || sender.send(start_of(reader)));
        let status = self.wait_for(&mut child);
        end_with_descendants(&mut child)?;
        // A descendant that has left the group may keep the pipe open for ever.
        let output = output.recv_timeout(Duration::from_secs(1));
        let output = String::from_utf8_lossy(&output.unwrap_or_default()).into_owned();
        Ok(Ended {
            status: status?,
            output: output.replace(&format!("{}/", folder.display()), ""),
        })
    }

    fn wait_for(&self, child: &mut Child) -> io::Result<Option<ExitStatus>> {
        let start = Instant::now();
        loop {
            match child.try_wait()? {
                None if start.elapsed() < self.timeout => {}
                status => return Ok(status),
            }
            let pause = start.elapsed() / 8;
            thread::sleep(pause.clamp(Duration::from_micros(200), Duration::from_millis(50)));
        }
    }
}

impl fmt::Display for UserCommand {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

fn start_of(mut output: impl Read) -> Vec<u8> {
    let mut kept = Vec::new();
    let _ = output.by_ref().take(KEPT_OUTPUT).read_to_end(&mut kept);
    let _ = io::copy(&mut output, &mut io::sink());
    kept
}

fn end_with_descendants(child: &mut Child) -> io::Result<()> {
    #[cfg(unix)]
    {
        use rustix::process::{Pid, Signal, kill_process_group};
        // It fails if they have all ended.
        let _ = kill_process_group(Pid::from_child(child), Signal::KILL);
    }
    child.kill()?;
    child.wait().map(drop)
}
