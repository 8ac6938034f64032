//! The types that code is written for: those whose values it can build and take apart.

use super::{Coder, Slip};
use crate::grammar::{Body, Constructor, Definition, Form, Kind, Mode, Name, Ty};

/// Constructors share these, in any order.
const FIELDS: [&str; 3] = ["left", "right", "item"];

/// One way for a value to be a block.
#[derive(Clone)]
pub(super) struct Block {
    pub constructor: Constructor,
    pub fields: Vec<Ty>,
    pub adopts: Option<Ty>,
}

impl Block {
    fn of(branch: &Ty, adopts: Option<&Ty>) -> Option<Self> {
        let Form::Block(constructor) = &branch.form else {
            return None;
        };
        let block = Self {
            constructor: Constructor::clone(constructor),
            fields: branch.parts[..constructor.fields.len()].to_vec(),
            adopts: adopts.cloned(),
        };
        branch.introduced().is_empty().then_some(block)
    }

    pub fn ty(&self) -> Ty {
        let parts = self.fields.iter().cloned().chain([Form::Empty.leaf()]);
        let block = Form::Block(self.constructor.clone().into()).of(parts);
        match &self.adopts {
            Some(adopted) if self.constructor.is_mutable => {
                Form::Adopts.of([block, adopted.clone()])
            }
            _ => block,
        }
    }

    pub fn named_fields(&self) -> Vec<(Name, Ty)> {
        let names = self.constructor.fields.iter().cloned();
        names.zip(self.fields.iter().cloned()).collect()
    }
}

impl Coder<'_, '_, '_> {
    /// The blocks that a value of this type may be.
    pub(super) fn blocks(&self, ty: &Ty) -> Vec<Block> {
        match (&ty.form, self.drawer.types.unfold(ty)) {
            (Form::Adopts, _) => Vec::from_iter(Block::of(&ty.parts[0], Some(&ty.parts[1]))),
            (_, Some(Body::Data { branches, adopts })) => {
                let blocks = branches.iter().map(|it| Block::of(it, adopts.as_ref()));
                blocks.collect::<Option<_>>().unwrap_or_default()
            }
            _ => Vec::from_iter(Block::of(ty, None)),
        }
    }

    pub(super) fn is_affine(&self, ty: &Ty) -> bool {
        !self.drawer.types.has_mode(Mode::Duplicable, ty, &[])
    }

    pub(super) fn shape(&mut self, depth: usize) -> Ty {
        let inner = |coder: &mut Self| coder.shape(depth - 1);
        match self.below(if depth == 0 { 6 } else { 16 }) {
            0 | 1 => Ty::int().reference(),
            2 => Ty::int(),
            3 => self
                .drawer
                .choices
                .among(&[Ty::int(), Ty::unit(), Form::Dynamic.leaf()]),
            4 | 5 => self
                .drawer
                .variable(Kind::Type)
                .unwrap_or(Ty::int().reference()),
            6..9 => inner(self).reference(),
            9..11 => Ty::apply("option", [inner(self)]),
            11..13 => Form::Tuple.of([inner(self), inner(self)]),
            13 if self.one_in(2) => Form::Arrow.of([inner(self), Ty::unit()]),
            13 => inner(self).into_function(inner(self)),
            14 => Ty::int().reference(),
            _ => self.drawer.ty(1).closed(),
        }
    }

    /// Mostly the type of a variable, or of something that one holds or adopts.
    pub(super) fn familiar_shape(&mut self) -> Ty {
        let known = self.drawer.choices.any(self.known.iter());
        let Some(mut ty) = known.map(|it| it.ty.clone()).filter(|_| !self.one_in(6)) else {
            return self.shape(1);
        };
        while !self.one_in(3) {
            let blocks = self.blocks(&ty).into_iter();
            let inside = blocks.flat_map(|it| it.fields.into_iter().chain(it.adopts));
            let components = ty.parts.iter().filter(|_| ty.form == Form::Tuple).cloned();
            match self.drawer.choices.any(inside.chain(components)) {
                Some(part) if part != ty && part.is_well_formed(&self.drawer.scope) => {
                    ty = part.closed()
                }
                _ => break,
            }
        }
        ty
    }

    /// A new data type, whose constructors are alike enough for tag updates.
    pub(super) fn new_data(&mut self) -> Ty {
        let name = format!("t{}", self.drawer.number());
        let mut data = Definition::new(
            &name,
            self.drawer.scope.clone(),
            Kind::Type,
            Body::Abstract(Vec::new()),
        );
        let is_wrong = self.slips(Slip::ImmutableAdopter);
        let adopts = (is_wrong || self.one_in(3)).then(|| match self.below(4) {
            0 | 1 => data.general(),
            _ => self.shape(0).reference(),
        });
        let arity = self.drawer.choices.among(&[2, 2, 2, 1, 1, 3]);
        let mut field = |&name: &&str| {
            let depth = self.below(2);
            (name.into(), self.shape(depth))
        };
        let usual: Vec<_> = FIELDS[..arity].iter().map(&mut field).collect();
        let mut branches = Vec::new();
        for position in 0..self.drawer.choices.among(&[1, 2, 2, 2, 3]) {
            let mut fields: Vec<(Name, Ty)> = self.drawer.choices.shuffled(usual.clone());
            match self.below(8) {
                0 => _ = fields.pop(),
                1 => fields[0].1 = self.shape(1),
                2 if position > 0 => fields[0].1 = data.general(),
                _ => {}
            }
            let (names, fields) = fields.into_iter().unzip();
            let constructor = Constructor {
                name: format!("C{}", self.drawer.number()).into(),
                is_mutable: if adopts.is_some() {
                    !is_wrong
                } else {
                    !self.one_in(3)
                },
                fields: names,
            };
            let adopts = None;
            branches.push(
                Block {
                    constructor,
                    fields,
                    adopts,
                }
                .ty(),
            );
        }
        data.body = Body::Data { branches, adopts };
        self.drawer.types.0.push(data.clone());
        data.general()
    }
}
