//! The errors that are not about a missing permission, and giving up.

use super::source::point_in;
use crate::typing::budget::MAX_TYPE_SIZE;
use crate::typing::types::{Head, Ty, Var};
use crate::typing::{Limit, Reporter};
use mezzo_syntax::resolved::{Binder, Constructor, ExprForm, TypeName};
use mezzo_syntax::{Diagnostic, Edit, Fix, Span};
use smol_str::SmolStr;

/// Why an operation or a definition is refused.
pub enum Problem {
    Lacks(Ty),
    NotAFunction,
    NoSuchField(SmolStr),
    NotWritable(SmolStr),
    BadTagUpdate(Constructor),
    NotATuple(usize),
    NotOfType(Constructor),
    NotACondition,
    BadInstantiation,
    NoExistential(Ty),
    NotAnAdopter,
    BadVariance(Binder),
    BadAdoptsClause(Ty),
    NotExportable(Binder, Ty),
    TypeDiffers(TypeName, &'static str),
}

impl Reporter<'_, '_> {
    /// The error for a problem, perhaps with a value.
    pub(in crate::typing) fn problem(&self, subject: Option<Var>, problem: Problem) -> Diagnostic {
        let mut error = self.explain(subject, problem);
        if error.code != "missing-permission" {
            return self.with_holdings(error, subject);
        }
        error.help = subject.and_then(|value| self.lender(value));
        error
    }

    fn explain(&self, subject: Option<Var>, problem: Problem) -> Diagnostic {
        let name = subject.and_then(|value| self.name_of(value));
        let value = name.map_or("this value".into(), |name| format!("`{name}`"));
        if subject.is_some_and(|value| self.held_for(value).is_empty()) {
            let message = format!("{value} is used, but no permission is held for it");
            return self.error("missing-permission", message);
        }
        let facts = subject.map_or(&[][..], |it| self.state.context.facts(it));
        match problem {
            Problem::NotAFunction if facts.iter().any(|fact| fact.ty.is_function()) => {
                let message = format!("the argument does not fit the type of {value}");
                self.error("type-mismatch", message)
            }
            Problem::NotAFunction => {
                let message = format!("{value} is called, but it is not known to be a function");
                self.error("not-a-function", message)
            }
            Problem::NotWritable(field) if self.has_immutable_field(subject, &field) => {
                let what = format!("the field `{field}` of {value}");
                let message = format!("{what} cannot be written, as its block is immutable");
                self.error("immutable-block", message)
            }
            Problem::NoSuchField(field) | Problem::NotWritable(field) => {
                self.no_such_field(subject, &value, &field)
            }
            Problem::BadTagUpdate(target) => {
                let target = &self.units.branch(target).name;
                let message = format!("the tag of {value} cannot be changed to `{target}`");
                self.error("bad-tag-update", message).note(
                    "this needs a mutable block, whose constructor is known and has as many fields",
                )
            }
            Problem::NotATuple(arity) => {
                let tuple = match arity {
                    0 => "`()`".into(),
                    _ => format!("a tuple of {arity} components"),
                };
                self.error("bad-pattern", format!("{value} is not known to be {tuple}"))
            }
            Problem::NotOfType(pattern) => {
                let name = &self.units.branch(pattern).name;
                let owner = &self.units.definition(pattern.owner).name;
                let fact = format!("`{name}` is a constructor of `{owner}`");
                let message = format!("{fact}, and {value} is not known to have that type");
                self.error("bad-pattern", message)
            }
            Problem::NotACondition => {
                let message =
                    format!("`if` needs a type of two constructors, and {value} has none");
                self.error("bad-condition", message)
            }
            Problem::BadInstantiation => {
                let message = format!("{value} has no quantifiers of these names and kinds");
                self.error("bad-instantiation", message)
            }
            Problem::NoExistential(ty) => {
                let ty = self.show(&ty);
                let message = format!("`{ty}` has no existential quantifier of the witness's kind");
                self.error("bad-instantiation", message)
            }
            Problem::NotAnAdopter => {
                let message = format!("{value} is not a mutable block with an `adopts` clause");
                self.error("not-an-adopter", message)
            }
            Problem::BadVariance(parameter) => {
                let name = &self.units.binder(parameter).name;
                let message = format!("`{name}` is used against its declared variance");
                self.error("bad-variance", message)
            }
            Problem::BadAdoptsClause(ty) => {
                let ty = self.show(&ty);
                let message = format!("`{ty}` cannot be adopted, as it is not exclusive");
                self.error("bad-adopts-clause", message)
            }
            Problem::NotExportable(binder, ty) => {
                let (name, ty) = (&self.units.binder(binder).name, self.show(&ty));
                let message = format!("`{name}` cannot be exported, as `{ty}` is not duplicable");
                self.error("interface-mismatch", message)
            }
            Problem::TypeDiffers(defined, flaw) => {
                let definition = self.units.definition(defined);
                self.error(
                    "interface-mismatch",
                    format!("`{}` {flaw}", definition.name),
                )
                .label(definition.span, "this is the implementation")
            }
            Problem::Lacks(ty) => {
                let message = format!("`{}` is needed", self.show(&ty));
                self.error("missing-permission", message)
            }
        }
    }

    /// The constructors that a value may have.
    fn possible_constructors(&self, value: Var) -> Vec<Constructor> {
        let facts = self
            .state
            .context
            .facts(value)
            .iter()
            .filter(|fact| !fact.is_unfolded);
        let of_fact = facts.flat_map(|fact| {
            match (fact.ty.head(), self.state.definitions.as_data(&fact.ty)) {
                (Head::Block(constructor), _) => vec![constructor],
                (_, Some((owner, branches))) => (0..branches as u32)
                    .map(|branch| Constructor { owner, branch })
                    .collect(),
                _ => Vec::new(),
            }
        });
        of_fact.collect()
    }

    fn has_immutable_field(&self, subject: Option<Var>, field: &SmolStr) -> bool {
        let constructors = subject.map(|value| self.possible_constructors(value));
        let Some([only]) = constructors.as_deref() else {
            return false;
        };
        !self.state.definitions.is_mutable(*only) && self.units.branch(*only).fields.contains(field)
    }

    fn no_such_field(&self, subject: Option<Var>, value: &str, field: &SmolStr) -> Diagnostic {
        let error = self.error(
            "no-such-field",
            format!("{value} is not known to have a field `{field}`"),
        );
        let constructors = subject.map_or_else(Vec::new, |value| self.possible_constructors(value));
        let branches = || {
            constructors
                .iter()
                .map(|constructor| self.units.branch(*constructor))
        };
        if let Some(branch) = branches().find(|branch| branch.fields.contains(field)) {
            return error.help(format!("match it against `{}` first", branch.name));
        }
        let distance = |name: &&SmolStr| strsim::damerau_levenshtein(name, field);
        match branches()
            .flat_map(|branch| &branch.fields)
            .min_by_key(distance)
            .filter(|name| distance(name) <= field.len().div_ceil(3))
        {
            Some(similar) => {
                let mut error = error.help(format!("did you mean `{similar}`?"));
                let edit = self
                    .place_of_field(field)
                    .map(|it| Edit::replace(it, similar.as_str()));
                error
                    .fixes
                    .extend(edit.map(|it| Fix::new(format!("write `{similar}`"), [it])));
                error
            }
            None => error,
        }
    }

    /// Where the current read or write has the name of its field.
    fn place_of_field(&self, field: &str) -> Option<Span> {
        let expr = *self.ancestors().last()?;
        let (ExprForm::Read(block, _) | ExprForm::Write(block, ..)) = &expr.form else {
            return None;
        };
        let rest = Span {
            start: block.span.end,
            ..expr.span
        };
        let offset = self.text(rest).find(field)?;
        Some(point_in(rest, offset).to(point_in(rest, offset + field.len())))
    }

    /// The error for the limit that stopped the search, with the goal that it was at.
    pub(in crate::typing) fn limit_reached(&mut self, limit: Limit) -> Diagnostic {
        let goal = self
            .clues
            .sought
            .as_ref()
            .map(|need| format!("`{}`", self.show_permission(need.subject, &need.ty)));
        let goal = goal.unwrap_or_else(|| "this definition".into());
        let error = match limit {
            Limit::Search => {
                let message = format!("gave up on {goal} after {} steps", self.budget.allowance);
                self.error("search-limit", message).help(
                    "give the quantifiers by hand, with `f [t]` or `pack … witness …`, \
                     or `assert` the goal's parts first",
                )
            }
            Limit::File => {
                let message = "gave up here, as the work on this file grows faster than its size";
                self.error("search-limit", message.into())
                    .help("split this function, or annotate the values whose types stay open")
            }
            Limit::TypeSize => {
                let message = format!("gave up on a type of more than {MAX_TYPE_SIZE} parts");
                self.error("type-too-large", message)
            }
            Limit::Solver => {
                let message = format!("Z3 could not decide the arithmetic in {goal}");
                self.error("solver-limit", message).help(
                    "`assert` a simpler fact first, or avoid products and quotients of variables",
                )
            }
        };
        if let Some(entailment) = self
            .clues
            .undecided
            .clone()
            .filter(|_| limit == Limit::Solver)
        {
            self.leave_open(entailment);
        }
        error.giving_up()
    }
}
