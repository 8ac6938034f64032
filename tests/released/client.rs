//! A client of the first release's API. It compiles against that release too, so do not adapt it:
//! if it breaks, so do our users' programs.
//!
//! Its matches have no catch-all arm and its struct literals no `..`, wherever a client could do so.

use mezzo_checker::conditions::{Answer, Formula, Number, Question, Solver, Status, to_smt2};
use mezzo_checker::{CheckOptions, DEFAULT_SEARCH_BUDGET, Decided, LIBRARY, Session, Verdict};
use mezzo_harness::campaign::{self, Extent, Mix, Plan};
use mezzo_harness::{End, Kind, Observation, Tester, corpus, fuzz, judge};
use mezzo_semantics::certificate::{
    Adapter, Certificate, Coercion, Conversion, Destination, Ghost, Handle, Note, Operation,
    Quantity, Role, Shape, Use,
};
use mezzo_semantics::{FaultKind, Machine, Options, Outcome, Program, lower};
use mezzo_syntax::resolved::{Comparison, Units};
use mezzo_syntax::{BundledModule, Label, LoadOptions, Loader, Phase};
use std::sync::Arc;

const TWICE: &str = "
    val burn (consumes r: ref int) : () = ()
    val () = let r = newref 1 in print 7; burn r; print !r";

fn run(program: &Program) -> (String, Result<(), Option<FaultKind>>) {
    let mut output = Vec::new();
    let report = Machine::new(program, &Options::default(), &mut output).run();
    let end = match report.outcome {
        Outcome::Finished => Ok(()),
        Outcome::Faulted(fault) => Err(Some(fault.kind)),
        Outcome::Failed(_) | Outcome::GaveUp(_, _) | Outcome::OutputError(_) => Err(None),
    };
    (String::from_utf8(output).unwrap(), end)
}

#[test]
fn it_checks_links_and_runs() {
    let mut session = Session::with_library(LIBRARY);
    let mut program = session
        .load_text("main.mz", TWICE, &LoadOptions::default())
        .unwrap();
    let mut options = CheckOptions::default();
    (options.search_budget, options.describe_conditions) = (DEFAULT_SEARCH_BUDGET, true);
    let mut report = session.check(&program, &options);
    match report.verdict() {
        Verdict::Rejected => {}
        Verdict::Accepted | Verdict::GaveUp => panic!("{:?}", report.diagnostics),
    }
    let [error] = &report.diagnostics[..] else {
        panic!("{:?}", report.diagnostics)
    };
    match error.phase {
        Phase::Type => assert_eq!(error.code, "use-after-consume"),
        Phase::Syntax | Phase::Scope => panic!("{error:?}"),
    }
    let is_placed = |Label { span, message }: &Label| span.start < span.end && !message.is_empty();
    assert!(error.labels.iter().all(is_placed) && report.refutation().is_none());
    let is_valid = |decided: &&Decided| match decided {
        Decided {
            condition: _,
            status: Status::Valid,
        } => true,
        Decided {
            condition: _,
            status: Status::Refuted | Status::Unknown,
        } => false,
    };
    let valid = report.conditions.iter().filter(is_valid).count();
    assert_eq!(valid, report.discharged());

    let tracked = run(&session.link_anyway(&mut report).unwrap());
    let fault = Some(FaultKind::UseAfterConsume);
    assert_eq!(tracked, ("7\n".into(), Err(fault)));
    let erased = run(&session.link_erased(&mut program).unwrap());
    assert_eq!(erased, ("7\n1\n".into(), Ok(())));
}

#[test]
fn it_asks_z3() {
    let question = Question::Arithmetic {
        hypotheses: Vec::new(),
        goal: Formula::Compare(Comparison::Less, Number::Variable(0), Number::Literal(2)),
    };
    match Solver::new().decide(&question) {
        Answer::Refuted(values) => assert_eq!(values, [(0, "2".to_owned())]),
        Answer::Valid | Answer::Unknown => panic!("2 < 2"),
    }
    assert!(to_smt2(&question).ends_with("(check-sat)\n"));
}

#[test]
fn it_gives_the_machine_a_certificate_of_its_own() {
    let module = |name| BundledModule {
        name,
        interface: "abstract int",
        implementation: "abstract int",
    };
    let loader = Loader::new(Vec::leak(mezzo_syntax::PRELUDE.map(module).into()));
    let source = "data mutable cell = Cell { n: int }  val n = (Cell { n = 1 }).n";
    let mut files = loader
        .load_text("main.mz", source, &LoadOptions::default())
        .unwrap();
    let silent = Certificate {
        prologue: Vec::new(),
        notes: Default::default(),
        epilogue: Vec::new(),
        exports: Vec::new(),
        shapes: Vec::new(),
    };
    let order = files.link().unwrap();
    let units = order
        .iter()
        .map(|file| Arc::new(lower(files.unit(*file), &files, Some(&silent))));
    let (_, end) = run(&Program::link(units).unwrap());
    assert_eq!(end, Err(Some(FaultKind::MissingPermission)));
}

/// It is enough that this compiles.
#[allow(dead_code)]
#[rustfmt::skip]
fn take_a_certificate_apart(note: Note, operation: Operation, ghost: Ghost, quantity: Quantity, shape: Shape) {
    let Note { enter: _, before: _, step, after: _ } = note;
    match step {
        Use::None | Use::Allocate(Handle(_)) | Use::Access(_) | Use::Builtin(_) => {}
        Use::Function { parameter: _, entry: _ } => {}
        Use::Give { adopter: _, adoptee: _ } | Use::Take { adopter: _, adoptee: _ } => {}
        Use::Call {
            function: _,
            argument: _,
            result: Destination::Discard | Destination::Handle(_) | Destination::Return,
            role: Role::Plain | Role::OneShot(_) | Role::Stop,
        } => {}
    }
    match operation {
        Operation::Bind(_, _) | Operation::Seal(_) | Operation::Return(_) | Operation::Unreachable => {}
        Operation::Unpack { source: _, branch: _, parts: _ } | Operation::Claim(_, _, _) => {}
    }
    match ghost {
        Ghost::Nothing | Ghost::Move(_) | Ghost::Copy(_) | Ghost::Import(_) => {}
        Ghost::Pack { branch: _, parts: _ } => {}
        Ghost::Adapt(adapter) => { let Adapter { itself: _, before: _, function: _, after: _ } = *adapter; }
        Ghost::Convert { subject: _, name: _, arguments } => { let Conversion { forward: _, backward: _ } = arguments[0]; }
        Ghost::ConvertAdoptees { token: _, coercion } => { let Coercion { parameter: _, body: _, result: _ } = *coercion; }
    }
    match quantity {
        Quantity::Literal(_) | Quantity::Variable(_) | Quantity::Value(_) | Quantity::Binary(_, _, _) => {}
    }
    match shape {
        Shape::Fixed | Shape::Parameter(_) | Shape::Parts(_) | Shape::Branches(_) | Shape::Function(_, _) => {}
        Shape::Adopter(_) | Shape::Apply(_, _) | Shape::Elements(_) => {}
    }
}

#[test]
fn it_tests_a_case_of_its_own() {
    let text = format!("(* corpus format 1 *){TWICE} (* ERROR use-after-consume *)");
    let case = corpus::case(mezzo_harness::Program::new(text)).unwrap();
    let tester = &mut Tester::new();
    let seen = tester.observe(&case.program, case.schedule, true);
    let anyway = match &seen {
        Observation::Rejected {
            phase: _,
            errors: _,
            anyway,
        } => anyway.as_ref().unwrap(),
        Observation::Accepted { run: _, erased: _ }
        | Observation::Unlinked
        | Observation::GaveUp(_)
        | Observation::Refuted(_)
        | Observation::Panicked(_) => panic!("{seen:?}"),
    };
    match &anyway.end {
        End::Faulted(fault) => assert_eq!(fault.code, "use-after-consume"),
        End::Finished | End::Failed(_) | End::Cut => panic!("{anyway:?}"),
    }
    assert!(judge(&case.expectation, &seen).is_ok() && tester.test(&case).is_ok());
}

#[test]
fn it_runs_a_campaign() {
    let mut plan = Plan::new(1, Extent::Cases(20));
    (plan.jobs, plan.mix) = (1, Mix::Only(Kind::NearMiss));
    let report = campaign::run(&plan);
    assert_eq!((report.cases, report.violations.len()), (20, 0));
    assert!(plan.replay(3).contains("--case 3"));
    let targets: [(&str, Kind); 5] = fuzz::TARGETS;
    assert!(targets.contains(&("near_miss", Kind::NearMiss)));
}
