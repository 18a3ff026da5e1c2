//! Types as the user wrote them, with their names resolved and their holes still open.

use bllp_kernel::{Atom, Data};
use bllp_poly::{Poly, Var};
use bllp_syntax::{Diagnostic, Span};
use std::sync::Arc;

/// None where the fault lies in a declaration that has its own error.
pub type Fault = Option<Box<Diagnostic>>;

pub fn fault<T>(diagnostic: Diagnostic) -> Result<T, Fault> {
    Err(Some(Box::new(diagnostic)))
}

#[derive(Clone)]
pub enum Written {
    Bot,
    Int,
    /// `Int{n}`. Only a resolver that reads norms gives one.
    Value(Stated),
    /// A position in [`Variables::types`]. No sizes means holes for all.
    Variable(usize, Vec<Stated>),
    Arrow(Count, Box<Written>, Box<Written>),
    Labelled(Box<Written>, StatedRange),
    Forall(usize, Box<Written>),
    /// A missing size is a hole, here and in an alias.
    Data {
        data: Data,
        sizes: Vec<Option<Stated>>,
        arguments: Vec<Written>,
        joints: Vec<(bllp_kernel::Sum, Stated)>,
    },
    Alias {
        alias: Arc<bllp_kernel::Alias>,
        sizes: Vec<Option<Stated>>,
        arguments: Vec<Written>,
    },
    /// Size variables that are holes, from an alias that was expanded without its sizes.
    Holes(Vec<Var>, Box<Written>),
    /// The result of a Church numeral, with a hole for how often it is returned to.
    Returns(Box<Written>),
    /// A type of the `data` group being declared.
    Member(usize),
}

/// A polynomial over positions in [`Variables::sizes`] and constants. It has no span if it
/// comes from another item.
#[derive(Clone)]
pub struct Stated {
    pub poly: Poly,
    pub span: Option<Span>,
}

#[derive(Clone)]
pub struct StatedRange {
    pub index: Option<Var>,
    pub bound: Stated,
}

#[derive(Clone)]
pub enum Count {
    /// With the span of the argument, before which a count would go.
    Once(Option<Span>),
    Stated(StatedRange),
    Hole,
}

/// What `@(…)` puts for an atom.
pub struct WrittenFormula {
    pub indices: Vec<Var>,
    pub body: Written,
}

/// The variables of all the types written in one item.
#[derive(Default)]
pub struct Variables {
    pub types: Vec<TypeVariable>,
    pub sizes: Vec<(Arc<str>, Binding)>,
}

pub struct TypeVariable {
    pub name: Arc<str>,
    pub binding: Binding,
    pub indices: u8,
    pub is_data: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binding {
    /// By `forall`, a range, `exists` or an alias.
    Local,
    /// Free in a signature, so universal.
    Universal,
    /// Free in an annotation inside the body, so for inference to find.
    Flexible,
    /// Free in an `assume`: a new constant.
    Assumed,
    /// A constant that the body uses.
    Constant(Atom),
}

impl Written {
    /// The types directly inside.
    pub fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Bot | Self::Int | Self::Value(_) | Self::Variable(..) | Self::Member(_) => {
                Vec::new()
            }
            Self::Arrow(_, argument, result) => vec![argument, result],
            Self::Labelled(body, _)
            | Self::Forall(_, body)
            | Self::Holes(_, body)
            | Self::Returns(body) => vec![body],
            Self::Data { arguments, .. } | Self::Alias { arguments, .. } => {
                arguments.iter().collect()
            }
        }
    }

    pub fn node_count(&self) -> usize {
        1 + self
            .parts()
            .into_iter()
            .map(Self::node_count)
            .sum::<usize>()
    }

    pub fn has_holes(&self, variables: &Variables) -> bool {
        let is_hole = match self {
            Self::Variable(at, sizes) => sizes.len() < usize::from(variables.types[*at].indices),
            Self::Arrow(count, ..) => matches!(count, Count::Hole),
            Self::Data { sizes, .. } | Self::Alias { sizes, .. } => {
                sizes.iter().any(Option::is_none)
            }
            other => matches!(other, Self::Holes(..) | Self::Returns(_)),
        };
        is_hole
            || self
                .parts()
                .into_iter()
                .any(|part| part.has_holes(variables))
    }

    /// Whether a polynomial anywhere inside mentions `var`.
    pub fn mentions(&self, var: Var) -> bool {
        let own: Vec<&Stated> = match self {
            Self::Variable(_, sizes) => sizes.iter().collect(),
            Self::Arrow(Count::Stated(range), ..) | Self::Labelled(_, range) => vec![&range.bound],
            Self::Data { sizes, joints, .. } => sizes
                .iter()
                .flatten()
                .chain(joints.iter().map(|j| &j.1))
                .collect(),
            Self::Alias { sizes, .. } => sizes.iter().flatten().collect(),
            _ => Vec::new(),
        };
        own.iter().any(|stated| stated.poly.mentions(var))
            || self.parts().into_iter().any(|part| part.mentions(var))
    }
}
