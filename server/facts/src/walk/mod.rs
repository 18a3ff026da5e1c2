//! The walk: runs the K machine on unknown arguments, and splits at each choice.
//!
//! A definition's body is walked in place, with its arguments known, unless the plan makes it a
//! procedure. So the walk ends, and what is left is first-order.

mod calls;
mod integers;
mod pairs;
mod procedures;
mod state;
mod transitions;
mod values;

use crate::measure::Layouts;
use crate::refusal::{Refusal, Result};
use crate::{Definition, Place, Plan, Procedure, Program, System, TypeId, Types, Typing};
use bllp_kernel::{BinderId, Term};
use procedures::Key;
use rustc_hash::FxHashMap;
use state::{Closure, State};
use std::rc::Rc;
use std::sync::Arc;

struct Walker<'a> {
    program: &'a Program,
    plan: &'a Plan,
    types: Types,
    layouts: Layouts,
    /// For each instance, the types that have been put through it.
    instances: FxHashMap<Rc<[TypeId]>, FxHashMap<TypeId, TypeId>>,
    keys: Vec<Rc<Key>>,
    procedures: Vec<Procedure>,
    /// The procedure being walked, and its configurations that have not ended.
    current: usize,
    open: Vec<State>,
    levels: usize,
    fuel: usize,
}

/// The procedures of a program's first definition.
pub fn unfold(program: &Arc<Program>, plan: &Plan) -> Result<System> {
    let mut walker = Walker {
        program,
        plan,
        types: plan.types.clone(),
        layouts: Layouts::default(),
        instances: FxHashMap::default(),
        keys: Vec::new(),
        procedures: Vec::new(),
        current: 0,
        open: Vec::new(),
        levels: 0,
        fuel: plan.fuel,
    };
    walker.layouts.detail.clone_from(&plan.detail);
    walker.layouts.unmeasured.clone_from(&plan.unmeasured);
    let ty = walker.declare_root()?;
    while walker.current < walker.procedures.len() {
        walker.start()?;
        while let Some(state) = walker.open.pop() {
            walker.step(state)?;
        }
        walker.current += 1;
    }
    Ok(System {
        program: program.clone(),
        types: walker.types,
        ty,
        procedures: walker.procedures,
    })
}

impl<'a> Walker<'a> {
    fn spend(&mut self, work: usize) -> Result<()> {
        self.fuel = self.fuel.checked_sub(work).ok_or(Refusal::OutOfWork)?;
        Ok(())
    }

    fn go_on(&mut self, state: State) -> Result<()> {
        // Each open configuration gives at least one path, and holds a copy of its trail.
        if self.open.len() > self.plan.max_paths {
            return Err(Refusal::TooManyPaths);
        }
        self.open.push(state);
        self.spend(1)
    }

    fn copy(&mut self, state: &State) -> Result<State> {
        self.spend(
            state.trail.events.len() / 16 + state.trail.variables.len() / 256 + state.trials.len(),
        )?;
        Ok(state.clone())
    }

    /// None for an assumed name.
    fn definition(&self, definition: usize) -> Result<Option<&'a Definition>> {
        Ok(crate::refusal::nth(&self.program.0, definition)?.as_ref())
    }

    fn term(&self, place: Place) -> Result<&'a Term> {
        let terms = self
            .definition(place.definition)?
            .map_or(&[][..], |own| &own.body.terms);
        crate::refusal::nth(terms, place.term.0 as usize)
    }

    fn typing(&self, closure: &Closure) -> Option<&'a Typing> {
        self.plan.typings.get(closure.place.definition)?.as_ref()
    }

    fn put(&mut self, ty: TypeId, instance: &Rc<[TypeId]>) -> TypeId {
        let done = self.instances.entry(instance.clone()).or_default();
        self.types.put(ty, instance, done)
    }

    fn type_of(&mut self, closure: &Closure) -> Result<TypeId> {
        let ty = self
            .typing(closure)
            .and_then(|typing| typing.terms.get(closure.place.term.0 as usize));
        let ty = *ty.ok_or(Refusal::Uncovered(
            "a term with no simple type",
            closure.place,
        ))?;
        Ok(self.put(ty, &closure.instance))
    }

    fn type_of_binder(&mut self, closure: &Closure, binder: BinderId) -> Option<TypeId> {
        let ty = *self.typing(closure)?.binders.get(binder.0 as usize)?;
        Some(self.put(ty, &closure.instance))
    }
}
