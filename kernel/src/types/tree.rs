//! Types as trees, and substitution. A bound variable is the number of quantifiers between it and
//! its own, so `[a] [b] (a, b)` is `[] [] (1, 0)` and renaming changes nothing.

use crate::deep;
use crate::derivation::{Form, Var};
use mezzo_syntax::resolved::Constructor;
use std::rc::Rc;

/// A type, a permission or a value. A clone shares its parts.
#[derive(Clone)]
pub struct Ty {
    pub form: Form,
    parts: Option<Rc<[Ty]>>,
    /// How many quantifiers must enclose it for it to be closed.
    reach: u32,
    /// How many nodes it has, with shared parts counted each time.
    pub size: u32,
    pub height: u32,
    pub has_vars: bool,
}

/// The parts of a [`Form::Block`].
pub struct Block<'t> {
    pub constructor: Constructor,
    /// The fields, then the permission.
    pub contents: &'t [Ty],
    pub adopts: &'t Ty,
}

/// A recursion over a type of this height fits in the room that [`deep`] leaves.
const SHALLOW: u32 = 48;

impl Form {
    /// How many variables it binds in its parts.
    pub(crate) fn binds(self) -> u32 {
        matches!(self, Form::Forall(_) | Form::Exists(_)).into()
    }
}

impl Ty {
    pub fn leaf(form: Form) -> Self {
        let reach = match form {
            Form::Bound(index) => index.saturating_add(1),
            _ => 0,
        };
        Self {
            form,
            parts: None,
            reach,
            size: 1,
            height: 1,
            has_vars: matches!(form, Form::Var(_)),
        }
    }

    pub fn new(form: Form, parts: impl IntoIterator<Item = Ty>) -> Self {
        let mut ty = Self::leaf(form);
        let parts = parts.into_iter();
        if parts.size_hint().1 == Some(0) {
            return ty;
        }
        let parts: Rc<[Ty]> = parts.collect();
        for part in parts.iter() {
            ty.reach = ty.reach.max(part.reach.saturating_sub(form.binds()));
            ty.size = ty.size.saturating_add(part.size);
            ty.height = ty.height.max(part.height.saturating_add(1));
            ty.has_vars |= part.has_vars;
        }
        ty.parts = Some(parts);
        ty
    }

    pub fn var(var: Var) -> Self {
        Self::leaf(Form::Var(var))
    }

    /// The conjunction of any number of permissions.
    pub fn star(mut conjuncts: Vec<Ty>) -> Self {
        match conjuncts.len() {
            0 => Self::leaf(Form::Empty),
            1 => conjuncts.remove(0),
            _ => Self::new(Form::Star, conjuncts),
        }
    }

    pub fn parts(&self) -> &[Ty] {
        self.parts.as_deref().unwrap_or_default()
    }

    pub fn view(&self) -> (Form, &[Ty]) {
        (self.form, self.parts())
    }

    pub fn as_block(&self) -> Option<Block<'_>> {
        let (Form::Block(constructor), [contents @ .., adopts]) = self.view() else {
            return None;
        };
        Some(Block {
            constructor,
            contents,
            adopts,
        })
    }

    /// What lies under the leading universal quantifiers.
    pub fn under_foralls(&self) -> &Ty {
        let mut ty = self;
        while let (Form::Forall(_), [body]) = ty.view() {
            ty = body;
        }
        ty
    }

    /// What a branch of a data type adopts.
    pub fn clause(&self) -> Option<&Ty> {
        let mut branch = self;
        while let (Form::Exists(_) | Form::Forall(_) | Form::Constrained(_), [body, ..])
        | (Form::Named, [_, body]) = branch.view()
        {
            branch = body;
        }
        Some(branch.as_block()?.adopts)
    }

    pub fn is_closed(&self) -> bool {
        self.reach == 0
    }

    /// Whether the two are one and the same tree.
    pub fn is(&self, other: &Ty) -> bool {
        self.form == other.form && std::ptr::eq(self.parts(), other.parts())
    }

    /// Runs a recursion over the parts, with room on the stack.
    pub fn within<'t, T>(&'t self, walk: impl FnOnce(&'t [Ty]) -> T) -> T {
        if self.height <= SHALLOW {
            walk(self.parts())
        } else {
            deep(|| walk(self.parts()))
        }
    }

    pub fn map(&self, change: impl FnMut(&Ty) -> Ty) -> Ty {
        self.within(|parts| Ty::new(self.form, parts.iter().map(change)))
    }

    pub fn contains(&self, test: &mut impl FnMut(Form) -> bool) -> bool {
        test(self.form) || self.within(|parts| parts.iter().any(|part| part.contains(test)))
    }

    pub fn each_var(&self, mut visit: impl FnMut(Var)) {
        self.contains(&mut |form| {
            if let Form::Var(var) = form {
                visit(var);
            }
            false
        });
    }

    /// Puts arguments for the variables of the nearest quantifiers, outermost first.
    pub fn substituted(&self, arguments: &[Ty]) -> Ty {
        let count = arguments.len() as u32;
        self.rebound(0, &|index, depth| match count.checked_sub(index + 1) {
            Some(position) => arguments[position as usize].shifted(depth),
            None => Ty::leaf(Form::Bound(index - count + depth)),
        })
    }

    /// The same type, to be put under more quantifiers.
    pub fn shifted(&self, by: u32) -> Ty {
        self.rebound(0, &|index, depth| Ty::leaf(Form::Bound(index + depth + by)))
    }

    /// Replaces each variable that is bound outside, given its index there and its depth here.
    fn rebound(&self, depth: u32, replace: &impl Fn(u32, u32) -> Ty) -> Ty {
        match self.form {
            _ if self.reach <= depth => self.clone(),
            Form::Bound(index) => replace(index - depth, depth),
            form => self.map(|part| part.rebound(depth + form.binds(), replace)),
        }
    }

    /// Replaces each free variable for which there is something, given its depth.
    pub fn replaced(&self, depth: u32, replace: &impl Fn(Var, u32) -> Option<Ty>) -> Ty {
        match self.form {
            _ if !self.has_vars => self.clone(),
            Form::Var(var) => replace(var, depth).unwrap_or_else(|| self.clone()),
            form => self.map(|part| part.replaced(depth + form.binds(), replace)),
        }
    }

    /// The body of one quantifier for each of these variables, outermost first.
    pub fn abstracted(&self, vars: &[Var]) -> Ty {
        if vars.is_empty() {
            return self.clone();
        }
        self.replaced(0, &|var, depth| {
            let index = vars.iter().rev().position(|bound| *bound == var)?;
            Some(Ty::leaf(Form::Bound(index as u32 + depth)))
        })
    }

    /// Binds each variable with its quantifier, outermost first.
    pub fn quantified(&self, binders: &[(Var, Form)]) -> Ty {
        let vars: Vec<Var> = binders.iter().map(|(var, _)| *var).collect();
        let bind = |body, (_, form): &(Var, Form)| Ty::new(*form, [body]);
        binders.iter().rev().fold(self.abstracted(&vars), bind)
    }
}

/// Dropping is a recursion too.
impl Drop for Ty {
    #[inline]
    fn drop(&mut self) {
        if self.height > SHALLOW {
            deep(|| drop(self.parts.take()));
        }
    }
}
