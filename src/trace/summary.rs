//! One step of the user's own file, which may be many steps of the machine.

use crate::render::SourceLocation;
use crate::render::names::Deal;
use mezzo_syntax::Span;
use serde::Serialize;
use std::fmt;

#[derive(Serialize)]
pub struct Summary<'a> {
    /// The machine's step with which it is over.
    #[serde(skip)]
    pub step: u64,
    #[serde(skip)]
    pub thread: usize,
    #[serde(skip)]
    pub span: Span,
    pub text: String,
    #[serde(flatten)]
    pub place: SourceLocation<'a>,
    #[serde(flatten)]
    pub deal: Deal,
}

impl fmt::Display for Summary<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (step, thread, place) = (self.step, self.thread, &self.place);
        let width = place_width(place);
        write!(
            formatter,
            "{step:>5}  t{thread}  {place:<width$} {}",
            self.text
        )
    }
}

/// Room for a line and a column, so that the steps of one file line up.
pub fn place_width(place: &SourceLocation) -> usize {
    place.file.chars().count().max(12) + 7
}
