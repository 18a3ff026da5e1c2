//! A `match` on a variable, with a hole in each case.

use crate::text::code_tokens;
use bllp_eval::{is_list, is_tuple};
use bllp_kernel::{Constructor, Data, Field};
use bllp_syntax::Span;

const LETTERS: [&str; 3] = ["x", "y", "z"];

/// What takes the place of a hole in an item's text. Its new variables hide no name there.
pub(crate) fn split(text: &str, hole: Span, variable: &str, data: &Data) -> String {
    let tokens = code_tokens(text);
    let (before, after) = (&text[..hole.start as usize], &text[hole.end as usize..]);
    let line = before.rsplit(['\n', '\r']).next().unwrap_or_default();
    let indent = &line[..line.len() - line.trim_start().len()];
    let hang = if indent == line { "" } else { "  " };
    let end = [after, before].iter().any(|text| text.contains("\r\n"));
    let gap = format!("{}{indent}{hang}", if end { "\r\n" } else { "\n" });

    let mut written = format!("match {variable} with");
    for constructor in data.constructors() {
        let mut names = Names(
            tokens
                .iter()
                .map(|token| token.text(text).to_owned())
                .collect(),
        );
        written += &format!("{gap}| {} => ?", names.pattern(&constructor));
    }
    written += &format!("{gap}end");
    let next = tokens.iter().find(|token| token.span.start >= hole.end);
    match next.is_some_and(|next| next.kind.starts_argument()) {
        true => format!("({written})"),
        false => written,
    }
}

/// Those that are taken.
struct Names(Vec<String>);

impl Names {
    fn pattern(&mut self, constructor: &Constructor) -> String {
        let (data, decl) = (constructor.data(), constructor.decl());
        let fields: Vec<_> = decl.fields.iter().map(|it| self.field(it, data)).collect();
        match &fields[..] {
            [] if is_list(data) => "[]".to_owned(),
            [head, tail] if is_list(data) => format!("{head} :: {tail}"),
            _ if is_tuple(data) => format!("({})", fields.join(", ")),
            _ => (fields.iter()).fold(decl.name.to_string(), |text, field| text + " " + field),
        }
    }

    fn field(&mut self, field: &Field, owner: &Data) -> String {
        let data = match field {
            Field::Int => return self.fresh(&["n", "m", "k"]),
            Field::Parameter(_) => return self.fresh(&LETTERS),
            Field::Member(at) => owner.member(*at),
            Field::Data(data, ..) => Some(data.clone()),
        };
        let initial = data
            .as_ref()
            .and_then(|data| data.decl().name.chars().next());
        match initial.filter(char::is_ascii_alphabetic) {
            _ if data.as_ref().is_some_and(is_list) => self.fresh(&["xs", "ys", "zs"]),
            Some(initial) => self.fresh(&[&initial.to_ascii_lowercase().to_string()]),
            None => self.fresh(&LETTERS),
        }
    }

    /// The first of some names that is free, or else the first of them with a number.
    fn fresh(&mut self, liked: &[&str]) -> String {
        let numbered = (1..).map(|number| format!("{}{number}", liked[0]));
        let mut all = liked.iter().map(|&name| name.to_owned()).chain(numbered);
        let name = all.find(|name| !self.0.contains(name)).unwrap_or_default();
        self.0.push(name.clone());
        name
    }
}
