//! The `mezzo` command.

fn main() {}
