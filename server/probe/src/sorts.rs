//! The types of a definition's arguments and of all their parts, without sizes.

use crate::Refusal;
use bllp_kernel::{Constructor, Data, Field};
use rustc_hash::FxHashMap;

/// Declarations that each use the one before twice have exponentially many instances.
const MOST_SORTS: usize = 10_000;

/// A position in [`Sorts`].
pub(crate) type Sort = usize;
pub(crate) const INT: Sort = 0;

pub(crate) struct Sorts {
    /// The constructors of each sort. `Int` has none.
    cases: Vec<Vec<Case>>,
    /// The first type of each sort's recursive group.
    groups: Vec<Option<Data>>,
    known: FxHashMap<(Data, Vec<Sort>), Sort>,
    pub(crate) parameters: Vec<Sort>,
}

pub(crate) struct Case {
    pub(crate) constructor: Constructor,
    pub(crate) fields: Vec<Sort>,
    /// That of its lowest value. None if it has no finite one.
    pub(crate) height: Option<usize>,
}

impl Case {
    /// For each field, whether it takes a part of the size.
    pub(crate) fn recursion(&self) -> impl Iterator<Item = bool> {
        (self.constructor.decl().fields.iter()).map(Field::is_recursive)
    }

    /// Whether it adds one to a size.
    pub(crate) fn counts(&self) -> bool {
        self.recursion().any(|is_recursive| is_recursive)
    }
}

impl Sorts {
    pub(crate) fn new() -> Self {
        Self {
            cases: vec![Vec::new()],
            groups: vec![None],
            known: FxHashMap::default(),
            parameters: Vec::new(),
        }
    }

    /// The sort of a data type at some arguments.
    pub(crate) fn data(&mut self, data: &Data, arguments: Vec<Sort>) -> Sort {
        let key = (data.clone(), arguments);
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        let (sort, arguments) = (self.cases.len(), key.1.clone());
        self.known.insert(key, sort);
        self.cases.push(Vec::new());
        self.groups.push(data.member(0));
        for constructor in data.constructors().filter(|_| sort < MOST_SORTS) {
            let fields = constructor.decl().fields.iter();
            let fields = fields.map(|it| self.field(it, data, &arguments)).collect();
            self.cases[sort].push(Case {
                constructor,
                fields,
                height: None,
            });
        }
        sort
    }

    fn field(&mut self, field: &Field, owner: &Data, arguments: &[Sort]) -> Sort {
        match field {
            Field::Int => INT,
            Field::Parameter(at) => arguments[*at],
            Field::Member(at) => {
                (owner.member(*at)).map_or(INT, |member| self.data(&member, arguments.to_vec()))
            }
            Field::Data(data, _, fields) => {
                let inner = fields.iter().map(|it| self.field(it, owner, arguments));
                let inner = inner.collect();
                self.data(data, inner)
            }
        }
    }

    /// Completes the table, once it has the sorts of all parameters.
    pub(crate) fn with_parameters(mut self, parameters: Vec<Sort>) -> Result<Self, Refusal> {
        let mut heights = vec![None; self.cases.len()];
        heights[INT] = Some(0);
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (sort, cases) in self.cases.iter_mut().enumerate().rev() {
                for case in cases.iter_mut() {
                    let higher = |most: usize, &field: &Sort| Some(most.max(heights[field]? + 1));
                    case.height = case.fields.iter().try_fold(1, higher);
                }
                let lowest = cases.iter().filter_map(|case| case.height).min();
                if lowest.is_some() && lowest != heights[sort] {
                    (heights[sort], has_changed) = (lowest, true);
                }
            }
        }
        match parameters.iter().position(|&sort| heights[sort].is_none()) {
            Some(at) => Err(Refusal::NoValue(at)),
            None => Ok(Self { parameters, ..self }),
        }
    }

    /// Indexed like the constructors.
    pub(crate) fn cases(&self, sort: Sort) -> &[Case] {
        &self.cases[sort]
    }

    /// The cases that have a finite value.
    pub(crate) fn usable(&self, sort: Sort) -> impl Iterator<Item = &Case> {
        self.cases[sort].iter().filter(|case| case.height.is_some())
    }

    /// Whether two sorts are declared together, and so share their size.
    pub(crate) fn are_kin(&self, a: Sort, b: Sort) -> bool {
        self.groups[a] == self.groups[b]
    }

    /// Whether any argument can hold recursive data.
    pub(crate) fn has_sizes(&self) -> bool {
        (0..self.cases.len()).any(|sort| self.usable(sort).any(Case::counts))
    }
}
