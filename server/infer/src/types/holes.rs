//! What goes in a hole: an unknown where the term decides, a parameter where its caller does.

use super::Types;
use bllp_kernel::{Atom, Calculus};
use bllp_poly::{Poly, Var};
use bllp_solve::{Expr, Kind, Role, World};
use bllp_written::constant;
use rustc_hash::FxHashSet;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Hole {
    Count,
    Label,
    /// The label of a Church numeral's result. Unlike other labels, the caller may choose it.
    Returns,
    Size,
}

#[derive(Clone, Copy)]
pub(crate) enum Fill {
    Unknown(World),
    /// An unknown of a signature or an invariant.
    Visible(World),
    /// A new universal variable of the definition with this root.
    Parameter(World),
    /// In an `assume`: a count of 1, or a size that is a constant.
    Assumed,
}

/// A position in a type.
#[derive(Clone)]
pub(crate) struct Site {
    pub(crate) here: Fill,
    /// For positions of the opposite polarity.
    opposite: Fill,
    /// The parameter whose type this is; sizes are named after it.
    pub(crate) owner: Option<Arc<str>>,
    /// Whether there may be no value here, as inside an `Option`.
    pub(super) is_optional: bool,
}

impl Site {
    pub(crate) fn new(here: Fill, opposite: Fill) -> Self {
        Self {
            here,
            opposite,
            owner: None,
            is_optional: false,
        }
    }

    /// Every hole is an unknown of one scope.
    pub(crate) fn local(world: World) -> Self {
        Self::new(Fill::Unknown(world), Fill::Unknown(world))
    }

    pub(crate) fn flipped(&self) -> Self {
        Self {
            here: self.opposite,
            opposite: self.here,
            ..self.clone()
        }
    }

    /// The position of an argument of a data type.
    pub(crate) fn inside(&self, data: &bllp_kernel::Data) -> Self {
        let decl = data.decl();
        Self {
            is_optional: !decl.is_recursive && (self.is_optional || decl.constructors.len() > 1),
            ..self.clone()
        }
    }

    pub(crate) fn world(&self) -> Option<World> {
        [self.here, self.opposite]
            .into_iter()
            .find_map(|fill| match fill {
                Fill::Unknown(world) | Fill::Visible(world) => Some(world),
                _ => None,
            })
    }

    /// The same position, with the unknowns of `outer` moved into `inner`.
    pub(crate) fn within(&self, outer: World, inner: World) -> Self {
        let moved = |fill| match fill {
            Fill::Unknown(world) if world == outer => Fill::Unknown(inner),
            Fill::Visible(world) if world == outer => Fill::Visible(inner),
            other => other,
        };
        Self {
            here: moved(self.here),
            opposite: moved(self.opposite),
            ..self.clone()
        }
    }
}

/// The universal size variables of the definition whose type is being built.
#[derive(Default)]
pub(crate) struct Parameters {
    pub(crate) declared: Vec<(Var, Arc<str>)>,
    /// The names of the leading λ-variables, last first; each arrow of the spine takes one.
    pub(crate) owners: Vec<Arc<str>>,
    /// Names that an invented one must avoid.
    pub(crate) reserved: FxHashSet<Arc<str>>,
    taken: FxHashSet<Arc<str>>,
    /// For each hole that became a parameter, in order over the whole group: its variable,
    /// unless it is fixed.
    pub(crate) invented: Vec<Option<Var>>,
    /// The positions in `invented` that an earlier attempt found must be constants.
    pub(crate) fixed: Vec<(usize, Poly)>,
    /// The variables among those that say how often a Church numeral returns.
    pub(crate) returns: Vec<Var>,
    /// While a threaded type is built: its atom, and the index that it has at this point.
    pub(super) thread: Option<(Atom, Expr)>,
}

impl Parameters {
    pub(crate) fn start_definition(&mut self) {
        self.declared.clear();
        self.reserved.clear();
        self.taken.clear();
    }

    pub(crate) fn declare(&mut self, var: Var, name: Arc<str>) {
        self.taken.insert(name.clone());
        self.declared.push((var, name));
    }

    /// Keeps a name from any invented variable, even one that is named after a parameter.
    pub(crate) fn exclude(&mut self, name: Arc<str>) {
        self.taken.insert(name);
    }

    fn invent(&self, hole: Hole, owner: Option<&Arc<str>>) -> Arc<str> {
        let owner =
            owner.filter(|name| hole == Hole::Size && !matches!(&***name, "_" | "sum" | "C"));
        if let Some(name) = owner.filter(|name| !self.taken.contains(*name)) {
            return name.clone();
        }
        let own = owner.map(|name| [&**name]);
        let stems: &[&str] = match (&own, hole) {
            (Some(own), _) => own,
            (None, Hole::Size) => &["n", "m", "k"],
            (None, Hole::Returns) => &["q"],
            (None, _) => &["r", "s", "t", "u", "v", "w"],
        };
        // Far into a long type, the early suffixes are all taken.
        let first = if self.taken.len() > 32 {
            self.taken.len()
        } else {
            0
        };
        let name = |round: usize, stem: &str| {
            if round == 0 {
                stem.into()
            } else {
                Arc::from(format!("{stem}{round}"))
            }
        };
        let mut names = (first..).flat_map(|round| stems.iter().map(move |stem| name(round, stem)));
        names
            .find(|name| !self.taken.contains(name) && !self.reserved.contains(name))
            .unwrap_or_default()
    }
}

impl Types<'_> {
    pub(crate) fn fill(&mut self, site: &Site, hole: Hole) -> Expr {
        let kind = if hole == Hole::Size {
            Kind::Size
        } else {
            Kind::Count
        };
        match site.here {
            Fill::Unknown(world) => self.system.unknown(world, kind, false),
            Fill::Visible(world) => self.system.unknown(world, kind, true),
            Fill::Assumed if hole == Hole::Size => {
                let name = self.parameters.invent(hole, site.owner.as_ref());
                self.parameters.exclude(name.clone());
                self.system.known(constant(&name).into())
            }
            Fill::Assumed => Expr::ONE,
            // What is put for the atom takes the label's part. Leaving both open would give
            // products of two unknowns as upper bounds.
            Fill::Parameter(_) if hole == Hole::Label && self.calculus == Calculus::Default => {
                Expr::ONE
            }
            Fill::Parameter(root) => {
                let ordinal = self.parameters.invented.len();
                if let Some((_, value)) = self
                    .parameters
                    .fixed
                    .iter()
                    .find(|entry| entry.0 == ordinal)
                {
                    self.parameters.invented.push(None);
                    return self.system.known(value.clone());
                }
                let name = self.parameters.invent(hole, site.owner.as_ref());
                let var = self.system.var(
                    root,
                    if hole == Hole::Size {
                        Role::Parameter
                    } else {
                        Role::CountParameter
                    },
                    name.clone(),
                );
                self.parameters.declare(var, name);
                self.parameters.invented.push(Some(var));
                (self.parameters.returns).extend((hole == Hole::Returns).then_some(var));
                self.system.known(var.into())
            }
        }
    }

    /// Whether a variable is one that the user wrote in a signature.
    pub(crate) fn is_written(&self, var: Var) -> bool {
        matches!(self.system.role(var), Some(Role::Parameter))
            && !self.parameters.invented.contains(&Some(var))
    }

    /// The position of an arrow's argument. On the spine of a definition's type, it has an owner.
    pub(super) fn argument_site(&mut self, site: &Site) -> Site {
        let mut inner = site.flipped();
        if matches!(inner.here, Fill::Parameter(_)) && inner.owner.is_none() {
            inner.owner = Some(self.parameters.owners.pop().unwrap_or_else(|| "_".into()));
        }
        inner
    }

    /// A position under a new index.
    pub(super) fn indexed_site(&mut self, site: &Site, bound: Expr) -> (Site, Var) {
        let outer = site.world().unwrap_or(self.world);
        let (inner, index) = self.system.index(outer, bound);
        (site.within(outer, inner), index)
    }
}
