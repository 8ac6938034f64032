//! Arithmetic permissions, from text to a run.

use mezzo_checker::conditions::{Question, Status};
use mezzo_checker::{CheckOptions, Report, Session, Verdict};
use mezzo_semantics::{FaultKind, Machine, Options, Outcome, Rule};
use mezzo_syntax::LoadOptions;
use proptest::prelude::*;
use proptest::test_runner::{Config, TestRunner};
use std::cell::RefCell;

const NEED: &str = "val need (n: int | {0 <= n}) : () = ()\n";

fn check_with(session: &mut Session, text: &str, options: &CheckOptions) -> Report {
    let program = session.load_text("main.mz", text, &LoadOptions::default());
    session.check(&program.unwrap(), options)
}

fn check(session: &mut Session, text: &str) -> Report {
    check_with(session, text, &CheckOptions::default())
}

fn run(session: &mut Session, report: &mut Report) -> mezzo_semantics::Report {
    let executable = session.link_anyway(report).unwrap();
    Machine::new(&executable, &Options::default(), &mut Vec::new()).run()
}

#[test]
fn only_a_program_with_an_arithmetic_permission_sends_z3_arithmetic() {
    let plain = "
        val clamp (x: int) : int = if x < 0 || 9 < x then max (0, x / 2) else x * x
        val () = for i = 0 to 3 do print (clamp i + array::length (array::create [m = mut] (i, 0)))";
    let mut session = Session::new();
    let mut report = check(&mut session, plain);
    let ran = run(&mut session, &mut report);
    assert_eq!(ran.outcome, Outcome::Finished);
    assert_eq!(ran.rules.get(Rule::Claim), 0);
    assert_eq!(session.solver().arithmetic_queries(), 0);

    let report = check(&mut session, &format!("{NEED}{plain}"));
    assert_eq!(report.verdict(), Verdict::Accepted);
    assert!(session.solver().arithmetic_queries() > 0);
}

#[test]
fn the_machine_tests_a_fact_where_it_is_proved_and_where_it_is_assumed() {
    let mut session = Session::new();
    let mut claims = |calls: usize| {
        let text = format!("{NEED}{}", "val () = need 1\n".repeat(calls));
        let mut report = check(&mut session, &text);
        assert_eq!(report.verdict(), Verdict::Accepted);
        run(&mut session, &mut report).rules.get(Rule::Claim)
    };
    assert_eq!(claims(10) - claims(0), 2 * 10);
}

#[test]
fn an_unproved_fact_is_listed_as_a_refuted_condition() {
    let mut options = CheckOptions::default();
    options.describe_conditions = true;
    let text = format!("{NEED}val f (x: int) : () = need x");
    let report = check_with(&mut Session::new(), &text, &options);
    let codes: Vec<&str> = report.diagnostics.iter().map(|it| it.code).collect();
    assert_eq!(codes, ["unproved-fact"]);
    let is_refuted = |it: &&mezzo_checker::Decided| it.status == Status::Refuted;
    let refuted = report.conditions.iter().find(is_refuted).unwrap();
    assert_eq!(refuted.condition.description, "`{0 <= x}` holds");
}

#[test]
fn the_questions_of_a_long_function_stay_small() {
    let statement = |i: usize| match (i + 1, i % 5) {
        (j, 0) => {
            format!("let x{j} = if x{i} < {i} && x{i} <> 7 then x{i} + 2 else x{i} in need x{j};\n")
        }
        (j, step) => format!("let x{j} = x{i} + {step} in\n"),
    };
    let body: String = (0..1000).map(statement).collect();
    let text = format!("{NEED}val f (x0: int | {{0 <= x0}}) : () = {body} need x1000");
    let report = check(&mut Session::new(), &text);
    assert_eq!(report.verdict(), Verdict::Accepted);
    let sizes = report
        .conditions
        .iter()
        .map(|it| match &it.condition.question {
            Question::Arithmetic { hypotheses, .. } => hypotheses.len(),
            _ => 0,
        });
    let largest = sizes.max().unwrap();
    assert!((1..200).contains(&largest), "{largest}");
}

/// Expressions over `x` and `y` that are integers, and those that are Booleans.
fn expressions(depth: u32) -> (BoxedStrategy<String>, BoxedStrategy<String>) {
    let one_of = |texts: &[&'static str]| prop::sample::select(texts.to_vec());
    let atom = one_of(&["x", "y", "0", "1", "(-2)"]).prop_map(String::from);
    if depth == 0 {
        let test = (atom.clone(), one_of(&["=", "<>", "<", "<=", ">", ">="]));
        let test = test.prop_map(|(left, sign)| format!("({left} {sign} y)"));
        return (atom.boxed(), test.boxed());
    }
    let (integer, boolean) = expressions(depth - 1);
    let parts = (integer.clone(), integer, boolean.clone(), boolean);
    let filled = |forms| {
        let fill = |(form, (i, j, p, q)): (&str, (String, String, String, String))| {
            let form = form.replace('I', &i).replace('J', &j);
            format!("({})", form.replace('P', &p).replace('Q', &q))
        };
        (one_of(forms), parts.clone()).prop_map(fill).boxed()
    };
    let integers = filled(&[
        "I + J",
        "I - J",
        "I * 3",
        "I / 2",
        "max (I, J)",
        "min (I, J)",
        "if P then I else J",
        "let x = I in J",
        "let r = newref I in (if P then r := J); !r",
    ]);
    let booleans = filled(&[
        "I < J",
        "I = J",
        "I >= J",
        "P && Q",
        "P || Q",
        "not P",
        "if P then Q else true",
        "let b = P in if b then Q else not b",
    ]);
    (integers, booleans)
}

/// The function runs on every argument that its type allows, so the machine knows the answer.
#[test]
fn a_function_is_accepted_exactly_if_no_argument_makes_its_fact_false() {
    let session = RefCell::new(Session::new());
    let verdicts = RefCell::new([0, 0]);
    let config = Config::with_cases(100);
    let seeded = proptest::test_runner::TestRng::deterministic_rng(config.rng_algorithm);
    let agrees = |(integer, boolean): (String, String)| {
        let text = format!(
            "{NEED}val f (x: int, y: int | {{-2 <= x}} * {{x <= 2}} * {{-2 <= y}} * {{y <= 2}}) : () =
               if {boolean} then need {integer}
             val () = for x = -2 to 2 do for y = -2 to 2 do f (x, y)"
        );
        let session = &mut session.borrow_mut();
        let mut report = check(session, &text);
        let is_accepted = report.verdict() == Verdict::Accepted;
        verdicts.borrow_mut()[usize::from(is_accepted)] += 1;
        match run(session, &mut report).outcome {
            Outcome::Faulted(fault) => {
                prop_assert!(!is_accepted && fault.kind == FaultKind::FalseFact)
            }
            outcome => prop_assert!(is_accepted && outcome == Outcome::Finished),
        }
        Ok(())
    };
    let mut runner = TestRunner::new_with_rng(config, seeded);
    runner.run(&expressions(3), agrees).unwrap();
    assert!(verdicts.borrow().iter().all(|count| *count >= 20));
}

#[test]
fn a_negative_divisor_or_factor_keeps_a_question_linear() {
    let text = "val f (x: int | {x < 0}) : () = need (x / (0 - 2)); need ((0 - 3) * x)";
    let report = check(&mut Session::new(), &format!("{NEED}{text}"));
    assert_eq!(report.verdict(), Verdict::Accepted);
    let questions = report.conditions.iter().map(|it| &it.condition.question);
    let asked = format!("{:?}", questions.collect::<Vec<_>>());
    assert!(
        asked.contains("Literal(-2)") && asked.contains("Literal(-3)"),
        "{asked}"
    );
}
