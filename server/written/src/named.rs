//! Resolves a type name, and expands the aliases that the kernel does not keep.

use crate::constants::constant_name;
use crate::plural;
use crate::resolve::Frame;
use crate::{Alias, TypeName};
use crate::{Binding, Fault, Resolver, Stated, Written, fault};
use bllp_kernel::{Calculus, Data, Name};
use bllp_syntax::{Diagnostic, Span, ast};
use std::sync::Arc;

const MAX_INDICES: usize = 16;

fn is_type_variable(name: &str) -> bool {
    let mut chars = name.chars();
    chars.next().is_some_and(char::is_uppercase) && chars.all(|c| c.is_ascii_digit() || c == '\'')
}

impl Resolver<'_> {
    pub(crate) fn named(
        &mut self,
        span: Span,
        name: &ast::Name,
        sizes: &[ast::Poly],
        arguments: &[ast::Type],
    ) -> Result<Written, Fault> {
        let takes = |this: &Self, most: usize, exactly: usize| {
            let (what, expected, given) = match () {
                () if sizes.len() > most => ("size", most, sizes.len()),
                () if arguments.len() != exactly => ("type argument", exactly, arguments.len()),
                () => return Ok(()),
            };
            this.error(
                "type-arity",
                span,
                format!(
                    "`{}` takes {}, but has {given} here",
                    name.text,
                    plural(expected, what)
                ),
            )
        };
        let text = &*name.text;
        if let Some((_, bound)) = self.frame.types.iter().rfind(|entry| entry.0 == name.text) {
            let bound = bound.clone();
            takes(
                self,
                if matches!(bound, Written::Variable(..)) {
                    MAX_INDICES
                } else {
                    0
                },
                0,
            )?;
            self.count_nodes(bound.node_count() - 1, span)?;
            return match bound {
                Written::Variable(at, _) if !sizes.is_empty() => self.variable(span, at, sizes),
                other => Ok(other),
            };
        }
        if let Some(member) = self
            .members
            .iter()
            .position(|member| member.name.text == name.text)
            .filter(|_| self.frame.alias.is_none())
        {
            takes(self, 0, self.members[member].parameters.len())?;
            return self.member(span, member, arguments);
        }
        let declared = match (text, &self.frame.alias) {
            ("Bool", _) => Some(TypeName::Data(Data::bool())),
            ("Int", _) => {
                self.refuse_in_paper(span, "`Int`", "the paper's calculus has no constants")?;
                if let ([value], [], Some(_)) = (sizes, arguments, &self.norms) {
                    return self.stated(value).map(Written::Value);
                }
                return takes(self, 0, 0).map(|()| Written::Int).map_err(|fault| {
                    let note = "`Int{n}` names the value of an argument, and only in a signature";
                    fault.map(|error| {
                        if sizes.is_empty() {
                            error
                        } else {
                            Box::new(error.note(note))
                        }
                    })
                });
            }
            (_, Some((alias, _))) => alias
                .mentions
                .iter()
                .find(|entry| entry.0 == name.text)
                .map(|entry| entry.1.clone()),
            (_, None) => (self.types)(text),
        };
        match declared {
            Some(TypeName::Broken) => Err(None),
            Some(TypeName::Data(data)) => {
                self.refuse_in_paper(
                    span,
                    &format!("`{text}`"),
                    "the paper's calculus has no data",
                )?;
                takes(self, data.decl().sizes, data.decl().parameters)?;
                let sizes = self.sizes(sizes, data.decl().sizes)?;
                let arguments = arguments
                    .iter()
                    .map(|argument| self.data_argument(argument))
                    .collect::<Result<_, _>>()?;
                Ok(Written::Data {
                    data,
                    sizes,
                    arguments,
                    joints: Vec::new(),
                })
            }
            Some(TypeName::Alias(alias)) => {
                takes(self, alias.item.sizes.len(), alias.item.parameters.len())?;
                self.alias(span, &alias, sizes, arguments)
            }
            None => {
                let at = self.free_variable(name)?;
                takes(self, MAX_INDICES, 0)?;
                self.variable(span, at, sizes)
            }
        }
    }

    fn sizes(
        &mut self,
        given: &[ast::Poly],
        expected: usize,
    ) -> Result<Vec<Option<Stated>>, Fault> {
        (0..expected)
            .map(|at| given.get(at).map(|size| self.stated(size)).transpose())
            .collect()
    }

    fn free_variable(&mut self, name: &ast::Name) -> Result<usize, Fault> {
        let text = &name.text;
        if !is_type_variable(text) {
            let error = Diagnostic::error(
                "unbound-type",
                self.place(name.span),
                format!("there is no type `{text}`"),
            );
            return fault(
                error.note("a type variable is one capital letter, with any digits or primes"),
            );
        }
        if self.free == Binding::Local {
            return self.error(
                "unbound-type",
                name.span,
                format!("the type variable `{text}` is not a parameter of this declaration"),
            );
        }
        if let Some(at) = self
            .variables
            .types
            .iter()
            .position(|own| own.name == *text && own.binding != Binding::Local)
        {
            return Ok(at);
        }
        let constant = self.constants.iter().find_map(|own| match own {
            Name::Atom(atom) if constant_name(atom.var).as_ref() == Some(text) => {
                Some(Binding::Constant(*atom))
            }
            _ => None,
        });
        Ok(self.new_type(text, constant.unwrap_or(self.free)))
    }

    fn variable(&mut self, span: Span, at: usize, sizes: &[ast::Poly]) -> Result<Written, Fault> {
        if !sizes.is_empty() {
            self.refuse_in_paper(
                span,
                "an indexed atom",
                "the paper's types have plain atoms",
            )?;
            let own = &mut self.variables.types[at];
            if own.indices == 0 && !matches!(own.binding, Binding::Constant(_)) {
                own.indices = sizes.len() as u8;
            }
            if usize::from(own.indices) != sizes.len() {
                let message = format!(
                    "`{}` has {} elsewhere, but {} here",
                    own.name,
                    plural(own.indices.into(), "size"),
                    sizes.len()
                );
                return self.error("type-arity", span, message);
            }
        }
        Ok(Written::Variable(
            at,
            sizes
                .iter()
                .map(|size| self.stated(size))
                .collect::<Result<_, _>>()?,
        ))
    }

    /// A recursive occurrence in a `data` item.
    fn member(
        &mut self,
        span: Span,
        member: usize,
        arguments: &[ast::Type],
    ) -> Result<Written, Fault> {
        for (position, argument) in arguments.iter().enumerate() {
            if !matches!(self.ty(argument)?, Written::Variable(at, _) if at == position) {
                return self.error(
                    "irregular-data",
                    span,
                    "a recursive field must repeat the parameters of its type, in order",
                );
            }
        }
        Ok(Written::Member(member))
    }

    pub fn data_argument(&mut self, ty: &ast::Type) -> Result<Written, Fault> {
        let written = self.ty(ty)?;
        let mut inner = &written;
        while let Written::Labelled(body, _) | Written::Holes(_, body) = inner {
            inner = body;
        }
        match inner {
            Written::Int | Written::Value(_) | Written::Data { .. } | Written::Member(_) => {}
            Written::Variable(at, _) => self.variables.types[*at].is_data = true,
            _ => return self.error(
                "not-data",
                ty.span,
                "data holds only data: integers and other data, but no function, `bot` or `forall`",
            ),
        }
        Ok(written)
    }

    fn alias(
        &mut self,
        span: Span,
        alias: &Arc<Alias>,
        sizes: &[ast::Poly],
        arguments: &[ast::Type],
    ) -> Result<Written, Fault> {
        let sizes = self.sizes(sizes, alias.item.sizes.len())?;
        if let Some(kept) = alias
            .kept
            .as_ref()
            .filter(|_| self.calculus == Calculus::Default)
        {
            let pairs = kept.scheme.atoms.iter().zip(arguments);
            let arguments = pairs.map(|(atom, ty)| {
                if atom.is_data {
                    self.data_argument(ty)
                } else {
                    self.ty(ty)
                }
            });
            let arguments = arguments.collect::<Result<_, _>>()?;
            self.count_nodes(alias.nodes, span)?;
            return Ok(Written::Alias {
                alias: kept.clone(),
                sizes,
                arguments,
            });
        }
        let (mut frame, mut holes) = (
            Frame {
                alias: Some((alias.clone(), self.place(span))),
                ..Frame::default()
            },
            Vec::new(),
        );
        for (name, argument) in alias.item.parameters.iter().zip(arguments) {
            frame.types.push((name.text.clone(), self.ty(argument)?));
        }
        for (name, size) in alias.item.sizes.iter().zip(sizes) {
            let value = size.map(|size| size.poly).unwrap_or_else(|| {
                let hole = self.new_size(&name.text, Binding::Local);
                holes.push(hole);
                hole.into()
            });
            frame.sizes.push((name.text.clone(), value));
        }
        let outer = std::mem::replace(&mut self.frame, frame);
        let body = self.ty(&alias.item.body);
        self.frame = outer;
        Ok(if holes.is_empty() {
            body?
        } else {
            Written::Holes(holes, Box::new(body?))
        })
    }
}
