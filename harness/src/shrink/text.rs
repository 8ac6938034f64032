//! Shrinking a main file that has no tree: by lines, then by words, then by characters.

use super::{Shrinker, piece_lengths};
use crate::Program;

pub(super) fn shrink(shrinker: &mut Shrinker<impl FnMut(&Program) -> bool>) {
    let ends_unit: [fn(char) -> bool; 3] = [|c| c == '\n', char::is_whitespace, |_| true];
    for ends_unit in ends_unit {
        let text = shrinker.best.main.clone();
        drop_pieces(shrinker, text.split_inclusive(ends_unit).collect());
    }
}

fn drop_pieces(shrinker: &mut Shrinker<impl FnMut(&Program) -> bool>, mut units: Vec<&str>) {
    for length in piece_lengths(units.len()) {
        let mut start = 0;
        while start < units.len() && !shrinker.is_spent() {
            let end = units.len().min(start + length);
            let candidate = Program {
                main: units[..start].concat() + &units[end..].concat(),
                beside: shrinker.best.beside.clone(),
            };
            if shrinker.attempt(candidate) {
                units.drain(start..end);
            } else {
                start = end;
            }
        }
    }
}
