//! The language without its sugar, as a view of the one lexer and the one parser.

use crate::ast::{self, Item, Name};
use crate::parser::{self, Assumed};
use crate::surface::{self, Binder, Operator, Parameter, PatternId, PatternKind, TermKind};
use crate::{Broken, Diagnostic, Span, Token, TokenKind};

/// What one piece of a file holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Parse {
    /// Only comments and white space.
    Blank,
    Item(Item),
    Broken(Broken),
}

surface::declared_names!();

/// The tokens of an item or of a whole file, with the comments and without the white space.
/// Those that only sugar has, such as `::` or a string, are `Unknown`.
pub fn lex(text: &str) -> impl Iterator<Item = Token> + '_ {
    let mut tokens = surface::lex(text).peekable();
    let mut is_after_bracket = false;
    std::iter::from_fn(move || {
        let token = tokens.next()?;
        let (mut kind, mut span) = (token.kind.plain(), token.span);
        // Without lists, a term starts after `]`, so a sign there belongs to its number.
        let is_signed = |next: &surface::Token| {
            next.kind == surface::TokenKind::Number && next.span.start == span.end
        };
        if is_after_bracket
            && kind == TokenKind::Minus
            && let Some(digits) = tokens.next_if(is_signed)
        {
            (kind, span) = (TokenKind::Number, span.to(digits.span));
        }
        if kind != TokenKind::Comment {
            is_after_bracket = kind == TokenKind::CloseBracket;
        }
        Some(Token { kind, span })
    })
}

/// Parses one piece from [`split`](crate::split). An item with sugar, which [`ast`] cannot hold,
/// is [`Parse::Broken`] here, with the code `syntax`, although bllp accepts it.
pub fn parse(text: &str) -> Parse {
    let item = match parser::parse(text, Assumed::Any) {
        surface::Parse::Blank => return Parse::Blank,
        surface::Parse::Broken(broken) => return Parse::Broken(broken),
        surface::Parse::Item(item) => item,
    };
    plain_item(text, item).map_or_else(
        |Sugar { span, what }| {
            let message = format!("{what} is sugar, which this tree cannot hold");
            Parse::Broken(parser::refused(
                text,
                Diagnostic::error("syntax", span, message),
            ))
        },
        Parse::Item,
    )
}

/// A form that the plain language lacks.
pub struct Sugar {
    pub span: Span,
    /// Such as "a list".
    pub what: &'static str,
}

impl surface::Def {
    /// A form in its terms that the plain language lacks, if there is one.
    pub fn sugar(&self) -> Option<Sugar> {
        plain_def(self).err()
    }
}

fn plain_item(text: &str, item: surface::Item) -> Result<Item, Sugar> {
    Ok(match item {
        surface::Item::Def(def) => Item::Def(plain_def(&def)?),
        surface::Item::Assume(assume) => Item::Assume(assume),
        surface::Item::Alias(alias) => Item::Alias(alias),
        surface::Item::Data(data) => {
            let bars = lex(text).filter(|token| token.kind == TokenKind::Bar);
            if bars.count() == data.constructors.len() {
                let (span, what) = (data.name.span, "a leading bar");
                return Err(Sugar { span, what });
            }
            Item::Data(data)
        }
        surface::Item::Import(name) => Item::Import(name),
        surface::Item::CalculusPaper => Item::CalculusPaper,
    })
}

/// Each term keeps its `TermId`.
fn plain_def(def: &surface::Def) -> Result<ast::Def, Sugar> {
    if let Some(span) = def.first_norm() {
        let what = "a measure or a precondition";
        return Err(Sugar { span, what });
    }
    if let Some(span) = def.arrow {
        let what = "an arrow in place of the `.` of a function";
        return Err(Sugar { span, what });
    }
    let terms = def.terms.iter().map(|term| {
        let (span, kind) = (term.span, plain_term(def, term)?);
        Ok(ast::Term { span, kind })
    });
    Ok(ast::Def {
        name: def.name.clone(),
        parameters: plain_parameters(&def.parameters)?,
        signature: def.signature.as_deref().cloned(),
        costs: def.costs.clone(),
        equals: def.equals,
        terms: terms.collect::<Result<_, _>>()?,
        body: def.body,
    })
}

fn plain_parameters(parameters: &[Parameter]) -> Result<Vec<Name>, Sugar> {
    parameters.iter().map(plain_parameter).collect()
}

fn plain_parameter(parameter: &Parameter) -> Result<Name, Sugar> {
    let what = match &parameter.binder {
        Binder::Name(name) if name.span == parameter.span => return Ok(name.clone()),
        Binder::Name(_) if parameter.is_strict => "a strict parameter",
        Binder::Name(_) => "a parameter with a type",
        Binder::Pattern(_) => "a pattern",
    };
    let span = parameter.span;
    Err(Sugar { span, what })
}

fn plain_term(def: &surface::Def, term: &surface::Term) -> Result<ast::TermKind, Sugar> {
    use ast::TermKind as Plain;
    let span = term.span;
    let sugar = |what| Err(Sugar { span, what });
    Ok(match &term.kind {
        TermKind::Name(name) => Plain::Name(name.clone()),
        TermKind::Int(value) => Plain::Int(*value),
        TermKind::Parenthesized(inner) => Plain::Parenthesized(*inner),
        TermKind::Ascription(inner, ty) => Plain::Ascription(*inner, ty.clone()),
        TermKind::App(function, argument) => Plain::App(*function, *argument),
        TermKind::Instantiation(inner, formula) => Plain::Instantiation(*inner, formula.clone()),
        TermKind::Lambda(parameters, body) => Plain::Lambda(plain_parameters(parameters)?, *body),
        TermKind::Mu(name, body) => Plain::Mu(name.clone(), *body),
        TermKind::Named(name, body) => Plain::Named(name.clone(), *body),
        TermKind::Let(parameter, bound, body) => Plain::Let {
            strict: parameter.is_strict,
            name: plain_parameter(parameter)?,
            bound: *bound,
            body: *body,
        },
        TermKind::Match(_, cases) if cases.is_empty() => return sugar("a `match` with no case"),
        TermKind::Match(scrutinee, cases) => {
            let arms = cases.iter().map(|case| plain_case(def, case));
            Plain::Match(*scrutinee, arms.collect::<Result<_, _>>()?)
        }
        TermKind::If(condition, yes, no) => Plain::If(*condition, *yes, *no),
        TermKind::Operator(operator, _, left, right) => match plain_operator(*operator) {
            Some(operator) => Plain::Operator(operator, *left, *right),
            None => return sugar("this operator"),
        },
        TermKind::Tick(inner) => Plain::Tick(*inner),
        TermKind::Character(_) => return sugar("a character"),
        TermKind::Text(_) => return sugar("a string"),
        TermKind::Hole => return sugar("a hole"),
        TermKind::Tuple(_) => return sugar("a tuple"),
        TermKind::List(_) => return sugar("a list"),
        TermKind::Function(_) => return sugar("a local function"),
        TermKind::Section(_) | TermKind::Partial(..) => return sugar("an operator as a function"),
        TermKind::Negation(_) => return sugar("a negation"),
    })
}

fn plain_case(def: &surface::Def, case: &surface::Case) -> Result<ast::Arm, Sugar> {
    let name = |id: PatternId, may_have_fields: bool| match &def[id].kind {
        PatternKind::Name(name, fields) if may_have_fields || fields.is_empty() => Ok(name.clone()),
        _ => Err(Sugar {
            span: def[id].span,
            what: "this pattern",
        }),
    };
    if let Some(guard) = case.guard {
        let (span, what) = (def[guard].span, "a guard");
        return Err(Sugar { span, what });
    }
    let fields = def[case.pattern].kind.parts().iter();
    Ok(ast::Arm {
        head: name(case.pattern, true)?,
        fields: fields
            .map(|&field| name(field, false))
            .collect::<Result<_, _>>()?,
        body: case.body,
    })
}

fn plain_operator(operator: Operator) -> Option<ast::Operator> {
    Some(match operator {
        Operator::Add => ast::Operator::Add,
        Operator::Subtract => ast::Operator::Subtract,
        Operator::Multiply => ast::Operator::Multiply,
        Operator::Less => ast::Operator::Less,
        Operator::LessOrEqual => ast::Operator::LessOrEqual,
        Operator::Equal => ast::Operator::Equal,
        _ => return None,
    })
}
