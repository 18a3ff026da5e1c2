//! A layout to lines, with the comments put back.

use super::layout::{Block, Gap, Layout};
use crate::lexer::is_line_break;
use crate::surface::{Token, TokenKind};
use pretty::{Arena, Doc, DocAllocator, DocBuilder};
use std::cmp::Reverse;

const WIDTH: usize = 100;
/// Deeper blocks are not indented further, or a long list would take quadratic space.
const MOST_INDENT: usize = 40;

type Part<'a> = DocBuilder<'a, Arena<'a>>;

/// `tokens` begin and end with code, and have the comments in between.
pub(super) fn print(text: &str, tokens: &[Token], layout: Layout<'_>) -> String {
    let arena = Arena::new();
    let mut blocks = layout.blocks;
    blocks.reverse();
    blocks.sort_by_key(|block| (block.places.start, Reverse(block.places.end)));
    let mut blocks = blocks.into_iter().peekable();
    let mut open: Vec<(Block, Part<'_>)> = Vec::new();
    let mut current = arena.nil();
    let mut indent = 0;
    for (place, part) in parts(&arena, text, tokens, &layout.gaps).enumerate() {
        while let Some(mut block) = blocks.next_if(|block| block.places.start == place) {
            block.indent = block.indent.min(MOST_INDENT - indent);
            indent += block.indent;
            open.push((block, std::mem::replace(&mut current, arena.nil())));
        }
        current = current.append(part);
        while let Some((block, before)) = open.pop_if(|(block, _)| block.places.end == place + 1) {
            indent -= block.indent;
            let inner = current.nest(block.indent as isize);
            current = before.append(if block.is_group { inner.group() } else { inner });
        }
    }
    current.pretty(WIDTH).to_string()
}

/// The gap before each token of code, then the token.
fn parts<'a>(
    arena: &'a Arena<'a>,
    text: &'a str,
    tokens: &'a [Token],
    gaps: &'a [Gap],
) -> impl Iterator<Item = Part<'a>> {
    let runs = tokens.split_inclusive(|token| token.kind != TokenKind::Comment);
    let mut previous_end = 0;
    runs.zip(gaps).flat_map(move |(run, gap)| {
        let (comments, token) = (&run[..run.len() - 1], run[run.len() - 1]);
        let mut before = arena.nil();
        for comment in comments {
            let is_on_own_line =
                text[previous_end..comment.span.range().start].contains(is_line_break);
            // It counts as empty, so that a long comment does not break the code before it.
            let words = Doc::RenderLen(
                0,
                arena.alloc(Doc::BorrowedText(comment.text(text).trim_end())),
            );
            let lead = if is_on_own_line {
                arena.hardline()
            } else {
                arena.space()
            };
            before = before.append(lead).append(words);
        }
        previous_end = token.span.range().end;
        let gap = match gap {
            _ if !comments.is_empty() => before.append(arena.hardline()),
            Gap::None => arena.nil(),
            Gap::Space => arena.space(),
            Gap::Line => arena.line(),
            Gap::Fill => arena.softline(),
            Gap::Break => arena.hardline(),
        };
        [gap, arena.text(token.text(text))]
    })
}
