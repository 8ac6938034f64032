//! `scripts/with-z3`, on a pretended system.

use crate::support::{Folder, Output};

/// Runs the script with nothing on its path but these commands, each given by a line of shell.
fn with_z3(commands: &[(&str, &str)]) -> Output {
    let folder = Folder::new();
    for (name, line) in commands {
        folder.write(&format!("bin/{name}"), format!("#!/bin/sh\n{line}\n"));
    }
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/with-z3");
    folder.run(&format!("chmod +x bin/*; PATH=$PWD/bin '{script}' build"))
}

const BUILD: (&str, &str) = ("build", "echo built");

#[test]
fn nothing_is_installed_if_z3_is_there() {
    let output = with_z3(&[BUILD, ("pkg-config", "exit 0"), ("apt-get", "exit 1")]);
    assert_eq!(output.exits(0).prints("built\n").stderr, "");
}

#[test]
fn a_missing_z3_is_installed_and_the_script_says_so() {
    let output = with_z3(&[
        BUILD,
        ("id", "echo 1000"),
        ("sudo", "\"$@\""),
        ("apt-get", "echo apt: $*"),
    ]);
    let output = output
        .exits(0)
        .prints("built\n")
        .says("missing, so running: sudo apt-get");
    output.says("apt: install -y -qq libz3-dev");
}

#[test]
fn with_no_package_manager_it_names_the_other_way() {
    with_z3(&[BUILD])
        .exits(2)
        .prints("")
        .says("--features vendored");
}
