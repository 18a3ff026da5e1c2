//! Runs the definitions of a file.

use bllp_analysis::{File, Function, Namespace};
use bllp_eval::{Halt, Item, Limits, Machine, Program, Symbol, Value};
use bllp_kernel::Model;

pub(crate) fn link(file: File<'_>, name: &str) -> Program {
    let root = file.lookup(Namespace::Term, name).unwrap().item.function();
    let linked = Program::link(root.id(), |&id| {
        let function = file.database().function(id).ok_or(())?;
        Ok::<_, ()>(Item::Definition {
            name: function.name().ok_or(())?.text.clone(),
            body: function.lowered().ok_or(())?.body.clone(),
            references: function
                .references()
                .ok_or(())?
                .into_iter()
                .map(Function::id)
                .collect(),
        })
    });
    linked
        .unwrap_or_else(|()| panic!("`{name}` does not run: {:?}", file.errors()))
        .program
}

/// The value, and the cost in a model.
pub(crate) fn call(program: &Program, arguments: &[Value], model: Model) -> (Value, u64) {
    let run = Machine::call(program, Symbol::ROOT, arguments, Limits::default()).run();
    match run.halt {
        Halt::Value(value) => (value, run.cost.get(model).unwrap()),
        other => panic!("{other:?}"),
    }
}

pub(crate) fn evaluate(file: File<'_>, name: &str) -> Value {
    call(&link(file, name), &[], Model::Steps).0
}

pub(crate) fn elements(mut list: &Value) -> Vec<Value> {
    let mut all = Vec::new();
    while let Some((_, [first, rest])) = list.as_data() {
        all.push(first.clone());
        list = rest;
    }
    all
}
