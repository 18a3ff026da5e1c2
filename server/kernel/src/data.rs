//! Data declarations, and what the sizes of a data type measure.
//!
//! A recursive type's first size is 0 for a constructor with no recursive field, and otherwise
//! one more than the sum of the sizes of those fields. Its other sizes bound the data in its
//! other fields, as `f` and `b` do in `Queue{f, b} A`.

use crate::Primitive;
use std::sync::{Arc, LazyLock};

/// A data type. Two are equal only if they come from the same declaration.
#[derive(Clone)]
pub struct Data {
    /// A thin pointer, since every term has room for a constructor.
    group: Arc<Vec<DataDecl>>,
    index: usize,
}

#[derive(Clone, Debug)]
pub struct DataDecl {
    pub name: Arc<str>,
    pub parameters: usize,
    /// How many sizes the type takes. All types of a group take the same sizes and parameters.
    pub sizes: usize,
    /// Whether the first size counts constructors.
    pub is_recursive: bool,
    pub constructors: Vec<ConstructorDecl>,
}

#[derive(Clone, Debug)]
pub struct ConstructorDecl {
    pub name: Arc<str>,
    pub fields: Vec<Field>,
}

/// The type of a field. It has no way to name a function.
#[derive(Clone, Debug)]
pub enum Field {
    Int,
    Parameter(usize),
    /// A type of the same group, at the same parameters. Its first size is the field's part.
    Member(usize),
    Data(Data, Vec<FieldSize>, Vec<Field>),
}

#[derive(Clone, Copy, Debug)]
pub enum FieldSize {
    /// The field's part of the first size: for a container that holds members of the group.
    Part,
    /// One of the other sizes of the declared type.
    Size(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constructor {
    data: Data,
    index: usize,
}

static BOOL: LazyLock<Data> = LazyLock::new(|| Data::built_in("Bool", [("False", 0), ("True", 0)]));

/// Lends each primitive a name and its operands. No type may name it.
static PRIMITIVES: LazyLock<Data> = LazyLock::new(|| {
    Data::built_in(
        "primitive",
        Primitive::ALL.map(|primitive| (primitive.name(), primitive.arity())),
    )
});

impl Data {
    /// A type without sizes, from the name of each constructor and the number of its integers.
    fn built_in<const N: usize>(name: &str, constructors: [(&str, usize); N]) -> Self {
        let constructor = |(name, integers): (&str, usize)| ConstructorDecl {
            name: name.into(),
            fields: vec![Field::Int; integers],
        };
        let decl = DataDecl {
            name: name.into(),
            parameters: 0,
            sizes: 0,
            is_recursive: false,
            constructors: constructors.map(constructor).into(),
        };
        Self {
            group: Arc::new(vec![decl]),
            index: 0,
        }
    }

    pub(crate) fn holds_primitives(&self) -> bool {
        *self == *PRIMITIVES
    }

    /// Declares types that may mention each other. None if a field names what does not exist, or
    /// if the sizes would not measure what this module says that they do.
    pub fn declare(group: Vec<DataDecl>) -> Option<Vec<Self>> {
        let outline = |decl: &DataDecl| (decl.parameters, decl.sizes, decl.is_recursive);
        let constructors = group.iter().flat_map(|decl| &decl.constructors);
        let fields = || constructors.clone().flat_map(|c| &c.fields);
        let is_valid = |first: &DataDecl| {
            let counting = usize::from(first.is_recursive);
            group.iter().all(|decl| outline(decl) == outline(first))
                && counting <= first.sizes
                && first.is_recursive == fields().any(Field::holds_member)
                && fields().all(|field| field.is_valid(first, group.len()))
                && (counting..first.sizes).all(|at| fields().any(|field| field.has_size(at)))
        };
        if !group.first().is_none_or(is_valid) {
            return None;
        }
        let group = Arc::new(group);
        Some(
            (0..group.len())
                .map(|index| Self {
                    group: group.clone(),
                    index,
                })
                .collect(),
        )
    }

    /// The built-in `Bool`.
    pub fn bool() -> Self {
        BOOL.clone()
    }

    pub fn decl(&self) -> &DataDecl {
        &self.group[self.index]
    }

    /// The type that a [`Field::Member`] of this type names.
    pub fn member(&self, index: usize) -> Option<Self> {
        (index < self.group.len()).then(|| Self {
            group: self.group.clone(),
            index,
        })
    }

    pub fn constructors(&self) -> impl Iterator<Item = Constructor> + '_ {
        (0..self.decl().constructors.len()).map(|index| Constructor {
            data: self.clone(),
            index,
        })
    }
}

impl Constructor {
    /// `True` or `False`.
    pub fn bool(value: bool) -> Self {
        Self {
            data: Data::bool(),
            index: usize::from(value),
        }
    }

    /// What stands for a primitive in a term. It fits no value, so it is never a pattern.
    pub fn primitive(primitive: Primitive) -> Self {
        Self {
            data: PRIMITIVES.clone(),
            index: primitive as usize,
        }
    }

    pub fn as_primitive(&self) -> Option<Primitive> {
        self.data
            .holds_primitives()
            .then(|| Primitive::ALL[self.index])
    }

    pub fn data(&self) -> &Data {
        &self.data
    }

    /// The position in the declaration.
    pub fn index(&self) -> usize {
        self.index
    }

    pub fn decl(&self) -> &ConstructorDecl {
        &self.data.decl().constructors[self.index]
    }
}

impl Field {
    /// Whether the field takes a part of the first size.
    pub fn is_recursive(&self) -> bool {
        match self {
            Self::Int | Self::Parameter(_) => false,
            Self::Member(_) => true,
            Self::Data(_, sizes, arguments) => {
                sizes.iter().any(|size| matches!(size, FieldSize::Part))
                    || arguments.iter().any(Self::is_recursive)
            }
        }
    }

    fn holds_member(&self) -> bool {
        match self {
            Self::Data(_, _, arguments) => arguments.iter().any(Self::holds_member),
            other => matches!(other, Self::Member(_)),
        }
    }

    /// Whether this size of the declared type bounds something in the field.
    fn has_size(&self, size: usize) -> bool {
        let Self::Data(_, sizes, arguments) = self else {
            return false;
        };
        sizes
            .iter()
            .any(|own| matches!(own, FieldSize::Size(at) if *at == size))
            || arguments.iter().any(|field| field.has_size(size))
    }

    fn is_valid(&self, owner: &DataDecl, members: usize) -> bool {
        let others = usize::from(owner.is_recursive)..owner.sizes;
        let is_valid_size = |size: &FieldSize| match size {
            FieldSize::Part => self.holds_member(),
            FieldSize::Size(at) => others.contains(at) && !self.holds_member(),
        };
        match self {
            Self::Int => true,
            Self::Parameter(at) => *at < owner.parameters,
            Self::Member(at) => *at < members,
            Self::Data(data, sizes, arguments) => {
                !data.holds_primitives()
                    && (sizes.len(), arguments.len()) == (data.decl().sizes, data.decl().parameters)
                    && sizes.iter().all(is_valid_size)
                    && arguments.iter().all(|field| field.is_valid(owner, members))
            }
        }
    }
}

impl PartialEq for Data {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.group, &other.group) && self.index == other.index
    }
}

impl Eq for Data {}

impl std::hash::Hash for Data {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.decl().name.hash(state);
    }
}

impl std::fmt::Debug for Data {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.decl().name)
    }
}
