//! `generate`, `soundness`, `merge`, `shrink` and `diff`, as a user runs them.

use serde_json::Value;
use std::fs;
use tempfile::TempDir;

const MEZZO: &str = env!("CARGO_BIN_EXE_mezzo");

/// An empty folder to run commands in.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// Runs `mezzo`, checks its exit status, and gives its standard output and error.
    #[track_caller]
    fn run(&self, arguments: &str, status: i32) -> (String, String) {
        let mut command = std::process::Command::new(MEZZO);
        let output = command
            .args(arguments.split(' '))
            .current_dir(&self.0)
            .output()
            .unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        assert_eq!(output.status.code(), Some(status), "{out}{err}");
        (out, err)
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    /// The names and the texts of the files in a subfolder.
    fn files(&self, name: &str) -> Vec<(String, String)> {
        let entries = fs::read_dir(self.0.path().join(name))
            .unwrap()
            .map(Result::unwrap);
        let read = |entry: fs::DirEntry| {
            (
                entry.file_name().into_string().unwrap(),
                fs::read_to_string(entry.path()).unwrap(),
            )
        };
        let mut files: Vec<_> = entries.map(read).collect();
        files.sort();
        files
    }
}

#[test]
fn generated_files_are_accepted_and_near_misses_are_not() {
    let folder = Folder::new();
    folder.run("generate --seed 4 --count 6 --out good", 0);
    folder.run("generate --seed 4 --count 6 --out again", 0);
    assert_eq!(folder.files("good").len(), 6);
    assert_eq!(folder.files("good"), folder.files("again"));
    folder.run("check good", 0);

    folder.run(
        "generate --seed 4 --count 6 --out bad --near-miss --portable",
        0,
    );
    let (verdicts, _) = folder.run("check bad", 1);
    assert_eq!(verdicts.matches(": rejected").count(), 6);
}

#[test]
fn generate_overwrites_nothing_that_was_changed() {
    let folder = Folder::new();
    folder.run("generate --out programs", 0);
    folder.run("generate --out programs", 0);
    let (name, _) = &folder.files("programs")[0];
    folder.write(&format!("programs/{name}"), "(* mine *)");
    assert!(
        folder
            .run("generate --out programs", 2)
            .1
            .contains("exists with other contents")
    );
    assert_eq!(folder.files("programs")[0].1, "(* mine *)");
}

#[test]
fn merged_shards_report_what_one_machine_does() {
    let folder = Folder::new();
    let campaign = "soundness --cases 40 --seed 2 --format json";
    for shard in 1..=2 {
        let (report, _) = folder.run(&format!("{campaign} --shard {shard}/2"), 0);
        folder.write(&format!("{shard}.json"), &report);
    }
    let [mut whole, mut merged] = [campaign, "merge --format json 2.json 1.json"]
        .map(|command| serde_json::from_str::<Value>(&folder.run(command, 0).0).unwrap());
    assert!(whole["seconds"].take().is_number() && merged["seconds"].take().is_number());
    assert_eq!(whole, merged);
    assert_eq!((&whole["seed"], &whole["cases"]), (&2.into(), &40.into()));
    assert_eq!(whole["reuses"]["double-stop"]["rejected-and-faulted"], 1);
    assert_eq!(whole["violations"], Value::Array(Vec::new()));
    for figure in ["accepted", "near_misses", "median_lines", "side_conditions"] {
        assert!(whole[figure].as_u64().unwrap() > 0, "{figure}");
    }
    assert!(
        folder
            .run("merge 1.json", 2)
            .1
            .contains("shard 2/2 is missing")
    );
}

#[test]
fn a_campaign_without_the_kernel_says_so_and_merges_with_no_other() {
    let folder = Folder::new();
    let campaign = "soundness --cases 40 --seed 2 --format json";
    let (with, _) = folder.run(&format!("{campaign} --shard 1/2"), 0);
    let (without, _) = folder.run(&format!("{campaign} --shard 2/2 --no-kernel"), 0);
    let report: Value = serde_json::from_str(&without).unwrap();
    assert_eq!(report["no_kernel"], true);
    assert_eq!(report["side_conditions"], 0);
    folder.write("1.json", &with);
    folder.write("2.json", &without);
    let (_, refusal) = folder.run("merge 1.json 2.json", 2);
    assert!(refusal.contains("use of the kernel"), "{refusal}");
}

#[test]
fn a_vacuous_campaign_fails_and_bad_usage_is_refused() {
    let folder = Folder::new();
    assert!(folder.run("soundness --cases 0", 1).0.contains("Vacuous"));
    for arguments in [
        "--shard 3/2",
        "--shard 0/0",
        "--jobs 0",
        "--time nan",
        "--cases 1 --time 1",
        "--corpus nowhere",
    ] {
        folder.run(&format!("soundness {arguments}"), 2);
    }
}

#[test]
fn shrink_prints_a_smaller_program_and_saves_an_entry() {
    let folder = Folder::new();
    let text = "val a = 1\nval () = print a\nval () = print (a + 7 / (a - a))\n";
    folder.write("big.mz", text);
    let (small, remarks) = folder.run("shrink big.mz --save kept", 0);
    assert!(
        small.lines().count() == 1 && remarks.contains("division-by-zero"),
        "{small}{remarks}"
    );
    assert!(
        folder.files("kept")[0]
            .1
            .contains("(* FAILURE division-by-zero *)")
    );

    folder.write("fine.mz", "val a = 1");
    assert!(
        folder
            .run("shrink fine.mz", 2)
            .1
            .contains("nothing to shrink")
    );
    folder.write("near_miss/crash-1", "any bytes");
    assert!(
        folder
            .run("shrink near_miss/crash-1", 2)
            .1
            .contains("breaks no property")
    );
}

#[test]
fn shrink_keeps_the_goal_that_failed() {
    let folder = Folder::new();
    let text = "val a = 1\nval pair (x: (int, int)) : () = ()\nval () = print a; pair (a, ())\n";
    folder.write("big.mz", text);
    let goal = |report: &str| {
        let quoted = report.split('`').skip(1).step_by(2).take(2);
        let types = quoted.map(|it| it.rsplit(" @ ").next().unwrap().to_owned());
        types.collect::<Vec<_>>()
    };
    let (small, remarks) = folder.run("shrink big.mz", 0);
    assert!(small.len() < text.len() - 15, "{small}");
    assert_eq!(goal(&remarks), ["int", "()"], "{remarks}");
}

#[cfg(unix)]
#[test]
fn shrink_goes_on_while_a_command_of_the_users_succeeds() {
    let folder = Folder::new();
    folder.write("big.mz", "val a = 1\nval b = a + 42\nval () = print b\n");
    let (small, _) = folder.run("shrink big.mz --while grep\t-q\t'42'", 0);
    assert!(
        small.contains("42") && small.lines().count() == 1,
        "{small}"
    );
    for (options, complaint) in [
        ("--while false", "nothing to shrink"),
        ("--while tail\t-f --timeout 0.1", "nothing to shrink"),
        ("--while ./no-such-program", "cannot start"),
        ("--while grep\t'42", "a quote is not closed"),
    ] {
        let (_, refusal) = folder.run(&format!("shrink big.mz {options}"), 2);
        assert!(refusal.contains(complaint), "{refusal}");
    }
}

#[cfg(unix)]
#[test]
fn diff_shows_each_changed_verdict_shrunk() {
    use std::os::unix::fs::symlink;
    let folder = Folder::new();
    folder.write("corpus/same.mz", "val x = 1");
    folder.write(
        "corpus/changed.mz",
        "val x = 1\nval y = (x, max (2, 3))\nval z = 4",
    );
    symlink(MEZZO, folder.0.path().join("same")).unwrap();
    let (report, _) = folder.run("diff --against ./same --corpus corpus --cases 10", 0);
    assert_eq!(report, "0 verdicts changed, in 12 programs.\n");

    // `sh check …` runs this script: a build that rejects whatever mentions `max`.
    let script = r#"shift 2; for file; do
        if grep -q max "$file"; then echo '{"verdict": "rejected"}'; else echo '{"verdict": "accepted"}'; fi
    done"#;
    folder.write("check", script);
    let (report, _) = folder.run("diff --against sh --corpus corpus --cases 0", 1);
    insta::assert_snapshot!(report);
    assert!(
        folder
            .run("diff --against true", 2)
            .1
            .contains("gives no verdict")
    );
}

#[cfg(unix)]
#[test]
fn diff_goes_on_past_a_build_that_hangs_or_crashes() {
    let folder = Folder::new();
    for name in ["crash", "fine", "hang", "last"] {
        folder.write(&format!("corpus/{name}.mz"), &format!("val {name} = 1"));
    }
    let script = r#"shift 2; for file; do
        grep -q hang "$file" && exec sleep 1000
        grep -q crash "$file" && exit 101
        echo '{"verdict": "accepted"}'
    done"#;
    folder.write("check", script);
    let (report, _) = folder.run(
        "diff --against sh --corpus corpus --cases 0 --show 0 --timeout 5",
        1,
    );
    assert_eq!(
        report,
        "corpus/crash.mz: crashed there, accepted here\n\
         corpus/hang.mz: timed-out there, accepted here\n\
         2 verdicts changed, in 4 programs.\n"
    );
    let (_, refusal) = folder.run("diff --against sh --cases 0", 2);
    assert!(refusal.contains("no program to compare"), "{refusal}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_campaign_that_is_told_to_end_still_reports() {
    use std::process::{Command, Stdio};
    const SIGTERM_IS_CAUGHT: u64 = 1 << 14;
    for signal in ["-INT", "-TERM"] {
        let campaign = Command::new(MEZZO)
            .args("soundness --cases 1000000000 --jobs 1 --format json".split(' '))
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let is_listening = || {
            let status = fs::read_to_string(format!("/proc/{}/status", campaign.id())).unwrap();
            assert!(!status.contains("zombie"), "the campaign has ended");
            let mask = status
                .lines()
                .find_map(|line| line.strip_prefix("SigCgt:\t"));
            u64::from_str_radix(mask.unwrap(), 16).unwrap() & SIGTERM_IS_CAUGHT != 0
        };
        while !is_listening() {
            std::thread::yield_now();
        }
        let kill = format!("kill {signal} {}", campaign.id());
        Command::new("sh").args(["-c", &kill]).status().unwrap();
        let output = campaign.wait_with_output().unwrap();
        let report: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(report["interrupted"], true);
    }
}
