//! Asking this build of `mezzo`, or another, for its verdict on a program.

use crate::exit::{self, Error};
use mezzo_harness::{Program, Tester};
use serde_json::Value;
use std::io::BufReader;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{fmt, thread};

const CRASHED: &str = "crashed";
const OVERDUE: &str = "timed-out";

/// A verdict, and the code of the first error.
#[derive(Clone, PartialEq, Eq)]
pub struct Answer {
    pub verdict: String,
    code: String,
}

impl Answer {
    fn new(verdict: Option<&str>, code: Option<&str>) -> Self {
        Self {
            verdict: verdict.unwrap_or(CRASHED).to_owned(),
            code: code.unwrap_or_default().to_owned(),
        }
    }

    pub fn of_this_build(program: &Program, tester: &mut Tester) -> Self {
        match tester.verdict(program) {
            Ok((verdict, code)) => Self::new(serde_json::json!(verdict).as_str(), Some(code)),
            Err(_) => Self::new(Some(CRASHED), None),
        }
    }

    pub fn is_overdue(&self) -> bool {
        self.verdict == OVERDUE
    }

    /// Whether the build did answer.
    pub fn is_verdict(&self) -> bool {
        self.verdict != CRASHED && !self.is_overdue()
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.code {
            "" => write!(out, "{}", self.verdict),
            code => write!(out, "{} [{code}]", self.verdict),
        }
    }
}

/// A program that has `check --format json`. It may crash, or never end.
pub struct OtherBuild<'a> {
    pub binary: &'a Path,
    /// How long it may take over one program.
    pub patience: Duration,
}

impl OtherBuild<'_> {
    /// Its answer on each program. After one that it fails on, it is started again for the rest.
    pub fn ask(&self, programs: &[Program]) -> exit::Result<Vec<Answer>> {
        let scratch =
            tempfile::tempdir().map_err(Error::file("write in", &std::env::temp_dir()))?;
        let mut paths = Vec::new();
        for (index, program) in programs.iter().enumerate() {
            let path = scratch.path().join(index.to_string()).join("main.mz");
            program.write(&path).map_err(Error::file("write", &path))?;
            paths.push(path);
        }
        let mut answers = Vec::new();
        while let rest @ [_, ..] = &paths[answers.len()..] {
            let mut child = Command::new(self.binary)
                .args(["check", "--format", "json"])
                .args(rest)
                .stdin(Stdio::null())
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .map_err(Error::file("run", self.binary))?;
            answers.extend(self.listen(&mut child, rest.len()));
            let _ = child.kill();
            child.wait().map_err(Error::file("run", self.binary))?;
        }
        Ok(answers)
    }

    /// Reads so many answers, or up to the first that does not come.
    fn listen(&self, child: &mut Child, count: usize) -> Vec<Answer> {
        let (sender, lines) = mpsc::channel();
        let output = BufReader::new(child.stdout.take().expect("the output is piped"));
        thread::spawn(move || {
            let values = serde_json::Deserializer::from_reader(output).into_iter::<Value>();
            values
                .map_while(Result::ok)
                .take(count)
                .try_for_each(|line| sender.send(line))
        });
        let mut answers: Vec<Answer> = Vec::new();
        while answers.len() < count && answers.last().is_none_or(Answer::is_verdict) {
            answers.push(match lines.recv_timeout(self.patience) {
                Ok(line) => {
                    let first = &line["diagnostics"][0];
                    let error = Some(first).filter(|it| it["severity"] != "warning");
                    let code = error.and_then(|it| it["code"].as_str());
                    Answer::new(line["verdict"].as_str(), code)
                }
                Err(RecvTimeoutError::Timeout) => Answer::new(Some(OVERDUE), None),
                Err(RecvTimeoutError::Disconnected) => Answer::new(Some(CRASHED), None),
            });
        }
        answers
    }
}
