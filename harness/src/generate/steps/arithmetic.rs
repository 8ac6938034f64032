//! Arithmetic permissions. The model finds the tightest true bound by trying every input.
//!
//! The mistake is a bound that is tighter by one, and a call with an input that breaks it.

use crate::generate::builder::{Builder, emit};
use crate::generate::catalogue::Mistake;
use crate::generate::choices::Choices;

/// An expression over one variable, `i`.
enum Term {
    Variable,
    Literal(i64),
    /// `^` is `max`, and `_` is `min`.
    Binary(char, Box<Term>, Box<Term>),
    /// A join: the first term where `i` is below the number, and the second elsewhere.
    Choice(i64, Box<Term>, Box<Term>),
}

enum Condition {
    Compare(&'static str, Term, Term),
    Not(Box<Condition>),
    And(Box<Condition>, Box<Condition>),
    Or(Box<Condition>, Box<Condition>),
}

fn literal(number: i64) -> String {
    if number < 0 {
        format!("(0 - {})", -number)
    } else {
        number.to_string()
    }
}

impl Term {
    /// Quotients are by literals and `i` has a few values, so the solver always has an answer.
    fn invent(choices: &mut Choices, depth: usize) -> Term {
        if depth == 0 {
            return Term::Variable;
        }
        let operator = choices.among(&['+', '-', '*', '/', '?', '*', '/', '^', '_', '/']);
        let mut left = Term::invent(choices, depth - 1);
        if operator == '?' {
            let other = Term::Literal(choices.between(0, 9));
            return Term::Choice(choices.between(0, 4), Box::new(left), Box::new(other));
        }
        // Rounding is only in doubt below zero.
        if operator == '/' && choices.one_in(2) {
            left = Term::Binary('-', Box::new(left), Box::new(Term::Literal(9)));
        }
        let right = match operator {
            '+' | '-' if choices.one_in(4) => Term::Variable,
            '*' if depth == 1 && choices.one_in(4) => Term::Variable,
            '+' | '-' | '^' | '_' => Term::Literal(choices.between(0, 9)),
            _ => Term::Literal(choices.among(&[2, 3, -2, 4])),
        };
        if operator == '-' && choices.one_in(2) {
            Term::Binary(operator, Box::new(right), Box::new(left))
        } else {
            Term::Binary(operator, Box::new(left), Box::new(right))
        }
    }

    fn at(&self, i: i64) -> i64 {
        match self {
            Term::Variable => i,
            Term::Literal(number) => *number,
            Term::Choice(edge, below, above) => if i < *edge { below } else { above }.at(i),
            Term::Binary('+', left, right) => left.at(i) + right.at(i),
            Term::Binary('-', left, right) => left.at(i) - right.at(i),
            Term::Binary('*', left, right) => left.at(i) * right.at(i),
            Term::Binary('^', left, right) => left.at(i).max(right.at(i)),
            Term::Binary('_', left, right) => left.at(i).min(right.at(i)),
            Term::Binary(_, left, right) => left.at(i) / right.at(i),
        }
    }

    fn text(&self) -> String {
        match self {
            Term::Variable => "i".into(),
            Term::Literal(number) => literal(*number),
            Term::Choice(edge, below, above) => {
                format!(
                    "(let m = if i < {edge} then {} else {} in m)",
                    below.text(),
                    above.text()
                )
            }
            Term::Binary('^', left, right) => format!("(max ({}, {}))", left.text(), right.text()),
            Term::Binary('_', left, right) => format!("(min ({}, {}))", left.text(), right.text()),
            Term::Binary(operator, left, right) => {
                format!("({} {operator} {})", left.text(), right.text())
            }
        }
    }
}

impl Condition {
    /// It compares with values near those that `i` takes from `low` to `high`.
    fn invent(choices: &mut Choices, depth: usize, low: i64, high: i64) -> Condition {
        let form = choices.below(if depth == 0 { 1 } else { 6 });
        let mut inner = || {
            Box::new(Condition::invent(
                choices,
                depth.saturating_sub(1),
                low,
                high,
            ))
        };
        match form {
            3 => Condition::Not(inner()),
            4 => Condition::And(inner(), inner()),
            5 => Condition::Or(inner(), inner()),
            _ => {
                let depth = usize::from(choices.one_in(3));
                let term = Term::invent(choices, depth);
                let bound = Term::Literal(
                    term.at(choices.between(low, high)) + choices.among(&[0, 0, 1, -1]),
                );
                Condition::Compare(
                    choices.among(&["<", "<=", ">", ">=", "=", "<>"]),
                    term,
                    bound,
                )
            }
        }
    }

    fn at(&self, i: i64) -> bool {
        match self {
            Condition::Compare(operator, left, right) => match left.at(i).cmp(&right.at(i)) {
                std::cmp::Ordering::Less => operator.contains('<'),
                std::cmp::Ordering::Equal => operator.contains('='),
                std::cmp::Ordering::Greater => operator.contains('>'),
            },
            Condition::Not(inner) => !inner.at(i),
            Condition::And(left, right) => left.at(i) && right.at(i),
            Condition::Or(left, right) => left.at(i) || right.at(i),
        }
    }

    fn text(&self) -> String {
        match self {
            Condition::Compare(operator, left, right) => {
                format!("{} {operator} {}", left.text(), right.text())
            }
            Condition::Not(inner) => format!("not ({})", inner.text()),
            Condition::And(left, right) => format!("({}) && ({})", left.text(), right.text()),
            Condition::Or(left, right) => format!("({}) || ({})", left.text(), right.text()),
        }
    }
}

/// Passes a term to a function that needs it to be bounded, for each `i` of a range that passes a test.
pub fn bound(b: &mut Builder, mistake: Option<Mistake>) {
    let low = b.choices.between(0, 8) - b.choices.between(0, 8);
    // In a narrow range, each input is at an edge.
    let high = low + b.choices.among(&[0, 0, 0, 1, 2, 5]);
    let depth = b.choices.among(&[0, 1, 1, 2]);
    let term = Term::invent(&mut b.choices, depth);
    let test = b
        .choices
        .one_in(2)
        .then(|| Condition::invent(&mut b.choices, 2, low, high));
    let wanted = test
        .as_ref()
        .is_none_or(|test| test.at(b.choices.between(low, high)));
    let inputs = (low..=high).filter(|&i| test.as_ref().is_none_or(|test| test.at(i) == wanted));
    let mut values: Vec<_> = inputs.map(|i| term.at(i)).collect();
    let need = b.fresh("need");
    let claim = claim(b, &values, mistake.is_some());
    b.declare(&format!(
        "val {need} (n: int | {{{claim}}}) : () = print n\n"
    ));
    let mut body = format!("{need} {}", term.text());
    if let Some(test) = test {
        let (yes, no) = if wanted {
            (&*body, "()")
        } else {
            ("()", &*body)
        };
        body = format!("if {} then {yes} else {no}", test.text());
    }
    if let Some(kind) = mistake {
        body += &b.blame(kind);
    }
    let [first, last, under, over] = [low, high, low - 1, high + 1].map(literal);
    let form = b.choices.below(8);
    let range = match form {
        0 | 4.. => format!("{first} to {last}"),
        1 => format!("{first} below {over}"),
        2 => format!("{last} downto {first}"),
        _ => format!("{last} above {under}"),
    };
    if form >= 4 {
        let function = b.fresh("f");
        let lower = [("<=", ">=", &first), ("<", ">", &under)];
        let upper = [(">=", "<=", &last), (">", "<", &over)];
        let facts =
            [lower, upper].map(
                |forms| match (b.choices.among(&forms), b.choices.below(2)) {
                    ((operator, _, edge), 0) => format!("{{{edge} {operator} i}}"),
                    ((_, operator, edge), _) => format!("{{i {operator} {edge}}}"),
                },
            );
        let facts = if low == high && b.choices.one_in(4) {
            format!("{{i = {first}}}")
        } else {
            facts.join(" * ")
        };
        b.declare(&format!(
            "val {function} (i: int | {facts}) : () =\n  {body}\n"
        ));
        body = format!("{function} i");
    }
    emit!(b, "for i = {range} do begin {body}");
    emit!(b, "end;");
    if matches!(form, 2 | 3) {
        values.reverse();
    }
    values.into_iter().for_each(|value| b.predict(value));
}

/// The tightest fact of some form about `n` that all of `values` satisfy, or one that is just too tight.
fn claim(b: &mut Builder, values: &[i64], is_wrong: bool) -> String {
    let slip = i64::from(is_wrong);
    let least = values.iter().min().map_or(0, |least| least + slip);
    let most = values.iter().max().map_or(0, |most| most - slip);
    match b.choices.below(12) {
        0 => format!("n <= {}", literal(most)),
        1 => format!("n < {}", literal(most + 1)),
        2 => format!("n >= {}", literal(least)),
        3 => format!("n > {}", literal(least - 1)),
        4 | 8 | 9 => format!("n <> {}", literal(most + 1)),
        10 => format!("n <> {}", literal(least - 1)),
        11 => format!(
            "n / 2 <= {}",
            literal(values.iter().map(|n| n / 2).max().unwrap_or(0) - slip)
        ),
        5 => format!("{} - n <= 0", literal(least)),
        6 => format!("2 * n + 1 < {}", literal(2 * most + 2)),
        _ if values.windows(2).all(|pair| pair[0] == pair[1]) => {
            format!("n = {}", literal(least))
        }
        _ => format!("{} > n", literal(most + 1)),
    }
}
