//! The one way from what inference found to the interface of a definition.
//!
//! It is trusted, and takes nothing on faith: the kernel's results must be about the code that
//! was asked about, print without ambiguity, and meet the stated costs.

use super::{Evidence, Interface, Names};
use crate::Definition;
use crate::input::{callees, constants};
use bllp_kernel::{Calculus, Checked, Code, Model, Name, are_about};
use bllp_poly::Poly;
use bllp_syntax::ast;
use bllp_written::{Fault, constant_name, cost_model, resolve_poly};
use rustc_hash::FxHashSet;
use std::sync::Arc;

pub(crate) enum Rejection<'a> {
    /// A fault in inference.
    Unfounded,
    /// A `costs` clause of this member says nothing that can be checked.
    BadCost(usize, Fault),
    CostExceeded {
        member: usize,
        cost: &'a ast::Cost,
        model: Model,
        weight: Poly,
        stated: Poly,
    },
}

/// `twins` are the members' interfaces in the default calculus, where `calculus` is the paper's.
pub(crate) fn admit<'a>(
    group: &[Definition<'a>],
    calculus: Calculus,
    results: &[Checked],
    names: Vec<Names>,
    twins: &[Option<Arc<Interface>>],
) -> Result<Vec<Interface>, Rejection<'a>> {
    let interface = |(member, (checked, names)): (usize, (&Checked, Names))| {
        let twin = twins.get(member).cloned().flatten();
        Interface::new(Evidence::Checked(checked.clone()), names, calculus, twin)
    };
    let interfaces: Vec<Interface> = results
        .iter()
        .zip(names)
        .enumerate()
        .map(interface)
        .collect();
    let twins: Vec<&Interface> = twins.iter().flatten().map(|twin| &**twin).collect();
    let is_founded = belong_to(interfaces.iter(), group, calculus)
        && (twins.is_empty() || belong_to(twins.into_iter(), group, Calculus::Default))
        && interfaces.iter().all(Interface::has_distinct_names);
    if !is_founded {
        return Err(Rejection::Unfounded);
    }
    for (member, interface) in interfaces.iter().enumerate() {
        for cost in group[member].costs {
            interface.require_cost(group, member, cost)?;
        }
    }
    Ok(interfaces)
}

fn belong_to<'a>(
    interfaces: impl Iterator<Item = &'a Interface>,
    group: &[Definition<'_>],
    calculus: Calculus,
) -> bool {
    let callees: Vec<_> = group.iter().map(|own| callees(own, calculus)).collect();
    let code: Vec<_> = group
        .iter()
        .zip(&callees)
        .map(|(own, callees)| Code::new(own.body, callees))
        .collect();
    let results: Vec<&Checked> = interfaces.filter_map(Interface::checked).collect();
    are_about(&results, &code) && results.iter().all(|own| own.calculus() == calculus)
}

impl Interface {
    /// Whether each universal variable has a name of its own, which no constant of its kind has.
    fn has_distinct_names(&self) -> bool {
        let scheme = self.scheme();
        let atoms = scheme.atoms.iter().copied().map(Name::Atom);
        let mut universal = atoms.chain(scheme.sizes.iter().copied().map(Name::Size));
        let mut taken = FxHashSet::default();
        universal.all(|own| {
            self.names.get(own.var()).is_some_and(|name| {
                let is_alike = |constant: &Name| {
                    matches!(constant, Name::Size(_)) == matches!(own, Name::Size(_))
                        && constant_name(constant.var()).as_ref() == Some(&name)
                };
                !self.constants.iter().any(is_alike) && taken.insert(name)
            })
        })
    }

    fn require_cost<'a>(
        &self,
        group: &[Definition<'_>],
        member: usize,
        cost: &'a ast::Cost,
    ) -> Result<(), Rejection<'a>> {
        let (definition, bad) = (&*group[member].name.text, |fault| {
            Rejection::BadCost(member, fault)
        });
        let model = cost_model(cost).map_err(bad)?;
        let (Some(checked), Some(weight)) = (self.checked(), self.weight(model)) else {
            return Err(bad(Some(Box::new(bllp_report::no_head_weight(
                definition, cost,
            )))));
        };
        let may_occur = |var| model == Model::Head || self.scheme().sizes.contains(&var);
        let known = self
            .names
            .variables
            .iter()
            .filter(|entry| may_occur(entry.0));
        let mut lookup = |name: &ast::Name| {
            let own = known
                .clone()
                .find(|entry| entry.1 == name.text)
                .map(|entry| entry.0);
            let constant = || {
                let mut vars = constants(group, self.calculus).into_iter().map(Name::var);
                vars.find(|&var| constant_name(var).as_ref() == Some(&name.text))
            };
            own.or_else(constant).map(Poly::from).ok_or_else(|| {
                let known = known.clone().map(|entry| &*entry.1);
                Some(Box::new(bllp_report::unbound_size(definition, name, known)))
            })
        };
        let stated = resolve_poly(&cost.bound, &mut lookup).map_err(bad)?;
        if checked.costs(&stated, model) {
            return Ok(());
        }
        Err(Rejection::CostExceeded {
            member,
            cost,
            model,
            weight: weight.clone(),
            stated,
        })
    }
}
