//! A definition with its written types resolved, ready for inference.

use crate::written::{Binding, Fault, Resolver, Variables, Written, WrittenFormula, fault};
use crate::{Annotation, Definition, Global, Interface};
use bllp_kernel::{BinderId, Calculus, GlobalId, Model, Name, Primitive, Term, TermId};
use bllp_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

pub(crate) struct Prepared<'a> {
    pub(crate) definition: Definition<'a>,
    pub(crate) calculus: Calculus,
    pub(crate) variables: Variables,
    pub(crate) signature: Option<Written>,
    /// Indexed like the definition's annotations.
    pub(crate) notes: Vec<Note>,
    notes_on: FxHashMap<TermId, Vec<usize>>,
    /// The model of each `costs` clause.
    pub(crate) models: Vec<Model>,
    /// Whether it uses something broken, so that only its shape can be checked.
    pub(crate) is_tainted: bool,
    constants: Vec<Name>,
}

pub(crate) enum Note {
    Ascription(Written),
    Instantiation(WrittenFormula),
}

pub(crate) enum Target<'a> {
    Member(usize),
    Known(&'a Interface),
    Broken,
}

impl<'a> Prepared<'a> {
    pub(crate) fn new(
        definition: Definition<'a>,
        calculus: Calculus,
        constants: &[Name],
    ) -> Result<Self, Fault> {
        if calculus == Calculus::Paper {
            require_paper_terms(&definition)?;
        }
        let mut resolver = Resolver::new(definition.types, calculus, Binding::Universal);
        resolver.constants = constants;
        let signature = definition.signature.map(|ty| resolver.ty(ty)).transpose()?;
        resolver.free = Binding::Flexible;
        let (mut notes, mut notes_on) = (Vec::new(), FxHashMap::<_, Vec<usize>>::default());
        for (term, annotation) in definition.annotations {
            notes_on.entry(*term).or_default().push(notes.len());
            notes.push(match annotation {
                Annotation::Ascription(ty) => Note::Ascription(resolver.ty(ty)?),
                Annotation::Instantiation(formula) => {
                    Note::Instantiation(resolver.formula(formula)?)
                }
            });
        }
        let mut models = Vec::new();
        for model in definition.costs.iter().map(|cost| cost.model.as_ref()) {
            models.push(match model.map(|name| Model::from_name(&name.text).ok_or(name)) {
                None => Model::Steps,
                Some(Ok(model)) => model,
                Some(Err(name)) => {
                    let message = format!("there is no cost model `{}`: the models are `steps`, `machine`, `head` and `ticks`", name.text);
                    return fault(Diagnostic::error("unknown-model", name.span, message));
                }
            });
        }
        let is_tainted = definition
            .references
            .iter()
            .any(|reference| matches!(reference.target, Global::Broken));
        Ok(Self {
            definition,
            calculus,
            variables: resolver.variables,
            signature,
            notes,
            notes_on,
            models,
            is_tainted,
            constants: constants.to_vec(),
        })
    }

    /// The names of the constants that the body can meet.
    pub(crate) fn constant_names(&self) -> impl Iterator<Item = std::sync::Arc<str>> + '_ {
        self.constants
            .iter()
            .filter_map(|name| crate::constants::constant_name(name.var()))
    }

    /// The positions of a term's annotations, innermost first.
    pub(crate) fn notes_on(&self, term: TermId) -> &[usize] {
        if self.notes.is_empty() {
            &[]
        } else {
            self.notes_on.get(&term).map_or(&[], Vec::as_slice)
        }
    }

    pub(crate) fn note_span(&self, at: usize) -> Span {
        match &self.definition.annotations[at].1 {
            Annotation::Ascription(ty) => ty.span,
            Annotation::Instantiation(formula) => formula.span,
        }
    }

    pub(crate) fn target(&self, name: GlobalId) -> Target<'a> {
        match self
            .definition
            .references
            .get(name.0 as usize)
            .map(|reference| &reference.target)
        {
            Some(Global::Member(member)) => Target::Member(*member),
            Some(Global::Known(interface)) => Target::Known(interface.in_calculus(self.calculus)),
            Some(Global::Broken) | None => Target::Broken,
        }
    }

    /// The variable, the bound term and the body, if `term` is `(\x. body) bound`.
    pub(crate) fn as_let(&self, term: TermId) -> Option<(BinderId, TermId, TermId)> {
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
    pub(crate) fn parameters(&self) -> impl Iterator<Item = BinderId> + 'a {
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

fn require_paper_terms(definition: &Definition<'_>) -> Result<(), Fault> {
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
                match definition.references.get(name.0 as usize) {
                    Some(reference) => match &reference.target {
                        Global::Member(_) => {
                            ("recursion".to_owned(), "the paper has no rule for it")
                        }
                        Global::Known(interface) if interface.calculus() == Calculus::Default => (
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
