//! From the bytes of a file to its text.

use std::borrow::Cow;

/// What Windows-1252 puts where Latin-1 has control characters, from 0x80 up.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// Decodes UTF-8, UTF-16 or UTF-32, and reads any byte that is not UTF-8 as Windows-1252.
///
/// The guess cannot change a program's meaning: no such byte stands for a character of a token.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    // No program has a NUL, so one at the start shows a wide encoding even without a mark.
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=0xff, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes).into(),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0xff, ..] => utf32(bytes, u32::from_be_bytes).into(),
        [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => utf16(bytes, u16::from_le_bytes).into(),
        [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => utf16(bytes, u16::from_be_bytes).into(),
        _ => str::from_utf8(bytes).map_or_else(|_| mixed(bytes).into(), Cow::from),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes
        .chunks(2)
        .map(|pair| pair.try_into().map_or(0xfffd, unit));
    String::from_utf16_lossy(&units.collect::<Vec<_>>())
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let character = |quad: &[u8]| char::from_u32(unit(quad.try_into().ok()?));
    let characters = bytes.chunks(4).map(character);
    characters
        .map(|it| it.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

fn mixed(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| legacy(byte)));
    }
    text
}

fn legacy(byte: u8) -> char {
    let special = WINDOWS_1252
        .chars()
        .nth(usize::from(byte.wrapping_sub(0x80)));
    special.unwrap_or(char::from(byte))
}
