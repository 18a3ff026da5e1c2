//! A climb on cost at each size, from regular inputs and from the best of the size before.

use crate::input::{Part, integers};
use crate::make::{Lean, Maker, Order};
use crate::{Findings, Input, Options, Point, Probe};
use bllp_eval::{Halt, Limits, Machine, Place, Program, Symbol, Value};
use bllp_kernel::{Model, Primitive, Term};
use bllp_poly::Natural;
use fastrand::Rng;
use rustc_hash::FxHashSet;

/// A size is left after about this many transitions and cells.
const WORK: u64 = 2_000_000;
/// A run is given up after this many transitions.
const FUEL: u64 = 2_000_000;
/// A first try at a run has this many, and this many times those of the longest that ended.
const FIRST_FUEL: u64 = 10_000;
const FUEL_FACTOR: u64 = 16;
/// How many transitions pass between two looks at whether to go on.
const BATCH: u32 = 1 << 12;

/// How many changes in a row may bring nothing.
fn patience(size: usize) -> usize {
    300 + 100 * size
}

pub(crate) fn run(probe: &Probe, options: Options, is_cancelled: &dyn Fn() -> bool) -> Findings {
    let literals = literals(probe.subject.program());
    let mut search = Search {
        probe,
        model: options.model,
        is_cancelled,
        has_sizes: probe.sorts.has_sizes(),
        maker: Maker {
            sorts: &probe.sorts,
            rng: Rng::with_seed(options.seed),
            size: 0,
            literals: &literals,
            lean: Lean::Random,
            members: Vec::new(),
        },
        findings: Findings::default(),
        longest: 0,
        round: Round::default(),
    };
    for size in 0..=options.up_to.min(Probe::LARGEST) {
        search.maker.size = size as usize;
        if search.one_size().is_none() {
            break;
        }
    }
    search.findings
}

/// The integers that a program mentions, and their neighbours.
fn literals(program: &Program) -> Vec<i64> {
    let bodies = program.symbols().filter_map(|symbol| program.body(symbol));
    let around = |term: &Term| match *term {
        Term::Int(n) => Some([n.saturating_sub(1), n, n.saturating_add(1)]),
        _ => None,
    };
    let terms = bodies.flat_map(|body| &body.terms);
    let mut literals: Vec<_> = terms.filter_map(around).flatten().collect();
    literals.sort_unstable();
    literals.dedup();
    literals
}

struct Search<'a> {
    probe: &'a Probe,
    model: Model,
    is_cancelled: &'a dyn Fn() -> bool,
    has_sizes: bool,
    maker: Maker<'a>,
    findings: Findings,
    /// The transitions of the longest run that ended.
    longest: u64,
    round: Round,
}

/// The search at one size.
#[derive(Default)]
struct Round {
    tried: FxHashSet<Input>,
    work: u64,
    /// The first input with the best score, which tends to be the most regular.
    best: Option<(Score, Point)>,
    /// The latest with that score, from which the climb goes on across a plateau.
    current: Input,
    /// The first input that needed more than its first fuel.
    slow: Option<Input>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    has_the_size: bool,
    cost: u64,
    /// Of two equal costs, the one at the larger arguments is the one to set beside the bound.
    constructors: usize,
}

impl Search<'_> {
    /// None if no larger size is to be tried.
    fn one_size(&mut self) -> Option<()> {
        self.round = Round::default();
        for lean in Lean::ALL {
            for order in Order::ALL {
                let input = self.maker.input(lean, order)?;
                self.consider(input)?;
            }
        }
        if let Some(before) = self.findings.points.last().map(|it| it.input.clone()) {
            for _ in 0..patience(self.maker.size) / 10 {
                if let Some(input) = self.maker.grow(&before) {
                    self.consider(input)?;
                }
            }
        }
        self.climb()?;
        if let Some(slow) = self.round.slow.take() {
            self.attempt(slow, FUEL)?;
        }
        match self.round.best.take() {
            Some((score, point)) if score.has_the_size => self.findings.points.push(point),
            _ if self.findings.unfinished.is_some() => return None,
            _ => {}
        }
        Some(())
    }

    fn climb(&mut self) -> Option<()> {
        let mut failures = 0;
        while failures < patience(self.maker.size) && self.round.work < WORK {
            let score = self.round.best.as_ref().map(|best| best.0);
            let mut input = match score {
                Some(_) if self.maker.rng.u8(..16) > 0 => self.maker.mutate(&self.round.current),
                _ => self.maker.input(Lean::Random, Order::Random),
            };
            while self.maker.rng.u8(..3) == 0 {
                input = input.and_then(|input| self.maker.mutate(&input));
            }
            if let Some(input) = input {
                self.consider(input)?;
            }
            let has_risen = self.round.best.as_ref().map(|best| best.0) > score;
            failures = if has_risen { 0 } else { failures + 1 };
        }
        Some(())
    }

    fn consider(&mut self, input: Input) -> Option<()> {
        self.round.work += input.0.len() as u64;
        let is_spent = self.round.work > 2 * WORK;
        if is_spent || !self.round.tried.insert(input.clone()) {
            return Some(());
        }
        self.attempt(input, (FIRST_FUEL + FUEL_FACTOR * self.longest).min(FUEL))
    }

    /// Runs an input, if it is one of this size, and keeps what that shows. None to end the search.
    fn attempt(&mut self, input: Input, fuel: u64) -> Option<()> {
        let parts = input.parts(&self.probe.sorts);
        let Some((arguments, bound)) = self.admit(&input, &parts) else {
            return Some(());
        };
        let (halt, cost, transitions) = self.execute(&arguments, fuel)?;
        self.round.work += transitions;
        let point = || Point {
            size: self.maker.size as u32,
            cost,
            bound: bound.clone(),
            call: call(self.probe.subject.name(), &arguments),
            input: input.clone(),
        };
        if bound.as_ref().is_some_and(|bound| *bound < cost.into()) {
            self.findings.excess = Some(point());
            return None;
        }
        match halt {
            Halt::OutOfFuel if fuel < FUEL => _ = self.round.slow.get_or_insert(input),
            Halt::OutOfFuel | Halt::OutOfMemory => {
                self.findings.unfinished.get_or_insert_with(point);
            }
            Halt::Stuck(why, place) => {
                let why = match place.is_some_and(|place| self.is_undefined(place)) {
                    true => "it reaches `undefined`".to_owned(),
                    false => why.to_string(),
                };
                (self.findings.failed).get_or_insert_with(|| (point(), why));
            }
            _ => {
                self.longest = self.longest.max(transitions);
                let score = Score {
                    has_the_size: self.size_of(&input, &parts) == self.maker.size,
                    cost,
                    constructors: parts.iter().filter(|part| part.size > 0).count(),
                };
                let best = self.round.best.as_ref().map(|best| best.0);
                if Some(score) > best {
                    self.round.best = Some((score, point()));
                }
                if Some(score) >= best {
                    self.round.current = input;
                }
            }
        }
        Some(())
    }

    fn is_undefined(&self, place: Place) -> bool {
        let body = self.probe.subject.program().body(place.definition);
        matches!(body.map(|body| &body[place.term]),
            Some(Term::Construct(it, _)) if it.as_primitive() == Some(Primitive::Undefined))
    }

    /// That of its largest part. Where no argument is recursive, that of its largest integer.
    fn size_of(&self, input: &Input, parts: &[Part]) -> usize {
        let largest = match self.has_sizes {
            true => parts.iter().map(|part| part.size).max(),
            false => (integers(parts).map(|at| input.0[at].unsigned_abs() as usize))
                .max()
                .map(|magnitude| magnitude.min(self.maker.size)),
        };
        largest.unwrap_or(0)
    }

    /// The arguments and the bound at them, unless they are too large or not for this definition.
    fn admit(&self, input: &Input, parts: &[Part]) -> Option<(Vec<Value>, Option<Natural>)> {
        let size = self.maker.size;
        if parts.iter().any(|part| part.size > size) {
            return None;
        }
        let mut small = input.clone();
        for at in integers(parts) {
            small.0[at] = small.0[at].clamp(-(size as i64), size as i64);
        }
        let arguments = self.probe.arguments(input)?;
        if self.probe.interface.is_none() {
            return (small == *input).then_some((arguments, None));
        }
        let bound = self.probe.bound(self.model, &arguments)?;
        // An integer beyond the size is free only where the bound does not depend on it.
        let is_free = small == *input
            || bound
                == self
                    .probe
                    .bound(self.model, &self.probe.arguments(&small)?)?;
        is_free.then_some((arguments, Some(bound)))
    }

    /// How a run ends, its cost and its transitions. None if the search is cancelled.
    fn execute(&self, arguments: &[Value], fuel: u64) -> Option<(Halt, u64, u64)> {
        let limits = Limits {
            fuel,
            ..Limits::default()
        };
        let program = self.probe.subject.program();
        let mut machine = Machine::call(program, Symbol::ROOT, arguments, limits);
        while !(self.is_cancelled)() {
            if let Err(halt) = (0..BATCH).try_for_each(|_| machine.step().map(drop)) {
                let paid = machine.cost();
                return Some((halt, paid.get(self.model)?, paid.get(Model::Machine)?));
            }
        }
        None
    }
}

fn call(name: &str, arguments: &[Value]) -> String {
    let shown = arguments.iter().map(|it| it.show_as_argument(usize::MAX));
    shown.fold(name.to_owned(), |call, argument| call + " " + &argument)
}
