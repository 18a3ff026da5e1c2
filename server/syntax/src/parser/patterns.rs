//! Patterns and parameters. Patterns go into the state's flat array, as terms do.

use super::{
    Extra, Nesting, Rule, State, Tokens, ahead, fitted, listed, literals, name, nested, node, token,
};
use crate::Span;
use crate::surface::TokenKind::*;
use crate::surface::{self as ast, Binder, Parameter, PatternId, PatternKind};
use chumsky::prelude::*;

pub(super) struct Rules {
    /// A pattern, or a tuple of them without its parentheses.
    pub(super) pattern: Rule<PatternId>,
    pub(super) parameter: Rule<Parameter>,
}

pub(super) fn rules(ty: Rule<ast::Type>) -> Rules {
    let pattern = recursive(|pattern| {
        let atom = atom(pattern.boxed());
        let constructor = (ahead(|state, at| state.kind(at + 1) != Some(At)).ignore_then(name()))
            .then(atom.clone().repeated().collect())
            .map(|(name, fields)| PatternKind::Name(name, fitted(fields)));
        nested(Nesting::Term, conses(added(constructor).or(atom).boxed()))
    });
    let pattern = pattern.boxed();
    Rules {
        parameter: parameter(pattern.clone(), ty),
        pattern: several(pattern, Comma, grouped),
    }
}

/// The pattern of a case.
pub(super) fn alternatives(pattern: Rule<PatternId>) -> Rule<PatternId> {
    several(pattern, Bar, |all, _, _| PatternKind::Alternatives(all))
}

/// One pattern as it is, or what `join` makes of more.
fn several(
    pattern: Rule<PatternId>,
    separator: ast::TokenKind,
    join: fn(Vec<PatternId>, Span, &mut State) -> PatternKind,
) -> Rule<PatternId> {
    let rest = token(separator).ignore_then(pattern.clone()).repeated();
    node(
        pattern.then(rest.collect::<Vec<_>>()),
        move |(first, rest), span, state| {
            if rest.is_empty() {
                return first;
            }
            let kind = join([first].into_iter().chain(rest).collect(), span, state);
            state.add_pattern(span, kind)
        },
    )
}

/// What a `let` binds: a parameter, or a pattern that a `,` or a `::` gives away.
pub(super) fn bound(Rules { pattern, parameter }: &Rules) -> Rule<Parameter> {
    let is_pattern = |state: &mut State, at: usize| {
        let mut depth = 0;
        let kinds = state.tokens.iter().skip(at).map(|token| token.kind);
        let mut head = kinds.take_while(|&kind| kind != Equals);
        head.any(|kind| {
            depth += i32::from(matches!(kind, OpenParen | OpenBracket | OpenBrace));
            depth -= i32::from(matches!(kind, CloseParen | CloseBracket | CloseBrace));
            depth == 0 && matches!(kind, Comma | ColonColon)
        })
    };
    let pattern = node(
        ahead(is_pattern).ignore_then(pattern.clone()),
        |pattern, span, _| Parameter {
            span,
            is_strict: false,
            binder: Binder::Pattern(pattern),
            ty: None,
        },
    );
    pattern.or(parameter.clone()).boxed()
}

pub(super) fn parameters(parameter: Rule<Parameter>, at_least: usize) -> Rule<Vec<Parameter>> {
    let all = parameter.repeated().at_least(at_least);
    all.collect().map(fitted).boxed()
}

fn added(kind: impl Parser<'static, Tokens, PatternKind, Extra> + 'static) -> Rule<PatternId> {
    node(kind, |kind, span, state| state.add_pattern(span, kind))
}

/// A pattern that can be a field without parentheses, after any `name @`s.
fn atom(pattern: Rule<PatternId>) -> Rule<PatternId> {
    let tuple = listed(OpenParen, pattern.clone(), CloseParen);
    let closed = added(choice([
        name()
            .map(|name| PatternKind::Name(name, Vec::new()))
            .boxed(),
        node(tuple, grouped),
        listed(OpenBracket, pattern, CloseBracket)
            .map(PatternKind::List)
            .boxed(),
        (literals::number()
            .or(literals::negative_number())
            .map(PatternKind::Int))
        .boxed(),
        literals::character().map(PatternKind::Character).boxed(),
        literals::text().map(PatternKind::Text).boxed(),
    ]));
    let alias = ahead(|state, at| state.kind(at + 1) == Some(At))
        .ignore_then(name())
        .then_ignore(token(At));
    let aliases = alias.repeated().collect::<Vec<_>>();
    node(aliases.then(closed), |(names, inner), span, state| {
        names.into_iter().rfold(inner, |inner, name| {
            state.add_pattern(name.span.to(span), PatternKind::Alias(name, inner))
        })
    })
}

fn grouped(parts: Vec<PatternId>, span: Span, state: &mut State) -> PatternKind {
    state.check_tuple(parts.len(), span);
    match parts[..] {
        [inner] => PatternKind::Parenthesized(inner),
        _ => PatternKind::Tuple(parts),
    }
}

fn conses(operand: Rule<PatternId>) -> Rule<PatternId> {
    let rest = token(ColonColon).ignore_then(operand.clone()).repeated();
    node(
        operand.then(rest.collect::<Vec<_>>()),
        |(first, mut heads), span, state| {
            let Some(last) = heads.pop() else {
                return first;
            };
            [first].into_iter().chain(heads).rfold(last, |tail, head| {
                state.add_pattern(
                    state.pattern_span(head).to(span),
                    PatternKind::Cons([head, tail]),
                )
            })
        },
    )
}

fn parameter(pattern: Rule<PatternId>, ty: Rule<ast::Type>) -> Rule<Parameter> {
    let bang = token(Bang).or_not().map(|bang| bang.is_some()).boxed();
    let variable = ahead(|state, at| state.kind(at + 1) != Some(At))
        .ignore_then(name())
        .map(|name| (false, Binder::Name(name), None));
    let annotation = token(Colon).ignore_then(ty.map(Box::new)).boxed();
    let is_typed_name = |state: &mut State, at| {
        let name = at + 1 + usize::from(state.kind(at + 1) == Some(Bang));
        state.kind(name) == Some(Name) && state.kind(name + 1) == Some(Colon)
    };
    let typed_variable = (ahead(is_typed_name).ignore_then(token(OpenParen)))
        .ignore_then(bang.clone().then(name()).then(annotation.clone()))
        .then_ignore(token(CloseParen))
        .map(|((is_strict, name), ty)| (is_strict, Binder::Name(name), Some(ty)));
    let parts = pattern.clone().separated_by(token(Comma)).at_least(1);
    let inside = parts.collect::<Vec<_>>().then(annotation.or_not());
    let parenthesized = node(
        ahead(|state, at| state.kind(at + 1) != Some(CloseParen))
            .ignore_then(inside.delimited_by(token(OpenParen), token(CloseParen))),
        |(parts, ty), span, state| {
            let kind = grouped(parts, span, state);
            (false, Binder::Pattern(state.add_pattern(span, kind)), ty)
        },
    );
    let other = atom(pattern).map(|pattern| (false, Binder::Pattern(pattern), None));
    let binder = choice([
        variable.boxed(),
        typed_variable.boxed(),
        parenthesized,
        other.boxed(),
    ]);
    node(
        bang.then(binder),
        |(outer, (inner, binder, ty)), span, _| Parameter {
            span,
            is_strict: outer || inner,
            binder,
            ty,
        },
    )
}
