//! What is known at one point of a path: its own facts, its callees' claims, and the norms.

mod upper;

use crate::refusal::{Refusal, Result, nth};
use crate::{Claim, Event, Kind, Linear, Norm, Path, Raise, System, Var};
use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};
use std::sync::Arc;

/// All the facts of one alternative hold.
pub type Clause = Arc<[Vec<Linear>]>;

/// `value` is `⌈log₂ argument⌉`, or 0 if the argument is below 1.
#[derive(Clone, Debug)]
pub struct Log {
    pub value: Linear,
    pub argument: Linear,
}

/// What a fact rests on. Whatever a proof cites is then checked in turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    Fact {
        procedure: usize,
        exit: usize,
        fact: usize,
    },
    Ceiling {
        procedure: usize,
        ceiling: usize,
    },
    /// No `Int` leaves its limits, so no operation may be taken as exact where it overflows.
    Limits,
    /// An operation does not overflow.
    Exact {
        procedure: usize,
        path: usize,
        event: usize,
    },
}

#[derive(Clone)]
pub struct Scene<'a> {
    system: &'a System,
    claims: &'a [Claim],
    /// The procedure, and the path's position in it.
    at: (usize, usize),
    path: &'a Path,
    events: &'a [Event],
    raises: &'a [(Var, Raise)],
    /// Those of the path, then one for each norm.
    pub variables: Vec<Kind>,
    pub facts: Vec<Linear>,
    /// One for each fact; none if it rests on nothing.
    pub sources: Vec<Option<Source>>,
    pub clauses: Vec<Clause>,
    pub logs: Vec<Log>,
    maxima: Vec<([Linear; 2], Linear)>,
    /// What the raised variables rest on: claims, and facts that are still to prove.
    pub(crate) cited: Vec<Source>,
    pub(crate) owed: Vec<Linear>,
}

pub(crate) const IN_SCOPE: Refusal = Refusal::Violates("a claim mentions only its own variables");

impl<'a> Scene<'a> {
    /// A scene with no facts yet, which is enough to write down upper bounds.
    pub fn bare(
        system: &'a System,
        claims: &'a [Claim],
        at: (usize, usize),
        until: usize,
        raises: &'a [(Var, Raise)],
    ) -> Result<Self> {
        let path = nth(&nth(&system.procedures, at.0)?.paths, at.1)?;
        Ok(Self {
            system,
            claims,
            at,
            path,
            events: &path.events[..until.min(path.events.len())],
            raises,
            variables: path.variables.clone(),
            facts: Vec::new(),
            sources: Vec::new(),
            clauses: Vec::new(),
            logs: Vec::new(),
            maxima: Vec::new(),
            cited: Vec::new(),
            owed: Vec::new(),
        })
    }

    /// The scene before event `until` of a path, or at its end.
    pub fn new(
        system: &'a System,
        claims: &'a [Claim],
        at: (usize, usize),
        until: usize,
        raises: &'a [(Var, Raise)],
    ) -> Result<Self> {
        let mut scene = Self::bare(system, claims, at, until, raises)?;
        let room = scene.variables.len() + 4 * scene.events.len();
        scene.facts.reserve(room);
        scene.sources.reserve(room);
        for (var, kind) in scene.path.variables.iter().enumerate() {
            if *kind == Kind::Natural {
                scene.assume(Linear::var(var), None);
            }
        }
        for fact in &nth(claims, at.0)?.requires {
            scene.assume(fact.at(&scene.inputs()).ok_or(IN_SCOPE)?, None);
        }
        for (position, event) in scene.events.iter().enumerate() {
            match event {
                Event::Fact(fact) => scene.assume(fact.clone(), None),
                Event::Clause(clause) => scene.clauses.push(clause.clone()),
                Event::Arithmetic(operation) => {
                    let source = Some(scene.exact(position));
                    operation
                        .facts
                        .iter()
                        .for_each(|fact| scene.assume(fact.clone(), source));
                }
                Event::Call(call) => {
                    let (procedure, exit) = (call.callee, call.exit);
                    let norms = scene.norms_of(procedure, &call.inputs)?;
                    for (fact, claimed) in nth(&nth(claims, procedure)?.facts, exit)?
                        .iter()
                        .enumerate()
                    {
                        let source = Source::Fact {
                            procedure,
                            exit,
                            fact,
                        };
                        scene.assume(call.put(claimed, &norms).ok_or(IN_SCOPE)?, Some(source));
                    }
                }
            }
        }
        Ok(scene)
    }

    /// The procedure's inputs, which are the first variables.
    pub fn inputs(&self) -> Vec<Linear> {
        (0..self.system.procedures[self.at.0].inputs.len())
            .map(Linear::var)
            .collect()
    }

    fn exact(&self, event: usize) -> Source {
        Source::Exact {
            procedure: self.at.0,
            path: self.at.1,
            event,
        }
    }

    pub(crate) fn variable(&mut self, kind: Kind) -> Linear {
        let var = Linear::var(self.variables.len());
        self.variables.push(kind);
        if kind == Kind::Natural {
            self.assume(var.clone(), None);
        }
        var
    }

    pub(crate) fn assume(&mut self, fact: Linear, source: Option<Source>) {
        self.facts.push(fact);
        self.sources.push(source);
    }

    fn is_natural(&self, e: &Linear) -> bool {
        let is_natural = |(var, factor): &(Var, IBig)| {
            *factor > IBig::ZERO && self.variables.get(*var) == Some(&Kind::Natural)
        };
        e.constant >= IBig::ZERO && e.terms().iter().all(is_natural)
    }

    /// The norms of a procedure's claim, at some inputs.
    pub fn norms_of(&mut self, procedure: usize, inputs: &[Linear]) -> Result<Vec<Linear>> {
        let mut values = Vec::new();
        for norm in &nth(self.claims, procedure)?.norms {
            values.push(self.norm(&norm.map(|e| e.at(inputs)).ok_or(IN_SCOPE)?));
        }
        Ok(values)
    }

    /// The exact value of a norm of the path's variables.
    fn norm(&mut self, norm: &Norm) -> Linear {
        match norm {
            Norm::Positive(e) => self.positive(e),
            Norm::Log(e) => self.log(e),
            Norm::LogGap(a, b) => {
                let gap = &self.log(a) - &self.log(b);
                self.positive(&gap)
            }
            Norm::Least(a, b) | Norm::Greatest(a, b) => {
                let (a, b) = (self.positive(a), self.positive(b));
                let greatest = self.greatest([a.clone(), b.clone()]);
                if matches!(norm, Norm::Greatest(..)) {
                    greatest
                } else {
                    &(&a + &b) - &greatest
                }
            }
        }
    }

    fn positive(&mut self, e: &Linear) -> Linear {
        match self.is_natural(e) {
            true => e.clone(),
            false => self.greatest([e.clone(), Linear::default()]),
        }
    }

    /// The second is not negative.
    fn greatest(&mut self, [a, b]: [Linear; 2]) -> Linear {
        match () {
            () if self.is_natural(&(&a - &b)) => return a,
            () if self.is_natural(&(&b - &a)) => return b,
            () => {}
        }
        if let Some((_, known)) = self
            .maxima
            .iter()
            .find(|own| (&own.0[0], &own.0[1]) == (&a, &b))
        {
            return known.clone();
        }
        let greatest = self.variable(Kind::Natural);
        self.assume(&greatest - &a, None);
        self.assume(&greatest - &b, None);
        let cases = [vec![&a - &greatest], vec![&b - &greatest, &b - &a - 1]];
        self.clauses.push(cases.into());
        self.maxima.push(([a, b], greatest.clone()));
        greatest
    }

    /// A logarithm is known by the law in `proof.rs`, by `log 1 = 0`, and by not passing its argument.
    fn log(&mut self, e: &Linear) -> Linear {
        if let Some(known) = e.as_constant() {
            return Linear::number(UBig::try_from(known - 1).map_or(0, |below| below.bit_len()));
        }
        if self.logs.is_empty() {
            self.logs.push(Log {
                value: Linear::default(),
                argument: Linear::number(1),
            });
        }
        if let Some(known) = self.logs.iter().find(|log| log.argument == *e) {
            return known.value.clone();
        }
        let (most, value) = (self.positive(e), self.variable(Kind::Natural));
        self.assume(&most - &value, None);
        self.logs.push(Log {
            value: value.clone(),
            argument: e.clone(),
        });
        value
    }
}
