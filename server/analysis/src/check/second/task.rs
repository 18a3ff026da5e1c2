//! Which definitions get a second stage. These tests are cheap, and see only the first.

use crate::check::{Callee, Checked, Export, Job, Lowered, Meaning, Member};
use bllp_infer::{Interface, Reason};
use bllp_kernel::{Calculus, Data, Model, Term, TermId, Type, TypeKind};
use std::sync::Arc;

/// A definition that may get a bound, or a sharper one.
#[derive(Clone)]
pub(crate) struct Task {
    /// The interface from the first stage, or else one that holds the shape.
    pub(super) base: Arc<Interface>,
    /// Why the first stage gave no bound.
    pub(super) reason: Option<Reason>,
}

/// What the first stage has found about the functions of one member.
pub(crate) struct Lead {
    /// Whether nothing is wrong but the lack of a bound, or a stated one.
    is_open: bool,
    reason: Option<Reason>,
    outline: Option<Arc<Interface>>,
    /// The positions of the errors of local functions that a second stage might take back.
    doubtful: Vec<usize>,
}

impl Lead {
    pub(crate) fn new(lowered: &Checked) -> Self {
        Self {
            is_open: lowered.errors.is_empty(),
            reason: None,
            outline: None,
            doubtful: Vec::new(),
        }
    }

    pub(crate) fn note(
        &mut self,
        lifted: Option<usize>,
        reason: Option<Reason>,
        outline: Option<&Arc<Interface>>,
    ) {
        self.is_open &= reason.is_none() || outline.is_some();
        self.reason = self.reason.or(reason);
        if lifted.is_none() {
            self.outline = outline.cloned();
        }
    }

    /// Notes that the error at this position only says that types give a local function no bound.
    pub(crate) fn doubt(&mut self, error: usize) {
        self.doubtful.push(error);
    }

    pub(crate) fn close(&mut self) {
        self.is_open = false;
    }

    pub(crate) fn task(self, job: &Job, member: usize, result: &mut Checked) -> Option<Task> {
        let own = &job.members[member];
        if own.waits() && result.errors.is_empty() {
            result.shape = None;
        }
        // With another fault there is no second stage, so it is not known that they have no bound.
        if !self.is_open && self.doubtful.len() < result.errors.len() {
            (self.doubtful.iter().rev()).for_each(|&at| drop(result.errors.remove(at)));
            result.entered.take_if(|entered| entered.0.is_some());
        }
        let base = match &result.export {
            _ if !self.is_open || job.calculus == Calculus::Paper => return None,
            Export::Interface(interface) => interface.clone(),
            _ => self.outline?,
        };
        let is_wanted = self.reason.is_some()
            || own.source.def()?.first_norm().is_some()
            || may_be_sharper(&base, own, result.lowered.as_deref()?);
        let reason = self.reason;
        is_wanted.then_some(Task { base, reason })
    }
}

impl Member {
    /// Whether it uses a definition that has no bound on its own.
    pub(super) fn waits(&self) -> bool {
        let mut meanings = self.meanings.iter();
        meanings.any(|meaning| matches!(meaning, Meaning::Item(Export::Unbounded(_))))
    }

    fn interfaces(&self) -> impl Iterator<Item = &Interface> {
        self.meanings.iter().filter_map(|meaning| match meaning {
            Meaning::Item(Export::Interface(interface)) => Some(&**interface),
            _ => None,
        })
    }
}

/// A bound in measures holds where type variables range over data, so it replaces no other.
pub(super) fn may_be_sharper(own: &Interface, member: &Member, lowered: &Lowered) -> bool {
    let (scheme, power) = (
        own.scheme(),
        own.growth(Model::Steps).map_or(0, |it| it.power),
    );
    let uses_measures = || member.interfaces().any(|used| used.measured().is_some());
    scheme.atoms.iter().all(|atom| atom.is_data)
        && match power {
            0 => scheme.ty.is_data() && (uses_measures() || iterates(member, lowered)),
            1 => uses_measures() || follows_branches(own),
            _ => true,
        }
}

/// Whether the weight is in the size of a tree, whose height may do.
fn follows_branches(own: &Interface) -> bool {
    let in_weight = |size: &bllp_poly::Poly| {
        let weight = own.weight(Model::Steps);
        (size.occurrences()).any(|var| weight.is_some_and(|weight| weight.mentions(var)))
    };
    any_part(&own.scheme().ty, &|part| {
        matches!(part.kind(), TypeKind::Data { data, sizes, .. }
            if branches(data) && sizes.iter().any(in_weight))
    })
}

fn branches(data: &Data) -> bool {
    data.decl().constructors.iter().any(|constructor| {
        let inner = constructor.fields.iter().filter(|it| it.is_recursive());
        inner.count() > 1
    })
}

/// Whether a function that takes a function, and knows nothing of data, is given one.
fn iterates(member: &Member, lowered: &Lowered) -> bool {
    let body = &*lowered.body;
    let is_combinator = |term: TermId| {
        let Term::Global(global) = body[term] else {
            return false;
        };
        let Callee::Mention(at) = lowered.globals[global.0 as usize] else {
            return false;
        };
        let is_data = |part: &Type| matches!(part.kind(), TypeKind::Data { .. });
        matches!(&member.meanings[at], Meaning::Item(Export::Interface(used))
            if is_higher_order(used) && !any_part(&used.scheme().ty, &is_data))
    };
    let head = |mut term: TermId| {
        while let Term::App(function, _) = body[term] {
            term = function;
        }
        term
    };
    let is_function = |term| matches!(body[head(term)], Term::Lambda(..) | Term::Mu(..));
    body.terms.iter().any(|term| match *term {
        Term::App(function, argument) => {
            is_combinator(function) || is_function(function) && is_function(argument)
        }
        _ => false,
    })
}

pub(super) fn is_higher_order(own: &Interface) -> bool {
    any_part(&own.scheme().ty, &|part| match part.kind() {
        TypeKind::Arrow { argument, .. } => matches!(
            argument.kind(),
            TypeKind::Arrow { .. } | TypeKind::Forall(..) | TypeKind::Alias { .. }
        ),
        kind => matches!(kind, TypeKind::Alias { .. }),
    })
}

pub(super) fn takes_an_integer(own: &Interface) -> bool {
    any_part(
        &own.scheme().ty,
        &|part| matches!(part.kind(), TypeKind::Arrow { argument, .. } if matches!(argument.kind(), TypeKind::Int)),
    )
}

pub(super) fn any_part(ty: &Type, test: &dyn Fn(&Type) -> bool) -> bool {
    test(ty)
        || match ty.kind() {
            TypeKind::Int | TypeKind::Bot(_) | TypeKind::Atom { .. } => false,
            TypeKind::Forall(_, body) => any_part(body, test),
            TypeKind::Arrow {
                argument, result, ..
            } => any_part(argument, test) || any_part(result, test),
            TypeKind::Data { arguments, .. } | TypeKind::Alias { arguments, .. } => {
                arguments.iter().any(|argument| any_part(argument, test))
            }
        }
}
