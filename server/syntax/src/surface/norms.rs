//! Functions of sizes, as in `costs {l * log(l)}`, and preconditions.
//!
//! [`PolyKind`] has no variant for a function. One is a product whose first factor is a variable
//! that no text can name, so whatever does not know of functions finds an unbound size.

use super::{Count, Def, Name, Poly, PolyKind, Type, TypeKind};
use crate::Span;

/// `lesser <= greater`, or `lesser < greater`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Requirement {
    pub span: Span,
    pub lesser: Poly,
    pub greater: Poly,
    pub is_strict: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NormFunction {
    /// A term that is subtracted.
    Minus,
    Pos,
    Neg,
    Log,
    LogGap,
    Min,
    Max,
    Height,
    Nodes,
    Count,
    Total,
    Largest,
}

const NAMES: [(NormFunction, &str); 12] = [
    (NormFunction::Minus, "-"),
    (NormFunction::Pos, "pos"),
    (NormFunction::Neg, "neg"),
    (NormFunction::Log, "log"),
    (NormFunction::LogGap, "log_gap"),
    (NormFunction::Min, "min"),
    (NormFunction::Max, "max"),
    (NormFunction::Height, "height"),
    (NormFunction::Nodes, "nodes"),
    (NormFunction::Count, "count"),
    (NormFunction::Total, "total"),
    (NormFunction::Largest, "largest"),
];

impl NormFunction {
    pub fn from_name(name: &str) -> Option<Self> {
        NAMES.iter().find(|own| own.1 == name).map(|own| own.0)
    }

    pub fn name(self) -> &'static str {
        NAMES[self as usize].1
    }
}

/// A function with its arguments.
#[derive(Clone, Copy)]
pub struct Applied<'a> {
    pub function: NormFunction,
    pub arguments: &'a [Poly],
}

pub(crate) fn applied(function: NormFunction, span: Span, mut arguments: Vec<Poly>) -> PolyKind {
    let text = format!("{}(", function.name()).into();
    let kind = PolyKind::Variable(Name { text, span });
    arguments.insert(0, Poly { span, kind });
    PolyKind::Multiply(arguments)
}

impl<'a> Applied<'a> {
    pub fn of(poly: &'a Poly) -> Option<Self> {
        let PolyKind::Multiply(factors) = &poly.kind else {
            return None;
        };
        let (head, arguments) = factors.split_first()?;
        let function = NormFunction::from_name(as_name(head)?.text.strip_suffix('(')?)?;
        Some(Self {
            function,
            arguments,
        })
    }

    /// The arguments, but for the constructor that `count` takes.
    pub fn sizes(self) -> &'a [Poly] {
        match self.function {
            NormFunction::Count => &self.arguments[..self.arguments.len().min(1)],
            _ => self.arguments,
        }
    }
}

fn as_name(poly: &Poly) -> Option<&Name> {
    match &poly.kind {
        PolyKind::Variable(name) => Some(name),
        _ => None,
    }
}

/// The first function in a polynomial, or else the first of these names.
fn find_norm(poly: &Poly, integers: &[Name]) -> Option<Span> {
    let find = |part| find_norm(part, integers);
    match &poly.kind {
        _ if Applied::of(poly).is_some() => Some(poly.span),
        PolyKind::Natural(_) => None,
        PolyKind::Variable(name) => {
            (integers.iter().any(|own| own.text == name.text)).then_some(poly.span)
        }
        PolyKind::Add(parts) | PolyKind::Multiply(parts) => parts.iter().find_map(find),
        PolyKind::Power(base, _) | PolyKind::Choose(base, _) => find(base),
        PolyKind::Sum { bound, body, .. } => find(bound).or_else(|| find(body)),
    }
}

impl Def {
    /// A place where the head states more than plain sizes.
    pub fn first_norm(&self) -> Option<Span> {
        let in_signature = || self.plain_signature().and(self.signature.as_ref());
        let mut costs = self.costs.iter();
        (self.requires.first().map(|own| own.span))
            .or_else(|| costs.find_map(|cost| find_norm(&cost.bound, &[])))
            .or_else(|| in_signature().map(|ty| ty.span))
    }

    /// The signature without the names of its integers, and with a hole for each count of an
    /// argument and each size of the result that is not in plain sizes. None if it has neither.
    pub fn plain_signature(&self) -> Option<Type> {
        let written = self.signature.as_deref()?;
        let (mut plain, mut integers) = (written.clone(), Vec::new());
        let mut rest = &mut plain;
        while let TypeKind::Arrow(arrow) = &mut rest.kind {
            unname_integers(&mut arrow.argument, &mut integers);
            rest = &mut arrow.result;
        }
        open_holes(&mut plain, &integers);
        (plain != *written).then_some(plain)
    }
}

fn unname_integers(ty: &mut Type, integers: &mut Vec<Name>) {
    let TypeKind::Named {
        name,
        sizes,
        arguments,
    } = &mut ty.kind
    else {
        return;
    };
    if let ("Int", Some([value])) = (&*name.text, sizes.as_deref())
        && let Some(value) = as_name(value)
    {
        integers.push(value.clone());
        *sizes = None;
    }
    for argument in arguments {
        unname_integers(argument, integers);
    }
}

fn open_holes(ty: &mut Type, integers: &[Name]) {
    let has_norm = |poly: &Poly| find_norm(poly, integers).is_some();
    match &mut ty.kind {
        TypeKind::Arrow(arrow) => {
            if matches!(&arrow.count, Count::Stated(own) if own.index.is_none() && has_norm(&own.bound))
            {
                arrow.count = Count::Hole;
            }
            open_holes(&mut arrow.result, integers);
        }
        TypeKind::Named {
            name,
            sizes,
            arguments,
        } if &*name.text != "Int" => {
            sizes.take_if(|sizes| sizes.iter().any(has_norm));
            for argument in arguments {
                open_holes(argument, integers);
            }
        }
        _ => {}
    }
}
