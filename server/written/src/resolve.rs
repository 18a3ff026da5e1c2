//! Reads a written type: its binders, ranges and arrows.

use crate::Alias;
use crate::constants::{constant, constant_name};
use crate::poly::misplaced_norm;
use crate::{
    Binding, Count, Fault, Stated, StatedRange, TypeVariable, Variables, Written, WrittenFormula,
    fault, resolve_with_norms,
};
use bllp_kernel::{Calculus, Data, Name};
use bllp_poly::{Poly, Var};
use bllp_syntax::{Diagnostic, Span, ast};
use std::sync::Arc;

/// The most nodes in the types of one item, once its aliases are expanded.
const MAX_NODES: usize = 50_000;

/// What a declared type name stands for.
#[derive(Clone)]
pub enum TypeName {
    Data(Data),
    Alias(Arc<Alias>),
    /// Its declaration has an error.
    Broken,
}

/// The type names that an item can see, apart from `Int` and `Bool`.
pub type TypeScope<'a> = &'a dyn Fn(&str) -> Option<TypeName>;

pub struct Resolver<'a> {
    pub variables: Variables,
    /// What becomes of a variable that nothing binds. `Local` makes it an error.
    pub free: Binding,
    /// The constants that a free name may stand for.
    pub constants: &'a [Name],
    /// The `data` items being declared.
    pub members: &'a [&'a ast::Data],
    /// How many nodes were read so far, with aliases expanded.
    pub nodes: usize,
    /// Some if `Int{n}` and functions of sizes are read. Each function gets a variable.
    pub norms: Option<Vec<(Var, ast::Poly)>>,
    pub(crate) types: TypeScope<'a>,
    pub(crate) calculus: Calculus,
    pub(crate) frame: Frame,
}

/// The names bound around the type being read.
#[derive(Default)]
pub(crate) struct Frame {
    pub(crate) types: Vec<(Arc<str>, Written)>,
    pub(crate) sizes: Vec<(Arc<str>, Poly)>,
    /// Inside an alias: it, and where it is used.
    pub(crate) alias: Option<(Arc<Alias>, Span)>,
}

impl<'a> Resolver<'a> {
    pub fn new(types: TypeScope<'a>, calculus: Calculus, free: Binding) -> Self {
        let (variables, frame) = Default::default();
        Self {
            variables,
            free,
            constants: &[],
            members: &[],
            types,
            calculus,
            frame,
            nodes: 0,
            norms: None,
        }
    }

    /// A span of the item itself: inside an alias, that of its use.
    pub(crate) fn place(&self, span: Span) -> Span {
        self.frame.alias.as_ref().map_or(span, |alias| alias.1)
    }

    pub(crate) fn error<T>(
        &self,
        code: &'static str,
        span: Span,
        message: impl Into<String>,
    ) -> Result<T, Fault> {
        fault(Diagnostic::error(code, self.place(span), message))
    }

    pub(crate) fn refuse_in_paper(&self, span: Span, what: &str, why: &str) -> Result<(), Fault> {
        if self.calculus == Calculus::Default {
            return Ok(());
        }
        self.error(
            "outside-calculus",
            span,
            format!("{what} is outside `calculus paper`: {why}"),
        )
    }

    pub fn bind_type(&mut self, name: &ast::Name) -> usize {
        let at = self.new_type(&name.text, Binding::Local);
        self.frame
            .types
            .push((name.text.clone(), Written::Variable(at, Vec::new())));
        at
    }

    pub(crate) fn new_type(&mut self, name: &Arc<str>, binding: Binding) -> usize {
        let (indices, is_data) = if let Binding::Constant(atom) = binding {
            (atom.indices, atom.is_data)
        } else {
            (0, false)
        };
        self.variables.types.push(TypeVariable {
            name: name.clone(),
            binding,
            indices,
            is_data,
        });
        self.variables.types.len() - 1
    }

    pub fn bind_size(&mut self, name: &ast::Name) -> Var {
        let var = self.new_size(&name.text, Binding::Local);
        self.frame.sizes.push((name.text.clone(), var.into()));
        var
    }

    pub(crate) fn new_size(&mut self, name: &Arc<str>, binding: Binding) -> Var {
        self.variables.sizes.push((name.clone(), binding));
        Var(self.variables.sizes.len() as u32 - 1)
    }

    fn size(&mut self, name: &ast::Name) -> Result<Poly, Fault> {
        if let Some((_, value)) = self.frame.sizes.iter().rfind(|entry| entry.0 == name.text) {
            return Ok(value.clone());
        }
        let is_named = |own: &Name| matches!(own, Name::Size(var) if constant_name(*var).as_ref() == Some(&name.text));
        if self.free == Binding::Assumed || self.constants.iter().any(is_named) {
            return Ok(constant(&name.text).into());
        }
        if self.free == Binding::Local {
            return self.error(
                "unbound-size",
                name.span,
                format!(
                    "the size `{}` is not a parameter of this declaration",
                    name.text
                ),
            );
        }
        let known = self
            .variables
            .sizes
            .iter()
            .position(|own| own.0 == name.text && own.1 != Binding::Local);
        Ok(known
            .map_or_else(|| self.new_size(&name.text, self.free), |at| Var(at as u32))
            .into())
    }

    fn norm(&mut self, norm: &ast::Poly) -> Result<Poly, Fault> {
        if self.norms.is_none() || self.frame.alias.is_some() {
            return misplaced_norm(norm);
        }
        let var = self.new_size(&"".into(), Binding::Local);
        self.norms.get_or_insert_default().push((var, norm.clone()));
        Ok(var.into())
    }

    pub(crate) fn stated(&mut self, poly: &ast::Poly) -> Result<Stated, Fault> {
        let (span, place) = (
            Some(poly.span).filter(|_| self.frame.alias.is_none()),
            self.place(poly.span),
        );
        let resolved = resolve_with_norms(poly, &mut |leaf| match &leaf.kind {
            ast::PolyKind::Variable(name) => self.size(name),
            _ => self.norm(leaf),
        });
        let moved = |error: Box<Diagnostic>| {
            if span.is_some() {
                error
            } else {
                Box::new(Diagnostic {
                    span: place,
                    ..*error
                })
            }
        };
        let poly = resolved.map_err(|error| error.map(moved))?;
        self.count_nodes(poly.terms().len() / 4, place)?;
        Ok(Stated { poly, span })
    }

    pub(crate) fn count_nodes(&mut self, nodes: usize, span: Span) -> Result<(), Fault> {
        self.nodes += nodes;
        if self.nodes > MAX_NODES {
            return self.error("limit", span, format!("this type is too large: it has more than {MAX_NODES} parts once its aliases are expanded"));
        }
        Ok(())
    }

    fn under(
        &mut self,
        range: &ast::Range,
        inside: impl FnOnce(&mut Self) -> Result<Written, Fault>,
    ) -> Result<(StatedRange, Written), Fault> {
        let (bound, outer) = (self.stated(&range.bound)?, self.frame.sizes.len());
        let index = range.index.as_ref().map(|name| self.bind_size(name));
        let inside = inside(self)?;
        self.frame.sizes.truncate(outer);
        Ok((StatedRange { index, bound }, inside))
    }

    fn labelled(&mut self, ty: &ast::Type, label: Option<&ast::Range>) -> Result<Written, Fault> {
        let Some(label) = label else {
            return self.ty(ty);
        };
        let (range, body) = self.under(label, |this| this.ty(ty))?;
        Ok(Written::Labelled(Box::new(body), range))
    }

    pub fn formula(&mut self, formula: &ast::Formula) -> Result<WrittenFormula, Fault> {
        self.refuse_in_paper(formula.span, "`@(…)`", "the paper's types have no `forall`")?;
        let indices = formula
            .indices
            .iter()
            .map(|name| self.bind_size(name))
            .collect();
        let body = self.ty(&formula.body)?;
        self.frame.sizes.clear();
        Ok(WrittenFormula { indices, body })
    }

    pub fn ty(&mut self, ty: &ast::Type) -> Result<Written, Fault> {
        self.count_nodes(1, ty.span)?;
        match &ty.kind {
            ast::TypeKind::Bot => Ok(Written::Bot),
            ast::TypeKind::Named {
                name,
                sizes,
                arguments,
            } => self.named(
                ty.span,
                name,
                sizes.as_deref().unwrap_or_default(),
                arguments,
            ),
            ast::TypeKind::Arrow(arrow) => self.arrow(ty.span, arrow),
            ast::TypeKind::Labelled(body, range) => self.labelled(body, Some(range)),
            ast::TypeKind::Not(range, argument) => {
                let argument = self.labelled(argument, range.as_deref())?;
                Ok(Written::Arrow(
                    Count::Once(None),
                    Box::new(argument),
                    Box::new(Written::Bot),
                ))
            }
            ast::TypeKind::Forall(names, body) => {
                self.refuse_in_paper(
                    ty.span,
                    "`forall`",
                    "the paper's types are built from atoms, `bot` and arrows",
                )?;
                let outer = self.frame.types.len();
                let bound: Vec<usize> = names.iter().map(|name| self.bind_type(name)).collect();
                self.count_nodes(bound.len(), ty.span)?;
                let body = self.ty(body)?;
                self.frame.types.truncate(outer);
                Ok(bound
                    .into_iter()
                    .rfold(body, |body, at| Written::Forall(at, Box::new(body))))
            }
            ast::TypeKind::Exists(bounds, body) => self.exists(ty.span, bounds, body),
        }
    }

    fn arrow(&mut self, span: Span, arrow: &ast::Arrow) -> Result<Written, Fault> {
        const ONE_LABEL: &str =
            "one label, as in `[A -o B]{p}`, counts the entries of all arguments";
        let argument = |this: &mut Self| this.labelled(&arrow.argument, arrow.label.as_ref());
        let (count, argument) = match &arrow.count {
            ast::Count::Once => (
                Count::Once(Some(arrow.argument.span).filter(|_| self.frame.alias.is_none())),
                argument(self)?,
            ),
            ast::Count::Hole => {
                self.refuse_in_paper(span, "`->`", ONE_LABEL)?;
                (Count::Hole, argument(self)?)
            }
            ast::Count::Stated(range) => {
                self.refuse_in_paper(range.span, "a count on one arrow", ONE_LABEL)?;
                let (range, argument) = self.under(range, argument)?;
                (Count::Stated(range), argument)
            }
        };
        let result = self.ty(&arrow.result)?;
        if let Written::Labelled(..) = result {
            self.refuse_in_paper(arrow.result.span, "a label on the result alone", ONE_LABEL)?;
        }
        Ok(Written::Arrow(count, Box::new(argument), Box::new(result)))
    }
}

pub(crate) fn distinct(names: &[ast::Name]) -> Result<(), Fault> {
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
