//! Small edits of a type. They keep it well-formed, and know nothing of what they do to its meaning.

use super::{
    Binding, Body, Constructor, Definition, Drawer, Form, Kind, Mode, Ty, Variable, library,
};
use super::{COMPARISONS, OPERATORS};

/// How often an edit may come to nothing before the type is left as it is.
const ATTEMPTS: usize = 12;

/// A place inside a type.
#[derive(Clone)]
pub struct Site {
    /// The position of each part on the way there.
    pub path: Vec<usize>,
    pub ty: Ty,
    /// The variables that the enclosing type binds around it.
    pub bound: Vec<Variable>,
    /// Whether `consumes` may stand there.
    pub is_in_domain: bool,
    /// Whether it is left of an odd number of arrows.
    pub is_negative: bool,
}

impl Ty {
    /// Every place but the `x` of an `x: t`, the whole first.
    pub fn sites(&self) -> Vec<Site> {
        let mut sites = vec![Site {
            path: Vec::new(),
            ty: self.clone(),
            bound: self.introduced(),
            is_in_domain: false,
            is_negative: false,
        }];
        let mut next = 0;
        while let Some(site) = sites.get(next).cloned() {
            let parts = site.ty.parts.iter().enumerate();
            let parts = parts.skip(usize::from(site.ty.form == Form::Named));
            sites.extend(parts.map(|(at, part)| Site {
                path: [&site.path[..], &[at]].concat(),
                ty: part.clone(),
                bound: [site.bound.clone(), site.ty.bound_at(at)].concat(),
                is_in_domain: site.ty.is_domain_at(at, site.is_in_domain),
                is_negative: site.is_negative != (site.ty.form == Form::Arrow && at == 0),
            }));
            next += 1;
        }
        sites
    }

    pub fn with(&self, path: &[usize], new: Ty) -> Ty {
        match path.split_first() {
            None => new,
            Some((&at, rest)) => self.with_part(at, self.parts[at].with(rest, new)),
        }
    }
}

impl Drawer<'_, '_> {
    /// The type with one small change.
    pub fn edit(&mut self, whole: &Ty) -> Ty {
        let sites = whole.sites();
        for _ in 0..ATTEMPTS {
            let site = &sites[self.choices.below(sites.len())];
            if let Some(new) = self.under(&site.bound, |it| it.change(site)) {
                let edited = whole.with(&site.path, new);
                if edited != *whole && edited.is_well_formed(&self.scope) {
                    return edited;
                }
            }
        }
        whole.clone()
    }

    /// Puts a new variable in the place of some part, and gives that part too.
    pub fn abstract_part(&mut self, whole: &Ty) -> Option<(Ty, Variable, Ty)> {
        let is_detachable = |site: &Site| {
            let is_term = matches!(site.ty.form, Form::Literal(_) | Form::Operation(_));
            !is_term && site.ty.introduced().is_empty() && site.ty.is_well_formed(&self.scope)
        };
        let sites: Vec<_> = whole.sites().into_iter().filter(is_detachable).collect();
        let site = self.choices.any(sites.iter())?;
        let variable = self.fresh(site.ty.kind());
        let is_everywhere = !self.choices.one_in(3);
        let alike = sites.iter().filter(|it| it.ty == site.ty);
        let alike = alike.filter(|it| is_everywhere || it.path == site.path);
        let general = alike.fold(whole.clone(), |ty, it| ty.with(&it.path, variable.ty()));
        let scope = [&self.scope[..], std::slice::from_ref(&variable)].concat();
        (general.is_well_formed(&scope)).then(|| (general, variable, site.ty.clone()))
    }

    /// The same type with a new alias for one part, which takes the part's variables as arguments.
    pub fn with_alias(&mut self, whole: &Ty) -> Option<Ty> {
        // A constructor type that may adopt means another thing in a definition, where no clause
        // is implied. Nor can an alias stand before `adopts`.
        let adopters = self.types.0.iter().filter(|it| {
            matches!(
                it.body,
                Body::Data {
                    adopts: Some(_),
                    ..
                }
            )
        });
        let adopters: Vec<_> = adopters
            .flat_map(|it| it.branches())
            .filter_map(Ty::constructor)
            .collect();
        let is_adopter = |ty: &Ty| matches!(&ty.form, Form::Block(it) if adopters.iter().any(|one| one.name == it.name));
        let has_adopts = whole.contains(&|it| it.form == Form::Adopts);
        let can_be_named = |Site { ty, .. }: &Site| {
            ty.kind() != Kind::Value
                && ty.introduced().is_empty()
                && ty.is_well_formed(&ty.free())
                && !(has_adopts && matches!(ty.form, Form::Block(_)))
                && !ty.contains(&is_adopter)
        };
        let Site { ty, path, .. } = self
            .choices
            .any(whole.sites().into_iter().filter(can_be_named))?;
        let name = format!("t{}", self.number());
        let alias = Definition::new(&name, ty.free(), ty.kind(), Body::Alias(ty));
        let named = whole.with(&path, alias.general());
        self.types.0.push(alias);
        Some(named)
    }

    fn change(&mut self, site: &Site) -> Option<Ty> {
        let (ty, kind) = (&site.ty, site.ty.kind());
        if kind == Kind::Value {
            return self.vary(ty);
        }
        match self.choices.below(20) {
            0..3 if kind == Kind::Type => Some(Form::Unknown.leaf()),
            0..3 => Some(Form::Empty.leaf()),
            3 | 4 => Some(self.draw(kind, 0)),
            5 | 6 => self
                .choices
                .any(ty.parts.iter().filter(|it| it.kind() == kind).cloned()),
            7 => self.swap_parts(ty),
            8 | 9 => self.hoist(ty),
            10 | 11 if site.is_in_domain => Some(Form::Consumes.of([ty.clone()])),
            10..13 => self.wrap(ty),
            _ => self.vary(ty),
        }
    }

    fn swap_parts(&mut self, ty: &Ty) -> Option<Ty> {
        let (one, first) = self.choices.any(ty.parts.iter().enumerate())?;
        let is_alike = |(_, it): &(usize, &Ty)| it.kind() == first.kind() && *it != first;
        let (other, second) = self
            .choices
            .any(ty.parts.iter().enumerate().filter(is_alike))?;
        Some(
            ty.with_part(one, second.clone())
                .with_part(other, first.clone()),
        )
    }

    /// Moves a quantifier, a permission or a constraint out of a part: `ref (t | p)` to `(ref t | p)`.
    fn hoist(&mut self, ty: &Ty) -> Option<Ty> {
        let is_wrapper = |(_, it): &(usize, &Ty)| match it.form {
            Form::Forall(..) | Form::Exists(..) => true,
            Form::Bar | Form::Constrained(_) => ty.kind() == Kind::Type,
            _ => false,
        };
        let (at, wrapper) = self
            .choices
            .any(ty.parts.iter().enumerate().filter(is_wrapper))?;
        Some(wrapper.with_part(0, ty.with_part(at, wrapper.parts[0].clone())))
    }

    fn wrap(&mut self, ty: &Ty) -> Option<Ty> {
        let is_type = ty.kind() == Kind::Type;
        let joined = if is_type { Form::Bar } else { Form::Star };
        Some(match self.choices.below(10) {
            0 | 1 => joined.of([ty.clone(), self.permission(0)]),
            2 => joined.of([ty.clone(), Ty::known_permission()]),
            3 if is_type => self.constrained(ty.clone()),
            4 if is_type => Form::Named.of([self.fresh(Kind::Value).ty(), ty.clone()]),
            3 | 4 => joined.of([ty.clone(), ty.clone()]),
            choice => {
                let (general, variable, _) = self.abstract_part(ty)?;
                let form = if choice < 8 {
                    Form::Exists
                } else {
                    Form::Forall
                };
                form(variable, Binding::Written).of([general])
            }
        })
    }

    /// A change that is particular to the form.
    fn vary(&mut self, ty: &Ty) -> Option<Ty> {
        let same_parts = |form: Form| form.of(ty.parts.iter().cloned());
        Some(match &ty.form {
            Form::Variable(variable) => self.draw(variable.kind, 0),
            Form::Literal(number) => Form::Literal(number + self.choices.among(&[1, -1])).leaf(),
            Form::Operation(_) => same_parts(Form::Operation(self.choices.among(&OPERATORS))),
            Form::Fact(_) => same_parts(Form::Fact(self.choices.among(&COMPARISONS))),
            Form::Constrained(Mode::Exclusive) => same_parts(Form::Constrained(Mode::Duplicable)),
            Form::Constrained(_) if ty.parts[1].kind() == Kind::Type => {
                same_parts(Form::Constrained(Mode::Exclusive))
            }
            Form::Forall(variable, _) | Form::Exists(variable, _) if !self.choices.one_in(3) => {
                let argument = self.draw(variable.kind, 0);
                ty.parts[0].replace(variable, argument)
            }
            Form::Forall(variable, how) => same_parts(Form::Exists(variable.clone(), *how)),
            Form::Exists(variable, how) => same_parts(Form::Forall(variable.clone(), *how)),
            Form::Tuple | Form::Star => self.resize(ty)?,
            Form::Arrow => self.frame(ty),
            Form::Apply(..) if self.choices.one_in(4) => self.rename_head(ty)?,
            Form::Apply(..) => self.unfolded(ty)?,
            Form::Block(constructor) if self.choices.one_in(2) => self.reorder(constructor, ty),
            Form::Block(_) => self.retag(ty)?,
            Form::Consumes | Form::Adopts | Form::Bar => ty.parts[0].clone(),
            Form::Named => ty.parts[1].clone(),
            _ if ty.kind() == Kind::Type => Form::Dynamic.leaf(),
            _ => return None,
        })
    }

    fn resize(&mut self, ty: &Ty) -> Option<Ty> {
        let mut parts = ty.parts.to_vec();
        let (position, part) = self.choices.any(ty.parts.iter().enumerate())?;
        match self.choices.one_in(2) {
            true => parts.push(part.clone()),
            false => _ = parts.remove(position),
        }
        Some(match &parts[..] {
            [only] => only.clone(),
            _ => ty.form.clone().of(parts),
        })
    }

    /// Adds a permission to the domain, to the result, or to both.
    fn frame(&mut self, arrow: &Ty) -> Ty {
        let permission = self.permission(0);
        let with = |at: usize, added: Ty| Form::Bar.of([arrow.parts[at].clone(), added]);
        let consumed = Form::Consumes.of([permission.clone()]);
        match self.choices.below(4) {
            0 => arrow.with_part(0, with(0, permission)),
            1 => arrow.with_part(1, with(1, permission)),
            2 => Form::Arrow.of([with(0, consumed), with(1, permission)]),
            _ => Form::Arrow.of([with(0, permission.clone()), with(1, permission)]),
        }
    }

    fn unfolded(&mut self, ty: &Ty) -> Option<Ty> {
        match self.types.unfold(ty)? {
            Body::Alias(body) => Some(body),
            Body::Data { branches, adopts } => {
                let branch = self.choices.any(branches.into_iter())?;
                Some(
                    adopts
                        .into_iter()
                        .fold(branch, |it, ty| Form::Adopts.of([it, ty])),
                )
            }
            Body::Abstract(_) => None,
        }
    }

    /// Another named type, at the same arguments.
    fn rename_head(&mut self, ty: &Ty) -> Option<Ty> {
        let fitting = self
            .types
            .0
            .iter()
            .chain(&library().definitions)
            .filter(|it| {
                let kinds = it.parameters.iter().map(|parameter| parameter.kind);
                it.kind == ty.kind() && kinds.eq(ty.parts.iter().map(Ty::kind))
            });
        let is_near = |name: &str| name.split("::").next() == ty.name().split("::").next();
        let fitting = fitting.filter(|it| !it.name.contains("::") || is_near(&it.name));
        Some(self.choices.any(fitting)?.applied(ty.parts.iter().cloned()))
    }

    /// Writes the fields in another order. Their types follow them, or stay where they are.
    fn reorder(&mut self, constructor: &Constructor, block: &Ty) -> Ty {
        let (mut constructor, mut parts) = (constructor.clone(), block.parts.to_vec());
        let count = constructor.fields.len();
        constructor.fields.rotate_left(count.min(1));
        if self.choices.one_in(2) {
            parts[..count].rotate_left(count.min(1));
        }
        Form::Block(constructor.into()).of(parts)
    }

    /// Another constructor with as many fields.
    fn retag(&mut self, block: &Ty) -> Option<Ty> {
        let definitions = self.types.0.iter().chain(&library().definitions);
        let branches = definitions
            .flat_map(|it| it.branches())
            .filter_map(Ty::constructor);
        let fitting = branches.filter(|it| it.fields.len() + 1 == block.parts.len());
        let constructor = self
            .choices
            .any(fitting.filter(|it| !it.name.contains("::")))?;
        Some(Form::Block(constructor.clone()).of(block.parts.iter().cloned()))
    }
}
