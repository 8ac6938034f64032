//! `mezzo soundness --checker`, on real processes.

use serde_json::Value;
use std::fs;
use std::process::Command;
use tempfile::TempDir;

const MEZZO: &str = env!("CARGO_BIN_EXE_mezzo");

struct Campaign {
    folder: TempDir,
    report: Value,
    errors: String,
}

/// Runs a campaign in a new folder that holds `script.sh`, and checks its exit status.
#[track_caller]
fn campaign(checker: &str, script: &str, options: &str, status: i32) -> Campaign {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("script.sh"), script).unwrap();
    let output = Command::new(MEZZO)
        .args(["soundness", "--format", "json", "--checker", checker])
        .args(options.split(' '))
        .current_dir(&folder)
        .output()
        .unwrap();
    let [out, errors] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    assert_eq!(output.status.code(), Some(status), "{out}{errors}");
    let report = serde_json::from_str(&out).unwrap_or_default();
    Campaign {
        folder,
        report,
        errors,
    }
}

impl Campaign {
    fn list(&self, name: &str) -> &[Value] {
        self.report[name].as_array().unwrap()
    }

    fn counts(&self) -> [usize; 4] {
        ["violations", "disagreements", "crashes", "timeouts"].map(|it| self.list(it).len())
    }
}

#[test]
fn our_own_binary_agrees_with_us_on_programs_and_judgments() {
    let options = "--cases 60 --portable --checker-timeout 600";
    let ours = campaign(&format!("'{MEZZO}' check"), "", options, 0);
    assert_eq!(ours.counts(), [0; 4], "{}", ours.report);
    let judgments = &ours.report["outcomes"]["judgment"];
    assert!(judgments["rejected"].as_u64() > Some(0), "{judgments}");
    assert!(ours.report["near_misses_rejected"].as_u64() > Some(5));
}

#[test]
fn a_checker_that_accepts_everything_is_shown_to_be_unsound() {
    let all = campaign("true", "", "--cases 2 --only reuse --save found", 1);
    let finding = &all.list("violations")[0];
    assert_eq!(finding["property"], "other-checker-is-sound");
    let lines = finding["program"]["main"].as_str().unwrap().lines().count();
    assert!(Some(lines as u64) < finding["original_lines"].as_u64());
    assert!(
        finding["replay"]
            .as_str()
            .unwrap()
            .contains("--checker 'true'")
    );
    for path in mezzo_harness::corpus::files(&all.folder.path().join("found")).unwrap() {
        let entry = mezzo_harness::Program::read(&path, &[]).unwrap();
        let entry = mezzo_harness::corpus::case(entry).unwrap();
        mezzo_harness::corpus::test(&entry, &mut mezzo_harness::Tester::new()).unwrap();
    }
    assert!(all.errors.contains("Saved."));
}

#[test]
fn a_command_that_cannot_be_a_checker_is_an_error() {
    for (checker, reason) in [
        ("false", "does not even accept `val x = 1`"),
        ("./no-such-checker", "cannot start `./no-such-checker`"),
        ("sh 'open", "a quote is not closed"),
    ] {
        let errors = campaign(checker, "", "--cases 5", 2).errors;
        assert!(errors.contains(reason), "{errors}");
    }
}

#[test]
fn one_that_refuses_every_well_typed_program_is_not_clean() {
    let script = "grep -qx 'val x = 1' $1 || { echo too hard; exit 251; }";
    let strict = campaign("sh script.sh", script, "--cases 3 --only well-typed", 1);
    let reason = "the other checker accepted no well-typed program";
    assert_eq!(strict.report["vacuous"], reason);
    assert_eq!(strict.counts(), [0, 1, 0, 0]);
    let finding = &strict.list("disagreements")[0];
    assert!(finding["message"].as_str().unwrap().contains("too hard"));
}

#[test]
fn a_crash_is_listed_apart_shrunk_and_with_little_of_its_output() {
    let script = "if grep -q print $1; then yes flood | head -c 1000000; exit 2; fi";
    let frail = campaign("sh script.sh", script, "--case 0 --only well-typed", 0);
    assert_eq!(frail.counts(), [0, 0, 1, 0]);
    let finding = &frail.list("crashes")[0];
    assert!(finding["message"].as_str().unwrap().len() < 400);
    let text = finding["program"]["main"].as_str().unwrap();
    assert!(text.contains("print") && text.len() < 200, "{text}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_checker_that_hangs_is_ended_with_its_descendants() {
    let script = "sleep 600 & echo $! >> children; wait";
    let options = "--cases 1 --only well-typed --checker-timeout 0.3";
    let hung = campaign("sh script.sh", script, options, 1);
    assert_eq!(hung.counts(), [0, 0, 0, 1]);
    let children = fs::read_to_string(hung.folder.path().join("children")).unwrap();
    for child in children.lines() {
        // One that nobody has reaped yet has no command line.
        let command = fs::read(format!("/proc/{child}/cmdline")).unwrap_or_default();
        assert!(!command.starts_with(b"sleep"), "{child} lives");
    }
}

#[cfg(feature = "planted-bugs")]
#[test]
fn a_build_with_a_planted_bug_is_shown_to_be_unsound() {
    let checker = format!("'{MEZZO}' planted taking-keeps-the-permission --check");
    let options = "--cases 3 --only reuse --checker-timeout 600";
    let buggy = campaign(&checker, "", options, 1);
    let finding = &buggy.list("violations")[0];
    assert_eq!(finding["property"], "other-checker-is-sound");
}
