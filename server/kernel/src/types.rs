//! Types. A label is already pushed down its spine, so it shows only on atoms and `bot`.

use crate::Data;
use crate::refusal::{Reason, require};
use bllp_poly::{Poly, Var};
use smallvec::SmallVec;
use std::sync::Arc;

const SLOTS_EXIST: &str = "a sum is of slots that exist";

/// A well-formed type. Clones share their nodes.
#[derive(Clone, Debug)]
pub struct Type(Arc<Node>);

#[derive(Clone, Debug)]
struct Node {
    kind: TypeKind,
    /// Sorted. Kept so that substitution and scope checks skip shared subtrees.
    free: SmallVec<[Name; 2]>,
    is_paper: bool,
    /// Whether this node is the type of a [`Checked`](crate::Checked).
    has_code: bool,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    /// Its label counts only in the paper's calculus.
    Bot(Poly),
    Int,
    /// `[X{sizes}]{label}`. The label of a data atom is always 1.
    Atom {
        atom: Atom,
        sizes: Vec<Poly>,
        label: Range,
    },
    /// `!{count} argument -o result`. The index is bound in the argument alone.
    Arrow {
        count: Range,
        argument: Type,
        result: Type,
    },
    Forall(Atom, Type),
    Data {
        data: Data,
        sizes: Vec<Poly>,
        arguments: Vec<Type>,
        joints: Vec<Joint>,
    },
    Alias {
        alias: Arc<Alias>,
        sizes: Vec<Poly>,
        arguments: Vec<Type>,
    },
}

/// A type variable. In a `head` weight, `var` is the number of arguments that it takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom {
    pub var: Var,
    pub indices: u8,
    /// Whether it ranges over data only.
    pub is_data: bool,
}

/// `index < bound`. There is no index where nothing depends on it.
#[derive(Clone, Debug)]
pub struct Range {
    pub index: Option<Var>,
    pub bound: Poly,
}

/// A bound on a sum of the sizes of one value, as in `a + b <= n`.
#[derive(Clone, Debug)]
pub struct Joint {
    pub sum: Sum,
    pub bound: Poly,
}

/// `offset + Σ weight · size`, with one weight for each slot of a data type: its own sizes, then
/// the first size of each type argument.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sum {
    pub weights: Vec<u64>,
    pub offset: u64,
}

impl Sum {
    /// The slots that count, with their weights.
    pub fn slots(&self) -> impl Iterator<Item = (usize, u64)> + '_ {
        self.weights
            .iter()
            .copied()
            .enumerate()
            .filter(|entry| entry.1 > 0)
    }

    /// Whether the other sum is this one plus a constant. No rule rests on it.
    pub fn is_below(&self, other: &Self) -> bool {
        self.weights == other.weights && self.offset <= other.offset
    }

    /// The sum of these sizes.
    pub fn of(&self, size: impl Fn(usize) -> Option<Poly>) -> Result<Poly, Reason> {
        self.slots()
            .try_fold(Poly::from(self.offset), |total, (slot, weight)| {
                let size = size(slot).ok_or(Reason::Violates(SLOTS_EXIST))?;
                Ok(&total + &size.times(&weight.into())?)
            })
    }
}

/// A name for a `forall` type.
#[derive(Debug)]
pub struct Alias {
    pub name: Arc<str>,
    pub scheme: Scheme,
}

/// A type with its universal variables.
#[derive(Clone, Debug)]
pub struct Scheme {
    pub atoms: Vec<Atom>,
    pub sizes: Vec<Var>,
    pub ty: Type,
}

/// What is put for an atom: a type as a function of the atom's indices.
#[derive(Clone, Debug)]
pub struct Formula {
    pub indices: Vec<Var>,
    pub body: Type,
}

/// A free variable of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Name {
    Size(Var),
    Atom(Atom),
}

impl Name {
    pub fn var(self) -> Var {
        match self {
            Self::Size(var) => var,
            Self::Atom(atom) => atom.var,
        }
    }
}

impl From<Poly> for Range {
    fn from(bound: Poly) -> Self {
        Self { index: None, bound }
    }
}

impl Type {
    /// Refuses a function inside data, a wrong number of sizes or arguments, and a joint bound on
    /// a slot that does not exist.
    pub fn new(mut kind: TypeKind) -> Result<Self, Reason> {
        let mut free = SmallVec::<[Name; 2]>::new();
        let mut is_paper = false;
        let in_polys = |polys: &[Poly]| -> SmallVec<[Name; 2]> {
            polys
                .iter()
                .flat_map(Poly::occurrences)
                .map(Name::Size)
                .collect()
        };
        match &mut kind {
            TypeKind::Int => {}
            TypeKind::Bot(label) => {
                free.extend(label.occurrences().map(Name::Size));
                is_paper = true;
            }
            TypeKind::Atom { atom, sizes, label } => {
                require(
                    sizes.len() == usize::from(atom.indices),
                    "an atom has all its indices",
                )?;
                if atom.is_data {
                    *label = Poly::one().into();
                }
                free = bind(label, &in_polys(sizes));
                free.push(Name::Atom(*atom));
                is_paper = !atom.is_data && sizes.is_empty();
            }
            TypeKind::Arrow {
                count,
                argument,
                result,
            } => {
                free = bind(count, argument.free());
                free.extend_from_slice(result.free());
                is_paper = argument.is_paper() && result.paper_label() == Some(&count.bound);
            }
            TypeKind::Forall(atom, body) => {
                free.extend(
                    body.free()
                        .iter()
                        .copied()
                        .filter(|name| *name != Name::Atom(*atom)),
                );
            }
            TypeKind::Data {
                data,
                sizes,
                arguments,
                joints,
            } => {
                require(!data.holds_primitives(), "a primitive is not data")?;
                let expected = (data.decl().sizes, data.decl().parameters);
                require(
                    (sizes.len(), arguments.len()) == expected,
                    "a data type is saturated",
                )?;
                require(arguments.iter().all(Self::is_data), "data holds only data")?;
                let mut summed = joints.iter().flat_map(|joint| joint.sum.slots());
                require(
                    summed.all(|(slot, _)| size_in_slot(sizes, arguments, slot).is_some()),
                    SLOTS_EXIST,
                )?;
                free = in_polys(sizes);
                free.extend(arguments.iter().flat_map(Self::free).copied());
                free.extend(
                    joints
                        .iter()
                        .flat_map(|j| j.bound.occurrences())
                        .map(Name::Size),
                );
            }
            TypeKind::Alias {
                alias,
                sizes,
                arguments,
            } => {
                let Scheme {
                    atoms,
                    sizes: vars,
                    ty,
                } = &alias.scheme;
                require(
                    (sizes.len(), arguments.len()) == (vars.len(), atoms.len()),
                    "an alias is saturated",
                )?;
                require(
                    matches!(ty.kind(), TypeKind::Forall(..)),
                    "an alias names a forall type",
                )?;
                require(
                    ty.free().iter().all(|name| alias.scheme.binds(*name)),
                    "an alias is closed",
                )?;
                free = in_polys(sizes);
                free.extend(arguments.iter().flat_map(Self::free).copied());
            }
        }
        free.sort_unstable();
        free.dedup();
        Ok(Self(Arc::new(Node {
            kind,
            free,
            is_paper,
            has_code: false,
        })))
    }

    /// The same type, known to be that of a definition.
    pub(crate) fn with_code(&self) -> Self {
        Self(Arc::new(Node {
            has_code: true,
            ..(*self.0).clone()
        }))
    }

    pub(crate) fn has_code(&self) -> bool {
        self.0.has_code
    }

    pub fn kind(&self) -> &TypeKind {
        &self.0.kind
    }

    pub fn free(&self) -> &[Name] {
        &self.0.free
    }

    pub fn mentions(&self, name: Name) -> bool {
        self.0.free.binary_search(&name).is_ok()
    }

    pub fn is_data(&self) -> bool {
        match self.kind() {
            TypeKind::Int | TypeKind::Data { .. } => true,
            TypeKind::Atom { atom, .. } => atom.is_data,
            _ => false,
        }
    }

    /// Whether this is a labelled typing formula of the paper: every spine has one label.
    pub fn is_paper(&self) -> bool {
        self.0.is_paper
    }

    /// The label of the outermost spine, if this is one of the paper's types.
    pub fn paper_label(&self) -> Option<&Poly> {
        match self.kind() {
            _ if !self.is_paper() => None,
            TypeKind::Bot(label) => Some(label),
            TypeKind::Atom { label: range, .. } | TypeKind::Arrow { count: range, .. } => {
                Some(&range.bound)
            }
            _ => None,
        }
    }

    /// The size in one slot of a data type; see [`Sum`].
    pub fn slot(&self, slot: usize) -> Option<&Poly> {
        let TypeKind::Data {
            sizes, arguments, ..
        } = self.kind()
        else {
            return None;
        };
        size_in_slot(sizes, arguments, slot)
    }

    /// The data type with another size in one slot, and without its joint bounds.
    pub fn with_slot(&self, slot: usize, size: Poly) -> Result<Self, Reason> {
        let (
            TypeKind::Data {
                data,
                mut sizes,
                mut arguments,
                ..
            },
            Some(_),
        ) = (self.kind().clone(), self.slot(slot))
        else {
            return Err(Reason::Violates("the slot exists"));
        };
        match slot.checked_sub(sizes.len()) {
            None => sizes[slot] = size,
            Some(at) => arguments[at] = arguments[at].with_slot(0, size)?,
        }
        Self::new(TypeKind::Data {
            data,
            sizes,
            arguments,
            joints: Vec::new(),
        })
    }

    /// Whether the two share their root node, which makes them equal.
    pub fn is_same_node(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Scheme {
    pub(crate) fn binds(&self, name: Name) -> bool {
        match name {
            Name::Size(var) => self.sizes.contains(&var),
            Name::Atom(atom) => self.atoms.contains(&atom),
        }
    }
}

fn size_in_slot<'a>(sizes: &'a [Poly], arguments: &'a [Type], slot: usize) -> Option<&'a Poly> {
    sizes
        .get(slot)
        .or_else(|| match arguments.get(slot - sizes.len())?.kind() {
            TypeKind::Data { sizes, .. } => sizes.first(),
            _ => None,
        })
}

/// The free names of a range and of what it binds in. Drops an index that is not used.
fn bind(range: &mut Range, inside: &[Name]) -> SmallVec<[Name; 2]> {
    range.index = range
        .index
        .filter(|&index| inside.contains(&Name::Size(index)));
    let index = range.index.map(Name::Size);
    let others = inside.iter().copied().filter(|name| Some(*name) != index);
    others
        .chain(range.bound.occurrences().map(Name::Size))
        .collect()
}
