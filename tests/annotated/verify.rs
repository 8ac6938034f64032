//! The expectations that a program can be held to.

use libtest_mimic::Failed;
use std::path::Path;
use std::process::Command;

const SUCCESS: i32 = 0;
const REJECTED: i32 = 1;
const FAILED: i32 = 4;
const FAULTED: i32 = 5;

struct Streams {
    out: String,
    err: String,
}

/// Runs the binary on a file, and requires an exit status.
fn mezzo(arguments: &[&str], path: &Path, status: i32) -> Result<Streams, Failed> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mezzo"));
    let output = command.args(arguments).arg(path).output()?;
    let out = String::from_utf8(output.stdout)?;
    let err = String::from_utf8(output.stderr)?;
    if output.status.code() == Some(status) {
        return Ok(Streams { out, err });
    }
    let (command, found) = (arguments.join(" "), output.status);
    Err(format!("`{command}` should exit with {status}, not {found}\n{out}{err}").into())
}

/// A module agrees with its interface. Its clients run it.
pub fn is_accepted(path: &Path) -> Result<(), Failed> {
    mezzo(&["check"], path, SUCCESS).map(drop)
}

/// A client prints the same with permissions, under each schedule, as without.
pub fn prints(path: &Path, expected: &str, schedules: u64) -> Result<(), Failed> {
    if expected.is_empty() {
        return Err("the program has no `(* prints … *)` comment".into());
    }
    let seeded = (0..schedules).map(|seed| format!("--seed={seed}"));
    for option in seeded.chain(["--erase".to_owned()]) {
        let Streams { out, .. } = mezzo(&["run", &option], path, SUCCESS)?;
        if out != expected {
            return Err(format!("`run {option}` printed\n{out}instead of\n{expected}").into());
        }
    }
    Ok(())
}

/// A mistake is a type error on its line, and the machine finds it too if it has a fault.
pub fn is_rejected(path: &Path, line: u64, fault: Option<&str>) -> Result<(), Failed> {
    let Streams { out, .. } = mezzo(&["check", "--format=json"], path, REJECTED)?;
    let report: serde_json::Value = serde_json::from_str(&out)?;
    let first = &report["diagnostics"][0];
    if first["phase"] != "type" || first["line"] != line {
        return Err(format!("expected a type error on line {line}, found {first}").into());
    }
    let label = match fault {
        None => return Ok(()),
        Some("any") => "fault[".to_owned(),
        Some(kind) => format!("fault[{kind}]"),
    };
    let Streams { err, .. } = mezzo(&["run", "--anyway"], path, FAULTED)?;
    if err.contains(&label) {
        Ok(())
    } else {
        Err(format!("expected `{label}` in\n{err}").into())
    }
}

/// An accepted program ends in a defined failure.
pub fn fails(path: &Path, include: &Path) -> Result<(), Failed> {
    mezzo(&["run", "-I", &include.to_string_lossy()], path, FAILED).map(drop)
}

/// The length of a program's trace, with permissions erased.
pub fn steps(path: &Path, include: &Path) -> Result<u64, Failed> {
    let include = include.to_string_lossy();
    let arguments = ["trace", "--erase", "--format=json", "-I", &include];
    let Streams { out, .. } = mezzo(&arguments, path, SUCCESS)?;
    Ok(out.lines().count().try_into()?)
}
