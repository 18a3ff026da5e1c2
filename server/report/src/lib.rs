//! Says why a group has no bound, in the user's own names and places.
//!
//! It reads the [`Trace`] and the inequalities that a failed attempt leaves, and decides nothing.
//!
//! This crate serves the other crates of bllp, and its items may change in any release.

mod by_name;
mod cost;
mod counterexample;
mod cycle;
mod evaluate;
mod inequality;
mod iteration;
mod refusal;
mod trace;

pub use cost::{Share, cost_exceeded, no_head_weight, unbound_size};
pub use refusal::in_declaration;
pub use trace::{Call, Cause, Naming, Origin, StatedAt, Trace, TracedMember};

use bllp_kernel::{GlobalId, Term, TermId};
use bllp_poly::{Notation, Poly, Var};
use bllp_shape::{Form, Places, Prepared, Shape, Shapes};
use bllp_solve::{Stop, System};
use bllp_syntax::Diagnostic;
use refusal::{limit, refused};

/// A polynomial in a message is cut off after this many characters.
const MAX_POLY_TEXT: usize = 200;
/// The most places that one error labels for one purpose.
const MAX_LABELS: usize = 6;

pub struct Failure {
    pub member: usize,
    pub error: Diagnostic,
    /// Where the error's chain of places goes on: another definition, and its parameter.
    pub entered: Option<(GlobalId, usize)>,
}

/// A failed attempt, and the names of its variables.
pub struct Reporter<'a, 'b> {
    group: &'b [Prepared<'b>],
    shapes: &'b Shapes,
    system: &'a mut System<'b>,
    trace: &'a Trace,
    names: Naming,
}

fn show(poly: &Poly, name: &dyn Fn(Var) -> String) -> String {
    let text = poly.show(Notation::Ascii, name);
    match text.char_indices().nth(MAX_POLY_TEXT) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}

impl<'a, 'b> Reporter<'a, 'b> {
    pub fn new(
        group: &'b [Prepared<'b>],
        shapes: &'b Shapes,
        system: &'a mut System<'b>,
        trace: &'a Trace,
    ) -> Self {
        let names = trace.naming(system);
        Self {
            group,
            shapes,
            system,
            trace,
            names,
        }
    }

    /// The error for an attempt that stopped while it was at the member `last`.
    pub fn failure(&mut self, stop: &Stop, last: usize) -> Failure {
        let (member, error) = match stop {
            Stop::Diverges(nodes) => return self.cycle(nodes),
            Stop::Fails(failed) => (
                self.trace.origin(failed.tag).member,
                self.inequality(failed),
            ),
            Stop::Refused(refusal) => {
                let member = refusal.term.map_or(last, |_| refusal.member);
                let own = self.group[member].definition;
                let span = match (refusal.term, own.signature) {
                    (Some(term), _) => self.places(member).span(term),
                    (None, Some(signature)) => signature.span,
                    (None, None) => own.name.span,
                };
                (
                    member,
                    refused(&refusal.reason, &|var| self.name(var), span),
                )
            }
            _ => {
                let name = self.group[0].definition.name;
                (
                    0,
                    limit(stop, name.span, &format!("no bound for `{}`", name.text)),
                )
            }
        };
        Failure {
            member,
            error,
            entered: None,
        }
    }

    fn name(&self, var: Var) -> String {
        self.names.name(var)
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
        Places::new(&self.group[member])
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
                self.trace.members[member].entries[outer.0 as usize],
            ) && *argument == inner
            {
                let count = self.system.value(range.bound).ok()?;
                each = range
                    .index
                    .map_or_else(|| each.times(&count), |index| each.sum(index, &count))
                    .ok()?;
            }
        }
        Some(each)
    }

    fn is_data(&self, shape: Shape) -> bool {
        match self.shapes.table.form(shape) {
            Form::Atom(id) => self.shapes.table.atom(*id).is_data,
            form => matches!(
                form,
                Form::Int | Form::Data(..) | Form::Unknown { is_data: true, .. }
            ),
        }
    }
}
