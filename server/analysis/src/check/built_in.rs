//! The data types behind lists and tuples.
//!
//! The library `list` declares these very `List` and `Pair`, so a list that is written in a file
//! without imports can be given to any function on the library's lists.

use super::{Meaning, Member};
use crate::Namespace;
use crate::mentions::{LIST_CONSTRUCTORS, PAIR_CONSTRUCTOR};
use bllp_eval::{is_list, is_tuple};
use bllp_kernel::{Constructor, ConstructorDecl, Data, DataDecl, Field};
use bllp_syntax::surface::{MAX_TUPLE, tuple_name};
use std::sync::{LazyLock, OnceLock};

#[derive(Clone)]
pub(super) struct List {
    pub(super) nil: Constructor,
    pub(super) cons: Constructor,
}

static LIST: LazyLock<Option<Data>> = LazyLock::new(|| {
    let [nil, cons] = LIST_CONSTRUCTORS;
    let fields = vec![Field::Parameter(0), Field::Member(0)];
    declare("List", 1, vec![(nil, Vec::new()), (cons, fields)])
});

fn declare(name: &str, parameters: usize, constructors: Vec<(&str, Vec<Field>)>) -> Option<Data> {
    let is_recursive = constructors
        .iter()
        .any(|c| c.1.iter().any(Field::is_recursive));
    let constructor = |(name, fields): (&str, _)| ConstructorDecl {
        name: name.into(),
        fields,
    };
    let decl = DataDecl {
        name: name.into(),
        parameters,
        sizes: usize::from(is_recursive),
        is_recursive,
        constructors: constructors.into_iter().map(constructor).collect(),
    };
    Data::declare(vec![decl])?.pop()
}

pub(super) fn tuple(parts: usize) -> Option<Constructor> {
    static TUPLES: [OnceLock<Option<Data>>; MAX_TUPLE + 1] =
        [const { OnceLock::new() }; MAX_TUPLE + 1];
    let data = TUPLES.get(parts)?.get_or_init(|| {
        let name = match parts {
            2 => PAIR_CONSTRUCTOR.to_owned(),
            _ => tuple_name(parts),
        };
        declare(
            &name,
            parts,
            vec![(&name, (0..parts).map(Field::Parameter).collect())],
        )
    });
    data.as_ref()?.constructors().next()
}

/// `List` and `Pair`.
pub(super) fn library_type(name: &str) -> Option<Data> {
    match name {
        "List" => LIST.clone(),
        PAIR_CONSTRUCTOR => Some(tuple(2)?.data().clone()),
        _ => None,
    }
}

impl Member {
    /// What list sugar stands for here. None if a fault elsewhere hides it.
    pub(super) fn list(&self) -> Option<List> {
        let [nil, cons] = LIST_CONSTRUCTORS.map(|name| self.meaning(Namespace::Term, name));
        match (nil, cons) {
            (Meaning::Constructor(nil), Meaning::Constructor(cons))
                if nil.data() == cons.data() && is_list(nil.data()) =>
            {
                let (nil, cons) = (nil.clone(), cons.clone());
                Some(List { nil, cons })
            }
            _ if nil.is_hidden() || cons.is_hidden() => None,
            _ => {
                let mut constructors = LIST.as_ref()?.constructors();
                let (nil, cons) = (constructors.next()?, constructors.next()?);
                Some(List { nil, cons })
            }
        }
    }

    /// What a tuple stands for here. None if a fault elsewhere hides it.
    pub(super) fn tuple(&self, parts: usize) -> Option<Constructor> {
        match self.meaning(Namespace::Term, PAIR_CONSTRUCTOR) {
            Meaning::Constructor(pair) if parts == 2 && is_tuple(pair.data()) => Some(pair.clone()),
            meaning if parts == 2 && meaning.is_hidden() => None,
            _ => tuple(parts),
        }
    }
}

impl Meaning {
    /// Whether it cannot be told, for a fault that is reported elsewhere.
    pub(super) fn is_hidden(&self) -> bool {
        matches!(self, Self::Unknowable | Self::Ambiguous(_))
    }
}
