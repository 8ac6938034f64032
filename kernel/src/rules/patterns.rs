//! Patterns: naming the parts of a value, and learning its constructor.

use crate::context::{Meaning, Permission, Structure};
use crate::derivation::{Action, Form, Slot, Var};
use crate::lines::choices;
use crate::types::Ty;
use crate::{Flow, Kernel, deep, premise};
use mezzo_syntax::resolved::{Binder, Constructor, Expr, Kind, Pattern, PatternForm, Site, Type};

/// The annotations inside a pattern, with their values, by how many others enclose them.
type Layers<'w> = Vec<Vec<(Var, &'w Type)>>;

impl Kernel<'_> {
    /// ```text
    /// e ⟹ x     p matches x
    /// ────────────────────── let
    /// let p = e
    /// ```
    /// `let p : t = e` is `let p = (e : t)`.
    pub(super) fn define_by_pattern(&mut self, pattern: &Pattern, expr: &Expr) -> Flow {
        self.span = expr.span;
        let (inner, value) = match &pattern.form {
            PatternForm::Ascribe(inner, written) => {
                (&**inner, self.ascribe(expr.site, expr, written)?)
            }
            _ => (pattern, self.expression(expr, None)?),
        };
        self.match_pattern(inner, value, pattern.site)
    }

    /// ```text
    ///                  the name z now stands for x    p matches x      p matches x    assert x @ t
    /// ───────────      ──────────────────────────────────────────      ─────────────────────────── pattern
    /// _ matches x      z matches x    p as z matches x                 (p : t) matches x
    /// ```
    /// Annotations wait until every test has succeeded. Then the outermost are asserted together,
    /// then those inside them, and so on.
    pub(super) fn match_pattern(&mut self, pattern: &Pattern, value: Var, whole: Site) -> Flow {
        let mut layers = Layers::new();
        self.context.is_matching = true;
        let outcome = self.pattern(pattern, value, 0, &mut layers);
        self.context.is_matching = false;
        outcome?;
        layers.iter().try_for_each(|layer| {
            self.annotation("pattern", whole, Slot::Enter, |kernel| {
                let annotated = |(value, written): &(Var, &Type)| {
                    Ok(Ty::new(
                        Form::At,
                        [Ty::var(*value), kernel.written(written, Kind::Type)?],
                    ))
                };
                let all = Ty::star(layer.iter().map(annotated).collect::<Flow<_>>()?);
                Ok([Permission::bare(all.clone()), Permission::bare(all)])
            })
        })
    }

    fn pattern<'w>(
        &mut self,
        pattern: &'w Pattern,
        value: Var,
        depth: usize,
        layers: &mut Layers<'w>,
    ) -> Flow {
        self.span = pattern.span;
        deep(|| match &pattern.form {
            PatternForm::Any => Ok(()),
            PatternForm::Variable(binder) => {
                self.name_value(*binder, value);
                Ok(())
            }
            PatternForm::As(inner, binder) => {
                self.name_value(*binder, value);
                self.pattern(inner, value, depth, layers)
            }
            PatternForm::Ascribe(inner, written) => {
                layers.resize(layers.len().max(depth + 1), Vec::new());
                layers[depth].push((value, written));
                self.pattern(inner, value, depth + 1, layers)
            }
            PatternForm::Tuple(parts) => {
                let tuple = self.match_tuple(pattern.site, value, parts.len())?;
                let mut parts = parts.iter().zip(tuple.fields);
                parts.try_for_each(|(part, field)| self.pattern(part, field, depth, layers))
            }
            PatternForm::Construct(constructor, parts) => {
                let block = self.match_constructor(pattern.site, value, *constructor)?;
                parts.iter().try_for_each(|(position, part)| {
                    premise(
                        *position < block.fields.len(),
                        "the constructor has the field of the pattern",
                    )?;
                    self.pattern(part, block.fields[*position], depth, layers)
                })
            }
        })
    }

    pub(super) fn name_value(&mut self, binder: Binder, value: Var) {
        self.context.name(binder, Meaning::Value(value));
        self.label_name(value, binder);
    }

    /// ```text
    /// x ↦ (y, z) is held     p matches y     q matches z
    /// ────────────────────────────────────────────────── match-tuple
    /// (p, q) matches x
    /// ```
    fn match_tuple(&mut self, site: Site, value: Var, arity: usize) -> Flow<Structure> {
        let tuple = self.fields("match-tuple", site, Slot::Before, value, None)?;
        premise(
            tuple.fields.len() == arity,
            "the tuple is as long as the pattern",
        )?;
        Ok(tuple)
    }

    /// ```text
    /// x has the data type of C    a test finds that x has C    x ↦ C(y) is held    p matches y
    /// ──────────────────────────────────────────────────────────────────────────────────────── match-constructor
    /// C { f = p } matches x
    /// ```
    fn match_constructor(
        &mut self,
        site: Site,
        value: Var,
        constructor: Constructor,
    ) -> Flow<Structure> {
        let (_, held) = self.access("test", site, value)?;
        premise(
            self.data_type(&held)? == constructor.owner,
            "the value has the type of the pattern",
        )?;
        self.context.tested = Some((value, constructor));
        self.fields(
            "match-constructor",
            site,
            Slot::After,
            value,
            Some(constructor),
        )
    }

    fn fields(
        &mut self,
        rule: &'static str,
        site: Site,
        slot: Slot,
        value: Var,
        constructor: Option<Constructor>,
    ) -> Flow<Structure> {
        choices!(self, rule, site, slot, &Action::Fields(handle));
        let structure = self.inspect_for(handle, value)?.structure()?.clone();
        premise(
            structure.constructor == constructor,
            "the structure is that of the pattern",
        )?;
        Ok(structure)
    }
}
