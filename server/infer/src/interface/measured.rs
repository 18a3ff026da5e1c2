//! Interfaces that rest on a bound in measures, or that hold only a shape.

use super::{Evidence, Interface, Names};
use crate::TypeScope;
use crate::input::type_names;
use bllp_kernel::{Calculus, Name, Scheme, Type, TypeKind};
use bllp_norms::{Head, Heading, Measured, Unreadable};
use bllp_poly::Poly;
use bllp_shape::{Form, Prepared, Shape, Shaped, Table};
use bllp_syntax::surface::Def;
use bllp_written::{HOLE, type_variable_names};
use std::sync::Arc;

impl Interface {
    /// What the head of this interface's definition says.
    #[doc(hidden)]
    pub fn heading(&self, def: &Def, types: &dyn TypeScope) -> Result<Heading, Unreadable> {
        Heading::new(&Head {
            def,
            scope: &type_names(types),
            ty: &self.scheme().ty,
            checked: self.checked(),
            variables: &self.names.variables,
            parameters: &self.names.parameters,
        })
    }

    /// The same definition, with a bound that its [`heading`](Self::heading) has admitted.
    #[doc(hidden)]
    pub fn with_measured(&self, measured: Measured) -> Self {
        let (mut evidence, mut names) = (self.evidence.clone(), self.names.clone());
        if let Evidence::Shape(scheme) = &mut evidence {
            scheme.ty = measured.ty().clone();
            for name in scheme.ty.free() {
                if let (Name::Size(var), Some(name)) = (*name, measured.name(name.var())) {
                    scheme.sizes.push(var);
                    names.variables.push((var, name.clone()));
                }
            }
        }
        Self {
            measured: Some(Box::new(measured)),
            indexed: self.indexed.clone(),
            ..Self::new(evidence, names, self.calculus, None)
        }
    }

    #[doc(hidden)]
    pub fn measured(&self) -> Option<&Measured> {
        self.measured.as_deref()
    }

    pub(crate) fn is_underived(&self) -> bool {
        matches!(self.evidence, Evidence::Shape(_))
    }
}

/// The interface that says of a definition only what shape it has.
pub(crate) fn outline(
    own: &Prepared<'_>,
    types: &dyn TypeScope,
    table: &Table,
    shaped: &Shaped,
) -> Option<Interface> {
    let is_written = |name: &Arc<str>| own.variables.types.iter().any(|it| it.name == *name);
    // In a bound in measures, each type variable ranges over data.
    let mut invented = type_variable_names(true).filter(|name| {
        !is_written(name)
            && types.lookup(name).is_none()
            && own.constant_names().all(|it| it != *name)
    });
    let named = shaped.atoms.iter().map(|&id| {
        let name = table.atom_name(id).cloned().or_else(|| invented.next());
        (table.atom(id).var, name.unwrap_or_default())
    });
    let binders = &own.definition.body.binders;
    let names = Names {
        variables: named.collect(),
        parameters: (own.parameters().map(|it| binders[it.0 as usize].clone())).collect(),
    };
    let scheme = Scheme {
        atoms: shaped.atoms.iter().map(|&id| table.atom(id)).collect(),
        sizes: Vec::new(),
        ty: with_holes(table, shaped.shape)?,
    };
    let evidence = Evidence::Shape(scheme);
    Some(Interface::new(evidence, names, Calculus::Default, None))
}

fn with_holes(table: &Table, shape: Shape) -> Option<Type> {
    let holes = |count: usize| vec![Poly::from(HOLE); count];
    let all = |parts: &[Shape]| -> Option<Vec<_>> {
        parts.iter().map(|&part| with_holes(table, part)).collect()
    };
    let kind = match table.form(shape) {
        Form::Int => TypeKind::Int,
        Form::Bot => TypeKind::Bot(Poly::zero()),
        Form::Unknown { .. } | Form::Link(_) => return None,
        Form::Atom(id) => TypeKind::Atom {
            atom: table.atom(*id),
            sizes: holes(table.atom(*id).indices.into()),
            label: Poly::one().into(),
        },
        Form::Arrow(argument, result) => TypeKind::Arrow {
            count: Poly::from(HOLE).into(),
            argument: with_holes(table, *argument)?,
            result: with_holes(table, *result)?,
        },
        Form::Forall(id, body) => TypeKind::Forall(table.atom(*id), with_holes(table, *body)?),
        Form::Data(data, parts) => TypeKind::Data {
            data: data.clone(),
            sizes: holes(data.decl().sizes),
            arguments: all(parts)?,
            joints: Vec::new(),
        },
        Form::Alias(alias, parts) => TypeKind::Alias {
            alias: alias.clone(),
            sizes: holes(alias.scheme.sizes.len()),
            arguments: all(parts)?,
        },
    };
    Type::new(kind).ok()
}
