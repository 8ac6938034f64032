//! Changes to a mutable block whose constructor is known: writes, strong updates and tag updates.

use crate::generate::builder::{Builder, emit};
use crate::generate::catalogue::{Feature, Mistake};
use crate::generate::model::{Branch, Ty, Value};
use crate::generate::scope::{Need, Variable};

/// A block in the middle of an update.
struct Update<'b> {
    name: String,
    branch: &'b Branch,
    /// The type that it will have: a definition, its arguments and one of its branches.
    definition: usize,
    arguments: Vec<Ty>,
    index: usize,
    /// What is still owned in each field, if that has the type that the field will have.
    parts: Vec<Option<Variable>>,
}

/// Leaves `whole` with some type again. The mistake is to use it at the old one after a change.
pub fn update(
    b: &mut Builder,
    whole: Variable,
    branch: &Branch,
    parts: Vec<Option<Variable>>,
    mistake: Option<Mistake>,
) {
    let Ty::Named(definition, arguments) = b.types.head(&whole.ty) else {
        return;
    };
    let mut update = Update {
        name: b.mention(&whole),
        branch,
        definition,
        arguments: arguments.to_vec(),
        index: whole.value.branch(),
        parts,
    };
    let is_closed = whole.ty.is_closed();
    // One change at a time, or a checker that misses the second would still see the first.
    let must_retag = mistake.is_some() && b.choices.one_in(2);
    if must_retag {
        b.note(Feature::TagUpdates);
    } else if is_closed && b.tries(Feature::TagUpdates, 3) {
        update.choose_sibling(b);
    } else if is_closed && (b.tries(Feature::StrongUpdates, 2) || mistake.is_some()) {
        update.change_argument(b);
    } else if is_closed && !update.parts.is_empty() {
        let position = b.choices.below(update.parts.len());
        update.evict(b, position);
    }
    let (mut ty, mut value) = update.complete(b, whole.value.branch());
    if update.arguments[..] == arguments[..] {
        ty = whole.ty.clone();
    }
    let may_retag = mistake.is_none();
    let freezes = b.tries(Feature::Freezing, 4) || must_retag && b.choices.one_in(2);
    if must_retag || may_retag && (freezes || b.tries(Feature::TagUpdates, 6)) {
        (ty, value) = retag_as_record(b, &update.name, &ty, &value, !freezes);
    }
    match mistake {
        Some(kind) if b.types.clashes(&whole.ty, &value) => b.misuse(kind, &whole, &whole.ty),
        _ => b.keep(whole.updated(ty, value)),
    }
}

impl Update<'_> {
    /// Plans to overwrite a field, so that its contents become a variable of their own.
    fn evict(&mut self, b: &mut Builder, position: usize) {
        if let Some(part) = self.parts[position].take() {
            b.keep(part);
        }
    }

    /// Plans to move to another branch with as many fields.
    fn choose_sibling(&mut self, b: &mut Builder) {
        let branches = b.types.branches(self.definition);
        let fits = |&index: &usize| branches[index].fields.len() == self.parts.len();
        self.index = b
            .choices
            .any((0..branches.len()).rev().filter(fits))
            .unwrap_or(self.index);
        self.evict_misfits(b);
    }

    /// Plans to give a parameter another type.
    fn change_argument(&mut self, b: &mut Builder) {
        if !self.arguments.is_empty() {
            b.note(Feature::StrongUpdates);
            let source = b.subject(Need::default().closed());
            let parameter = b.choices.below(self.arguments.len());
            self.arguments[parameter] = source.ty.clone();
            b.keep(source);
            self.evict_misfits(b);
        }
    }

    fn field_types(&self, b: &Builder) -> Vec<Ty> {
        b.types.branches(self.definition)[self.index].field_types(&self.arguments)
    }

    fn evict_misfits(&mut self, b: &mut Builder) {
        for (position, ty) in self.field_types(b).iter().enumerate() {
            if self.parts[position]
                .as_ref()
                .is_some_and(|part| part.ty != *ty)
            {
                self.evict(b, position);
            }
        }
    }

    /// Writes the fields that are empty, and then the tag, which may freeze the block.
    fn complete(&self, b: &mut Builder, old_index: usize) -> (Ty, Value) {
        let (mut fields, mut writes) = (Vec::new(), Vec::new());
        let types = self.field_types(b);
        for ((part, ty), (field, _)) in self.parts.iter().zip(&types).zip(&self.branch.fields) {
            fields.push(part.as_ref().map_or_else(
                || {
                    b.block.overwrites |= !b.types.is_duplicable(ty);
                    let (value, expression) = b.supply(ty);
                    writes.push(format!("{}.{field} <- {expression};", self.name));
                    value
                },
                |part| part.value.clone(),
            ));
        }
        b.independent_lines(writes);
        if self.index != old_index {
            let target = b.types.branches(self.definition)[self.index].clone();
            emit!(b, "tag of {} <- {};", self.name, target.constructor);
        }
        let value = Value::Block {
            definition: self.definition,
            branch: self.index,
            fields,
        };
        (Ty::named(self.definition, self.arguments.clone()), value)
    }
}

/// Moves a block to a new type with one constructor.
fn retag_as_record(
    b: &mut Builder,
    name: &str,
    ty: &Ty,
    value: &Value,
    mutable: bool,
) -> (Ty, Value) {
    let Value::Block {
        definition,
        branch,
        fields,
    } = value
    else {
        return (ty.clone(), value.clone());
    };
    if !b.types.branches(*definition)[*branch].mutable {
        return (ty.clone(), value.clone());
    }
    let record = b.invent_record(fields.len(), mutable);
    let target = b.types.branches(record)[0].clone();
    emit!(b, "tag of {name} <- {};", target.constructor);
    let retagged = Value::Block {
        definition: record,
        branch: 0,
        fields: fields.clone(),
    };
    (Ty::named(record, b.types.part_types(ty, value)), retagged)
}
