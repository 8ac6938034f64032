//! Splitting the values that a list of patterns may meet into cases, by their form alone.
//!
//! Each case goes to the first pattern that matches it. A pattern that gets none can never match,
//! and a case that goes to none is missing. There can be exponentially many cases, so the work is
//! bounded by a multiple of the patterns' size.

use crate::typing::{List, deep};
use mezzo_syntax::resolved::{Constructor, Pattern, PatternForm, TypeName, Units};
use std::collections::BTreeMap;
use std::rc::Rc;

/// The steps allowed for any match, and for each node of its patterns.
const BASE_STEPS: usize = 2_000;
const STEPS_PER_NODE: usize = 50;

/// How many missing cases are kept.
const MAX_MISSING: usize = 64;

/// What a case says of one value. A case lists them from left to right, each before its parts.
#[derive(Clone, Debug)]
pub enum Form {
    Any,
    Tuple(usize),
    Constructor(Constructor),
    /// Any constructor of the type but these, which are in order. Its fields are not listed.
    Other(TypeName, Rc<[u32]>),
}

pub struct Cases {
    /// For each pattern, whether some value reaches it.
    pub is_reached: Vec<bool>,
    pub missing: Vec<Vec<Form>>,
}

/// What is left to match of one pattern. `None` matches anything.
#[derive(Clone)]
struct Row<'p> {
    arm: usize,
    columns: List<Option<&'p PatternForm>>,
    /// How many of the columns look into their value.
    tests: usize,
}

struct Splitter<'u> {
    units: &'u dyn Units,
    steps_left: usize,
    case: Vec<Form>,
    cases: Cases,
}

/// Nothing if that takes too long, or if the patterns are not all of one type.
pub fn split<'p>(
    patterns: impl Iterator<Item = &'p Pattern> + Clone,
    units: &dyn Units,
) -> Option<Cases> {
    let row = |(arm, pattern)| {
        let (columns, tests) = (List::default(), 0);
        Row {
            arm,
            columns,
            tests,
        }
        .with(vec![test_of(pattern)])
    };
    let rows: Vec<Row> = patterns.clone().enumerate().map(row).collect();
    let mut splitter = Splitter {
        units,
        steps_left: BASE_STEPS + STEPS_PER_NODE * patterns.map(size).sum::<usize>(),
        case: Vec::new(),
        cases: Cases {
            is_reached: vec![false; rows.len()],
            missing: Vec::new(),
        },
    };
    splitter.split(rows)?;
    Some(splitter.cases)
}

/// The patterns directly inside one.
pub fn parts(pattern: &Pattern) -> Vec<&Pattern> {
    match &pattern.form {
        PatternForm::Any | PatternForm::Variable(_) => Vec::new(),
        PatternForm::As(inner, _) | PatternForm::Ascribe(inner, _) => vec![inner],
        PatternForm::Tuple(components) => components.iter().collect(),
        PatternForm::Construct(_, fields) => fields.iter().map(|(_, it)| it).collect(),
    }
}

fn size(pattern: &Pattern) -> usize {
    1 + deep(|| parts(pattern).into_iter().map(size).sum::<usize>())
}

/// The tuple or the constructor that a pattern looks for, under its names and annotations.
pub fn test_of(mut pattern: &Pattern) -> Option<&PatternForm> {
    loop {
        match &pattern.form {
            PatternForm::Any | PatternForm::Variable(_) => return None,
            PatternForm::As(inner, _) | PatternForm::Ascribe(inner, _) => pattern = inner,
            test => return Some(test),
        }
    }
}

impl<'p> Row<'p> {
    fn pop(&mut self) -> Option<&'p PatternForm> {
        let test = self.columns.pop().flatten();
        self.tests -= usize::from(test.is_some());
        test
    }

    fn with(mut self, columns: Vec<Option<&'p PatternForm>>) -> Self {
        self.tests += columns.iter().flatten().count();
        columns
            .into_iter()
            .rev()
            .for_each(|it| self.columns.push(it));
        self
    }

    /// Goes into a value of so many parts, of which `test` was the pattern.
    fn inside(self, test: Option<&'p PatternForm>, arity: usize) -> Option<Self> {
        let mut columns = vec![None; arity];
        match test {
            Some(PatternForm::Tuple(components)) if components.len() == arity => {
                columns = components.iter().map(test_of).collect();
            }
            Some(PatternForm::Construct(_, fields)) => {
                for (position, field) in fields {
                    *columns.get_mut(*position)? = test_of(field);
                }
            }
            Some(_) => return None,
            None => {}
        }
        Some(self.with(columns))
    }
}

/// A row without its first column, and that column.
type Opened<'p> = (Row<'p>, Option<&'p PatternForm>);

impl Splitter<'_> {
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps_left = self.steps_left.checked_sub(steps + 1)?;
        Some(())
    }

    /// Splits the current case by its next value. The rows are the patterns that it may still match.
    fn split(&mut self, rows: Vec<Row>) -> Option<()> {
        self.spend(rows.len())?;
        match rows.first() {
            None if self.cases.missing.len() < MAX_MISSING => {
                self.cases.missing.push(self.case.clone())
            }
            None => {}
            Some(first) if first.tests == 0 => self.cases.is_reached[first.arm] = true,
            Some(_) => {
                let open = |mut row| {
                    let test = Row::pop(&mut row);
                    (row, test)
                };
                let rows: Vec<Opened> = rows.into_iter().map(open).collect();
                match rows.iter().find_map(|(_, test)| *test) {
                    Some(PatternForm::Construct(first, _)) => {
                        self.by_constructor(first.owner, rows)?
                    }
                    Some(PatternForm::Tuple(parts)) => {
                        self.enter(Form::Tuple(parts.len()), rows)?
                    }
                    _ => self.enter(Form::Any, rows)?,
                }
            }
        }
        Some(())
    }

    fn by_constructor(&mut self, owner: TypeName, rows: Vec<Opened>) -> Option<()> {
        let (mut named, mut others) = (BTreeMap::<u32, Vec<Opened>>::new(), Vec::new());
        for row in rows {
            match row.1 {
                Some(PatternForm::Construct(it, _)) if it.owner == owner => {
                    if !named.contains_key(&it.branch) {
                        self.spend(others.len())?;
                    }
                    let group = named.entry(it.branch).or_insert_with(|| others.clone());
                    group.push(row);
                }
                Some(_) => return None,
                None => {
                    self.spend(named.len())?;
                    named.values_mut().for_each(|it| it.push(row.clone()));
                    others.push(row);
                }
            }
        }
        if named.len() < self.units.definition(owner).branches().len() {
            self.enter(Form::Other(owner, named.keys().copied().collect()), others)?;
        }
        named.into_iter().try_for_each(|(branch, rows)| {
            self.enter(Form::Constructor(Constructor { owner, branch }), rows)
        })
    }

    /// Goes on with the case in which the next value has this form.
    fn enter(&mut self, form: Form, rows: Vec<Opened>) -> Option<()> {
        let arity = match form {
            Form::Any | Form::Other(..) => 0,
            Form::Tuple(arity) => arity,
            Form::Constructor(constructor) => self.units.branch(constructor).fields.len(),
        };
        self.spend(arity * rows.len())?;
        let rows = rows.into_iter().map(|(row, test)| row.inside(test, arity));
        let rows = rows.collect::<Option<Vec<Row>>>()?;
        self.case.push(form);
        deep(|| self.split(rows))?;
        self.case.pop();
        Some(())
    }
}
