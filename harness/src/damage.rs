//! Damages valid derivations. Whatever the kernel still verifies must run without a fault.
//!
//! A campaign shows the kernel only what the search writes. This shows it what no search would.

use crate::choices::Choose;
use crate::program::MAIN;
use crate::{Case, Kind, Program, blind, panics};
use arbitrary::Unstructured;
use mezzo_checker::{CheckOptions, Report, Session, Verdict};
use mezzo_kernel::derivation::{Action, Derivation, Line, Step};
use mezzo_kernel::stored;
use mezzo_semantics::{Machine, Outcome};
use mezzo_syntax::LoadOptions;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use std::cell::RefCell;
use std::io;
use strum::VariantArray;

/// How many of an input's bytes choose the damage. The others are the generator's.
const BYTES_OF_DAMAGE: usize = 256;

/// The search costs far more than the kernel, so each derivation is damaged several times over.
const TRIALS: usize = 16;

const MAX_STEPS: u64 = 200_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray)]
enum Damage {
    /// Changes one handle, variable, type, proof or flag that a line names.
    Line,
    Proof,
    Type,
    Variable,
    /// Changes whether a handle has evidence.
    Weight,
    DropStep,
    RepeatStep,
    SwapSteps,
    /// Keeps the derivation, and edits the program.
    Program,
}

/// What became of some damaged derivations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// The kernel and Z3 let them stand, and they ran without a fault.
    pub verified: usize,
    /// The kernel or Z3 refused them.
    pub refused: usize,
}

thread_local! {
    static SESSION: RefCell<Session> = RefCell::new(Session::new());
}

/// Generates a program from any bytes, and tries several damaged copies of its derivation.
///
/// # Errors
/// The story of one that verified and then faulted, or of a panic.
pub fn test(bytes: &[u8]) -> Result<Tally, String> {
    let (for_damage, for_program) = bytes.split_at(BYTES_OF_DAMAGE.min(bytes.len()));
    let case = Case::build(Kind::WellTyped, for_program, &[]);
    test_program(&case.program, &mut Unstructured::new(for_damage))
}

/// The body of the fuzz target.
///
/// # Panics
/// If [`test()`] finds something.
pub fn target(bytes: &[u8]) {
    if let Err(story) = test(bytes) {
        panic!("{story}");
    }
}

fn test_program(program: &Program, choices: &mut Unstructured) -> Result<Tally, String> {
    SESSION.with_borrow_mut(|session| {
        panics::catch(|| trials(session, program, choices)).unwrap_or_else(|panic| {
            *session = Session::new();
            Err(format!("there is a panic at {panic}\n{program}"))
        })
    })
}

fn trials(
    session: &mut Session,
    program: &Program,
    choices: &mut Unstructured,
) -> Result<Tally, String> {
    let mut tally = Tally::default();
    let checked = check(session, program);
    let is_runnable = |mut report| session.link(&mut report).is_ok().then_some(report);
    let Some(original) = checked.and_then(is_runnable) else {
        return Ok(tally);
    };
    for _ in 0..TRIALS {
        let damage = Damage::VARIANTS[choices.below(Damage::VARIANTS.len())];
        let damaged = match damage {
            Damage::Program => transplant(session, program, &original, choices),
            _ => {
                spoil(damage, &original, choices).map(|it| (program.clone(), original.clone(), it))
            }
        };
        let Some((program, mut report, derivation)) = damaged else {
            continue;
        };
        session.replace_derivation(&mut report, derivation.clone());
        if report.verdict() != Verdict::Accepted {
            tally.refused += 1;
        } else if let Some(fault) = fault_of(session, &mut report) {
            let json = stored::to_json(report.program(), report.program().root(), &derivation);
            return Err(format!(
                "after the damage {damage:?}, the derivation verifies, but {fault}\n{program}{json}"
            ));
        } else {
            tally.verified += 1;
        }
    }
    Ok(tally)
}

fn check(session: &mut Session, program: &Program) -> Option<Report> {
    let mut options = LoadOptions::default();
    options.siblings = program.beside.clone().into_iter().collect();
    let loaded = session.load_text(MAIN, &program.main, &options).ok()?;
    let mut options = CheckOptions::default();
    options.find_counterexamples = false;
    Some(session.check(&loaded, &options))
}

fn fault_of(session: &mut Session, report: &mut Report) -> Option<String> {
    let executable = match session.link(report) {
        Ok(executable) => executable,
        Err(error) => return Some(format!("it cannot be linked: {error}")),
    };
    let mut options = mezzo_semantics::Options::default();
    (options.max_steps, options.max_ghost_steps) = (Some(MAX_STEPS), MAX_STEPS);
    options.max_memory = 64 << 20;
    let run = Machine::new(&executable, &options, &mut io::sink()).run();
    match run.outcome {
        Outcome::Faulted(fault) if !run.met_unchecked => {
            let (span, kind) = (fault.location.span, fault.kind.name());
            let source = report.program().source(span.file);
            let (name, line) = (source.name(), source.position(span.start).line);
            Some(format!(
                "the run has fault[{kind}] at {name}:{line}: {}",
                fault.message
            ))
        }
        _ => None,
    }
}

/// An edited program, with the derivation of the original. The search's own verdict is set aside.
fn transplant(
    session: &mut Session,
    program: &Program,
    original: &Report,
    choices: &mut Unstructured,
) -> Option<(Program, Report, Derivation)> {
    let (edited, edits) = blind::edit(Program::new(&program.main), choices);
    let edited = Program {
        beside: program.beside.clone(),
        ..edited
    };
    let mut report = check(session, &edited).filter(|_| !edits.is_empty())?;
    // A search that gave up has not told the machine of every type.
    report
        .diagnostics
        .drain(..)
        .all(|it| !it.gave_up)
        .then_some(())?;
    let (old, new) = (original.program(), report.program());
    let json = stored::to_json(old, old.root(), original.derivation(old.root())?);
    // Probes number the facts of one search. These numbers are past those of any other.
    let json = json.replace("\"probe\":", "\"probe\":10000");
    let derivation = stored::from_json(new, new.root(), json.as_bytes()).ok()?;
    Some((edited, report, derivation))
}

/// A derivation that differs from the report's.
fn spoil(damage: Damage, report: &Report, choices: &mut Unstructured) -> Option<Derivation> {
    let original = report.derivation(report.program().root())?;
    let mut damaged = original.clone();
    let is_step = |at: &usize| matches!(original.lines[*at].action, Action::Ghost(step) if !matches!(step, Step::Probe(_)));
    let steps: Vec<usize> = (0..original.lines.len()).filter(is_step).collect();
    match damage {
        Damage::Line => alter(&mut damaged.lines, choices)?,
        Damage::Proof => alter(&mut damaged.proofs, choices)?,
        Damage::Type => alter(&mut damaged.types, choices)?,
        Damage::Variable => alter(&mut damaged.variables, choices)?,
        Damage::Weight => alter(&mut damaged.weightless, choices)?,
        Damage::DropStep => repeat(&mut damaged.lines, *choices.one_of(&steps)?, 0),
        Damage::RepeatStep => repeat(&mut damaged.lines, *choices.one_of(&steps)?, 2),
        Damage::SwapSteps => {
            let first = choices.below(steps.len());
            let [one, other] = [*steps.get(first)?, *steps.get(first + 1)?];
            damaged.lines[one].action = original.lines[other].action.clone();
            damaged.lines[other].action = original.lines[one].action.clone();
        }
        Damage::Program => return None,
    }
    (damaged != *original).then_some(damaged)
}

/// Has a line so many times. Each function around it still counts its lines rightly.
fn repeat(lines: &mut Vec<Line>, at: usize, times: u32) {
    for (start, line) in lines[..at].iter_mut().enumerate() {
        if let Action::Function { lines, .. } = &mut line.action
            && at <= start + *lines as usize
        {
            *lines = *lines + times - 1;
        }
    }
    let copies = vec![lines[at].clone(); times as usize];
    lines.splice(at..=at, copies);
}

/// Changes one leaf of one entry of a table.
fn alter<T: Serialize + DeserializeOwned>(
    table: &mut [T],
    choices: &mut Unstructured,
) -> Option<()> {
    let entry = table.get_mut(choices.below(table.len()))?;
    let mut json = serde_json::to_value(&*entry).ok()?;
    let mut found = Vec::new();
    leaves(&mut json, &mut found);
    let at = choices.below(found.len());
    alter_leaf(found.get_mut(at)?, choices)?;
    *entry = serde_json::from_value(json).ok()?;
    Some(())
}

/// A line keeps its place, and a probe its fact. `{"move": 3}` is one leaf.
fn leaves<'v>(json: &'v mut Value, found: &mut Vec<&'v mut Value>) {
    let is_source = json.get("move").or(json.get("copy")).is_some();
    match (json, is_source) {
        (Value::Array(parts), _) => parts.iter_mut().for_each(|it| leaves(it, found)),
        (Value::Object(fields), false) => {
            let fields = fields.iter_mut();
            let open = fields.filter(|(key, _)| !["site", "slot", "probe"].contains(&key.as_str()));
            open.for_each(|(_, it)| leaves(it, found));
        }
        (leaf, _) => found.push(leaf),
    }
}

/// Things with near numbers are often alike, so a small change is the likeliest to pass.
fn alter_leaf(leaf: &mut Value, choices: &mut Unstructured) -> Option<()> {
    const WORDS: [&[&str]; 4] = [
        &["type", "perm", "value"],
        &["unknown", "dynamic", "nobody"],
        &["duplicable", "exclusive"],
        &["Equal", "NotEqual", "Less", "LessOrEqual"],
    ];
    match leaf {
        Value::Bool(flag) => *flag = !*flag,
        Value::Number(number) => {
            let change = choices.one_of(&[-1, 1, -2, 2, -3, -5, -8])?;
            *leaf = number.as_i64()?.checked_add(*change)?.into();
        }
        Value::String(word) => {
            let kin = WORDS.iter().find(|it| it.contains(&word.as_str()))?;
            *word = choices.one_of(kin)?.to_string();
        }
        Value::Object(source) if choices.below(2) == 0 => {
            let (way, handle) = std::mem::take(source).into_iter().next()?;
            source.insert(if way == "move" { "copy" } else { "move" }.into(), handle);
        }
        Value::Object(source) => alter_leaf(source.values_mut().next()?, choices)?,
        Value::Null | Value::Array(_) => return None,
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::choices::bytes_of_case;
    use crate::{BYTES_PER_CASE, corpus};
    use std::env;
    use std::path::Path;

    /// `DAMAGE_SEEDS=100` runs each test on so many seeds.
    fn seeds() -> std::ops::Range<u64> {
        0..env::var("DAMAGE_SEEDS").map_or(1, |it| it.parse().unwrap())
    }

    /// A test in which nearly all stand, or nearly none, shows little.
    fn assert_mixed(tallies: impl Iterator<Item = Result<Tally, String>>) {
        let tallies = tallies.map(|it| it.unwrap_or_else(|story| panic!("{story}")));
        let (verified, refused) =
            tallies.fold((0, 0), |sum, it| (sum.0 + it.verified, sum.1 + it.refused));
        println!("{verified} verified, {refused} refused");
        assert!(refused > 500 && refused > verified && 10 * verified > verified + refused);
    }

    #[test]
    fn a_kernel_that_let_a_block_be_copied_would_be_found_out() {
        let session = &mut Session::new();
        let text = "val drop (consumes r: ref int) : () = () val () = drop (newref 1)";
        let mut report = check(session, &Program::new(text)).unwrap();
        assert_eq!(fault_of(session, &mut report), None);

        let derivation = report.derivation(report.program().root()).unwrap();
        let json = serde_json::to_string(derivation).unwrap();
        let copying = serde_json::from_str(&json.replace("\"move\"", "\"copy\"")).unwrap();
        session.replace_derivation(&mut report, copying);
        assert!(report.refusal().is_some());
        report.diagnostics.clear();
        let fault = fault_of(session, &mut report).unwrap();
        assert!(fault.contains("duplicated-permission"), "{fault}");
    }

    #[test]
    fn generated_derivations_are_refused_or_run_safely() {
        let inputs = seeds().flat_map(|seed| (0..100).map(move |index| (seed, index)));
        let length = BYTES_OF_DAMAGE + BYTES_PER_CASE;
        assert_mixed(inputs.map(|(seed, index)| test(&bytes_of_case(seed, index, length))));
    }

    #[test]
    fn derivations_of_the_corpus_are_refused_or_run_safely() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/corpus");
        let programs = corpus::programs(&folder).unwrap();
        assert_mixed(seeds().flat_map(|seed| {
            programs.iter().zip(0..).map(move |(program, index)| {
                let bytes = bytes_of_case(seed, index, BYTES_OF_DAMAGE);
                test_program(program, &mut Unstructured::new(&bytes))
            })
        }));
    }
}
