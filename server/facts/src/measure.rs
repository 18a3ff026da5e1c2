//! The measures of a value: exact integers that a constructor fixes from those of its fields.
//!
//! The *knot* of a recursive type is the types that it holds and that hold it, itself included:
//! for `data Rose = Rose (List Rose)`, those two. The *nodes* of a value are the value and all its
//! parts that are reached through fields in the knot.

use crate::refusal::{Refusal, Result};
use crate::{Shape, TypeId, Types};
use bllp_kernel::{Constructor, Field};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;

const MAX_MEASURES: usize = 24;
const MAX_HELD_TYPES: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Measure {
    /// The value of an `Int`.
    Value,
    /// The size that types state: the constructors with a recursive field.
    Size,
    /// The nodes that have a field in the knot. Only where it is not the size.
    Nodes,
    /// The most such nodes on one way down.
    Height,
    /// The nodes that are one constructor of one type.
    Count(TypeId, Constructor),
    /// The sum of a measure of one field, over the nodes that have it.
    Total(Part),
    /// The largest of the same, or 0.
    Largest(Part),
    /// The positive part of a measure that may be negative. Only inside a [`Part`].
    Above(Box<Measure>),
    /// Its negative part, as a natural number.
    Below(Box<Measure>),
}

/// A measure of a field that is not in the knot.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Part {
    pub owner: TypeId,
    pub constructor: Constructor,
    pub field: usize,
    /// Whether one value may have the field many times.
    pub is_repeated: bool,
    pub measure: Box<Measure>,
}

/// Which measures values have, beside values, sizes and totals.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Detail {
    /// The counts of all constructors, in types that have few.
    pub counts: bool,
    /// The counts of the constructors with these names, in any type.
    pub counted: Vec<Arc<str>>,
    pub heights: bool,
    pub largest: bool,
    /// The totals of the integers inside recursive data.
    pub integers: bool,
    /// The largest of those, on each side of 0.
    pub extremes: bool,
}

impl Detail {
    /// What [`Self::counts`] takes as few.
    pub const MOST_COUNTS: usize = 4;
}

impl Measure {
    /// Whether it is the height of a value, or is made of the heights of its parts.
    pub fn is_height(&self) -> bool {
        match self {
            Self::Total(part) | Self::Largest(part) => part.measure.is_height(),
            measure => *measure == Self::Height,
        }
    }

    /// Whether it may be negative. It is then the value of an `Int`, or 0.
    pub fn is_signed(&self) -> bool {
        match self {
            Self::Value => true,
            Self::Total(part) => part.measure.is_signed(),
            _ => false,
        }
    }
}

pub(crate) struct Layout {
    pub(crate) measures: Vec<Measure>,
    /// Empty for a type that is not recursive.
    pub(crate) knot: Vec<TypeId>,
}

#[derive(Default)]
pub(crate) struct Layouts {
    pub(crate) detail: Detail,
    pub(crate) unmeasured: Vec<Measure>,
    known: FxHashMap<TypeId, Rc<Layout>>,
}

impl Layouts {
    pub(crate) fn of(&mut self, types: &mut Types, ty: TypeId) -> Result<Rc<Layout>> {
        if let Some(layout) = self.known.get(&ty) {
            return Ok(layout.clone());
        }
        let knot = types.knot(ty)?;
        let mut measures = vec![Measure::Value];
        // An integer always has its value: the walk builds it without a layout.
        if *types.shape(ty) != Shape::Int {
            measures = self.measures(types, ty, &knot)?;
            measures.retain(|measure| !self.unmeasured.contains(measure));
        }
        if measures.len() > MAX_MEASURES {
            return Err(Refusal::OutOfWork);
        }
        let layout = Rc::new(Layout { measures, knot });
        self.known.insert(ty, layout.clone());
        Ok(layout)
    }

    fn measures(&mut self, types: &mut Types, ty: TypeId, knot: &[TypeId]) -> Result<Vec<Measure>> {
        let owners = if knot.is_empty() { &[ty][..] } else { knot };
        let (mut measures, mut counts) = (Vec::new(), Vec::new());
        let (mut branches, mut is_plain) = (false, true);
        for &owner in owners {
            for constructor in types.constructors(owner) {
                let fields = types.fields(owner, &constructor).unwrap_or_default();
                let inner = fields.iter().filter(|field| knot.contains(field)).count();
                branches |= inner > 1;
                is_plain &= inner
                    == constructor
                        .decl()
                        .fields
                        .iter()
                        .filter(|f| is_member(f))
                        .count();
                if inner > 0 || knot.is_empty() {
                    counts.push((owner, constructor.clone()));
                }
                for (field, held) in fields
                    .into_iter()
                    .enumerate()
                    .filter(|f| !knot.contains(&f.1))
                {
                    for measure in self.of(types, held)?.measures.clone() {
                        let part = |measure| Part {
                            owner,
                            constructor: constructor.clone(),
                            field,
                            is_repeated: !knot.is_empty(),
                            measure: Box::new(measure),
                        };
                        measures.extend(self.through(measure, !knot.is_empty(), part));
                    }
                }
            }
        }
        let own = [
            (!knot.is_empty() && has_plain_size(types, ty), Measure::Size),
            (!is_plain, Measure::Nodes),
            (self.detail.heights && branches, Measure::Height),
        ];
        let are_wanted = self.detail.counts && (2..=Detail::MOST_COUNTS).contains(&counts.len());
        counts.retain(|own| are_wanted || self.detail.counted.contains(&own.1.decl().name));
        // A count is spelled by its constructor's name, which must not stand for two measures.
        let all = owners.iter().flat_map(|&owner| types.constructors(owner));
        let names = Vec::from_iter(all.map(|own| own.decl().name.clone()));
        counts.retain(|own| {
            names
                .iter()
                .filter(|&name| *name == own.1.decl().name)
                .count()
                == 1
        });
        let counts = counts.into_iter().map(|own| Measure::Count(own.0, own.1));
        let own = own
            .into_iter()
            .filter_map(|(has, measure)| has.then_some(measure));
        Ok(own.chain(counts).chain(measures).collect())
    }

    /// What a measure of a field gives to the whole.
    fn through(
        &self,
        inner: Measure,
        is_recursive: bool,
        part: impl Fn(Measure) -> Part,
    ) -> Vec<Measure> {
        let total = |measure| Measure::Total(part(measure));
        match inner {
            _ if !is_recursive => vec![total(inner)],
            _ if inner.is_signed() => {
                let parts = [Measure::Above, Measure::Below]
                    .map(|sign| part(sign(Box::new(inner.clone()))));
                let totals = parts.clone().map(Measure::Total).into_iter();
                let largest = parts.map(Measure::Largest).into_iter();
                let totals = totals.filter(|_| self.detail.integers);
                totals
                    .chain(largest.filter(|_| self.detail.extremes))
                    .collect()
            }
            Measure::Height | Measure::Largest(_) => vec![Measure::Largest(part(inner))],
            _ if self.detail.largest => vec![total(inner.clone()), Measure::Largest(part(inner))],
            _ => vec![total(inner)],
        }
    }
}

impl Types {
    /// The measures of a data type.
    pub fn measures(&mut self, ty: TypeId, detail: Detail) -> Result<Vec<Measure>> {
        let mut layouts = Layouts {
            detail,
            ..Layouts::default()
        };
        Ok(layouts.of(self, ty)?.measures.clone())
    }

    /// Sorted, and empty for a type that is not recursive.
    pub fn knot(&mut self, ty: TypeId) -> Result<Vec<TypeId>> {
        let mut knot = Vec::new();
        for part in held(self, ty)? {
            if held(self, part)?.contains(&ty) {
                knot.push(part);
            }
        }
        knot.sort_unstable();
        Ok(knot)
    }
}

pub(crate) fn is_member(field: &Field) -> bool {
    matches!(field, Field::Member(_))
}

/// Whether the type's declaration recurs through no container.
fn has_plain_size(types: &Types, ty: TypeId) -> bool {
    let Shape::Data(data, _) = types.shape(ty) else {
        return false;
    };
    let is_plain = |field: &Field| is_member(field) || !field.is_recursive();
    let mut group = (0..).map_while(|member| data.member(member));
    data.decl().is_recursive
        && group.all(|data| {
            data.decl()
                .constructors
                .iter()
                .flat_map(|c| &c.fields)
                .all(is_plain)
        })
}

/// The types of the proper parts of a value.
fn held(types: &mut Types, ty: TypeId) -> Result<Vec<TypeId>> {
    let (mut found, mut open) = (Vec::new(), vec![ty]);
    while let Some(next) = open.pop() {
        for constructor in types.constructors(next) {
            for field in types.fields(next, &constructor).unwrap_or_default() {
                if !found.contains(&field) {
                    found.push(field);
                    open.push(field);
                }
            }
        }
        if found.len() > MAX_HELD_TYPES {
            return Err(Refusal::OutOfWork);
        }
    }
    Ok(found)
}
