//! Results as text. A string is a list of integers, so a value does not show that it is one.

use crate::Subject;
use bllp_analysis::Item;
use bllp_syntax::surface::{self, Parse, PatternKind, TermKind};

/// Whether an item has a string or a character in it.
pub(crate) fn is_in(item: Item<'_>) -> bool {
    let Parse::Item(surface::Item::Def(def)) = item.tree() else {
        return false;
    };
    (def.terms.iter()).any(|it| matches!(it.kind, TermKind::Text(_) | TermKind::Character(_)))
        || (def.patterns.iter())
            .any(|it| matches!(it.kind, PatternKind::Text(_) | PatternKind::Character(_)))
}

impl Subject {
    /// A result in brackets, with each list that reads as a string written as one. None unless there is
    /// such a list, and the program has strings or characters.
    #[doc(hidden)]
    pub fn as_text(&self, result: &str) -> Option<String> {
        let mut parts = result.split('[');
        let mut written = parts.next().filter(|_| self.has_text)?.to_owned();
        for part in parts {
            let list = part.split_once(']');
            match list.and_then(|(codes, rest)| Some((string(codes)?, rest))) {
                Some((text, rest)) => written.extend(["\"", &text, "\"", rest]),
                None => written.extend(["[", part]),
            }
        }
        (written != result).then_some(written)
    }
}

/// What stands between the quotes, if each code is a character that can be seen, and not all are escapes.
fn string(codes: &str) -> Option<String> {
    let character = |code: &str| char::from_u32(code.parse().ok()?);
    let characters = codes
        .split(", ")
        .map(character)
        .collect::<Option<Vec<_>>>()?;
    characters.iter().any(|c| !c.is_control()).then_some(())?;
    let spelled = |&c: &char| match c {
        '\n' | '\t' | '\\' | '"' => Some(c.escape_default().to_string()),
        _ => (c == ' ' || c.is_ascii_graphic() || c.is_alphanumeric()).then(|| c.to_string()),
    };
    characters.iter().map(spelled).collect()
}
