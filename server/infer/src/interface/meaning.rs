//! What the variables of a type stand for, in words.

use crate::Interface;
use crate::interface::spine;
use bllp_kernel::{Type, TypeKind, is_constant};
use bllp_poly::{Poly, Var};
use bllp_written::ordinal;

impl Interface {
    /// What a variable stands for, as in "the size of `l`".
    pub fn meaning(&self, var: Var) -> String {
        if let Some(meaning) = self.measured().and_then(|own| own.meaning(var)) {
            return meaning.to_owned();
        }
        if self.scheme().atoms.iter().any(|atom| atom.var == var) {
            return format!("the number of arguments that `{}` takes", self.name(var));
        }
        if is_constant(var) {
            return "a constant of an `assume`".to_owned();
        }
        let subject = |position: usize| match self
            .names
            .parameters
            .get(position)
            .filter(|name| &***name != "_")
        {
            Some(name) => format!("`{name}`"),
            None => format!("the {} argument", ordinal(position)),
        };
        let found = [true, false].into_iter().find_map(|is_exact| {
            let is_wanted = |poly: &Poly| {
                if is_exact {
                    poly.as_var() == Some(var)
                } else {
                    poly.mentions(var)
                }
            };
            let place = spine(&self.scheme().ty)
                .enumerate()
                .find_map(|(position, (_, ty))| describe(ty, &subject(position), &is_wanted))?;
            Some(if is_exact {
                place
            } else {
                format!("a part of the bound on {place}")
            })
        });
        found.unwrap_or_else(|| "a variable of the signature".to_owned())
    }
}

/// The first place in the type of `subject` that holds a wanted polynomial, in words.
fn describe(ty: &Type, subject: &str, is_wanted: &dyn Fn(&Poly) -> bool) -> Option<String> {
    let of_sizes = |sizes: &[Poly]| {
        let which = sizes.iter().position(is_wanted)?;
        Some(if sizes.len() == 1 {
            format!("the size of {subject}")
        } else {
            format!("the {} size of {subject}", ordinal(which))
        })
    };
    let of_parts = |parts: &[Type]| {
        let part = |at: usize| {
            if parts.len() == 1 {
                format!("each element of {subject}")
            } else {
                format!("the {} part of {subject}", ordinal(at))
            }
        };
        parts
            .iter()
            .enumerate()
            .find_map(|(at, ty)| describe(ty, &part(at), is_wanted))
    };
    match ty.kind() {
        TypeKind::Int => None,
        TypeKind::Bot(label) => is_wanted(label).then(|| format!("the label of {subject}")),
        TypeKind::Atom { sizes, label, .. } => of_sizes(sizes).or_else(|| {
            is_wanted(&label.bound).then(|| format!("how often {subject} uses its continuation"))
        }),
        TypeKind::Data {
            sizes, arguments, ..
        }
        | TypeKind::Alias {
            sizes, arguments, ..
        } => of_sizes(sizes).or_else(|| of_parts(arguments)),
        TypeKind::Forall(_, body) => describe(body, subject, is_wanted),
        TypeKind::Arrow { .. } => {
            let (arguments, mut result) = (spine(ty).collect::<Vec<_>>(), ty);
            while let TypeKind::Arrow { result: rest, .. } | TypeKind::Forall(_, rest) =
                result.kind()
            {
                result = rest;
            }
            let which = |at| {
                if arguments.len() == 1 {
                    "argument".to_owned()
                } else {
                    format!("{} argument", ordinal(at))
                }
            };
            let entered = arguments
                .iter()
                .position(|argument| is_wanted(argument.0))
                .map(|at| format!("how often {subject} enters its {}", which(at)));
            let passed = || {
                arguments.iter().enumerate().find_map(|(at, argument)| {
                    describe(
                        argument.1,
                        &format!("the {} of {subject}", which(at)),
                        is_wanted,
                    )
                })
            };
            entered
                .or_else(|| describe(result, &format!("the result of {subject}"), is_wanted))
                .or_else(passed)
        }
    }
}
