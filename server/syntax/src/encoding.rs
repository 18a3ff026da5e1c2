//! Bytes to text and back, for files as people save them.

use crate::MAX_FILE_BYTES;
use crate::lexer::line_breaks;
use std::fmt;

/// How a file was saved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Encoding {
    form: Form,
    has_mark: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Form {
    #[default]
    Utf8,
    Utf16 {
        big_endian: bool,
    },
}

/// Why bytes are not a source text. It prints as a sentence about "it", the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecodeError {
    TooLarge,
    Utf32,
    Binary,
    InvalidUtf8 { line: usize, byte: u8 },
    InvalidUtf16 { line: usize },
}

/// Reads UTF-8 or UTF-16, with or without a byte-order mark. Line ends stay as they are.
pub fn decode(bytes: &[u8]) -> Result<(String, Encoding), DecodeError> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(DecodeError::TooLarge);
    }
    let utf16 = |big_endian| Form::Utf16 { big_endian };
    let (form, mark) = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return Err(DecodeError::Utf32),
        [1..=0x7f, 0, 0, 0, ..] | [0, 0, 0, 1..=0x7f, ..] => return Err(DecodeError::Utf32),
        [0xef, 0xbb, 0xbf, ..] => (Form::Utf8, 3),
        [0xff, 0xfe, ..] => (utf16(false), 2),
        [0xfe, 0xff, ..] => (utf16(true), 2),
        // A program starts with an ASCII character, which shows the byte order.
        [1..=0x7f, 0, ..] => (utf16(false), 0),
        [0, 1..=0x7f, ..] => (utf16(true), 0),
        _ => (Form::Utf8, 0),
    };
    let text = match form {
        Form::Utf8 => decode_utf8(&bytes[mark..])?,
        Form::Utf16 { big_endian } => decode_utf16(&bytes[mark..], big_endian)?,
    };
    let has_mark = mark > 0;
    Ok((text, Encoding { form, has_mark }))
}

fn decode_utf8(bytes: &[u8]) -> Result<String, DecodeError> {
    let Some(chunk) = bytes.utf8_chunks().next() else {
        return Ok(String::new());
    };
    match chunk.invalid().first() {
        None => Ok(chunk.valid().to_owned()),
        Some(_) if bytes.contains(&0) => Err(DecodeError::Binary),
        Some(&byte) => {
            let line = line_breaks(chunk.valid()) + 1;
            Err(DecodeError::InvalidUtf8 { line, byte })
        }
    }
}

fn decode_utf16(bytes: &[u8], big_endian: bool) -> Result<String, DecodeError> {
    let (pairs, odd) = bytes.as_chunks();
    let units = pairs.iter().map(|&pair| match big_endian {
        true => u16::from_be_bytes(pair),
        false => u16::from_le_bytes(pair),
    });
    let invalid = |text: &str| DecodeError::InvalidUtf16 {
        line: line_breaks(text) + 1,
    };
    let mut text = String::with_capacity(pairs.len());
    for decoded in char::decode_utf16(units) {
        text.push(decoded.map_err(|_| invalid(&text))?);
    }
    match odd {
        [] => Ok(text),
        _ => Err(invalid(&text)),
    }
}

impl Encoding {
    /// The inverse of [`decode`].
    pub fn encode(self, text: &str) -> Vec<u8> {
        let text = [if self.has_mark { "\u{feff}" } else { "" }, text].concat();
        let units = text.encode_utf16();
        match self.form {
            Form::Utf8 => text.into_bytes(),
            Form::Utf16 { big_endian: true } => units.flat_map(u16::to_be_bytes).collect(),
            Form::Utf16 { big_endian: false } => units.flat_map(u16::to_le_bytes).collect(),
        }
    }
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLarge => write!(
                f,
                "it is larger than the limit of {} MiB; split it and use `import`",
                MAX_FILE_BYTES >> 20
            ),
            Self::Utf32 => write!(f, "its encoding is UTF-32; save it as UTF-8"),
            Self::Binary => write!(f, "it holds binary data, not text in UTF-8 or UTF-16"),
            Self::InvalidUtf8 { line, byte } => write!(
                f,
                "line {line} has the byte 0x{byte:02X}, which is not valid UTF-8; the file may be \
                 in a legacy encoding such as Windows-1252, so save it as UTF-8"
            ),
            Self::InvalidUtf16 { line } => write!(
                f,
                "its encoding is UTF-16, but line {line} has half a character; save it as UTF-8"
            ),
        }
    }
}

impl std::error::Error for DecodeError {}
