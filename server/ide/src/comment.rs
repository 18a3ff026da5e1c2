//! A documentation comment as Markdown that is safe to show.
//!
//! It has no HTML and no images, and its links lead only to the web and to mail. All else stays as it
//! was written, since some editors show the Markdown itself.

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag};
use std::ops::Range;

const SCHEMES: [&str; 3] = ["https://", "http://", "mailto:"];
/// An escape can change what is code, which takes another round.
const MOST_ROUNDS: usize = 8;

pub(crate) fn to_markdown(comment: &str) -> String {
    let mut text = comment.to_owned();
    for _ in 0..MOST_ROUNDS {
        let escaped = escape_outside(&text, &code(&text));
        if escaped == text {
            return close_fence(text);
        }
        text = escaped;
    }
    close_fence(escape_outside(&text, &[]))
}

/// The code spans and blocks, in order.
fn code(text: &str) -> Vec<Range<usize>> {
    let events = Parser::new(text).into_offset_iter();
    let is_code =
        |event: &Event<'_>| matches!(event, Event::Code(_) | Event::Start(Tag::CodeBlock(_)));
    (events.filter_map(|(event, range)| is_code(&event).then_some(range))).collect()
}

/// Escapes what could begin a tag, an image, or the address of a link that is not allowed.
fn escape_outside(text: &str, code: &[Range<usize>]) -> String {
    let is_allowed = |address: &str| SCHEMES.iter().any(|scheme| address.starts_with(scheme));
    let mut code = code.iter().peekable();
    let mut escaped = String::with_capacity(text.len());
    let (mut is_escaped, mut follows_bracket) = (false, false);
    for (at, c) in text.char_indices() {
        while code.next_if(|range| range.end <= at).is_some() {}
        let is_code = code.peek().is_some_and(|range| range.contains(&at));
        let rest = &text[at + c.len_utf8()..];
        let is_unsafe = match c {
            '<' => {
                rest.starts_with(|c: char| c.is_ascii_alphabetic() || "/!?".contains(c))
                    && !is_allowed(rest)
            }
            '!' => rest.starts_with('['),
            '(' | ':' => follows_bracket && !is_allowed(rest.trim_start_matches([' ', '<'])),
            _ => false,
        };
        if is_unsafe && !is_code && !is_escaped {
            escaped.push('\\');
        }
        escaped.push(c);
        (is_escaped, follows_bracket) = (c == '\\' && !is_escaped && !is_code, c == ']');
    }
    escaped
}

/// A fence that is left open would swallow what is shown after the comment.
fn close_fence(text: String) -> String {
    let followed = format!("{text}\n\nafter");
    let open = Parser::new(&followed)
        .into_offset_iter()
        .find(|(event, range)| {
            matches!(
                event,
                Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(_)))
            ) && range.end == followed.len()
        });
    let Some((_, range)) = open else {
        return text;
    };
    let block = text[range.start..].trim_start();
    let rest = block.trim_start_matches(if block.starts_with('~') { '~' } else { '`' });
    format!("{text}\n{}", &block[..block.len() - rest.len()])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ordinary_markdown_stays_as_it_is() {
        for text in [
            "The length of `l`, if a < b: see https://example.org/Church_encoding.",
            "**Bold**, [a link](https://example.org/a_b) and <https://example.org>.",
            "- `mu a. [a](<b>)`\n- [a] x\n\n```\n<b> [x](y)\n```",
        ] {
            assert_eq!(to_markdown(text), text);
        }
        assert_eq!(to_markdown("~~~~\nopen"), "~~~~\nopen\n~~~~");
    }

    #[test]
    fn nothing_gives_html_an_image_or_a_command() {
        let pieces = "`|``|```|~~~|\n|\n\n|    |> |- |\\|<|>|<b>|<div>|<!--|[|]|[a]|(|)|:|!| |command:x|https://a|<command:x>|(command:x)|: command:x";
        let pieces: Vec<_> = pieces.split('|').collect();
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let text: String = (0..rng.usize(..12))
                .map(|_| *rng.choice(&pieces).unwrap())
                .collect();
            let shown = format!("{}\n\nafter", to_markdown(&text));
            let events: Vec<_> = Parser::new(&shown).collect();
            for event in &events {
                let is_safe = match event {
                    Event::Html(_) | Event::InlineHtml(_) | Event::Start(Tag::Image { .. }) => {
                        false
                    }
                    Event::Start(Tag::Link { dest_url, .. }) => dest_url.starts_with("https://"),
                    _ => true,
                };
                assert!(is_safe, "{text:?} gives {event:?}");
            }
            assert_eq!(
                events[events.len() - 3],
                Event::Start(Tag::Paragraph),
                "{text:?}"
            );
        }
    }
}
