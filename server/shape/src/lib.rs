//! Shapes: types without counts, labels or sizes, found by unification before any polynomial is.
//!
//! [`infer_shapes`] takes a group of [`Prepared`] definitions, and gives each definition, term and
//! binder a [`Shape`]. [`Table::form`] tells what a shape is.
//!
//! This crate serves the other crates of bllp, and its items may change in any release.

mod check;
mod error;
mod group;
mod habits;
mod import;
mod iterator;
mod outline;
mod places;
mod plain;
mod prepare;
mod show;
mod table;

pub use group::{Shapes, infer_shapes};
pub use habits::{COMPARED_BY, order_function, ordered};
pub use iterator::Guess;
pub use places::{Places, parents};
pub use prepare::{Annotation, Global, Known, Note, Prepared, Source, Target};
pub use show::ShapePrinter;
pub use table::{AtomId, Form, Shape, Table};

use bllp_kernel::{Atom, TermId};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A step around a term that its text may not show.
#[derive(Clone, Copy)]
pub enum Coercion {
    /// With the `forall` shape that results.
    Generalize(AtomId, Shape),
    Instantiate(Shape),
    /// A position in the definition's annotations.
    Annotation(usize),
}

/// What unification found out about one definition.
pub struct Shaped {
    pub shape: Shape,
    /// Its universal type variables, in order of appearance.
    pub atoms: Vec<AtomId>,
    /// Indexed by `TermId`: the shape inside all coercions.
    pub terms: Vec<Shape>,
    /// Indexed by `TermId`, innermost first.
    pub coercions: Vec<SmallVec<[Coercion; 1]>>,
    /// Indexed by `BinderId`.
    pub binders: Vec<Shape>,
    /// For a name, what is put for each of its universal type variables, with the annotation
    /// that says so, if any.
    pub instances: FxHashMap<TermId, Vec<(Shape, Option<usize>)>>,
    /// Indexed like the written type variables.
    pub variables: Vec<Option<Shape>>,
}

/// The table as one definition sees it, once unification is over.
#[derive(Clone, Copy)]
pub struct Atoms<'a> {
    pub table: &'a Table,
    /// In a group of several, the definition's universal variables. The others' are out of scope.
    pub own: Option<&'a [AtomId]>,
    /// An atom that gets an index in this attempt.
    pub threaded: Option<AtomId>,
    /// Whether this is the indexed reading, in which a Church numeral or list has one size.
    pub is_indexed: bool,
}

impl Atoms<'_> {
    pub fn get(&self, id: AtomId) -> Option<Atom> {
        let atom = self.table.atom(id);
        let atom = if self.threaded == Some(id) {
            Atom { indices: 1, ..atom }
        } else {
            atom
        };
        (!self.table.is_universal(id) || self.own.is_none_or(|own| own.contains(&id)))
            .then_some(atom)
    }

    /// The atom that a shape is, if it is one in scope.
    pub fn of(&self, shape: Shape) -> Option<Atom> {
        if let Form::Atom(id) = self.table.form(shape) {
            self.get(*id)
        } else {
            None
        }
    }

    /// Whether this is a function to an indexed atom, so that each call may have its own type.
    pub fn is_step_function(&self, shape: Shape) -> bool {
        (self.threaded.is_some() || self.table.has_indexed_atoms())
            && matches!(self.table.form(shape), Form::Arrow(..))
            && self.ends_indexed(shape)
    }

    pub fn ends_indexed(&self, shape: Shape) -> bool {
        matches!(self.table.form(self.table.final_result(shape)), Form::Atom(id) if self.threaded == Some(*id) || self.table.atom(*id).indices > 0)
    }
}
