//! Evaluated data.

use crate::machine::Counted;
use bllp_kernel::Constructor;
use std::fmt;
use std::rc::Rc;

/// An integer, or a constructor with evaluated fields. Cloning shares.
#[derive(Clone)]
pub struct Value(Repr);

#[derive(Clone)]
enum Repr {
    Int(i64),
    Data(Rc<Node>),
}

struct Node {
    constructor: Constructor,
    fields: Vec<Value>,
    _counted: Counted,
}

impl Value {
    pub fn int(value: i64) -> Self {
        Self(Repr::Int(value))
    }

    pub fn bool(value: bool) -> Self {
        Self::construct(Constructor::bool(value), Vec::new())
    }

    /// `fields` has one value for each field of the constructor.
    pub fn construct(constructor: Constructor, fields: Vec<Self>) -> Self {
        Self(Repr::Data(Rc::new(Node {
            constructor,
            _counted: Counted::new(1 + fields.len() / 4),
            fields,
        })))
    }

    pub fn as_int(&self) -> Option<i64> {
        match self.0 {
            Repr::Int(value) => Some(value),
            Repr::Data(_) => None,
        }
    }

    /// The constructor and its fields.
    pub fn as_data(&self) -> Option<(&Constructor, &[Self])> {
        match &self.0 {
            Repr::Int(_) => None,
            Repr::Data(node) => Some((&node.constructor, &node.fields)),
        }
    }

    /// Source text, cut short with `…` after about `width` bytes. Shared fields can make a value
    /// exponentially longer as text than in memory.
    pub fn show(&self, width: usize) -> String {
        enum Piece<'a> {
            Value(&'a Value),
            Close,
        }
        let mut text = String::new();
        let mut pending = vec![Piece::Value(self)];
        while let Some(piece) = pending.pop() {
            let Piece::Value(value) = piece else {
                text.push(')');
                continue;
            };
            let is_field = !text.is_empty();
            if is_field {
                text.push(' ');
            }
            if text.len() > width {
                text.push('…');
                break;
            }
            match &value.0 {
                Repr::Int(n) if *n < 0 && is_field => text += &format!("({n})"),
                Repr::Int(n) => text += &n.to_string(),
                Repr::Data(node) => {
                    if is_field && !node.fields.is_empty() {
                        text.push('(');
                        pending.push(Piece::Close);
                    }
                    text += &node.constructor.decl().name;
                    pending.extend(node.fields.iter().rev().map(Piece::Value));
                }
            }
        }
        text
    }
}

impl Drop for Node {
    // A long list would overflow the stack if each cell dropped the next.
    fn drop(&mut self) {
        while let Some(Value(field)) = self.fields.pop() {
            if let Repr::Data(node) = field
                && let Some(mut node) = Rc::into_inner(node)
            {
                self.fields.append(&mut node.fields);
            }
        }
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        let mut pending = vec![(self, other)];
        while let Some((left, right)) = pending.pop() {
            match (&left.0, &right.0) {
                (Repr::Int(a), Repr::Int(b)) if a == b => {}
                (Repr::Data(a), Repr::Data(b)) if Rc::ptr_eq(a, b) => {}
                (Repr::Data(a), Repr::Data(b)) if a.constructor == b.constructor => {
                    pending.extend(a.fields.iter().zip(&b.fields));
                }
                _ => return false,
            }
        }
        true
    }
}

impl Eq for Value {}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.show(10_000))
    }
}
