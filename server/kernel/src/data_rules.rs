//! The typing rules of integers and data.

use crate::checker::{Binding, Checker, Typed};
use crate::refusal::{Reason, Result, require};
use crate::substitute::Substitution;
use crate::{
    Arm, BinderId, Cases, Construct, Constructor, Data, Demand, Field, FieldSize, Name, Pattern,
    Primitive, Split, TermId, Type, TypeKind,
};
use bllp_poly::Poly;
use rustc_hash::FxHashSet;

const IS_DATA: &str = "only data is evaluated early";
const OWN_CONSTRUCTOR: &str = "a constructor belongs to its type and has all its fields";

impl Checker<'_> {
    pub(crate) fn operator(
        &mut self,
        id: TermId,
        is_comparison: bool,
        operands: [TermId; 2],
    ) -> Result<Typed> {
        let mut demand = Demand::of(Construct::Operator);
        for operand in operands {
            let (ty, more) = self.part(id, operand)?;
            require(
                matches!(ty.kind(), TypeKind::Int),
                "an operand is an integer",
            )?;
            demand.add(more)?;
        }
        let bool = || TypeKind::Data {
            data: Data::bool(),
            sizes: vec![],
            arguments: vec![],
            joints: vec![],
        };
        Ok((
            Type::new(if is_comparison { bool() } else { TypeKind::Int })?,
            demand,
        ))
    }

    /// `undefined : A`. The run stops there, so no stack of any type is ever used.
    pub(crate) fn undefined(&mut self, ty: &Type) -> Result<Typed> {
        self.context.admit_type(ty, &[])?;
        Ok((ty.clone(), Demand::of(Primitive::Undefined.price())))
    }

    pub(crate) fn tick(&mut self, id: TermId, t: TermId) -> Result<Typed> {
        let (ty, mut demand) = self.part(id, t)?;
        demand.charge(Construct::Tick);
        Ok((ty, demand))
    }

    /// `Γ ⊢ t : D` and `Ξ, x = D ⊢ u : B` give `Γ ⊎ Ξ ⊢ let! x = t in u : B`.
    pub(crate) fn let_strict(
        &mut self,
        id: TermId,
        x: BinderId,
        t: TermId,
        u: TermId,
    ) -> Result<Typed> {
        let (value, mut demand) = self.part(id, t)?;
        self.bind_value(x, value)?;
        let (ty, body) = self.part(id, u)?;
        self.unbind(x);
        demand.add(body)?;
        demand.charge(Construct::Match);
        Ok((ty, demand))
    }

    fn bind_value(&mut self, x: BinderId, ty: Type) -> Result<()> {
        require(ty.is_data(), IS_DATA)?;
        self.observer.value(self.member, x, &ty);
        self.bind(x, Binding::Value(ty))
    }

    /// Recursive fields of sizes `p₁ … pₖ` give a value of size `1 + p₁ + … + pₖ`, or 0 if k = 0.
    pub(crate) fn construct(
        &mut self,
        id: TermId,
        constructor: &Constructor,
        fields: &[TermId],
        ty: &Type,
        parts: &[Poly],
    ) -> Result<Typed> {
        self.context.admit_type(ty, &[])?;
        parts
            .iter()
            .try_for_each(|part| self.context.admit_poly(part))?;
        require(
            matches!(ty.kind(), TypeKind::Data { joints, .. } if joints.is_empty()),
            "joint bounds come by subtyping",
        )?;
        let wanted = field_types(constructor, ty, parts, fields.len())?;
        if let Some(size) = ty.slot(0).filter(|_| !parts.is_empty()) {
            self.context.below(&one_more_than(parts), size)?;
        }
        let mut demand = Demand::of(Construct::Constructor {
            fields: fields.len(),
        });
        for (field, wanted) in fields.iter().zip(&wanted) {
            let (given, more) = self.part(id, *field)?;
            self.context.subtype(&given, wanted)?;
            demand.add(more)?;
        }
        Ok((ty.clone(), demand))
    }

    /// The scrutinee's demand, plus one upper bound on all the arms.
    pub(crate) fn match_(
        &mut self,
        id: TermId,
        t: TermId,
        arms: &[Arm],
        cases: &Cases,
    ) -> Result<Typed> {
        let (value, mut demand) = self.part(id, t)?;
        require(value.is_data(), IS_DATA)?;
        require(covers(arms, &value), "a match has an arm for every value")?;
        let (ty, joined) = match &cases.opening {
            Some(opening) => self.open(&value, opening, |this, value| {
                this.arms(id, value, arms, cases)
            })?,
            None => self.arms(id, value, arms, cases)?,
        };
        demand.add(joined)?;
        demand.charge(Construct::Match);
        Ok((ty, demand))
    }

    fn arms(&mut self, id: TermId, mut value: Type, arms: &[Arm], cases: &Cases) -> Result<Typed> {
        let mark = self.context.enter();
        let mut export = Substitution::default();
        if let Split::Sum { size, .. } = &cases.split {
            let actual = self.context.normalize(first_size(&value)?)?;
            if actual.as_var() != Some(*size) {
                self.context.declare(Name::Size(*size))?;
                self.context.assume((*size).into(), actual.clone());
                export.sizes.push((*size, actual));
                value = value.with_slot(0, (*size).into())?;
            }
        }
        self.admit_join(&cases.join)?;
        for (number, arm) in arms.iter().enumerate() {
            let mark = self.context.enter();
            let (binders, types) = match &arm.pattern {
                Pattern::Any(x) => (std::slice::from_ref(x), vec![value.clone()]),
                Pattern::Constructor(constructor, binders) => {
                    let parts = self.split(constructor, &value, &cases.split, number)?;
                    (
                        &binders[..],
                        field_types(constructor, &value, &parts, binders.len())?,
                    )
                }
            };
            binders
                .iter()
                .zip(types)
                .try_for_each(|(x, ty)| self.bind_value(*x, ty))?;
            let branch = self.part(id, arm.body)?;
            self.within(branch, &cases.join)?;
            binders.iter().for_each(|x| self.unbind(*x));
            self.context.leave(mark);
        }
        self.context.leave(mark);
        self.export(&cases.join, &mut export)
    }

    /// The sizes of the recursive fields in one arm. A value of size at most `n` that has such
    /// fields has `n ≥ 1`, and the slack can go to any field, so the sum is `n` exactly.
    fn split(
        &mut self,
        constructor: &Constructor,
        value: &Type,
        split: &Split,
        arm: usize,
    ) -> Result<Vec<Poly>> {
        let recursive = constructor
            .decl()
            .fields
            .iter()
            .filter(|field| field.is_recursive())
            .count();
        match split {
            _ if recursive == 0 => Ok(Vec::new()),
            Split::Each(part) => {
                self.context.admit_poly(part)?;
                self.context
                    .below(first_size(value)?, &(part + &Poly::one()))?;
                Ok(vec![part.clone(); recursive])
            }
            Split::Sum { size, parts } => {
                let vars = parts.get(arm).map_or(&[][..], Vec::as_slice);
                vars.iter()
                    .try_for_each(|&var| self.context.declare(Name::Size(var)))?;
                let parts: Vec<Poly> = vars.iter().map(|&var| var.into()).collect();
                self.context.equate(*size, one_more_than(&parts));
                Ok(parts)
            }
        }
    }
}

/// Whether some arm fits each value. That each constructor belongs to the type is checked in its arm.
fn covers(arms: &[Arm], value: &Type) -> bool {
    let mut named = FxHashSet::default();
    for arm in arms {
        match &arm.pattern {
            Pattern::Any(_) => return true,
            Pattern::Constructor(constructor, _) => named.insert(constructor.index()),
        };
    }
    matches!(value.kind(), TypeKind::Data { data, .. } if data.decl().constructors.len() == named.len())
}

fn one_more_than(parts: &[Poly]) -> Poly {
    parts.iter().fold(Poly::one(), |sum, part| &sum + part)
}

fn first_size(ty: &Type) -> Result<&Poly> {
    match ty.kind() {
        TypeKind::Data { data, sizes, .. } if data.decl().is_recursive => Ok(&sizes[0]),
        _ => Err(Reason::Violates("only recursive data is split by size")),
    }
}

/// The types of a constructor's fields in `ty`, with one of `parts` for each recursive field.
fn field_types(
    constructor: &Constructor,
    ty: &Type,
    parts: &[Poly],
    given: usize,
) -> Result<Vec<Type>> {
    let TypeKind::Data {
        data,
        sizes,
        arguments,
        ..
    } = ty.kind()
    else {
        return Err(Reason::Violates(OWN_CONSTRUCTOR));
    };
    let fields = &constructor.decl().fields;
    require(
        data == constructor.data() && fields.len() == given,
        OWN_CONSTRUCTOR,
    )?;
    require(
        fields.iter().filter(|field| field.is_recursive()).count() == parts.len(),
        "each recursive field has a size",
    )?;
    let (mut parts, none) = (parts.iter(), Poly::zero());
    let part_of = |field: &Field| {
        field
            .is_recursive()
            .then(|| parts.next())
            .flatten()
            .unwrap_or(&none)
    };
    let parts: Vec<&Poly> = fields.iter().map(part_of).collect();
    fields
        .iter()
        .zip(parts)
        .map(|(field, part)| field_type(field, (data, sizes, arguments), part))
        .collect()
}

fn field_type(field: &Field, owner: (&Data, &[Poly], &[Type]), part: &Poly) -> Result<Type> {
    let (data, sizes, arguments) = match field {
        Field::Int => return Type::new(TypeKind::Int),
        Field::Parameter(at) => return Ok(owner.2[*at].clone()),
        Field::Member(member) => {
            let sizes = [part].into_iter().chain(&owner.1[1..]).cloned().collect();
            (
                owner
                    .0
                    .member(*member)
                    .ok_or(Reason::Violates(OWN_CONSTRUCTOR))?,
                sizes,
                owner.2.to_vec(),
            )
        }
        Field::Data(data, sizes, fields) => {
            let size = |size: &FieldSize| match size {
                FieldSize::Part => part.clone(),
                FieldSize::Size(at) => owner.1[*at].clone(),
            };
            let arguments = fields
                .iter()
                .map(|field| field_type(field, owner, part))
                .collect::<Result<_>>()?;
            (data.clone(), sizes.iter().map(size).collect(), arguments)
        }
    };
    Type::new(TypeKind::Data {
        data,
        sizes,
        arguments,
        joints: Vec::new(),
    })
}
