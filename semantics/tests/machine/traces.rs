//! What an observer sees.

use crate::support::*;
use mezzo_semantics::certificate::{Handle, Use};
use mezzo_semantics::trace::{Change, HandleState, Holder, ValueView};
use mezzo_semantics::{Machine, Outcome, Rule};

fn adoption() -> Case {
    let mut case = Case::new(
        "val a = Ref { contents = 1 } val b = Ref { contents = a } val _ = give a to b; print 0",
    )
    .step("Ref { contents = 1 }", allocate(1))
    .step("Ref { contents = a }", allocate(2))
    .step(
        "give a to b",
        Use::Give {
            adopter: Handle(2),
            adoptee: moved(1),
        },
    );
    case.options.trace = true;
    case
}

#[test]
fn steps_come_with_their_changes_and_add_up_to_a_run() {
    let (case, mut output) = (adoption(), Vec::new());
    let program = case.program(false);
    let mut machine = Machine::new(&program, &case.options, &mut output);
    let mut story = Vec::new();
    while let Some(step) = machine.step() {
        for change in machine.changes() {
            let verb = match change {
                Change::Minted(object) => format!("mints {object}"),
                Change::Shown(object) => format!("shows {object}"),
                Change::Consumed(_, tokens) => format!("takes {:?}", tokens.objects),
                Change::Deposited(keeper, tokens) => {
                    format!("leaves {:?} with {keeper}", tokens.objects)
                }
                _ => continue,
            };
            story.push(format!(
                "{} `{}` {verb}",
                step.rule.name(),
                case.text(step.span)
            ));
        }
    }
    let expected = [
        "construct `Ref { contents = 1 }` mints 0",
        "construct `Ref { contents = a }` mints 1",
        "give `give a to b` takes [0]",
        "give `give a to b` shows 1",
        "give `give a to b` leaves [0] with 1",
    ];
    assert_eq!(story, expected);
    assert_eq!(machine.outcome(), Some(&Outcome::Finished));
    assert_eq!(machine.run(), case.run().report);
}

#[test]
fn a_snapshot_says_who_holds_each_block() {
    let (case, mut output) = (adoption(), Vec::new());
    let program = case.program(false);
    let mut machine = Machine::new(&program, &case.options, &mut output);
    while machine.step().unwrap().rule != Rule::Give {}
    let snapshot = machine.snapshot(10);
    let frame = &snapshot.threads[0].frames[0];
    assert_eq!(
        frame.variables,
        [("a", 0), ("b", 1)].map(|(name, it)| (case.variable(name), ValueView::Object(it)))
    );
    assert!(matches!(frame.handles[0].state, HandleState::Consumed(by) if by.rule == Rule::Give));
    let holders: Vec<_> = snapshot
        .objects
        .iter()
        .map(|object| object.holder)
        .collect();
    assert_eq!(
        holders,
        [
            Holder::Object(1),
            Holder::Frame {
                thread: 0,
                frame: 0,
                handle: 1
            }
        ]
    );
    assert!(!snapshot.is_partial && machine.snapshot(1).is_partial);
}
