//! The checker: the only way to make a proof.

use super::{Node, Occurrence, Port, Proof, Rule};
use crate::invalid::{Invalid, Result, require};
use crate::{Formula, Labelled};
use bllp_poly::{Poly, Var};
use std::rc::Rc;

const ARITY: &str = "a rule has its number of premises and formulas";

impl Proof {
    /// Applies a rule, if its conditions hold. [`Rule`] says what each one uses and gives.
    ///
    /// Cut elimination expects that no two rules of a proof give the same port. So take each port
    /// from [`Port::fresh`], and [`Self::copy`] a proof that is used twice.
    pub fn new(
        rule: Rule,
        premises: Vec<Self>,
        uses: Vec<Port>,
        gives: Vec<Occurrence>,
    ) -> Result<Self> {
        let expected = match rule {
            Rule::Axiom | Rule::One => 0,
            Rule::Cut | Rule::Tensor => 2,
            _ => 1,
        };
        require(premises.len() == expected, ARITY)?;
        let used = (uses.iter().enumerate())
            .map(|(at, &port)| {
                let premise = premises.get(at).or(premises.last());
                premise.ok_or(Invalid::Violates(ARITY))?.formula(port)
            })
            .collect::<Result<Vec<&Labelled>>>()?;
        let above = premises.iter().flat_map(Self::conclusion);
        let context = above.clone().filter(|o| !uses.contains(&o.port));
        let conclusion: Vec<Occurrence> = context.chain(&gives).cloned().collect();
        let (context, _) = conclusion.split_at(conclusion.len() - gives.len());
        let is_linear = above.count() == context.len() + uses.len() && are_distinct(&conclusion);
        require(is_linear, "each formula has a port of its own")?;
        let positives = conclusion.iter().filter(|o| !o.formula.is_negative());
        require(positives.count() <= 1, "at most one formula is positive")?;
        let given: Vec<&Labelled> = gives.iter().map(|o| &o.formula).collect();
        conditions(&rule, &used, &given, context)?;
        let size = (premises.iter().map(Self::size)).fold(1, usize::saturating_add);
        Ok(Self(Rc::new(Node {
            free: free_variables(&rule, &premises, &gives),
            pre_weight: Default::default(),
            rule,
            premises,
            uses,
            conclusion,
            given: gives.len(),
            size,
        })))
    }
}

fn free_variables(rule: &Rule, premises: &[Proof], gives: &[Occurrence]) -> Vec<Var> {
    let mut free: Vec<Var> = premises.iter().flat_map(|it| &it.0.free).copied().collect();
    match rule {
        Rule::Promotion(index) => free.retain(|var| var != index),
        Rule::Forall(atom) => free.retain(|var| *var != atom.var),
        Rule::Exists(witness) => free.extend(witness.body.free()),
        _ => {}
    }
    for Occurrence { formula, .. } in gives {
        free.extend(formula.body.free());
        free.extend(formula.bound.occurrences());
    }
    free.sort_unstable();
    free.dedup();
    free
}

fn are_distinct(sequent: &[Occurrence]) -> bool {
    let mut ports: Vec<Port> = sequent.iter().map(|o| o.port).collect();
    ports.sort_unstable();
    ports.is_sorted_by(|a, b| a < b)
}

fn conditions(
    rule: &Rule,
    used: &[&Labelled],
    given: &[&Labelled],
    context: &[Occurrence],
) -> Result<()> {
    let negative = |n: &Labelled| require(n.is_negative(), "the formula is negative");
    let positive = |p: &Labelled| require(!p.is_negative(), "the formula is positive");
    match (rule, used, given) {
        (Rule::Axiom, [], [n, p]) => {
            negative(n)?;
            require(n.is_below(&p.negated()), "an axiom has N ⊑ P⊥")
        }
        (Rule::Cut, [n, p], []) => {
            negative(n)?;
            require(n.negated() == **p, "the formulas of a cut are dual")
        }
        (Rule::Par, [n, m], [whole]) => {
            negative(whole)?;
            pair(n, m, whole)
        }
        (Rule::Tensor, [p, q], [whole]) => {
            positive(whole)?;
            pair(p, q, whole)
        }
        (Rule::Promotion(index), [n, inside @ ..], [bang, doors @ ..]) => {
            positive(bang)?;
            let is_closed = context.is_empty() && inside.len() == doors.len();
            require(is_closed, "a box has a door for each formula")?;
            promotion(*index, n, inside, bang, doors)
        }
        (Rule::Dereliction, [p], [n]) => {
            positive(p)?;
            require(Poly::one().is_below(n.bound()), "a dereliction has 1 ⊑ q")?;
            let first = n.at(&Poly::zero())?;
            let fits = first.is_below(&Formula::exponential((*p).clone()));
            require(fits, "a dereliction's formula at 0 is below ?P")
        }
        (Rule::Weakening, [], [n]) => negative(n),
        (Rule::Contraction, [n, m], [whole]) => {
            negative(whole)?;
            require(whole.is_below(&n.plus(m)?), "a contraction gives L ⊑ N ⊎ M")
        }
        (Rule::Bottom, [], [unit]) => negative(unit).and(require(unit.is_unit(), "⊥ gives ⊥")),
        (Rule::One, [], [unit]) => positive(unit).and(require(unit.is_unit(), "1 gives 1")),
        (Rule::Forall(atom), [n], [whole]) => {
            negative(whole)?;
            let escapes = context.iter().any(|o| o.formula.mentions(atom.var));
            require(!escapes, "the atom of ∀ is not free in the context")?;
            require(n.quantified(*atom)? == **whole, "∀ binds its atom")
        }
        (Rule::Exists(witness), [p], [whole]) => {
            positive(whole)?;
            require(whole.instance(witness)? == **p, "∃ hides its witness")
        }
        _ => Err(Invalid::Violates(ARITY)),
    }
}

/// The halves keep their formulas. The polarity decides which way their bounds may differ.
fn pair(left: &Labelled, right: &Labelled, whole: &Labelled) -> Result<()> {
    let joined = Labelled::pair(left, right, whole.bound().clone())?;
    require(joined == *whole, "⊗ and ⅋ join the formulas that they use")?;
    let fits = |half: &Labelled| half.with_bound(whole.bound().clone()).is_below(half);
    require(
        fits(left) && fits(right),
        "the label of ⅋ is above those of its halves, and that of ⊗ below",
    )
}

fn promotion(
    index: Var,
    n: &Labelled,
    inside: &[&Labelled],
    bang: &Labelled,
    doors: &[&Labelled],
) -> Result<()> {
    let escapes = bang.mentions(index) || doors.iter().any(|door| door.mentions(index));
    require(!escapes, "the index of a box is not free in its conclusion")?;
    require(
        bang.contents(&index.into())? == *n,
        "! holds the box's formula",
    )?;
    inside.iter().zip(doors).try_for_each(|(m, door)| {
        let total = m.sum(index, bang.bound())?;
        require(
            door.is_below(&total),
            "a door is below the sum of its rounds",
        )
    })
}
