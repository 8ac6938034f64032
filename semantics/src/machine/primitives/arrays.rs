//! The rules for arrays.
//!
//! An array's evidence is a pack of its token and the evidence of its elements. A frozen array has
//! no token. The evidence of a cell that is vacant, or on loan, is never looked at.

use super::super::races::ObjectPart;
use super::{Answer, Applied, Arguments, HEAD, Machine, Primitive};
use crate::state::{Demand, Evidence, Form, Kind, ObjectId, Right, Value};
use crate::{FailureKind, Rule};

/// The greatest length of an array.
const MAX_LENGTH: i64 = (1 << 54) - 1;

const ARRAY: Demand = Demand::Parts(&[HEAD, HEAD]);
const ARRAY_FIRST: Demand = Demand::Parts(&[ARRAY]);

pub(super) static TABLE: &[Primitive] = &[
    Primitive::new("array_vacant", Rule::ArrayVacant, 1, Demand::Any, vacant).guarded(reserve_new),
    Primitive::new("array_loosen", Rule::ArrayLoosen, 1, ARRAY, loosen),
    Primitive::new("array_clear", Rule::ArrayClear, 1, ARRAY, clear),
    Primitive::new("array_drain", Rule::ArrayDrain, 1, ARRAY, drain).guarded(reserve_copy),
    Primitive::new("array_put", Rule::ArrayPut, 3, ARRAY_FIRST, put),
    Primitive::new("array_remove", Rule::ArrayRemove, 2, ARRAY_FIRST, remove),
    Primitive::new("array_tighten", Rule::ArrayTighten, 1, ARRAY, tighten),
    Primitive::new("array_length", Rule::ArrayLength, 1, ARRAY, length),
    Primitive::new("array_lend", Rule::ArrayLend, 2, ARRAY_FIRST, lend),
    Primitive::new("array_restore", Rule::ArrayRestore, 3, ARRAY_FIRST, restore),
    Primitive::new("array_freeze", Rule::ArrayFreeze, 1, ARRAY, freeze),
];

/// An array whose evidence has been opened and checked.
struct Array {
    object: ObjectId,
    token: Evidence,
    elements: Evidence,
}

fn reserve_new<'p>(
    machine: &mut Machine<'p>,
    arguments: &Arguments<'p>,
) -> Applied<Option<ObjectId>> {
    let length = machine.integer(arguments[0])?;
    if !(0..=MAX_LENGTH).contains(&length) {
        let message = format!("an array cannot have length {length}");
        return Err(machine.fail(FailureKind::ArrayLength, message));
    }
    reserve(machine, usize::try_from(length).unwrap_or(usize::MAX))
}

fn reserve_copy<'p>(
    machine: &mut Machine<'p>,
    arguments: &Arguments<'p>,
) -> Applied<Option<ObjectId>> {
    let array = address(machine, arguments[0])?;
    reserve(machine, machine.heap.length(array))
}

/// Each cell takes one word for its value, and may take one for its evidence.
fn reserve(machine: &mut Machine, length: usize) -> Applied<Option<ObjectId>> {
    machine
        .make_room(length.saturating_mul(2 * size_of::<Evidence>()))
        .map(|()| None)
}

/// `array-vacant`: an array comes with the one token that it will ever have.
fn vacant<'p>(machine: &mut Machine<'p>, arguments: &Arguments<'p>, _: Evidence) -> Answer<'p> {
    let length = machine.integer(arguments[0])? as usize;
    let kind = Kind::Array {
        vacancies: length as u32,
        is_frozen: false,
        is_pinned: false,
    };
    let object = machine.allocate(kind, std::iter::repeat_n(Value::Vacant, length));
    let array = Array {
        object,
        token: machine.mint(object, Right::Own),
        elements: Evidence::NOTHING,
    };
    Ok((Value::Object(object), array.close(machine)))
}

/// `array-loosen`: only the type changes.
fn loosen<'p>(
    machine: &mut Machine<'p>,
    arguments: &Arguments<'p>,
    evidence: Evidence,
) -> Answer<'p> {
    Array::open(machine, arguments[0], evidence)?.hand_back(machine, Value::Unit, Evidence::NOTHING)
}

/// `array-clear`: the elements are dropped, with their evidence.
fn clear<'p>(
    machine: &mut Machine<'p>,
    arguments: &Arguments<'p>,
    evidence: Evidence,
) -> Answer<'p> {
    let mut array = Array::open(machine, arguments[0], evidence)?;
    machine.expect_mutable(array.object)?;
    machine.note_write(array.object, ObjectPart::Tag)?;
    let length = machine.heap.length(array.object);
    (0..length).for_each(|index| machine.heap.set_field(array.object, index, Value::Vacant));
    *vacancies(machine, array.object) = length as u32;
    array.elements = Evidence::NOTHING;
    array.hand_back(machine, Value::Unit, Evidence::NOTHING)
}

/// `array-drain`: the values are copied to a new array, and their evidence moves there.
fn drain<'p>(
    machine: &mut Machine<'p>,
    arguments: &Arguments<'p>,
    evidence: Evidence,
) -> Answer<'p> {
    let mut old = Array::open(machine, arguments[0], evidence)?;
    let cells: Vec<_> = machine.heap.fields(old.object).collect();
    for index in 0..cells.len() {
        machine.note_read(old.object, ObjectPart::Field(index))?;
    }
    let kind = Kind::Array {
        vacancies: *vacancies(machine, old.object),
        is_frozen: false,
        is_pinned: false,
    };
    let object = machine.allocate(kind, cells);
    let (token, elements) = (
        machine.mint(object, Right::Own),
        std::mem::take(&mut old.elements),
    );
    let new = Array {
        object,
        token,
        elements,
    }
    .close(machine);
    old.hand_back(machine, Value::Object(object), new)
}

/// `array-put`: a write, after which the array has the new element's evidence.
fn put<'p>(machine: &mut Machine<'p>, arguments: &Arguments<'p>, evidence: Evidence) -> Answer<'p> {
    let [array, _, element] = machine.split(evidence)?;
    let mut array = Array::open(machine, arguments[0], array)?;
    let index = array.index(machine, arguments[1])?;
    array.write(machine, index, arguments[2])?;
    array.store(machine, index, element);
    array.hand_back(machine, Value::Unit, Evidence::NOTHING)
}

/// `array-remove`: a write, which hands over the element and its evidence.
fn remove<'p>(
    machine: &mut Machine<'p>,
    arguments: &Arguments<'p>,
    evidence: Evidence,
) -> Answer<'p> {
    let [array, _] = machine.split(evidence)?;
    let mut array = Array::open(machine, arguments[0], array)?;
    let index = array.index(machine, arguments[1])?;
    let (value, element) = array.read(machine, index)?;
    array.write(machine, index, Value::Vacant)?;
    array.hand_back(machine, value, element)
}

/// `array-tighten`: a vacant cell is a failure. The array takes any `m`, so it is no longer pinned.
fn tighten<'p>(
    machine: &mut Machine<'p>,
    arguments: &Arguments<'p>,
    evidence: Evidence,
) -> Answer<'p> {
    let array = Array::open(machine, arguments[0], evidence)?;
    if *vacancies(machine, array.object) > 0 {
        return Err(machine.fail(FailureKind::ArrayIndex, "the array has a vacant cell"));
    }
    if let Kind::Array { is_pinned, .. } = &mut machine.heap[array.object].kind {
        *is_pinned = false;
    }
    array.hand_back(machine, Value::Unit, Evidence::NOTHING)
}

/// `array-length`: counts the cells.
fn length<'p>(
    machine: &mut Machine<'p>,
    arguments: &Arguments<'p>,
    evidence: Evidence,
) -> Answer<'p> {
    let array = Array::open(machine, arguments[0], evidence)?;
    let length = Value::Integer(machine.heap.length(array.object) as i64);
    array.hand_back(machine, length, Evidence::NOTHING)
}

/// `array-lend`: a read, which hands over the element's evidence.
fn lend<'p>(
    machine: &mut Machine<'p>,
    arguments: &Arguments<'p>,
    evidence: Evidence,
) -> Answer<'p> {
    let [array, _] = machine.split(evidence)?;
    let mut array = Array::open(machine, arguments[0], array)?;
    let index = array.index(machine, arguments[1])?;
    let (value, element) = array.read(machine, index)?;
    array.hand_back(machine, value, element)
}

/// `array-restore`: the element's evidence goes back. Nothing is written, so what the array kept
/// of an element without tokens is still good.
fn restore<'p>(
    machine: &mut Machine<'p>,
    arguments: &Arguments<'p>,
    evidence: Evidence,
) -> Answer<'p> {
    let [array, _, element] = machine.split(evidence)?;
    let mut array = Array::open(machine, arguments[0], array)?;
    let index = array.index(machine, arguments[1])?;
    if element.holds_tokens() || array.elements.holds_tokens() {
        array.store(machine, index, element);
    }
    array.hand_back(machine, Value::Unit, Evidence::NOTHING)
}

/// `array-freeze`: the token is retired, and anyone may read from then on.
fn freeze<'p>(
    machine: &mut Machine<'p>,
    arguments: &Arguments<'p>,
    evidence: Evidence,
) -> Answer<'p> {
    let mut array = Array::open(machine, arguments[0], evidence)?;
    if machine.heap[array.object].is_mutable() {
        machine.retire(std::mem::take(&mut array.token), array.object, Right::Own)?;
        let vacancies = *vacancies(machine, array.object);
        machine.heap[array.object].kind = Kind::Array {
            vacancies,
            is_frozen: true,
            is_pinned: false,
        };
    }
    array.hand_back(machine, Value::Unit, Evidence::NOTHING)
}

impl Array {
    /// Any use of an array that is not frozen takes its token.
    fn open(machine: &mut Machine, value: Value, evidence: Evidence) -> Applied<Array> {
        let object = address(machine, value)?;
        let [token, elements] = machine.split(evidence)?;
        if machine.heap[object].is_mutable() {
            machine.expect_token(*token, object, Right::Own)?;
        }
        machine.note_read(object, ObjectPart::Tag)?;
        Ok(Array {
            object,
            token,
            elements,
        })
    }

    fn close(self, machine: &mut Machine) -> Evidence {
        machine.store.pack([self.token, self.elements])
    }

    /// The result `(t | r @ array m a)`.
    fn hand_back<'p>(
        self,
        machine: &mut Machine,
        value: Value<'p>,
        evidence: Evidence,
    ) -> Answer<'p> {
        if machine.is_erased {
            return Ok((value, Evidence::NOTHING));
        }
        let array = self.close(machine);
        Ok((value, machine.store.pack([evidence, array])))
    }

    fn index(&self, machine: &mut Machine, index: Value) -> Applied<usize> {
        let (index, length) = (machine.integer(index)?, machine.heap.length(self.object));
        usize::try_from(index)
            .ok()
            .filter(|index| *index < length)
            .ok_or_else(|| {
                let message = format!("index {index} is outside an array of length {length}");
                machine.fail(FailureKind::ArrayIndex, message)
            })
    }

    /// An element, and its evidence: moved out if it holds tokens, and copied if not.
    fn read<'p>(&mut self, machine: &mut Machine<'p>, index: usize) -> Answer<'p> {
        machine.note_read(self.object, ObjectPart::Field(index))?;
        let value = machine.heap.field(self.object, index);
        if matches!(value, Value::Vacant) {
            return Err(machine.fail(FailureKind::ArrayIndex, format!("cell {index} is vacant")));
        }
        let owned = machine
            .store
            .parts_mut(&mut self.elements)
            .and_then(|it| it.get_mut(index));
        let element = owned.map(Evidence::extract);
        Ok((
            value,
            element.unwrap_or_else(|| self.shared(machine, index)),
        ))
    }

    /// The evidence of an element, where the array's elements hold no token.
    fn shared(&self, machine: &mut Machine, index: usize) -> Evidence {
        let store = &mut machine.store;
        let (mut elements, mut conversions) = (*self.elements, Vec::new());
        while let Some(Form::Mapped) = store.form(elements) {
            conversions.push(store.part(elements, 1).share());
            elements = store.part(elements, 0);
        }
        let element = if elements.is_unchecked() {
            elements
        } else {
            store.part(elements, index)
        };
        conversions
            .into_iter()
            .rfold(element.share(), |it, conversion| {
                store.suspend(it, conversion)
            })
    }

    fn write<'p>(&self, machine: &mut Machine<'p>, index: usize, value: Value<'p>) -> Applied<()> {
        machine.expect_mutable(self.object)?;
        machine.note_write(self.object, ObjectPart::Field(index))?;
        let old = machine.heap.field(self.object, index);
        machine.heap.set_field(self.object, index, value);
        let vacancies = vacancies(machine, self.object);
        *vacancies += u32::from(matches!(value, Value::Vacant));
        *vacancies -= u32::from(matches!(old, Value::Vacant));
        Ok(())
    }

    /// Sets the evidence of an element. Each cell gets a place of its own the first time it matters.
    fn store(&mut self, machine: &mut Machine, index: usize, element: Evidence) {
        let is_trivial = self.elements.is_nothing() && element.is_nothing();
        if is_trivial || self.elements.is_unchecked() {
            return;
        }
        if !self.elements.holds_tokens() {
            let length = machine.heap.length(self.object);
            let parts = (0..length)
                .map(|index| self.shared(machine, index))
                .collect();
            self.elements = machine.store.build_owned(Form::Elements, parts);
        }
        if let Some(place) = machine
            .store
            .parts_mut(&mut self.elements)
            .and_then(|it| it.get_mut(index))
        {
            *place = element;
        }
    }
}

fn address(machine: &mut Machine, value: Value) -> Applied<ObjectId> {
    machine.object(value, "an array", |kind| matches!(kind, Kind::Array { .. }))
}

fn vacancies<'m>(machine: &'m mut Machine, array: ObjectId) -> &'m mut u32 {
    match &mut machine.heap[array].kind {
        Kind::Array { vacancies, .. } => vacancies,
        _ => unreachable!("`address` has checked the sort"),
    }
}
