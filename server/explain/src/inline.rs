//! One term for a definition and all the definitions that it uses. The paper's rules have no
//! names for terms, and no polymorphism.

use crate::NoProof;
use bllp_eval::{Program, Symbol};
use bllp_kernel::{BinderId, Body, Continuation, GlobalId, Term, TermId};

/// The most terms after inlining.
pub(crate) const MAX_TERMS: usize = 100_000;

/// A body that mentions only assumptions.
pub(crate) struct Inlined {
    pub(crate) body: Body,
    /// Indexed by `TermId` and by `BinderId`: the term of the root definition that each comes from.
    pub(crate) term_origins: Vec<TermId>,
    pub(crate) binder_origins: Vec<TermId>,
    /// Indexed by the root definition's `TermId`: what each term became.
    pub(crate) copies: Vec<TermId>,
    /// The same for each use of a definition, after those inside it.
    pub(crate) definitions: Vec<(Symbol, Vec<TermId>)>,
    /// Indexed by `GlobalId`.
    pub(crate) assumptions: Vec<Symbol>,
}

struct Inliner<'p> {
    program: &'p Program,
    out: Inlined,
    /// Indexed by symbol.
    is_open: Vec<bool>,
}

pub(crate) fn inline(program: &Program) -> Result<Inlined, NoProof> {
    let body = Body {
        terms: Vec::new(),
        binders: Vec::new(),
        root: TermId(0),
    };
    let mut inliner = Inliner {
        program,
        out: Inlined {
            body,
            term_origins: Vec::new(),
            binder_origins: Vec::new(),
            copies: Vec::new(),
            definitions: Vec::new(),
            assumptions: Vec::new(),
        },
        is_open: vec![false; program.symbols().len()],
    };
    (inliner.out.body.root, inliner.out.copies) = inliner.definition(Symbol::ROOT, None)?;
    Ok(inliner.out)
}

impl Inliner<'_> {
    fn assumption(&mut self, within: Symbol, id: GlobalId) -> GlobalId {
        let target = self.program.references(within)[id.0 as usize];
        let known = &mut self.out.assumptions;
        let at = known.iter().position(|&other| other == target);
        GlobalId(at.unwrap_or_else(|| {
            known.push(target);
            known.len() - 1
        }) as u32)
    }

    /// Appends a copy of a definition, and gives its root and the copy of each of its terms.
    fn definition(
        &mut self,
        symbol: Symbol,
        origin: Option<TermId>,
    ) -> Result<(TermId, Vec<TermId>), NoProof> {
        let program = self.program;
        let is_recursive = std::mem::replace(&mut self.is_open[symbol.index()], true);
        let body = program.body(symbol).filter(|_| !is_recursive);
        let body = body.ok_or_else(|| NoProof::Recursive(program.name(symbol).clone()))?;
        let first_binder = self.out.body.binders.len() as u32;
        let binder = |x: BinderId| BinderId(first_binder + x.0);
        self.out.body.binders.extend_from_slice(&body.binders);
        (self.out.binder_origins).resize(self.out.body.binders.len(), origin.unwrap_or(body.root));
        let mut copies: Vec<TermId> = Vec::new();
        for (id, term) in (0..).map(TermId).zip(&body.terms) {
            let origin = origin.unwrap_or(id);
            let copy = |t: TermId| copies[t.0 as usize];
            let term = match *term {
                Term::Var(x) => Term::Var(binder(x)),
                Term::Lambda(x, t) => Term::Lambda(binder(x), copy(t)),
                Term::Mu(a, t) => Term::Mu(binder(a), copy(t)),
                Term::App(t, u) => Term::App(copy(t), copy(u)),
                Term::Name(Continuation::Bound(a), t) => {
                    Term::Name(Continuation::Bound(binder(a)), copy(t))
                }
                Term::Name(Continuation::Assumed(k), t) => {
                    Term::Name(Continuation::Assumed(self.assumption(symbol, k)), copy(t))
                }
                Term::Global(name) => match program.references(symbol)[name.0 as usize] {
                    callee if program.body(callee).is_some() => {
                        copies.push(self.definition(callee, Some(origin))?.0);
                        continue;
                    }
                    _ => Term::Global(self.assumption(symbol, name)),
                },
                _ => {
                    return Err(NoProof::Impure(bllp_eval::Place {
                        definition: symbol,
                        term: id,
                    }));
                }
            };
            if let Term::Lambda(x, _) | Term::Mu(x, _) = term {
                self.out.binder_origins[x.0 as usize] = origin;
            }
            if self.out.body.terms.len() >= MAX_TERMS {
                return Err(NoProof::TooLarge);
            }
            copies.push(TermId(self.out.body.terms.len() as u32));
            self.out.body.terms.push(term);
            self.out.term_origins.push(origin);
        }
        self.is_open[symbol.index()] = false;
        self.out.definitions.push((symbol, copies.clone()));
        Ok((copies[body.root.0 as usize], copies))
    }
}
