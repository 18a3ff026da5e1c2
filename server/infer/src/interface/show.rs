//! A weight as people read it, its order of growth, and the conditions under which it holds.

use super::{Interface, spine};
use bllp_facts::Growth;
use bllp_kernel::{Model, Type, TypeKind, is_constant};
use bllp_poly::{Notation, Poly, Var};

impl Interface {
    /// A weight or a count, with the meaning of each variable in its place, as in `l·⌈log₂ l⌉`.
    /// A `costs` clause can read it back.
    pub fn show(&self, poly: &Poly, notation: Notation) -> String {
        match self.measured() {
            Some(measured) => measured.show(poly, notation),
            None => poly.show(notation, &|var| self.name(var)),
        }
    }

    /// The order of growth of a weight, as in `O(l·log l)`.
    pub fn show_growth(&self, poly: &Poly, notation: Notation) -> String {
        match self.measured() {
            Some(measured) => measured.show_growth(poly, notation),
            None => poly.show_growth(notation, &|var| self.name(var)),
        }
    }

    /// The conditions on the arguments under which the weights hold, such as `0 <= n`.
    pub fn requires(&self, notation: Notation) -> Vec<String> {
        (self.measured().map(|own| own.requires(notation))).unwrap_or_default()
    }

    /// Whether the weights hold only up to the first overflow of an operation that they rest on.
    pub fn assumes_no_overflow(&self) -> bool {
        (self.measured()).is_some_and(|own| !own.bounded().overflows().is_empty())
    }

    /// The words that follow a bound, as in ` if 0 ≤ n, unless an integer overflows`. Often none.
    pub fn show_conditions(&self, notation: Notation) -> String {
        let mut words = self.requires(notation).join(" and ");
        if !words.is_empty() {
            words.insert_str(0, " if ");
        }
        if self.assumes_no_overflow() {
            words += ", unless an integer overflows";
        }
        words
    }

    /// How a weight grows with the whole size of the arguments. Counts are taken as constants.
    #[doc(hidden)]
    pub fn growth(&self, model: Model) -> Option<Growth> {
        let weight = self.weight(model)?;
        let of_variable = |var| match self.measured().and_then(|own| own.variable(var)) {
            Some(own) => own.growth,
            None => Growth::new(self.is_size(var).into(), 0),
        };
        let of_terms = weight.terms().iter().map(|(monomial, _)| {
            let factors = monomial.factors().iter();
            factors.fold(Growth::default(), |whole, &(var, k)| {
                let own = of_variable(var);
                Growth::new(whole.power + k * own.power, whole.logs + k * own.logs)
            })
        });
        Some(of_terms.max().unwrap_or_default())
    }

    /// Whether a variable bounds the size of some data, and not only a count or a label.
    fn is_size(&self, var: Var) -> bool {
        is_constant(var) || spine(&self.scheme().ty).any(|own| sizes_mention(own.1, var))
    }
}

fn sizes_mention(ty: &Type, var: Var) -> bool {
    let mentions = |poly: &Poly| poly.mentions(var);
    let inside = |part: &Type| sizes_mention(part, var);
    ty.mentions(bllp_kernel::Name::Size(var))
        && match ty.kind() {
            TypeKind::Int | TypeKind::Bot(_) | TypeKind::Atom { .. } => false,
            TypeKind::Forall(_, body) => inside(body),
            TypeKind::Arrow {
                argument, result, ..
            } => inside(argument) || inside(result),
            TypeKind::Data { joints, .. } if joints.iter().any(|it| mentions(&it.bound)) => true,
            TypeKind::Data {
                sizes, arguments, ..
            }
            | TypeKind::Alias {
                sizes, arguments, ..
            } => sizes.iter().any(mentions) || arguments.iter().any(inside),
        }
}
