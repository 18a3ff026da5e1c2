//! Types whose counts, labels and sizes may be unknown. They mirror the kernel's.

mod church;
mod convert;
mod decorate;
mod elaborate;
mod holes;
mod iterator;
mod substitute;
mod subtype;
mod variance;

pub(crate) use bllp_solve::Range;
pub(crate) use church::Church;
pub(crate) use elaborate::Env;
pub(crate) use holes::{Fill, Hole, Parameters, Site};
pub(crate) use substitute::Substitution;

use bllp_kernel::{Alias, Atom, Calculus, Data, FIRST_CONSTANT, TermId};
use bllp_poly::Var;
use bllp_report::{Cause, Origin, Trace};
use bllp_shape::Shape;
use bllp_solve::{Budget, Expr, Kind, System, World};
use bllp_syntax::Span;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;

pub(crate) type Ty = Rc<TyKind>;

#[derive(Clone)]
pub(crate) enum TyKind {
    Bot(Expr),
    Int,
    Atom {
        atom: Atom,
        sizes: Vec<Expr>,
        label: Range,
    },
    Arrow {
        count: Range,
        argument: Ty,
        result: Ty,
    },
    Forall(Atom, Ty),
    Data {
        data: Data,
        sizes: Vec<Expr>,
        arguments: Vec<Ty>,
        joints: Vec<Joint>,
    },
    Alias {
        alias: Arc<Alias>,
        sizes: Vec<Expr>,
        arguments: Vec<Ty>,
    },
}

#[derive(Clone)]
pub(crate) struct Joint {
    pub(crate) sum: bllp_kernel::Sum,
    pub(crate) bound: Expr,
}

#[derive(Clone)]
pub(crate) struct Formula {
    pub(crate) indices: Vec<Var>,
    pub(crate) body: Ty,
}

impl TyKind {
    pub(crate) fn is_data(&self) -> bool {
        matches!(
            self,
            Self::Int
                | Self::Data { .. }
                | Self::Atom {
                    atom: Atom { is_data: true, .. },
                    ..
                }
        )
    }

    /// The first size of data, an alias or an atom.
    pub(crate) fn size(&self) -> Option<Expr> {
        match self {
            Self::Data { sizes, .. } | Self::Alias { sizes, .. } | Self::Atom { sizes, .. } => {
                sizes.first().copied()
            }
            _ => None,
        }
    }

    /// The size in one slot of a data type; see [`bllp_kernel::Sum`].
    pub(crate) fn slot(&self, slot: usize) -> Option<Expr> {
        let Self::Data {
            sizes, arguments, ..
        } = self
        else {
            return None;
        };
        sizes
            .get(slot)
            .copied()
            .or_else(|| match &**arguments.get(slot - sizes.len())? {
                Self::Data { sizes, .. } => sizes.first().copied(),
                _ => None,
            })
    }

    /// The data type with another size in one slot, and without its joint bounds.
    pub(crate) fn with_slot(&self, slot: usize, size: Expr) -> Ty {
        let mut copy = self.clone();
        if let Self::Data {
            sizes,
            arguments,
            joints,
            ..
        } = &mut copy
        {
            joints.clear();
            match slot.checked_sub(sizes.len()) {
                None => sizes[slot] = size,
                Some(at) => arguments[at] = arguments[at].with_slot(0, size),
            }
        }
        Rc::new(copy)
    }
}

/// The operations on types, and the system in which they leave their inequalities.
pub(crate) struct Types<'a> {
    pub(crate) system: System<'a>,
    pub(crate) calculus: Calculus,
    /// The scope and the place of the inequalities being made.
    pub(crate) world: World,
    pub(crate) member: usize,
    pub(crate) term: TermId,
    pub(crate) parameters: Parameters,
    pub(crate) trace: Trace,
    /// Stated counts and sizes that are unknowns instead, to find out what a fix should write there.
    pub(crate) loosened: Vec<(usize, Span)>,
    next_atom: u32,
    variances: FxHashMap<*const Alias, Rc<variance::Variances>>,
    /// The one decoration of each shape that is too large to copy.
    shared: FxHashMap<(usize, Shape), Ty>,
    /// Keeps each key alive, so that its address is not reused.
    exported: FxHashMap<*const TyKind, (Ty, bllp_kernel::Type)>,
}

impl<'a> Types<'a> {
    pub(crate) fn new(budget: &'a Budget<'a>, calculus: Calculus) -> Self {
        let mut system = System::new(budget);
        Self {
            world: system.world(None),
            system,
            calculus,
            member: 0,
            term: TermId(0),
            parameters: Parameters::default(),
            trace: Trace::default(),
            loosened: Vec::new(),
            // Sizes are numbered from 0, and the atoms of shapes from half of this range.
            next_atom: FIRST_CONSTANT / 4 * 3,
            variances: FxHashMap::default(),
            shared: FxHashMap::default(),
            exported: FxHashMap::default(),
        }
    }

    pub(crate) fn fresh_atom(&mut self, indices: u8, is_data: bool) -> Atom {
        self.next_atom += 1;
        Atom {
            var: Var(self.next_atom),
            indices,
            is_data,
        }
    }

    /// `lesser ⊑ greater`, here.
    pub(crate) fn require(&mut self, lesser: Expr, greater: Expr, kind: Kind, cause: Cause) {
        let tag = self.trace.tag(Origin {
            member: self.member,
            term: self.term,
            cause,
        });
        self.system
            .require(lesser, greater, (self.world, tag), kind, self.calculus);
    }

    /// The label of `bot`, which only the paper's calculus keeps.
    pub(crate) fn bot(&self, label: Expr) -> Ty {
        Rc::new(TyKind::Bot(if self.calculus == Calculus::Paper {
            label
        } else {
            Expr::ZERO
        }))
    }
}
