//! The seed and the limits of a run.

/// How to run a program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Chooses the interleaving of threads.
    pub seed: u64,
    /// The most counted steps. There is no limit by default.
    pub max_steps: Option<u64>,
    /// The most bytes of live heap, evidence and stacks. Above 4 GiB, it counts as 4 GiB.
    pub max_memory: usize,
    /// The most calls in progress in one thread. One in tail position does not count.
    pub max_stack: usize,
    /// The most adapters and conversions run between two counted steps.
    pub max_ghost_steps: u64,
    /// Whether to record what each step does to the permissions, for `Machine::changes`.
    pub trace: bool,
    /// Takes no shortcut. The run must print the same and end the same way, unless it reaches the
    /// memory limit: see [`Report::agrees_with`](crate::Report::agrees_with).
    pub plain: bool,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            seed: 0,
            max_steps: None,
            max_memory: 1 << 30,
            max_stack: 4_000_000,
            max_ghost_steps: 50_000_000,
            trace: false,
            plain: false,
        }
    }
}
