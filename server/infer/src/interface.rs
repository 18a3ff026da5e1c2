//! What the users of a definition see of it.

use crate::constants::constant_name;
use crate::print::Printer;
use bllp_kernel::{Calculus, Checked, Model, Name, Scheme, Type, TypeKind, is_constant};
use bllp_poly::{Notation, Poly, Var};
use std::sync::Arc;

/// The type and the weights of a definition, or the type of an assumption. If it is equal after
/// an edit, its users need no new check.
pub struct Interface {
    evidence: Evidence,
    names: Names,
    calculus: Calculus,
    /// Under the paper's rules, the same item in the default calculus. Users in that calculus see it,
    /// and it lets an error say that a definition would type there.
    twin: Option<Arc<Interface>>,
    constants: Vec<Name>,
}

pub(crate) enum Evidence {
    Checked(Box<Checked>),
    Assumed(Scheme),
}

#[derive(Clone, Default)]
pub(crate) struct Names {
    /// The universal size and type variables, sorted.
    pub(crate) variables: Vec<(Var, Arc<str>)>,
    /// The leading λ-variables.
    pub(crate) parameters: Vec<Arc<str>>,
}

impl Interface {
    pub(crate) fn new(
        evidence: Evidence,
        mut names: Names,
        calculus: Calculus,
        twin: Option<Arc<Self>>,
    ) -> Self {
        names.variables.sort_by_key(|entry| entry.0);
        let mut interface = Self {
            evidence,
            names,
            calculus,
            twin,
            constants: Vec::new(),
        };
        let in_weights = Model::ALL
            .into_iter()
            .filter_map(|model| interface.weight(model))
            .flat_map(Poly::occurrences)
            .map(Name::Size);

        interface.constants = interface
            .scheme()
            .ty
            .free()
            .iter()
            .copied()
            .chain(in_weights)
            .filter(|name| is_constant(name.var()))
            .collect();
        interface
    }

    /// What the kernel found. None for an assumption.
    pub fn checked(&self) -> Option<&Checked> {
        match &self.evidence {
            Evidence::Checked(checked) => Some(checked),
            Evidence::Assumed(_) => None,
        }
    }

    pub fn scheme(&self) -> &Scheme {
        match &self.evidence {
            Evidence::Checked(checked) => checked.scheme(),
            Evidence::Assumed(scheme) => scheme,
        }
    }

    pub(crate) fn calculus(&self) -> Calculus {
        self.calculus
    }

    /// The twin, for a user in the default calculus.
    pub(crate) fn in_calculus(&self, calculus: Calculus) -> &Self {
        self.twin
            .as_deref()
            .filter(|_| calculus == Calculus::Default)
            .unwrap_or(self)
    }

    /// The constants of `assume` items that the type or a weight mentions.
    pub(crate) fn constants(&self) -> &[Name] {
        &self.constants
    }

    /// Whether a variable of the type is no size.
    pub(crate) fn is_count(&self, var: Var) -> bool {
        !is_size(&self.scheme().ty, var)
    }

    /// The full type, which parses back as a signature.
    pub fn show_type(&self, notation: Notation) -> String {
        Printer::new(notation, self.calculus, &|var| self.name(var)).show(&self.scheme().ty)
    }

    /// The type without counts, labels and sizes.
    pub fn show_shape(&self, notation: Notation) -> String {
        let name = |var| self.name(var);
        let mut printer = Printer::new(notation, self.calculus, &name);
        printer.is_plain = true;
        printer.show(&self.scheme().ty)
    }

    /// None for an assumption. In `head`, also none for data, for integers, and for a `mu` at a
    /// type that an inner `forall` binds.
    pub fn weight(&self, model: Model) -> Option<&Poly> {
        self.checked()?.weight(model)
    }

    /// The name of a variable of the type or of a weight; pass it to `Poly::show`.
    pub fn name(&self, var: Var) -> String {
        self.names
            .get(var)
            .unwrap_or_else(|| "_".into())
            .to_string()
    }

    pub(crate) fn names(&self) -> &Names {
        &self.names
    }

    /// Each argument of the type, with its parameter's name if it has one, and how often it is entered.
    pub fn arguments(&self) -> Vec<(Option<Arc<str>>, Poly)> {
        let name = |position: usize| self.names.parameters.get(position).cloned();
        spine(&self.scheme().ty)
            .enumerate()
            .map(|(position, (count, _))| (name(position), count.clone()))
            .collect()
    }
}

impl Names {
    pub(crate) fn get(&self, var: Var) -> Option<Arc<str>> {
        let own = self
            .variables
            .binary_search_by_key(&var, |entry| entry.0)
            .ok();
        own.map(|at| self.variables[at].1.clone())
            .or_else(|| constant_name(var))
    }
}

/// The numbers of the variables depend on the body, so the comparison goes by their names.
impl PartialEq for Interface {
    fn eq(&self, other: &Self) -> bool {
        let text = |own: &Self| {
            let weights = Model::ALL.map(|model| {
                own.weight(model)
                    .map(|weight| weight.show(Notation::Ascii, &|var| own.name(var)))
            });
            (own.calculus, weights, own.show_type(Notation::Ascii))
        };
        text(self) == text(other)
            && same_declarations(&self.scheme().ty, &other.scheme().ty)
            && self.twin == other.twin
    }
}

/// For types that print alike: whether their names stand for the same things.
fn same_declarations(a: &Type, b: &Type) -> bool {
    let all = |xs: &[Type], ys: &[Type]| xs.iter().zip(ys).all(|(x, y)| same_declarations(x, y));
    match (a.kind(), b.kind()) {
        (TypeKind::Bot(_), TypeKind::Bot(_)) | (TypeKind::Int, TypeKind::Int) => true,
        (TypeKind::Atom { atom: x, .. }, TypeKind::Atom { atom: y, .. }) => {
            x.is_data == y.is_data && is_constant(x.var) == is_constant(y.var)
        }
        (
            TypeKind::Arrow {
                argument: x,
                result: c,
                ..
            },
            TypeKind::Arrow {
                argument: y,
                result: d,
                ..
            },
        ) => same_declarations(x, y) && same_declarations(c, d),
        (TypeKind::Forall(_, x), TypeKind::Forall(_, y)) => same_declarations(x, y),
        (
            TypeKind::Data {
                data: d,
                arguments: xs,
                ..
            },
            TypeKind::Data {
                data: e,
                arguments: ys,
                ..
            },
        ) => d == e && all(xs, ys),
        (
            TypeKind::Alias {
                alias: d,
                arguments: xs,
                ..
            },
            TypeKind::Alias {
                alias: e,
                arguments: ys,
                ..
            },
        ) => Arc::ptr_eq(d, e) && all(xs, ys),
        _ => false,
    }
}

/// The count and the type of each argument.
pub(crate) fn spine(mut ty: &Type) -> impl Iterator<Item = (&Poly, &Type)> {
    std::iter::from_fn(move || {
        while let TypeKind::Forall(_, body) = ty.kind() {
            ty = body;
        }
        let TypeKind::Arrow {
            count,
            argument,
            result,
        } = ty.kind()
        else {
            return None;
        };
        ty = result;
        Some((&count.bound, argument))
    })
}

fn is_size(ty: &Type, var: Var) -> bool {
    ty.mentions(Name::Size(var))
        && match ty.kind() {
            TypeKind::Arrow {
                argument, result, ..
            } => is_size(argument, var) || is_size(result, var),
            TypeKind::Forall(_, body) => is_size(body, var),
            TypeKind::Atom { sizes, .. } => sizes.iter().any(|size| size.mentions(var)),
            TypeKind::Bot(_) => false,
            _ => true,
        }
}
