//! The weights of K's configurations, for pure programs.
//!
//! Each closure carries the entries that its type has left. A configuration weighs what its focus
//! does, plus the weights of all entries left in the closures that it can reach. A variable moves
//! one entry from a closure into the focus, so the weight falls at each transition.

mod account;
mod spine;

use crate::{Place, Program, Symbol};
use account::{Account, Book, Fact, Scope, Slot};
use bllp_kernel::{
    BinderId, Continuation, Derivation, Formula, Rule, Scheme, Term, TermId, TypeKind, Wrapper,
};
use bllp_poly::{Monomial, Natural, Poly};
use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

/// What the kernel checked for one definition.
pub struct Typing {
    pub derivation: Derivation,
    /// Indexed by `TermId`: the `machine` weight of one entry of each term.
    pub weights: Vec<Poly>,
    /// Indexed by `TermId`: for a term that is a function, how often it enters its argument.
    pub counts: Vec<Option<Poly>>,
}

/// Why a configuration has no weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The closure with this number is entered more often than its type allows. The type system
    /// is unsound if this ever happens.
    Overdrawn(u64),
    /// The term has no derivation, or is not pure.
    Untyped,
    /// Following the derivation's indices takes too long.
    TooLarge,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Overdrawn(n) => {
                write!(f, "closure #{n} is entered more often than its type allows")
            }
            Self::Untyped => f.write_str("only a pure program with a bound has weights"),
            Self::TooLarge => f.write_str("the weights are too large to follow"),
        }
    }
}

/// Follows a [`Machine`](crate::Machine) that was started with no arguments, one transition at a time.
pub struct Ledger<'p> {
    program: &'p Program,
    /// Indexed by symbol.
    typings: &'p [Option<Typing>],
    focus: Place,
    scope: Scope,
    /// The top is last.
    stack: Vec<Slot>,
    book: Rc<RefCell<Book>>,
    closures: u64,
}

/// The scope in which a scheme's variables have the values that `outer` gives to an instance.
fn instance(scheme: &Scheme, sizes: &[Poly], formulas: &[Formula], outer: &Scope) -> Scope {
    let sizes =
        (scheme.sizes.iter().zip(sizes)).map(|(var, size)| Fact::Size(*var, outer.evaluate(size)));
    let atoms = (scheme.atoms.iter().zip(formulas))
        .map(|(atom, formula)| Fact::Atom(atom.var, formula.clone(), outer.clone()));
    Scope::default().with(sizes.chain(atoms))
}

impl<'p> Ledger<'p> {
    /// Starts at the body of a definition. `typings` is indexed by [`Symbol::index`].
    pub fn new(
        program: &'p Program,
        typings: &'p [Option<Typing>],
        definition: Symbol,
    ) -> Result<Self, Fault> {
        let body = program
            .body(definition)
            .filter(|_| program.first_impure().is_none());
        let term = body.ok_or(Fault::Untyped)?.root;
        Ok(Self {
            program,
            typings,
            focus: Place { definition, term },
            scope: Scope::default(),
            stack: Vec::new(),
            book: Rc::default(),
            closures: 0,
        })
    }

    /// A bound on the transitions still to come.
    pub fn weight(&self) -> Result<Natural, Fault> {
        Ok(self.scope.evaluate(self.weight_at(self.focus)?) + &self.book.borrow().weight)
    }

    /// How often the closure of a [`Slot`](crate::Slot) may still be entered.
    pub fn entries_left(&self, closure: u64) -> Option<Natural> {
        Some(self.book.borrow().balances.get(&closure)?.entries.clone())
    }

    fn typing(&self, symbol: Symbol) -> Result<&'p Typing, Fault> {
        let typing = self.typings.get(symbol.index());
        typing.and_then(Option::as_ref).ok_or(Fault::Untyped)
    }

    fn weight_at(&self, place: Place) -> Result<&'p Poly, Fault> {
        let weights = &self.typing(place.definition)?.weights;
        weights.get(place.term.0 as usize).ok_or(Fault::Untyped)
    }

    /// Makes the transition that the machine has just made.
    pub fn step(&mut self) -> Result<(), Fault> {
        let Place { definition, term } = self.focus;
        let body = self.program.body(definition).ok_or(Fault::Untyped)?;
        let steps = &self.typing(definition)?.derivation.steps;
        let step = steps.get(term.0 as usize).ok_or(Fault::Untyped)?;
        step.wrappers
            .iter()
            .for_each(|wrapper| self.pass_type(wrapper));
        self.focus.term = match (&body[term], &step.rule) {
            (Term::Var(x), Rule::Var { at }) => self.enter(*x, self.scope.evaluate(at))?,
            (Term::Var(x), _) => self.enter(*x, Natural::ZERO)?,
            (Term::Global(id), Rule::Global(at)) => {
                let callee = self.program.resolve(definition, *id);
                let scheme = &self.typing(callee)?.derivation.scheme;
                self.scope = instance(scheme, &at.sizes, &at.formulas, &self.scope);
                self.focus.definition = callee;
                self.program.body(callee).ok_or(Fault::Untyped)?.root
            }
            (Term::App(t, u), rule) => self.push(*t, *u, rule).map(|()| *t)?,
            (Term::Lambda(x, t), Rule::Lambda(ty)) => {
                let (Some(Slot::Argument(mut share)), TypeKind::Arrow { count, .. }) =
                    (self.stack.pop(), ty.kind())
                else {
                    return Err(Fault::Untyped);
                };
                share.is_exact &= count.index.is_some();
                self.scope = self.scope.with([Fact::Argument(*x, share)]);
                *t
            }
            (Term::Mu(a, t), Rule::Mu(ty)) => {
                let stack = std::mem::take(&mut self.stack);
                self.scope = self.scope.with([Fact::Continuation(*a, ty.clone(), stack)]);
                *t
            }
            (Term::Name(Continuation::Bound(a), t), Rule::Name { starts }) => {
                let captured = self.scope.find(|fact| match fact {
                    Fact::Continuation(binder, ty, stack) if binder == a => Some((ty, stack)),
                    _ => None,
                });
                let (ty, stack) = captured.ok_or(Fault::Untyped)?;
                self.stack = stack.clone();
                spine::jump(&mut self.stack, ty, starts, &self.scope)?;
                *t
            }
            (Term::Name(Continuation::Assumed(_), t) | Term::Tick(t), _) => *t,
            _ => return Err(Fault::Untyped),
        };
        Ok(())
    }

    /// An instantiation passes its formula on the stack, as an application does its argument.
    fn pass_type(&mut self, wrapper: &Wrapper) {
        match wrapper {
            Wrapper::Instantiate(formula) => {
                self.stack
                    .push(Slot::Type(formula.clone(), self.scope.clone()));
            }
            Wrapper::Generalize(atom) => {
                if let Some(Slot::Type(formula, scope)) =
                    self.stack.pop_if(|top| matches!(top, Slot::Type(..)))
                {
                    self.scope = self.scope.with([Fact::Atom(atom.var, formula, scope)]);
                }
            }
            Wrapper::Subsume(_) | Wrapper::Open(..) => {}
        }
    }

    /// Takes one entry of a variable's closure, and gives its term.
    fn enter(&mut self, x: BinderId, at: Natural) -> Result<TermId, Fault> {
        let share = self.scope.find(|fact| match fact {
            Fact::Argument(binder, share) if *binder == x => Some(share.clone()),
            _ => None,
        });
        let share = share.ok_or(Fault::Untyped)?;
        self.focus = share.account.place;
        self.scope = share.enter(at, self.weight_at(self.focus)?)?;
        Ok(self.focus.term)
    }

    /// Makes a closure with as many entries as the function's type asks for.
    fn push(&mut self, function: TermId, argument: TermId, rule: &Rule) -> Result<(), Fault> {
        let counts = &self.typing(self.focus.definition)?.counts;
        let count = counts.get(function.0 as usize).and_then(Option::as_ref);
        let count = self.scope.evaluate(count.ok_or(Fault::Untyped)?);
        let place = Place {
            term: argument,
            ..self.focus
        };
        let each = self.weight_at(place)?;
        let (index, weight) = match *rule {
            Rule::App { index } => {
                let all = each.sum(index, &Poly::term(Monomial::default(), count.clone()));
                (
                    Some(index),
                    self.scope.evaluate(&all.map_err(|_| Fault::TooLarge)?),
                )
            }
            _ => (None, self.scope.evaluate(each) * &count),
        };
        self.closures += 1;
        let account = Account {
            number: self.closures,
            place,
            scope: self.scope.clone(),
            index,
            count,
            book: self.book.clone(),
        };
        self.stack.push(Slot::Argument(account.open(weight)));
        Ok(())
    }
}
