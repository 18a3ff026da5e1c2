//! Says why a group has no bound, in the user's own names and places.

mod by_name;
mod cost;
mod counterexample;
mod cycle;
mod inequality;
mod iteration;
mod places;
mod raise;

pub(crate) use cost::broken_cost;
pub(crate) use places::{Places, parents};

use crate::EnteredParameter;
use crate::budget::MAX_WORK;
use crate::constants::constant_name;
use crate::generate::Generator;
use crate::search::{Attempt, Search};
use crate::solve::Stop;
use bllp_kernel::{Reason, Term, TermId};
use bllp_poly::{MAX_BITS, MAX_DEGREE, MAX_TERMS, Notation, Poly, Var};
use bllp_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A polynomial in a message is cut off after this many characters.
const MAX_POLY_TEXT: usize = 200;
/// The most places that one error labels for one purpose.
const MAX_LABELS: usize = 6;

pub(crate) struct Failure {
    pub(crate) member: usize,
    pub(crate) error: Diagnostic,
    pub(crate) entered: Option<EnteredParameter>,
}

/// A failed attempt, and the names of its variables.
struct Reporter<'a, 'b> {
    generator: &'a mut Generator<'b>,
    names: FxHashMap<Var, Arc<str>>,
}

pub(crate) fn failure(search: &Search<'_>, attempt: &mut Attempt<'_>, stop: &Stop) -> Failure {
    search.budget.allow(MAX_WORK / 8);
    let mut reporter = Reporter::new(&mut attempt.generator);
    let member = reporter.generator.types.member;
    let plain = |member, error| Failure {
        member,
        error,
        entered: None,
    };
    match stop {
        Stop::Fails(failed) => plain(
            failed.origin.member,
            reporter.inequality(failed, search, &attempt.choices),
        ),
        Stop::Diverges(nodes) => reporter.cycle(nodes),
        Stop::Refused(refusal) => {
            let member = if refusal.term.is_some() {
                refusal.member
            } else {
                member
            };
            let own = search.group[member].definition;
            let fallback = own
                .signature
                .map_or(own.name.span, |signature| signature.span);
            plain(
                member,
                refused(
                    &refusal.reason,
                    &|var| reporter.name(var),
                    refusal
                        .term
                        .map_or(fallback, |term| Places::new(own).span(term)),
                ),
            )
        }
        _ => {
            let name = search.group[0].definition.name;
            plain(
                0,
                limit(stop, name.span, &format!("no bound for `{}`", name.text)),
            )
        }
    }
}

/// For a type in an `assume` or an alias.
pub(crate) fn in_declaration(stop: &Stop, span: Span) -> Option<Box<Diagnostic>> {
    let name = |var| constant_name(var).unwrap_or_else(|| "_".into()).to_string();
    Some(Box::new(match stop {
        Stop::Refused(refusal) => refused(&refusal.reason, &name, span),
        Stop::Fails(_) | Stop::Diverges(_) => refused(
            &Reason::Violates("a type that depends on an index has a label of at most 1"),
            &name,
            span,
        ),
        _ => limit(stop, span, "this type cannot be checked"),
    }))
}

fn refused(reason: &Reason, name: &dyn Fn(Var) -> String, span: Span) -> Diagnostic {
    let condition = match reason {
        Reason::Violates(condition) => (*condition).to_owned(),
        Reason::NotBelow(sides) => {
            let (lesser, greater) = (show(&sides.0, name), show(&sides.1, name));
            format!(
                "a count or a size of {lesser} is within its bound of {greater}, but `{lesser} ⊑ {greater}` does not hold"
            )
        }
        Reason::NotMonotone => {
            let error = Diagnostic::error(
                "not-monotone",
                span,
                "the type put for an indexed atom must be monotone, and this one does not grow with its index",
            );
            return error.note("`X{0}` may be used as `X{1}`, so the same must hold of that type; an index in the type of an argument breaks it");
        }
        Reason::TooLarge => return limit(&Stop::TooLarge, span, "this cannot be checked"),
        Reason::OutOfWork => return limit(&Stop::OutOfWork, span, "this cannot be checked"),
    };
    Diagnostic::error(
        "side-condition",
        span,
        format!("a side condition of the rules fails here: they require that {condition}"),
    )
}

fn limit(stop: &Stop, span: Span, what: &str) -> Diagnostic {
    match stop {
        Stop::OutOfWork => Diagnostic::error("limit", span, format!("{what}: checking it takes more than the limit of work"))
            .note("split it into smaller definitions, or give it a signature"),
        _ => Diagnostic::error("limit", span, format!("{what}: a polynomial in it is too large"))
            .note(format!("the limits are degree {MAX_DEGREE}, {MAX_TERMS} terms and {MAX_BITS} bits in a coefficient")),
    }
}

/// `1 size`, `2 sizes`, `no sizes`.
pub(crate) fn plural(count: usize, noun: &str) -> String {
    match count {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}

/// The word for a position that counts from 0.
pub(crate) fn ordinal(position: usize) -> String {
    let number = position + 1;
    let suffix = match (number % 100, number % 10) {
        (11..=13, _) | (_, 0 | 4..) => "th",
        (_, last) => ["st", "nd", "rd"][last - 1],
    };
    ["first", "second", "third", "fourth", "fifth"]
        .get(position)
        .map_or_else(|| format!("{number}{suffix}"), |word| (*word).to_owned())
}

fn show(poly: &Poly, name: &dyn Fn(Var) -> String) -> String {
    let text = poly.show(Notation::Ascii, name);
    match text.char_indices().nth(MAX_POLY_TEXT) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}

impl<'a, 'b> Reporter<'a, 'b> {
    fn new(generator: &'a mut Generator<'b>) -> Self {
        let parameters = generator
            .members
            .iter()
            .flat_map(|member| member.sizes.iter().cloned());
        Self {
            names: parameters
                .chain(generator.types.system.local_names())
                .collect(),
            generator,
        }
    }

    fn name(&self, var: Var) -> String {
        self.names
            .get(&var)
            .cloned()
            .or_else(|| constant_name(var))
            .unwrap_or_else(|| "_".into())
            .to_string()
    }

    fn show(&self, poly: &Poly) -> String {
        show(poly, &|var| self.name(var))
    }

    /// How often, in words.
    fn times(&self, count: &Poly) -> String {
        match count
            .as_constant()
            .and_then(|count| u8::try_from(count).ok())
        {
            Some(1) => "once".to_owned(),
            Some(2) => "twice".to_owned(),
            _ => format!("{} times", self.quote(count)),
        }
    }

    /// A number as it is, and any other polynomial in backticks.
    fn quote(&self, poly: &Poly) -> String {
        if poly.degree() == 0 {
            self.show(poly)
        } else {
            format!("`{}`", self.show(poly))
        }
    }

    fn places(&self, member: usize) -> Places<'b> {
        Places::new(self.generator.group[member].definition)
    }

    /// `each`, summed over the entries of the arguments between `term` and `top`.
    fn summed(
        &mut self,
        member: usize,
        places: &Places<'_>,
        (term, top): (TermId, TermId),
        mut each: Poly,
    ) -> Option<Poly> {
        for (inner, outer) in places.ancestors(term).take_while(|step| step.0 != top) {
            if let (Term::App(_, argument), Some(range)) = (
                &places.definition.body[outer],
                self.generator.members[member].entries[outer.0 as usize],
            ) && *argument == inner
            {
                let count = self.generator.types.system.value(range.bound).ok()?;
                each = range
                    .index
                    .map_or_else(|| each.times(&count), |index| each.sum(index, &count))
                    .ok()?;
            }
        }
        Some(each)
    }

    fn is_data(&self, shape: crate::shape::Shape) -> bool {
        use crate::shape::Form;
        match self.generator.shapes.table.form(shape) {
            Form::Atom(id) => self.generator.shapes.table.atom(*id).is_data,
            form => matches!(
                form,
                Form::Int | Form::Data(..) | Form::Unknown { is_data: true, .. }
            ),
        }
    }
}
