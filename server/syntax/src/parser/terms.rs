//! Terms. They go into the state's flat array, so a deep one is dropped without recursion.

use super::operators::{ends_section, is_last_operator, operator, operators};
use super::patterns::{self, parameters};
use super::{
    Extra, Nesting, Rule, State, Tokens, ahead, between, fitted, listed, literals, name, names,
    nested, node, token,
};
use crate::surface::TokenKind::*;
use crate::surface::{
    self as ast, Binder, Case, Formula, Function, Operator, PatternId, TermId, TermKind,
};
use crate::{Diagnostic, Span};
use chumsky::prelude::*;

pub(super) fn term(ty: Rule<ast::Type>, patterns: patterns::Rules) -> Rule<TermId> {
    let term = recursive(|term| {
        let term = term.boxed();
        let open_ended = open_ended(term.clone(), &patterns);
        let atom = atom(term, ty.clone(), patterns::alternatives(patterns.pattern));
        let application = application(atom, open_ended.clone(), ty);
        nested(Nesting::Term, operators(application.or(open_ended).boxed()))
    });
    term.boxed()
}

fn added(kind: impl Parser<'static, Tokens, TermKind, Extra> + 'static) -> Rule<TermId> {
    node(kind, |kind, span, state| state.add_term(span, kind))
}

/// A term whose end is marked.
fn atom(term: Rule<TermId>, ty: Rule<ast::Type>, pattern: Rule<PatternId>) -> Rule<TermId> {
    let list = ahead(|state, at| !state.is_jump(at)).ignore_then(listed(
        OpenBracket,
        term.clone(),
        CloseBracket,
    ));
    added(choice([
        name().map(TermKind::Name).boxed(),
        parenthesized(term.clone(), ty),
        literals::number().map(TermKind::Int).boxed(),
        matching(term, pattern),
        list.map(TermKind::List).boxed(),
        literals::character().map(TermKind::Character).boxed(),
        literals::text().map(TermKind::Text).boxed(),
        token(Hole).to(TermKind::Hole).boxed(),
    ]))
}

/// What follows the first term in parentheses.
enum Rest {
    Type(Box<ast::Type>),
    Parts(Vec<TermId>),
    Operator((Operator, Span)),
}

fn tuple(first: TermId, rest: Vec<TermId>, span: Span, state: &mut State) -> TermKind {
    state.check_tuple(1 + rest.len(), span);
    TermKind::Tuple([first].into_iter().chain(rest).collect())
}

fn parenthesized(term: Rule<TermId>, ty: Rule<ast::Type>) -> Rule<TermKind> {
    let unit =
        ahead(|state, at| state.kind(at) == Some(CloseParen)).to(TermKind::Tuple(Vec::new()));
    let section = ahead(is_last_operator).ignore_then(operator());
    let is_infix = |state: &mut State, at| {
        (state.kind(at).and_then(Operator::of)).is_some_and(|it| it != Operator::Subtract)
    };
    let lacks_left = (ahead(is_infix).ignore_then(operator()).then(term.clone()))
        .map(|((operator, symbol), right)| TermKind::Partial(operator, symbol, right));
    let ascription = token(Colon)
        .ignore_then(ty)
        .map(|ty| Rest::Type(Box::new(ty)));
    let parts = token(Comma).ignore_then(term.clone()).repeated().collect();
    let terms = node(
        term.then(choice((
            ascription,
            ahead(ends_section)
                .ignore_then(operator())
                .map(Rest::Operator),
            parts.map(Rest::Parts),
        ))),
        |(first, rest), span, state| match rest {
            Rest::Type(ty) => TermKind::Ascription(first, ty),
            Rest::Parts(parts) if parts.is_empty() => TermKind::Parenthesized(first),
            Rest::Parts(parts) => tuple(first, parts, span, state),
            Rest::Operator((operator, symbol)) => TermKind::Partial(operator, symbol, first),
        },
    );
    let section = section.map(|(operator, _)| TermKind::Section(operator));
    between(
        OpenParen,
        choice((unit, section, lacks_left, terms)).boxed(),
        CloseParen,
    )
}

fn matching(term: Rule<TermId>, pattern: Rule<PatternId>) -> Rule<TermKind> {
    let guard = token(If).ignore_then(term.clone()).or_not();
    let begins_cases = |state: &mut State, at: usize| {
        let is_pattern = |kind| {
            matches!(
                kind,
                Name | Number | Character | Text | OpenParen | OpenBracket
            )
        };
        state.kind(at - 1) == Some(With) && state.kind(at).is_some_and(is_pattern)
    };
    let bar = token(Bar).ignored().or(ahead(begins_cases));
    let case = (bar
        .ignore_then(pattern)
        .then(guard)
        .then_ignore(token(FatArrow))
        .boxed())
    .then(term.clone())
    .map(|((pattern, guard), body)| Case {
        pattern,
        guard,
        body,
    });
    let rest = token(Comma).ignore_then(term.clone()).repeated();
    let subject = node(
        term.then(rest.collect::<Vec<_>>()),
        |(first, rest), span, state| {
            if rest.is_empty() {
                return first;
            }
            let kind = tuple(first, rest, span, state);
            state.add_term(span, kind)
        },
    );
    let matching = between(Match, subject, With)
        .then(case.repeated().collect())
        .then_ignore(token(End));
    (matching.map(|(scrutinee, cases)| TermKind::Match(scrutinee, fitted(cases)))).boxed()
}

/// A term that reaches as far right as it can.
fn open_ended(term: Rule<TermId>, patterns: &patterns::Rules) -> Rule<TermId> {
    let is_arrow = |state: &mut State, at| state.kind(at) == Some(FatArrow);
    let arrow = node(ahead(is_arrow).ignore_then(any()), |kind, span, state| {
        state.arrow.get_or_insert(span);
        kind
    });
    let lambda = (token(Lambda).ignore_then(parameters(patterns.parameter.clone(), 1)))
        .then(token(Dot).or(arrow))
        .then(term.clone())
        .map(|((parameters, _), body)| TermKind::Lambda(parameters, body));
    let binder = node(between(Mu, name(), Dot), |name, _, state| {
        state.count_mu(&name, 1);
        name
    });
    let mu = node(binder.then(term.clone()), |(name, body), _, state| {
        state.count_mu(&name, -1);
        TermKind::Mu(name, body)
    });
    let named = ahead(State::begin_jump)
        .ignore_then(between(OpenBracket, name(), CloseBracket).then(term.clone()))
        .map(|(name, body)| TermKind::Named(name, body));
    let conditional = (token(If).ignore_then(term.clone()))
        .then(between(Then, term.clone(), Else))
        .then(term.clone())
        .map(|((condition, yes), no)| TermKind::If(condition, yes, no));
    let tick = token(Tick).ignore_then(term.clone()).map(TermKind::Tick);
    added(choice([
        lambda.boxed(),
        mu,
        named.boxed(),
        binding(term, patterns),
        conditional.boxed(),
        tick.boxed(),
    ]))
}

/// `let`, `let!` and `let rec`.
fn binding(term: Rule<TermId>, patterns: &patterns::Rules) -> Rule<TermKind> {
    let keyword = token(Let).to(false).or(token(LetStrict).to(true));
    let is_rec = |state: &mut State, at| {
        state.text(state.span(at..at + 1)) == "rec" && state.kind(at + 1) == Some(Name)
    };
    let rec = ahead(is_rec).then(any()).or_not().map(|rec| rec.is_some());
    let head = keyword
        .then(rec)
        .then(patterns::bound(patterns))
        .then(parameters(patterns.parameter.clone(), 0));
    let parts = head
        .boxed()
        .then(between(Equals, term.clone(), In))
        .then(term);
    node(parts, |((head, bound), body), _, state| {
        let (((is_strict, is_recursive), mut first), parameters) = head;
        first.is_strict |= is_strict;
        if is_recursive || !parameters.is_empty() {
            let problem = match first.binder {
                _ if first.is_strict => "a function is not data, so it cannot be strict",
                Binder::Name(name) if first.ty.is_none() => {
                    return TermKind::Function(Box::new(Function {
                        is_recursive,
                        name,
                        parameters,
                        bound,
                        body,
                    }));
                }
                _ => "expected the name of a function",
            };
            let error = Diagnostic::error("syntax", first.span, problem);
            state.refuse(error.note("a local function is written `let f x !y = … in …`"));
        }
        TermKind::Let(Box::new(first), bound, body)
    })
}

enum Argument {
    Term(TermId),
    Formula(Box<Formula>),
}

fn application(atom: Rule<TermId>, open_ended: Rule<TermId>, ty: Rule<ast::Type>) -> Rule<TermId> {
    let indices = names(0).then_ignore(token(Dot)).or_not();
    let formula = node(
        token(At).ignore_then(between(OpenParen, indices.then(ty).boxed(), CloseParen)),
        |(indices, body), span, _| {
            Argument::Formula(Box::new(Formula {
                span,
                indices: indices.unwrap_or_default(),
                body,
            }))
        },
    );
    let argument = (atom.clone().or(open_ended).map(Argument::Term)).or(formula);
    let application = atom.foldl_with(argument.boxed().repeated(), |function, argument, extra| {
        let state: &mut State = extra.state();
        let (last, kind) = match argument {
            Argument::Term(term) => (state.term_span(term), TermKind::App(function, term)),
            Argument::Formula(f) => (f.span, TermKind::Instantiation(function, f)),
        };
        state.add_term(state.term_span(function).to(last), kind)
    });
    application.boxed()
}
