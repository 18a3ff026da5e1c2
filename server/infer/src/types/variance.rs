//! How an alias depends on its parameters, so that it can be compared without being unfolded.

use super::Types;
use bllp_kernel::{Alias, Name, Type, TypeKind};
use bllp_poly::Poly;
use std::rc::Rc;
use std::sync::Arc;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Variance {
    /// The type grows with the parameter somewhere.
    pub(super) rises: bool,
    /// It shrinks with the parameter somewhere.
    pub(super) falls: bool,
}

pub(super) struct Variances {
    pub(super) sizes: Vec<Variance>,
    pub(super) arguments: Vec<Variance>,
}

impl Variance {
    const RISES: Self = Self {
        rises: true,
        falls: false,
    };
    const FALLS: Self = Self {
        rises: false,
        falls: true,
    };

    fn or(self, other: Self) -> Self {
        Self {
            rises: self.rises || other.rises,
            falls: self.falls || other.falls,
        }
    }

    /// The variance of `inner` seen through this one.
    fn around(self, inner: Self) -> Self {
        Self {
            rises: self.rises && inner.rises || self.falls && inner.falls,
            falls: self.rises && inner.falls || self.falls && inner.rises,
        }
    }

    pub(super) fn is_mixed(self) -> bool {
        self.rises && self.falls
    }
}

impl Types<'_> {
    pub(super) fn variances(&mut self, alias: &Arc<Alias>) -> Rc<Variances> {
        if let Some(known) = self.variances.get(&Arc::as_ptr(alias)) {
            return known.clone();
        }
        let scheme = &alias.scheme;
        let sizes = scheme
            .sizes
            .iter()
            .map(|&var| self.variance(&scheme.ty, Name::Size(var)))
            .collect();
        let arguments = scheme
            .atoms
            .iter()
            .map(|&atom| self.variance(&scheme.ty, Name::Atom(atom)))
            .collect();
        let found = Rc::new(Variances { sizes, arguments });
        self.variances.insert(Arc::as_ptr(alias), found.clone());
        found
    }

    fn variance(&mut self, ty: &Type, name: Name) -> Variance {
        if !ty.mentions(name) {
            return Variance::default();
        }
        let of = |poly: &Poly| Variance {
            rises: matches!(name, Name::Size(var) if poly.mentions(var)),
            falls: false,
        };
        match ty.kind() {
            TypeKind::Arrow {
                count,
                argument,
                result,
            } => {
                let inside = Variance::FALLS.around(self.variance(argument, name));
                of(&count.bound).or(inside).or(self.variance(result, name))
            }
            TypeKind::Forall(_, body) => self.variance(body, name),
            TypeKind::Alias {
                alias,
                sizes,
                arguments,
            } => {
                let own = self.variances(alias);
                let in_sizes = own
                    .sizes
                    .iter()
                    .zip(sizes)
                    .map(|(outer, size)| outer.around(of(size)));
                let in_arguments = own
                    .arguments
                    .iter()
                    .zip(arguments)
                    .map(|(outer, ty)| outer.around(self.variance(ty, name)));
                in_sizes
                    .chain(in_arguments)
                    .fold(Variance::default(), Variance::or)
            }
            TypeKind::Int | TypeKind::Bot(_) | TypeKind::Atom { .. } | TypeKind::Data { .. } => {
                Variance::RISES
            }
        }
    }
}
