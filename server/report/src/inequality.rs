//! A count or a size that is larger than a type allows.

use crate::counterexample::{self, Limit};
use crate::evaluate::evaluate_parameter;
use crate::{Cause, MAX_LABELS, Origin, Reporter};
use bllp_kernel::{BinderId, Calculus, Term, TermId};
use bllp_poly::Poly;
use bllp_shape::{Form, Places, Shape};
use bllp_solve::{Inequality, Role};
use bllp_syntax::{Diagnostic, Span};
use bllp_written::ordinal;

impl Reporter<'_, '_> {
    pub(crate) fn inequality(&mut self, failed: &Inequality) -> Diagnostic {
        let Origin {
            member,
            term,
            cause,
        } = self.trace.origin(failed.tag);
        let added = Poly::from(if let Cause::Sum(added) = cause {
            added
        } else {
            0
        });
        let failed = &Inequality {
            lesser: failed.lesser.excess_over(&added),
            greater: failed.greater.excess_over(&added),
            ..*failed
        };
        let places = self.places(member);
        let (lesser, greater, quoted) = (
            self.quote(&failed.lesser),
            self.quote(&failed.greater),
            places.quote(term),
        );
        let (often, allowed) = (
            self.times(&failed.lesser),
            format!("but its type allows {greater}"),
        );
        let (code, span, claim) = match cause {
            Cause::Entries(x) => (
                "count-exceeded",
                places.binder_span(x),
                format!("`{}` is entered {often}, {allowed}", places.binder_name(x)),
            ),
            Cause::Jumps(a, position) => {
                let (name, arity) = (places.binder_name(a), self.arity(member, a));
                let what = match self.group[member].calculus {
                    Calculus::Default if position < arity => format!(
                        "the {} argument on the stack `{name}` is entered",
                        ordinal(position)
                    ),
                    _ => format!("the continuation `{name}` is used"),
                };
                (
                    "count-exceeded",
                    places.binder_span(a),
                    format!("{what} {often}, {allowed}"),
                )
            }
            Cause::Count => (
                "count-exceeded",
                places.span(term),
                format!(
                    "with {quoted} here, an argument is entered {often} where the type allows {greater}"
                ),
            ),
            // A hole in a signature can raise a label too, so with no `mu` in sight none is blamed.
            Cause::Label
                if !places
                    .definition
                    .body
                    .terms
                    .iter()
                    .any(|it| matches!(it, bllp_kernel::Term::Mu(..))) =>
            {
                (
                    "count-exceeded",
                    places.span(term),
                    format!(
                        "with {quoted} here, a result is asked for {often} where the type allows {greater}"
                    ),
                )
            }
            Cause::Label => (
                "count-exceeded",
                places.span(term),
                format!(
                    "with {quoted} here, a continuation is used {often} where the type allows {greater}"
                ),
            ),
            Cause::Repeat => (
                "count-exceeded",
                places.span(term),
                format!(
                    "{quoted} uses its stack {often}, but a type with indexed arguments allows that only once"
                ),
            ),
            Cause::Sum(_) => (
                "size-exceeded",
                places.span(term),
                format!("for {quoted}, a sum that `exists` bounds by {greater} reaches {lesser}"),
            ),
            Cause::Size | Cause::Join | Cause::Wish => (
                "size-exceeded",
                places.span(term),
                format!("{quoted} reaches size {lesser} where the type allows {greater}"),
            ),
        };
        let mut error = Diagnostic::error(
            code,
            span,
            format!(
                "{claim}: `{} ⊑ {}` does not hold",
                self.show(&failed.lesser),
                self.show(&failed.greater)
            ),
        );
        match cause {
            Cause::Entries(binder) => {
                self.label_uses(&mut error, member, &places, (binder, term), 0)
            }
            Cause::Jumps(binder, position) => {
                self.label_uses(&mut error, member, &places, (binder, term), position)
            }
            _ => self.label_parts(&mut error, member, &places, term),
        }
        match self
            .trace
            .stated_at(failed.limit)
            .filter(|at| at.member == member)
        {
            Some(at) if at.is_implicit => {
                error = error.label(at.span, "`-o` enters this argument at most once")
            }
            Some(at) => error = error.label(at.span, "the bound is stated here"),
            None => self.label_callee(&mut error, failed, &places),
        }
        self.note_sizes(&mut error, failed);
        if let Cause::Jumps(binder, _) = cause
            && failed.greater.is_one()
            && self.is_indexed_atom(self.shapes.members[member].binders[binder.0 as usize])
        {
            error = error.note(format!(
                "a numeral that returns more than once needs a label on its result, as in `[X{{n}}]{{{}}}`. Its user may put a function for `X`, and each return may enter that function's arguments again",
                self.show(&failed.lesser)
            ));
        }
        if let Cause::Entries(binder) = cause
            && self.is_data(self.shapes.members[member].binders[binder.0 as usize])
            && Poly::one().is_below(&failed.greater)
            && let Some((line, edits)) = evaluate_parameter(&places, term)
        {
            let name = places.binder_name(binder);
            error = error
                .note(format!(
                    "`{line}` evaluates `{name}` once, and its value is then free to use"
                ))
                .fix(format!("Evaluate `{name}` once with `let!`"), edits);
        }
        error
    }

    /// Whether this is the variable of a `forall`, with the one index of a numeral's.
    fn is_indexed_atom(&self, shape: Shape) -> bool {
        let table = &self.shapes.table;
        matches!(*table.form(shape), Form::Atom(id) if table.atom(id).indices == 1 && !table.is_universal(id))
    }

    fn arity(&self, member: usize, binder: BinderId) -> usize {
        let (shapes, mut arity) = (self.shapes, 0);
        let mut shape = shapes.members[member].binders[binder.0 as usize];
        while let Form::Arrow(_, result) = shapes.table.form(shape) {
            (shape, arity) = (*result, arity + 1);
        }
        arity
    }

    /// Points at the uses of a variable, each with what it adds.
    pub(crate) fn label_uses(
        &mut self,
        error: &mut Diagnostic,
        member: usize,
        places: &Places<'_>,
        (binder, top): (BinderId, TermId),
        position: usize,
    ) {
        let uses = places.uses(binder);
        for &term in uses.iter().take(MAX_LABELS) {
            let jump = self.trace.members[member]
                .jumps
                .get(&term)
                .and_then(|counts| counts.get(position))
                .copied();
            let each = jump.map_or(Some(Poly::one()), |count| self.system.value(count).ok());
            let verb = if jump.is_some() { "used" } else { "entered" };
            let message = match each.and_then(|each| self.summed(member, places, (term, top), each))
            {
                Some(count) if count.is_zero() => continue,
                Some(count) => format!("{verb} {} here", self.times(&count)),
                None => format!("{verb} here"),
            };
            // A jump is marked at its brackets, since its body may hold the next.
            let (span, body) = (
                places.span(term),
                places.definition.body[term]
                    .parts()
                    .first()
                    .map(|&body| places.span(body).start),
            );
            let brackets = places
                .definition
                .source
                .get(span.start as usize..body.unwrap_or(span.end) as usize)
                .and_then(|text| text.find(']'));
            error.labels.push(bllp_syntax::Label {
                span: brackets.map_or(span, |at| Span {
                    end: span.start + at as u32 + 1,
                    ..span
                }),
                message,
            });
        }
        if uses.len() > MAX_LABELS {
            error
                .notes
                .push(format!("there are {} more uses", uses.len() - MAX_LABELS));
        }
    }

    /// Points at the sized variables that go into a term.
    fn label_parts(
        &mut self,
        error: &mut Diagnostic,
        member: usize,
        places: &Places<'_>,
        term: TermId,
    ) {
        let (mut pending, mut found) = (places.definition.body[term].parts(), Vec::new());
        while let Some(next) = pending.pop() {
            match &places.definition.body[next] {
                Term::Var(_) => found.extend(
                    self.trace.members[member]
                        .sized
                        .iter()
                        .find(|used| used.0 == next)
                        .copied(),
                ),
                Term::App(..) | Term::Construct(..) | Term::Tick(_) => {
                    pending.extend(places.definition.body[next].parts())
                }
                _ => {}
            }
            if found.len() >= MAX_LABELS {
                break;
            }
        }
        for (part, size) in found.into_iter().rev() {
            if let Ok(size) = self.system.value(size) {
                error.labels.push(bllp_syntax::Label {
                    span: places.span(part),
                    message: format!("this has size {}", self.show(&size)),
                });
            }
        }
    }

    /// Points at the function whose type sets the limit, and says why a fold sets it at 1.
    fn label_callee(&mut self, error: &mut Diagnostic, failed: &Inequality, places: &Places<'_>) {
        let (
            Origin {
                member,
                term,
                cause,
            },
            body,
        ) = (self.trace.origin(failed.tag), places.definition.body);
        let Some((inner, outer)) = places
            .ancestors(term)
            .find(|step| !matches!(body[step.1], Term::Lambda(..)))
        else {
            return;
        };
        if !matches!(body[outer], Term::App(_, argument) if argument == inner) {
            return;
        }
        let (head, shapes) = (places.head(outer), self.shapes);
        error.labels.push(bllp_syntax::Label {
            span: places.span(head),
            message: "the type of this function sets the limit".to_owned(),
        });
        let (Cause::Entries(binder), Some(range)) =
            (cause, self.trace.members[member].entries[outer.0 as usize])
        else {
            return;
        };
        let result = shapes
            .table
            .final_result(shapes.members[member].terms[term.0 as usize]);
        let feeds_back = shapes
            .table
            .find(shapes.members[member].binders[binder.0 as usize])
            == result;
        if feeds_back
            && failed.greater.is_one()
            && self
                .system
                .value(range.bound)
                .is_ok_and(|calls| !calls.is_below(&Poly::one()))
        {
            let (name, function) = (places.binder_name(binder), places.quote(head));
            error.notes.push(format!("{function} may pass the result of one round to the next as `{name}`, by name. Each entry of `{name}` would then run all earlier rounds again, and the cost would multiply in each round"));
        }
    }

    /// Says in which case of a match the inequality stands, and at which sizes it fails.
    fn note_sizes(&mut self, error: &mut Diagnostic, failed: &Inequality) {
        let (mut vars, mut limits) = (
            [failed.lesser.vars(), failed.greater.vars()].concat(),
            Vec::<Limit>::new(),
        );
        let system = &self.system;
        let is_named = |var| !matches!(system.role(var), Some(Role::Sum(..)));
        let solved = system
            .equations_beyond(failed.world, system.root_of(failed.world))
            .map(|entry| entry.0)
            .filter(|&var| is_named(var));
        let solved = solved
            .take(MAX_LABELS)
            .filter_map(|var| Some((var, system.normalize(&var.into(), failed.world).ok()?)));
        let relevant = solved.filter(|(_, value)| vars.iter().any(|&var| value.mentions(var)));
        let cases: Vec<String> = relevant
            .map(|(var, value)| format!("{} = {}", self.name(var), self.show(&value)))
            .collect();
        if !cases.is_empty() {
            error
                .notes
                .push(format!("this is the case where {}", cases.join(" and ")));
        }
        vars.sort_unstable();
        vars.dedup();
        for &var in vars.iter().take(MAX_LABELS) {
            let name = self.name(var);
            error.notes.extend(match self.system.role(var) {
                None => Some(format!(
                    "`{name}` is a constant of an `assume`, and stands for no other size"
                )),
                Some(Role::Index(bound)) => self.system.value(bound).ok().map(|bound| {
                    let range = format!("{name} < {}", self.show(&bound));
                    if bound.is_zero() {
                        format!("the range {range} is empty, so `{name}` is 0: a count or a label of 0 does not hide a size")
                    } else {
                        format!("`{name}` numbers the entries of an argument: {range}")
                    }
                }),
                _ => None,
            });
        }
        while let Some(var) = vars.pop() {
            let system = &mut self.system;
            let Some(role) = system
                .role(var)
                .filter(|_| limits.iter().all(|limit| limit.var != var))
            else {
                continue;
            };
            if let Some(bound) = role
                .bound()
                .and_then(|bound| system.value_in(bound, failed.world).ok())
            {
                vars.extend(bound.vars());
                limits.push(Limit {
                    var,
                    slack: u8::from(matches!(role, Role::Index(_))),
                    bound,
                });
            }
        }
        error.notes.extend(counterexample::explain(
            &failed.lesser,
            &failed.greater,
            &limits,
            &|var| self.name(var),
        ));
    }
}
