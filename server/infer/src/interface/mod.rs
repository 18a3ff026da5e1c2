//! What the users of a definition see of it.

mod audit;
mod meaning;
mod measured;
mod show;

pub(crate) use audit::{BrokenCost, audit, require_costs};
pub(crate) use measured::outline;

use crate::input::Reading;
use bllp_kernel::{Calculus, Checked, Model, Name, Scheme, Type, TypeKind, is_constant};
use bllp_norms::Measured;
use bllp_poly::{Notation, Poly, Var};
use bllp_written::{Printer, constant_name};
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
    /// The same definition with a type for each call of its step functions.
    indexed: Option<Arc<Interface>>,
    constants: Vec<Name>,
    /// A bound in measures. Its weights replace those of the evidence.
    measured: Option<Box<Measured>>,
}

#[derive(Clone)]
enum Evidence {
    Checked(Checked),
    Assumed(Scheme),
    /// A definition with no derivation of types. No derivation can rest on it.
    Shape(Scheme),
}

#[derive(Clone, Default)]
pub(crate) struct Names {
    /// The universal size and type variables, sorted.
    pub(crate) variables: Vec<(Var, Arc<str>)>,
    /// The leading λ-variables.
    pub(crate) parameters: Vec<Arc<str>>,
}

impl Interface {
    pub(crate) fn defined(checked: Checked, names: Names, twin: Option<Arc<Self>>) -> Self {
        let calculus = checked.calculus();
        Self::new(Evidence::Checked(checked), names, calculus, twin)
    }

    pub(crate) fn assumed(
        scheme: Scheme,
        names: Names,
        calculus: Calculus,
        twin: Option<Arc<Self>>,
    ) -> Self {
        Self::new(Evidence::Assumed(scheme), names, calculus, twin)
    }

    fn new(
        evidence: Evidence,
        mut names: Names,
        calculus: Calculus,
        twin: Option<Arc<Self>>,
    ) -> Self {
        names.variables.sort_by_key(|entry| entry.0);
        names.variables.shrink_to_fit();
        names.parameters.shrink_to_fit();
        let mut interface = Self {
            evidence,
            names,
            calculus,
            twin,
            indexed: None,
            constants: Vec::new(),
            measured: None,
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

    /// What the kernel found by the rules for types. None for an assumption, and for a definition
    /// whose only bound is in measures.
    pub fn checked(&self) -> Option<&Checked> {
        match &self.evidence {
            Evidence::Checked(checked) => Some(checked),
            Evidence::Assumed(_) | Evidence::Shape(_) => None,
        }
    }

    /// For a definition that is not [`checked`](Self::checked), only its shape is to be relied on.
    pub fn scheme(&self) -> &Scheme {
        match &self.evidence {
            Evidence::Checked(checked) => checked.scheme(),
            Evidence::Assumed(scheme) | Evidence::Shape(scheme) => scheme,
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

    pub(crate) fn with_indexed(self, indexed: Self) -> Self {
        Self {
            indexed: Some(Arc::new(indexed)),
            ..self
        }
    }

    pub(crate) fn has_indexed(&self) -> bool {
        self.in_calculus(Calculus::Default).indexed.is_some()
    }

    pub(crate) fn in_reading(&self, reading: Reading) -> &Self {
        (self
            .indexed
            .as_deref()
            .filter(|_| reading != Reading::Plain))
        .unwrap_or(self)
    }

    /// The constants of `assume` items that the type or a weight mentions.
    pub(crate) fn constants(&self) -> &[Name] {
        &self.constants
    }

    /// The full type, with any precondition. It parses back as a signature.
    pub fn show_type(&self, notation: Notation) -> String {
        let name = |var| self.name(var);
        let mut printer = Printer::new(notation, self.calculus, &name);
        let Some(measured) = &self.measured else {
            return printer.show(&self.scheme().ty);
        };
        printer.integers = measured.integers();
        match (printer.show(measured.ty()), measured.requires(notation)) {
            (ty, none) if none.is_empty() => ty,
            (ty, facts) => format!("{ty} requires {{{}}}", facts.join(", ")),
        }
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
        let measured = self.measured.as_ref().and_then(|own| own.weight(model));
        measured.or_else(|| self.checked()?.weight(model))
    }

    /// The name of a variable of the type or of a weight; pass it to `Poly::show`.
    pub fn name(&self, var: Var) -> String {
        let measured = || self.measured.as_ref()?.name(var).cloned();
        (self.names.get(var).or_else(measured))
            .unwrap_or_else(|| "_".into())
            .to_string()
    }

    fn universal_names(&self) -> impl Iterator<Item = Option<Arc<str>>> + '_ {
        let Scheme { atoms, sizes, .. } = self.scheme();
        let vars = atoms.iter().map(|atom| &atom.var).chain(sizes);
        vars.map(|&var| self.names.get(var))
    }

    /// Each argument of the type, with its parameter's name if it has one, and how often it is entered.
    pub fn arguments(&self) -> Vec<(Option<Arc<str>>, Poly)> {
        let name = |position: usize| self.names.parameters.get(position).cloned();
        let counts: Vec<&Poly> = match self.measured.as_ref().filter(|_| self.is_underived()) {
            Some(measured) => measured.counts().iter().collect(),
            None => spine(&self.scheme().ty).map(|own| own.0).collect(),
        };
        let argument = |(position, count): (usize, &Poly)| (name(position), count.clone());
        counts.into_iter().enumerate().map(argument).collect()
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

/// The structures are compared, and the names too, since the errors of users quote them.
impl PartialEq for Interface {
    fn eq(&self, other: &Self) -> bool {
        let says_the_same = match (&self.evidence, &other.evidence) {
            (Evidence::Checked(own), Evidence::Checked(other)) => own.claims_same_as(other),
            (Evidence::Assumed(own), Evidence::Assumed(other))
            | (Evidence::Shape(own), Evidence::Shape(other)) => own.is_same_as(other),
            _ => false,
        };
        says_the_same
            && self.calculus == other.calculus
            && self.universal_names().eq(other.universal_names())
            && self.twin == other.twin
            && self.indexed == other.indexed
            && self.measured == other.measured
            && (self.measured.is_none()
                || self.show_type(Notation::Ascii) == other.show_type(Notation::Ascii))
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
