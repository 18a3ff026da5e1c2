//! Shapes as source text, with a hole for every count and size.

use crate::{AtomId, Form, Shape, Table};
use bllp_syntax::surface::tuple_parts;
use bllp_written::type_variable_names;
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// A shape in a message is cut off after about this many bytes.
const MAX_TEXT: usize = 400;

/// Names the unknowns in order of appearance, the same across the shapes of one message.
pub struct ShapePrinter<'a> {
    table: &'a Table,
    named: Vec<(Key, Arc<str>)>,
    /// The names of the data types and aliases that can occur.
    declared: FxHashSet<&'a str>,
}

#[derive(PartialEq)]
enum Key {
    Unknown(Shape),
    Atom(AtomId),
}

impl Table {
    pub fn printer(&self) -> ShapePrinter<'_> {
        ShapePrinter {
            table: self,
            named: Vec::new(),
            declared: self.declared_names().collect(),
        }
    }
}

impl ShapePrinter<'_> {
    pub fn show(&mut self, shape: Shape) -> String {
        let mut text = String::new();
        self.write(&mut text, shape, 0);
        text
    }

    fn name(&mut self, key: Key, is_data: bool) -> Arc<str> {
        if let Some((_, name)) = self.named.iter().find(|entry| entry.0 == key) {
            return name.clone();
        }
        let is_written = |name: &Arc<str>| {
            self.table
                .atoms
                .iter()
                .any(|info| info.name.as_ref() == Some(name))
        };
        let is_taken = |name: &Arc<str>| {
            self.declared.contains(&**name) || self.named.iter().any(|entry| entry.1 == *name)
        };
        let own = if let Key::Atom(id) = key {
            self.table
                .atom_name(id)
                .filter(|name| !is_taken(name))
                .cloned()
        } else {
            None
        };
        let name = own
            .or_else(|| {
                type_variable_names(is_data).find(|name| !is_taken(name) && !is_written(name))
            })
            .unwrap_or_default();
        self.named.push((key, name.clone()));
        name
    }

    /// `tightness` is 1 left of an arrow, and 2 in an argument of a data type.
    fn write(&mut self, out: &mut String, shape: Shape, tightness: u8) {
        if out.len() > MAX_TEXT {
            return out.push_str(if out.ends_with('…') { "" } else { "…" });
        }
        let form = self.table.form(shape);
        let is_tuple =
            matches!(form, Form::Data(data, _) if tuple_parts(&data.decl().name).is_some());
        let needs_parentheses = match form {
            _ if is_tuple => true,
            Form::Arrow(..) | Form::Forall(..) => tightness > 0,
            Form::Data(_, parts) | Form::Alias(_, parts) => tightness > 1 && !parts.is_empty(),
            _ => false,
        };
        let push = |out: &mut String, text: &str| {
            out.push_str(if out.ends_with('…') { "" } else { text })
        };
        push(out, if needs_parentheses { "(" } else { "" });
        match form {
            Form::Bot | Form::Link(_) => push(out, "bot"),
            Form::Int => push(out, "Int"),
            Form::Unknown { is_data, .. } => push(
                out,
                &self.name(Key::Unknown(self.table.find(shape)), *is_data),
            ),
            Form::Atom(id) => push(
                out,
                &self.name(Key::Atom(*id), self.table.atom(*id).is_data),
            ),
            Form::Arrow(argument, result) => {
                self.write(out, *argument, 1);
                push(out, " -> ");
                self.write(out, *result, 0);
            }
            Form::Forall(id, body) => {
                push(
                    out,
                    &format!(
                        "forall {}. ",
                        self.name(Key::Atom(*id), self.table.atom(*id).is_data)
                    ),
                );
                self.write(out, *body, 0);
            }
            Form::Data(..) if is_tuple => {}
            Form::Data(data, _) => push(out, &data.decl().name),
            Form::Alias(alias, _) => push(out, &alias.name),
        }
        if let Form::Data(_, parts) | Form::Alias(_, parts) = form {
            for (at, &part) in parts.iter().enumerate() {
                let (before, tightness) = match (is_tuple, at) {
                    (false, _) => (" ", 2),
                    (true, 0) => ("", 0),
                    (true, _) => (", ", 0),
                };
                push(out, before);
                self.write(out, part, tightness);
            }
        }
        push(out, if needs_parentheses { ")" } else { "" });
    }
}
