//! Folds a permission back up, for people. No rule depends on anything here.
//!
//! The rules hold `r @ ref int` as `r @ Ref { contents = y }` and `y @ int`, and a wand as a
//! function and a hidden permission. The program wrote neither.

use crate::Kernel;
use crate::context::Permission;
use crate::derivation::{Form, Var, Variable};
use crate::types::Ty;
use mezzo_syntax::resolved::Constructor;

/// A larger type is shown as it is.
const MAX_SIZE: u32 = 200;

impl Kernel<'_> {
    pub(crate) fn word(&self, permission: &Permission) -> String {
        self.show_folded(permission).replace("(() | ", "(| ")
    }

    fn show_folded(&self, permission: &Permission) -> String {
        let ty = &permission.ty;
        if ty.size > MAX_SIZE {
            return self.show_permission(permission);
        }
        match (permission.subject, self.as_wand(ty)) {
            (Some(value), Some(wand)) => format!("{} @ {wand}", self.show(&Ty::var(value))),
            (None, Some(wand)) => wand,
            (_, None) => {
                let folded = self.folded(ty).unwrap_or_else(|| ty.clone());
                self.show_permission(&permission.with(folded))
            }
        }
    }

    pub(crate) fn is_hidden(&self, var: Var) -> bool {
        matches!(self.context.variable(var), Variable::Hidden(..))
    }

    /// `wand p q` for `((| consumes (p * ammo)) -> (| q) | ammo)`, with `ammo` hidden or bound.
    fn as_wand(&self, ty: &Ty) -> Option<String> {
        let (body, is_bound) = match ty.view() {
            (Form::Exists(_), [body]) => (body, true),
            _ => (ty, false),
        };
        let (Form::Bar, [function, ammunition]) = body.view() else {
            return None;
        };
        let is_ammunition = match ammunition.form {
            Form::Var(var) => !is_bound && self.is_hidden(var),
            form => is_bound && form == Form::Bound(0),
        };
        let (true, (Form::Arrow, [domain, codomain])) = (is_ammunition, function.view()) else {
            return None;
        };
        let side = |side: &Ty| {
            let (Form::Bar, [unit, permissions @ ..]) = side.view() else {
                return None;
            };
            let conjuncts = permissions.iter().flat_map(|it| match it.view() {
                (Form::Star, parts) => parts,
                _ => std::slice::from_ref(it),
            });
            let others = conjuncts.filter(|it| it.form != ammunition.form);
            let whole = Ty::star(others.cloned().collect());
            let is_plain = unit.form == Form::Tuple && unit.parts().is_empty() && whole.is_closed();
            is_plain.then(|| match whole.parts() {
                [] => self.show(&whole),
                _ => format!("({})", self.show(&whole)),
            })
        };
        Some(format!("wand {} {}", side(domain)?, side(codomain)?))
    }

    /// A block with the types of its plain fields put in, by its type's name if that says as much.
    fn folded(&self, ty: &Ty) -> Option<Ty> {
        match ty.view() {
            (Form::Block(constructor), _) => {
                let block = self.with_plain_fields(ty);
                Some(self.by_name(constructor, &block).unwrap_or(block))
            }
            (Form::Apply(owner), arguments) => {
                let constructor = Constructor { owner, branch: 0 };
                let block = self.branch_at(constructor, arguments)?;
                self.by_name(constructor, &self.with_plain_fields(&block))
            }
            _ => None,
        }
    }

    fn with_plain_fields(&self, block: &Ty) -> Ty {
        block.map(|field| self.plain_type(field).unwrap_or(field).clone())
    }

    /// `int` for `=y`, if `y` is an integer.
    pub(crate) fn plain_type(&self, singleton: &Ty) -> Option<&Ty> {
        let (Form::Singleton, [value]) = singleton.view() else {
            return None;
        };
        let (types, var) = (&self.listing.naming.plain_types, self.value_of(value).ok()?);
        types.get(&var).or(types.get(&self.context.root(var)))
    }

    /// `N u` for a block of `N`'s only constructor, where each parameter is the type of a field.
    fn by_name(&self, constructor: Constructor, block: &Ty) -> Option<Ty> {
        let definition = self.definition(constructor.owner);
        let ([declared], Form::Block(_)) = (definition.branches(), block.form) else {
            return None;
        };
        let argument = |index| {
            let mut fields = declared.parts().iter().zip(block.parts());
            let (_, field) = fields.find(|(it, _)| it.form == Form::Bound(index))?;
            Some(field.clone())
        };
        let indices = (0..definition.parameters.len() as u32).rev();
        let arguments: Vec<Ty> = indices.map(argument).collect::<Option<_>>()?;
        self.equal(&self.branch_at(constructor, &arguments)?, block)
            .then(|| Ty::new(Form::Apply(constructor.owner), arguments))
    }
}

/// An expression without the parentheses around the whole of it, unless they make it a tuple.
pub fn unwrapped(text: &str) -> &str {
    let inside = text.strip_prefix('(').and_then(|it| it.strip_suffix(')'));
    let depth = |depth: u32, character| match character {
        '(' => Some(depth + 1),
        ')' => depth.checked_sub(1),
        ',' if depth == 0 => None,
        _ => Some(depth),
    };
    let is_whole = |it: &&str| !it.is_empty() && it.chars().try_fold(0, depth).is_some();
    inside.filter(is_whole).unwrap_or(text)
}
