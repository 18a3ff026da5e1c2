//! The values that no case fits, and the cases that no value reaches.

use super::super::{Lowering, MOST_REPORTED, warning};
use super::decision::Decision;
use super::rows::{Head, Part, Row, Rows};
use super::{Matching, Plan, Written};
use bllp_eval::{is_list, is_tuple};
use bllp_kernel::{Constructor, Data};
use bllp_syntax::surface::TermKind;
use bllp_syntax::{Diagnostic, Edit, Span};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many missing cases a message lists.
const MOST_LISTED: usize = 4;
/// How many a fix writes out. One case for the rest follows them.
const MOST_ADDED: usize = 64;

impl Lowering<'_> {
    /// Whether some case fits every value. A guard may always fail.
    pub(super) fn cover(&mut self, written: &Written<'_, '_>, plan: &Plan) -> bool {
        let rows = &plan.rows.rows;
        let untaken = (0..rows.len()).filter(|&case| !plan.is_taken[case]);
        for case in untaken.take(MOST_REPORTED) {
            self.report(never_taken(&rows[case], &rows[..case]));
        }
        let mut search = Search {
            rows: &plan.rows,
            path: FxHashMap::default(),
            missing: Missing::default(),
        };
        search.visit(&plan.decision);
        let Some(example) = search.missing.examples.first() else {
            return true;
        };
        let error = match written.kind {
            Matching::Match => {
                // `_` is a hole too, and the only one that the language without sugar has.
                let hole = if self.def.sugar().is_some() { "?" } else { "_" };
                let mut error = search
                    .missing
                    .error(written.span, hole, &self.member.source.text);
                let has_guard = rows.iter().any(|row| row.has_guard);
                error.notes.extend(has_guard.then(|| {
                    "a case with a guard does not count, since the guard may fail".to_owned()
                }));
                error
            }
            kind => {
                let place = if kind == Matching::Let {
                    "after `let`"
                } else {
                    "as a parameter"
                };
                let message = format!("this pattern does not fit `{example}`");
                let error = Diagnostic::error("missing-case", rows[0].span, message).note(format!(
                    "a pattern {place} must fit every value; use a `match`, with `| _ => undefined` for the others"
                ));
                match self.as_match(written) {
                    Some(edits) => error.fix("Change to a `match`", edits),
                    None => error,
                }
            }
        };
        self.report(error);
        false
    }

    /// The edits that make a `match` of a `let`, and stop the run for the values that do not fit.
    fn as_match(&self, written: &Written<'_, '_>) -> Option<Vec<Edit>> {
        let (def, whole) = (self.def, written.span);
        let (parameter, bound, body) = def.terms.iter().find_map(|term| match &term.kind {
            TermKind::Let(it, bound, body) if term.span == whole && it.ty.is_none() => {
                Some((it, def[*bound].span, def[*body].span))
            }
            _ => None,
        })?;
        let pattern = self.member.source.text[parameter.span.range()].trim_start_matches('!');
        let edit = |start, end, text| Edit {
            span: Span { start, end },
            text,
        };
        Some(vec![
            edit(whole.start, bound.start, "match ".to_owned()),
            edit(bound.end, body.start, format!(" with | {pattern} => ")),
            edit(body.end, body.end, " | _ => undefined end".to_owned()),
        ])
    }
}

fn never_taken(row: &Row, earlier: &[Row]) -> Diagnostic {
    let covers = |other: &&Row| {
        let is_asked = |part| {
            row.tests
                .get(part)
                .is_some_and(|it| it.head == other.tests[part].head)
        };
        !other.has_guard && other.order.iter().all(is_asked)
    };
    let warning = warning("unreachable-case", row.span, "this case is never taken");
    match earlier.iter().find(covers) {
        Some(other) => warning.label(other.span, "this one fits first"),
        None => warning.note("every value that fits it fits one of the cases before it"),
    }
}

/// The error of a `match` with no case, on a value of this type if it is known.
pub(in crate::check) fn missing_cases_of(data: Option<Data>, span: Span, text: &str) -> Diagnostic {
    let mut missing = Missing::default();
    for constructor in data.iter().flat_map(Data::constructors) {
        let fields = vec![Shown::any(); constructor.decl().fields.len()];
        let pattern = Shown::built(&constructor, fields, true).text();
        missing.add(|_| pattern.clone());
    }
    if data.is_none() {
        missing.add(|_| "_".to_owned());
    }
    missing.error(span, "?", text)
}

#[derive(Default)]
struct Missing {
    examples: Vec<String>,
    patterns: Vec<String>,
    count: usize,
}

impl Missing {
    /// `show` is asked for an example (true) or for a pattern, which differ in their numbers.
    fn add(&mut self, show: impl Fn(bool) -> String) {
        self.count += 1;
        self.examples
            .extend((self.count <= MOST_LISTED).then(|| show(true)));
        self.patterns
            .extend((self.count <= MOST_ADDED).then(|| show(false)));
    }

    fn error(&self, span: Span, hole: &str, text: &str) -> Diagnostic {
        let mut listed: Vec<_> = self.examples.iter().map(|it| format!("`{it}`")).collect();
        listed.extend(
            (self.count > MOST_LISTED).then(|| format!("{} more", self.count - MOST_LISTED)),
        );
        let last = listed.pop().unwrap_or_default();
        let list = match listed.is_empty() {
            true => last,
            false => format!("{} or {last}", listed.join(", ")),
        };
        let end = span.range().end - "end".len();
        // The new cases get lines of their own if `end` has one.
        let line = text[..end].trim_end_matches([' ', '\t']);
        let ending = ["\r\n", "\n", "\r"]
            .into_iter()
            .find(|it| line.ends_with(it));
        let separator = ending.map_or(" ", |ending| &text[line.len() - ending.len()..end]);
        let rest = (self.count > MOST_ADDED).then_some("_");
        let patterns = self.patterns.iter().map(String::as_str).chain(rest);
        let edit = Edit {
            span: Span::from(end..end),
            text: patterns
                .map(|it| format!("| {it} => {hole}{separator}"))
                .collect(),
        };
        let keyword = Span::from(span.range().start..span.range().start + "match".len());
        Diagnostic::error(
            "missing-case",
            keyword,
            format!("this `match` has no case for {list}"),
        )
        .fix("Add the missing cases", vec![edit])
    }
}

/// What a path through the tests knows of a part.
enum Known {
    Is(Head),
    /// It is none of the numbers that were tried, as this one is not.
    OtherNumber(i64),
}

struct Search<'a> {
    rows: &'a Rows,
    path: FxHashMap<Part, Known>,
    missing: Missing,
}

impl Search<'_> {
    fn visit(&mut self, decision: &Decision) {
        match decision {
            Decision::Missing => {
                let mut missing = std::mem::take(&mut self.missing);
                missing.add(|is_example| self.show(Part::WHOLE, is_example).text());
                self.missing = missing;
            }
            Decision::Take(_, otherwise) => otherwise.iter().for_each(|it| self.visit(it)),
            Decision::Switch(part, branches, others) => {
                for (head, branch) in branches {
                    self.path.insert(*part, Known::Is(head.clone()));
                    self.visit(branch);
                }
                if let Some(others) = others {
                    self.visit_others(*part, branches, others);
                }
                self.path.remove(part);
            }
        }
    }

    fn visit_others(&mut self, part: Part, branches: &[(Head, Decision)], others: &Decision) {
        let tried: FxHashSet<_> = branches.iter().map(|branch| &branch.0).collect();
        let Head::Constructor(first) = &branches[0].0 else {
            let number = (0..).find(|&number| !tried.contains(&Head::Int(number)));
            self.path
                .insert(part, Known::OtherNumber(number.unwrap_or_default()));
            return self.visit(others);
        };
        let untried = first.data().constructors().map(Head::Constructor);
        let mut each = None;
        for head in untried.filter(|head| !tried.contains(head)) {
            // Every other constructor lacks the same cases, so those past the limit are only counted.
            match each {
                Some(0) => break,
                Some(count) if self.missing.count > MOST_ADDED => {
                    self.missing.count = self.missing.count.saturating_add(count);
                }
                _ => {
                    let before = self.missing.count;
                    self.path.insert(part, Known::Is(head));
                    self.visit(others);
                    each = Some(self.missing.count - before);
                }
            }
        }
    }

    fn show(&self, part: Part, is_example: bool) -> Shown {
        match self.path.get(&part) {
            Some(Known::Is(Head::Constructor(constructor))) => {
                let named = self.rows.fields(part, constructor).iter();
                let mut fields: Vec<_> = named.map(|&field| self.show(field, is_example)).collect();
                fields.resize(constructor.decl().fields.len(), Shown::any());
                Shown::built(constructor, fields, self.rows.has_sugar)
            }
            Some(Known::Is(Head::Int(number))) => Shown::number(*number),
            Some(Known::OtherNumber(number)) if is_example => Shown::number(*number),
            _ => Shown::any(),
        }
    }
}

/// A pattern as text, by how tightly it binds.
#[derive(Clone)]
enum Shown {
    Atom(String),
    Applied(String),
    Conses(String),
    /// The elements of a whole list, last first.
    List(Vec<String>),
}

impl Shown {
    fn any() -> Self {
        Self::Atom("_".to_owned())
    }

    fn number(number: i64) -> Self {
        (if number < 0 {
            Self::Applied
        } else {
            Self::Atom
        })(number.to_string())
    }

    fn built(constructor: &Constructor, mut fields: Vec<Self>, with_sugar: bool) -> Self {
        let (data, name) = (constructor.data(), &constructor.decl().name);
        if with_sugar && is_list(data) {
            return match fields.pop().zip(fields.pop()) {
                None => Self::List(Vec::new()),
                Some((Self::List(mut rest), head)) => {
                    rest.push(head.text());
                    Self::List(rest)
                }
                Some((tail, Self::Conses(head))) => {
                    Self::Conses(format!("({head}) :: {}", tail.text()))
                }
                Some((tail, head)) => Self::Conses(format!("{} :: {}", head.text(), tail.text())),
            };
        }
        if with_sugar && is_tuple(data) {
            let parts: Vec<_> = fields.into_iter().map(Self::text).collect();
            return Self::Atom(format!("({})", parts.join(", ")));
        }
        let field = |field: Self| match field {
            Self::Applied(text) | Self::Conses(text) => format!(" ({text})"),
            closed => format!(" {}", closed.text()),
        };
        match fields.is_empty() {
            true => Self::Atom(name.to_string()),
            false => {
                Self::Applied(name.to_string() + &fields.into_iter().map(field).collect::<String>())
            }
        }
    }

    fn text(self) -> String {
        match self {
            Self::Atom(text) | Self::Applied(text) | Self::Conses(text) => text,
            Self::List(mut elements) => {
                elements.reverse();
                format!("[{}]", elements.join(", "))
            }
        }
    }
}
