//! Guessing what a misspelt name was meant to be.

use crate::{Diagnostic, Edit};

/// Longer names are not compared, as the cost is quadratic.
const LONGEST_NAME: usize = 100;

/// Adds the candidate nearest to `name` as the remedy, if one is within an edit per three letters.
/// The error is at the name.
pub(crate) fn suggest<'a>(
    error: Diagnostic,
    name: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> Diagnostic {
    if name.len() > LONGEST_NAME {
        return error;
    }
    let reach = name.chars().count() / 3;
    let nearest = candidates
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= reach && *candidate != name)
        .map(|candidate| (strsim::osa_distance(name, candidate), candidate))
        .filter(|&(distance, candidate)| distance <= reach || candidate.eq_ignore_ascii_case(name))
        .min();
    match nearest {
        Some((_, candidate)) => {
            let error = error.help(format!("did you mean `{candidate}`?"));
            // The place of an operator may or may not include its parentheses.
            let is_word = |it: &str| it.starts_with(|it: char| it.is_alphabetic() || it == '_');
            let edit = Edit::replace(error.span, candidate);
            match is_word(name) && is_word(candidate) {
                true => error.fix(format!("write `{candidate}`"), [edit]),
                false => error,
            }
        }
        None => error,
    }
}
