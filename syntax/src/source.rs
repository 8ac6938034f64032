//! Source text: decoding, lines and columns.

use crate::decode::decode;
use std::sync::OnceLock;

/// The decoded text of a file. Every line ends in `\n`, but perhaps the last.
#[derive(Debug)]
pub struct SourceFile {
    name: String,
    text: String,
    line_starts: OnceLock<Vec<usize>>,
}

/// A place as an editor shows it. Both count from 1, and a column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// The line.
    pub line: usize,
    /// The column.
    pub column: usize,
}

impl SourceFile {
    /// Takes text, less a byte-order mark, with CRLF and CR read as LF.
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        let text = text.trim_start_matches('\u{feff}');
        let text = if text.contains('\r') {
            text.replace("\r\n", "\n").replace('\r', "\n")
        } else {
            text.to_owned()
        };
        Self {
            name: name.into(),
            text,
            line_starts: OnceLock::new(),
        }
    }

    /// Takes the bytes of a file in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
    ///
    /// A byte that is not UTF-8 is read as Windows-1252, which covers Latin-1.
    pub fn decode(name: impl Into<String>, bytes: &[u8]) -> Self {
        Self::new(name, &decode(bytes))
    }

    /// The path as it was given or found. That of a bundled file starts with `<library>/`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text that spans index.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line and column of a byte offset.
    pub fn position(&self, offset: u32) -> Position {
        let offset = offset as usize;
        let starts = self.line_starts();
        let line = starts.partition_point(|&start| start <= offset);
        let start = starts[line - 1];
        let before = self.text[start..].char_indices();
        let column = 1 + before.take_while(|(at, _)| start + at < offset).count();
        Position { line, column }
    }

    /// The byte offset at which a line starts, if the file has that line.
    pub fn line_start(&self, line: usize) -> Option<u32> {
        let start = self.line_starts().get(line.checked_sub(1)?)?;
        u32::try_from(*start).ok()
    }

    /// The text of a line without its end, if the file has that line.
    pub fn line(&self, line: usize) -> Option<&str> {
        self.text[self.line_start(line)? as usize..]
            .split('\n')
            .next()
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let breaks = self.text.match_indices('\n').map(|(at, _)| at + 1);
            std::iter::once(0).chain(breaks).collect()
        })
    }
}
