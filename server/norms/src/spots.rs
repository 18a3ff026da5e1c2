//! The parts of a value that have measures: the value itself, and each field that is not in its knot.

use crate::dress::Names;
use crate::{hole, spine};
use bllp_facts::{Shape, TypeId, Types};
use bllp_kernel::{Constructor, Field, FieldSize, Name, Type, TypeKind};
use bllp_poly::{Poly, Var};
use bllp_written::{HOLE, ordinal};
use std::sync::Arc;

const MAX_SPOTS: usize = 400;

#[derive(Clone)]
pub(crate) struct Spot {
    pub(crate) argument: usize,
    /// None for the whole argument.
    pub(crate) step: Option<Step>,
    pub(crate) id: TypeId,
    /// The sized type of each value here, where the type of the whole gives one.
    pub(crate) ty: Option<Type>,
    /// Whether its knot passes through a container. The sizes of types then measure something else.
    pub(crate) is_tangled: bool,
    pub(crate) name: Arc<str>,
    /// The variable of the type that is the size of this spot, and of nothing else.
    pub(crate) var: Option<Var>,
    pub(crate) words: String,
}

#[derive(Clone)]
pub(crate) struct Step {
    pub(crate) parent: usize,
    pub(crate) owner: TypeId,
    pub(crate) constructor: Constructor,
    pub(crate) field: usize,
    /// Whether one parent may hold many.
    pub(crate) is_repeated: bool,
}

impl Spot {
    /// What the type says that the size of each value here is at most.
    pub(crate) fn limit(&self) -> Option<&Poly> {
        match self.ty.as_ref()?.kind() {
            TypeKind::Data { data, sizes, .. } if data.decl().is_recursive => {
                sizes.first().filter(|size| !size.mentions(HOLE))
            }
            _ => None,
        }
    }

    /// The further sizes of tangled data, which no spot has.
    fn inner_limits(&self) -> &[Poly] {
        match self.ty.as_ref().map(Type::kind) {
            Some(TypeKind::Data { sizes, .. }) if self.is_tangled => {
                sizes.get(1..).unwrap_or_default()
            }
            _ => &[],
        }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Spots(pub(crate) Vec<Spot>);

impl Spots {
    /// Adds the spots of one value, with no names yet. None if there are too many.
    pub(crate) fn add(
        &mut self,
        types: &mut Types,
        (argument, words): (usize, String),
        (id, ty): (TypeId, Option<&Type>),
    ) -> Option<()> {
        let whole = Spot {
            argument,
            step: None,
            id,
            ty: ty.cloned(),
            is_tangled: false,
            name: "".into(),
            var: None,
            words,
        };
        self.enter(types, whole)
    }

    fn enter(&mut self, types: &mut Types, mut spot: Spot) -> Option<()> {
        let (parent, knot) = (self.0.len(), types.knot(spot.id).ok()?);
        let owners = knot.iter().copied().filter(|&owner| owner != spot.id);
        let mut fields = Vec::new();
        for owner in [spot.id].into_iter().chain(owners) {
            for constructor in types.constructors(owner) {
                for (field, id) in types.fields(owner, &constructor)?.into_iter().enumerate() {
                    let is_member = matches!(constructor.decl().fields[field], Field::Member(_));
                    spot.is_tangled |= knot.contains(&id) != is_member;
                    let step = Step {
                        parent,
                        owner,
                        constructor: constructor.clone(),
                        field,
                        is_repeated: !knot.is_empty(),
                    };
                    fields.extend((!knot.contains(&id)).then_some((step, id)));
                }
            }
        }
        (parent < MAX_SPOTS).then(|| self.0.push(spot.clone()))?;
        let (is_only, whole) = (fields.len() == 1, spot.ty.as_ref());
        for (step, id) in fields {
            let field = &step.constructor.decl().fields[step.field];
            let part = Spot {
                id,
                ty: (whole.filter(|_| !spot.is_tangled)).and_then(|ty| field_type(field, ty)),
                is_tangled: false,
                words: step.words(&spot.words, is_only),
                step: Some(step),
                ..spot.clone()
            };
            self.enter(types, part)?;
        }
        Some(())
    }

    /// Names each spot: as the type does, or else after its argument. `others` are the further
    /// places of the type's variables.
    pub(crate) fn name(
        &mut self,
        types: &Types,
        names: &mut Names,
        stems: &[Arc<str>],
        integers: &[(Type, Arc<str>)],
        others: &[&Poly],
    ) {
        let limits = self
            .0
            .iter()
            .flat_map(|spot| spot.limit().into_iter().chain(spot.inner_limits()));
        let limits: Vec<_> = limits.cloned().collect();
        let limits: Vec<_> = limits.iter().chain(others.iter().copied()).collect();
        for at in 0..self.0.len() {
            let var = self.0[at].limit().and_then(Poly::as_var);
            let var = var.filter(|&var| limits.iter().filter(|it| it.mentions(var)).count() == 1);
            let is_hidden = |var| self.hides(&|ty| ty.mentions(Name::Size(var)));
            let var = var.filter(|&var| !is_hidden(var));
            let is_here = |own: &Type| self.0[at].ty.iter().any(|ty| ty.is_same_node(own));
            let integer = integers
                .iter()
                .find(|own| is_here(&own.0) && self.is_one_place(&own.0));
            let name = var.and_then(|var| names.get(var));
            if let Some(name) = name.or(integer.map(|own| &own.1)) {
                (self.0[at].name, self.0[at].var) = (name.clone(), var);
            }
        }
        // A tuple leaves its name to what it holds.
        for is_first_round in [true, false] {
            for spot in self.0.iter_mut().filter(|spot| spot.name.is_empty()) {
                let is_wanted = match types.shape(spot.id) {
                    Shape::Int => true,
                    Shape::Data(data, _) => data.decl().is_recursive || !is_first_round,
                    _ => false,
                };
                if is_wanted {
                    spot.name = names.invent(&stems[spot.argument]);
                }
            }
        }
    }

    /// Whether an `Int` of the type is that of one spot alone, so that a name on it means that spot.
    pub(crate) fn is_one_place(&self, integer: &Type) -> bool {
        fn holds(ty: &Type, integer: &Type) -> bool {
            ty.is_same_node(integer)
                || matches!(ty.kind(), TypeKind::Data { arguments, .. } if arguments.iter().any(|own| holds(own, integer)))
        }
        let types = self.0.iter().filter_map(|spot| spot.ty.as_ref());
        types.filter(|ty| ty.is_same_node(integer)).count() == 1
            && !self.hides(&|ty| holds(ty, integer))
    }

    /// Whether a test holds of a type that no spot has: one inside tangled data, or what a function
    /// argument returns.
    fn hides(&self, test: &dyn Fn(&Type) -> bool) -> bool {
        self.0
            .iter()
            .any(|spot| match spot.ty.as_ref().map(|ty| (ty, ty.kind())) {
                Some((_, TypeKind::Data { arguments, .. })) if spot.is_tangled => {
                    arguments.iter().any(test)
                }
                Some((ty, TypeKind::Arrow { .. })) => test(spine(ty).1),
                _ => false,
            })
    }

    /// The steps from the whole argument down to a spot.
    pub(crate) fn steps(&self, spot: usize) -> Vec<&Step> {
        let up = |step: &&Step| self.0[step.parent].step.as_ref();
        let mut steps: Vec<_> = std::iter::successors(self.0[spot].step.as_ref(), up).collect();
        steps.reverse();
        steps
    }
}

impl Step {
    /// `is_only` says that no other field of the parent has a spot.
    fn words(&self, parent: &str, is_only: bool) -> String {
        let (decl, which) = (self.constructor.decl(), ordinal(self.field));
        let name = &decl.name;
        match (self.is_repeated, decl.fields.len()) {
            (true, _) if is_only => format!("each element of {parent}"),
            (true, _) => format!("the {which} field of each `{name}` in {parent}"),
            _ if self.constructor.data().decl().constructors.len() == 1 => {
                format!("the {which} part of {parent}")
            }
            (_, 1) => format!("what the `{name}` in {parent} holds"),
            _ => format!("the {which} field of the `{name}` in {parent}"),
        }
    }
}

/// The type of a field that holds no member of the group, in a value of type `whole`.
fn field_type(field: &Field, whole: &Type) -> Option<Type> {
    let TypeKind::Data {
        sizes, arguments, ..
    } = whole.kind()
    else {
        return None;
    };
    let size = |size: &FieldSize| match size {
        FieldSize::Part => hole(),
        FieldSize::Size(at) => sizes[*at].clone(),
    };
    let kind = match field {
        Field::Parameter(at) => return arguments.get(*at).cloned(),
        Field::Member(_) => return None,
        Field::Int => TypeKind::Int,
        Field::Data(data, own, fields) => TypeKind::Data {
            data: data.clone(),
            sizes: own.iter().map(size).collect(),
            arguments: (fields.iter().map(|field| field_type(field, whole)))
                .collect::<Option<_>>()?,
            joints: Vec::new(),
        },
    };
    Type::new(kind).ok()
}
