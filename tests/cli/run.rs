//! `mezzo run`

use crate::check::CONSUMED;
use crate::support::Folder;

const TWO_THREADS: &str = "\
val () = thread::spawn (fun () : () = print 1)
val () = print 2
";

/// Two threads take two locks in opposite orders.
const MAY_DEADLOCK: &str = "\
val both (first: lock::lock empty, second: lock::lock empty) : () =
  lock::acquire first; lock::acquire second; lock::release second; lock::release first
val a : lock::lock empty = lock::new ()
val b : lock::lock empty = lock::new ()
val () = thread::spawn (fun () : () = both (a, b))
val () = both (b, a)
";

#[test]
fn a_rejected_program_runs_only_on_request() {
    let folder = Folder::with_main(CONSUMED);
    folder.run("mezzo run main.mz").exits(1).prints("");
    folder
        .run("mezzo run --erase main.mz")
        .exits(0)
        .prints("0\n");
    let anyway = folder.run("mezzo run --anyway main.mz").exits(5);
    anyway.prints("0\n").says("fault[use-after-consume]");
}

#[test]
fn a_failure_keeps_what_was_printed() {
    let folder = Folder::with_main("val () = print 1\nval n = 1 / 0");
    for flags in ["", "--erase"] {
        let output = folder.run(&format!("mezzo run {flags} main.mz")).exits(4);
        output
            .prints("1\n")
            .says("failure[division-by-zero]")
            .says("main.mz:2:");
    }
}

#[test]
fn a_run_checks_the_implementations_that_it_links() {
    let folder = Folder::with_main("val () = print origin::zero");
    folder.write("origin.mzi", "val zero: int");
    folder.write("origin.mz", "val zero = ()");
    folder.run("mezzo check main.mz").exits(0);
    folder
        .run("mezzo run main.mz")
        .exits(1)
        .prints("")
        .says("origin.mz");
}

#[test]
fn schedules_differ_and_each_replays() {
    let folder = Folder::with_main(TWO_THREADS);
    let survey = folder.run("mezzo run --schedules 50 main.mz").exits(0);
    let shown = survey.says("50 of 50 schedules finished, with 2 distinct outputs");
    folder
        .run("mezzo run --erase --seed 0 main.mz")
        .prints(&shown.stdout);
}

#[test]
fn a_deadlock_is_found_with_the_seed_that_replays_it() {
    let folder = Folder::with_main(MAY_DEADLOCK);
    let survey = folder.run("mezzo run --schedules 200 main.mz").exits(4);
    let flag = survey.stderr.rsplit('`').nth(1).unwrap();
    let replay = folder.run(&format!("mezzo run {flag} main.mz")).exits(4);
    replay.says("failure[deadlock]").says("thread 1 waits for");
}

#[test]
fn unchecked_evidence_is_pointed_out() {
    let folder = Folder::with_main("val n : int = magic::magic ()");
    folder.run("mezzo run main.mz").exits(0).says("unchecked");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder =
        Folder::with_main("val rec chatter () : () = print 1; chatter ()\nval () = chatter ()");
    for command in ["run", "trace", "trace --format json"] {
        let output = folder.run(&format!(
            "(mezzo {command} main.mz; echo $? >&2) | head -n 1"
        ));
        assert_eq!(
            (output.stdout.lines().count(), &*output.stderr),
            (1, "141\n")
        );
    }
}
