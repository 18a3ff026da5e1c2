//! The items other than definitions: `assume`, `type` and `data`.

use crate::budget::Budget;
use crate::constants::constant;
use crate::interface::{Evidence, Names};
use crate::solve::Stop;
use crate::types::{Env, Fill, Site, Types};
use crate::written::{Binding, Fault, Resolver, Variables, Written, fault};
use crate::{Interface, TypeName, TypeScope, report};
use bllp_kernel::{Atom, Calculus, ConstructorDecl, Data, DataDecl, Field, FieldSize, Scheme};
use bllp_syntax::{Diagnostic, Span, ast};
use std::sync::Arc;

/// The most sizes of one data type. Each field that holds other data adds that type's sizes.
const MAX_SIZES: usize = 64;

/// A checked `type` item.
pub struct Alias {
    pub(crate) item: ast::Alias,
    /// What the names in its body stood for where it was declared.
    pub(crate) mentions: Vec<(Arc<str>, TypeName)>,
    /// A `forall` type with no holes keeps its name. Any other is expanded at each use.
    pub(crate) kept: Option<Arc<bllp_kernel::Alias>>,
    pub(crate) nodes: usize,
}

/// The interface of an `assume`. `Err(None)` means that a type it mentions is broken.
pub fn assume(
    item: &ast::Assume,
    types: &dyn TypeScope,
    calculus: Calculus,
) -> Result<Arc<Interface>, Option<Box<Diagnostic>>> {
    let mut resolver = Resolver::new(types, calculus, Binding::Assumed);
    let written = resolver.ty(&item.ty)?;
    let (scheme, names) = close(&written, &resolver.variables, calculus, Some(item))
        .map_err(|stop| report::in_declaration(&stop, item.ty.span))?;
    let twin = (calculus == Calculus::Paper)
        .then(|| assume(item, types, Calculus::Default).ok())
        .flatten();
    Ok(Arc::new(Interface::new(
        Evidence::Assumed(scheme),
        names,
        calculus,
        twin,
    )))
}

/// Checks an alias. The caller refuses cycles through aliases, and declares what it mentions first.
/// `Err(None)` means that a type it mentions is broken.
pub fn declare_alias(
    item: &ast::Alias,
    types: &dyn TypeScope,
    calculus: Calculus,
) -> Result<Arc<Alias>, Option<Box<Diagnostic>>> {
    distinct(&item.sizes).and(distinct(&item.parameters))?;
    let mut resolver = Resolver::new(types, calculus, Binding::Local);
    item.sizes
        .iter()
        .for_each(|name| _ = resolver.bind_size(name));
    item.parameters
        .iter()
        .for_each(|name| _ = resolver.bind_type(name));
    let written = resolver.ty(&item.body)?;
    let (nodes, mut variables) = (resolver.nodes, resolver.variables);
    variables.sizes[..item.sizes.len()]
        .iter_mut()
        .for_each(|size| size.1 = Binding::Universal);
    let parameters = &mut variables.types[..item.parameters.len()];
    parameters
        .iter_mut()
        .for_each(|parameter| parameter.binding = Binding::Universal);
    let is_plain = parameters.iter().all(|parameter| parameter.indices == 0);
    let mut kept = None;
    if is_plain && !written.has_holes(&variables) {
        let (scheme, _) = close(&written, &variables, calculus, None)
            .map_err(|stop| report::in_declaration(&stop, item.body.span))?;
        if matches!(scheme.ty.kind(), bllp_kernel::TypeKind::Forall(..)) {
            kept = Some(Arc::new(bllp_kernel::Alias {
                name: item.name.text.clone(),
                scheme,
            }));
        }
    }
    let mut mentions = Vec::new();
    collect_mentions(&item.body, types, &mut mentions);
    Ok(Arc::new(Alias {
        item: item.clone(),
        mentions,
        kept,
        nodes,
    }))
}

fn collect_mentions(ty: &ast::Type, types: &dyn TypeScope, found: &mut Vec<(Arc<str>, TypeName)>) {
    match &ty.kind {
        ast::TypeKind::Bot => {}
        ast::TypeKind::Named {
            name, arguments, ..
        } => {
            if found.iter().all(|entry| entry.0 != name.text) {
                found.extend(
                    types
                        .lookup(&name.text)
                        .map(|meaning| (name.text.clone(), meaning)),
                );
            }
            arguments
                .iter()
                .for_each(|argument| collect_mentions(argument, types, found));
        }
        ast::TypeKind::Arrow(arrow) => [&arrow.argument, &arrow.result]
            .into_iter()
            .for_each(|part| collect_mentions(part, types, found)),
        ast::TypeKind::Labelled(body, _)
        | ast::TypeKind::Not(_, body)
        | ast::TypeKind::Forall(_, body)
        | ast::TypeKind::Exists(_, body) => {
            collect_mentions(body, types, found);
        }
    }
}

/// The kernel's form of a type that no term constrains.
fn close(
    written: &Written,
    variables: &Variables,
    calculus: Calculus,
    assumed: Option<&ast::Assume>,
) -> Result<(Scheme, Names), Stop> {
    let budget = Budget::new(&|| false);
    let mut types = Types::new(&budget, calculus);
    let root = types.system.world(None);
    let mut env = Env::default();
    types.declare_sizes(variables, root, &mut env);
    let mut atoms = Vec::new();
    for (at, variable) in variables.types.iter().enumerate() {
        let atom = match variable.binding {
            // No value of an assumed type ever arrives, so it may as well count as data.
            Binding::Assumed => Atom {
                var: constant(&variable.name),
                indices: variable.indices,
                is_data: calculus == Calculus::Default,
            },
            Binding::Universal => types.fresh_atom(variable.indices, variable.is_data),
            _ => continue,
        };
        atoms.extend(Some(atom).filter(|_| variable.binding == Binding::Universal));
        env.bind_atom(at, atom);
    }
    let mut site = Site::new(Fill::Assumed, Fill::Parameter(root));
    site.owner = assumed.map(|item| item.name.text.clone());
    if assumed.is_some_and(|item| item.is_continuation) {
        site = site.flipped();
    }
    let ty = types.elaborate(written, variables, &mut env, &site)?;
    types.system.solve()?;
    let parameters = std::mem::take(&mut types.parameters.declared);
    let scheme = Scheme {
        atoms,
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

fn distinct(names: &[ast::Name]) -> Result<(), Fault> {
    let mut seen = rustc_hash::FxHashSet::default();
    match names
        .iter()
        .find(|name| &*name.text != "_" && !seen.insert(&name.text))
    {
        Some(name) => fault(Diagnostic::error(
            "duplicate-name",
            name.span,
            format!("the parameter `{}` is declared twice", name.text),
        )),
        None => Ok(()),
    }
}

/// Checks data types that mention each other; `types` need not know them. An error comes with
/// the position of its member. `Err(None)` means that a type they mention is broken.
pub fn declare_data(
    group: &[&ast::Data],
    types: &dyn TypeScope,
    calculus: Calculus,
) -> Result<Vec<Data>, Option<(usize, Box<Diagnostic>)>> {
    let mut members = Vec::new();
    for (member, item) in group.iter().enumerate() {
        members.push(
            resolve_fields(item, group, types, calculus)
                .map_err(|error| error.map(|error| (member, error)))?,
        );
    }
    let is_recursive = members
        .iter()
        .flatten()
        .flatten()
        .any(|(field, _)| holds_member(field));
    let mut sizes = usize::from(is_recursive);
    let mut decls = Vec::new();
    for (member, (item, constructors)) in group.iter().zip(&members).enumerate() {
        let mut constructor = |(own, fields): (&ast::Constructor, &Vec<(Written, Span)>)| {
            let fields = fields
                .iter()
                .map(|(written, span)| field(written, *span, &mut sizes));
            Ok(ConstructorDecl {
                name: own.name.text.clone(),
                fields: fields.collect::<Result<_, Fault>>()?,
            })
        };
        let constructors: Result<_, Fault> = item
            .constructors
            .iter()
            .zip(constructors)
            .map(&mut constructor)
            .collect();
        let constructors = constructors.map_err(|error| error.map(|error| (member, error)))?;
        decls.push(DataDecl {
            name: item.name.text.clone(),
            parameters: item.parameters.len(),
            sizes: 0,
            is_recursive,
            constructors,
        });
    }
    decls.iter_mut().for_each(|decl| decl.sizes = sizes);
    Data::declare(decls).ok_or_else(|| {
        let message = "data types that mention each other must take the same parameters";
        group.first().map(|item| {
            (
                0,
                Box::new(Diagnostic::error("irregular-data", item.name.span, message)),
            )
        })
    })
}

/// The fields of each constructor, with their places.
fn resolve_fields(
    item: &ast::Data,
    group: &[&ast::Data],
    types: &dyn TypeScope,
    calculus: Calculus,
) -> Result<Vec<Vec<(Written, Span)>>, Fault> {
    if calculus == Calculus::Paper {
        let message = "`data` is outside `calculus paper`: the paper's calculus has only functions and control";
        return fault(Diagnostic::error(
            "outside-calculus",
            item.name.span,
            message,
        ));
    }
    distinct(&item.parameters)?;
    let mut resolver = Resolver::new(types, calculus, Binding::Local);
    resolver.members = group;
    item.parameters
        .iter()
        .for_each(|name| _ = resolver.bind_type(name));
    let mut fields = |constructor: &ast::Constructor| {
        constructor
            .fields
            .iter()
            .map(|ty| Ok((resolver.data_argument(ty)?, ty.span)))
            .collect()
    };
    item.constructors.iter().map(&mut fields).collect()
}

fn holds_member(written: &Written) -> bool {
    matches!(written, Written::Member(_)) || written.parts().into_iter().any(holds_member)
}

fn field(written: &Written, span: Span, used: &mut usize) -> Result<Field, Fault> {
    match written {
        Written::Int => Ok(Field::Int),
        Written::Member(member) => Ok(Field::Member(*member)),
        Written::Variable(at, sizes) if sizes.is_empty() => Ok(Field::Parameter(*at)),
        Written::Data {
            data,
            sizes,
            arguments,
            joints,
        } if joints.is_empty() && sizes.iter().all(Option::is_none) => {
            let mut size = |_| {
                if holds_member(written) {
                    return FieldSize::Part;
                }
                *used += 1;
                FieldSize::Size(*used - 1)
            };
            let sizes = sizes.iter().map(&mut size).collect();
            if *used > MAX_SIZES {
                let message = format!(
                    "this type has more than {MAX_SIZES} sizes: each field that holds other data adds its own"
                );
                return fault(Diagnostic::error("limit", span, message));
            }
            let arguments = arguments
                .iter()
                .map(|argument| field(argument, span, used))
                .collect::<Result<_, _>>()?;
            Ok(Field::Data(data.clone(), sizes, arguments))
        }
        _ => {
            let error = Diagnostic::error(
                "sized-field",
                span,
                "a field is written without sizes or labels",
            );
            fault(error.note("the sizes of the data in a field become sizes of the declared type"))
        }
    }
}
