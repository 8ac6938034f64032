//! Guessing what a misspelt name was meant to be.

use crate::Diagnostic;

/// Longer names are not compared, as the cost is quadratic.
const LONGEST_NAME: usize = 100;

/// Adds the candidate nearest to `name` as the remedy, if one is within an edit per three letters.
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
        Some((_, candidate)) => error.help(format!("did you mean `{candidate}`?")),
        None => error,
    }
}
