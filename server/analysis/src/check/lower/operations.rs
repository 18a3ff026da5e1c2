//! Operators and the built-in functions.

use super::scope::Bound;
use super::{Callee, Lowering};
use bllp_kernel::{BinderId, Constructor, Operator as Core, Primitive, Term, TermId};
use bllp_syntax::Span;
use bllp_syntax::surface::{self as ast, Operator, TermKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum BuiltIn {
    Operator(Operator),
    Not,
    Min,
    Max,
    Abs,
    Undefined,
}

#[derive(Clone, Copy)]
pub(super) enum Operand {
    Term(ast::TermId),
    /// A parameter of the `\` around a function that lacks this argument.
    Hidden(BinderId, Span),
    /// The value of the term at this span, which a `let!` has bound.
    Value(BinderId, Span),
}

impl BuiltIn {
    pub(super) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "not" => Self::Not,
            "min" => Self::Min,
            "max" => Self::Max,
            "abs" => Self::Abs,
            "undefined" => Self::Undefined,
            _ => return None,
        })
    }

    pub(super) fn arity(self) -> usize {
        match self {
            Self::Undefined => 0,
            Self::Not | Self::Abs => 1,
            Self::Operator(_) | Self::Min | Self::Max => 2,
        }
    }
}

impl Lowering<'_> {
    /// Written out in place, under a `\` for each argument that it lacks.
    pub(super) fn built_in(
        &mut self,
        function: BuiltIn,
        name: Span,
        given: &[ast::TermId],
        span: Span,
    ) -> TermId {
        if function == BuiltIn::Operator(Operator::Append) {
            let operands: Vec<_> = given.iter().map(|&term| Operand::Term(term)).collect();
            return self.append(name, &operands, span);
        }
        let lacking: Vec<_> = (given.len()..function.arity())
            .map(|_| self.body.hidden_binder(name))
            .collect();
        let operands: Vec<_> = (given.iter().map(|&term| Operand::Term(term)))
            .chain(lacking.iter().map(|&binder| Operand::Hidden(binder, name)))
            .collect();
        let body = match (function, &operands[..]) {
            (BuiltIn::Operator(operator), &[a, b]) => self.operator(operator, name, [a, b], span),
            (BuiltIn::Min | BuiltIn::Max, &[a, b]) => {
                self.extreme(function == BuiltIn::Min, [a, b], span)
            }
            (BuiltIn::Abs, &[a]) => self.magnitude(a, span),
            (BuiltIn::Not, &[a]) => {
                let parts = [
                    self.operand(a),
                    self.truth(false, span),
                    self.truth(true, span),
                ];
                self.body.conditional(parts, span)
            }
            _ => self
                .body
                .construct(&Constructor::primitive(Primitive::Undefined), &[], span),
        };
        lacking.into_iter().rfold(body, |body, binder| {
            self.add(Term::Lambda(binder, body), span)
        })
    }

    /// `(given +)` or `(+ given)`
    pub(super) fn partial(
        &mut self,
        operator: Operator,
        symbol: Span,
        given: ast::TermId,
        span: Span,
    ) -> TermId {
        let binder = self.body.hidden_binder(symbol);
        let mut operands = [Operand::Term(given), Operand::Hidden(binder, symbol)];
        if symbol < self.def[given].span {
            operands.reverse();
        }
        let body = self.operator(operator, symbol, operands, span);
        self.add(Term::Lambda(binder, body), span)
    }

    pub(super) fn operator(
        &mut self,
        operator: Operator,
        symbol: Span,
        operands: [Operand; 2],
        span: Span,
    ) -> TermId {
        if operator == Operator::Append {
            return self.append(symbol, &operands, span);
        }
        if matches!(operator, Operator::Equal | Operator::NotEqual)
            && let Some(test) = self.equality(operator == Operator::Equal, operands, span)
        {
            return test;
        }
        let [a, b] = operands.map(|operand| self.operand(operand));
        let core = |operator| Term::Operator(operator, a, b);
        let built = |constructor| Term::Construct(constructor, [a, b].into());
        let primitive = |primitive| built(Constructor::primitive(primitive));
        let term = match operator {
            Operator::Add => core(Core::Add),
            Operator::Subtract => core(Core::Subtract),
            Operator::Multiply => core(Core::Multiply),
            Operator::Less => core(Core::Less),
            Operator::LessOrEqual => core(Core::LessOrEqual),
            Operator::Equal => core(Core::Equal),
            Operator::Divide => primitive(Primitive::Divide),
            Operator::Remainder => primitive(Primitive::Remainder),
            Operator::Greater => primitive(Primitive::Greater),
            Operator::GreaterOrEqual => primitive(Primitive::GreaterOrEqual),
            Operator::NotEqual => primitive(Primitive::NotEqual),
            Operator::And | Operator::Or => {
                let early = self.truth(operator == Operator::Or, span);
                // The constant comes first, so that a right operand of another type gets the blame.
                return self
                    .body
                    .choice(a, operator == Operator::Or, [early, b], span);
            }
            Operator::Cons | Operator::Append => match self.member.list() {
                Some(list) => built(list.cons),
                None => return self.placeholder(span),
            },
        };
        self.add(term, span)
    }

    pub(super) fn negation(&mut self, inner: ast::TermId, span: Span) -> TermId {
        let term = match self.def[self.def.bare(inner)].kind {
            TermKind::Int(value) => Term::Int(value.wrapping_neg()),
            _ => Term::Operator(
                Core::Subtract,
                self.add(Term::Int(0), span),
                self.term(inner),
            ),
        };
        self.add(term, span)
    }

    fn append(&mut self, symbol: Span, operands: &[Operand], span: Span) -> TermId {
        let function = match self.lift_append(symbol) {
            Some(position) => self.body.call(Callee::Lifted(position), symbol),
            None => self.placeholder(symbol),
        };
        operands.iter().fold(function, |function, &operand| {
            let application = Term::App(function, self.operand(operand));
            self.add(application, span)
        })
    }

    /// `if a <= b then a else b`, or the other way round.
    fn extreme(&mut self, is_least: bool, operands: [Operand; 2], span: Span) -> TermId {
        let mut lets = Vec::new();
        let [a, b] = operands.map(|operand| self.evaluated(operand, &mut lets));
        let test = Term::Operator(Core::LessOrEqual, self.operand(a), self.operand(b));
        let (yes, no) = if is_least { (a, b) } else { (b, a) };
        let parts = [self.add(test, span), self.operand(yes), self.operand(no)];
        let choice = self.body.conditional(parts, span);
        self.body.after(lets, choice, span)
    }

    /// `if a < 0 then 0 - a else a`
    fn magnitude(&mut self, operand: Operand, span: Span) -> TermId {
        let mut lets = Vec::new();
        let a = self.evaluated(operand, &mut lets);
        let test = Term::Operator(Core::Less, self.operand(a), self.add(Term::Int(0), span));
        let negated = Term::Operator(
            Core::Subtract,
            self.add(Term::Int(0), span),
            self.operand(a),
        );
        let parts = [
            self.add(test, span),
            self.add(negated, span),
            self.operand(a),
        ];
        let choice = self.body.conditional(parts, span);
        self.body.after(lets, choice, span)
    }

    /// An operand that is free to use twice, with the `let!` that it needs for that.
    fn evaluated(&mut self, operand: Operand, lets: &mut Vec<(BinderId, TermId)>) -> Operand {
        let span = match operand {
            Operand::Hidden(_, span) | Operand::Value(_, span) => span,
            Operand::Term(term) => {
                match (&self.def[self.def.bare(term)].kind, self.as_variable(term)) {
                    (TermKind::Int(_) | TermKind::Character(_), _) | (_, Some(Bound::Value(_))) => {
                        return operand;
                    }
                    _ => self.def[self.def.bare(term)].span,
                }
            }
        };
        let bound = self.operand(operand);
        let binder = self.body.hidden_binder(span);
        if let Operand::Term(term) = operand
            && let TermKind::Name(name) = &self.def[self.def.bare(term)].kind
        {
            self.body.name(binder, name);
        }
        lets.push((binder, bound));
        match operand {
            Operand::Term(_) => Operand::Value(binder, span),
            _ => Operand::Hidden(binder, span),
        }
    }

    pub(super) fn operand(&mut self, operand: Operand) -> TermId {
        match operand {
            Operand::Term(term) => self.term(term),
            Operand::Hidden(binder, span) => self.add(Term::Var(binder), span),
            Operand::Value(binder, span) => {
                let value = self.add(Term::Var(binder), span);
                self.body.written(value)
            }
        }
    }

    pub(super) fn truth(&mut self, value: bool, span: Span) -> TermId {
        self.body.construct(&Constructor::bool(value), &[], span)
    }
}
