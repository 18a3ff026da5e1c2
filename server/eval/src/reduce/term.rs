//! Pure terms with de Bruijn indices, shared, and the substitutions on them.
//!
//! λ- and μ-binders are counted together.

use crate::{Symbol, recurse};
use std::rc::Rc;
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Pure(Rc<Node>);

struct Node {
    form: Form,
    /// The number of nodes as a tree.
    size: u64,
    /// One more than the highest free index; 0 if closed.
    reach: u32,
}

#[derive(Clone)]
pub(super) enum Form {
    Var(u32),
    Global(Symbol),
    Lambda(Arc<str>, Pure),
    Mu(Arc<str>, Pure),
    Name(Target, Pure),
    App(Pure, Pure),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Target {
    Bound(u32),
    Assumed(Symbol),
}

impl From<Form> for Pure {
    fn from(form: Form) -> Self {
        let (parts, reach) = match &form {
            Form::Var(index) => (0, index + 1),
            Form::Global(_) => (0, 0),
            Form::Lambda(_, t) | Form::Mu(_, t) => (t.size(), t.0.reach.saturating_sub(1)),
            Form::Name(Target::Bound(index), t) => (t.size(), t.0.reach.max(index + 1)),
            Form::Name(Target::Assumed(_), t) => (t.size(), t.0.reach),
            Form::App(t, u) => (t.size().saturating_add(u.size()), t.0.reach.max(u.0.reach)),
        };
        let size = parts.saturating_add(1);
        Self(Rc::new(Node { form, size, reach }))
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        let form = std::mem::replace(&mut self.form, Form::Var(0));
        recurse(|| drop(form));
    }
}

/// Rebuilds a free occurrence. It gets the number of binders passed, the index counted from
/// outside them, and for `[a] t` the rebuilt `t`.
type Rebuild<'a> = dyn FnMut(u32, u32, Option<Pure>) -> Pure + 'a;

/// The variable with this index, or the term named by it.
fn occurrence(index: u32, named: Option<Pure>) -> Pure {
    match named {
        None => Form::Var(index).into(),
        Some(term) => Form::Name(Target::Bound(index), term).into(),
    }
}

impl Pure {
    pub(super) fn form(&self) -> &Form {
        &self.0.form
    }

    pub(super) fn size(&self) -> u64 {
        self.0.size
    }

    pub(super) fn is_closed(&self) -> bool {
        self.0.reach == 0
    }

    /// How often a free index occurs, counted up to `enough`.
    pub(super) fn occurrences(&self, index: u32, enough: u64) -> u64 {
        let (mut count, mut pending) = (0, vec![(self, index)]);
        while let Some((term, index)) = pending.pop().filter(|_| count < enough) {
            match term.form() {
                _ if term.0.reach <= index => {}
                Form::Var(found) => count += u64::from(*found == index),
                Form::Global(_) => {}
                Form::Lambda(_, t) | Form::Mu(_, t) => pending.push((t, index + 1)),
                Form::Name(target, t) => {
                    count += u64::from(*target == Target::Bound(index));
                    pending.push((t, index));
                }
                Form::App(t, u) => pending.extend([(u, index), (t, index)]),
            }
        }
        count
    }

    fn map_free(&self, depth: u32, rebuild: &mut Rebuild<'_>) -> Self {
        if self.0.reach <= depth {
            return self.clone();
        }
        recurse(|| match self.form() {
            Form::Var(index) => rebuild(depth, index - depth, None),
            Form::Global(_) => self.clone(),
            Form::Lambda(x, t) => Form::Lambda(x.clone(), t.map_free(depth + 1, rebuild)).into(),
            Form::Mu(a, t) => Form::Mu(a.clone(), t.map_free(depth + 1, rebuild)).into(),
            Form::Name(target, t) => match (*target, t.map_free(depth, rebuild)) {
                (Target::Bound(index), t) if index >= depth => {
                    rebuild(depth, index - depth, Some(t))
                }
                (target, t) => Form::Name(target, t).into(),
            },
            Form::App(t, u) => {
                Form::App(t.map_free(depth, rebuild), u.map_free(depth, rebuild)).into()
            }
        })
    }

    /// The same term under `binders` more binders.
    fn lifted(&self, binders: u32) -> Self {
        if binders == 0 {
            return self.clone();
        }
        self.map_free(0, &mut |depth, index, named| {
            occurrence(depth + index + binders, named)
        })
    }

    /// Leaves the nearest binder, with `own` rebuilding the occurrences of its variable.
    fn unbind(&self, mut own: impl FnMut(u32, Option<Self>) -> Self) -> Self {
        self.map_free(0, &mut |depth, index, named| match index {
            0 => own(depth, named),
            _ => occurrence(depth + index - 1, named),
        })
    }

    /// `t[u/x]`, for the body `t` of `\x. t`.
    pub(super) fn substitute(&self, argument: &Self) -> Self {
        let mut copies = Lifts::of(argument);
        self.unbind(|depth, _| copies.under(depth))
    }

    /// `t[[a] (v u) / [a] v]`, for the body `t` of `mu a. t`. The result is still under the `mu`.
    pub(super) fn pass(&self, argument: &Self) -> Self {
        let mut copies = Lifts::of(argument);
        self.map_free(0, &mut |depth, index, named| {
            let passed = named.map(|v| match index {
                0 => Form::App(v, copies.under(depth + 1)).into(),
                _ => v,
            });
            occurrence(depth + index, passed)
        })
    }

    /// `t[a/b]`, for the body `t` of `mu b. t`.
    pub(super) fn redirect(&self, target: Target) -> Self {
        self.unbind(|depth, named| match (target, named) {
            (Target::Bound(index), named) => occurrence(index + depth, named),
            (assumed, Some(term)) => Form::Name(assumed, term).into(),
            (_, None) => occurrence(depth, None),
        })
    }
}

/// An argument lifted to each depth at which it is needed, so that equal copies are shared.
struct Lifts<'a> {
    term: &'a Pure,
    copies: rustc_hash::FxHashMap<u32, Pure>,
}

impl<'a> Lifts<'a> {
    fn of(term: &'a Pure) -> Self {
        let copies = Default::default();
        Self { term, copies }
    }

    fn under(&mut self, binders: u32) -> Pure {
        let copy = self.copies.entry(binders);
        copy.or_insert_with(|| self.term.lifted(binders)).clone()
    }
}
