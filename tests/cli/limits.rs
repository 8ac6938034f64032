//! Past a limit `mezzo` gives up, and below one it does the work, both within 4 GB.

use crate::support::{Folder, Output};
use std::fmt::Write;

fn capped(command: &str, text: &str) -> Output {
    // Not every system can cap its address space.
    let line = format!("ulimit -v 4000000 2>/dev/null; exec mezzo {command} main.mz");
    Folder::with_main(text).run(&line)
}

#[test]
fn a_million_parentheses_are_refused_briefly() {
    let (open, close) = ("(".repeat(1_000_000), ")".repeat(1_000_000));
    for text in [
        format!("val n = {open}1{close}"),
        format!("alias t = {open}int{close}"),
    ] {
        let output = capped("check", &text).exits(3).says("nesting-too-deep");
        assert!(output.stderr.len() < 2_000);
    }
}

#[test]
fn a_file_without_end_is_refused() {
    let output =
        Folder::new().run("ln -s /dev/zero main.mz; ulimit -v 4000000; mezzo check main.mz");
    let output = output.exits(3).says("file-too-large");
    assert!(output.stderr.len() < 2_000);
}

#[test]
fn aliases_that_double_are_refused() {
    let mut text = String::from("alias t0 = ref int\n");
    for level in 1..=60 {
        writeln!(text, "alias t{level} = (t{0}, t{0})", level - 1).unwrap();
    }
    text += "val first (consumes x: t60) : t59 = let a, _ = x in a";
    capped("check", &text).exits(3);
}

#[test]
fn a_search_whose_goals_multiply_is_stopped() {
    let text = include_str!("../corpus/limits/a_frame_that_keeps_growing.mz");
    capped("check", text).exits(1).says("search-limit");
}

#[test]
fn endless_recursion_is_stopped() {
    let text = "val rec depth (n: int) : int = 1 + depth n\nval n = depth 0";
    for command in ["run", "run --erase"] {
        capped(command, text).exits(3).says("depth at main.mz:1:");
    }
}

#[test]
fn a_hundred_thousand_statements_run() {
    let statements = "incr n;\n".repeat(100_000);
    let text = format!("val n = newref 0\nval () = {statements} print !n");
    capped("run", &text).exits(0).prints("100000\n");
}

#[test]
fn a_list_of_a_million_cells_is_built_printed_and_dropped() {
    let text = "
        data mutable chain = End | Link { next: chain }
        val rec build (n: int, consumes c: chain) : chain =
          if n = 0 then c else build (n - 1, Link { next = c })
        val show () : () = print (build (1000000, End))
        val () = show (); print 0";
    let output = capped("run", text).exits(0).stdout;
    assert!(output.starts_with("Link { next = Link {") && output.ends_with("}\n0\n"));
}

#[test]
fn thousands_of_errors_are_counted_and_not_all_drawn() {
    let text = "val () = incr 1\n".repeat(3_000);
    let output = capped("check", &text).exits(1);
    assert!(output.stderr.matches("error[").count() <= 50);
}

#[test]
fn inferred_types_that_double_are_refused() {
    let mut text = String::from(
        "open arith
        val same [a] (consumes v: a) : a = v
        val tie [a] (pairs: channel::channel (a, a), parts: channel::channel a) : () = ()
        val _ = let c0 = channel::new () in\n",
    );
    (1..=40).for_each(|level| writeln!(text, "let c{level} = channel::new () in").unwrap());
    (1..=40).for_each(|level| writeln!(text, "tie (c{}, c{level});", level - 1).unwrap());
    capped("check", &(text + "same c0")).exits(3);
}

#[test]
fn questions_to_z3_count_toward_the_search_budget() {
    let text = "
        val need [a: value, b: value, c: value, d: value, e: value, f: value, g: value, h: value]
          (k: int | {a * a + b * b + c * c + d * d + e * e + f * f + g * g + h * h < k - k}) : () = ()
        val test (p: int, q: int, r: int, s: int, t: int | {p < q} * {q < r} * {r < s} * {s < t}) : () =
          need p";
    capped("check", text).exits(3).says("search-limit");
}
