//! Between byte offsets and the protocol's positions.

use lsp_types::Position;

/// The unit in which the client counts columns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    pub const ALL: [Self; 3] = [Self::Utf8, Self::Utf16, Self::Utf32];

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "utf-8",
            Self::Utf16 => "utf-16",
            Self::Utf32 => "utf-32",
        }
    }

    pub fn width(self, character: char) -> usize {
        match self {
            Self::Utf8 => character.len_utf8(),
            Self::Utf16 => character.len_utf16(),
            Self::Utf32 => 1,
        }
    }
}

/// An index of a text, so that finding many positions does not cost the square of a long line.
pub struct Lines<'t> {
    text: &'t str,
    encoding: Encoding,
    starts: Vec<usize>,
    /// The end of each character that has more bytes than units, and the total excess up to there.
    excesses: Vec<(usize, usize)>,
}

impl<'t> Lines<'t> {
    pub fn new(text: &'t str, encoding: Encoding) -> Self {
        let (mut starts, mut excesses, mut excess) = (vec![0], Vec::new(), 0);
        for (at, character) in text.char_indices() {
            let end = at + character.len_utf8();
            if character == '\n' || character == '\r' && !text[end..].starts_with('\n') {
                starts.push(end);
            } else if encoding.width(character) < character.len_utf8() {
                excess += character.len_utf8() - encoding.width(character);
                excesses.push((end, excess));
            }
        }
        Self {
            text,
            encoding,
            starts,
            excesses,
        }
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = offset.min(self.text.len());
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        let column = self.units_before(offset) - self.units_before(self.starts[line]);
        Position::new(line as u32, column as u32)
    }

    /// A position past the end of its line or of the text stands for that end, and one inside a
    /// character for its start.
    pub fn offset(&self, position: Position) -> usize {
        let Some(&start) = self.starts.get(position.line as usize) else {
            return self.text.len();
        };
        let mut units = 0;
        let is_past = |character: char| {
            units += self.encoding.width(character);
            units > position.character as usize || matches!(character, '\n' | '\r')
        };
        let found = self.text[start..].find(is_past);
        found.map_or(self.text.len(), |at| start + at)
    }

    fn units_before(&self, offset: usize) -> usize {
        let count = self.excesses.partition_point(|&(end, _)| end <= offset);
        offset - self.excesses[..count].last().map_or(0, |it| it.1)
    }
}
