//! The size variables in scope at a point of a term, and what is known about them there.

use super::{Expr, Result, System};
use bllp_kernel::FIRST_CONSTANT;
use bllp_poly::{Poly, Var};
use std::rc::Rc;
use std::sync::Arc;

/// A node in the tree of scopes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct World(u32);

pub(super) struct WorldNode {
    parent: Option<World>,
    depth: u32,
    /// The variables introduced here.
    vars: Vec<Var>,
    /// All equations in force, with no solved variable on a right side.
    equations: Rc<[(Var, Poly)]>,
}

pub(super) struct VarInfo {
    world: World,
    pub(super) role: Role,
    name: Arc<str>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Role {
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
    pub(crate) fn bound(self) -> Option<Expr> {
        match self {
            Self::Index(bound) | Self::Local(Some(bound)) => Some(bound),
            _ => None,
        }
    }
}

impl System<'_> {
    /// The most that a bounded variable can be, at the current values.
    pub(super) fn ceiling(&self, var: Var, world: World) -> Result<Option<Poly>> {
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
    pub(crate) fn world(&mut self, parent: Option<World>) -> World {
        let (depth, equations) = match parent {
            Some(parent) => (
                self.node_of(parent).depth + 1,
                self.node_of(parent).equations.clone(),
            ),
            None => (0, Rc::default()),
        };
        self.worlds.push(WorldNode {
            parent,
            depth,
            vars: Vec::new(),
            equations,
        });
        World(self.worlds.len() as u32 - 1)
    }

    fn node_of(&self, world: World) -> &WorldNode {
        &self.worlds[world.0 as usize]
    }

    /// The bounds on the sums that a world introduces, which tell the solver which sum to prefer.
    pub(super) fn bounds_on_sums(&self, world: World) -> impl Iterator<Item = Expr> + '_ {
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
    pub(super) fn rank(&self, var: Var) -> u32 {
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

    pub(crate) fn root_of(&self, mut world: World) -> World {
        while let Some(parent) = self.node_of(world).parent {
            world = parent;
        }
        world
    }

    pub(crate) fn var(&mut self, world: World, role: Role, name: Arc<str>) -> Var {
        let var = Var(self.vars.len() as u32);
        self.vars.push(VarInfo { world, role, name });
        self.worlds[world.0 as usize].vars.push(var);
        var
    }

    /// A scope inside `parent` with one index below `bound`.
    pub(crate) fn index(&mut self, parent: World, bound: Expr) -> (World, Var) {
        static NAME: std::sync::LazyLock<Arc<str>> = std::sync::LazyLock::new(|| "i".into());
        let world = self.world(Some(parent));
        (world, self.var(world, Role::Index(bound), NAME.clone()))
    }

    /// Adds `var = value` to a world that has no child yet.
    pub(crate) fn equate(&mut self, world: World, var: Var, value: Poly) -> Result<()> {
        let mut equations = Vec::new();
        for (other, old) in self.equations(world) {
            self.budget.spend(old.terms().len())?;
            equations.push((*other, old.at(var, &value)?));
        }
        equations.push((var, value));
        self.worlds[world.0 as usize].equations = equations.into();
        Ok(())
    }

    pub(crate) fn equations(&self, world: World) -> &[(Var, Poly)] {
        &self.node_of(world).equations
    }

    pub(crate) fn normalize(&self, poly: &Poly, world: World) -> Result<Poly> {
        let equations = self.equations(world);
        Ok(poly.substitute(|var| equations.iter().find(|e| e.0 == var).map(|e| &e.1))?)
    }

    /// None for a constant of the file.
    pub(crate) fn role(&self, var: Var) -> Option<Role> {
        self.vars.get(var.0 as usize).map(|info| info.role)
    }

    /// A name for each variable other than the parameters, unlike those of the variables around it.
    pub(crate) fn local_names(&self) -> Vec<(Var, Arc<str>)> {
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
            let mut candidates = crate::print::numbered(if matches!(info.role, Role::Index(_)) {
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

    pub(super) fn is_in_scope(&self, var: Var, mut world: World) -> bool {
        let Some(info) = self.vars.get(var.0 as usize) else {
            return var.0 >= FIRST_CONSTANT;
        };
        let depth = self.node_of(info.world).depth;
        while let WorldNode {
            parent: Some(parent),
            depth: own,
            ..
        } = self.node_of(world)
            && *own > depth
        {
            world = *parent;
        }
        world == info.world
    }

    /// The variables of `inner` that `outer` lacks, newest first.
    pub(super) fn vars_beyond(&self, inner: World, outer: World) -> Vec<Var> {
        let (mut found, mut inner, mut outer) = (Vec::new(), Some(inner), Some(outer));
        while let Some(world) = inner.filter(|_| inner != outer) {
            let node = self.node_of(world);
            match outer.map(|outer| self.node_of(outer)) {
                Some(other) if other.depth > node.depth => outer = other.parent,
                _ => {
                    found.extend(node.vars.iter().rev());
                    inner = node.parent;
                }
            }
        }
        found
    }
}
