//! The shapes of definitions that may call each other.

use crate::check::{Checker, Declared};
use crate::error::ShapeError;
use crate::prepare::{Prepared, Target};
use crate::table::Clash;
use crate::{AtomId, Form, Shape, Shaped, Table};
use bllp_kernel::Term;
use bllp_syntax::Diagnostic;
use rustc_hash::{FxHashMap, FxHashSet};

/// The most nodes in the type of a definition, as a tree.
const MAX_TYPE_SIZE: u32 = 10_000;

/// The shapes of a group.
pub struct Shapes {
    pub table: Table,
    pub members: Vec<Shaped>,
}

/// An error comes with the position of its member.
pub fn infer_shapes(group: &[Prepared<'_>]) -> Result<Shapes, (usize, Box<Diagnostic>)> {
    let blank = || Shapes {
        table: Table::new(),
        members: Vec::new(),
    };
    let mut shapes = blank();
    let Err((member, error)) = shapes.infer(group, false) else {
        return Ok(shapes);
    };
    if shapes.table.depends_on_order() {
        let mut again = blank();
        if again.infer(group, true).is_ok() {
            return Ok(again);
        }
    }
    Err((
        member,
        Box::new(error.diagnostic(&shapes.table, &group[member])),
    ))
}

fn clash_at(member: usize, term: bllp_kernel::TermId, clash: Clash) -> (usize, ShapeError) {
    (
        member,
        ShapeError::Mismatch {
            term,
            actual: Table::BOT,
            expected: Table::BOT,
            clash,
        },
    )
}

impl Shapes {
    fn infer(
        &mut self,
        group: &[Prepared<'_>],
        is_result_first: bool,
    ) -> Result<(), (usize, ShapeError)> {
        let mut declared: Vec<Declared> = Vec::new();
        for (member, own) in group.iter().enumerate() {
            let body = own.definition.body;
            let mut variables = vec![None; own.variables.types.len()];
            let shape = match &own.signature {
                Some(signature) => self
                    .table
                    .of_written(signature, &own.variables, &mut variables)
                    .map_err(|clash| clash_at(member, body.root, clash))?,
                None => self.table.guessed(own.indexed.unwrap_or_default()),
            };
            declared.push((shape, self.universal_atoms(shape)));
            self.members.push(Shaped {
                shape,
                atoms: Vec::new(),
                terms: vec![Table::BOT; body.terms.len()],
                coercions: vec![Default::default(); body.terms.len()],
                binders: vec![Table::BOT; body.binders.len()],
                instances: FxHashMap::default(),
                variables,
            });
        }
        for (member, (own, out)) in group.iter().zip(&mut self.members).enumerate() {
            let mut checker = Checker {
                table: &mut self.table,
                own,
                declared: &declared,
                out,
                is_result_first,
            };
            checker
                .check(own.definition.body.root, declared[member].0)
                .map_err(|error| (member, error))?;
        }
        self.spread_data(group, &declared)?;
        for (member, (shape, _)) in declared.iter().enumerate() {
            for node in self.table.walk(*shape) {
                if let Form::Unknown { is_data, .. } = *self.table.form(node) {
                    self.table.generalize(node, None, 0, is_data);
                }
            }
            self.members[member].atoms = self.universal_atoms(*shape);
        }
        for (member, (own, shaped)) in group.iter().zip(&self.members).enumerate() {
            for (variable, shape) in own.variables.types.iter().zip(&shaped.variables) {
                let indices = shape.map(|shape| {
                    if let Form::Atom(id) = self.table.form(shape) {
                        self.table.atom(*id).indices
                    } else {
                        0
                    }
                });
                if variable.indices > 0
                    && indices.is_some_and(|indices| indices != variable.indices)
                    && !own.is_tainted
                {
                    return Err((member, ShapeError::NotIndexed(variable.name.clone())));
                }
            }
        }
        self.table.finish();
        match declared.iter().position(|(shape, _)| {
            self.table.tree_size(*shape) > MAX_TYPE_SIZE
                || self.table.depth(*shape) >= bllp_syntax::MAX_TYPE_DEPTH
        }) {
            Some(member) => Err(clash_at(
                member,
                group[member].definition.body.root,
                Clash::TooLarge,
            )),
            None => Ok(()),
        }
    }

    /// A body may restrict a variable of its signature to data after a recursive call has used it.
    fn spread_data(
        &mut self,
        group: &[Prepared<'_>],
        declared: &[Declared],
    ) -> Result<(), (usize, ShapeError)> {
        let mut restricted = usize::MAX;
        while std::mem::replace(
            &mut restricted,
            self.table
                .atoms
                .iter()
                .filter(|info| info.atom.is_data)
                .count(),
        ) != restricted
        {
            for (member, own) in group.iter().enumerate() {
                for (&term, instance) in &self.members[member].instances {
                    let Term::Global(name) = own.definition.body[term] else {
                        continue;
                    };
                    let Target::Member(callee) = own.target(name) else {
                        continue;
                    };
                    for (&id, &(shape, _)) in declared[callee].1.iter().zip(instance) {
                        if self.table.atom(id).is_data {
                            self.table
                                .require_data(shape)
                                .map_err(|clash| clash_at(member, term, clash))?;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    fn universal_atoms(&mut self, shape: Shape) -> Vec<AtomId> {
        let (nodes, mut seen) = (self.table.walk(shape), FxHashSet::default());
        let atom = |node: Shape| {
            if let Form::Atom(id) = *self.table.form(node) {
                Some(id)
            } else {
                None
            }
        };
        nodes
            .into_iter()
            .filter_map(atom)
            .filter(|&id| self.table.is_universal(id) && seen.insert(id))
            .collect()
    }
}
