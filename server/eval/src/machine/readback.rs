//! The term that a configuration stands for.

use super::heap::{Chain, Closure, Entry};
use super::{Focus, Machine};
use crate::rename::{Builder, global, printer};
use crate::{Value, recurse};
use bllp_kernel::{Arm, BinderId, Continuation, Pattern, Term, TermId};
use bllp_poly::Notation;
use rustc_hash::FxHashMap;

/// The most terms and look-ups that one read-back takes. Closures share, and text cannot.
const MAX_WORK: usize = 2_000_000;
/// The most bytes of a value that is shown in full.
const MAX_VALUE_TEXT: usize = 8 << 20;

struct Readback<'m> {
    machine: &'m Machine<'m>,
    builder: Builder,
    /// Stands for the initial stack.
    top: BinderId,
    uses_of_top: usize,
    lookups: usize,
}

/// The copies of the binders that lie inside the closure being read.
type Copies = FxHashMap<BinderId, BinderId>;

impl Machine<'_> {
    /// The configuration as one closed term, in source text: once the machine has halted, the
    /// result. A result too large to print is cut short, or left unsubstituted, and ends in `…`.
    pub fn result(&self, notation: Notation) -> String {
        if let (Focus::Value(value), Some((Entry::Top, _))) = (&self.focus, self.stack.split()) {
            return value.write(MAX_VALUE_TEXT, self.program.style, false);
        }
        let mut builder = Builder::new();
        let mut readback = Readback {
            machine: self,
            top: builder.binder(&"top".into()),
            builder,
            uses_of_top: 0,
            lookups: 0,
        };
        match readback.configuration() {
            Some(root) => {
                let body = readback.builder.finish(root, self.program);
                printer(&body, self.program, notation).show(root)
            }
            None => self.configuration(notation, 1000).focus + " …",
        }
    }
}

impl Readback<'_> {
    fn configuration(&mut self) -> Option<TermId> {
        let machine = self.machine;
        let focus = match &machine.focus {
            Focus::Term(closure) => self.closure(closure)?,
            Focus::Value(value) => self.value(value)?,
            Focus::Assumed(symbol) => self.add(Term::Global(global(*symbol)))?,
        };
        let (plugged, bottom) = self.plug(focus, &machine.stack)?;
        if bottom == Some(Continuation::Bound(self.top)) && self.uses_of_top == 0 {
            return Some(plugged);
        }
        let command = self.send(plugged, bottom)?;
        if machine.top_is_bot {
            return Some(command);
        }
        self.add(Term::Mu(self.top, command))
    }

    fn add(&mut self, term: Term) -> Option<TermId> {
        (self.builder.size() + self.lookups < MAX_WORK).then(|| self.builder.term(term))
    }

    fn send(&mut self, term: TermId, bottom: Option<Continuation>) -> Option<TermId> {
        let Some(target) = bottom else {
            return Some(term);
        };
        self.uses_of_top += usize::from(target == Continuation::Bound(self.top));
        self.add(Term::Name(target, term))
    }

    /// Puts a term into the hole of a stack, and names the stack's bottom.
    fn plug(&mut self, mut term: TermId, stack: &Chain) -> Option<(TermId, Option<Continuation>)> {
        for entry in stack.entries() {
            term = match entry {
                Entry::Top if self.machine.top_is_bot => break,
                Entry::Top => return Some((term, Some(Continuation::Bound(self.top)))),
                Entry::Assumed(k) => return Some((term, Some(Continuation::Assumed(global(*k))))),
                Entry::Frame(frame, done) => {
                    let done = done.values();
                    let done = done.iter().map(|value| self.value(value));
                    let mut known: Vec<TermId> = done.collect::<Option<_>>()?;
                    known.push(term);
                    self.form(frame, &known, &mut Copies::default())?
                }
                argument => {
                    let argument = self.entry(argument)?;
                    self.add(Term::App(term, argument))?
                }
            };
        }
        Some((term, None))
    }

    fn entry(&mut self, entry: &Entry) -> Option<TermId> {
        self.lookups += 1;
        match entry {
            Entry::Closure(closure, _) if self.lookups < MAX_WORK => self.closure(closure),
            Entry::Value(value) => self.value(value),
            _ => None,
        }
    }

    fn value(&mut self, value: &Value) -> Option<TermId> {
        let term = match value.as_data() {
            None => Term::Int(value.as_int()?),
            Some((constructor, fields)) => {
                let fields = fields.iter().map(|field| recurse(|| self.value(field)));
                Term::Construct(constructor.clone(), fields.collect::<Option<_>>()?)
            }
        };
        self.add(term)
    }

    fn closure(&mut self, closure: &Closure) -> Option<TermId> {
        recurse(|| self.form(closure, &[], &mut Copies::default()))
    }

    /// Copies a term, with `known` in place of its first parts.
    fn form(&mut self, at: &Closure, known: &[TermId], copies: &mut Copies) -> Option<TermId> {
        let (program, definition) = (self.machine.program, at.place.definition);
        let body = program.body(definition)?;
        let term = &body[at.place.term];
        for binder in term_binders(term) {
            let copy = self.builder.binder(&body.binders[binder.0 as usize]);
            copies.insert(binder, copy);
        }
        let mut parts = known.to_vec();
        for part in term.parts().into_iter().skip(known.len()) {
            parts.push(recurse(|| self.form(&at.part(part), &[], copies))?);
        }
        let symbol = |id| global(program.resolve(definition, id));
        let copy = match term {
            Term::Var(x) => match copies.get(x) {
                Some(copy) => Term::Var(*copy),
                None => return self.entry(at.environment.lookup(*x)?),
            },
            Term::Name(Continuation::Bound(a), _) => {
                match (copies.get(a), at.environment.lookup(*a)) {
                    (Some(copy), _) => Term::Name(Continuation::Bound(*copy), parts[0]),
                    (None, Some(Entry::Stack(stack))) => {
                        let (plugged, bottom) = self.plug(parts[0], stack)?;
                        return self.send(plugged, bottom);
                    }
                    (None, _) => return None,
                }
            }
            Term::Name(Continuation::Assumed(id), _) => {
                Term::Name(Continuation::Assumed(symbol(*id)), parts[0])
            }
            Term::Global(id) => Term::Global(symbol(*id)),
            Term::Int(n) => Term::Int(*n),
            Term::Lambda(x, _) => Term::Lambda(copies[x], parts[0]),
            Term::Mu(a, _) => Term::Mu(copies[a], parts[0]),
            Term::App(..) => Term::App(parts[0], parts[1]),
            Term::Operator(operator, ..) => Term::Operator(*operator, parts[0], parts[1]),
            Term::Construct(constructor, _) => Term::Construct(constructor.clone(), parts.into()),
            Term::LetStrict(x, ..) => Term::LetStrict(copies[x], parts[0], parts[1]),
            Term::Tick(_) => Term::Tick(parts[0]),
            Term::Match(_, arms) => {
                let arm = |(arm, &body): (&Arm, &TermId)| {
                    let pattern = match &arm.pattern {
                        Pattern::Any(x) => Pattern::Any(copies[x]),
                        Pattern::Constructor(c, xs) => {
                            Pattern::Constructor(c.clone(), xs.iter().map(|x| copies[x]).collect())
                        }
                    };
                    Arm { pattern, body }
                };
                Term::Match(parts[0], arms.iter().zip(&parts[1..]).map(arm).collect())
            }
        };
        self.add(copy)
    }
}

/// The variables that a term itself binds.
fn term_binders(term: &Term) -> Vec<BinderId> {
    match term {
        Term::Lambda(x, _) | Term::Mu(x, _) | Term::LetStrict(x, ..) => vec![*x],
        Term::Match(_, arms) => (arms.iter())
            .flat_map(|arm| match &arm.pattern {
                Pattern::Any(x) => std::slice::from_ref(x),
                Pattern::Constructor(_, xs) => xs,
            })
            .copied()
            .collect(),
        _ => Vec::new(),
    }
}
