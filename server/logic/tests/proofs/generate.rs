//! Random formulas, and random proofs found from their conclusions upward.

use crate::{N, number};
use bllp_logic::Polarity::{Negative, Positive};
use bllp_logic::{
    Abstraction, Atom, Connective, Formula, Invalid, Labelled, Polarity, Port, Proof, fresh,
};
use bllp_poly::{Poly, Var};

/// A proof, and the port of each formula that was asked for. It may conclude further negative ones.
type Found = Result<(Proof, Vec<Port>), Invalid>;

/// Two proofs with the port of the goal of each, and the ports of the goals that they share out.
type FoundApart = Result<([(Proof, Port); 2], Vec<Port>), Invalid>;

pub(crate) struct Generator {
    pub(crate) rng: fastrand::Rng,
    sizes: Vec<Var>,
    atoms: Vec<Atom>,
    /// How many more rules may be used that do not make a goal smaller.
    detours: u32,
}

/// The same `count` proofs on every run. Each has a cut.
pub(crate) fn proofs(count: u64) -> impl Iterator<Item = (Generator, Proof)> {
    (0..count).map(|seed| {
        let mut generator = Generator::new(seed);
        loop {
            if let Ok(proof) = generator.proof() {
                return (generator, proof);
            }
        }
    })
}

impl Generator {
    pub(crate) fn new(seed: u64) -> Self {
        let atom = |arity| Atom {
            var: Var(100 + arity as u32),
            arity,
        };
        Self {
            rng: fastrand::Rng::with_seed(seed),
            sizes: vec![N],
            atoms: vec![atom(0), atom(1)],
            detours: 0,
        }
    }

    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    fn detour(&mut self, percent: u8) -> bool {
        let is_taken = self.detours > 0 && self.chance(percent);
        self.detours -= u32::from(is_taken);
        is_taken
    }

    fn with_size<T>(&mut self, var: Var, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.sizes.push(var);
        let result = inside(self);
        self.sizes.pop();
        result
    }

    pub(crate) fn poly(&mut self) -> Poly {
        let mut poly = number([0, 1, 1, 1, 2, 2, 3, 4][self.rng.usize(..8)]);
        while self.chance(30) {
            let var = Poly::from(self.sizes[self.rng.usize(..self.sizes.len())]);
            poly += &var.choose(if self.chance(10) { 2 } else { 1 }).unwrap();
        }
        poly
    }

    /// Some `q ⊑ poly`.
    pub(crate) fn part_of(&mut self, poly: &Poly) -> Poly {
        let mut part = Poly::zero();
        for (monomial, coefficient) in poly.terms() {
            let most = u64::try_from(coefficient).unwrap_or(1);
            part += &Poly::term(monomial.clone(), self.rng.u64(..=most).into());
        }
        part
    }

    pub(crate) fn labelled(&mut self, polarity: Polarity, depth: u32) -> Labelled {
        let (index, bound) = (fresh(), self.poly());
        let formula = self.with_size(index, |it| it.formula(polarity, depth));
        Labelled::new(&formula, index, bound).unwrap()
    }

    fn atom(&mut self, polarity: Polarity, atom: Atom) -> Formula {
        let sizes = (0..atom.arity).map(|_| self.poly()).collect();
        Formula::atom(polarity, atom, sizes).unwrap()
    }

    pub(crate) fn formula(&mut self, polarity: Polarity, depth: u32) -> Formula {
        match self.rng.u8(if depth == 0 { 0..2 } else { 1..9 }) {
            0 => Formula::unit(polarity),
            1 => {
                let atom = self.atoms[self.rng.usize(..self.atoms.len())];
                self.atom(polarity, atom)
            }
            2..=3 => {
                let left = self.formula(polarity, depth - 1);
                Formula::pair(left, self.formula(polarity, depth - 1)).unwrap()
            }
            4..=6 => Formula::exponential(self.labelled(!polarity, depth - 1)),
            7 => {
                let atom = Atom::fresh(self.rng.usize(..2));
                self.atoms.push(atom);
                let body = self.formula(polarity, depth - 1);
                self.atoms.pop();
                Formula::quantified(atom, &body).unwrap()
            }
            // An identity, whose atom an axiom can take.
            _ => {
                let atom = Atom::fresh(self.rng.usize(..2));
                let result = self.atom(Negative, atom);
                let argument = Labelled::uniform(result.clone(), number(1));
                let identity = Formula::arrow(&argument, result).unwrap();
                let identity = Formula::quantified(atom, &identity).unwrap();
                if polarity == Negative {
                    identity
                } else {
                    identity.negated()
                }
            }
        }
    }

    pub(crate) fn abstraction(&mut self, arity: usize) -> Abstraction {
        let (parameters, outer): (Vec<Var>, _) =
            ((0..arity).map(|_| fresh()).collect(), self.sizes.len());
        loop {
            self.sizes.extend(&parameters);
            let body = self.formula(Positive, 1);
            self.sizes.truncate(outer);
            if let Ok(abstraction) = Abstraction::new(&parameters, &body) {
                return abstraction;
            }
        }
    }

    /// Some formula below this one.
    pub(crate) fn below(&mut self, formula: &Labelled) -> Labelled {
        self.vary_labelled(formula, true)
    }

    fn vary_poly(&mut self, poly: &Poly, grows: bool) -> Poly {
        match (self.chance(50), grows) {
            (false, _) => poly.clone(),
            (true, true) => poly + &self.poly(),
            (true, false) => self.part_of(poly),
        }
    }

    fn vary_labelled(&mut self, formula: &Labelled, is_down: bool) -> Labelled {
        let (index, grows) = (fresh(), is_down == (formula.polarity() == Negative));
        let body = formula.at(&index.into()).unwrap();
        let body = self.with_size(index, |it| it.vary(&body, is_down));
        Labelled::new(&body, index, self.vary_poly(formula.bound(), grows)).unwrap()
    }

    fn vary(&mut self, formula: &Formula, is_down: bool) -> Formula {
        let polarity = formula.polarity();
        match formula.connective() {
            Connective::Unit => formula.clone(),
            Connective::Atom(atom, sizes) => {
                let grows = is_down == (polarity == Negative);
                let sizes = sizes.iter().map(|size| self.vary_poly(size, grows));
                Formula::atom(polarity, atom, sizes.collect()).unwrap()
            }
            Connective::Pair(left, right) => {
                Formula::pair(self.vary(&left, is_down), self.vary(&right, is_down)).unwrap()
            }
            Connective::Exponential(inner) => {
                Formula::exponential(self.vary_labelled(&inner, is_down))
            }
            Connective::Quantifier(arity) => {
                let atom = Atom::fresh(arity);
                let body = self.vary(&formula.instance(&atom.into()).unwrap(), is_down);
                Formula::quantified(atom, &body).unwrap()
            }
        }
    }

    /// A cut, and then cuts on some formulas of its conclusion, which makes them active.
    fn proof(&mut self) -> Result<Proof, Invalid> {
        self.detours = self.rng.u32(4..14);
        let (mut proof, _) = self.cut(Vec::new())?;
        for occurrence in proof.clone().conclusion() {
            if self.chance(30) {
                self.detours = 2;
                let (other, _) = self.prove(vec![occurrence.formula.negated()])?;
                proof = proof.cut(occurrence.port, &other)?;
            }
        }
        Ok(proof)
    }

    /// A ⊗-tree.
    pub(crate) fn tree(&mut self) -> Proof {
        loop {
            self.detours = 6;
            let goals = vec![self.labelled(Positive, 3), self.labelled(Negative, 2)];
            if let Some((tree, _)) = self.prove(goals).ok().filter(|it| it.0.is_tensor_tree()) {
                return tree;
            }
        }
    }

    fn prove(&mut self, goals: Vec<Labelled>) -> Found {
        if self.detour(12) {
            return self.cut(goals);
        }
        let positive = goals.iter().position(|goal| goal.polarity() == Positive);
        if !goals.is_empty() && self.chance(if positive.is_some() { 25 } else { 90 }) {
            let at = self.rng.usize(..goals.len());
            if Some(at) != positive {
                return self.on(at, goals, Self::negative);
            }
        }
        match positive {
            Some(at) => self.on(at, goals, Self::positive),
            None => self.borrow_positive(goals),
        }
    }

    /// Applies a rule to one goal. The rule puts that goal's port last.
    fn on(
        &mut self,
        at: usize,
        mut goals: Vec<Labelled>,
        rule: fn(&mut Self, Labelled, Vec<Labelled>) -> Found,
    ) -> Found {
        let (proof, mut ports) = rule(self, goals.remove(at), goals)?;
        ports[at..].rotate_right(1);
        Ok((proof, ports))
    }

    /// Proves `others` and `parts`, then joins the parts into one formula, lowered to `goal`.
    fn from(
        &mut self,
        goal: &Labelled,
        parts: &[Labelled],
        others: Vec<Labelled>,
        join: impl FnOnce(&Proof, &[Port]) -> Result<(Proof, Port), Invalid>,
    ) -> Found {
        let count = others.len();
        let (proof, mut ports) = self.prove([&others, parts].concat())?;
        let (proof, port) = join(&proof, &ports.split_off(count))?;
        ports.push(port);
        Ok((proof.lower(port, goal)?, ports))
    }

    /// Every proof starts from a positive formula, so one is made up and derelicted.
    fn borrow_positive(&mut self, mut goals: Vec<Labelled>) -> Found {
        let unit = Labelled::uniform(Formula::unit(Positive), number(1));
        let dual = goals.first().filter(|_| self.chance(50));
        goals.push(dual.map_or(unit, Labelled::negated));
        let (proof, mut ports) = self.on(goals.len() - 1, goals, Self::positive)?;
        Ok((proof.derelict(ports.pop().unwrap())?.0, ports))
    }

    fn negative(&mut self, goal: Labelled, others: Vec<Labelled>) -> Found {
        let bound = goal.bound().clone();
        if self.detour(25) {
            let first = self.part_of(&bound);
            let second = goal.window(&first, &bound.excess_over(&first))?;
            let parts = [goal.with_bound(first), second];
            return self.from(&goal, &parts, others, |p, at| p.contract(at[0], at[1]));
        }
        let can_derelict =
            number(1).is_below(&bound) && others.iter().all(|o| o.polarity() == Negative);
        match goal.at(&number(0))?.connective() {
            _ if self.chance(8) => self.from(&goal, &[], others, |p, _| p.weaken(goal.clone())),
            Connective::Unit => self.from(&goal, &[], others, |p, _| p.bottom(bound)),
            Connective::Pair(..) => {
                let parts = goal
                    .halves()?
                    .map(|half| half.with_bound(self.vary_poly(&bound, false)));
                self.from(&goal, &parts, others, |p, at| p.par(at[0], at[1], bound))
            }
            Connective::Quantifier(arity) => {
                let atom = Atom::fresh(arity);
                let parts = [goal.instance(&atom.into())?];
                self.from(&goal, &parts, others, |p, at| p.forall(at[0], atom))
            }
            Connective::Exponential(inner) if can_derelict => {
                self.from(&goal, &[inner], others, |p, at| {
                    p.derelict_to(at[0], goal.clone())
                })
            }
            _ => self.prove([others, vec![goal]].concat()),
        }
    }

    fn positive(&mut self, goal: Labelled, others: Vec<Labelled>) -> Found {
        let bound = goal.bound().clone();
        let partner = others
            .iter()
            .position(|other| other.is_below(&goal.negated()));
        let (mut proof, last, taken) = match goal.at(&number(0))?.connective() {
            _ if partner.is_some() && self.chance(80) => {
                let (axiom, n, p) = Proof::axiom(others[partner.unwrap()].clone(), goal)?;
                (axiom, p, partner.zip(Some(n)))
            }
            Connective::Unit => Proof::one(bound).map(|(one, port)| (one, port, None))?,
            Connective::Pair(..) if self.chance(93) => {
                let parts = goal
                    .halves()?
                    .map(|half| half.with_bound(self.vary_poly(&bound, true)));
                let ([(left, l), (right, r)], mut ports) = self.apart(parts, others)?;
                let (proof, port) = left.tensor(l, &right, r, bound)?;
                ports.push(port);
                return Ok((proof, ports));
            }
            Connective::Quantifier(arity) if self.chance(93) => {
                let witness = self.abstraction(arity);
                let parts = [goal.instance(&witness)?];
                return self.from(&goal, &parts, others, |p, at| {
                    p.exists(at[0], goal.clone(), witness)
                });
            }
            Connective::Exponential(_) if self.chance(93) => return self.promote(&goal, &others),
            _ => Proof::axiom(self.below(&goal.negated()), goal)
                .map(|(axiom, _, p)| (axiom, p, None))?,
        };
        let mut ports = Vec::new();
        for (at, other) in others.into_iter().enumerate() {
            let port;
            (proof, port) = match taken {
                Some((partner, port)) if partner == at => (proof, port),
                _ => proof.weaken(other)?,
            };
            ports.push(port);
        }
        ports.push(last);
        Ok((proof, ports))
    }

    fn promote(&mut self, goal: &Labelled, doors: &[Labelled]) -> Found {
        let (index, rounds) = (fresh(), goal.bound());
        let mut inside = Vec::new();
        for door in doors {
            let fits = |each: &Poly| {
                each.sum(index, rounds)
                    .is_ok_and(|all| all.is_below(door.bound()))
            };
            let choices = [
                &Poly::from(index) + &number(1),
                index.into(),
                number(2),
                number(1),
            ];
            let each = choices.into_iter().find(fits).unwrap_or_default();
            inside.push(door.window(&each.sum(index, &index.into())?, &each)?);
        }
        inside.push(goal.contents(&index.into())?);
        let (proof, mut ports) = self.with_size(index, |it| it.prove(inside))?;
        let (mut proof, bang) = proof.promote(ports.pop().unwrap(), index, rounds.clone())?;
        for (port, door) in ports.iter().zip(doors) {
            proof = proof.lower(*port, door)?;
        }
        ports.push(bang);
        Ok((proof, ports))
    }

    fn cut(&mut self, goals: Vec<Labelled>) -> Found {
        let formula = self.labelled(Negative, 3);
        let ([(left, port), (right, _)], ports) =
            self.apart([formula.clone(), formula.negated()], goals)?;
        Ok((left.cut(port, &right)?, ports))
    }

    /// One proof for each of two goals, with the other goals shared out between them.
    fn apart(&mut self, [first, second]: [Labelled; 2], others: Vec<Labelled>) -> FoundApart {
        let mut goals = [vec![first], vec![second]];
        let mut places = Vec::new();
        for other in others {
            let side = usize::from(other.polarity() == Negative && self.rng.bool());
            places.push((side, goals[side].len()));
            goals[side].push(other);
        }
        let [left, right] = goals;
        let found = [self.prove(left)?, self.prove(right)?];
        let ports = places.iter().map(|&(side, at)| found[side].1[at]).collect();
        Ok((found.map(|(proof, ports)| (proof, ports[0])), ports))
    }
}
