//! What stands in square brackets: lists, ranges and comprehensions.

use super::phrase::{Level, Phrase};
use super::reader::{Context, Reader};

pub(super) const COMMAS: &str = "the elements of a list are separated by commas: `[1, 2]`";

enum Clause {
    /// With whether the pattern may not fit.
    Each(String, bool, Phrase),
    Let(String),
    Test(Phrase),
}

impl Reader<'_> {
    pub(super) fn list(&mut self) -> Option<Phrase> {
        let open = self.at;
        self.at += 1;
        let context = Context {
            takes_commas: self.outermost(self.at).any(|at| self.word(at) == ";"),
            ..Context::default()
        };
        let mut elements = Vec::new();
        while !self.eat("]") {
            elements.push(self.term(context)?);
            match (self.peek(), &elements[..]) {
                (";", _) if self.word(self.at + 1) == "]" => self.swap(COMMAS, ""),
                (";", _) => self.swap(COMMAS, ","),
                ("..", _) => return self.range(open, &elements),
                ("|", [body]) => return self.comprehension(open, body),
                ("]", _) => {}
                _ => self.expect(",")?,
            }
        }
        Some(self.phrase(open, Level::Atom))
    }

    fn range(&mut self, open: usize, first: &[Phrase]) -> Option<Phrase> {
        let dots = self.at;
        self.at += 1;
        if self.eat("]") {
            let advice = "no list is endless; give `range` a last element, or number a list with `enumerate l`";
            self.tell(dots, advice);
            return Some(self.phrase(open, Level::Atom));
        }
        let advice = "there is no `[a..b]`; the function `range` builds that list";
        self.tell(dots, advice);
        let last = self.term(Context::default())?;
        self.expect("]")?;
        let whole = match first {
            [first] => Phrase::call("range", &[first, &last]),
            [first, second] => {
                let step = format!("{} - {}", second.text, first.at(Level::Product));
                Phrase::call("range_by", &[&Phrase::new(step, Level::Sum), first, &last])
            }
            _ => return None,
        };
        self.put(open, whole)
    }

    /// Gives the `[1..]` that is zipped with a list an end. Each part of the call comes with its first word.
    pub(super) fn end_numbering(&mut self, call: &[(usize, Phrase)]) -> Option<()> {
        let [(_, head), .., left, right] = call else {
            return Some(());
        };
        for (own, other, end) in [(left, right, right.0), (right, left, self.at)] {
            let first = own
                .1
                .text
                .strip_prefix('[')
                .and_then(|it| it.strip_suffix("..]"));
            if let Some(first) =
                first.filter(|it| head.text.starts_with("zip") && !it.contains([' ', ',']))
            {
                let range = format!("(range {first} ({first} + length {}))", other.1.argument());
                self.replace(own.0..end, range)?;
            }
        }
        Some(())
    }

    fn comprehension(&mut self, open: usize, body: &Phrase) -> Option<Phrase> {
        let advice = "there are no comprehensions; use `map`, `filter` and `concat_map`";
        self.tell(self.at, advice);
        let mut clauses = Vec::new();
        while clauses.is_empty() || self.peek() == "," {
            self.at += 1;
            match (self.clause()?, clauses.last_mut()) {
                (Clause::Test(next), Some(Clause::Test(test))) => {
                    let both = format!("{} && {}", test.at(Level::And), next.at(Level::And));
                    *test = Phrase::new(both, Level::And);
                }
                (clause, _) => clauses.push(clause),
            }
        }
        for at in (1..clauses.len()).rev() {
            if let [Clause::Each(pattern, false, list), Clause::Test(test)] =
                &mut clauses[at - 1..=at]
            {
                *list = Phrase::call("filter", &[&Phrase::function(pattern, test), list]);
                clauses.remove(at);
            }
        }
        self.expect("]")?;
        let one = Phrase::new(format!("[{}]", body.text), Level::Atom);
        // The last generator needs no list for each element.
        let (mut whole, rest) = match &clauses[..] {
            [rest @ .., Clause::Each(pattern, false, list)] => (mapped(pattern, body, list), rest),
            all => (one, all),
        };
        for clause in rest.iter().rev() {
            let inner = &whole.text;
            whole = match clause {
                Clause::Each(pattern, false, list) => {
                    Phrase::call("concat_map", &[&Phrase::function(pattern, &whole), list])
                }
                Clause::Each(pattern, true, list) => {
                    let x = self.fresh_name();
                    let each =
                        format!("\\{x}. match {x} with | {pattern} => {inner} | _ => [] end");
                    Phrase::call("concat_map", &[&Phrase::new(each, Level::Open), list])
                }
                Clause::Let(binding) => Phrase::new(format!("{binding} in {inner}"), Level::Open),
                Clause::Test(test) => Phrase::new(
                    format!("if {} then {inner} else []", test.text),
                    Level::Open,
                ),
            };
        }
        self.put(open, whole)
    }

    fn clause(&mut self) -> Option<Clause> {
        let (start, context) = (self.at, Context::default());
        let is_end = |&at: &usize| matches!(self.word(at), "," | "<-" | "in");
        let end = self.outermost(start).find(is_end).map(|at| self.word(at));
        Some(if end == Some("<-") {
            let pattern = self.pattern()?;
            self.expect("<-")?;
            let can_fail = pattern.can_fail || self.is_capital(start);
            Clause::Each(pattern.argument(), can_fail, self.term(context)?)
        } else if end != Some("in") && self.eat("let") {
            self.binding(context)?;
            Clause::Let(self.text(start..self.at))
        } else {
            Clause::Test(self.term(context)?)
        })
    }
}

fn mapped(pattern: &str, body: &Phrase, list: &Phrase) -> Phrase {
    match body.text == pattern {
        true => list.clone(),
        false => Phrase::call("map", &[&Phrase::function(pattern, body), list]),
    }
}
