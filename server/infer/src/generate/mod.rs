//! Walks the terms as the kernel will, with unknowns for every choice, and collects the inequalities.

mod control;
mod data;
mod demand;
mod draft;
mod export;
mod iteration;
mod names;
mod open;
mod terms;

pub(crate) use demand::MODELS;
pub(crate) use iteration::{Chosen, Way};

use crate::types::{Env, Fill, Range, Site, Ty, Types};
use bllp_kernel::{Atom, Model, Term};
use bllp_poly::Poly;
use bllp_report::{Cause, TracedMember};
use bllp_shape::{AtomId, Atoms, Known, Prepared, Shape, Shapes, Target};
use bllp_solve::{Budget, Expr, Kind, Result, World};
use bllp_syntax::Span;
use bllp_written::{Binding as Written, resolve_poly};
use rustc_hash::FxHashMap;

/// What one attempt at a group takes as given.
#[derive(Clone, Default)]
pub(crate) struct Choices {
    /// Inferred parameters that are constants instead, by their ordinal.
    pub(crate) fixed: Vec<(usize, Poly)>,
    pub(crate) order: Order,
    pub(crate) raises_first_factor: bool,
    /// An atom to index by the calls of the arguments that feed it back, and how many of those.
    pub(crate) threaded: Option<(AtomId, usize)>,
    /// The numerals that are not simply instantiated.
    pub(crate) iterations: Vec<Chosen>,
    pub(crate) loosened: Vec<(usize, Span)>,
}

/// The order in which the uses of each variable take their indices.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    /// In mixed radix, one digit for each set of uses. Digit 0 puts arguments before functions.
    Numbered(u64),
    Reversed,
}

impl Default for Order {
    fn default() -> Self {
        Self::Numbered(0)
    }
}

#[derive(Clone)]
enum Binding {
    Argument(Range, Ty),
    Value(Ty),
    Continuation(Ty),
}

pub(crate) struct Member {
    pub(crate) root: World,
    env: Env,
    pub(crate) atoms: Vec<Atom>,
    ty: Ty,
    /// In the order of [`MODELS`], if the group is recursive.
    weights: Option<[Expr; 3]>,
    /// Indexed by `TermId`.
    steps: Vec<draft::Step>,
}

pub(crate) struct Generator<'a> {
    pub(crate) types: Types<'a>,
    pub(crate) group: &'a [Prepared<'a>],
    pub(crate) shapes: &'a Shapes,
    pub(crate) members: Vec<Member>,
    /// How many orders the uses seen so far can take.
    pub(crate) orders: u64,
    order: Order,
    threaded: Option<(AtomId, usize)>,
    iterations: Vec<Chosen>,
    /// Indexed by `BinderId`, for the member being walked.
    bindings: Vec<Option<Binding>>,
    /// How many variables in scope have a type that depends on an index.
    dependent: usize,
    /// How many arguments around the current term have a type that does.
    rounds: usize,
}

impl<'a> Generator<'a> {
    pub(crate) fn new(
        group: &'a [Prepared<'a>],
        shapes: &'a Shapes,
        choices: &Choices,
        budget: &'a Budget<'a>,
    ) -> Self {
        let mut types = Types::new(
            budget,
            group.first().map(|own| own.calculus).unwrap_or_default(),
        );
        types.system.raises_first_factor = choices.raises_first_factor;
        types.parameters.fixed.clone_from(&choices.fixed);
        types.loosened.clone_from(&choices.loosened);
        let (members, bindings) = Default::default();
        Self {
            types,
            group,
            shapes,
            members,
            orders: 1,
            order: choices.order,
            threaded: choices.threaded,
            iterations: choices.iterations.clone(),
            bindings,
            dependent: 0,
            rounds: 0,
        }
    }

    /// Makes the inequalities of the whole group, and solves them.
    pub(crate) fn run(&mut self) -> Result<()> {
        let targets = || self.group.iter().flat_map(Prepared::targets);
        let is_recursive = targets().any(|target| matches!(target, Target::Member(_)));
        let callee_ticks = |target: Target<'_>| match target {
            Target::Known(Known {
                checked: Some(callee),
                ..
            }) => callee
                .weight(Model::Ticks)
                .is_some_and(|weight| !weight.is_zero()),
            _ => false,
        };
        let mut terms = self.group.iter().flat_map(|own| &own.definition.body.terms);
        let ticks = targets().any(callee_ticks) || terms.any(|term| matches!(term, Term::Tick(_)));
        for member in 0..self.group.len() {
            self.declare(member, is_recursive, ticks)?;
        }
        self.types.trace.first_in_bodies = Some(self.types.system.next_expr());
        for member in 0..self.group.len() {
            self.define(member)?;
        }
        self.types.system.solve()
    }

    fn own(&self) -> &'a Prepared<'a> {
        &self.group[self.types.member]
    }

    fn member(&mut self) -> &mut Member {
        &mut self.members[self.types.member]
    }

    fn traced(&mut self) -> &mut TracedMember {
        &mut self.types.trace.members[self.types.member]
    }

    fn atoms(&self) -> Atoms<'a> {
        let own = (self.group.len() > 1).then(|| &self.shapes.members[self.types.member].atoms[..]);
        Atoms {
            table: &self.shapes.table,
            own,
            threaded: self.threaded.map(|thread| thread.0),
            is_indexed: self.own().indexed.is_some(),
        }
    }

    /// A type of this shape, all unknown.
    fn fresh(&mut self, shape: Shape) -> Result<Ty> {
        self.types
            .decorate(&self.atoms(), shape, &Site::local(self.types.world))
    }

    /// Builds a member's type, with its parameters and unknowns.
    fn declare(&mut self, member: usize, is_recursive: bool, ticks: bool) -> Result<()> {
        let root = self.types.system.world(None);
        (self.types.member, self.types.world, self.types.term) =
            (member, root, self.group[member].definition.body.root);
        let (own, shaped, atoms) = (self.own(), &self.shapes.members[member], self.atoms());
        let parameters = &mut self.types.parameters;
        parameters.start_definition();
        parameters.owners = own
            .parameters()
            .map(|binder| own.definition.body.binders[binder.0 as usize].clone())
            .collect();
        parameters.owners.reverse();
        parameters
            .reserved
            .extend(parameters.owners.iter().cloned());
        own.constant_names()
            .for_each(|name| parameters.exclude(name));
        let mut env = Env::default();
        self.types.declare_sizes(&own.variables, root, &mut env);
        for (at, variable) in own.variables.types.iter().enumerate() {
            if let (Written::Universal | Written::Constant(_), Some(atom)) = (
                variable.binding,
                shaped.variables[at].and_then(|shape| atoms.of(shape)),
            ) {
                env.bind_atom(at, atom);
            }
        }
        let site = Site::new(Fill::Visible(root), Fill::Parameter(root));
        let ty = match (&own.signature, self.threaded) {
            (Some(signature), _) => {
                self.types
                    .elaborate(signature, &own.variables, &mut env, &site)?
            }
            (None, Some(thread)) => {
                self.types
                    .decorate_threaded(&atoms, shaped.shape, &site, thread)?
            }
            (None, None) => self.types.decorate(&atoms, shaped.shape, &site)?,
        };
        let weight = |model| {
            if model == Model::Ticks && !ticks {
                Expr::ZERO
            } else {
                self.types.system.unknown(root, Kind::Weight(model), true)
            }
        };
        let (weights, terms) = (
            is_recursive.then(|| MODELS.map(weight)),
            own.definition.body.terms.len(),
        );
        self.members.push(Member {
            root,
            env,
            atoms: shaped
                .atoms
                .iter()
                .filter_map(|&id| atoms.get(id))
                .collect(),
            ty,
            weights,
            steps: draft::Step::blank(own.definition.body),
        });
        self.types.trace.members.push(TracedMember {
            sizes: std::mem::take(&mut self.types.parameters.declared),
            entries: vec![None; terms],
            sized: Vec::new(),
            jumps: FxHashMap::default(),
        });
        Ok(())
    }

    fn define(&mut self, member: usize) -> Result<()> {
        (self.types.member, self.types.world) = (member, self.members[member].root);
        let own = self.own();
        self.bindings = vec![None; own.definition.body.binders.len()];
        let ty = self.member().ty.clone();
        let demand = self.check(own.definition.body.root, &ty)?;
        self.types.term = own.definition.body.root;
        for (at, model) in MODELS.into_iter().enumerate() {
            let mut weight = self.total(demand.costs[at]);
            if let Some(claims) = self.member().weights {
                self.types
                    .require(weight, claims[at], Kind::Weight(model), Cause::Join);
                weight = claims[at];
            }
            for (cost, _) in own
                .definition
                .costs
                .iter()
                .zip(&own.models)
                .filter(|pair| *pair.1 == model)
            {
                let sizes = &self.types.trace.members[member].sizes;
                let mut lookup = |name: &bllp_syntax::ast::Name| {
                    sizes
                        .iter()
                        .find(|size| size.1 == name.text)
                        .map(|size| size.0.into())
                        .ok_or(None)
                };
                // A clause that does not resolve is reported when it is held against the kernel's weight.
                if let Ok(wish) = resolve_poly(&cost.bound, &mut lookup) {
                    let wish = self.types.system.known(wish);
                    self.types
                        .require(weight, wish, Kind::Weight(model), Cause::Wish);
                }
            }
        }
        Ok(())
    }
}
