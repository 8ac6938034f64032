//! The regression corpus: each `.mz` file under `tests/corpus` is a test. See `docs/corpus.md`.

use libtest_mimic::{Arguments, Failed, Trial};
use mezzo_harness::{End, Observation, Program, Tester, corpus};
use std::cell::RefCell;
use std::path::Path;
use std::process::{Command, ExitCode};

thread_local! {
    static TESTER: RefCell<Tester> = RefCell::new(Tester::new());
}

fn main() -> ExitCode {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/corpus");
    let files = corpus::files(&root).expect("the corpus can be read");
    let trials = files.into_iter().map(|file| {
        let name = file
            .strip_prefix(&root)
            .unwrap_or(&file)
            .display()
            .to_string();
        Trial::test(name, move || test(&file))
    });
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit_code()
}

fn test(file: &Path) -> Result<(), Failed> {
    let case = corpus::case(Program::read(file, &[])?)?;
    let seen = TESTER.with_borrow_mut(|tester| corpus::test(&case, tester));
    let seen = seen.map_err(|message| format!("{message}\n{}", case.program))?;
    let (Some(folder), Some(stem)) = (file.parent(), file.file_stem()) else {
        return Err("the file has no name".into());
    };
    let transcript = match seen {
        Observation::Accepted { run, .. } if run.end == End::Finished => {
            format!("accepted\n{}", run.output)
        }
        _ => run_anyway(folder, &stem.to_string_lossy(), case.schedule)?,
    };
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(folder);
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(stem.to_string_lossy().into_owned(), transcript));
    Ok(())
}

/// What a user sees: the errors, the output, and then the failure or the fault.
fn run_anyway(folder: &Path, stem: &str, schedule: u64) -> Result<String, Failed> {
    let output = Command::new(env!("CARGO_BIN_EXE_mezzo"))
        .args(["run", "--anyway", "--no-warnings"])
        .args(["--max-steps", "200000", "--seed"])
        .args([schedule.to_string(), format!("{stem}.mz")])
        .current_dir(folder)
        .env("NO_COLOR", "1")
        .output()?;
    let [stdout, stderr] = [output.stdout, output.stderr].map(String::from_utf8);
    let status = output.status.code().ok_or("it was killed by a signal")?;
    Ok(format!("exit status {status}\n{}{}", stdout?, stderr?))
}
