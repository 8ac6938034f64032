//! The types whose evidence at run time is always nothing.

use super::Ty;
use crate::Kernel;
use crate::derivation::Form;
use mezzo_syntax::resolved::Kind;

impl Kernel<'_> {
    /// ```text
    /// ───────────────────────────────────────────────────────────────────────
    /// int, unknown, dynamic, empty, =x and any arithmetic fact are weightless
    ///
    /// t, u, p and q are weightless    C is immutable
    /// ────────────────────────────────────────────────────────────────────
    /// so are (t, u), (t | p), p * q, x: t, x @ t, [a] t, {a} t, (t | m v),
    /// and C { f: t | p } adopts v
    ///
    /// N is not abstract    its bodies are weightless, given that its parameters and its group are
    /// each ui is weightless, or is a value
    /// ─────────────────────────────────────────────────────────────────────────────────────────── weightless
    /// N u1 … un is weightless
    /// ```
    /// A function is not: its evidence may be an adapter.
    pub(crate) fn is_weightless(&self, ty: &Ty) -> bool {
        self.is_weightless_under(ty, 0)
    }

    /// A variable that is bound outside is a parameter of a definition, and is taken to be so.
    fn is_weightless_under(&self, ty: &Ty, depth: u32) -> bool {
        let depth = depth + ty.form.binds();
        let is_so =
            |part: &Ty| self.spend(1) && ty.within(|_| self.is_weightless_under(part, depth));
        match ty.view() {
            (Form::Unknown | Form::Dynamic | Form::Empty | Form::Singleton, _) => true,
            (Form::Compare(_) | Form::Either, _) => true,
            (Form::Bound(index), _) => index >= depth,
            (Form::Block(constructor), [contents @ .., _]) => {
                !self.is_mutable(constructor) && contents.iter().all(is_so)
            }
            (Form::Tuple | Form::Star | Form::Bar | Form::Forall(_) | Form::Exists(_), parts) => {
                parts.iter().all(is_so)
            }
            (Form::Named | Form::At, [_, body]) | (Form::Constrained(_), [body, _]) => is_so(body),
            (Form::Apply(name), arguments) => {
                let definition = self.definition(name);
                let mut arguments = arguments.iter().zip(&definition.parameters);
                definition.is_weightless
                    && arguments.all(|(argument, kind)| *kind == Kind::Value || is_so(argument))
            }
            _ => false,
        }
    }
}
