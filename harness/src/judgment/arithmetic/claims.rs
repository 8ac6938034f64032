//! Arithmetic claims that are true, or only just false.

use super::Point;
use crate::generate::choices::Choices;
use crate::grammar::Comparison::{self, Equal, Greater, Less, LessOrEqual, NotEqual};
use crate::grammar::Operator::{self, Add, Divide, Multiply, Subtract};
use crate::grammar::{COMPARISONS, Form, OPERATORS, Ty};

pub const VARIABLES: [&str; 3] = ["i", "j", "k"];

pub const COMPUTED: [&str; 2] = ["m", "n"];

/// Where 32 and 64 bits end, with and without a sign, and where a square leaves them.
const BOUNDARIES: [i64; 7] = [
    (1 << 31) - 1,
    1 << 31,
    (1 << 32) - 1,
    1 << 32,
    3_037_000_500,
    1 << 62,
    i64::MAX - 4,
];

#[derive(Default)]
struct Draft {
    hypotheses: Vec<Ty>,
    /// Terms to use again.
    terms: Vec<Ty>,
}

pub struct Claim {
    pub hypotheses: Vec<Ty>,
    /// What the first of [`COMPUTED`] stand for. Each may mention those before it.
    pub computed: Vec<Computed>,
    pub goal: Ty,
    /// The bounds that the hypotheses give each variable, if they give both.
    pub ranges: [Option<(i64, i64)>; VARIABLES.len()],
}

/// A value that only code can compute, from two terms.
pub struct Computed(&'static Recipe, [Ty; 2]);

/// Code over `<a>` and `<b>`, and its value.
type Recipe = (&'static str, fn(i128, i128) -> Option<i128>);

#[rustfmt::skip]
static RECIPES: [Recipe; 17] = [
    ("let low, _ = if <a> < <b> then (<a>, <b>) else (<b>, <a>) in low", |a, b| Some(a.min(b))),
    ("let _, high = if <a> > 0 then (<a>, <a> + 1) else (<b>, <b>) in high", |a, b| if a > 0 { a.checked_add(1) } else { Some(b) }),
    ("match (<a> < 0, <b> < 0) with True, True -> <a> | True, False -> <b> | _ -> 0 end", |a, b| Some(if a >= 0 { 0 } else if b < 0 { a } else { b })),
    ("match (if <a> = <b> then None else Some { contents = <b> }) with None -> 0 | Some { contents } -> contents end", |a, b| Some(if a == b { 0 } else { b })),
    ("if 0 <= <a> && <a> <> <b> then <a> else <b> - 1", |a, b| if 0 <= a && a != b { Some(a) } else { b.checked_sub(1) }),
    ("(fun (x: int, y: int) : (z: int | {z = x - y}) = x - y) (<a>, <b>)", i128::checked_sub),
    ("let r = newref <a> in let old = !r in r := <b>; (if old < !r then r := old); !r", |a, b| Some(a.min(b))),
    ("max (<a>, <b>)", |a, b| Some(a.max(b))),
    ("min (<a>, <b>)", |a, b| Some(a.min(b))),
    ("if <a> < <b> then <b> - <a> else <a> - <b>", |a, b| a.checked_sub(b)?.checked_abs()),
    ("if <a> = 0 then <b> else if <a> > 0 then 1 else <a>", |a, b| Some(if a == 0 { b } else { a.min(1) })),
    ("<a> / <b>", i128::checked_div),
    ("if <b> <> 0 then division::remainder (<a>, <b>) else 0", |a, b| Some(a.checked_rem(b).unwrap_or(0))),
    ("if 0 < <b> then division::modulo (<a>, <b>) else 0", |a, b| Some(if b > 0 { a.rem_euclid(b) } else { 0 })),
    ("let r = newref <a> in (if <a> <= <b> then incr r); !r", |a, b| a.checked_add((a <= b).into())),
    ("let r = newref <a> in (if <a> >= <b> then decr r else r := <b>); !r", |a, b| if a >= b { a.checked_sub(1) } else { Some(b) }),
    ("if <a> < 0 || <b> < 0 then 0 else <a> + <b>", |a, b| if a < 0 || b < 0 { Some(0) } else { a.checked_add(b) }),
];

impl Computed {
    pub fn code(&self) -> String {
        let [a, b] = self.1.each_ref().map(Ty::to_string);
        format!("({})", self.0.0.replace("<a>", &a).replace("<b>", &b))
    }
}

impl Claim {
    pub fn mentions(&self, name: &str) -> bool {
        let operands = self.computed.iter().flat_map(|it| &it.1);
        let mut all = self.hypotheses.iter().chain([&self.goal]).chain(operands);
        all.any(|it| it.mentions(name))
    }

    pub fn evaluate(&self, term: &Ty, point: &Point) -> Option<i128> {
        term.evaluate(&|name| match VARIABLES.iter().position(|it| *it == name) {
            Some(position) => Some(point[position].into()),
            None => {
                let Computed(recipe, [a, b]) = self
                    .computed
                    .get(COMPUTED.iter().position(|it| *it == name)?)?;
                recipe.1(self.evaluate(a, point)?, self.evaluate(b, point)?)
            }
        })
    }
}

fn literal(number: i64) -> Ty {
    Form::Literal(number).leaf()
}

fn apply(operator: Operator, left: &Ty, right: &Ty) -> Ty {
    Form::Operation(operator).of([left.clone(), right.clone()])
}

fn fact(comparison: Comparison, left: &Ty, right: &Ty) -> Ty {
    Form::Fact(comparison).of([left.clone(), right.clone()])
}

pub fn draw(choices: &mut Choices) -> Claim {
    match choices.below(8) {
        0..3 => Draft::default().tight_bound(choices),
        3..6 => Draft::default().derived(choices),
        6 => Draft::default().twins(choices),
        _ => Draft::default().signs(choices),
    }
}

fn constant(choices: &mut Choices) -> i64 {
    match choices.one_in(8) {
        true => choices.among(&BOUNDARIES) * choices.among(&[1, 1, -1]),
        false => choices.among(&[1, 2, 0, 3, -1, -2]),
    }
}

impl Draft {
    fn term(&mut self, choices: &mut Choices, depth: usize) -> Ty {
        let term = match choices.below(if depth == 0 { 4 } else { 12 }) {
            0 | 1 => return Ty::value(choices.among(&VARIABLES)),
            2 => return literal(constant(choices)),
            3 => {
                return choices
                    .any(self.terms.iter().cloned())
                    .unwrap_or(Ty::value("i"));
            }
            4 | 5 => apply(
                Divide,
                &self.term(choices, depth - 1),
                &literal(choices.among(&[2, 3, -2, -3])),
            ),
            _ => {
                let operator = choices.among(&[Add, Subtract, Subtract, Multiply]);
                apply(
                    operator,
                    &self.term(choices, depth - 1),
                    &self.term(choices, 0),
                )
            }
        };
        self.terms.push(term.clone());
        term
    }

    /// Each variable has a few values. The goal bounds a term at its extreme, or one short of it.
    fn tight_bound(mut self, choices: &mut Choices) -> Claim {
        let (mut computed, mut last) = (Vec::new(), Ty::value("i"));
        for name in &COMPUTED[..choices.among(&[0, 0, 0, 1, 1, 1, 2])] {
            let recipe = &RECIPES[choices.below(RECIPES.len())];
            computed.push(Computed(recipe, [last, self.term(choices, 0)]));
            last = Ty::value(name);
        }
        let mut term = self.term(choices, if computed.is_empty() { 2 } else { 0 });
        if !computed.is_empty() {
            term = choices.among(&[last.clone(), apply(Subtract, &last, &term)]);
        }
        let mut claim = Claim {
            hypotheses: Vec::new(),
            computed,
            goal: term.clone(),
            ranges: [Some((0, 0)); VARIABLES.len()],
        };
        let mut points = vec![[0; VARIABLES.len()]];
        for (at, name) in VARIABLES.into_iter().enumerate() {
            if claim.mentions(name) {
                let low = constant(choices) - choices.between(0, 2);
                let high = low + choices.between(1, 3);
                claim.ranges[at] = Some((low, high));
                claim
                    .hypotheses
                    .push(fact(LessOrEqual, &literal(low), &Ty::value(name)));
                claim
                    .hypotheses
                    .push(fact(Less, &Ty::value(name), &literal(high + 1)));
                let with = |mut point: Point, value| {
                    point[at] = value;
                    point
                };
                let along = |point: Point| (low..=high).map(move |value| with(point, value));
                points = points.into_iter().flat_map(along).collect();
            }
        }
        let values = points
            .iter()
            .filter_map(|point| claim.evaluate(&term, point));
        let comparison = choices.among(&COMPARISONS);
        let is_upper = matches!(comparison, Less | LessOrEqual) || comparison == NotEqual;
        let extreme = if is_upper { values.max() } else { values.min() }.unwrap_or(0);
        let is_strict = matches!(comparison, Less | Greater | NotEqual);
        let slack = i128::from(is_strict) - i128::from(choices.one_in(2));
        let bound = extreme.saturating_add(if is_upper { slack } else { -slack });
        let bound = bound.clamp((-i64::MAX).into(), i64::MAX.into()) as i64;
        claim.goal = fact(comparison, &term, &literal(bound));
        claim
    }

    /// The goal comes from a hypothesis by steps of school algebra, whose side conditions may be wrong.
    fn derived(mut self, choices: &mut Choices) -> Claim {
        let mut comparison =
            choices.among(&[Less, Less, LessOrEqual, LessOrEqual, Equal, NotEqual]);
        let mut sides = [
            Ty::value("i"),
            choices.among(&[Ty::value("j"), Ty::value("j"), literal(0)]),
        ];
        if choices.one_in(3) {
            sides[choices.below(2)] = self.term(choices, 1);
        }
        self.hypotheses.push(fact(comparison, &sides[0], &sides[1]));
        for _ in 0..1 + choices.below(2) {
            self.step(choices, &mut comparison, &mut sides);
        }
        match choices.below(6) {
            0 => comparison = choices.among(&COMPARISONS),
            1 => sides[0] = apply(Add, &sides[0], &literal(1)),
            _ => {}
        }
        self.claiming(fact(comparison, &sides[0], &sides[1]))
    }

    fn claiming(self, goal: Ty) -> Claim {
        Claim {
            hypotheses: self.hypotheses,
            computed: Vec::new(),
            goal,
            ranges: [None; VARIABLES.len()],
        }
    }

    /// Compares two terms that are alike but for one operator, operand or order, if even that.
    fn twins(mut self, choices: &mut Choices) -> Claim {
        let [i, j, k] = VARIABLES.map(Ty::value);
        let (operator, other) = (
            choices.among(&OPERATORS),
            choices.among(&[j.clone(), j, literal(2)]),
        );
        let twin = match choices.below(6) {
            0 => apply(operator, &i, &other),
            1 | 2 => apply(operator, &other, &i),
            3 | 4 => apply(choices.among(&OPERATORS), &i, &other),
            _ => apply(operator, &i, &self.term(choices, 0)),
        };
        let mut sides = [apply(operator, &i, &other), twin];
        for _ in 0..choices.among(&[1, 1, 0, 2]) {
            let (operator, is_left) = (
                choices.among(&[Multiply, Multiply, Multiply, Divide, Subtract]),
                choices.one_in(3),
            );
            sides = sides.map(|it| {
                if is_left {
                    apply(operator, &k, &it)
                } else {
                    apply(operator, &it, &k)
                }
            });
        }
        self.claiming(fact(
            choices.among(&[Equal, Equal, LessOrEqual]),
            &sides[0],
            &sides[1],
        ))
    }

    /// From the signs of some among two operands and their result, the sign of another.
    fn signs(mut self, choices: &mut Choices) -> Claim {
        let [i, j, _] = VARIABLES.map(Ty::value);
        let result = apply(
            choices.among(&[Multiply, Multiply, Divide, Subtract]),
            &i,
            &j,
        );
        let terms = choices.shuffled(vec![result, i, j]);
        let mut sign = |term: &Ty| {
            fact(
                choices.among(&COMPARISONS),
                term,
                &literal(choices.among(&[0, 0, 0, 1, -1])),
            )
        };
        let facts: Vec<_> = terms.iter().map(&mut sign).collect();
        self.hypotheses
            .extend(facts[1..2 + choices.below(2)].iter().cloned());
        self.claiming(facts[0].clone())
    }

    fn step(&mut self, choices: &mut Choices, comparison: &mut Comparison, sides: &mut [Ty; 2]) {
        let on_both = |sides: &[Ty; 2], operator, term: &Ty| {
            sides.each_ref().map(|it| apply(operator, it, term))
        };
        match choices.below(8) {
            0 => {
                *sides = on_both(
                    sides,
                    choices.among(&[Add, Subtract]),
                    &self.term(choices, 1),
                )
            }
            1 => {
                let term = self.term(choices, 0);
                *sides = [&sides[1], &sides[0]].map(|it| apply(Subtract, &term, it));
            }
            2 => {
                let further = self.term(choices, 1);
                let link = choices.among(&[Less, LessOrEqual, Equal]);
                self.hypotheses.push(fact(link, &sides[1], &further));
                sides[1] = further;
            }
            3 => {
                *sides = on_both(sides, Divide, &self.factor(choices));
                *comparison = choices.among(&[LessOrEqual, LessOrEqual, *comparison]);
            }
            // From `a < b`, `(a + 1) * w <= b * w`, multiplied out.
            4 | 5 if *comparison == Less => {
                let factor = self.factor(choices);
                *sides = on_both(sides, Multiply, &factor);
                let added = choices.among(&[&factor, &factor, &Ty::value("j")]).clone();
                sides[0] = apply(Add, &sides[0], &added);
                *comparison = LessOrEqual;
            }
            _ => *sides = on_both(sides, Multiply, &self.factor(choices)),
        }
    }

    /// Something to multiply or divide by, about whose sign something may be known.
    fn factor(&mut self, choices: &mut Choices) -> Ty {
        if choices.one_in(3) {
            return literal(constant(choices));
        }
        let factor = Ty::value(choices.among(&["k", "k", "k", "i"]));
        let signs = [
            (Less, 0),
            (Less, 0),
            (LessOrEqual, 0),
            (LessOrEqual, -1),
            (NotEqual, 0),
            (Greater, 0),
            (Equal, 2),
        ];
        if let Some(&(comparison, bound)) = signs.get(choices.below(signs.len() + 1)) {
            self.hypotheses
                .push(fact(comparison, &literal(bound), &factor));
        }
        factor
    }
}
