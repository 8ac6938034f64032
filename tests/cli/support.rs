//! Runs the binary in a folder of its own.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};
use tempfile::TempDir;

pub const MEZZO: &str = env!("CARGO_BIN_EXE_mezzo");

/// A scratch folder, in which commands run.
pub struct Folder(TempDir);

/// What a command that has ended left behind.
#[derive(Debug)]
pub struct Output {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A folder with one file, `main.mz`.
    pub fn with_main(contents: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write("main.mz", contents);
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path().join(name)).unwrap()
    }

    /// A command to run here, with `mezzo` on its path and no setting for colour.
    pub fn command(&self, program: impl AsRef<Path>) -> Command {
        let binaries = Path::new(MEZZO).parent().unwrap().to_owned();
        let path = env::join_paths([binaries].into_iter().chain(search_path())).unwrap();
        let mut command = Command::new(program.as_ref());
        command.current_dir(self.path()).stdin(Stdio::null());
        command.env("PATH", path);
        command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
        command
    }

    /// Runs a line of shell.
    pub fn run(&self, line: &str) -> Output {
        Output::of(self.command("sh").args(["-c", line]))
    }
}

impl Output {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            status: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }

    /// Requires an exit status.
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{:.2000}", self.stderr);
        self
    }

    /// Requires some words on standard error.
    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(self.stderr.contains(words), "{:.2000}", self.stderr);
        self
    }

    /// Requires exactly this on standard output.
    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert_eq!(self.stdout, text);
        self
    }

    /// Standard output, as one JSON object a line.
    pub fn json_lines(&self) -> Vec<serde_json::Value> {
        let parse = |line| serde_json::from_str(line).unwrap();
        self.stdout.lines().map(parse).collect()
    }
}

fn search_path() -> Vec<PathBuf> {
    env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect()
}

/// The first of these programs that is installed. With `MEZZO_REQUIRE_TOOLS` set, one must be.
pub fn tool(names: &[&str]) -> Option<PathBuf> {
    let places = |name| search_path().into_iter().map(move |it| it.join(name));
    let found = names.iter().flat_map(places).find(|path| path.is_file());
    if found.is_none() {
        assert!(env::var_os("MEZZO_REQUIRE_TOOLS").is_none(), "no {names:?}");
        eprintln!("skipped: none of {names:?} is installed");
    }
    found
}
