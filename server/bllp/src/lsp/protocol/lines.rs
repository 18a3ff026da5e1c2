//! Between byte offsets and the client's lines and columns.

use bllp_ide::Edit;
use ropey::{Rope, RopeSlice};
use std::ops;
use tower_lsp::lsp_types::{Position, Range, TextEdit};

pub(crate) const WHOLE_FILE: Range = Range {
    start: Position {
        line: 0,
        character: 0,
    },
    end: Position {
        line: u32::MAX,
        character: 0,
    },
};

/// What a column counts.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Encoding {
    Utf8,
    #[default]
    Utf16,
}

/// One version of a text. Copies share their storage.
#[derive(Clone)]
pub(crate) struct Lines {
    pub(crate) text: Rope,
    pub(crate) encoding: Encoding,
}

impl Lines {
    /// A position past the end of its line or of the text, or inside a character, moves back.
    pub(crate) fn offset(&self, position: Position) -> usize {
        let Some(line) = self.text.get_line(position.line as usize) else {
            return self.text.len_bytes();
        };
        let line = without_line_break(line);
        let column = position.character as usize;
        let characters = match self.encoding {
            Encoding::Utf8 => line.byte_to_char(column.min(line.len_bytes())),
            Encoding::Utf16 => line.utf16_cu_to_char(column.min(line.len_utf16_cu())),
        };
        self.text.line_to_byte(position.line as usize) + line.char_to_byte(characters)
    }

    /// A reversed range covers the same text as its reverse.
    pub(crate) fn offsets(&self, range: Range) -> ops::Range<usize> {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        start.min(end)..start.max(end)
    }

    pub(crate) fn position(&self, offset: usize) -> Position {
        let offset = offset.min(self.text.len_bytes());
        let line = self.text.byte_to_line(offset);
        let column = self.length(self.text.line_to_byte(line)..offset);
        Position::new(line as u32, column)
    }

    pub(crate) fn range(&self, offsets: &ops::Range<usize>) -> Range {
        Range::new(self.position(offsets.start), self.position(offsets.end))
    }

    pub(crate) fn edits(&self, edits: Vec<Edit>) -> Vec<TextEdit> {
        let convert = |(offsets, text)| TextEdit::new(self.range(&offsets), text);
        edits.into_iter().map(convert).collect()
    }

    /// In columns.
    fn length(&self, offsets: ops::Range<usize>) -> u32 {
        let units = |offset| self.text.char_to_utf16_cu(self.text.byte_to_char(offset));
        match self.encoding {
            Encoding::Utf8 => offsets.len() as u32,
            Encoding::Utf16 => (units(offsets.end) - units(offsets.start)) as u32,
        }
    }
}

fn without_line_break(line: RopeSlice<'_>) -> RopeSlice<'_> {
    let from_end = line.chars_at(line.len_chars()).reversed();
    let length = from_end.take_while(|c| matches!(c, '\n' | '\r')).count();
    line.slice(..line.len_chars() - length)
}
