//! Types for a definition that has errors.
//!
//! A copy of its text is repaired, with a hole in place of each fault, until the shapes fit. What is
//! found here helps whoever is typing. It is never a result: no user of the definition sees it.

mod text;

pub(crate) use text::Mended;

use super::functions::{Function, Functions};
use super::lower::lower;
use super::{
    Checked, Explainer, Job, LetterSet, Letters, Lowered, Meaning, Member, Run, definitions,
};
use crate::Namespace;
use crate::source::Source;
use bllp_kernel::{Calculus, Data};
use bllp_shape::Form;
use bllp_syntax::surface::{Def, Token, TokenKind, lex};
use bllp_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// How many faults are repaired before the definition is given up on.
const MOST_REPAIRS: usize = 24;

/// A definition that parses, with the meanings of its names. It needs no lock.
#[derive(Clone)]
pub struct Draft {
    pub(crate) mended: Mended,
    pub(crate) letters: LetterSet,
    pub(crate) meanings: Arc<FxHashMap<(Namespace, Arc<str>), Meaning>>,
}

/// A draft whose shapes fit.
pub struct Sketch {
    draft: Draft,
    /// The shape of each binder of each body.
    bodies: Vec<(Arc<Lowered>, Vec<Shape>)>,
}

/// A type without counts and sizes.
#[derive(Clone)]
pub struct Shape {
    /// In ASCII.
    pub text: String,
    /// The data type that it is, if any.
    pub data: Option<Data>,
}

/// The body that a hole is in, with `undefined` for every hole. Its spans are not the user's.
pub struct Filled {
    pub def: Def,
    /// Whether it is that of a local function, to which the head of `def` does not apply.
    pub is_lifted: bool,
    pub lowered: Arc<Lowered>,
    pub explainer: Explainer,
    mended: Mended,
    /// Where the hole was.
    pub place: Span,
}

impl Draft {
    /// None if the repairs do not end. Needs [a large stack](crate::with_large_stack).
    pub fn sketch(mut self) -> Option<Sketch> {
        let mut loosened = Vec::new();
        for _ in 0..MOST_REPAIRS {
            let job = self.job();
            let (def, mut results) = (job.members[0].source.def()?, [Checked::default()]);
            lower(def, &job.members[0], job.calculus, &mut results[0]);
            let functions = Functions {
                job: &job,
                results: &results,
            };
            match results[0].lowered.as_ref().map(|_| shapes(functions)) {
                Some(Ok(bodies)) => {
                    return Some(Sketch {
                        draft: self,
                        bodies,
                    });
                }
                Some(Err(error)) => self.repair(def, &*error?, &mut loosened)?,
                None => match results[0].errors.first() {
                    Some(error) => self.repair(def, error, &mut loosened)?,
                    // A `match` with no case, or a constructor of a broken type.
                    None => self.complete_a_match()?,
                },
            }
        }
        None
    }

    fn job(&self) -> Job {
        let meaning = |namespace, name: &Arc<str>| self.meanings.get(&(namespace, name.clone()));
        let is_assumed = |name: &str| {
            meaning(Namespace::Continuation, &name.into()).is_some_and(|it| *it != Meaning::Unbound)
        };
        let source = Source::new(&self.mended.text);
        let source = source.assuming(is_assumed).unwrap_or(source);
        let meanings = (source.mentions.iter()).map(|it| {
            meaning(it.namespace, &it.name.text).map_or(Meaning::Unbound, Meaning::clone)
        });
        let member = Member {
            meanings: meanings.collect(),
            source: Arc::new(source),
            is_duplicate: false,
            letters: Letters::new(self.letters.clone()),
        };
        Job {
            calculus: Calculus::Default,
            is_library: false,
            is_list_library: false,
            members: vec![member],
        }
    }

    /// `loosened` has the places in the user's text of the terms that were freed of their types.
    fn repair(
        &mut self,
        def: &Def,
        error: &Diagnostic,
        loosened: &mut Vec<[u32; 2]>,
    ) -> Option<()> {
        let (mended, span) = (&mut self.mended, error.span);
        if let ("missing-case", Some(fix)) = (error.code, error.fixes.first()) {
            let mut edits: Vec<_> = fix.edits.iter().collect();
            edits.sort_by_key(|edit| std::cmp::Reverse(edit.span));
            edits
                .iter()
                .for_each(|edit| mended.replace(edit.span, &edit.text));
            return Some(());
        }
        let holds = |outer: &Span| outer.start <= span.start && span.end <= outer.end;
        let length = |span: &Span| span.end - span.start;
        let term = def
            .terms
            .iter()
            .map(|it| it.span)
            .filter(holds)
            .min_by_key(length);
        let pattern = def
            .patterns
            .iter()
            .map(|it| it.span)
            .filter(holds)
            .min_by_key(length);
        let place = term.map(|term| [term.start, term.end].map(|at| mended.original(at)));
        let is_about_types = matches!(error.code, "type-mismatch" | "infinite-type" | "not-data");
        match (pattern, term.zip(place)) {
            (Some(pattern), _) if &mended.text[pattern.range()] != "_" => {
                mended.replace(pattern, " _ ")
            }
            // As the argument of a hole, a term may have any type, and its own variables keep theirs.
            (_, Some((term, place))) if is_about_types && !loosened.contains(&place) => {
                loosened.push(place);
                mended.insert(term.end, "))");
                mended.insert(term.start, "(?(");
            }
            (_, Some((term, _))) => mended.replace(term, " ? "),
            (_, None) => {
                let typed = def
                    .parameters
                    .iter()
                    .find(|it| it.ty.is_some() && holds(&it.span));
                let (start, end) = (def.name.span.end, def.equals.start);
                match (typed, &def.signature) {
                    (Some(typed), _) => {
                        let ty = typed.ty.as_ref()?.span;
                        let colon = mended.text[..ty.start as usize].rfind(':')? as u32;
                        mended.replace(Span { start: colon, ..ty }, " ");
                    }
                    (None, Some(_)) => mended.replace(Span { start, end }, " "),
                    (None, None) => return None,
                }
            }
        }
        Some(())
    }

    fn complete_a_match(&mut self) -> Option<()> {
        let tokens = lex(&self.mended.text).filter(|token| token.kind != TokenKind::Comment);
        let tokens: Vec<_> = tokens.collect();
        let is_empty =
            |pair: &&[Token]| (pair[0].kind, pair[1].kind) == (TokenKind::With, TokenKind::End);
        let with = tokens.windows(2).find(is_empty)?[0];
        self.mended.insert(with.span.end, " | _ => ? ");
        Some(())
    }
}

type Bodies = Vec<(Arc<Lowered>, Vec<Shape>)>;

/// Or else the error that stands in the way, if it is the definition's own.
///
/// The local functions are taken with the definition, as one group. That makes them monomorphic,
/// but their shapes then need no bounds.
fn shapes(functions: Functions<'_>) -> Result<Bodies, Option<Box<Diagnostic>>> {
    let mut all = functions.groups().concat();
    all.sort_unstable();
    let calculus = Calculus::Default;
    functions.with_definitions(&all, |group| {
        let Some(shapes) = bllp_infer::shapes(group, calculus) else {
            let outcomes = bllp_infer::infer(group, calculus, &|| false).unwrap_or_default();
            return Err(outcomes.into_iter().find_map(|outcome| outcome.error));
        };
        let mut printer = shapes.table.printer();
        let body = |(function, shaped): (&Function, &bllp_shape::Shaped)| {
            // The definition's own shape goes first, so that the variables have the names that it shows.
            printer.show(shaped.shape);
            let binders = shaped.binders.iter().map(|&shape| Shape {
                text: printer.show(shape),
                data: match shapes.table.form(shape) {
                    Form::Data(data, _) => Some(data.clone()),
                    _ => None,
                },
            });
            let lowered = functions.results[0].body(function.lifted)?;
            Some((lowered.clone(), binders.collect()))
        };
        Ok(all.iter().zip(&shapes.members).filter_map(body).collect())
    })
}

impl Sketch {
    /// That of the variable which is declared at a span of the user's text, or of the hole there.
    pub fn shape(&self, span: Span) -> Option<&Shape> {
        let span = self.draft.mended.present(span)?;
        (self.bodies.iter())
            .find_map(|(lowered, shapes)| shapes.get(lowered.binder_at(span)?.0 as usize))
    }

    /// Checks the definition with `undefined` for its holes, and gives the body of each of these.
    pub fn filled(&self, holes: &[Span], is_cancelled: &dyn Fn() -> bool) -> Vec<Option<Filled>> {
        const UNDEFINED: &str = " undefined ";
        let mut draft = self.draft.clone();
        let is_hole = |token: &Token| token.kind == TokenKind::Hole;
        let all: Vec<_> = lex(&draft.mended.text)
            .filter(is_hole)
            .map(|it| it.span)
            .collect();
        (all.iter().rev()).for_each(|&hole| draft.mended.replace(hole, UNDEFINED));
        let (job, mut results) = (Arc::new(draft.job()), vec![Checked::default()]);
        let is_checked = definitions::check(&job, &mut results, is_cancelled).is_ok();
        let run = Arc::new(Run { job, results });
        let filled = |hole: &Span| {
            let hole = self.draft.mended.present(*hole).filter(|_| is_checked)?;
            let before = &all[..all.binary_search(&hole).ok()?];
            let removed: u32 = before.iter().map(|it| it.end - it.start).sum();
            let start = hole.start + (before.len() * UNDEFINED.len()) as u32 - removed + 1;
            let end = start + UNDEFINED.trim().len() as u32;
            let (place, own) = (Span { start, end }, run.results[0].lowered.as_ref()?);
            let mut bodies = [None].into_iter().chain((0..own.lifted.len()).map(Some));
            let (lifted, lowered) = bodies.find_map(|lifted| {
                Some((lifted, run.results[0].body(lifted)?))
                    .filter(|it| it.1.spans.contains(&place))
            })?;
            Some(Filled {
                def: run.job.members[0].source.def()?.clone(),
                is_lifted: lifted.is_some(),
                lowered: lowered.clone(),
                explainer: Explainer::new(run.clone(), 0, lifted),
                mended: draft.mended.clone(),
                place,
            })
        };
        holes.iter().map(filled).collect()
    }
}

impl Filled {
    /// The text at a span of `def`.
    pub fn text(&self, span: Span) -> &str {
        &self.mended.text[span.range()]
    }

    /// The binder of the variable that is declared at a span of the user's text.
    pub fn binder(&self, span: Span) -> Option<bllp_kernel::BinderId> {
        self.lowered.binder_at(self.mended.present(span)?)
    }
}
