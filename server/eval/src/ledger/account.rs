//! What each closure has left, and the scopes in which polynomials get their values.

use super::Fault;
use crate::{Place, recurse};
use bllp_kernel::{BinderId, Formula, Type};
use bllp_poly::{Natural, Poly, Var};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

/// The balance of every closure that the configuration can still reach.
#[derive(Default)]
pub(super) struct Book {
    pub(super) balances: FxHashMap<u64, Balance>,
    /// The sum of their weights.
    pub(super) weight: Natural,
}

pub(super) struct Balance {
    pub(super) entries: Natural,
    /// Of all entries left.
    pub(super) weight: Natural,
    /// The indices entered so far, if entries differ.
    taken: BTreeSet<Natural>,
}

/// A closure. It leaves the book when nothing refers to it.
pub(super) struct Account {
    pub(super) number: u64,
    pub(super) place: Place,
    pub(super) scope: Scope,
    /// Numbers the entries, where something depends on which one it is.
    pub(super) index: Option<Var>,
    pub(super) count: Natural,
    pub(super) book: Rc<RefCell<Book>>,
}

/// The part of a closure's entries that one variable or one slot of a stack may take.
#[derive(Clone)]
pub(super) struct Share {
    pub(super) account: Rc<Account>,
    /// The closure's index for the share's index 0.
    pub(super) first: Natural,
    /// False once a type has treated all its entries alike; then any free one serves.
    pub(super) is_exact: bool,
}

/// A slot of a stack.
#[derive(Clone)]
pub(super) enum Slot {
    Argument(Share),
    /// What an instantiation puts for the atom of the next `forall`.
    Type(Formula, Scope),
}

#[derive(Clone, Default)]
pub(super) struct Scope(Option<Rc<Cell>>);

struct Cell(Fact, Scope);

pub(super) enum Fact {
    Size(Var, Natural),
    Atom(Var, Formula, Scope),
    Argument(BinderId, Share),
    /// With the variable's type. The top of the stack is last.
    Continuation(BinderId, Type, Vec<Slot>),
}

impl Drop for Scope {
    fn drop(&mut self) {
        if let Some(cell) = self.0.take().and_then(Rc::into_inner) {
            recurse(|| drop(cell));
        }
    }
}

impl Scope {
    pub(super) fn with(&self, facts: impl IntoIterator<Item = Fact>) -> Self {
        let add = |rest, fact| Self(Some(Rc::new(Cell(fact, rest))));
        facts.into_iter().fold(self.clone(), add)
    }

    /// The newest fact that `pick` accepts.
    pub(super) fn find<'a, T>(&'a self, pick: impl Fn(&'a Fact) -> Option<T>) -> Option<T> {
        let mut cells = std::iter::successors(self.0.as_deref(), |cell| cell.1.0.as_deref());
        cells.find_map(|cell| pick(&cell.0))
    }

    /// A size that the run leaves open is 0. The derivation holds at every value of it.
    pub(super) fn evaluate(&self, poly: &Poly) -> Natural {
        poly.evaluate(|wanted| {
            let value = self.find(|fact| match fact {
                Fact::Size(var, value) if *var == wanted => Some(value.clone()),
                _ => None,
            });
            value.unwrap_or_default()
        })
    }
}

impl Account {
    /// Enters the closure in the book, with the weight of all its entries.
    pub(super) fn open(self, weight: Natural) -> Share {
        let balance = Balance {
            entries: self.count.clone(),
            weight,
            taken: BTreeSet::new(),
        };
        self.book.borrow_mut().weight += &balance.weight;
        self.book.borrow_mut().balances.insert(self.number, balance);
        Share {
            account: Rc::new(self),
            first: Natural::ZERO,
            is_exact: true,
        }
    }
}

impl Drop for Account {
    fn drop(&mut self) {
        let book = &mut *self.book.borrow_mut();
        if let Some(balance) = book.balances.remove(&self.number) {
            book.weight -= balance.weight;
        }
    }
}

impl Share {
    /// Takes the entry `at`, whose weight is `each` in the scope that is returned.
    pub(super) fn enter(&self, at: Natural, each: &Poly) -> Result<Scope, Fault> {
        let account = &self.account;
        let overdrawn = Fault::Overdrawn(account.number);
        let book = &mut *account.book.borrow_mut();
        let balance = book.balances.get_mut(&account.number);
        let balance = balance
            .filter(|it| !it.entries.is_zero())
            .ok_or(overdrawn)?;
        let mut index = self.first.clone();
        if account.index.is_some() {
            if self.is_exact {
                index += at;
            }
            while !self.is_exact && balance.taken.contains(&index) {
                index += 1u8;
            }
            if index >= account.count || !balance.taken.insert(index.clone()) {
                return Err(overdrawn);
            }
        }
        let scope = (account.scope).with(account.index.map(|var| Fact::Size(var, index)));
        let weight = scope.evaluate(each);
        if weight > balance.weight {
            return Err(overdrawn);
        }
        balance.entries -= 1u8;
        balance.weight -= &weight;
        book.weight -= weight;
        Ok(scope)
    }
}
