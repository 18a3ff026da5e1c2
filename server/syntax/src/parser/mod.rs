//! The grammar of one item, in chumsky.
//!
//! A few tokens of lookahead decide between alternatives, so a correct item is read once.

mod errors;
mod habits;
mod items;
mod literals;
mod operators;
mod patterns;
mod polys;
mod state;
mod terms;
mod types;

use crate::surface::{Item, Name, Parse, TokenKind};
use crate::{Diagnostic, Span};
use chumsky::input::Stream;
use chumsky::inspector::SimpleState;
use chumsky::prelude::*;
use errors::Failure;
pub use habits::{TRANSLATE, difference, library_name, with_habits};
pub(crate) use state::Assumed;
use state::{Nesting, State};

/// The input owns its tokens, so that one parser can outlive every text.
type Tokens = Stream<std::vec::IntoIter<TokenKind>>;
type Extra = extra::Full<Failure, SimpleState<State>, ()>;
type Rule<T> = Boxed<'static, 'static, Tokens, T, Extra>;

/// An item with a syntax error, and what it seems to declare.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Broken {
    pub kind: Option<ItemKind>,
    pub name: Option<Name>,
    pub constructors: Vec<Name>,
    pub error: Diagnostic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ItemKind {
    Def,
    Assume,
    /// `assume [name]`
    AssumeContinuation,
    Alias,
    Data,
    Import,
    Calculus,
}

/// Parses one piece from [`split`](crate::split).
pub(crate) fn parse(text: &str, assumed: Assumed) -> Parse {
    let mut state = SimpleState(State::new(text, assumed));
    if state.tokens.is_empty() {
        return Parse::Blank;
    }
    let result = read(&mut state);
    let error = match (state.refusal.take(), result) {
        (None, Ok(item)) => return Parse::Item(item),
        (Some(refusal), _) => refusal,
        (None, Err(failure)) => failure.explain(&state),
    };
    Parse::Broken(salvage(&state, error))
}

fn read(state: &mut SimpleState<State>) -> Result<Item, Failure> {
    thread_local! {
        static ITEM: Rule<Item> = items::item();
    }
    let kinds: Vec<_> = state.tokens.iter().map(|token| token.kind).collect();
    let result = ITEM.with(|item| item.parse_with_state(Stream::from_iter(kinds), state));
    (result.into_result()).map_err(|failures| failures.first().copied().unwrap_or_default())
}

fn is_correct(piece: &str) -> bool {
    let mut state = SimpleState(State::new(piece, Assumed::Any));
    state.tokens.is_empty() || read(&mut state).is_ok() && state.refusal.is_none()
}

/// An item that a later stage refuses as a whole.
pub(crate) fn refused(text: &str, error: Diagnostic) -> Broken {
    salvage(&State::new(text, Assumed::Any), error)
}

/// Reads the names that a broken item declares from its tokens.
fn salvage(state: &State, error: Diagnostic) -> Broken {
    let name = |at| (state.kind(at) == Some(TokenKind::Name)).then(|| state.name(at));
    let kind = match (state.kind(0), state.kind(1)) {
        (Some(TokenKind::Def), _) => Some(ItemKind::Def),
        (Some(TokenKind::Assume), Some(TokenKind::OpenBracket)) => {
            Some(ItemKind::AssumeContinuation)
        }
        (Some(TokenKind::Assume), _) => Some(ItemKind::Assume),
        (Some(TokenKind::Type), _) => Some(ItemKind::Alias),
        (Some(TokenKind::Data), _) => Some(ItemKind::Data),
        (Some(TokenKind::Import), _) => Some(ItemKind::Import),
        (Some(TokenKind::Calculus), _) => Some(ItemKind::Calculus),
        _ => None,
    };
    // OCaml declares constructors with `type`.
    let has_cases =
        |at| state.kind(at) == Some(TokenKind::Bar) || state.text(state.span(at..at + 1)) == "of";
    let is_variant = kind == Some(ItemKind::Alias) && (0..state.tokens.len()).any(has_cases);
    let constructors = (0..state.tokens.len())
        .filter(|_| kind == Some(ItemKind::Data) || is_variant)
        .filter(|&at| matches!(state.kind(at), Some(TokenKind::Equals | TokenKind::Bar)))
        .filter_map(|at| name(at + 1))
        .collect();
    let name = match kind {
        None | Some(ItemKind::Calculus) => None,
        Some(ItemKind::AssumeContinuation) => name(2),
        Some(_) => name(1),
    };
    Broken {
        kind,
        name,
        constructors,
        error,
    }
}

fn token(kind: TokenKind) -> impl Parser<'static, Tokens, TokenKind, Extra> + Clone {
    just(kind)
}

/// Reads nothing, and succeeds if the tokens from here on pass a test.
fn ahead(test: fn(&mut State, usize) -> bool) -> impl Parser<'static, Tokens, (), Extra> + Clone {
    custom::<_, Tokens, (), Extra>(move |input| {
        let at = *input.cursor().inner();
        test(input.state(), at)
            .then_some(())
            .ok_or(Failure::default())
    })
}

/// `open item, … close`, perhaps with no item.
fn listed<T: 'static>(open: TokenKind, item: Rule<T>, close: TokenKind) -> Rule<Vec<T>> {
    // A recursive rule that fails stays counted as a level, so none is tried on an empty list.
    let none = token(close).map(|_| Vec::new());
    let some = item.separated_by(token(TokenKind::Comma)).at_least(1);
    let some = some.collect().map(fitted).then_ignore(token(close));
    token(open).ignore_then(none.or(some)).boxed()
}

fn name() -> Rule<Name> {
    let name = token(TokenKind::Name).map_with(|_, extra| {
        let at = extra.span().start;
        extra.state().name(at)
    });
    name.boxed()
}

fn names(at_least: usize) -> Rule<Vec<Name>> {
    name()
        .repeated()
        .at_least(at_least)
        .collect()
        .map(fitted)
        .boxed()
}

/// Trees are kept for every item of a file, so spare room adds up.
fn fitted<T>(mut list: Vec<T>) -> Vec<T> {
    list.shrink_to_fit();
    list
}

fn between<T: 'static>(open: TokenKind, rule: Rule<T>, close: TokenKind) -> Rule<T> {
    rule.delimited_by(token(open), token(close)).boxed()
}

/// `{item, …}`
fn braced_list<T: 'static>(item: Rule<T>) -> Rule<Vec<T>> {
    let list = item.separated_by(token(TokenKind::Comma)).at_least(1);
    let list = list.collect().boxed();
    between(TokenKind::OpenBrace, list, TokenKind::CloseBrace)
}

/// Builds a node from what `rule` read and the bytes that it covers.
fn node<T: 'static, U: 'static>(
    rule: impl Parser<'static, Tokens, T, Extra> + 'static,
    build: impl Fn(T, Span, &mut State) -> U + 'static,
) -> Rule<U> {
    let rule = rule.map_with(move |parts, extra| {
        let tokens: SimpleSpan = extra.span();
        let state: &mut SimpleState<State> = extra.state();
        build(parts, state.span(tokens.into_range()), state)
    });
    rule.boxed()
}

/// Guards a recursive rule against deep nesting, and against being tried twice at one place.
fn nested<T: 'static>(nesting: Nesting, rule: Rule<T>) -> Rule<T> {
    let enter = custom::<_, Tokens, (), Extra>(move |input| {
        let at = *input.cursor().inner();
        let may_enter = input.state().enter(nesting, at);
        may_enter.then_some(()).ok_or(Failure::default())
    });
    let rule = enter.ignore_then(rule).map_with(move |value, extra| {
        extra.state().leave(nesting);
        value
    });
    rule.boxed()
}
