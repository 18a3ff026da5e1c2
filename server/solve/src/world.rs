//! The size variables in scope at a point of a term, and what is known about them there.

use crate::{Expr, Result, System};
use bllp_kernel::FIRST_CONSTANT;
use bllp_poly::{Poly, Var};

use std::sync::Arc;

/// A node in the tree of scopes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct World(u32);

pub(crate) struct WorldNode {
    parent: Option<World>,
    /// A far ancestor, chosen so that any other is a logarithmic number of steps away.
    jump: World,
    depth: u32,
    /// The variables and the equations introduced here.
    vars: Vec<Var>,
    equations: Vec<(Var, Poly)>,
    /// How many equations are in force.
    solved: usize,
}

pub(crate) struct VarInfo {
    world: World,
    pub(crate) role: Role,
    name: Arc<str>,
}

#[derive(Clone, Copy, Debug)]
pub enum Role {
    /// A size or a stated variable that the caller chooses.
    Parameter,
    /// A count that the caller chooses, and that inference may fix at 1.
    CountParameter,
    /// Below its bound.
    Index(Expr),
    /// At most its bound, if it has one.
    Local(Option<Expr>),
    /// A weighted sum of opened sizes: its bound, if that can be solved first, and the total of
    /// its weights.
    Sum(Option<Expr>, u64),
}

impl Role {
    pub fn bound(self) -> Option<Expr> {
        match self {
            Self::Index(bound) | Self::Local(Some(bound)) => Some(bound),
            _ => None,
        }
    }
}

impl System<'_> {
    /// The most that a bounded variable can be, at the current values.
    pub(crate) fn ceiling(&self, var: Var, world: World) -> Result<Option<Poly>> {
        let Some((role, bound)) = self.role(var).and_then(|role| Some((role, role.bound()?)))
        else {
            return Ok(None);
        };
        let gap = u64::from(matches!(role, Role::Index(_)));
        Ok(Some(
            self.normalize(self.current(bound), world)?
                .excess_over(&gap.into()),
        ))
    }

    /// A scope inside `parent`, as yet with nothing new.
    pub fn world(&mut self, parent: Option<World>) -> World {
        let world = World(self.worlds.len() as u32);
        let (jump, depth, solved) = parent.map_or((world, 0, 0), |parent| {
            let (near, far) = (
                self.node_of(parent),
                self.node_of(self.node_of(parent).jump),
            );
            let is_even = near.depth - far.depth == far.depth - self.node_of(far.jump).depth;
            (
                if is_even { far.jump } else { parent },
                near.depth + 1,
                near.solved,
            )
        });
        self.worlds.push(WorldNode {
            parent,
            jump,
            depth,
            vars: Vec::new(),
            equations: Vec::new(),
            solved,
        });
        world
    }

    fn node_of(&self, world: World) -> &WorldNode {
        &self.worlds[world.0 as usize]
    }

    /// The bounds on the sums that a world introduces, which tell the solver which sum to prefer.
    pub(crate) fn bounds_on_sums(&self, world: World) -> impl Iterator<Item = Expr> + '_ {
        let roles = self.node_of(world).vars.iter().map(|&var| self.role(var));
        roles.map_while(|role| {
            if let Some(Role::Sum(bound, _)) = role {
                bound
            } else {
                None
            }
        })
    }

    /// How many sizes come before a parameter, up to a limit.
    pub(crate) fn rank(&self, var: Var) -> u32 {
        let siblings = self
            .vars
            .get(var.0 as usize)
            .map_or(&[][..], |info| &self.node_of(info.world).vars);
        siblings
            .iter()
            .take(32)
            .filter(|&&other| other < var && matches!(self.role(other), Some(Role::Parameter)))
            .count() as u32
    }

    pub fn root_of(&self, world: World) -> World {
        self.ancestor(world, 0)
    }

    fn ancestor(&self, mut world: World, depth: u32) -> World {
        while let WorldNode {
            parent: Some(parent),
            jump,
            depth: own,
            ..
        } = self.node_of(world)
            && *own > depth
        {
            world = if self.node_of(*jump).depth >= depth {
                *jump
            } else {
                *parent
            };
        }
        world
    }

    fn is_within(&self, inner: World, outer: World) -> bool {
        self.ancestor(inner, self.node_of(outer).depth) == outer
    }

    pub fn var(&mut self, world: World, role: Role, name: Arc<str>) -> Var {
        let var = Var(self.vars.len() as u32);
        self.vars.push(VarInfo { world, role, name });
        self.worlds[world.0 as usize].vars.push(var);
        var
    }

    /// A scope inside `parent` with one index below `bound`.
    pub fn index(&mut self, parent: World, bound: Expr) -> (World, Var) {
        static NAME: std::sync::LazyLock<Arc<str>> = std::sync::LazyLock::new(|| "i".into());
        let world = self.world(Some(parent));
        (world, self.var(world, Role::Index(bound), NAME.clone()))
    }

    /// Adds `var = value` to the newest world.
    pub fn equate(&mut self, world: World, var: Var, value: Poly) {
        let node = &mut self.worlds[world.0 as usize];
        node.equations.push((var, value));
        node.solved += 1;
        self.equated.entry(var).or_default().push(world);
    }

    /// Whether `inner` has equations that `outer`, which is around it, lacks.
    pub(crate) fn refines(&self, inner: World, outer: World) -> bool {
        self.node_of(inner).solved != self.node_of(outer).solved
    }

    fn equation(&self, var: Var, world: World) -> Option<&Poly> {
        // Terms are walked depth first, so only the last world made before this one can be around it.
        let worlds = self.equated.get(&var)?;
        let home = *worlds[..worlds.partition_point(|&own| own <= world)]
            .last()
            .filter(|&&own| self.is_within(world, own))?;
        self.node_of(home)
            .equations
            .iter()
            .find(|entry| entry.0 == var)
            .map(|entry| &entry.1)
    }

    /// Applies the equations of a world.
    pub fn normalize(&self, poly: &Poly, world: World) -> Result<Poly> {
        let mut poly = poly.clone();
        while self.node_of(world).solved > 0
            && poly
                .occurrences()
                .any(|var| self.equation(var, world).is_some())
        {
            poly = poly.substitute(|var| self.equation(var, world))?;
            self.budget.spend(4 + 2 * poly.terms().len())?;
        }
        Ok(poly)
    }

    /// None for a constant of the file.
    pub fn role(&self, var: Var) -> Option<Role> {
        self.vars.get(var.0 as usize).map(|info| info.role)
    }

    /// A name for each variable other than the parameters, unlike those of the variables around it.
    pub fn local_names(&self) -> Vec<(Var, Arc<str>)> {
        const MAX_AROUND: usize = 64;
        let (mut names, mut locals): (Vec<Arc<str>>, _) = (
            self.vars.iter().map(|info| info.name.clone()).collect(),
            Vec::new(),
        );
        for (at, info) in self
            .vars
            .iter()
            .enumerate()
            .filter(|entry| !matches!(entry.1.role, Role::Parameter | Role::CountParameter))
        {
            let worlds =
                std::iter::successors(Some(info.world), |&world| self.node_of(world).parent);
            let around = worlds
                .take(MAX_AROUND)
                .flat_map(|world| &self.node_of(world).vars)
                .filter(|var| {
                    (var.0 as usize) < at || self.vars[var.0 as usize].world != info.world
                });
            let around: Vec<&Arc<str>> = around
                .take(MAX_AROUND)
                .map(|var| &names[var.0 as usize])
                .collect();
            let own = [&*info.name];
            let mut candidates = bllp_poly::numbered(if matches!(info.role, Role::Index(_)) {
                &["i", "j", "k"]
            } else {
                &own
            });
            let is_crowded =
                around.len() >= MAX_AROUND || self.node_of(info.world).depth as usize >= MAX_AROUND;
            let name = candidates
                .find(|name| !around.contains(&name))
                .filter(|_| !is_crowded)
                .unwrap_or_else(|| format!("{}_{at}", info.name).into());
            locals.push((Var(at as u32), name.clone()));
            names[at] = name;
        }
        locals
    }

    pub(crate) fn is_in_scope(&self, var: Var, world: World) -> bool {
        self.vars
            .get(var.0 as usize)
            .map_or(var.0 >= FIRST_CONSTANT, |info| {
                self.is_within(world, info.world)
            })
    }

    /// The worlds around `inner` that are not around `outer`, newest first.
    fn worlds_beyond(&self, inner: World, outer: World) -> impl Iterator<Item = &WorldNode> {
        let worlds = std::iter::successors(Some(inner), |&world| self.node_of(world).parent);
        worlds
            .take_while(move |&world| self.budget.spend(1).is_ok() && !self.is_within(outer, world))
            .map(|world| self.node_of(world))
    }

    /// The variables of `inner` that `outer` lacks, newest first.
    pub(crate) fn vars_beyond(&self, inner: World, outer: World) -> impl Iterator<Item = Var> {
        self.worlds_beyond(inner, outer)
            .flat_map(|node| node.vars.iter().rev().copied())
    }

    /// The equations of `inner` that `outer` lacks, newest first.
    pub fn equations_beyond(
        &self,
        inner: World,
        outer: World,
    ) -> impl Iterator<Item = &(Var, Poly)> {
        self.worlds_beyond(inner, outer)
            .flat_map(|node| node.equations.iter().rev())
    }
}
