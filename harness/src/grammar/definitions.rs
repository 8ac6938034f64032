//! Named types: those that a case invents, over those of the library.

use super::{Constructor, Form, Kind, Mode, Name, Ty, Variable, library};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub name: Name,
    pub parameters: Vec<Variable>,
    /// The position of a parameter whose variance is declared, and its sign.
    pub sign: Option<(usize, char)>,
    pub kind: Kind,
    pub body: Body,
    /// It is a data type in one recursive group with the one before.
    pub joins_previous: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Body {
    /// Each branch is a block, perhaps under existential quantifiers, or beside a constraint or a permission.
    Data {
        branches: Vec<Ty>,
        adopts: Option<Ty>,
    },
    Alias(Ty),
    /// Each mode that it has, and the modes that its parameters need for that, by position.
    Abstract(Vec<(Mode, Vec<(Mode, usize)>)>),
}

/// The definitions of one case, in the order in which they are written.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Definitions(pub Vec<Definition>);

impl Ty {
    /// The constructor of a branch.
    pub fn constructor(&self) -> Option<&Arc<Constructor>> {
        match &self.form {
            Form::Block(constructor) => Some(constructor),
            Form::Exists(..) | Form::Bar | Form::Constrained(_) => self.parts[0].constructor(),
            _ => None,
        }
    }
}

impl Definition {
    pub fn new(name: &str, parameters: Vec<Variable>, kind: Kind, body: Body) -> Self {
        Self {
            name: name.into(),
            parameters,
            sign: None,
            kind,
            body,
            joins_previous: false,
        }
    }

    pub fn applied(&self, arguments: impl IntoIterator<Item = Ty>) -> Ty {
        Form::Apply(self.name.clone(), self.kind).of(arguments)
    }

    /// The type at its own parameters.
    pub fn general(&self) -> Ty {
        self.applied(self.parameters.iter().map(Variable::ty))
    }

    pub fn branches(&self) -> &[Ty] {
        match &self.body {
            Body::Data { branches, .. } => branches,
            Body::Alias(_) | Body::Abstract(_) => &[],
        }
    }

    /// Every type that its body is made of.
    pub fn types_mut(&mut self) -> Vec<&mut Ty> {
        match &mut self.body {
            Body::Data { branches, adopts } => branches.iter_mut().chain(adopts).collect(),
            Body::Alias(body) => vec![body],
            Body::Abstract(_) => Vec::new(),
        }
    }

    /// Its body at these arguments, with no `x: t` left in it.
    pub fn instance(&self, arguments: &[Ty]) -> Body {
        let at = |ty: &Ty| ty.explicit().substitute(&self.parameters, arguments);
        match &self.body {
            Body::Data { branches, adopts } => Body::Data {
                branches: branches.iter().map(at).collect(),
                adopts: adopts.as_ref().map(at),
            },
            Body::Alias(body) => Body::Alias(at(body)),
            Body::Abstract(_) => Body::Abstract(Vec::new()),
        }
    }
}

impl Definitions {
    pub fn get(&self, name: &str) -> Option<&Definition> {
        let mut all = self.0.iter().chain(&library().definitions);
        all.find(|definition| definition.name == name)
    }

    /// What an applied type stands for.
    pub fn unfold(&self, ty: &Ty) -> Option<Body> {
        let Form::Apply(name, _) = &ty.form else {
            return None;
        };
        Some(self.get(name)?.instance(&ty.parts))
    }

    /// Their text, with each group between `before` and `after`.
    pub fn spell(&self, before: &str, after: &str) -> String {
        let groups = self.0.chunk_by(|_, next| next.joins_previous);
        let spell = |group: &[Definition]| {
            let members: Vec<_> = group.iter().map(Definition::to_string).collect();
            format!("{before}{}{after}\n", members.join("\n"))
        };
        groups.map(spell).collect()
    }

    /// Visits a type, and the bodies of these definitions.
    pub fn visit_with(&self, ty: &Ty, visit: &mut impl FnMut(&Ty)) {
        ty.visit(&mut |it| visit(it));
        for definition in &self.0 {
            let (types, last) = match &definition.body {
                Body::Data { branches, adopts } => (&branches[..], adopts.as_ref()),
                Body::Alias(body) => (&[][..], Some(body)),
                Body::Abstract(_) => continue,
            };
            for ty in types.iter().chain(last) {
                ty.visit(&mut |it| visit(it));
            }
        }
    }
}
