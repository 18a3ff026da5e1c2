//! Copies of a type with other counts and sizes.

use crate::hole;
use bllp_kernel::{Type, TypeKind};
use bllp_poly::{Poly, Var, numbered};
use bllp_syntax::Span;
use bllp_written::{Count, HOLE, Stated, Written};
use std::sync::Arc;

/// The variables of one definition.
#[derive(Clone, Default)]
pub(crate) struct Names {
    pub(crate) variables: Vec<(Var, Arc<str>)>,
    /// Names that are taken and have no variable.
    reserved: Vec<Arc<str>>,
    made: u32,
}

impl Names {
    pub(crate) fn of(variables: &[(Var, Arc<str>)]) -> Self {
        Self {
            variables: variables.to_vec(),
            ..Self::default()
        }
    }

    pub(crate) fn get(&self, var: Var) -> Option<&Arc<str>> {
        (self.variables.iter().find(|own| own.0 == var)).map(|own| &own.1)
    }

    pub(crate) fn find(&self, name: &str) -> Option<Var> {
        (self.variables.iter().find(|own| *own.1 == *name)).map(|own| own.0)
    }

    pub(crate) fn add(&mut self, name: Arc<str>) -> Var {
        self.made += 1;
        self.variables.push((Var(HOLE.0 + self.made), name));
        Var(HOLE.0 + self.made)
    }

    /// The variable of this name, which may be new.
    pub(crate) fn named(&mut self, name: &Arc<str>) -> Var {
        self.find(name).unwrap_or_else(|| self.add(name.clone()))
    }

    /// The stem, or the stem with a number, whichever is first free. It is then taken.
    pub(crate) fn invent(&mut self, stem: &str) -> Arc<str> {
        let is_free = |name: &Arc<str>| self.find(name).is_none() && !self.reserved.contains(name);
        let name = numbered(&[stem]).find(is_free).unwrap_or_default();
        self.reserved.push(name.clone());
        name
    }
}

/// What goes in each place of the copy.
#[derive(Clone, Copy)]
pub(crate) enum Fill<'a> {
    /// What the type has.
    Kept,
    /// What is written, or else a new variable with this stem: the caller chooses these.
    Chosen(&'a str),
    /// What is written, or else a hole.
    Promised,
    /// A hole. Nothing may be written there.
    Open,
}

pub(crate) struct Dresser<'a> {
    pub(crate) names: &'a mut Names,
    /// What each written size variable is in `names`. None for a hole of an alias.
    pub(crate) written: Vec<Option<Poly>>,
    pub(crate) invented: Vec<Var>,
    pub(crate) integers: Vec<(Type, Arc<str>)>,
    /// Where each polynomial that was read stands.
    pub(crate) spans: Vec<(Poly, Span)>,
}

/// What a signature has that only a derivation of types can check.
pub(crate) type Result<T> = std::result::Result<T, &'static str>;

fn bare(mut written: Option<&Written>) -> Option<&Written> {
    while let Some(Written::Holes(_, inner)) = written {
        written = Some(inner);
    }
    written
}

fn build(kind: TypeKind) -> Result<Type> {
    Type::new(kind).map_err(|_| "this type")
}

impl Dresser<'_> {
    /// `argument` gives the fill of each argument, and `own` is that of its count and of the result.
    pub(crate) fn definition<'s>(
        &mut self,
        (ty, written): (&Type, Option<&Written>),
        (position, argument): (usize, &dyn Fn(usize) -> Fill<'s>),
        own: Fill<'_>,
    ) -> Result<Type> {
        if !matches!(ty.kind(), TypeKind::Arrow { .. }) {
            return self.data(ty, written, own);
        }
        self.arrow(ty, written, own, |this, first, rest| {
            let first = this.argument(first.0, first.1, argument(position))?;
            Ok((first, this.definition(rest, (position + 1, argument), own)?))
        })
    }

    /// The caller chooses the counts of a function. It gets any data, and may return any.
    fn argument(&mut self, ty: &Type, written: Option<&Written>, fill: Fill<'_>) -> Result<Type> {
        if !matches!(ty.kind(), TypeKind::Arrow { .. }) {
            return self.data(ty, written, fill);
        }
        let (rate, given, returned) = match fill {
            Fill::Chosen(_) => (Fill::Chosen("r"), Fill::Open, Fill::Promised),
            other => (other, other, other),
        };
        self.arrow(ty, written, rate, |this, first, rest| {
            let is_last = !matches!(rest.0.kind(), TypeKind::Arrow { .. });
            let first = this.argument(first.0, first.1, given)?;
            let fill = if is_last { returned } else { fill };
            Ok((first, this.argument(rest.0, rest.1, fill)?))
        })
    }

    fn arrow<'t>(
        &mut self,
        ty: &'t Type,
        written: Option<&'t Written>,
        fill: Fill<'_>,
        parts: impl FnOnce(&mut Self, Pair<'t>, Pair<'t>) -> Result<(Type, Type)>,
    ) -> Result<Type> {
        let TypeKind::Arrow {
            count,
            argument,
            result,
        } = ty.kind()
        else {
            return Err("this type");
        };
        let once = |span: &Option<Span>| Stated {
            poly: Poly::one(),
            span: *span,
        };
        let (stated, first, rest) = match bare(written) {
            None => (None, None, None),
            Some(Written::Arrow(count, first, rest)) => {
                let stated = match count {
                    Count::Hole => None,
                    Count::Once(span) => Some(once(span)),
                    Count::Stated(range) if range.index.is_none() => Some(range.bound.clone()),
                    Count::Stated(_) => return Err("a count with an index"),
                };
                (stated, Some(&**first), Some(&**rest))
            }
            Some(_) => return Err("a label"),
        };
        let mut count = count.clone();
        count.bound = self.size(&count.bound, stated.as_ref(), fill)?;
        let (argument, result) = parts(self, (argument, first), (result, rest))?;
        build(TypeKind::Arrow {
            count,
            argument,
            result,
        })
    }

    /// Each `Int` becomes a node of its own, so that it can have a name.
    fn data(&mut self, ty: &Type, written: Option<&Written>, fill: Fill<'_>) -> Result<Type> {
        let mut kind = ty.kind().clone();
        let (stated_sizes, stated_arguments) = match bare(written) {
            None | Some(Written::Int | Written::Bot) => (&[][..], &[][..]),
            Some(Written::Variable(_, sizes)) if sizes.is_empty() => (&[][..], &[][..]),
            Some(Written::Value(value)) => {
                let var = self.stated(value)?.and_then(|poly| poly.as_var());
                let name = var.and_then(|var| self.names.get(var)).cloned();
                let integer = build(TypeKind::Int)?;
                (self.integers).push((integer.clone(), name.ok_or("this integer")?));
                return Ok(integer);
            }
            Some(Written::Data { joints, .. }) if !joints.is_empty() => return Err("`exists`"),
            Some(Written::Data {
                sizes, arguments, ..
            }) => (&sizes[..], &arguments[..]),
            Some(Written::Variable(..)) => return Err("an indexed type variable"),
            Some(Written::Labelled(..)) => return Err("a label"),
            Some(_) => return Err("`forall`"),
        };
        if let TypeKind::Data {
            sizes, arguments, ..
        } = &mut kind
        {
            for (at, size) in sizes.iter_mut().enumerate() {
                *size = self.size(size, stated_sizes.get(at).and_then(Option::as_ref), fill)?;
            }
            for (at, argument) in arguments.iter_mut().enumerate() {
                *argument = self.data(argument, stated_arguments.get(at), fill)?;
            }
        }
        build(kind)
    }

    fn size(&mut self, old: &Poly, stated: Option<&Stated>, fill: Fill<'_>) -> Result<Poly> {
        let stated = stated.map(|own| self.stated(own)).transpose()?.flatten();
        Ok(match (fill, stated) {
            (Fill::Kept, _) => old.clone(),
            (Fill::Open, Some(_)) => return Err("a limit on what a function argument is given"),
            (_, Some(stated)) => stated,
            (Fill::Chosen(stem), None) => {
                let name = self.names.invent(stem);
                let var = self.names.add(name);
                self.invented.push(var);
                var.into()
            }
            (_, None) => hole(),
        })
    }

    /// None for a hole.
    fn stated(&mut self, stated: &Stated) -> Result<Option<Poly>> {
        let value = |var: Var| self.written.get(var.0 as usize)?.as_ref();
        if stated.poly.occurrences().any(|var| value(var).is_none()) {
            return (stated.poly.as_var().map(|_| None)).ok_or("an alias without its sizes");
        }
        let poly = stated.poly.substitute(value).map_err(|_| "this size")?;
        (self.spans).extend(stated.span.map(|span| (poly.clone(), span)));
        Ok(Some(poly))
    }
}

type Pair<'t> = (&'t Type, Option<&'t Written>);

/// The same type with `change` applied to each count and to each list of sizes. Its `Int`s keep their nodes.
pub(crate) fn map_sizes(ty: &Type, change: &mut dyn FnMut(&mut [Poly])) -> Type {
    let mut kind = ty.kind().clone();
    match &mut kind {
        TypeKind::Arrow {
            count,
            argument,
            result,
        } => {
            change(std::slice::from_mut(&mut count.bound));
            *argument = map_sizes(argument, change);
            *result = map_sizes(result, change);
        }
        TypeKind::Data {
            sizes, arguments, ..
        } => {
            change(sizes);
            for argument in arguments {
                *argument = map_sizes(argument, change);
            }
        }
        _ => return ty.clone(),
    }
    Type::new(kind).unwrap_or_else(|_| ty.clone())
}
