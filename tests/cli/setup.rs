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
const LINKER: (&str, &str) = ("cc", "exit 0");
const Z3: (&str, &str) = ("pkg-config", "echo 4.8.12.0");

#[test]
fn nothing_is_installed_if_z3_is_there() {
    for z3 in [
        Z3,
        ("pkg-config", "echo 4.15.4"),
        ("pkg-config", "echo 5.0"),
    ] {
        let output = with_z3(&[BUILD, LINKER, z3, ("apt-get", "exit 1")]);
        assert_eq!(output.exits(0).prints("built\n").stderr, "");
    }
}

#[test]
fn a_missing_z3_is_installed_and_the_script_says_so() {
    let output = with_z3(&[
        BUILD,
        LINKER,
        ("pkg-config", "test -f installed && echo 4.8.12"),
        ("id", "echo 1000"),
        ("sudo", "\"$@\""),
        ("apt-get", "echo apt: $*; : > installed"),
    ]);
    let output = output
        .exits(0)
        .prints("built\n")
        .says("missing, so running: sudo apt-get");
    output.says("apt: install -y -qq libz3-dev");
}

#[test]
fn a_z3_that_stays_too_old_is_refused() {
    let old = ("pkg-config", "echo 4.8.7.0");
    let output = with_z3(&[BUILD, LINKER, old, ("id", "echo 0"), ("apt-get", "true")]);
    let output = output.exits(2).prints("");
    output.says("version 4.8.7.0, older than 4.8.12");
}

#[test]
fn z3_is_of_no_use_without_the_library_of_its_language() {
    let output = with_z3(&[BUILD, ("cc", "exit 1"), Z3]);
    output.exits(2).prints("").says("(libstdc++) is missing");
}

#[test]
fn with_no_package_manager_it_names_the_other_way() {
    with_z3(&[BUILD])
        .exits(2)
        .prints("")
        .says("--features vendored");
}
