//! Drawing a type of any kind at random.

use super::{Binding, Body, Definition, Definitions, Form, Kind, Mode, Ty, Variable, library};
use super::{COMPARISONS, OPERATORS};
use crate::generate::choices::Choices;

/// The library's types that are drawn. The commonest are there more than once.
#[rustfmt::skip]
const LIBRARY_TYPES: [&str; 24] = [
    "ref", "ref", "ref", "ref", "ref", "ref", "option", "option", "option", "option", "option",
    "rich_bool", "list::list", "either::either", "marray", "iarray", "osf::osf", "osf::wand",
    "channel::channel", "wref::wref", "lock::lock", "lazy::thunk", "tube::inlet", "tube::outlet",
];

/// Draws types over some variables, and invents the definitions that they need.
pub struct Drawer<'c, 'b> {
    pub choices: &'c mut Choices<'b>,
    pub types: Definitions,
    pub scope: Vec<Variable>,
    /// Whether facts of arithmetic are drawn. One of them makes a whole file ask Z3 about integers.
    pub has_arithmetic: bool,
    /// Whether the case is to have a mistake of form. Then no definition may be refused for a sign
    /// or an `adopts` clause, since in an interface that error would come first.
    pub is_ill_formed: bool,
    /// How many more definitions may be invented.
    pub room_for_definitions: usize,
    /// Where the recursive group that is being invented starts, among `types`.
    pub(super) open_group: Option<usize>,
    /// How many of `types` may be mentioned, if not all.
    pub(super) visible: Option<usize>,
    names: usize,
}

impl<'c, 'b> Drawer<'c, 'b> {
    pub fn new(choices: &'c mut Choices<'b>) -> Self {
        Self {
            has_arithmetic: choices.one_in(10),
            choices,
            types: Definitions::default(),
            scope: Vec::new(),
            is_ill_formed: false,
            room_for_definitions: 3,
            open_group: None,
            visible: None,
            // The library's own variables have at most one digit.
            names: 9,
        }
    }

    pub fn number(&mut self) -> usize {
        self.names += 1;
        self.names
    }

    pub fn fresh(&mut self, kind: Kind) -> Variable {
        let stem = match kind {
            Kind::Type => 'a',
            Kind::Perm => 'p',
            Kind::Value => 'x',
        };
        Variable::new(&format!("{stem}{}", self.number()), kind)
    }

    pub fn fresh_of_any_kind(&mut self) -> Variable {
        use Kind::{Perm, Type, Value};
        let kind = self.choices.among(&[Type, Type, Type, Perm, Value, Value]);
        self.fresh(kind)
    }

    pub fn mode(&mut self, subject: &Ty) -> Mode {
        match subject.kind() == Kind::Type && self.choices.one_in(3) {
            true => Mode::Exclusive,
            false => Mode::Duplicable,
        }
    }

    /// Draws with more variables in scope.
    pub fn under<T>(&mut self, variables: &[Variable], draw: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.len();
        self.scope.extend_from_slice(variables);
        let result = draw(self);
        self.scope.truncate(outer);
        result
    }

    /// A variable in scope. The latest is the likeliest, so that what is bound gets used.
    pub fn variable(&mut self, kind: Kind) -> Option<Ty> {
        let mut fitting = self.scope.iter().rev().filter(|it| it.kind == kind);
        match self.choices.one_in(2) {
            false => fitting.next().map(Variable::ty),
            true => self.choices.any(fitting).map(Variable::ty),
        }
    }

    /// Something of this kind, with about `size` forms that have parts.
    pub fn draw(&mut self, kind: Kind, size: usize) -> Ty {
        match kind {
            Kind::Type => self.ty(size),
            Kind::Perm => self.permission(size),
            Kind::Value => self.variable(kind).unwrap_or_else(|| Ty::value("none")),
        }
    }

    /// Splits a size among parts. One gets most of it, as depth finds more than width does.
    pub(super) fn split(&mut self, size: usize, parts: usize) -> Vec<usize> {
        let mut sizes = vec![0; parts];
        if parts > 0 {
            let aside = self.choices.below(size / 2 + 1);
            sizes[self.choices.below(parts)] += aside;
            sizes[self.choices.below(parts)] += size - aside;
        }
        sizes
    }

    fn leaf(&mut self) -> Ty {
        let variable = match self.choices.below(16) {
            0 | 1 => return Ty::int(),
            2 | 3 => return Ty::int().reference(),
            4 => return Form::Unknown.leaf(),
            5 if self.choices.one_in(2) => return Form::Dynamic.leaf(),
            5 => return Ty::unit(),
            6..9 => self
                .variable(Kind::Value)
                .map(|it| Form::Singleton.of([it])),
            _ => None,
        };
        let variable = variable.or_else(|| self.variable(Kind::Type));
        variable.unwrap_or_else(|| match self.choices.one_in(2) {
            true => Ty::int().reference(),
            false => Ty::int(),
        })
    }

    pub fn ty(&mut self, size: usize) -> Ty {
        let Some(size) = size.checked_sub(1) else {
            return self.leaf();
        };
        match self.choices.below(32) {
            0..4 => self.components(size, false),
            4..9 => self.library_type(size),
            9..16 => self.own_type(Kind::Type, size),
            16..18 => self.structure(size),
            18..22 => self.function(size),
            22..25 => {
                let sizes = self.split(size, 2);
                Form::Bar.of([self.ty(sizes[0]), self.permission(sizes[1])])
            }
            25 | 26 => {
                let ty = self.ty(size);
                self.constrained(ty)
            }
            27..30 => self.quantified(Form::Exists, |it| it.ty(size)),
            30 => self.quantified(Form::Forall, |it| it.function(size)),
            _ => self.quantified(Form::Forall, |it| it.ty(size)),
        }
    }

    pub fn constrained(&mut self, ty: Ty) -> Ty {
        let kind = self.choices.among(&[Kind::Type, Kind::Type, Kind::Perm]);
        let size = self.choices.below(3).saturating_sub(1);
        let variable = self.variable(kind).filter(|_| size == 0);
        let subject = variable.unwrap_or_else(|| self.draw(kind, size));
        Form::Constrained(self.mode(&subject)).of([ty, subject])
    }

    pub fn permission(&mut self, size: usize) -> Ty {
        let subject = self.variable(Kind::Value);
        let choice = self.choices.below(if size == 0 { 8 } else { 16 });
        let size = size.saturating_sub(1);
        match (choice, subject) {
            (0, _) => Form::Empty.leaf(),
            (1..4, Some(subject)) if self.has_arithmetic => self.fact(subject),
            (1..4, _) | (4..8, None) => self.variable(Kind::Perm).unwrap_or(Form::Empty.leaf()),
            (4..10, Some(subject)) => Form::Anchored.of([subject, self.ty(size)]),
            (8..13, _) => {
                let count = 2 + self.choices.below(3) / 2;
                let sizes = self.split(size, count);
                Form::Star.of(sizes.into_iter().map(|size| self.permission(size)))
            }
            (13, _) => self.own_type(Kind::Perm, size),
            (14, _) => self.quantified(Form::Exists, |it| it.permission(size)),
            _ => self.quantified(Form::Forall, |it| it.permission(size)),
        }
    }

    fn fact(&mut self, subject: Ty) -> Ty {
        let atom = |drawer: &mut Self| {
            let variable = drawer.variable(Kind::Value);
            let variable = variable.filter(|it| *it != subject);
            variable.unwrap_or_else(|| Form::Literal(drawer.choices.between(0, 2)).leaf())
        };
        let mut bound = atom(self);
        if self.choices.one_in(4) {
            bound = Form::Operation(self.choices.among(&OPERATORS[..2])).of([bound, atom(self)]);
        }
        Form::Fact(self.choices.among(&COMPARISONS)).of([subject, bound])
    }

    fn quantified(
        &mut self,
        form: fn(Variable, Binding) -> Form,
        body: impl FnOnce(&mut Self) -> Ty,
    ) -> Ty {
        let variable = self.fresh_of_any_kind();
        let body = self.under(std::slice::from_ref(&variable), body);
        form(variable, Binding::Written).of([body])
    }

    /// The parts of a tuple or a block. Those that have a name are in scope in all of them.
    pub(super) fn named_parts(&mut self, size: usize, names: &[Option<Variable>]) -> Vec<Ty> {
        let sizes = self.split(size, names.len());
        let part = |(size, name): (usize, &Option<Variable>)| match name {
            None => self.ty(size),
            Some(name) if self.has_arithmetic => Form::Named.of([name.ty(), Ty::int()]),
            Some(name) => {
                // A part that mentions its own name is a cycle, and has few values.
                let own = self.scope.iter().position(|it| it == name);
                let own = own.map(|position| (position, self.scope.remove(position)));
                let ty = self.ty(size);
                own.into_iter()
                    .for_each(|(at, it)| self.scope.insert(at, it));
                Form::Named.of([name.ty(), ty])
            }
        };
        sizes.into_iter().zip(names).map(part).collect()
    }

    pub(super) fn names(&mut self, count: usize) -> Vec<Option<Variable>> {
        let name = |_| self.choices.one_in(4).then(|| self.fresh(Kind::Value));
        (0..count).map(name).collect()
    }

    /// A tuple, perhaps with a permission. For a domain, parts are consumed, and it may have just one.
    fn components(&mut self, size: usize, is_domain: bool) -> Ty {
        let count = match is_domain {
            true => self.choices.among(&[1, 1, 1, 0, 2, 2, 3]),
            false => self.choices.among(&[2, 2, 2, 2, 3, 3, 4, 5]),
        };
        let names = self.names(count);
        let bound: Vec<_> = names.iter().flatten().cloned().collect();
        self.under(&bound, |drawer| {
            let mut parts = drawer.named_parts(size, &names);
            let has_bar = drawer.choices.one_in(3) && (is_domain || !bound.is_empty());
            parts.extend(has_bar.then(|| drawer.permission(size.min(1))));
            for part in parts.iter_mut().filter(|_| is_domain) {
                if drawer.choices.one_in(2) {
                    *part = Form::Consumes.of([part.clone()]);
                }
            }
            let permission = parts.split_off(count).pop();
            let tuple = match &parts[..] {
                [only] => only.clone(),
                _ => Form::Tuple.of(parts),
            };
            permission.map_or(tuple.clone(), |it| Form::Bar.of([tuple, it]))
        })
    }

    fn function(&mut self, size: usize) -> Ty {
        let sizes = self.split(size, 2);
        let mut domain = self.components(sizes[0], true);
        if self.choices.one_in(8) {
            domain = self.constrained(domain);
        }
        let result = self.under(&domain.introduced(), |it| it.ty(sizes[1]));
        Form::Arrow.of([domain, result])
    }

    pub fn applied(&mut self, definition: &Definition, size: usize) -> Ty {
        let sizes = self.split(size, definition.parameters.len());
        let arguments = definition.parameters.iter().zip(sizes);
        definition.applied(arguments.map(|(parameter, size)| self.draw(parameter.kind, size)))
    }

    pub(super) fn library_type(&mut self, size: usize) -> Ty {
        let name = self.choices.among(&LIBRARY_TYPES);
        match library().definitions.iter().find(|it| it.name == name) {
            Some(definition) => self.applied(definition, size),
            None => self.leaf(),
        }
    }

    /// A constructor type, with fields of any types.
    fn structure(&mut self, size: usize) -> Ty {
        let owner = match self.choices.one_in(2) {
            true => self.own_type(Kind::Type, 0),
            false => self.library_type(0),
        };
        let branch = match self.types.unfold(&owner) {
            Some(Body::Data { branches, .. }) => self.choices.any(branches.into_iter()),
            _ => None,
        };
        let Some(constructor) = branch.as_ref().and_then(Ty::constructor) else {
            return owner;
        };
        let names = self.names(constructor.fields.len());
        let block = self.block(constructor.clone(), &names, size);
        match constructor.is_mutable && self.choices.one_in(4) {
            true => Form::Adopts.of([block, self.adoptee(0)]),
            false => block,
        }
    }
}
