//! Small-step reduction of pure terms, outermost redex first.

mod convert;
mod term;

use crate::rename::printer;
use crate::{Place, Program, Symbol};
use bllp_kernel::Body;
use bllp_poly::Notation;
use std::ops::Range;
use std::sync::Arc;
use term::{Form, Pure, Target};

/// Where a redex may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// In function position and under `[a]`, but under no binder.
    Weak,
    /// Where `Weak` looks, below any leading `\` and `mu`.
    Head,
    /// Anywhere, leftmost first.
    Normal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// `(\x. t) u → t[u/x]`
    Beta,
    /// `(mu a. t) u → mu a. t[[a] v u / [a] v]`
    Mu,
    /// `mu a. [a] t → t`, if `a` is not free in `t`
    Theta,
    /// `[a] mu b. t → t[a/b]`
    Rho,
}

impl Rule {
    pub fn name(self, notation: Notation) -> &'static str {
        match self {
            Self::Beta => notation.pick("beta", "β"),
            Self::Mu => notation.pick("mu", "μ"),
            Self::Theta => notation.pick("theta", "θ"),
            Self::Rho => notation.pick("rho", "ρ"),
        }
    }
}

/// Why a reduction takes no further step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The strategy finds no redex.
    Normal,
    OutOfFuel,
    /// The next step, or unfolding, would pass the size limit.
    TooLarge,
    /// This definition unfolds for ever without showing a redex.
    Circular(Symbol),
}

/// The program uses data or integers, here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Impure(pub Place);

/// A term as source text, with the bytes that one subterm takes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Marked {
    pub text: String,
    pub mark: Range<usize>,
}

/// A term on its way to a normal form. Definitions unfold, for free, when the search reaches them.
pub struct Reduction<'p> {
    program: &'p Program,
    /// Indexed by symbol.
    definitions: Vec<Option<Pure>>,
    strategy: Strategy,
    /// No redex lies to the left of the focus, or around it.
    focus: Pure,
    context: Vec<Frame>,
    /// How many frames are `mu a. [a] □`.
    almost_theta: usize,
    size: u64,
    steps: u64,
    fuel: u64,
    max_size: u64,
}

/// One level of the term around the focus.
enum Frame {
    Lambda(Arc<str>),
    /// With whether its body is named by it.
    Mu(Arc<str>, bool),
    Name(Target),
    Function {
        argument: Pure,
    },
    Argument {
        function: Pure,
    },
}

impl Frame {
    fn plug(&self, term: Pure) -> Pure {
        Pure::from(match self {
            Self::Lambda(x) => Form::Lambda(x.clone(), term),
            Self::Mu(a, _) => Form::Mu(a.clone(), term),
            Self::Name(target) => Form::Name(*target, term),
            Self::Function { argument } => Form::App(term, argument.clone()),
            Self::Argument { function } => Form::App(function.clone(), term),
        })
    }
}

impl<'p> Reduction<'p> {
    /// The most steps, unless [`Self::with_fuel`] says otherwise.
    pub const FUEL: u64 = 1_000_000;
    /// The most nodes in a term, unless [`Self::with_max_size`] says otherwise.
    pub const MAX_SIZE: u64 = 2_000_000;

    /// Starts at the body of a definition.
    pub fn new(program: &'p Program, start: Symbol, strategy: Strategy) -> Result<Self, Impure> {
        if let Some(place) = program.first_impure() {
            return Err(Impure(place));
        }
        let import = |symbol| convert::import(program, symbol);
        let definitions: Vec<_> = program.symbols().map(import).collect();
        let focus = (definitions[start.index()].clone()).unwrap_or(Form::Global(start).into());
        Ok(Self {
            program,
            definitions,
            strategy,
            size: focus.size(),
            focus,
            context: Vec::new(),
            almost_theta: 0,
            steps: 0,
            fuel: Self::FUEL,
            max_size: Self::MAX_SIZE,
        })
    }

    #[must_use]
    pub fn with_fuel(self, fuel: u64) -> Self {
        Self { fuel, ..self }
    }

    #[must_use]
    pub fn with_max_size(self, max_size: u64) -> Self {
        Self { max_size, ..self }
    }

    /// The steps taken so far.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Steps until there is a reason to stop.
    pub fn run(&mut self) -> Stop {
        loop {
            if let Err(stop) = self.step() {
                return stop;
            }
        }
    }

    /// Finds the next redex, which [`Self::show`] then marks, and names its rule.
    pub fn next_redex(&mut self) -> Result<Rule, Stop> {
        // Unfoldings since the search last passed a variable. A definition that comes back twice
        // has come back in the same place, and will for ever.
        let mut unfolded = rustc_hash::FxHashMap::<Symbol, u8>::default();
        loop {
            if let Some(rule) = redex(&self.focus) {
                return Ok(rule);
            }
            if let Form::Global(symbol) = *self.focus.form()
                && let Some(body) = self.definitions[symbol.index()].clone()
            {
                let times = unfolded.entry(symbol).or_default();
                *times += 1;
                if *times > 2 {
                    return Err(Stop::Circular(symbol));
                }
                self.make_room(body.size())?;
                self.replace(body);
            } else if !self.descend() {
                unfolded.clear();
                self.next_argument().ok_or(Stop::Normal)?;
            }
        }
    }

    /// Contracts the next redex.
    pub fn step(&mut self) -> Result<Rule, Stop> {
        let rule = self.next_redex()?;
        if self.steps >= self.fuel {
            return Err(Stop::OutOfFuel);
        }
        let (reduct, erases) = self.contract()?;
        self.replace(reduct);
        // Erasing the last use of a name turns a `mu a. [a] …` far above into a θ-redex.
        while erases && self.almost_theta > 0 {
            self.ascend();
        }
        self.steps += 1;
        Ok(rule)
    }

    /// The whole term, with the redex marked if [`Self::next_redex`] has just found one.
    pub fn show(&self, notation: Notation) -> Marked {
        let body = self.term();
        let descend = |term, frame: &Frame| {
            body[term].parts()[usize::from(matches!(frame, Frame::Argument { .. }))]
        };
        let focus = self.context.iter().fold(body.root, descend);
        let (text, mark) = printer(&body, self.program, notation).show_marked(body.root, focus);
        Marked { text, mark }
    }

    /// The whole term. Its `GlobalId`s are positions in [`Program::symbols`].
    pub fn term(&self) -> Body {
        let frames = self.context.iter().rev();
        let term = frames.fold(self.focus.clone(), |term, frame| frame.plug(term));
        convert::export(&term, self.program)
    }

    /// The reduct of the focus, and whether it may have lost a free name.
    fn contract(&self) -> Result<(Pure, bool), Stop> {
        Ok(match self.focus.form() {
            Form::App(function, u) => match function.form() {
                Form::Lambda(_, t) => {
                    let uses = t.occurrences(0, u64::MAX);
                    self.make_room(uses.saturating_mul(u.size() - 1).saturating_add(t.size()))?;
                    (t.substitute(u), uses == 0 && !u.is_closed())
                }
                Form::Mu(a, t) => {
                    let uses = t.occurrences(0, u64::MAX);
                    self.make_room(
                        (uses.saturating_mul(u.size() + 1)).saturating_add(t.size() + 1),
                    )?;
                    let reduct = Form::Mu(a.clone(), t.pass(u));
                    (reduct.into(), uses == 0 && !u.is_closed())
                }
                _ => return Err(Stop::Normal),
            },
            Form::Mu(_, named) => match named.form() {
                Form::Name(own, t) => (t.redirect(*own), false),
                _ => return Err(Stop::Normal),
            },
            Form::Name(target, abstraction) => match abstraction.form() {
                Form::Mu(_, t) => (t.redirect(*target), true),
                _ => return Err(Stop::Normal),
            },
            _ => return Err(Stop::Normal),
        })
    }

    /// Refuses a replacement for the focus that would make the term grow past the limit.
    fn make_room(&self, size: u64) -> Result<(), Stop> {
        let total = (self.size - self.focus.size()).saturating_add(size);
        if total > self.max_size.max(self.size) {
            return Err(Stop::TooLarge);
        }
        Ok(())
    }

    /// Replaces the focus, and backs up to the parent, which may have become a redex.
    fn replace(&mut self, term: Pure) {
        self.size = self.size - self.focus.size() + term.size();
        self.focus = term;
        if let (Some(Frame::Function { .. }), Form::Lambda(..) | Form::Mu(..))
        | (Some(Frame::Name(_)), Form::Mu(..))
        | (Some(Frame::Mu(..)), Form::Name(Target::Bound(0), _)) =
            (self.context.last(), self.focus.form())
        {
            self.ascend();
        }
    }

    /// Moves to the first part, if the strategy allows it.
    fn descend(&mut self) -> bool {
        let enters_binders = match self.strategy {
            Strategy::Weak => false,
            Strategy::Head => matches!(
                self.context.last(),
                None | Some(Frame::Lambda(_) | Frame::Mu(..))
            ),
            Strategy::Normal => true,
        };
        let (frame, part) = match self.focus.form().clone() {
            Form::Lambda(x, t) if enters_binders => (Frame::Lambda(x), t),
            Form::Mu(a, t) if enters_binders => {
                let is_named = matches!(t.form(), Form::Name(Target::Bound(0), _));
                self.almost_theta += usize::from(is_named);
                (Frame::Mu(a, is_named), t)
            }
            Form::Name(target, t) => (Frame::Name(target), t),
            Form::App(t, argument) => (Frame::Function { argument }, t),
            _ => return false,
        };
        self.context.push(frame);
        self.focus = part;
        true
    }

    fn ascend(&mut self) -> Option<()> {
        let frame = self.context.pop()?;
        self.almost_theta -= usize::from(matches!(frame, Frame::Mu(_, true)));
        self.focus = frame.plug(self.focus.clone());
        Some(())
    }

    /// Moves from a normal focus to the next argument on its right.
    fn next_argument(&mut self) -> Option<()> {
        while self.strategy == Strategy::Normal {
            let frame = self.context.last_mut()?;
            if let Frame::Function { argument } = frame {
                let function = std::mem::replace(&mut self.focus, argument.clone());
                *frame = Frame::Argument { function };
                return Some(());
            }
            self.ascend();
        }
        None
    }
}

fn redex(term: &Pure) -> Option<Rule> {
    let (Form::App(part, _) | Form::Mu(_, part) | Form::Name(_, part)) = term.form() else {
        return None;
    };
    match (term.form(), part.form()) {
        (Form::App(..), Form::Lambda(..)) => Some(Rule::Beta),
        (Form::App(..), Form::Mu(..)) => Some(Rule::Mu),
        (Form::Name(..), Form::Mu(..)) => Some(Rule::Rho),
        (Form::Mu(..), Form::Name(Target::Bound(0), t)) if t.occurrences(0, 1) == 0 => {
            Some(Rule::Theta)
        }
        _ => None,
    }
}
