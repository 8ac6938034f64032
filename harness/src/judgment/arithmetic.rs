//! Whether an arithmetic fact follows from others, over several signed variables.
//!
//! The fact is evaluated here at many points. The client calls the question first at those where it
//! is false, and the machine evaluates it again.

mod claims;

use super::Question;
use crate::Program;
use crate::grammar::{Comparison, Drawer, Form, Operator, Ty};
use claims::{COMPUTED, Claim, VARIABLES};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

/// How many points a claim is evaluated at.
const POINTS: usize = 160;

type Point = [i64; VARIABLES.len()];

pub fn entailment(drawer: &mut Drawer) -> Question {
    let claim = claims::draw(drawer.choices);
    let is_guarded = drawer.choices.one_in(2);
    let (mut needs, mut body) = (String::new(), goal(drawer, &claim));
    for hypothesis in claim.hypotheses.iter().rev() {
        match is_guarded {
            true => body = guarded(drawer, hypothesis, &body),
            false => needs += &format!(" * {hypothesis:#}"),
        }
    }
    let used: Vec<_> = (0..VARIABLES.len())
        .filter(|&at| claim.mentions(VARIABLES[at]))
        .collect();
    let parameters: Vec<_> = used
        .iter()
        .map(|&at| format!("{}: int", VARIABLES[at]))
        .collect();
    let parameters = parameters.join(", ");
    let text = format!("val claim ({parameters} | {{0 = 0}}{needs}) : () =\n  {body}\n");
    let mut client = String::new();
    for point in points(drawer, &claim) {
        let argument = |&at: &usize| Form::Literal(point[at]).leaf().to_string();
        let arguments: Vec<_> = used.iter().map(argument).collect();
        client += &format!("  claim ({});\n", arguments.join(", "));
    }
    let client = (!client.is_empty()).then(|| client + "  ()\n");
    Question::new("arithmetic", Program::new(text), &drawer.types, &claim.goal).with_client(client)
}

fn test(comparison: Comparison, fact: &Ty) -> String {
    format!(
        "{} {} {}",
        fact.parts[0],
        comparison.symbol(),
        fact.parts[1]
    )
}

/// The code that tests a fact, and the code that tests its opposite.
fn tests(fact: &Ty) -> [String; 2] {
    use Comparison::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
    let pair = match fact.form {
        Form::Fact(Less) => [Less, GreaterOrEqual],
        Form::Fact(LessOrEqual) => [LessOrEqual, Greater],
        Form::Fact(Greater) => [Greater, LessOrEqual],
        Form::Fact(GreaterOrEqual) => [GreaterOrEqual, Less],
        Form::Fact(NotEqual) => [NotEqual, Equal],
        _ => [Equal, NotEqual],
    };
    pair.map(|comparison| test(comparison, fact))
}

/// Runs `body` only where a hypothesis holds.
fn guarded(drawer: &mut Drawer, hypothesis: &Ty, body: &str) -> String {
    let [holds, fails] = tests(hypothesis);
    match drawer.choices.below(8) {
        0..3 => format!("if {holds} then ({body})"),
        3 | 4 => format!("if {fails} then () else ({body})"),
        5 => format!("if not ({fails}) then ({body})"),
        6 => format!("if 0 < 1 && {holds} then ({body})"),
        _ => format!("if {fails} || 1 < 0 then () else ({body})"),
    }
}

/// Relies on the goal: as a permission, of terms or of their computed values, or to rule out an arm.
fn goal(drawer: &mut Drawer, claim: &Claim) -> String {
    let goal = &claim.goal;
    let computed = COMPUTED.iter().zip(&claim.computed);
    let computed: String = computed
        .map(|(name, it)| format!("let {name} = {} in ", it.code()))
        .collect();
    // Only the code for a quotient shows that it has a value.
    let divides = goal.contains(&|it| {
        it.form == Form::Operation(Operator::Divide) && !it.parts[1].free().is_empty()
    });
    computed
        + &match drawer.choices.below(6).max(3 * usize::from(divides)) {
            0..3 => format!("assert {goal:#}"),
            3 | 4 => {
                let named = goal.form.clone().of(["left", "right"].map(Ty::value));
                let (left, right) = (&goal.parts[0], &goal.parts[1]);
                format!("let left = {left} in let right = {right} in assert {named:#}")
            }
            _ => format!("if {} then print (Up & 1)", tests(goal)[1]),
        }
}

/// A few points that meet the hypotheses. Those at which the goal is false come first.
fn points(drawer: &mut Drawer, claim: &Claim) -> Vec<Point> {
    let mut values: Vec<i64> = (-3..=3).chain(-3..=3).collect();
    for fact in claim.hypotheses.iter().chain([&claim.goal]) {
        fact.visit(&mut |it| {
            if let Form::Literal(number @ (..-2 | 3..)) = it.form {
                values.extend([-1, 0, 1].map(|step| number.saturating_add(step).max(-i64::MAX)));
            }
        });
    }
    let mut random = ChaCha8Rng::seed_from_u64(drawer.choices.byte().into());
    let (mut refuting, mut agreeing) = (Vec::new(), Vec::new());
    for _ in 0..POINTS {
        let point: Point = std::array::from_fn(|at| {
            let ticket = random.next_u32();
            match claim.ranges[at] {
                Some((low, high)) => low + i64::from(ticket) % (high - low + 1),
                None => values[ticket as usize % values.len()],
            }
        });
        if claim
            .hypotheses
            .iter()
            .all(|it| claim.evaluate(it, &point) == Some(1))
        {
            match claim.evaluate(&claim.goal, &point) {
                Some(0) => refuting.push(point),
                Some(_) => agreeing.push(point),
                None => {}
            }
        }
    }
    // Small numbers are the least likely to overflow on the way.
    refuting.sort_by_key(|point| point.map(i64::unsigned_abs).into_iter().max());
    refuting.into_iter().chain(agreeing).take(2).collect()
}
