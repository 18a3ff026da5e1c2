//! Operators, with the precedence that they have where they come from.

use super::phrase::{Level, Phrase};
use super::reader::{Context, Reader};
use crate::surface::TokenKind;

pub(super) const CONS: &str = "an element is put before a list with `::`";
pub(super) const MONADS: &str = "there are no monads; for `x <- t` or `t >>= \\x -> u` on options, write `match t with | None => None | Some x => u end`";
pub(super) const INTEGERS: &str = "the only numbers are integers";

#[derive(Clone, Copy)]
enum Meaning<'a> {
    Own,
    Spelled(&'static str),
    /// A function of the two operands.
    Named(&'a str),
    /// With `$1` and `$2` for the operands.
    Form(&'static str),
    Apply,
    Pipe,
    Compose,
}

#[derive(Clone, Copy)]
pub(super) struct Operator<'a> {
    level: Level,
    meaning: Meaning<'a>,
    advice: Option<&'static str>,
}

impl Operator<'_> {
    fn groups_right(self) -> bool {
        matches!(self.meaning, Meaning::Apply | Meaning::Compose) || self.level == Level::Power
    }

    fn moves_operands(self) -> bool {
        !matches!(self.meaning, Meaning::Own | Meaning::Spelled(_))
    }
}

impl<'a> Reader<'a> {
    pub(super) fn operator(&self, context: Context) -> Option<Operator<'a>> {
        use {Level::*, Meaning::*};
        let own = |level| {
            Some(Operator {
                level,
                meaning: Own,
                advice: None,
            })
        };
        let (level, meaning, advice) = match self.peek() {
            "||" => return own(Or),
            "&&" => return own(And),
            "==" | "!=" | "<" | "<=" | ">" | ">=" | "<-" => return own(Comparison),
            "::" if context.takes_type && self.states_type() && self.is_plain_type() => {
                return None;
            }
            "::" | "++" => return own(List),
            "+" | "-" => return own(Sum),
            "*" | "/" | "%" => return own(Product),
            "=" if context.is_guard => return None,
            "=" if context.takes_commas
                && context.cases.is_none()
                && context.bindings == Some(0) =>
            {
                (
                    Comparison,
                    Spelled("=="),
                    "a new definition starts with `def`, and equality is written `==`",
                )
            }
            ":" | "@" if self.is_before_type() => return None,
            "=" | "===" => (Comparison, Spelled("=="), "equality is written `==`"),
            "<>" | "/=" => (Comparison, Spelled("!="), "“not equal” is written `!=`"),
            ":" if context.takes_type && self.states_type() => return None,
            ":" => (List, Spelled("::"), CONS),
            "@" => (List, Spelled("++"), "lists are appended with `++`"),
            "^" if self.joins_strings() => (
                List,
                Spelled("++"),
                "strings are lists, and are joined with `++`",
            ),
            "^" | "**" => (
                Power,
                Named("power"),
                "there is no operator for powers; write `power a b`, or `a * a`",
            ),
            "`mod`" | "`rem`" => (Product, Spelled("%"), "the remainder is written `a % b`"),
            "`div`" | "`quot`" => (Product, Spelled("/"), "division is written `a / b`"),
            "//" => (
                Product,
                Spelled("/"),
                "`/` already rounds down, and a comment starts with `--`",
            ),
            "+." => (Sum, Spelled("+"), INTEGERS),
            "*." => (Product, Spelled("*"), INTEGERS),
            "/." => (Product, Spelled("/"), INTEGERS),
            "$" | "@@" => (
                Dollar,
                Apply,
                "there is no operator for application; write `f (g x)` for `f $ g x`",
            ),
            "|>" => (
                Level::Pipe,
                Meaning::Pipe,
                "there is no `|>`; write `f x` for `x |> f`",
            ),
            "." => (
                Composition,
                Compose,
                "there is no composition; write `\\x. f (g x)` for `f . g`",
            ),
            "!!" => (
                Composition,
                Form("from_some (nth $2 $1)"),
                "there is no `!!`; `nth n l` gives the element as an option",
            ),
            "\\\\" => (
                List,
                Named("difference"),
                "there is no `\\\\`; write `difference a b`",
            ),
            "<$>" => (
                Comparison,
                Named("map_option"),
                "there is no `<$>`; write `map_option f option`, or `map f l`",
            ),
            ">>=" => (
                Level::Pipe,
                Named("bind_option"),
                "there is no `>>=`; write `bind_option option f`, or `concat_map f l`",
            ),
            "<*>" | ">>" => (Level::Pipe, Own, MONADS),
            ":=" => (
                Level::Pipe,
                Own,
                "nothing is assigned; pass the new value to a recursive function",
            ),
            word => {
                let name = word.strip_prefix('`')?.strip_suffix('`')?;
                let is_test = matches!(name, "elem" | "notElem");
                let level = if is_test { Comparison } else { Composition };
                (level, Named(name), "a function stands before its arguments")
            }
        };
        Some(Operator {
            level,
            meaning,
            advice: Some(advice),
        })
    }

    /// Whether the next word but one is hardly a constructor.
    fn is_before_type(&self) -> bool {
        matches!(self.word(self.at + 1), "A" | "Int" | "Bool" | "List")
    }

    /// OCaml's `^`, and not Haskell's.
    fn joins_strings(&self) -> bool {
        let is_text = |at| self.is(at, TokenKind::Text) || self.word(at).contains("tring");
        let mut neighbours = [self.at.wrapping_sub(1), self.at + 1].into_iter();
        !neighbours.any(|at| self.is(at, TokenKind::Number)) && self.item.clone().any(is_text)
    }

    fn pass_operator(&mut self, operator: Operator<'a>) {
        if let Meaning::Spelled(symbol) = operator.meaning {
            self.write(self.at, symbol);
        }
        if let Some(advice) = operator.advice {
            self.tell(self.at, advice);
        }
        self.at += 1;
    }

    /// A term whose operators bind at least so tightly.
    pub(super) fn operators(&mut self, least: Level, context: Context) -> Option<Phrase> {
        self.nested(|reader| reader.chain(least, context))
    }

    fn chain(&mut self, least: Level, context: Context) -> Option<Phrase> {
        let start = self.at;
        let mut left = self.operand(context)?;
        while let Some(operator) = self.operator(context).filter(|it| it.level >= least) {
            if self.word(self.at + 1) == ")" {
                break;
            }
            self.pass_operator(operator);
            let right = match operator.groups_right() {
                true => self.operators(operator.level, context)?,
                false => self.operators(operator.level.next(), context)?,
            };
            left = match operator.moves_operands() {
                true => {
                    let whole = self.combine(operator, &left, &right);
                    self.put(start, whole)?
                }
                false => self.phrase(start, operator.level),
            };
        }
        Some(left)
    }

    fn combine(&mut self, operator: Operator<'a>, left: &Phrase, right: &Phrase) -> Phrase {
        match operator.meaning {
            Meaning::Named(name) => Phrase::call(name, &[left, right]),
            Meaning::Form(form) => Phrase::filled(form, &[left.clone(), right.clone()]),
            Meaning::Pipe => Phrase::applied(&right.composed(), left),
            Meaning::Compose => {
                let functions = [left.composed(), right.composed()].concat();
                let name = Phrase::new(self.unused_name(), Level::Atom);
                let whole = Phrase::function(&name.text, &Phrase::applied(&functions, &name));
                Phrase {
                    parts: functions,
                    ..whole
                }
            }
            _ => Phrase::applied(&left.composed(), right),
        }
    }

    /// The rest of `(+)`, `(+ 1)` or `(1 +)`, from its operator on.
    pub(super) fn section(
        &mut self,
        open: usize,
        left: Option<Phrase>,
        context: Context,
    ) -> Option<Phrase> {
        let operator = self.operator(context)?;
        self.pass_operator(operator);
        let right = match self.peek() {
            ")" => None,
            _ => Some(self.operators(Level::Open, context)?),
        };
        self.expect(")")?;
        if !operator.moves_operands() {
            return Some(self.phrase(open, Level::Atom));
        }
        let mut lacking = Vec::new();
        let [left, right] = [left, right].map(|operand| {
            operand.unwrap_or_else(|| {
                let name = self.fresh_name();
                lacking.push(name.clone());
                Phrase::new(name, Level::Atom)
            })
        });
        let body = self.combine(operator, &left, &right);
        self.put(open, Phrase::function(&lacking.join(" "), &body))
    }
}
