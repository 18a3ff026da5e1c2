//! A definition with its written types resolved, ready for inference.

use crate::Guess;
use bllp_kernel::{
    BinderId, Body, Calculus, Checked, GlobalId, Model, Name, Primitive, Scheme, Term, TermId, Type,
};
use bllp_syntax::{Diagnostic, Span, ast};
use bllp_written::{
    Binding, Fault, Resolver, TypeScope, Variables, Written, WrittenFormula, cost_model, fault,
};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The term of a definition, and its text.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub name: &'a ast::Name,
    /// The text of the item, which the spans index.
    pub source: &'a str,
    pub body: &'a Body,
    /// Indexed by `TermId`.
    pub spans: &'a [Span],
    /// Indexed by `BinderId`.
    pub binder_spans: &'a [Span],
    pub signature: Option<&'a ast::Type>,
    pub costs: &'a [ast::Cost],
}

#[derive(Clone, Copy)]
pub enum Annotation<'a> {
    Ascription(&'a ast::Type),
    Instantiation(&'a ast::Formula),
}

/// A definition or an assumption that a body mentions.
pub struct Global<'a> {
    pub name: &'a str,
    pub target: Target<'a>,
}

#[derive(Clone, Copy)]
pub enum Target<'a> {
    /// A position in the group.
    Member(usize),
    Known(Known<'a>),
    Broken,
}

/// A global whose type is settled.
#[derive(Clone, Copy)]
pub struct Known<'a> {
    pub scheme: &'a Scheme,
    /// None for an assumption.
    pub checked: Option<&'a Checked>,
    pub calculus: Calculus,
}

pub struct Prepared<'a> {
    pub definition: Source<'a>,
    pub calculus: Calculus,
    pub variables: Variables,
    pub signature: Option<Written>,
    /// Indexed like the definition's annotations.
    pub notes: Vec<Note>,
    /// The term and the place of each note.
    noted: Vec<(TermId, Span)>,
    notes_on: FxHashMap<TermId, Vec<usize>>,
    /// The model of each `costs` clause.
    pub models: Vec<Model>,
    /// Whether it uses something broken, so that only its shape can be checked.
    pub is_tainted: bool,
    /// In the indexed reading, the shape to try if there is no signature.
    pub indexed: Option<Guess>,
    globals: Vec<Global<'a>>,
    constants: Vec<Name>,
}

pub enum Note {
    Ascription(Written),
    Instantiation(WrittenFormula),
    /// The term has its `forall`s where this type does.
    Outline(Type),
}

impl<'a> Prepared<'a> {
    /// `globals` is indexed by `GlobalId`, and `constants` are those that the group can meet.
    pub fn new(
        definition: Source<'a>,
        annotations: impl IntoIterator<Item = (TermId, Annotation<'a>)>,
        globals: Vec<Global<'a>>,
        types: TypeScope<'_>,
        calculus: Calculus,
        constants: &[Name],
    ) -> Result<Self, Fault> {
        if calculus == Calculus::Paper {
            require_paper_terms(&definition, &globals)?;
        }
        let mut resolver = Resolver::new(types, calculus, Binding::Universal);
        resolver.constants = constants;
        let signature = definition.signature.map(|ty| resolver.ty(ty)).transpose()?;
        resolver.free = Binding::Flexible;
        let (mut notes, mut noted) = (Vec::new(), Vec::new());
        let mut notes_on = FxHashMap::<_, Vec<usize>>::default();
        for (term, annotation) in annotations {
            let (note, span) = match annotation {
                Annotation::Ascription(ty) => (Note::Ascription(resolver.ty(ty)?), ty.span),
                Annotation::Instantiation(formula) => (
                    Note::Instantiation(resolver.formula(formula)?),
                    formula.span,
                ),
            };
            notes_on.entry(term).or_default().push(notes.len());
            notes.push(note);
            noted.push((term, span));
        }
        Ok(Self {
            definition,
            calculus,
            variables: resolver.variables,
            signature,
            notes,
            noted,
            notes_on,
            models: definition
                .costs
                .iter()
                .map(cost_model)
                .collect::<Result<_, _>>()?,
            is_tainted: globals
                .iter()
                .any(|global| matches!(global.target, Target::Broken)),
            indexed: None,
            globals,
            constants: constants.to_vec(),
        })
    }

    /// Adds a note outside the term's others.
    pub fn outline(&mut self, term: TermId, ty: Type) {
        self.notes_on
            .entry(term)
            .or_default()
            .push(self.notes.len());
        self.notes.push(Note::Outline(ty));
        self.noted
            .push((term, self.definition.spans[term.0 as usize]));
    }

    /// The names of the constants that the body can meet.
    pub fn constant_names(&self) -> impl Iterator<Item = Arc<str>> + '_ {
        self.constants
            .iter()
            .filter_map(|name| bllp_written::constant_name(name.var()))
    }

    /// The positions of a term's annotations, innermost first.
    pub fn notes_on(&self, term: TermId) -> &[usize] {
        if self.notes.is_empty() {
            &[]
        } else {
            self.notes_on.get(&term).map_or(&[], Vec::as_slice)
        }
    }

    pub(crate) fn noted_term(&self, at: usize) -> TermId {
        self.noted[at].0
    }

    pub(crate) fn note_span(&self, at: usize) -> Span {
        self.noted[at].1
    }

    pub fn target(&self, name: GlobalId) -> Target<'a> {
        self.globals
            .get(name.0 as usize)
            .map_or(Target::Broken, |global| global.target)
    }

    /// What each global of the body stands for.
    pub fn targets(&self) -> impl Iterator<Item = Target<'a>> + '_ {
        self.globals.iter().map(|global| global.target)
    }

    /// The variable, the bound term and the body, if `term` is `(\x. body) bound`.
    pub fn as_let(&self, term: TermId) -> Option<(BinderId, TermId, TermId)> {
        let Term::App(function, bound) = self.definition.body[term] else {
            return None;
        };
        let Term::Lambda(binder, body) = self.definition.body[function] else {
            return None;
        };
        self.notes_on(function)
            .is_empty()
            .then_some((binder, bound, body))
    }

    /// The leading λ-variables.
    pub fn parameters(&self) -> impl Iterator<Item = BinderId> + 'a {
        let (body, mut term) = (self.definition.body, self.definition.body.root);
        std::iter::from_fn(move || {
            let Term::Lambda(binder, inner) = body[term] else {
                return None;
            };
            term = inner;
            Some(binder)
        })
    }
}

fn require_paper_terms(definition: &Source<'_>, globals: &[Global<'_>]) -> Result<(), Fault> {
    const PURE: &str = "its terms are variables, `\\`, application, `mu` and `[a]`";
    // A term comes after its parts, so this finds an outermost one.
    for (term, &span) in definition.body.terms.iter().zip(definition.spans).rev() {
        let (what, why) = match term {
            Term::Int(_) => ("an integer".to_owned(), PURE),
            Term::Operator(..) => ("an operator".to_owned(), PURE),
            Term::Construct(constructor, _) => match constructor.as_primitive() {
                Some(Primitive::Undefined) => ("`undefined`".to_owned(), PURE),
                Some(_) => ("an operator".to_owned(), PURE),
                None => ("a constructor".to_owned(), PURE),
            },
            Term::Match(..) => ("`match` or `if`".to_owned(), PURE),
            Term::LetStrict(..) => ("`let!`".to_owned(), PURE),
            Term::Tick(_) => ("`tick`".to_owned(), PURE),
            Term::Global(name) | Term::Name(bllp_kernel::Continuation::Assumed(name), _) => {
                match globals.get(name.0 as usize) {
                    Some(reference) => match &reference.target {
                        Target::Member(_) => {
                            ("recursion".to_owned(), "the paper has no rule for it")
                        }
                        Target::Known(known) if known.calculus == Calculus::Default => (
                            format!("`{}`", reference.name),
                            "it comes from a file that the paper's rules did not check",
                        ),
                        _ => continue,
                    },
                    None => continue,
                }
            }
            _ => continue,
        };
        return fault(Diagnostic::error(
            "outside-calculus",
            span,
            format!("{what} is outside `calculus paper`: {why}"),
        ));
    }
    Ok(())
}
