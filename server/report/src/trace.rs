//! What inference notes while it makes inequalities, so that a failure can be traced to the text.

use bllp_kernel::{BinderId, TermId};
use bllp_poly::Var;
use bllp_solve::{Expr, Purpose, Range, System, Tag, World};
use bllp_syntax::Span;
use bllp_written::constant_name;
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Default)]
pub struct Trace {
    pub members: Vec<TracedMember>,
    pub calls: Vec<Call>,
    /// The expressions before this one make up the types and weights of the members.
    pub first_in_bodies: Option<Expr>,
    /// Where the user wrote each stated count and size.
    pub stated: Vec<(Expr, StatedAt)>,
    /// Indexed by the `id` of a tag.
    origins: Vec<Origin>,
}

pub struct TracedMember {
    /// The universal sizes, with their names.
    pub sizes: Vec<(Var, Arc<str>)>,
    /// For each application, how often its argument is entered.
    pub entries: Vec<Option<Range>>,
    /// For each use of a variable with a size, that size.
    pub sized: Vec<(TermId, Expr)>,
    /// For each `[a] t`, how much of each position of `a` it takes.
    pub jumps: FxHashMap<TermId, Vec<Expr>>,
}

/// A call to a member of the group.
pub struct Call {
    pub member: usize,
    pub term: TermId,
    pub callee: usize,
    pub world: World,
    /// What is put for each size variable of the callee.
    pub sizes: Vec<Expr>,
    /// The expressions that make up its type and weights.
    pub exprs: std::ops::Range<Expr>,
}

/// Where a count or a size is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct StatedAt {
    pub member: usize,
    pub span: Span,
    /// Whether it is the 1 that `-o` implies. The span is then that of the argument.
    pub is_implicit: bool,
}

/// The place that asked for an inequality.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub member: usize,
    pub term: TermId,
    pub cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The entries of a λ-variable fit its count.
    Entries(BinderId),
    /// The uses of a μ-variable fit one position of its type.
    Jumps(BinderId, usize),
    /// The count of an arrow, in subtyping.
    Count,
    /// The label of an atom, in subtyping.
    Label,
    /// A size or an index, in subtyping.
    Size,
    /// A bound on a sum of sizes, in subtyping. This constant is added to both sides.
    Sum(u64),
    /// A type that depends on an index is used at most once.
    Repeat,
    /// A branch is within its join, or a body within its weight.
    Join,
    /// A `costs` clause. It steers the solver; the kernel's weight is what is held against it.
    Wish,
}

/// The names of the size variables of an attempt.
pub struct Naming(pub(crate) FxHashMap<Var, Arc<str>>);

impl Naming {
    pub fn name(&self, var: Var) -> String {
        let name = self.0.get(&var).cloned().or_else(|| constant_name(var));
        name.as_deref().unwrap_or("_").to_owned()
    }
}

impl Trace {
    /// The mark for an inequality that comes from here.
    pub fn tag(&mut self, origin: Origin) -> Tag {
        let purpose = match origin.cause {
            Cause::Entries(_) | Cause::Jumps(..) => Purpose::Uses,
            Cause::Join => Purpose::Join,
            Cause::Wish => Purpose::Wish,
            _ => Purpose::Limit,
        };
        self.origins.push(origin);
        Tag {
            id: self.origins.len() - 1,
            purpose,
        }
    }

    pub fn origin(&self, tag: Tag) -> Origin {
        self.origins[tag.id]
    }

    /// Where a limit is written, if it is.
    pub fn stated_at(&self, limit: Expr) -> Option<StatedAt> {
        let entry = self.stated.iter().find(|entry| entry.0 == limit)?;
        Some(entry.1)
    }

    pub fn naming(&self, system: &System<'_>) -> Naming {
        let parameters = self
            .members
            .iter()
            .flat_map(|member| member.sizes.iter().cloned());
        Naming(parameters.chain(system.local_names()).collect())
    }
}
