//! Evaluated data.

use crate::machine::Counted;
use crate::sugar::{Form, Style};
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
        self.write(width, Style::Constructors, false)
    }

    /// The same, with lists and pairs in brackets, and fit to stand as an argument.
    #[doc(hidden)]
    pub fn show_as_argument(&self, width: usize) -> String {
        self.write(width, Style::Brackets, true)
    }

    pub(crate) fn write(&self, width: usize, style: Style, is_argument: bool) -> String {
        let mut text = String::new();
        let mut pending = vec![Piece::Value(self, is_argument)];
        while let Some(piece) = pending.pop() {
            match piece {
                Piece::Text(words) => text += words,
                Piece::Value(..) if text.len() > width => return text + "…",
                Piece::Value(value, is_argument) => match &value.0 {
                    Repr::Int(n) if *n < 0 && is_argument => text += &format!("({n})"),
                    Repr::Int(n) => text += &n.to_string(),
                    Repr::Data(node) => node.open(style, is_argument, &mut text, &mut pending),
                },
                Piece::Rest(list) => match list.as_data() {
                    Some((_, [head, rest])) => {
                        text += ", ";
                        pending.extend([Piece::Rest(rest), Piece::Value(head, false)]);
                    }
                    _ => text += "]",
                },
            }
        }
        text
    }
}

/// What is left to print of a value.
enum Piece<'a> {
    Text(&'static str),
    /// With whether it stands as an argument.
    Value(&'a Value, bool),
    /// A list after its first element.
    Rest(&'a Value),
}

impl Node {
    /// Writes what comes before the first field, and pushes the rest.
    fn open<'a>(
        &'a self,
        style: Style,
        is_argument: bool,
        text: &mut String,
        pending: &mut Vec<Piece<'a>>,
    ) {
        match (style.form(&self.constructor), &self.fields[..]) {
            (Form::List, [head, rest]) => {
                *text += "[";
                pending.extend([Piece::Rest(rest), Piece::Value(head, false)]);
            }
            (Form::List, _) => *text += "[]",
            (Form::Tuple, fields) => {
                *text += "(";
                pending.push(Piece::Text(")"));
                for (at, field) in fields.iter().enumerate().rev() {
                    pending.push(Piece::Value(field, false));
                    pending.extend((at > 0).then_some(Piece::Text(", ")));
                }
            }
            (Form::Prefix, fields) => {
                if is_argument && !fields.is_empty() {
                    *text += "(";
                    pending.push(Piece::Text(")"));
                }
                *text += &self.constructor.decl().name;
                for field in fields.iter().rev() {
                    pending.extend([Piece::Value(field, true), Piece::Text(" ")]);
                }
            }
        }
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
