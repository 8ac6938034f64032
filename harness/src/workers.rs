//! Threads with room on their stacks for deep programs.

use std::panic::resume_unwind;
use std::thread;

const STACK_SIZE: usize = 256 << 20;

/// Runs `work` on `jobs` threads at once, and gives back what each returned.
///
/// If the system refuses a thread, the work is left to those that started, or else to the caller.
pub(crate) fn in_parallel<T: Send>(jobs: usize, work: impl Fn() -> T + Sync) -> Vec<T> {
    thread::scope(|scope| {
        let start = |_| {
            thread::Builder::new()
                .stack_size(STACK_SIZE)
                .spawn_scoped(scope, &work)
                .ok()
        };
        let workers: Vec<_> = (0..jobs).map_while(start).collect();
        if workers.is_empty() {
            return vec![work()];
        }
        let results = workers.into_iter().map(|worker| worker.join());
        results
            .map(|result| result.unwrap_or_else(|panic| resume_unwind(panic)))
            .collect()
    })
}

/// How many threads keep every core busy.
pub(crate) fn all_cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}
