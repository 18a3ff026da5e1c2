//! Reduction as its definition reads: named variables, and a search from the root at each step.

use bllp_eval::{Rule, Strategy};
use std::cell::Cell;
use std::fmt;

#[derive(Clone)]
pub(crate) enum Term {
    Var(u32),
    Lambda(u32, Box<Term>),
    Mu(u32, Box<Term>),
    Name(u32, Box<Term>),
    App(Box<Term>, Box<Term>),
}

use Term::{App, Lambda, Mu, Name, Var};

thread_local! {
    static NAMES: Cell<u32> = const { Cell::new(100) };
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Var(x) => write!(f, "v{x}"),
            Lambda(x, t) => write!(f, r"(\v{x}. {t})"),
            Mu(a, t) => write!(f, "(mu v{a}. {t})"),
            Name(a, t) => write!(f, "([v{a}] {t})"),
            App(t, u) => write!(f, "({t} {u})"),
        }
    }
}

impl Term {
    /// An untyped term with few names, so that they clash. `v0` and `[v1]` may be free in it;
    /// λ-variables are even and μ-variables odd.
    pub(crate) fn random(rng: &mut fastrand::Rng, scope: &[u32], depth: u32) -> Self {
        let choice = rng.u8(..if depth == 0 { 1 } else { 12 });
        let bound = 2 * rng.u32(..3) + u32::from(choice > 3);
        let parity = u32::from(choice > 0);
        let candidates: Vec<u32> = [scope, &[0, 1]]
            .concat()
            .into_iter()
            .filter(|x| x % 2 == parity)
            .collect();
        let variable = rng.choice(candidates).unwrap();
        let mut part =
            |binder: &[u32]| Box::new(Self::random(rng, &[scope, binder].concat(), depth - 1));
        match choice {
            0 => Var(variable),
            1..4 => Lambda(bound, part(&[bound])),
            4 => Mu(bound, part(&[bound])),
            5 => Mu(bound, Box::new(Name(bound, part(&[bound])))),
            6 => Name(variable, part(&[])),
            _ => App(part(&[]), part(&[])),
        }
    }

    /// Rebuilds each free occurrence of `x`, from its rebuilt named term if it has one. Every
    /// binder on the way gets a new name.
    fn replace(&self, x: u32, with: &dyn Fn(Option<Self>) -> Self) -> Self {
        let under = |binder: fn(u32, Box<Self>) -> Self, y: u32, t: &Self| {
            let new = NAMES.replace(NAMES.get() + 1);
            binder(new, Box::new(t.rename(y, new).replace(x, with)))
        };
        match self {
            Var(y) if *y == x => with(None),
            Var(y) => Var(*y),
            Name(a, t) if *a == x => with(Some(t.replace(x, with))),
            Name(a, t) => Name(*a, Box::new(t.replace(x, with))),
            App(t, u) => App(Box::new(t.replace(x, with)), Box::new(u.replace(x, with))),
            Lambda(y, t) => under(Lambda, *y, t),
            Mu(a, t) => under(Mu, *a, t),
        }
    }

    /// `new` occurs nowhere.
    fn rename(&self, old: u32, new: u32) -> Self {
        let (name, part) = (
            |x: &u32| if *x == old { new } else { *x },
            |t: &Self| Box::new(t.rename(old, new)),
        );
        match self {
            Var(x) => Var(name(x)),
            Lambda(x, t) => Lambda(name(x), part(t)),
            Mu(a, t) => Mu(name(a), part(t)),
            Name(a, t) => Name(name(a), part(t)),
            App(t, u) => App(part(t), part(u)),
        }
    }

    fn mentions(&self, x: u32) -> bool {
        match self {
            Var(y) => *y == x,
            Lambda(y, t) | Mu(y, t) => *y != x && t.mentions(x),
            Name(a, t) => *a == x || t.mentions(x),
            App(t, u) => t.mentions(x) || u.mentions(x),
        }
    }

    fn contract(&self) -> Option<(Rule, Self)> {
        let (App(part, _) | Mu(_, part) | Name(_, part)) = self else {
            return None;
        };
        Some(match (self, &**part) {
            (App(_, u), Lambda(x, t)) => (Rule::Beta, t.replace(*x, &|_| (**u).clone())),
            (App(_, u), Mu(a, t)) => {
                let new = NAMES.replace(NAMES.get() + 1);
                let pass =
                    |v: Option<Self>| Name(new, Box::new(App(Box::new(v.unwrap()), u.clone())));
                (Rule::Mu, Mu(new, Box::new(t.replace(*a, &pass))))
            }
            (Mu(a, _), Name(b, t)) if a == b && !t.mentions(*a) => (Rule::Theta, (**t).clone()),
            (Name(a, _), Mu(b, t)) => (
                Rule::Rho,
                t.replace(*b, &|v| Name(*a, Box::new(v.unwrap()))),
            ),
            _ => return None,
        })
    }

    pub(crate) fn step(&self, strategy: Strategy) -> Option<(Rule, Self)> {
        let spine = if strategy == Strategy::Head {
            Strategy::Weak
        } else {
            strategy
        };
        let inside = |t: &Self, strategy, wrap: &dyn Fn(Box<Self>) -> Self| {
            t.step(strategy).map(|(rule, t)| (rule, wrap(Box::new(t))))
        };
        self.contract().or_else(|| match self {
            Lambda(x, t) if strategy != Strategy::Weak => inside(t, strategy, &|t| Lambda(*x, t)),
            Mu(a, t) if strategy != Strategy::Weak => inside(t, strategy, &|t| Mu(*a, t)),
            Name(a, t) => inside(t, spine, &|t| Name(*a, t)),
            App(t, u) => inside(t, spine, &|t| App(t, u.clone())).or_else(|| {
                (strategy == Strategy::Normal)
                    .then(|| inside(u, strategy, &|u| App(t.clone(), u)))?
            }),
            _ => None,
        })
    }
}
