//! Warnings about patterns that are well-typed, and probably not what was meant.
//!
//! Nothing here changes what the search finds. Where an answer would take long, there is no warning.

mod cases;
mod examples;
mod wording;

use super::Search;
use super::types::{Name, Var};
use cases::{parts, split, test_of};
use mezzo_syntax::resolved::{Binder, Constructor, Expr, ExprForm, Pattern, PatternForm};
use mezzo_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

/// How many warnings one file reports at most.
const MAX_WARNINGS: usize = 200;

/// A variable is compared with the constructors of a type that has at most so many.
const MAX_COMPARED: usize = 256;

#[derive(Default)]
pub struct Warnings {
    pub found: Vec<Diagnostic>,
    /// The outermost `match` in progress on each value, or else the latest.
    matches: FxHashMap<Var, Span>,
}

/// What is known of a `match` before its arms are checked.
pub struct Review<'e> {
    arms: &'e [(Pattern, Expr)],
    /// For each arm still to come, whether the earlier ones leave it any value.
    is_reached: std::vec::IntoIter<bool>,
    /// The first arm that matches every value.
    catch_all: Option<Span>,
    /// The value, if what is known of it comes from a signature or from an enclosing `match`. One
    /// that the code has just built is left alone, as the condition of `if true` is.
    declared: Option<Var>,
}

impl Warnings {
    pub fn in_order(mut self) -> Vec<Diagnostic> {
        self.found.sort_by_key(|warning| warning.span);
        self.found.dedup();
        self.found
    }
}

impl Search<'_> {
    /// After an error, what is held says little about the rest of its definition.
    fn is_warning(&self) -> bool {
        self.options.find_warnings
            && !self.errors.is_muted
            && self.warnings.found.len() < MAX_WARNINGS
    }

    /// Warns if a `match` can fail.
    pub(super) fn review_match<'e>(
        &mut self,
        expr: &Expr,
        scrutinee: &Expr,
        value: Var,
        arms: &'e [(Pattern, Expr)],
    ) -> Option<Review<'e>> {
        self.is_warning().then_some(())?;
        let patterns = arms.iter().map(|(pattern, _)| pattern);
        let mut cases = split(patterns.clone(), self.units)?;
        if arms.is_empty() {
            cases.missing = Vec::from_iter(self.any_constructor(value));
        }
        if let Some(example) = self.possible_case(value, &cases.missing) {
            let warning = self
                .reporter()
                .missing_arm(expr.span.to(scrutinee.span), &example);
            self.warnings.found.push(warning);
        }
        let value = self.state.representative(value);
        let outermost = self.warnings.matches.entry(value).or_insert(expr.span);
        let is_nested = *outermost != expr.span && outermost.contains(expr.span);
        if !is_nested {
            *outermost = expr.span;
        }
        Some(Review {
            arms,
            is_reached: cases.is_reached.into_iter(),
            catch_all: patterns
                .clone()
                .find(|it| test_of(it).is_none())
                .map(|it| it.span),
            declared: (is_nested || self.is_parameter(value)).then_some(value),
        })
    }

    fn is_parameter(&self, value: Var) -> bool {
        let (Name::Declared(binder), Some((signature, _))) =
            (self.state.variables[value].name, self.clues.enclosing)
        else {
            return false;
        };
        signature.contains(self.units.binder(binder).span)
    }

    /// Warns about an arm whose pattern has just been matched.
    pub(super) fn review_arm(
        &mut self,
        review: &mut Option<Review>,
        pattern: &Pattern,
        body: &Expr,
    ) {
        let Some(review) = review.as_mut().filter(|_| self.is_warning()) else {
            return;
        };
        let is_reached = review.is_reached.next().unwrap_or(true);
        let is_ruled_out = self.state.context.is_contradictory;
        let earlier = self.warnings.found.len();
        if !is_ruled_out {
            let is_last = review
                .arms
                .last()
                .is_some_and(|(it, _)| it.site == pattern.site);
            self.review_variables(pattern, !is_last);
        }
        let warning = match review.declared {
            _ if self.warnings.found.len() > earlier => return,
            _ if !is_reached => self.reporter().shadowed_arm(pattern.span, review.catch_all),
            // `-> fail` says that the author knows.
            Some(value) if is_ruled_out && !matches!(body.form, ExprForm::Fail) => {
                self.reporter().ruled_out_arm(pattern.span, value)
            }
            _ => return,
        };
        self.warnings.found.push(warning);
    }

    /// Warns if the pattern of a `let` can fail.
    pub(super) fn review_let(&mut self, pattern: &Pattern, value: Var) {
        if test_of(pattern).is_some()
            && self.is_warning()
            && let Some(cases) = split([pattern].into_iter(), self.units)
            && let Some(example) = self.possible_case(value, &cases.missing)
        {
            let warning = self.reporter().refutable_let(pattern.span, &example);
            self.warnings.found.push(warning);
        }
    }

    /// Warns about each variable that is spelt like a constructor of its value's type.
    ///
    /// A name such as `node` is natural for a `Node { … }`, so a constructor with fields counts only
    /// if the variable `hides_arms`: it is a whole pattern, and not the last.
    fn review_variables(&mut self, pattern: &Pattern, hides_arms: bool) {
        match &pattern.form {
            PatternForm::Variable(binder) => {
                if let Some(constructor) = self.namesake(*binder)
                    && (hides_arms || self.units.branch(constructor).fields.is_empty())
                {
                    let warning = self.reporter().constructor_like(*binder, constructor);
                    self.warnings.found.push(warning);
                }
            }
            PatternForm::Construct(constructor, fields) => {
                let names = &self.units.branch(*constructor).fields;
                for (position, field) in fields {
                    let is_named_after_field =
                        self.units.text(field.span) == Some(&names[*position]);
                    if !is_named_after_field {
                        super::deep(|| self.review_variables(field, false));
                    }
                }
            }
            _ => {
                for part in parts(pattern) {
                    super::deep(|| self.review_variables(part, false));
                }
            }
        }
    }

    /// The constructor that differs from a variable only by its capitals, among two or more.
    fn namesake(&self, binder: Binder) -> Option<Constructor> {
        let owner = self.data_type_of(*self.state.definitions.bindings.get(&binder)?)?;
        let branches = self.units.definition(owner).branches();
        (2..=MAX_COMPARED).contains(&branches.len()).then_some(())?;
        let name = &self.units.binder(binder).name;
        let branch = branches
            .iter()
            .position(|it| it.name.eq_ignore_ascii_case(name))? as u32;
        Some(Constructor { owner, branch })
    }
}
