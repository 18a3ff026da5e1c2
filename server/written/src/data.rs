//! `data` items.

use crate::resolve::distinct;
use crate::{Binding, Fault, Resolver, TypeScope, Written, fault};
use bllp_kernel::{Calculus, ConstructorDecl, Data, DataDecl, Field, FieldSize};
use bllp_syntax::{Diagnostic, Span, ast};

/// The most sizes of one data type. Each field that holds other data adds that type's sizes.
const MAX_SIZES: usize = 64;

/// Checks data types that mention each other; `types` need not know them. An error comes with
/// the position of its member. `Err(None)` means that a type they mention is broken.
pub fn declare_data(
    group: &[&ast::Data],
    types: TypeScope<'_>,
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
    types: TypeScope<'_>,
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
