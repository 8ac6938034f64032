//! Modes and variance, as least fixed points over the definitions.

use super::types::{Body, Definition, Definitions, Hiding, Ty, Wrapper};

/// The polarities at which a parameter occurs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Variance {
    pub positive: bool,
    pub negative: bool,
}

impl Variance {
    pub const COVARIANT: Variance = Variance::new(true, false);
    pub const CONTRAVARIANT: Variance = Variance::new(false, true);
    const INVARIANT: Variance = Variance::new(true, true);

    const fn new(positive: bool, negative: bool) -> Variance {
        Variance { positive, negative }
    }

    /// The variance of a place that lies at `inner` within a place that lies at `self`.
    pub fn then(self, inner: Variance) -> Variance {
        Variance::new(
            self.positive && inner.positive || self.negative && inner.negative,
            self.positive && inner.negative || self.negative && inner.positive,
        )
    }
}

/// What is inferred for one definition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Facts {
    /// It is affine whatever its arguments are.
    affine: bool,
    /// It has no function, existential or abstract type inside.
    plain: bool,
    /// For each parameter, whether the type owns values of it.
    owns: Vec<bool>,
    variance: Vec<Variance>,
}

impl Definitions {
    /// Adds definitions that may mention each other, and infers their facts.
    pub fn define(&mut self, group: Vec<Definition>) {
        let first = self.definitions.len();
        self.facts.extend(group.iter().map(|definition| Facts {
            affine: false,
            plain: true,
            owns: vec![false; definition.arity],
            variance: vec![Variance::default(); definition.arity],
        }));
        self.definitions.extend(group);
        let mut stable = false;
        while !stable {
            stable = true;
            for index in first..self.definitions.len() {
                let facts = self.infer(index);
                stable &= facts == self.facts[index];
                self.facts[index] = facts;
            }
        }
    }

    fn infer(&self, definition: usize) -> Facts {
        let mut facts = self.facts[definition].clone();
        if let Body::Alias(body) = &self.definitions[definition].body {
            self.gather(body, true, Variance::COVARIANT, &mut facts);
        }
        for branch in self.branches(definition) {
            facts.affine |= branch.mutable;
            facts.plain &= branch.barred.is_none();
            for (_, field) in &branch.fields {
                self.gather(field, true, Variance::COVARIANT, &mut facts);
            }
        }
        facts
    }

    /// Records what an occurrence of `ty` means for the definition around it.
    fn gather(&self, ty: &Ty, owned: bool, place: Variance, facts: &mut Facts) {
        facts.affine |= owned && self.head_is_affine(ty);
        facts.plain &= self.head_is_plain(ty);
        if let Ty::Parameter(index) = *ty {
            facts.owns[index] |= owned;
            facts.variance[index].positive |= place.positive;
            facts.variance[index].negative |= place.negative;
        }
        for (index, child) in ty.children().iter().enumerate() {
            let place = place.then(self.variance(ty, index));
            self.gather(child, owned && self.owns(ty, index), place, facts);
        }
    }

    fn head_is_affine(&self, ty: &Ty) -> bool {
        match ty {
            Ty::Named(definition, _) => self.facts[*definition].affine,
            Ty::Rigid(rigid) => !rigid.duplicable,
            Ty::Wrapped(wrapper, _) => matches!(wrapper, Wrapper::OneShot | Wrapper::MutableArray),
            Ty::Hidden(hiding) => *hiding != Hiding::SharedPackage,
            Ty::Int | Ty::Unknown | Ty::Tuple(_) | Ty::Parameter(_) => false,
        }
    }

    fn head_is_plain(&self, ty: &Ty) -> bool {
        match ty {
            Ty::Named(definition, _) => self.facts[*definition].plain,
            Ty::Wrapped(..) | Ty::Hidden(_) => false,
            _ => true,
        }
    }

    /// Whether a value of `ty` owns the values of its child type.
    pub fn owns(&self, ty: &Ty, child: usize) -> bool {
        use Wrapper::{Cell, Consumer, Guarded, Maker, Reader};
        match ty {
            Ty::Named(definition, _) => self.facts[*definition].owns[child],
            Ty::Wrapped(Reader | Consumer | Maker | Cell | Guarded, _) => false,
            _ => true,
        }
    }

    /// A reader is invariant, because it takes its argument and also gives it back.
    pub fn variance(&self, ty: &Ty, child: usize) -> Variance {
        match ty {
            Ty::Named(definition, _) => self.facts[*definition].variance[child],
            Ty::Wrapped(Wrapper::Consumer, _) => Variance::CONTRAVARIANT,
            Ty::Wrapped(Wrapper::Reader | Wrapper::Cell | Wrapper::Guarded, _) => {
                Variance::INVARIANT
            }
            _ => Variance::COVARIANT,
        }
    }

    pub fn is_duplicable(&self, ty: &Ty) -> bool {
        let mut children = ty.children().iter().enumerate();
        !self.head_is_affine(ty)
            && children.all(|(index, child)| !self.owns(ty, index) || self.is_duplicable(child))
    }

    /// Whether it is a data type whose every branch is mutable.
    pub fn is_exclusive(&self, ty: &Ty) -> bool {
        let Ty::Named(definition, _) = ty else {
            return false;
        };
        let branches = self.branches(*definition);
        !branches.is_empty() && branches.iter().all(|branch| branch.mutable)
    }

    /// Whether it is made of integers, tuples and data alone, so that a join has one best answer.
    pub fn is_plain(&self, ty: &Ty) -> bool {
        !ty.mentions(&|part| !self.head_is_plain(part))
    }
}
