//! The items other than definitions: `assume`, `type` and `data`.

use crate::input::type_names;
use crate::interface::Names;
use crate::types::{Env, Fill, Site, Types};
use crate::{Interface, TypeScope};
use bllp_kernel::{Atom, Calculus, Data, Scheme};
use bllp_report::in_declaration;
use bllp_solve::{Budget, Stop};
use bllp_syntax::{Diagnostic, ast};
use bllp_written::{AliasFault, Binding, Resolver, Variables, Written, constant};
use std::sync::Arc;

/// A checked `type` item.
pub struct Alias(pub(crate) Arc<bllp_written::Alias>);

/// Checks an alias. The caller refuses cycles through aliases, and declares what it mentions first.
/// `Err(None)` means that a type it mentions is broken.
pub fn declare_alias(
    item: &ast::Alias,
    types: &dyn TypeScope,
    calculus: Calculus,
) -> Result<Arc<Alias>, Option<Box<Diagnostic>>> {
    match bllp_written::declare_alias(item, &type_names(types), calculus) {
        Ok(alias) => Ok(Arc::new(Alias(alias))),
        Err(AliasFault::Written(fault)) => Err(fault),
        Err(AliasFault::Refused(reason)) => Err(in_declaration(&reason.into(), item.body.span)),
    }
}

/// Checks data types that mention each other; `types` need not know them. An error comes with
/// the position of its member. `Err(None)` means that a type they mention is broken.
pub fn declare_data(
    group: &[&ast::Data],
    types: &dyn TypeScope,
    calculus: Calculus,
) -> Result<Vec<Data>, Option<(usize, Box<Diagnostic>)>> {
    bllp_written::declare_data(group, &type_names(types), calculus)
}

/// The interface of an `assume`. `Err(None)` means that a type it mentions is broken.
pub fn assume(
    item: &ast::Assume,
    types: &dyn TypeScope,
    calculus: Calculus,
) -> Result<Arc<Interface>, Option<Box<Diagnostic>>> {
    let scope = type_names(types);
    let mut resolver = Resolver::new(&scope, calculus, Binding::Assumed);
    let written = resolver.ty(&item.ty)?;
    let (scheme, names) = close(&written, &resolver.variables, calculus, item)
        .map_err(|stop| in_declaration(&stop, item.ty.span))?;
    let twin = (calculus == Calculus::Paper)
        .then(|| assume(item, types, Calculus::Default).ok())
        .flatten();
    Ok(Arc::new(Interface::assumed(scheme, names, calculus, twin)))
}

/// The kernel's form of an assumed type.
fn close(
    written: &Written,
    variables: &Variables,
    calculus: Calculus,
    item: &ast::Assume,
) -> Result<(Scheme, Names), Stop> {
    let budget = Budget::new(&|| false);
    let mut types = Types::new(&budget, calculus);
    let root = types.system.world(None);
    let mut env = Env::default();
    types.declare_sizes(variables, root, &mut env);
    for (at, variable) in variables.types.iter().enumerate() {
        if variable.binding == Binding::Assumed {
            // No value of an assumed type ever arrives, so it may as well count as data.
            let atom = Atom {
                var: constant(&variable.name),
                indices: variable.indices,
                is_data: calculus == Calculus::Default,
            };
            env.bind_atom(at, atom);
        }
    }
    let mut site = Site::new(Fill::Assumed, Fill::Parameter(root));
    site.owner = Some(item.name.text.clone());
    if item.is_continuation {
        site = site.flipped();
    }
    let ty = types.elaborate(written, variables, &mut env, &site)?;
    types.system.solve()?;
    let parameters = std::mem::take(&mut types.parameters.declared);
    let scheme = Scheme {
        atoms: Vec::new(),
        sizes: parameters.iter().map(|entry| entry.0).collect(),
        ty: types.export(&ty)?,
    };
    Ok((
        scheme,
        Names {
            variables: parameters,
            ..Names::default()
        },
    ))
}
