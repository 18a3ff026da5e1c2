//! The changes that are worth a check: data that may be evaluated more than once.

use super::change::{Change, Kind, insertion};
use super::repeats::repeats;
use super::trial::{DefinitionId, Trials};
use crate::check::functions::Functions;
use crate::check::{Export, Run};
use bllp_kernel::{BinderId, Body, Term, TermId};
use bllp_shape::Form;
use bllp_syntax::Span;
use bllp_syntax::surface::{self as ast, Def, Name, Parameter, TermKind};
use rustc_hash::FxHashSet;

/// A longer definition gets no advice: finding its candidates is quadratic.
const MOST_TERMS: usize = 2_000;
/// The most definitions, members included, in which changes are looked for.
const MOST_DEFINITIONS: usize = 8;

/// What the shapes and the core terms of a definition say about places in its text.
#[derive(Default)]
pub(super) struct Survey {
    /// The variables that are data and may be entered more than once.
    often_entered: FxHashSet<Span>,
    /// The applications whose result is data.
    pub(super) calls: FxHashSet<Span>,
}

/// The changes to the members, then those to the parameters of the user's functions that they reach.
pub(super) fn all(trials: &Trials<'_>) -> Vec<Change> {
    let is_open = |id: &&DefinitionId| !trials.run(**id).job.is_library;
    let definitions = trials.definitions().iter().filter(is_open);
    let of_each = definitions.take(MOST_DEFINITIONS);
    let changes = of_each.filter_map(|&id| of_definition(trials, id));
    changes.flatten().collect()
}

fn of_definition(trials: &Trials<'_>, id: DefinitionId) -> Option<Vec<Change>> {
    let (run, member) = (trials.run(id), trials.input(id));
    let def = (member.source.def()).filter(|def| def.terms.len() <= MOST_TERMS)?;
    let survey = survey(run, id.member)?;
    let strict = |parameter: &Parameter, kind, at| {
        let name = parameter.name().filter(|_| !parameter.is_strict)?;
        survey.often_entered.contains(&name.span).then(|| Change {
            definition: id,
            kind,
            name: name.text.clone(),
            span: name.span,
            edits: vec![insertion(at, "!")],
        })
    };
    let parameter = |parameter: &Parameter, function: Option<&Name>| {
        let name = parameter.name()?;
        let is_passed_on = function.is_some_and(|function| is_passed(def, name, function));
        strict(parameter, Kind::Parameter { is_passed_on }, name.span.start)
    };
    let (own, once) = (
        def.all_parameters(),
        entered_once(&run.results[id.member].export),
    );
    let mut changes: Vec<_> = (own.iter().enumerate())
        .filter(|(at, _)| !once.contains(at))
        .filter_map(|(_, own)| parameter(own, Some(&def.name)))
        .collect();
    if !trials.is_member(id) {
        return Some(changes);
    }
    for term in &def.terms {
        if let TermKind::Let(bound, ..) = &term.kind {
            changes.extend(strict(
                bound,
                Kind::Let,
                term.span.start + "let".len() as u32,
            ));
            continue;
        }
        let recursive = match &term.kind {
            TermKind::Function(function) if function.is_recursive => Some(&function.name),
            _ => None,
        };
        let inner = term.kind.parameters().iter().filter(|it| !own.contains(it));
        changes.extend(inner.filter_map(|it| parameter(it, recursive)));
    }
    let calls = repeats(id, member, def, &survey);
    // A call moves as it is written, so nothing in it can change.
    let moved: Vec<_> = calls.iter().flat_map(|call| &call.edits).collect();
    changes.retain(|change| !moved.iter().any(|it| encloses(it.span, change.span)));
    changes.sort_by_key(|change| change.span);
    changes.extend(calls);
    Some(changes)
}

/// Whether a name stands in an argument of a function. It picks a wording, so scopes are left aside.
fn is_passed(def: &Def, name: &Name, function: &Name) -> bool {
    let is = |term: &ast::Term, name: &Name| matches!(&term.kind, TermKind::Name(it) if it.text == name.text);
    let callee = |term: &ast::Term| match term.kind {
        TermKind::App(function, _) => Some(&def[function]),
        _ => None,
    };
    let uses: Vec<_> = def.terms.iter().filter(|term| is(term, name)).collect();
    def.terms.iter().any(|call| {
        std::iter::successors(callee(call), |term| callee(term)).any(|head| is(head, function))
            && uses.iter().any(|used| encloses(call.span, used.span))
    })
}

pub(super) fn encloses(outer: Span, inner: Span) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

/// The positions of the parameters that the type says are entered at most once.
fn entered_once(export: &Export) -> Vec<usize> {
    let Export::Interface(interface) = export else {
        return Vec::new();
    };
    let counts = interface.arguments().into_iter().enumerate();
    let once = counts.filter(|(_, (_, count))| count.is_zero() || count.is_one());
    once.map(|(at, _)| at).collect()
}

fn survey(Run { job, results }: &Run, member: usize) -> Option<Survey> {
    let (functions, mut survey) = (Functions { job, results }, Survey::default());
    let groups = functions.groups().into_iter();
    for group in groups.filter(|group| group.iter().any(|it| it.member == member)) {
        let shapes = functions.with_definitions(&group, |it| bllp_infer::shapes(it, job.calculus));
        for (at, &function) in group.iter().enumerate() {
            let (_, lowered) = functions.body(function)?;
            if function.member != member {
                continue;
            }
            // Where a shape is not known, the check of the change decides.
            let known = shapes.as_ref().map(|all| (&all.table, &all.members[at]));
            let may_be_data = |shape_in: &dyn Fn(&bllp_shape::Shaped) -> bllp_shape::Shape| {
                known.is_none_or(|(table, own)| {
                    let form = table.form(shape_in(own));
                    !matches!(
                        form,
                        Form::Arrow(..) | Form::Forall(..) | Form::Alias(..) | Form::Bot
                    )
                })
            };
            for (at, term) in lowered.body.terms.iter().enumerate() {
                match *term {
                    Term::Lambda(binder, inner)
                        if may_be_data(&|own| own.binders[binder.0 as usize])
                            && is_often_entered(&lowered.body, binder, inner) =>
                    {
                        let span = lowered.binder_spans[binder.0 as usize];
                        survey.often_entered.insert(span);
                    }
                    Term::App(..) if may_be_data(&|own| own.terms[at]) => {
                        survey.calls.insert(lowered.spans[at]);
                    }
                    _ => {}
                }
            }
        }
    }
    Some(survey)
}

/// Whether one run of a function may enter its variable twice, or hands it to another that may.
fn is_often_entered(body: &Body, variable: BinderId, mut scope: TermId) -> bool {
    while let Term::Lambda(_, inner) = body[scope] {
        scope = inner;
    }
    let mut entries: Vec<u8> = Vec::new();
    for term in &body.terms[..=scope.0 as usize] {
        let of = |part: TermId| entries[part.0 as usize];
        let count = match *term {
            Term::Var(binder) => u8::from(binder == variable),
            Term::Lambda(_, inner) => 2 * of(inner),
            Term::App(function, argument) => match body[function] {
                Term::Lambda(_, inner) => of(inner) + 2 * of(argument),
                _ => of(function) + 2 * of(argument),
            },
            Term::Match(subject, ref arms) => {
                of(subject) + arms.iter().map(|arm| of(arm.body)).max().unwrap_or(0)
            }
            _ => term.parts().into_iter().map(of).fold(0, u8::saturating_add),
        };
        entries.push(count.min(2));
    }
    entries.last() == Some(&2)
}
