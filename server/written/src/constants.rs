//! The type and size variables of `assume` items.
//!
//! A constant is opaque and never instantiated, so its name alone can identify it, across
//! definitions and files.

use bllp_kernel::{FIRST_CONSTANT, is_constant};
use bllp_poly::Var;
use rustc_hash::FxHashMap;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

#[derive(Default)]
struct Table {
    names: Vec<Arc<str>>,
    vars: FxHashMap<Arc<str>, Var>,
}

fn table() -> MutexGuard<'static, Table> {
    static TABLE: LazyLock<Mutex<Table>> = LazyLock::new(Mutex::default);
    TABLE.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn constant(name: &Arc<str>) -> Var {
    let Table { names, vars } = &mut *table();
    *vars.entry(name.clone()).or_insert_with(|| {
        names.push(name.clone());
        Var(FIRST_CONSTANT + names.len() as u32 - 1)
    })
}

pub fn constant_name(var: Var) -> Option<Arc<str>> {
    is_constant(var)
        .then(|| {
            table()
                .names
                .get((var.0 - FIRST_CONSTANT) as usize)
                .cloned()
        })
        .flatten()
}
