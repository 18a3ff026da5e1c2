//! `==` and `!=` where one side is written-out data, as in `l == []` or `o != Some 0`.

use super::Lowering;
use super::operations::Operand;
use super::terms::Head;
use bllp_kernel::{Arm, BinderId, Constructor, Operator as Core, Pattern, Term, TermId};
use bllp_syntax::Span;
use bllp_syntax::surface::{self as ast, Operator, TermKind};

/// A part of the side that is written out.
#[derive(Clone, Copy)]
enum Part<'a> {
    Term(ast::TermId),
    Elements(&'a [ast::TermId]),
    Text(&'a str),
    Character(char),
}

enum Test {
    Built(TermId, Constructor, Box<[BinderId]>),
    Holds(TermId),
}

impl<'a> Lowering<'a> {
    /// A `match` for each constructor, and an `==` for each other part. None if neither side is written out.
    pub(super) fn equality(
        &mut self,
        is_equal: bool,
        [left, right]: [Operand; 2],
        span: Span,
    ) -> Option<TermId> {
        let written = |(value, other)| match other {
            Operand::Term(term) => self.opened(Part::Term(term)).map(|_| (value, term)),
            _ => None,
        };
        let (value, literal) = [(left, right), (right, left)]
            .into_iter()
            .find_map(written)?;
        let place = self.def[literal].span;
        let (mut waiting, mut tests) =
            (vec![(self.operand(value), Part::Term(literal))], Vec::new());
        while let Some((value, part)) = waiting.pop() {
            let Some((constructor, parts)) = self.opened(part) else {
                let number = match part {
                    Part::Term(term) => self.term(term),
                    Part::Character(c) => self.add(Term::Int(u32::from(c).into()), place),
                    Part::Elements(_) | Part::Text(_) => self.placeholder(place),
                };
                tests.push(Test::Holds(
                    self.add(Term::Operator(Core::Equal, value, number), span),
                ));
                continue;
            };
            let fields: Box<[_]> = parts
                .iter()
                .map(|_| self.body.hidden_binder(place))
                .collect();
            for (&field, part) in fields.iter().zip(parts).rev() {
                waiting.push((self.add(Term::Var(field), place), part));
            }
            tests.push(Test::Built(value, constructor, fields));
        }
        if std::mem::replace(&mut self.is_lowered[literal.0 as usize], true) {
            self.matches.copied += tests.len();
        }
        let same = self.truth(is_equal, span);
        Some(
            tests
                .into_iter()
                .rfold(same, |body, test| self.tested(test, body, !is_equal, span)),
        )
    }

    fn tested(&mut self, test: Test, body: TermId, otherwise: bool, span: Span) -> TermId {
        match test {
            Test::Holds(condition) => {
                let otherwise = self.truth(otherwise, span);
                self.body.conditional([condition, body, otherwise], span)
            }
            Test::Built(value, constructor, fields) => {
                let has_others = constructor.data().decl().constructors.len() > 1;
                let pattern = Pattern::Constructor(constructor, fields);
                let others = has_others.then(|| Arm {
                    pattern: Pattern::Any(self.body.hidden_binder(span)),
                    body: self.truth(otherwise, span),
                });
                let arms = [Arm { pattern, body }].into_iter().chain(others);
                self.add(Term::Match(value, arms.collect()), span)
            }
        }
    }

    /// The constructor that a part is written with, and its fields.
    fn opened(&self, part: Part<'a>) -> Option<(Constructor, Vec<Part<'a>>)> {
        let cell = |fields: Option<[Part<'a>; 2]>| {
            let list = self.member.list()?;
            Some(fields.map_or((list.nil, Vec::new()), |it| (list.cons, it.into())))
        };
        let term = match part {
            Part::Term(term) => self.def.bare(term),
            Part::Elements(all) => {
                return cell(
                    all.split_first()
                        .map(|(x, xs)| [Part::Term(*x), Part::Elements(xs)]),
                );
            }
            Part::Text(text) => {
                let mut rest = text.chars();
                return cell(
                    rest.next()
                        .map(|c| [Part::Character(c), Part::Text(rest.as_str())]),
                );
            }
            Part::Character(_) => return None,
        };
        let (constructor, fields) = match &self.def[term].kind {
            TermKind::List(elements) => return self.opened(Part::Elements(elements)),
            TermKind::Text(text) => return self.opened(Part::Text(text)),
            TermKind::Operator(Operator::Cons, _, x, xs) => {
                (self.member.list()?.cons, vec![*x, *xs])
            }
            TermKind::Tuple(parts) => (self.member.tuple(parts.len())?, parts.clone()),
            _ => {
                let (head, spine) = self.spine(term);
                let Head::Constructor(constructor) = self.head(head) else {
                    return None;
                };
                (constructor.clone(), self.arguments(&spine))
            }
        };
        (fields.len() == constructor.decl().fields.len())
            .then(|| (constructor, fields.into_iter().map(Part::Term).collect()))
    }
}
