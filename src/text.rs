//! Bytes to text, however an editor or a spreadsheet saved them.

use crate::error::{Error, Result};
use std::{fs::File, io::Read, path::Path};

/// The contents of a text file, with `\n` ending each line.
pub(crate) struct Text {
    pub contents: String,
    /// Set if the encoding had to be guessed.
    pub warning: Option<String>,
}

/// Reads a text file of at most `megabytes`.
pub(crate) fn read(path: &Path, megabytes: u64) -> Result<Text> {
    let name = path.display().to_string();
    let limit = megabytes << 20;
    let mut bytes = Vec::new();
    // A pipe or a device has no length to ask for, so the limit is put on the reading itself.
    File::open(path)
        .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
        .map_err(|error| Error::input(&name, format!("cannot be read: {error}")))?;
    if bytes.len() as u64 > limit {
        return Err(Error::input(name, format!("is larger than the limit of {megabytes} MB")));
    }
    decode(&bytes, &name)
}

/// Decodes UTF-8, UTF-16 or UTF-32, and failing those Windows-1252.
pub(crate) fn decode(bytes: &[u8], name: &str) -> Result<Text> {
    let mut warning = None;
    // Without a mark, the zero bytes of a first character in ASCII give the encoding away.
    let decoded = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=0x7F, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0x7F, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes),
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            let message = "is a workbook or an archive; save it as plain text or CSV";
            return Err(Error::input(name, message));
        }
        _ => Some(String::from_utf8(bytes.to_vec()).unwrap_or_else(|error| {
            let sound = &bytes[..error.utf8_error().valid_up_to()];
            let line = 1 + sound.iter().filter(|&&byte| byte == b'\n').count();
            warning = Some(if is_shift_jis(bytes) {
                format!(
                    "{name} seems to be in Shift-JIS from line {line} on, but was read as \
                     Windows-1252, which garbles Japanese; save it as UTF-8"
                )
            } else {
                format!(
                    "{name} is not UTF-8 from line {line} on, and was read as Windows-1252; \
                     save it as UTF-8 if names come out wrong"
                )
            });
            // Piece by piece, as one stray byte should not spoil the rest.
            bytes
                .utf8_chunks()
                .flat_map(|piece| {
                    piece
                        .valid()
                        .chars()
                        .chain(piece.invalid().iter().map(|&byte| windows_1252(byte)))
                })
                .collect()
        })),
    };
    let Some(decoded) = decoded.filter(|text| !text.contains('\0')) else {
        return Err(Error::input(name, "is not a text file, or is damaged; save it as UTF-8"));
    };
    // DOS tools end a file with Ctrl-Z.
    let bare = decoded.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    Ok(Text { contents: bare.replace("\r\n", "\n").replace('\r', "\n"), warning })
}

/// Whether all of it is sound Shift-JIS, with two kana or common kanji in a row. Their first bytes
/// are rare punctuation in Windows-1252. It is a guess, so it is only named.
fn is_shift_jis(mut bytes: &[u8]) -> bool {
    let (mut run, mut longest) = (0, 0);
    loop {
        (run, bytes) = match bytes {
            [] => return longest >= 2,
            [0x81..=0x98, 0x40..=0x7E | 0x80..=0xFC, rest @ ..] => (run + 1, rest),
            [0x99..=0x9F | 0xE0..=0xFC, 0x40..=0x7E | 0x80..=0xFC, rest @ ..] => (run, rest),
            [0..=0x7F | 0xA1..=0xDF, rest @ ..] => (0, rest),
            _ => return false,
        };
        longest = run.max(longest);
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (pairs, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).map(|c| c.ok()).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (words, []) = bytes.as_chunks() else { return None };
    words.iter().map(|&word| char::from_u32(unit(word))).collect()
}

/// Latin-1, but for the 32 characters from 0x80.
fn windows_1252(byte: u8) -> char {
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    let special = byte.checked_sub(0x80).and_then(|i| FROM_0X80.chars().nth(i.into()));
    special.unwrap_or(byte.into())
}
