//! The last look at the interfaces of a group, before they leave inference.
//!
//! It is trusted, and takes nothing on faith: the kernel's results must be about the code that
//! was asked about, print without ambiguity, and meet the stated costs.

use super::Interface;
use crate::Definition;
use crate::input::{Reading, callees, constants};
use bllp_kernel::{Calculus, Checked, Code, Model, Name, are_about};
use bllp_poly::Poly;
use bllp_syntax::ast;
use bllp_written::{Fault, constant_name, cost_model, resolve_poly};
use rustc_hash::FxHashSet;

pub(crate) enum BrokenCost<'a> {
    /// A `costs` clause of this member says nothing that can be checked.
    Unreadable(usize, Fault),
    Exceeded {
        member: usize,
        cost: &'a ast::Cost,
        model: Model,
        weight: Poly,
        stated: Poly,
    },
}

/// Whether these may be shown as the interfaces of the group, one for each member.
pub(crate) fn audit(
    group: &[Definition<'_>],
    calculus: Calculus,
    interfaces: &[&Interface],
) -> bool {
    let twins: Vec<&Interface> = interfaces
        .iter()
        .filter_map(|own| own.twin.as_deref())
        .collect();
    let indexed: Vec<&Interface> = interfaces
        .iter()
        .filter_map(|own| own.indexed.as_deref())
        .collect();
    belong_to(interfaces, group, calculus)
        && (indexed.is_empty() || belong_to(&indexed, group, calculus))
        && (twins.is_empty() || belong_to(&twins, group, Calculus::Default))
        && interfaces.iter().all(|own| own.has_distinct_names())
        && require_costs(group, interfaces.iter().copied()).is_ok()
}

/// Has the kernel hold each `costs` clause against its member's weight.
pub(crate) fn require_costs<'a, 'b>(
    group: &[Definition<'a>],
    interfaces: impl IntoIterator<Item = &'b Interface>,
) -> Result<(), BrokenCost<'a>> {
    for (member, (own, interface)) in group.iter().zip(interfaces).enumerate() {
        for cost in own.costs {
            interface.require_cost(group, member, cost)?;
        }
    }
    Ok(())
}

fn belong_to(interfaces: &[&Interface], group: &[Definition<'_>], calculus: Calculus) -> bool {
    let results: Vec<&Checked> = interfaces.iter().filter_map(|own| own.checked()).collect();
    // Both types of a callee have passed this audit, so a result may rest on either.
    let is_about = |reading| {
        let callees: Vec<_> = group
            .iter()
            .map(|own| callees(own, calculus, reading))
            .collect();
        let code: Vec<_> = group
            .iter()
            .zip(&callees)
            .map(|(own, callees)| Code::new(own.body, callees))
            .collect();
        are_about(&results, &code)
    };
    results.len() == interfaces.len()
        && (is_about(Reading::Plain) || is_about(Reading::Indexed(Default::default())))
        && results.iter().all(|own| own.calculus() == calculus)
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
    ) -> Result<(), BrokenCost<'a>> {
        let (definition, bad) = (&*group[member].name.text, |fault| {
            BrokenCost::Unreadable(member, fault)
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
        Err(BrokenCost::Exceeded {
            member,
            cost,
            model,
            weight: weight.clone(),
            stated,
        })
    }
}

#[cfg(test)]
#[allow(clippy::panic, clippy::unwrap_used)]
mod tests {
    use super::*;
    use crate::{TypeName, TypeScope, infer};
    use bllp_kernel::{BinderId, Body, Term, TermId};
    use bllp_syntax::{Parse, parse};
    use std::sync::Arc;

    struct NoTypes;

    impl TypeScope for NoTypes {
        fn lookup(&self, _: &str) -> Option<TypeName> {
            None
        }
    }

    /// Gives `work` the item `head = \x y. …`, which returns the variable at position `kept`.
    fn with_group<T>(head: &str, kept: u32, work: impl FnOnce(&[Definition<'_>]) -> T) -> T {
        let source = &format!("{head} = 0");
        let Parse::Item(ast::Item::Def(def)) = parse(source) else {
            panic!("{source}");
        };
        let terms = vec![
            Term::Var(BinderId(kept)),
            Term::Lambda(BinderId(1), TermId(0)),
            Term::Lambda(BinderId(0), TermId(1)),
        ];
        work(&[Definition {
            name: &def.name,
            source,
            body: &Body {
                terms,
                binders: vec!["x".into(), "y".into()],
                root: TermId(2),
            },
            spans: &[def.name.span; 3],
            binder_spans: &[def.name.span; 2],
            signature: def.signature.as_ref(),
            costs: &def.costs,
            annotations: &[],
            references: &[],
            types: &NoTypes,
        }])
    }

    fn first() -> Interface {
        let outcomes = with_group("def f", 0, |group| {
            infer(group, Calculus::Default, &|| false)
        });
        Arc::into_inner(outcomes.unwrap().remove(0).interface.unwrap()).unwrap()
    }

    fn passes(head: &str, kept: u32, interface: &Interface) -> bool {
        with_group(head, kept, |group| {
            audit(group, Calculus::Default, &[interface])
        })
    }

    #[test]
    fn an_interface_is_for_its_own_code_and_costs() {
        let interface = first();
        assert!(passes("def f : X -> Y -> X costs {2}", 0, &interface));
        assert!(!passes("def f : X -> Y -> X costs {1}", 0, &interface));
        assert!(!passes("def f", 1, &interface));
    }

    #[test]
    fn a_definition_cannot_pass_as_an_assumption() {
        let own = first();
        let assumed = Interface::assumed(own.scheme().clone(), own.names, Calculus::Default, None);
        assert!(!passes("def f", 0, &assumed));
    }

    #[test]
    fn two_variables_cannot_share_a_name() {
        let mut interface = first();
        interface.names.variables[1].1 = interface.names.variables[0].1.clone();
        assert!(!passes("def f", 0, &interface));
    }
}
