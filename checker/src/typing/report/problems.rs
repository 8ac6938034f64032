//! The errors that are not about a missing permission, and giving up.

use crate::typing::budget::MAX_TYPE_SIZE;
use crate::typing::types::{Head, Ty, Var};
use crate::typing::{Limit, Reporter};
use mezzo_syntax::Diagnostic;
use mezzo_syntax::resolved::{Binder, Constructor, TypeName};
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
        self.with_holdings(self.explain(subject, problem), subject)
    }

    fn explain(&self, subject: Option<Var>, problem: Problem) -> Diagnostic {
        let value = subject
            .and_then(|value| self.name_of(value))
            .map_or("this value".into(), |name| format!("`{name}`"));
        let constructor = |constructor| &self.units.branch(constructor).name;
        match problem {
            _ if subject.is_some_and(|value| self.held_for(value).is_empty()) => {
                self.error("missing-permission", format!("{value} is used, but no permission is held for it"))
            }
            Problem::NotAFunction if subject.is_some_and(|value| self.state.context.facts(value).iter().any(|fact| fact.ty.is_function())) => {
                self.error("type-mismatch", format!("the argument does not fit the type of {value}"))
            }
Problem::NotAFunction => self.error("not-a-function", format!("{value} is called, but it is not known to be a function")),
            Problem::NotWritable(field) if subject.is_some_and(|value| self.has_immutable_field(value, &field)) => {
                self.error("immutable-block", format!("the field `{field}` of {value} cannot be written, as its block is immutable"))
            }
            Problem::NoSuchField(field) | Problem::NotWritable(field) => self.no_such_field(subject, &value, &field),
            Problem::BadTagUpdate(target) => self
                .error("bad-tag-update", format!("the tag of {value} cannot be changed to `{}`", constructor(target)))
                .note("this needs a mutable block, whose constructor is known and has as many fields"),
            Problem::NotATuple(0) => self.error("bad-pattern", format!("{value} is not known to be `()`")),
            Problem::NotATuple(arity) => self.error("bad-pattern", format!("{value} is not known to be a tuple of {arity} components")),
            Problem::NotOfType(pattern) => {
                let (name, owner) = (constructor(pattern), &self.units.definition(pattern.owner).name);
                self.error("bad-pattern", format!("`{name}` is a constructor of `{owner}`, and {value} is not known to have that type"))
            }
            Problem::NotACondition => self.error("bad-condition", format!("`if` needs a type of two constructors, and {value} has none")),
            Problem::BadInstantiation => self.error("bad-instantiation", format!("{value} has no quantifiers of these names and kinds")),
            Problem::NoExistential(ty) => {
                self.error("bad-instantiation", format!("`{}` has no existential quantifier of the witness's kind", self.show(&ty)))
            }
            Problem::NotAnAdopter => self.error("not-an-adopter", format!("{value} is not a mutable block with an `adopts` clause")),
            Problem::BadVariance(parameter) => {
                self.error("bad-variance", format!("`{}` is used against its declared variance", self.units.binder(parameter).name))
            }
            Problem::BadAdoptsClause(ty) => self.error("bad-adopts-clause", format!("`{}` cannot be adopted, as it is not exclusive", self.show(&ty))),
            Problem::NotExportable(binder, ty) => {
                let name = &self.units.binder(binder).name;
                self.error("interface-mismatch", format!("`{name}` cannot be exported, as `{}` is not duplicable", self.show(&ty)))
            }
            Problem::TypeDiffers(defined, flaw) => {
                let definition = self.units.definition(defined);
                self.error("interface-mismatch", format!("`{}` {flaw}", definition.name)).label(definition.span, "this is the implementation")
            }
            Problem::Lacks(ty) => self.error("missing-permission", format!("`{}` is needed", self.show(&ty))),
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

    fn has_immutable_field(&self, value: Var, field: &SmolStr) -> bool {
        matches!(self.possible_constructors(value)[..], [only] if !self.state.definitions.is_mutable(only) && self.units.branch(only).fields.contains(field))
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
            Some(similar) => error.help(format!("did you mean `{similar}`?")),
            None => error,
        }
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
            Limit::Search => self
                .error("search-limit", format!("gave up on {goal} after {} steps", self.budget.allowance))
                .help("give the quantifiers by hand, with `f [t]` or `pack … witness …`, or `assert` the goal's parts first"),
            Limit::File => self.error("search-limit", "gave up here, as the work on this file grows faster than its size".into())
 .help("split this function, or annotate the values whose types stay open"),
Limit::TypeSize => self.error("type-too-large", format!("gave up on a type of more than {MAX_TYPE_SIZE} parts")),
            Limit::Solver => self
                .error("solver-limit", format!("Z3 could not decide the arithmetic in {goal}"))
                .help("`assert` a simpler fact first, or avoid products and quotients of variables"),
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
