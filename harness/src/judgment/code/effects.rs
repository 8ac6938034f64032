//! Statements: what is done for its effect on permissions.

use super::Coder;
use super::places::{Known, Place};
use super::shapes::Block;
use crate::grammar::{Binding, Form, Ty};
use crate::judgment::late::SOLUTION;

impl Coder<'_, '_, '_> {
    /// `statement;` or `let … in`.
    pub(super) fn step(&mut self) -> String {
        match self.below(16) {
            0..3 => self.definition(),
            3 => {
                let result = if self.one_in(2) {
                    Ty::unit()
                } else {
                    self.familiar_shape()
                };
                let (definition, function) = self.function(&result);
                let calls = (0..self.drawer.choices.among(&[1, 1, 2, 0]))
                    .map(|_| format!(" let _ = {} in", self.call(&function)));
                definition + &calls.collect::<String>()
            }
            4..8 if self.fuel > 0 => self.compound(&Ty::unit()) + ";",
            _ => self.effect() + ";",
        }
    }

    /// A statement that binds some variables, and does little else.
    pub(super) fn binder(&mut self) -> String {
        self.fuel = 0;
        match self.below(5) {
            0 => self.definition() + " ()",
            1 => {
                let first = self.definition();
                let again = self
                    .known
                    .last()
                    .map(|it| format!("let {0} = {0} in", it.name));
                format!("{first} {} ()", again.unwrap_or_default())
            }
            2 => self.function(&Ty::unit()).0 + " ()",
            3 => self.repetition().unwrap_or_default(),
            _ => self.matching(&Ty::unit()),
        }
    }

    /// An atom of type `()`.
    pub(super) fn effect(&mut self) -> String {
        let effect = match self.below(20) {
            0..5 => self.write(),
            5..8 => self.retag().or_else(|| self.write()),
            8..12 => self.adoption(),
            12 => self.assertion(),
            17 if !self.drawer.scope.is_empty() => Some(SOLUTION.to_owned()),
            16 if self.one_in(2) => self.packing(),
            13 | 14 if self.fuel > 0 => self.repetition(),
            15 => {
                let function = self.place(|_, it| it.ty.form == Form::Arrow);
                function.map(|it| format!("let _ = {} in ()", self.call(&it)))
            }
            _ => None,
        };
        effect.map_or_else(|| self.through_helper(&Ty::unit()), |it| format!("({it})"))
    }

    /// A block to change, which is nearly always mutable, and the code for it.
    fn target(&mut self, test: impl Fn(&Block) -> bool) -> Option<(Place, Block, String)> {
        let is_rash = self.one_in(5);
        let fits = |it: &Block| test(it) && (is_rash || it.constructor.is_mutable);
        let place = self.place(|coder, it| coder.blocks(&it.ty).iter().any(fits))?;
        let blocks = self.blocks(&place.ty);
        let is_known = blocks.len() == 1 || self.one_in(10);
        let block = self.drawer.choices.any(blocks.into_iter().filter(fits))?;
        let frame = match is_known {
            true => "<>".to_owned(),
            false => format!(
                "match {} with {} -> <> | _ -> () end",
                place.text, block.constructor.name
            ),
        };
        Some((place, block, frame))
    }

    /// The place itself, or an expression that does something first.
    fn reaching(&mut self, place: &Place) -> String {
        match self.fuel > 0 && self.one_in(4) {
            true => {
                self.fuel -= 1;
                format!("({}; {})", self.effect(), place.text)
            }
            false => place.text.clone(),
        }
    }

    fn write(&mut self) -> Option<String> {
        let (place, mut block, frame) = self.target(|it| !it.fields.is_empty())?;
        let (position, subject) = (self.below(block.fields.len()), self.reaching(&place));
        if self.one_in(3) {
            block.fields[position] = self.familiar_shape();
        }
        let (field, value) = (
            &block.constructor.fields[position],
            self.expression(&block.fields[position]),
        );
        let write = match place.ty.name() == "ref" && self.one_in(3) {
            true => format!("{subject} := {value}"),
            false => format!("{subject}.{field} <- {value}"),
        };
        self.believe(&place.text, block.ty());
        Some(frame.replace("<>", &write))
    }

    /// The fields seem to keep their positions, or else their names.
    fn retag(&mut self) -> Option<String> {
        let is_any = self.one_in(4);
        let (place, old, frame) = self.target(|it| is_any || it.constructor.name != "Ref")?;
        let owners = self.drawer.types.0.iter().map(|it| it.general());
        let owners = owners.chain([Ty::apply("option", [Ty::int()]), Ty::int().reference()]);
        let mut blocks: Vec<_> = owners.flat_map(|it| self.blocks(&it)).collect();
        if !self.one_in(8) {
            blocks.retain(|it| it.fields.len() == old.fields.len());
        }
        let mut new = self.drawer.choices.any(blocks.into_iter())?;
        if new.fields.len() == old.fields.len() && !self.one_in(3) {
            new.fields.clone_from(&old.fields);
        }
        let update = format!(
            "tag of {} <- {}",
            self.reaching(&place),
            new.constructor.name
        );
        self.believe(&place.text, new.ty());
        Some(frame.replace("<>", &update))
    }

    /// The code for an adopter, and what it adopts.
    pub(super) fn adopter(&mut self) -> Option<(String, Ty)> {
        // Now and then, any block is taken for an adopter of its like.
        let is_rash = self.one_in(12);
        let adopted = |coder: &Self, place: &Place| {
            let declared = coder.blocks(&place.ty).pop()?.adopts;
            declared.or_else(|| is_rash.then(|| place.ty.clone()))
        };
        let place = self.place(|coder, it| adopted(coder, it).is_some())?;
        Some((self.reaching(&place), adopted(self, &place)?))
    }

    fn adoption(&mut self) -> Option<String> {
        let (adopter, adopted) = self.adopter()?;
        let ty = if self.one_in(6) {
            self.familiar_shape()
        } else {
            adopted.clone()
        };
        let Some(adoptee) = self.place(|_, it| it.ty == ty).filter(|_| !self.one_in(4)) else {
            return Some(format!("give {} to {adopter}", self.expression(&ty)));
        };
        self.believe(&adoptee.text, adopted);
        let adoptee = adoptee.text;
        Some(match self.below(8) {
            0..3 => format!("give {adoptee} to {adopter}"),
            3 => format!("take {adoptee} from {adopter}"),
            4 => format!("if {adopter} adopts {adoptee} then take {adoptee} from {adopter}"),
            5 => format!(
                "give {adoptee} to {adopter}; taking {adoptee} from {adopter} begin {} end",
                self.expression(&Ty::unit())
            ),
            _ => format!(
                "give {adoptee} to {adopter}; {}; take {adoptee} from {adopter}",
                self.expression(&Ty::unit())
            ),
        })
    }

    fn assertion(&mut self) -> Option<String> {
        let Place { text, ty, .. } = self.variable()?;
        let declared = self
            .known
            .iter()
            .rfind(|it| it.name == text)
            .map(|it| it.declared.clone());
        let ty = declared.filter(|_| self.one_in(2)).unwrap_or(ty);
        let claim = format!("{text} @ {}", self.annotation(&ty));
        self.believe(&text, ty);
        Some(match self.one_in(4).then(|| self.variable()).flatten() {
            Some(other) => format!("assert {claim} * {} @ {}", other.text, other.ty),
            None => format!("assert {claim}"),
        })
    }

    /// Hides a part of a variable's type. The witness is that part, or nearly.
    fn packing(&mut self) -> Option<String> {
        let Place { text, ty, .. } = self.variable()?;
        let (general, hidden, part) = self.drawer.abstract_part(&ty)?;
        let package = Form::Exists(hidden, Binding::Written).of([general]);
        let witness = if self.one_in(3) {
            self.drawer.edit(&part)
        } else {
            part
        };
        let statement = format!("pack {text} @ {package} witness {witness}");
        self.believe(&text, package);
        Some(statement)
    }

    /// A loop of two turns, as the second shows what the first has used up.
    fn repetition(&mut self) -> Option<String> {
        self.fuel = self.fuel.saturating_sub(1);
        let Place { variable, ty, .. } = self.variable()?;
        let preserved = format!("{variable} @ {ty}");
        let index = Known::new(&format!("v{}", self.drawer.number()), Ty::int());
        let (name, is_counted) = (index.name.clone(), !self.one_in(4));
        let body = self.enclosed(&[variable], |it| {
            it.binding(Vec::from_iter(is_counted.then_some(index)), |it| {
                it.effect()
            })
        });
        let range = self
            .drawer
            .choices
            .among(&["1 to 2", "2 downto 1", "0 below 2", "2 above 0"]);
        Some(match is_counted {
            true => format!("preserving {preserved} for {name} = {range} do {body}"),
            false => format!(
                "let turns = newref 0 in preserving {preserved} * turns @ ref int while postincr turns < 2 do {body}"
            ),
        })
    }
}
