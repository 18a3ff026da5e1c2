//! `type` items.

use crate::resolve::distinct;
use crate::{
    Binding, Count, Fault, Resolver, Stated, StatedRange, TypeName, TypeScope, Variables, Written,
};
use bllp_kernel::{Atom, Calculus, FIRST_CONSTANT, Joint, Range, Reason, Scheme, Type, TypeKind};
use bllp_poly::{Poly, Var};
use bllp_syntax::ast;
use std::sync::Arc;

/// A checked `type` item.
pub struct Alias {
    pub(crate) item: ast::Alias,
    /// What the names in its body stood for where it was declared.
    pub(crate) mentions: Vec<(Arc<str>, TypeName)>,
    /// A `forall` type with no holes keeps its name. Any other is expanded at each use.
    pub(crate) kept: Option<Arc<bllp_kernel::Alias>>,
    pub(crate) nodes: usize,
}

pub enum AliasFault {
    Written(Fault),
    /// The body is not a type by the rules.
    Refused(Reason),
}

impl From<Fault> for AliasFault {
    fn from(fault: Fault) -> Self {
        Self::Written(fault)
    }
}

/// Checks an alias. The caller refuses cycles through aliases, and declares what it mentions first.
pub fn declare_alias(
    item: &ast::Alias,
    types: TypeScope<'_>,
    calculus: Calculus,
) -> Result<Arc<Alias>, AliasFault> {
    distinct(&item.sizes).and(distinct(&item.parameters))?;
    let mut resolver = Resolver::new(types, calculus, Binding::Local);
    item.sizes
        .iter()
        .for_each(|name| _ = resolver.bind_size(name));
    item.parameters
        .iter()
        .for_each(|name| _ = resolver.bind_type(name));
    let written = resolver.ty(&item.body)?;
    let (nodes, variables) = (resolver.nodes, resolver.variables);
    let parameters = &variables.types[..item.parameters.len()];
    let is_plain = parameters.iter().all(|parameter| parameter.indices == 0);
    let mut kept = None;
    if is_plain && !written.has_holes(&variables) {
        let scheme = Scheme {
            atoms: (0..parameters.len())
                .map(|at| atom(&variables, at))
                .collect(),
            sizes: (0..item.sizes.len() as u32).map(Var).collect(),
            ty: close(&written, &variables).map_err(AliasFault::Refused)?,
        };
        if matches!(scheme.ty.kind(), TypeKind::Forall(..)) {
            let name = item.name.text.clone();
            kept = Some(Arc::new(bllp_kernel::Alias { name, scheme }));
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

fn collect_mentions(ty: &ast::Type, types: TypeScope<'_>, found: &mut Vec<(Arc<str>, TypeName)>) {
    match &ty.kind {
        ast::TypeKind::Bot => {}
        ast::TypeKind::Named {
            name, arguments, ..
        } => {
            if found.iter().all(|entry| entry.0 != name.text) {
                found.extend(types(&name.text).map(|meaning| (name.text.clone(), meaning)));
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

/// A type variable keeps its position, clear of the sizes, which keep theirs.
fn atom(variables: &Variables, at: usize) -> Atom {
    Atom {
        var: Var(FIRST_CONSTANT / 2 + at as u32),
        indices: variables.types[at].indices,
        is_data: variables.types[at].is_data,
    }
}

/// The kernel's form of a type with no holes.
fn close(written: &Written, variables: &Variables) -> Result<Type, Reason> {
    let closed = |part: &Written| close(part, variables);
    let all = |parts: &[Written]| parts.iter().map(closed).collect::<Result<_, _>>();
    let poly = |size: &Stated| size.poly.clone();
    let range = |range: &StatedRange| Range {
        index: range.index,
        bound: poly(&range.bound),
    };
    Type::new(match written {
        Written::Bot => TypeKind::Bot(Poly::zero()),
        Written::Int | Written::Value(_) => TypeKind::Int,
        Written::Variable(at, sizes) => TypeKind::Atom {
            atom: atom(variables, *at),
            sizes: sizes.iter().map(poly).collect(),
            label: Poly::one().into(),
        },
        Written::Arrow(count @ (Count::Once(_) | Count::Stated(_)), argument, result) => {
            TypeKind::Arrow {
                count: match count {
                    Count::Stated(stated) => range(stated),
                    _ => Poly::one().into(),
                },
                argument: closed(argument)?,
                result: closed(result)?,
            }
        }
        Written::Labelled(body, label) => return closed(body)?.labelled(&range(label)),
        Written::Forall(at, body) => TypeKind::Forall(atom(variables, *at), closed(body)?),
        Written::Data {
            data,
            sizes,
            arguments,
            joints,
        } => {
            let joint = |(sum, bound): &(bllp_kernel::Sum, Stated)| Joint {
                sum: sum.clone(),
                bound: poly(bound),
            };
            TypeKind::Data {
                data: data.clone(),
                sizes: sizes.iter().flatten().map(poly).collect(),
                arguments: all(arguments)?,
                joints: joints.iter().map(joint).collect(),
            }
        }
        Written::Alias {
            alias,
            sizes,
            arguments,
        } => TypeKind::Alias {
            alias: alias.clone(),
            sizes: sizes.iter().flatten().map(poly).collect(),
            arguments: all(arguments)?,
        },
        Written::Arrow(Count::Hole, ..)
        | Written::Holes(..)
        | Written::Returns(_)
        | Written::Member(_) => {
            return Err(Reason::Violates("a named type has no holes"));
        }
    })
}
