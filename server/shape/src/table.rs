//! The union-find table of shapes, and unification.

use bllp_kernel::{Alias, Atom, Data, FIRST_CONSTANT};
use bllp_poly::Var;
use smallvec::SmallVec;
use std::sync::Arc;

/// How many nodes unification may visit or make for one group.
const MAX_WORK: usize = 20_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AtomId(u32);

#[derive(Clone)]
pub enum Form {
    /// `level` counts the `forall`s that were open when it was made.
    Unknown {
        level: u32,
        is_data: bool,
    },
    Link(Shape),
    Bot,
    Int,
    Atom(AtomId),
    Arrow(Shape, Shape),
    Forall(AtomId, Shape),
    Data(Data, SmallVec<[Shape; 2]>),
    Alias(Arc<Alias>, SmallVec<[Shape; 2]>),
}

pub(crate) struct AtomInfo {
    pub(crate) atom: Atom,
    pub(crate) name: Option<Arc<str>>,
    /// For an atom that replaced an unknown, that unknown.
    shape: Option<Shape>,
    level: u32,
    /// A variable of a definition's own type. Using it as data restricts it to data.
    is_universal: bool,
}

/// Why two shapes differ.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Clash {
    Different,
    Infinite,
    NotData(Shape),
    Escapes(AtomId),
    TooLarge,
}

pub struct Table {
    forms: Vec<Form>,
    pub(crate) atoms: Vec<AtomInfo>,
    pub(crate) level: u32,
    has_indexed_atoms: bool,
    /// For each node, the last walk that saw it.
    seen: Vec<u32>,
    walks: u32,
    work: usize,
    tree_sizes: Vec<u32>,
}

impl Form {
    pub fn parts(&self) -> SmallVec<[Shape; 2]> {
        match self {
            Self::Unknown { .. } | Self::Bot | Self::Int | Self::Atom(_) => SmallVec::new(),
            Self::Link(part) | Self::Forall(_, part) => [*part].into_iter().collect(),
            Self::Arrow(argument, result) => [*argument, *result].into(),
            Self::Data(_, parts) | Self::Alias(_, parts) => parts.clone(),
        }
    }
}

impl Table {
    pub(crate) const BOT: Shape = Shape(0);
    pub(crate) const INT: Shape = Shape(1);

    pub(crate) fn new() -> Self {
        let mut forms = Vec::with_capacity(64);
        forms.extend([Form::Bot, Form::Int]);
        Self {
            forms,
            atoms: Vec::new(),
            level: 0,
            has_indexed_atoms: false,
            seen: Vec::new(),
            walks: 0,
            work: 0,
            tree_sizes: Vec::new(),
        }
    }

    pub(crate) fn add(&mut self, form: Form) -> Shape {
        self.work += 8;
        self.forms.push(form);
        Shape(self.forms.len() as u32 - 1)
    }

    pub(crate) fn spend(&mut self) -> Result<(), Clash> {
        self.work += 1;
        if self.work > MAX_WORK {
            Err(Clash::TooLarge)
        } else {
            Ok(())
        }
    }

    /// Whether unifying in another order could end differently: there is a `forall`, and little work
    /// has been done.
    pub(crate) fn depends_on_order(&self) -> bool {
        let is_quantified = |form: &Form| matches!(form, Form::Forall(..) | Form::Alias(..));
        self.work < MAX_WORK / 16 && self.forms.iter().any(is_quantified)
    }

    pub(crate) fn unknown(&mut self, is_data: bool) -> Shape {
        self.add(Form::Unknown {
            level: self.level,
            is_data,
        })
    }

    pub(crate) fn new_atom(
        &mut self,
        name: Option<Arc<str>>,
        indices: u8,
        is_data: bool,
        is_universal: bool,
    ) -> AtomId {
        let var = Var(FIRST_CONSTANT / 2 + self.atoms.len() as u32);
        self.has_indexed_atoms |= indices > 0;
        self.atoms.push(AtomInfo {
            atom: Atom {
                var,
                indices,
                is_data,
            },
            name,
            shape: None,
            level: self.level,
            is_universal,
        });
        AtomId(self.atoms.len() as u32 - 1)
    }

    /// Makes an unknown a universal variable.
    pub(crate) fn generalize(
        &mut self,
        unknown: Shape,
        name: Option<Arc<str>>,
        indices: u8,
        is_data: bool,
    ) {
        let id = self.new_atom(name, indices, is_data, true);
        self.atoms[id.0 as usize].shape = Some(unknown);
        self.set(unknown, Form::Atom(id));
    }

    pub(crate) fn constant(&mut self, atom: Atom) -> Shape {
        let known = self.atoms.iter().position(|info| info.atom == atom);
        let at = known.unwrap_or_else(|| {
            self.atoms.push(AtomInfo {
                atom,
                name: bllp_written::constant_name(atom.var),
                shape: None,
                level: 0,
                is_universal: false,
            });
            self.atoms.len() - 1
        });
        self.add(Form::Atom(AtomId(at as u32)))
    }

    pub fn atom(&self, id: AtomId) -> Atom {
        self.atoms[id.0 as usize].atom
    }

    /// A shape that is this universal atom.
    pub fn shape_of(&self, atom: Atom) -> Shape {
        self.atoms
            .get(atom.var.0.wrapping_sub(FIRST_CONSTANT / 2) as usize)
            .and_then(|info| info.shape)
            .unwrap_or(Self::BOT)
    }

    pub fn atom_name(&self, id: AtomId) -> Option<&Arc<str>> {
        self.atoms[id.0 as usize].name.as_ref()
    }

    /// The name of each data type and alias in the table, with repeats.
    pub(crate) fn declared_names(&self) -> impl Iterator<Item = &str> {
        self.forms.iter().filter_map(|form| match form {
            Form::Data(data, _) => Some(&*data.decl().name),
            Form::Alias(alias, _) => Some(&*alias.name),
            _ => None,
        })
    }

    pub fn is_universal(&self, id: AtomId) -> bool {
        self.atoms[id.0 as usize].is_universal
    }

    pub(crate) fn has_indexed_atoms(&self) -> bool {
        self.has_indexed_atoms
    }

    pub fn find(&self, mut shape: Shape) -> Shape {
        while let Form::Link(next) = self.forms[shape.0 as usize] {
            shape = next;
        }
        shape
    }

    /// Like `find`, and shortens the way for next time.
    pub(crate) fn compress(&mut self, mut shape: Shape) -> Shape {
        let root = self.find(shape);
        while let Form::Link(next) = &mut self.forms[shape.0 as usize] {
            shape = std::mem::replace(next, root);
        }
        root
    }

    pub fn form(&self, shape: Shape) -> &Form {
        &self.forms[self.find(shape).0 as usize]
    }

    fn set(&mut self, shape: Shape, form: Form) {
        let root = self.compress(shape);
        self.forms[root.0 as usize] = form;
    }

    /// What is left after all arguments.
    pub fn final_result(&self, mut shape: Shape) -> Shape {
        while let Form::Arrow(_, result) = self.form(shape) {
            shape = *result;
        }
        self.find(shape)
    }

    pub(crate) fn is_quantified(&self, shape: Shape) -> bool {
        matches!(self.form(shape), Form::Forall(..) | Form::Alias(..))
    }

    /// Each node below `shape`, once, in the order of the text.
    pub(crate) fn walk(&mut self, shape: Shape) -> SmallVec<[Shape; 16]> {
        self.walks += 1;
        self.seen.resize(self.forms.len(), 0);
        let (mut pending, mut found): (SmallVec<[Shape; 16]>, SmallVec<_>) =
            (smallvec::smallvec![shape], SmallVec::new());
        while let Some(next) = pending.pop() {
            let next = self.compress(next);
            if std::mem::replace(&mut self.seen[next.0 as usize], self.walks) != self.walks {
                found.push(next);
                pending.extend(self.form(next).parts().into_iter().rev());
            }
        }
        self.work += found.len();
        found
    }

    pub(crate) fn require_data(&mut self, shape: Shape) -> Result<(), Clash> {
        let root = self.compress(shape);
        match &mut self.forms[root.0 as usize] {
            Form::Unknown { is_data, .. } => *is_data = true,
            Form::Int | Form::Data(..) => {}
            Form::Atom(id) => match &mut self.atoms[id.0 as usize] {
                info if info.is_universal => info.atom.is_data = true,
                info if info.atom.is_data => {}
                _ => return Err(Clash::NotData(root)),
            },
            _ => return Err(Clash::NotData(root)),
        }
        Ok(())
    }

    pub(crate) fn unify(&mut self, a: Shape, b: Shape) -> Result<(), Clash> {
        self.spend()?;
        let (a, b) = (self.compress(a), self.compress(b));
        if a == b {
            return Ok(());
        }
        match (self.form(a).clone(), self.form(b).clone()) {
            (Form::Unknown { level, is_data }, _) => self.solve(a, level, is_data, b),
            (_, Form::Unknown { level, is_data }) => self.solve(b, level, is_data, a),
            (Form::Atom(x), Form::Atom(y)) if x == y => Ok(()),
            (Form::Arrow(x, c), Form::Arrow(y, d)) => self.unify_parts(a, b, &[x, c], &[y, d]),
            (Form::Data(d, xs), Form::Data(e, ys)) if d == e => self.unify_parts(a, b, &xs, &ys),
            (Form::Alias(d, xs), Form::Alias(e, ys)) if Arc::ptr_eq(&d, &e) => {
                self.unify_parts(a, b, &xs, &ys)
            }
            (Form::Forall(..) | Form::Alias(..), Form::Forall(..) | Form::Alias(..)) => {
                let ((x, a), (y, b)) = (self.quantifier(a)?, self.quantifier(b)?);
                let (own, other) = (self.atom(x), self.atom(y));
                if (own.indices, own.is_data) != (other.indices, other.is_data) {
                    return Err(Clash::Different);
                }
                self.level += 1;
                let fresh =
                    self.new_atom(self.atom_name(x).cloned(), own.indices, own.is_data, false);
                self.level -= 1;
                let fresh = self.add(Form::Atom(fresh));
                let (a, b) = (self.put(a, &[(x, fresh)])?, self.put(b, &[(y, fresh)])?);
                self.unify(a, b)
            }
            _ => Err(Clash::Different),
        }
    }

    fn unify_parts(&mut self, a: Shape, b: Shape, xs: &[Shape], ys: &[Shape]) -> Result<(), Clash> {
        xs.iter()
            .zip(ys)
            .try_for_each(|(&x, &y)| self.unify(x, y))?;
        // Joining the nodes keeps a second comparison of shared parts from repeating the first.
        let (a, b) = (self.compress(a), self.compress(b));
        if a != b {
            self.set(a, Form::Link(b));
        }
        Ok(())
    }

    fn solve(
        &mut self,
        unknown: Shape,
        level: u32,
        is_data: bool,
        value: Shape,
    ) -> Result<(), Clash> {
        let nodes = self.walk(value);
        let bound: Vec<AtomId> = nodes
            .iter()
            .filter_map(|&node| {
                if let Form::Forall(id, _) = self.form(node) {
                    Some(*id)
                } else {
                    None
                }
            })
            .collect();
        for node in nodes {
            match &mut self.forms[node.0 as usize] {
                _ if node == unknown => return Err(Clash::Infinite),
                Form::Unknown { level: own, .. } => *own = level.min(*own),
                Form::Atom(id)
                    if self.atoms[id.0 as usize].level > level && !bound.contains(id) =>
                {
                    return Err(Clash::Escapes(*id));
                }
                _ => {}
            }
        }
        if is_data {
            self.require_data(value)?;
        }
        self.set(unknown, Form::Link(value));
        Ok(())
    }

    /// Ends unification, and measures every shape as a tree.
    pub(crate) fn finish(&mut self) {
        self.tree_sizes = vec![0; self.forms.len()];
        (0..self.forms.len()).for_each(|at| _ = self.measure(Shape(at as u32)));
    }

    fn measure(&mut self, shape: Shape) -> u32 {
        let root = self.compress(shape);
        if self.tree_sizes[root.0 as usize] == 0 {
            let parts = self.form(root).parts();
            self.tree_sizes[root.0 as usize] = parts
                .into_iter()
                .fold(1, |size: u32, part| size.saturating_add(self.measure(part)));
        }
        self.tree_sizes[root.0 as usize]
    }

    /// How deep a shape nests. It visits the whole tree.
    pub(crate) fn depth(&self, shape: Shape) -> u32 {
        self.form(shape)
            .parts()
            .into_iter()
            .map(|part| 1 + self.depth(part))
            .max()
            .unwrap_or(0)
    }

    pub fn tree_size(&self, shape: Shape) -> u32 {
        self.tree_sizes[self.find(shape).0 as usize]
    }
}
