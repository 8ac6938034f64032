//! The scheduler, deadlocks and the race detector.

use crate::support::*;
use mezzo_semantics::certificate::*;
use mezzo_semantics::{FailureKind, FaultKind, Outcome};
use std::collections::BTreeSet;

/// The erased runs of a program under many seeds.
fn schedules(body: &str) -> Vec<Run> {
    let cells = "val r = Ref { contents = 0 } val l = lock::new () val c = channel::new ()";
    let mut case = Case::new(&format!("{cells} val _ = {body}"));
    let run = |seed| {
        case.options.seed = seed;
        case.erased()
    };
    (0..100).map(run).collect()
}

fn beside(child: &str, parent: &str) -> Vec<Run> {
    schedules(&format!("spawn (fun () : () = {child}); {parent}"))
}

#[test]
fn unordered_accesses_race_under_every_schedule() {
    for (child, parent) in [
        ("r.contents <- 1", "r.contents <- 2"),
        ("r.contents <- 1", "r.contents"),
        ("r.contents", "r.contents <- 2"),
        ("tag of r <- Box", "match r with Ref -> () | _ -> () end"),
        (
            "lock::acquire l; r.contents <- 1; lock::release l",
            "r.contents",
        ),
        (
            "channel::send (c, ()); r.contents <- 1",
            "channel::receive c; r.contents",
        ),
        ("give (Ref { contents = 1 }) to r", "r adopts r"),
    ] {
        for run in beside(child, parent) {
            let fault = run.faults(FaultKind::DataRace);
            assert_ne!(fault.conflict.unwrap().thread, fault.location.thread);
        }
    }
}

#[test]
fn array_cells_race_one_by_one() {
    let runs = |index| {
        schedules(&format!(
            "let a = vacant 2 in spawn (fun () : () = put (a, 0, 1)); put (a, {index}, 1)"
        ))
    };
    runs(0)
        .iter()
        .for_each(|run| _ = run.faults(FaultKind::DataRace));
    runs(1).iter().for_each(|run| run.prints(""));
}

#[test]
fn ordered_accesses_do_not_race() {
    let add = "lock::acquire l; r.contents <- r.contents + 1; lock::release l";
    for (child, parent, output) in [
        ("r.contents", "print r.contents", "0"),
        (
            "r.contents <- 1; channel::send (c, ())",
            "channel::receive c; print r.contents",
            "1",
        ),
        (
            &*format!("{add}; channel::send (c, ())"),
            &*format!("{add}; channel::receive c; print r.contents"),
            "2",
        ),
        ("r.contents <- 0", "print r", "Ref { contents = 0 }"),
    ] {
        beside(child, parent)
            .iter()
            .for_each(|run| run.prints(output));
    }
}

#[test]
fn seeds_replay_and_between_them_reach_every_order() {
    let runs = || beside("print 1; print 2", "print 3; print 4");
    assert_eq!(runs(), runs());
    let orders: BTreeSet<_> = runs().into_iter().map(|run| run.output).collect();
    assert_eq!(orders.len(), 6, "{orders:?}");
}

#[test]
fn ghost_code_does_not_change_the_schedule() {
    let text = "val rec count (n: int, k: int) : () = if n < k then (print n; count (n + 1, k))
                val _ = spawn (fun () : () = count (0, 9)); count (10, 19)";
    let adapter = Adapter {
        itself: None,
        before: coercion(1, vec![], moved(1)),
        function: Ghost::Nothing,
        after: Some(coercion(2, vec![], Ghost::Nothing)),
    };
    let mut case = Case::new(text)
        .step(
            "count (n + 1, k)",
            call_through(Ghost::Adapt(Box::new(adapter)), Ghost::Nothing, 3),
        )
        .after("count (n + 1, k)", [bind(4, moved(3))]);
    for seed in 0..40 {
        case.options.seed = seed;
        let (certified, erased) = (case.run(), case.erased());
        assert_eq!(
            (certified.output, certified.report.steps),
            (erased.output, erased.report.steps)
        );
    }
}

#[test]
fn thousands_of_threads_share_a_lock_in_little_memory() {
    let mut case = Case::new(
        "val r = Ref { contents = 0 } val l = lock::new () val c = channel::new ()
         val add () : () =
           lock::acquire l; r.contents <- r.contents + 1; lock::release l; channel::send (c, ())
         val rec fork (n: int) : () = if 0 < n then (spawn add; fork (n - 1); channel::receive c)
         val _ = fork 5000; print r.contents",
    );
    case.options.max_memory = 16 << 20;
    case.erased().prints("5000");
}

#[test]
fn a_deadlock_says_who_waits_for_what() {
    let child = "lock::acquire l; channel::send (c, ()); channel::receive (channel::new ())";
    for run in beside(child, "channel::receive c; lock::acquire l") {
        assert_eq!(
            run.fails(FailureKind::Deadlock),
            "no thread can run: thread 0 waits for a lock that thread 1 holds; \
             thread 1 waits for a message on a channel"
        );
    }
}

#[test]
fn the_run_outlasts_the_main_thread_but_not_a_blocked_one() {
    for run in beside("print 1; channel::receive c", "()") {
        assert_eq!((run.report.outcome, &*run.output), (Outcome::Finished, "1"));
    }
}
