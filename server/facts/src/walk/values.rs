//! Values with their measures. A constructor gives an equation for each, and a match gets it back.

use super::Walker;
use super::state::Trail;
use crate::measure::is_member;
use crate::refusal::{Refusal, Result, nth, require};
use crate::{Event, Kind, Linear, Measure, Shape, TypeId};
use bllp_kernel::Constructor;
use std::rc::Rc;

pub(super) const WELL_TYPED: &str = "each value has the type that its place wants";

#[derive(Clone)]
pub(super) struct Value(Rc<Node>);

pub(super) struct Node {
    pub(super) ty: TypeId,
    /// Each measure of the type, as the greatest of some expressions.
    measures: Vec<Vec<Linear>>,
    /// None for an integer, and for data that is unknown.
    pub(super) built: Option<(Constructor, Vec<Value>)>,
}

impl std::ops::Deref for Value {
    type Target = Node;

    fn deref(&self) -> &Node {
        &self.0
    }
}

impl Value {
    /// A value of which only the measures are known.
    pub(super) fn measured(ty: TypeId, measures: impl IntoIterator<Item = Linear>) -> Self {
        let measures = measures.into_iter().map(|measure| vec![measure]).collect();
        Self(Rc::new(Node {
            ty,
            measures,
            built: None,
        }))
    }

    pub(super) fn is(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    pub(super) fn measures(&self, trail: &mut Trail) -> Vec<Linear> {
        self.measures
            .iter()
            .map(|options| trail.greatest(options))
            .collect()
    }

    /// The measures once for each choice of the greatest options, with the facts of that choice.
    pub(super) fn exact_measures(&self, most: usize) -> Result<Vec<(Vec<Linear>, Vec<Linear>)>> {
        let mut choices = vec![(Vec::new(), Vec::new())];
        for options in &self.measures {
            if choices.len() * options.len() > most {
                return Err(Refusal::TooManyPaths);
            }
            let extend = |(facts, measures): &(Vec<Linear>, Vec<Linear>), chosen: &Linear| {
                let others = options.iter().filter(|other| *other != chosen);
                let facts = facts
                    .iter()
                    .cloned()
                    .chain(others.map(|other| chosen - other));
                (
                    facts.collect(),
                    [measures, std::slice::from_ref(chosen)].concat(),
                )
            };
            let each = choices
                .iter()
                .flat_map(|choice| options.iter().map(|chosen| extend(choice, chosen)));
            choices = each.collect();
        }
        Ok(choices)
    }
}

impl Trail {
    /// The same value with its constructor, if that is known on this path.
    pub(super) fn built(&self, value: &Value) -> Option<(Constructor, Vec<Value>)> {
        let twin = || {
            self.seen
                .iter()
                .find(|seen| seen.0.is(value))?
                .1
                .built
                .clone()
        };
        value.built.clone().or_else(twin)
    }

    /// One expression for the greatest of several, of which one is not negative.
    fn greatest(&mut self, options: &[Linear]) -> Linear {
        if let [only] = options {
            return only.clone();
        }
        if let Some((_, var)) = self.maxima.iter().find(|known| known.0 == options) {
            return Linear::var(*var);
        }
        let var = self.variable(Kind::Natural);
        let greatest = Linear::var(var);
        self.assume(options.iter().map(|option| &greatest - option));
        let reached = options.iter().map(|option| vec![option - &greatest]);
        self.events.push(Event::Clause(reached.collect()));
        self.maxima.push((options.to_vec(), var));
        greatest
    }
}

impl Walker<'_> {
    pub(super) fn measures(&mut self, ty: TypeId) -> Result<Vec<Measure>> {
        require(self.types.is_data(ty), "only data has measures")?;
        Ok(self.layouts.of(&mut self.types, ty)?.measures.clone())
    }

    /// Any value of a type, with a new variable for each measure.
    pub(super) fn unknown(&mut self, ty: TypeId, trail: &mut Trail) -> Result<Value> {
        let measures = self.measures(ty)?;
        let vars = measures
            .iter()
            .map(|measure| Linear::var(trail.variable(Kind::of(measure))));
        Ok(Value::measured(ty, vars))
    }

    /// The rule `construct`.
    pub(super) fn construct(
        &mut self,
        ty: TypeId,
        constructor: &Constructor,
        fields: Vec<Value>,
        trail: &mut Trail,
    ) -> Result<Value> {
        let given = fields.iter().map(|field| field.ty).collect();
        require(
            self.types.fields(ty, constructor) == Some(given),
            WELL_TYPED,
        )?;
        let layout = self.layouts.of(&mut self.types, ty)?;
        let mut measures = Vec::new();
        for measure in &layout.measures {
            let goes_on = |at: usize| match measure {
                Measure::Size => is_member(&constructor.decl().fields[at]),
                _ => layout.knot.contains(&fields[at].ty),
            };
            let mut parts = Vec::new();
            for at in (0..fields.len()).filter(|&at| goes_on(at)) {
                parts.push(self.measure(&fields[at], measure)?);
            }
            let own = match measure {
                Measure::Count(owner, counted) => i64::from((*owner, counted) == (ty, constructor)),
                Measure::Total(part) | Measure::Largest(part) => {
                    if (part.owner, &part.constructor) == (ty, constructor) {
                        parts.push(self.measure(nth(&fields, part.field)?, &part.measure)?);
                    }
                    0
                }
                _ => i64::from(!parts.is_empty()),
            };
            let options = match measure {
                Measure::Height | Measure::Largest(_) if !parts.is_empty() => {
                    undominated(parts.concat())
                }
                _ => vec![
                    parts
                        .iter()
                        .fold(Linear::default(), |sum, part| &sum + &trail.greatest(part)),
                ],
            };
            self.spend(
                1 + options
                    .iter()
                    .map(|option| option.terms().len())
                    .sum::<usize>(),
            )?;
            measures.push(options.into_iter().map(|option| option + own).collect());
        }
        let built = Some((constructor.clone(), fields));
        Ok(Value(Rc::new(Node {
            ty,
            measures,
            built,
        })))
    }

    fn measure(&mut self, value: &Value, measure: &Measure) -> Result<Vec<Linear>> {
        if let Measure::Above(signed) | Measure::Below(signed) = measure {
            let signed = nth(&self.measure(value, signed)?, 0)?.clone();
            let part = if matches!(measure, Measure::Above(_)) {
                signed
            } else {
                -&signed
            };
            return Ok(undominated(vec![part, Linear::default()]));
        }
        let layout = self.layouts.of(&mut self.types, value.ty)?;
        let at = layout.measures.iter().position(|own| own == measure);
        Ok(nth(&value.measures, at.unwrap_or(usize::MAX))?.clone())
    }

    /// The rule `inspect`: notes that an unknown value has this constructor, and gives its fields.
    pub(super) fn inspect(
        &mut self,
        value: &Value,
        constructor: &Constructor,
        trail: &mut Trail,
    ) -> Result<Vec<Value>> {
        let types = self
            .types
            .fields(value.ty, constructor)
            .ok_or(Refusal::Violates(WELL_TYPED))?;
        let fields: Vec<_> = types
            .into_iter()
            .map(|ty| self.unknown(ty, trail))
            .collect::<Result<_>>()?;
        let twin = self.construct(value.ty, constructor, fields.clone(), trail)?;
        for (whole, options) in value.measures(trail).iter().zip(&twin.measures) {
            match &options[..] {
                [only] => trail.assume((whole - only).is_zero_facts()),
                _ => trail.assume(options.iter().map(|option| whole - option)),
            }
        }
        trail.seen.push((value.clone(), twin));
        Ok(fields)
    }

    /// Some value of a type, to stand for an argument that never returns.
    pub(super) fn example(
        &mut self,
        ty: TypeId,
        inside: &[TypeId],
        trail: &mut Trail,
    ) -> Result<Value> {
        self.spend(1)?;
        match self.types.shape(ty) {
            Shape::Int => return Ok(self.integer(Linear::default())),
            Shape::Opaque(_) => return self.unknown(ty, trail),
            _ => require(!inside.contains(&ty), INHABITED)?,
        }
        let inside = [inside, &[ty]].concat();
        let mut constructors = self.types.constructors(ty);
        constructors.sort_by_key(|constructor| constructor.decl().fields.len());
        for constructor in constructors {
            let types = self.types.fields(ty, &constructor).unwrap_or_default();
            let fields = types.into_iter().map(|ty| self.example(ty, &inside, trail));
            if let Ok(fields) = fields.collect() {
                return self.construct(ty, &constructor, fields, trail);
            }
        }
        Err(Refusal::Violates(INHABITED))
    }
}

const INHABITED: &str = "the type of a by-name argument has a value";

/// Drops the options that another one passes by a constant.
fn undominated(mut options: Vec<Linear>) -> Vec<Linear> {
    options.sort_by(|a, b| b.cmp(a));
    options.dedup_by(|next, kept| next.terms() == kept.terms());
    options
}
