//! Random certificates. Whatever one says, the run faults or goes as the erased one does.

use crate::sites::sites;
use crate::support::*;
use mezzo_semantics::Outcome;
use mezzo_semantics::certificate::*;
use mezzo_syntax::resolved::TypeName;
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use std::cell::Cell;

/// It makes blocks, and touches none that is mutable until its end, so that noise gets far.
const PROGRAM: &str = "
    abstract t a
    val a = Ref { contents = 1 }
    val rec sum (xs: unknown, n: int) : int =
      match xs with
      | Cons { head = (x, _); tail } -> sum (tail, n + x)
      | Nil -> n
      end
    val _ =
      let r = vacant 1 in
      let c = channel::new () in
      spawn (fun () : () = channel::send (c, Ref { contents = 2 }));
      print (sum (Cons { head = (1, r); tail = Cons { head = (2, lock::new ()); tail = Nil } }, 0));
      nest::nest ();
      print (channel::receive c)";

const HANDLES: u32 = 4;

fn handle() -> impl Strategy<Value = Handle> + Clone {
    (0..HANDLES).prop_map(Handle)
}

fn operation(ghost: BoxedStrategy<Ghost>) -> BoxedStrategy<Operation> {
    let unpack = (
        ghost.clone(),
        option::of(0..3u32),
        vec(option::of(handle()), 0..3),
    );
    prop_oneof![
        4 => (handle(), ghost.clone()).prop_map(|(handle, ghost)| Operation::Bind(handle, ghost)),
        4 => unpack.prop_map(|(source, branch, parts)| Operation::Unpack { source, branch, parts }),
        1 => handle().prop_map(Operation::Seal),
        1 => ghost.prop_map(Operation::Return),
    ]
    .boxed()
}

fn ghost(name: TypeName) -> BoxedStrategy<Ghost> {
    let leaf = prop_oneof![
        Just(Ghost::Nothing),
        handle().prop_map(Ghost::Move),
        handle().prop_map(Ghost::Copy)
    ];
    let nested = move |inner: BoxedStrategy<Ghost>| {
        let code = (handle(), vec(operation(inner.clone()), 0..2), inner.clone()).prop_map(
            |(parameter, body, result)| Coercion {
                parameter,
                body,
                result,
            },
        );
        let maybe = option::of(code.clone());
        prop_oneof![
            (option::of(0..3u32), vec(inner.clone(), 0..3))
                .prop_map(|(branch, parts)| Ghost::Pack { branch, parts }),
            (
                option::of(handle()),
                code.clone(),
                inner.clone(),
                maybe.clone()
            )
                .prop_map(|(itself, before, function, after)| Ghost::Adapt(Box::new(
                    Adapter {
                        itself,
                        before,
                        function,
                        after
                    }
                ))),
            (inner.clone(), maybe.clone(), maybe).prop_map(move |(subject, forward, backward)| {
                convert(subject, name, 1, Conversion { forward, backward })
            }),
            (inner, code).prop_map(|(token, code)| Ghost::ConvertAdoptees {
                token: Box::new(token),
                coercion: Box::new(code)
            }),
        ]
    };
    leaf.prop_recursive(2, 8, 2, nested).boxed()
}

fn shape(name: TypeName) -> impl Strategy<Value = Shape> {
    let leaf = prop_oneof![Just(Shape::Fixed), (0..2u32).prop_map(Shape::Parameter)];
    leaf.prop_recursive(3, 8, 2, move |inner| {
        let (boxed, list) = (inner.clone().prop_map(Box::new), vec(inner, 0..3));
        prop_oneof![
            list.clone().prop_map(Shape::Parts),
            list.clone().prop_map(Shape::Branches),
            list.prop_map(move |arguments| Shape::Apply(name, arguments)),
            (boxed.clone(), boxed.clone()).prop_map(|(from, to)| Shape::Function(from, to)),
            boxed.clone().prop_map(Shape::Adopter),
            boxed.prop_map(Shape::Elements),
        ]
    })
}

fn note(name: TypeName) -> impl Strategy<Value = Note> {
    let (ghost, operations) = (ghost(name), vec(operation(ghost(name)), 0..2));
    let result = prop_oneof![
        Just(Destination::Return),
        handle().prop_map(Destination::Handle)
    ];
    let step = prop_oneof![
        handle().prop_map(Use::Allocate),
        handle().prop_map(Use::Access),
        (handle(), operations.clone())
            .prop_map(|(parameter, entry)| Use::Function { parameter, entry }),
        (ghost.clone(), ghost, result, handle()).prop_map(
            |(function, argument, result, ammunition)| {
                Use::Call {
                    function,
                    argument,
                    result,
                    role: Role::OneShot(ammunition),
                }
            }
        ),
    ];
    (operations.clone(), operations.clone(), step, operations).prop_map(
        |(enter, before, step, after)| Note {
            enter,
            before,
            step,
            after,
        },
    )
}

#[test]
fn no_certificate_changes_what_a_program_does() {
    let blank = Case::new(PROGRAM);
    let (name, sites, erased) = (blank.type_name("t"), sites(blank.unit()), blank.erased());
    let certificates = (shape(name), vec((0..sites.len(), note(name)), 1..6));
    let (finished, faulted) = (Cell::new(0), Cell::new(0));
    let config = Config {
        cases: 3000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let check = |(shape, notes): (Shape, Vec<(usize, Note)>)| {
        let mut case = Case::new(PROGRAM);
        case.options.max_ghost_steps = 1000;
        case.certificate.prologue = (0..HANDLES)
            .map(|handle| bind(handle, Ghost::Nothing))
            .collect();
        case.certificate.shapes.push((name, shape));
        case.certificate.notes.extend(
            notes
                .into_iter()
                .map(|(index, note)| (sites[index].0, note)),
        );
        let run = case.run();
        if run.report.outcome == Outcome::Finished {
            prop_assert_eq!(
                (&run.output, run.report.steps),
                (&erased.output, erased.report.steps)
            );
            finished.set(finished.get() + 1);
        } else {
            prop_assert!(matches!(
                run.report.outcome,
                Outcome::Faulted(_) | Outcome::GaveUp(..)
            ));
            prop_assert!(erased.output.starts_with(&run.output));
            faulted.set(faulted.get() + 1);
        }
        Ok(())
    };
    TestRunner::new(config).run(&certificates, check).unwrap();
    assert!(
        finished.get() > 300 && faulted.get() > 300,
        "{finished:?} {faulted:?}"
    );
}
