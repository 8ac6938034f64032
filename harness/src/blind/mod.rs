//! Edits that know nothing about types. Their only oracle: if it is accepted, it must not fault.

mod expressions;
mod probes;
mod types;

use crate::Program;
use crate::choices::Choose;
use crate::tree::{Forest, Offers, Part, Scope};
use arbitrary::Unstructured;
use smol_str::SmolStr;
use strum::{IntoStaticStr, VariantArray};

/// How many bytes choose the edits of one program.
pub(crate) const BYTES_PER_EDIT: usize = 24;

/// A kind of blind edit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum BlindEdit {
    SwapVariable,
    MoveStatement,
    RepeatStatement,
    DropStatement,
    GuardStatement,
    DelayStatement,
    SwapOperands,
    SwapLabel,
    AlterLiteral,
    InsertUse,
    InsertAssertion,
    DropConsumes,
    AddConsumes,
    ReplaceType,
    SwapTypeParts,
    SwapAnchor,
    DropPermission,
    RepeatPermission,
    FlipQuantifier,
    AlterConstraint,
    AlterFact,
    AlterVariance,
    FlipMutability,
    AlterArithmetic,
}

/// One place where an edit may be made, with the choices that fill in its details.
struct Site<'a, 'bytes> {
    scope: &'a Scope,
    offers: &'a mut Offers,
    choices: &'a mut Unstructured<'bytes>,
}

impl Site<'_, '_> {
    /// Offers to put another of the `names` for `name`.
    ///
    /// Recent names, and names that differ by a number, are the likeliest to have a fitting type.
    fn rename(&mut self, name: &mut SmolStr, names: &[SmolStr]) {
        if names.len() < 2 || !names.contains(name) || !self.offers.one() {
            return;
        }
        let stem = |name: &'_ str| {
            name.trim_end_matches(|c: char| c.is_ascii_digit())
                .to_owned()
        };
        let mut others: Vec<_> = names.iter().rev().filter(|other| *other != name).collect();
        let alike = |other: &&SmolStr| stem(other) == stem(name);
        match self.choices.below(4) {
            0 | 1 if others.iter().any(alike) => others.retain(alike),
            3 => {}
            _ => others.truncate(4),
        }
        if let Some(&other) = self.choices.one_of(&others) {
            *name = other.clone();
        }
    }
}

impl BlindEdit {
    fn offer(self, part: Part, site: &mut Site) {
        match self {
            Self::SwapVariable => expressions::swap_variable(part, site),
            Self::MoveStatement => expressions::move_statement(part, site),
            Self::RepeatStatement => expressions::repeat_statement(part, site),
            Self::DropStatement => expressions::drop_statement(part, site),
            Self::GuardStatement => expressions::guard_statement(part, site),
            Self::DelayStatement => expressions::delay_statement(part, site),
            Self::SwapOperands => expressions::swap_operands(part, site),
            Self::SwapLabel => expressions::swap_label(part, site),
            Self::AlterLiteral => expressions::alter_literal(part, site),
            Self::InsertUse => probes::insert_use(part, site),
            Self::InsertAssertion => probes::insert_assertion(part, site),
            Self::DropConsumes => types::drop_consumes(part, site),
            Self::AddConsumes => types::add_consumes(part, site),
            Self::ReplaceType => types::replace_type(part, site),
            Self::SwapTypeParts => types::swap_type_parts(part, site),
            Self::SwapAnchor => types::swap_anchor(part, site),
            Self::DropPermission => types::drop_permission(part, site),
            Self::RepeatPermission => types::repeat_permission(part, site),
            Self::FlipQuantifier => types::flip_quantifier(part, site),
            Self::AlterConstraint => types::alter_constraint(part, site),
            Self::AlterFact => types::alter_fact(part, site),
            Self::AlterVariance => types::alter_variance(part, site),
            Self::FlipMutability => types::flip_mutability(part, site),
            Self::AlterArithmetic => types::alter_arithmetic(part, site),
        }
    }

    /// Makes this edit somewhere, and tells whether there was a place for it.
    fn make(self, forest: &mut Forest, choices: &mut Unstructured) -> bool {
        let offer = |choices: &mut Unstructured, part: Part, scope: &Scope, offers: &mut Offers| {
            let site = &mut Site {
                scope,
                offers,
                choices,
            };
            self.offer(part, site);
        };
        let places = forest.count(|part, scope, offers| offer(choices, part, scope, offers));
        let place = choices.below(places);
        forest.apply(place, |part, scope, offers| {
            offer(choices, part, scope, offers)
        });
        places > 0
    }
}

/// Makes one edit, or less often two or three. A program that does not parse stays as it is.
pub(crate) fn edit(program: Program, choices: &mut Unstructured) -> (Program, Vec<BlindEdit>) {
    let Some(mut forest) = Forest::parse(&program) else {
        return (program, Vec::new());
    };
    let count = [1, 1, 1, 1, 1, 2, 2, 3][choices.below(8)];
    let mut made = Vec::new();
    for _ in 0..count {
        let mut untried = BlindEdit::VARIANTS.to_vec();
        while !untried.is_empty() {
            let kind = untried.remove(choices.below(untried.len()));
            if kind.make(&mut forest, choices) {
                made.push(kind);
                break;
            }
        }
    }
    (forest.print(), made)
}
