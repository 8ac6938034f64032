//! Patterns: naming the parts of a value, and refining its type by its constructor.

use super::Expect;
use crate::typing::permissions::Fact;
use crate::typing::recovery::Spot;
use crate::typing::report::Problem;
use crate::typing::types::{Head, Level, Name, Ty, Var};
use crate::typing::{Flow, Rule, Search, Slot, deep};
use mezzo_kernel::derivation::{Action, Step};
use mezzo_semantics::certificate::Quantity;

use mezzo_syntax::resolved::{
    Binder, Constructor, Expr, Kind, Pattern, PatternForm, Site, Type, TypeName,
};

/// An annotation inside a pattern.
struct Ascription<'p> {
    value: Var,
    written: &'p Type,
    /// How many others enclose it.
    depth: usize,
}

impl Search<'_> {
    /// `let p = e`
    pub(super) fn definition_by_pattern(&mut self, pattern: &Pattern, expr: &Expr) -> Flow<()> {
        let (inner, value) = match &pattern.form {
            PatternForm::Ascribe(inner, written) => {
                (&**inner, self.ascribed(expr.site, expr, written))
            }
            _ => {
                let hint = self.pattern_hint(pattern);
                (pattern, self.expression(expr, &Expect::Value(hint)))
            }
        };
        self.draft.flush(expr.site, Slot::After);
        self.review_let(inner, value?);
        self.bind_pattern(inner, value?, pattern.site)?;
        self.observe_within(pattern.span);
        Ok(())
    }

    fn pattern_hint(&mut self, pattern: &Pattern) -> Option<Ty> {
        match &pattern.form {
            PatternForm::Ascribe(_, written) => Some(self.state.translate(written)),
            PatternForm::Tuple(components) => {
                let hints: Vec<Option<Ty>> = deep(|| {
                    components
                        .iter()
                        .map(|component| self.pattern_hint(component))
                        .collect()
                });
                let is_useful = hints.iter().any(Option::is_some);
                is_useful.then(|| {
                    Ty::new(
                        Head::Tuple,
                        hints
                            .into_iter()
                            .map(|hint| hint.unwrap_or_else(|| Ty::leaf(Head::Unknown))),
                    )
                })
            }
            _ => None,
        }
    }

    /// Matches a value. Annotations are checked once all of it has matched, and those that stand
    /// side by side must hold together. `whole` is the site of the outermost pattern.
    pub(super) fn bind_pattern(&mut self, pattern: &Pattern, value: Var, whole: Site) -> Flow<()> {
        let mut ascriptions = Vec::new();
        self.pattern(pattern, value, 0, &mut ascriptions)?;
        ascriptions.sort_by_key(|ascription| ascription.depth);
        ascriptions
            .chunk_by(|one, other| one.depth == other.depth)
            .try_for_each(|layer| {
                let (all, wildcards) = self.with_wildcards(|state| {
                    let annotated = |it: &Ascription| Ty::at(it.value, state.translate(it.written));
                    Ty::star(layer.iter().map(annotated).collect())
                });
                self.ascribe(
                    Spot::new(pattern.span, whole, Slot::Enter),
                    None,
                    &all,
                    wildcards,
                )
            })?;
        self.observe_within(pattern.span);
        Ok(())
    }

    fn pattern<'p>(
        &mut self,
        pattern: &'p Pattern,
        value: Var,
        mut depth: usize,
        ascriptions: &mut Vec<Ascription<'p>>,
    ) -> Flow<()> {
        let parts: Vec<(&Pattern, Option<Var>)> = match &pattern.form {
            PatternForm::Any => Vec::new(),
            PatternForm::Variable(binder) => {
                self.name_value(*binder, value);
                Vec::new()
            }
            PatternForm::As(inner, binder) => {
                self.name_value(*binder, value);
                vec![(inner, Some(value))]
            }
            PatternForm::Ascribe(inner, written) => {
                ascriptions.push(Ascription {
                    value,
                    written,
                    depth,
                });
                depth += 1;
                vec![(inner, Some(value))]
            }
            PatternForm::Tuple(components) => {
                let values = self.match_tuple(pattern, value, components.len())?;
                components
                    .iter()
                    .enumerate()
                    .map(|(position, component)| (component, values.get(position).copied()))
                    .collect()
            }
            PatternForm::Construct(constructor, fields) => {
                let values = self.match_constructor(pattern, value, *constructor)?;
                fields
                    .iter()
                    .map(|(position, field)| (field, values.get(*position).copied()))
                    .collect()
            }
        };
        parts.into_iter().try_for_each(|(part, value)| {
            let value = value.unwrap_or_else(|| self.poisoned_value());
            deep(|| self.pattern(part, value, depth, ascriptions))
        })
    }

    pub(super) fn name_value(&mut self, binder: Binder, value: Var) {
        self.state.definitions.bindings.insert(binder, value);
        let value = self.state.representative(value);
        let is_unnamed = matches!(
            self.state.variables[value].name,
            Name::Anonymous | Name::Quantified(_) | Name::Field(..)
        );
        if is_unnamed && !self.units.binder(binder).name.is_empty() {
            self.state.variables.rename(value, Name::Declared(binder));
        }
        self.note_quantity(value, Quantity::Variable(binder));
    }

    /// ```text
    /// x @ (=y, =z) is held
    /// ──────────────────────────────────── match-tuple
    /// (p, q) matches x as p does y, q does z
    /// ```
    fn match_tuple(&mut self, pattern: &Pattern, value: Var, arity: usize) -> Flow<Vec<Var>> {
        self.solve_held_type(value, |search, level| {
            Ty::new(
                Head::Tuple,
                (0..arity).map(|_| {
                    Ty::var(
                        search
                            .state
                            .variables
                            .flexible_at(level, Kind::Type, Name::Anonymous),
                    )
                }),
            )
        });
        let fits =
            |_: &Self, fact: &Fact| fact.ty.head() == Head::Tuple && fact.ty.parts().len() == arity;
        let spot = Spot::before(pattern.span, pattern.site);
        let found = self.find_fact(spot, value, &fits, Problem::NotATuple(arity))?;
        let found = self.count_found(Rule::MatchTuple, found);
        self.fields(spot, found.map(|(fact, _)| fact))
    }

    /// The values that a pattern finds in a structure. After an error there may be none.
    fn fields(&mut self, spot: Spot, structure: Option<Fact>) -> Flow<Vec<Var>> {
        match &structure {
            Some(fact) => {
                self.write_line(spot.site, spot.slot, Action::Fields(fact.evidence.handle))
            }
            None => self.draft.flush(spot.site, spot.slot),
        }
        self.next_step()?;
        Ok(structure.map_or_else(Vec::new, |fact| self.state.field_values(&fact.ty)))
    }

    /// ```text
    /// x @ t u is held, and C is a constructor of t
    /// ──────────────────────────────────────────── match-constructor
    /// C { f = p } matches x  ⟹  x @ C { … }[u/a]
    /// ```
    /// If `x` is known to have another constructor of `t`, the arm is dead.
    fn match_constructor(
        &mut self,
        pattern: &Pattern,
        value: Var,
        constructor: Constructor,
    ) -> Flow<Vec<Var>> {
        self.solve_held_type(value, |search, level| {
            search.state.apply_flexibly(constructor.owner, level)
        });
        let fits =
            |search: &Self, fact: &Fact| search.open_data_type(fact) == Some(constructor.owner);
        let spot = Spot::before(pattern.span, pattern.site);
        let found = self.inspect(spot, value, &fits, Problem::NotOfType(constructor))?;
        let Some(fact) = self.count_found(Rule::MatchConstructor, found) else {
            return Ok(Vec::new());
        };
        let structure = self.refine(&fact, constructor);
        self.fields(Spot::after(pattern.span, pattern.site), structure)
    }

    /// The data type of a structure, or of a fact that is still folded.
    pub(in crate::typing) fn open_data_type(&self, fact: &Fact) -> Option<TypeName> {
        match fact.ty.as_block() {
            Some(block) => Some(block.constructor.owner),
            None => self
                .state
                .definitions
                .as_data(&fact.ty)
                .filter(|_| !fact.is_unfolded)
                .map(|(name, _)| name),
        }
    }

    /// Learns the constructor of a fact's value, and gives its structure.
    pub(in crate::typing) fn refine(
        &mut self,
        fact: &Fact,
        constructor: Constructor,
    ) -> Option<Fact> {
        let head = Head::Block(constructor);
        if fact.ty.head() == head {
            return Some(fact.clone());
        }
        if fact.is_structure() {
            if self.may_be_pretending() && fact.id > self.errors.last_sure_fact {
                return None;
            }
            self.count_applied(Rule::Contradiction);
            self.dismiss(Step::Mismatch(fact.evidence.handle));
            return None;
        }
        let known = self.state.context.arithmetic.len();
        // A value may be held at several instances of its type, and each has something to tell.
        let mut instances = self
            .state
            .context
            .facts(self.state.representative(fact.anchor))
            .to_vec();
        instances.retain(|it| it.id != fact.id && it.ty.head() == fact.ty.head());
        self.unfold(fact, constructor);
        for other in instances {
            if !other.is_unfolded && self.state.is_visible(&other) && self.state.is_held(&other) {
                self.unfold(&other, constructor);
            }
        }
        self.dismiss_if_infeasible(known);
        self.expose(fact.anchor, &|_, fact| fact.ty.head() == head)
    }

    /// Gives a form to the type of a value, if that type is still flexible.
    pub(in crate::typing) fn solve_held_type(
        &mut self,
        value: Var,
        form: impl FnOnce(&mut Self, Level) -> Ty,
    ) {
        if let Some(var) = self
            .state
            .flexible_type_of(self.state.representative(value))
        {
            let ty = form(self, self.state.variables[var].level);
            self.solve(var, &ty);
        }
    }
}
