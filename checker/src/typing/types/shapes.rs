//! What the evidence of a type looks like.
//!
//! # Note: Weightless permissions
//!
//! At run time a permission has *evidence*: the tokens of the mutable blocks that it owns, and the
//! adapters of its functions. It is *weightless* if its type shows that there is never any. The
//! kernel checks it like any other, and the erasure leaves it out of the certificate.
//!
//! ```text
//! x @ list (int, bool)    x = y    {i < n}     weightless
//! r @ ref int             x @ a    f @ t -> u  not weightless
//! ```

use super::{Body, Head, Ty};
use crate::typing::{Definitions, State, deep};
use mezzo_semantics::certificate::Shape;
use mezzo_syntax::resolved::{Kind, TypeName};

impl State<'_> {
    /// Whether the evidence of a type is always nothing. See Note: Weightless permissions.
    pub(in crate::typing) fn is_weightless(&self, ty: &Ty) -> bool {
        self.is_weightless_under(ty, 0)
    }

    /// Indices from `depth` on are the parameters of a definition, and are taken to be weightless.
    pub(super) fn is_weightless_under(&self, ty: &Ty, depth: u32) -> bool {
        let ty = self.variables.resolve(ty);
        let under = |part: &Ty| {
            self.budget.spend()
                && deep(|| self.is_weightless_under(part, depth + ty.head().binders()))
        };
        match ty.view() {
            (
                Head::Unknown
                | Head::Dynamic
                | Head::Empty
                | Head::Singleton
                | Head::Compare(_)
                | Head::Either,
                _,
            ) => true,
            (Head::Bound(index), _) => index >= depth,
            (Head::Block(constructor), [parts @ .., _]) => {
                !self.definitions.is_mutable(constructor) && parts.iter().all(under)
            }
            (
                Head::Tuple
                | Head::Star
                | Head::Bar
                | Head::Returns
                | Head::Forall(_)
                | Head::Exists(_),
                parts,
            ) => parts.iter().all(under),
            (Head::Named | Head::At, [_, body]) | (Head::Constrained(_), [body, _]) => under(body),
            (Head::Apply(name), arguments) => {
                let definition = &self.definitions[name];
                definition.is_weightless
                    && arguments
                        .iter()
                        .zip(&definition.parameters)
                        .all(|(argument, kind)| *kind == Kind::Value || under(argument))
            }
            _ => false,
        }
    }
}

impl Definitions<'_> {
    /// Where the parameters of a concrete type lie in its evidence.
    pub(in crate::typing) fn shape_of_definition(&self, name: TypeName) -> Option<Shape> {
        let definition = &self[name];
        let shape = |body| self.shape(body, definition.parameters.len() as u32, 0);
        match &definition.body {
            _ if definition.parameters.is_empty() => None,
            Body::Abstract => None,
            Body::Alias(body) => Some(shape(body)),
            Body::Data(branches) => Some(Shape::Branches(branches.iter().map(shape).collect())),
        }
    }

    fn shape(&self, ty: &Ty, arity: u32, depth: u32) -> Shape {
        let under = |part: &Ty| deep(|| self.shape(part, arity, depth + ty.head().binders()));
        let unless_fixed = |parts: Vec<Shape>, build: &dyn Fn(Vec<Shape>) -> Shape| {
            if parts.iter().all(|part| *part == Shape::Fixed) {
                Shape::Fixed
            } else {
                build(parts)
            }
        };
        match ty.view() {
            (Head::Bound(index), _) if index >= depth => {
                Shape::Parameter(arity - 1 - (index - depth))
            }
            (Head::Block(_), [parts @ .., adopts]) => {
                let token = unless_fixed(vec![under(adopts)], &|mut adopts| {
                    Shape::Adopter(Box::new(adopts.remove(0)))
                });
                Shape::Parts([token].into_iter().chain(parts.iter().map(under)).collect())
            }
            (Head::Tuple | Head::Star | Head::Bar | Head::Returns, parts) => {
                unless_fixed(parts.iter().map(under).collect(), &Shape::Parts)
            }
            (Head::Named | Head::At, [_, body])
            | (Head::Constrained(_) | Head::Forall(_) | Head::Exists(_), [body, ..]) => under(body),
            (Head::Arrow, sides) => {
                unless_fixed(sides.iter().map(under).collect(), &|mut sides| {
                    Shape::Function(Box::new(sides.remove(0)), Box::new(sides.remove(0)))
                })
            }
            (Head::Apply(name), arguments) => {
                unless_fixed(arguments.iter().map(under).collect(), &|arguments| {
                    Shape::Apply(name, arguments)
                })
            }
            _ => Shape::Fixed,
        }
    }
}
