//! Simple types for core terms, by unification. The walk passes them along, to know what is data.

use crate::graph::components;
use bllp_facts::{Definition, Program, Shape, TypeId, Types, Typing};
use bllp_kernel::{Constructor, Continuation, Data, Pattern, Primitive, Term, TermId};
use rustc_hash::FxHashMap;

/// Visits to type nodes, for one recursive group.
const MAX_WORK: usize = 400_000;

/// None for an assumed name, and where there is no type without `forall`.
pub(crate) fn typings(program: &Program, types: &mut Types) -> Vec<Option<Typing>> {
    let definitions = &program.0;
    let mut typings = vec![None; definitions.len()];
    let references = |at: usize| {
        definitions[at]
            .iter()
            .flat_map(|own| own.references.iter().copied())
    };
    for group in components(definitions.len(), references) {
        let mut unifier = Unifier {
            program,
            types,
            typings: &typings,
            nodes: Vec::new(),
            work: 0,
        };
        for (member, typing) in group.iter().zip(unifier.group(&group).unwrap_or_default()) {
            typings[*member] = Some(typing);
        }
    }
    typings
}

#[derive(Clone)]
enum Node {
    Open,
    Link(usize),
    Known(Head, Vec<usize>),
}

#[derive(Clone, PartialEq)]
enum Head {
    Int,
    Bot,
    Arrow,
    Data(Data),
}

struct Unifier<'a> {
    program: &'a Program,
    types: &'a mut Types,
    typings: &'a [Option<Typing>],
    nodes: Vec<Node>,
    work: usize,
}

/// A typing whose types are still nodes.
struct Draft {
    terms: Vec<usize>,
    binders: Vec<usize>,
    /// None for a member of the group, which is used at its own type.
    instances: Vec<(TermId, Option<Vec<usize>>)>,
}

impl Unifier<'_> {
    fn group(&mut self, group: &[usize]) -> Option<Vec<Typing>> {
        let members: Vec<_> = group
            .iter()
            .map(|&at| self.program.0[at].as_ref())
            .collect::<Option<_>>()?;
        let own: Vec<_> = group
            .iter()
            .map(|&at| (at, self.node(Node::Open)))
            .collect();
        let mut drafts = Vec::new();
        for (definition, &(_, ty)) in members.into_iter().zip(&own) {
            let draft = self.body(definition, &own)?;
            self.unify(ty, draft.terms[definition.body.root.0 as usize])?;
            drafts.push(draft);
        }
        // The variables that callers choose get the first numbers.
        let mut export = Export::default();
        own.iter()
            .try_for_each(|own| self.export(own.1, &mut export).map(drop))?;
        let identity: Vec<_> = (0..export.variables)
            .map(|at| self.types.add(Shape::Variable(at)))
            .collect();
        let mut all = |nodes: &[usize]| -> Option<Vec<_>> {
            nodes
                .iter()
                .map(|&node| self.export(node, &mut export))
                .collect()
        };
        let mut typings = Vec::new();
        for Draft {
            terms,
            binders,
            instances,
        } in drafts
        {
            let mut typing = Typing {
                terms: all(&terms)?,
                binders: all(&binders)?,
                ..Typing::default()
            };
            for (term, nodes) in instances {
                typing.instances.insert(
                    term,
                    nodes.map_or_else(|| Some(identity.clone()), |nodes| all(&nodes))?,
                );
            }
            typings.push(typing);
        }
        Some(typings)
    }

    fn body(&mut self, definition: &Definition, group: &[(usize, usize)]) -> Option<Draft> {
        let body = &definition.body;
        let binders: Vec<_> = body.binders.iter().map(|_| self.node(Node::Open)).collect();
        let (mut terms, mut instances) = (Vec::<usize>::new(), Vec::new());
        let (int, bot) = (self.known(Head::Int, &[]), self.known(Head::Bot, &[]));
        let truth = self.known(Head::Data(Data::bool()), &[]);
        for term in &body.terms {
            let (id, of) = (TermId(terms.len() as u32), |term: &TermId| {
                terms[term.0 as usize]
            });
            let bound = |binder: &bllp_kernel::BinderId| binders[binder.0 as usize];
            let ty = match term {
                Term::Var(x) => bound(x),
                Term::Global(name) => {
                    let callee = definition.references[name.0 as usize];
                    let (ty, instance) = match group.iter().find(|own| own.0 == callee) {
                        Some(own) => (own.1, None),
                        None => {
                            let mut instance = Vec::new();
                            (self.instantiate(callee, &mut instance)?, Some(instance))
                        }
                    };
                    instances.push((id, instance));
                    ty
                }
                Term::Lambda(x, t) => self.known(Head::Arrow, &[bound(x), of(t)]),
                Term::App(t, u) => {
                    let result = self.node(Node::Open);
                    let arrow = self.known(Head::Arrow, &[of(u), result]);
                    self.unify(of(t), arrow).map(|()| result)?
                }
                Term::Mu(a, t) => self.unify(of(t), bot).map(|()| bound(a))?,
                Term::Name(Continuation::Bound(a), t) => {
                    self.unify(of(t), bound(a)).map(|()| bot)?
                }
                Term::Name(Continuation::Assumed(_), _) => bot,
                Term::Int(_) => int,
                Term::Tick(t) => of(t),
                Term::LetStrict(x, t, u) => self.unify(bound(x), of(t)).map(|()| of(u))?,
                Term::Operator(operator, t, u) => {
                    [t, u]
                        .into_iter()
                        .try_for_each(|operand| self.unify(of(operand), int))?;
                    if operator.is_comparison() { truth } else { int }
                }
                Term::Construct(constructor, fields) => match constructor.as_primitive() {
                    Some(Primitive::Undefined) => self.node(Node::Open),
                    Some(primitive) => {
                        fields
                            .iter()
                            .try_for_each(|operand| self.unify(of(operand), int))?;
                        if primitive.is_comparison() {
                            truth
                        } else {
                            int
                        }
                    }
                    None => self.construct(constructor, fields.iter().map(of))?,
                },
                Term::Match(t, arms) => {
                    let result = self.node(Node::Open);
                    for arm in arms {
                        let matched = match &arm.pattern {
                            Pattern::Any(x) => bound(x),
                            Pattern::Constructor(constructor, fields) => {
                                self.construct(constructor, fields.iter().map(bound))?
                            }
                        };
                        self.unify(of(t), matched)?;
                        self.unify(of(&arm.body), result)?;
                    }
                    result
                }
            };
            terms.push(ty);
        }
        Some(Draft {
            terms,
            binders,
            instances,
        })
    }

    /// A new instance of a definition's type. One with no type may be used at any.
    fn instantiate(&mut self, callee: usize, instance: &mut Vec<usize>) -> Option<usize> {
        match self.typings[callee]
            .as_ref()
            .zip(self.program.0[callee].as_ref())
        {
            Some((typing, own)) => self.import(
                typing.terms[own.body.root.0 as usize],
                instance,
                &mut FxHashMap::default(),
            ),
            None => Some(self.node(Node::Open)),
        }
    }

    fn construct(
        &mut self,
        constructor: &Constructor,
        fields: impl Iterator<Item = usize>,
    ) -> Option<usize> {
        let data = constructor.data();
        let parameters = (0..data.decl().parameters)
            .map(|at| self.types.add(Shape::Variable(at)))
            .collect();
        let ty = self.types.add(Shape::Data(data.clone(), parameters));
        let (mut instance, mut done) = (Vec::new(), FxHashMap::default());
        for (given, wanted) in fields.zip(self.types.fields(ty, constructor)?) {
            let wanted = self.import(wanted, &mut instance, &mut done)?;
            self.unify(given, wanted)?;
        }
        self.import(ty, &mut instance, &mut done)
    }

    fn import(
        &mut self,
        ty: TypeId,
        instance: &mut Vec<usize>,
        done: &mut FxHashMap<TypeId, usize>,
    ) -> Option<usize> {
        if let Some(&node) = done.get(&ty) {
            return Some(node);
        }
        self.visit()?;
        let (head, parts) = match self.types.shape(ty).clone() {
            Shape::Variable(at) | Shape::Opaque(at) => {
                while instance.len() <= at {
                    instance.push(self.node(Node::Open));
                }
                return Some(instance[at]);
            }
            Shape::Int => (Head::Int, Vec::new()),
            Shape::Bot => (Head::Bot, Vec::new()),
            Shape::Arrow(argument, result) => (Head::Arrow, vec![argument, result]),
            Shape::Data(data, arguments) => (Head::Data(data), arguments),
        };
        let parts = parts
            .into_iter()
            .map(|part| self.import(part, instance, done))
            .collect::<Option<_>>()?;
        let node = self.node(Node::Known(head, parts));
        done.insert(ty, node);
        Some(node)
    }

    /// None if the type contains itself.
    fn export(&mut self, node: usize, export: &mut Export) -> Option<TypeId> {
        let node = self.find(node);
        if let Some(&known) = export.done.get(&node) {
            return known;
        }
        export.done.insert(node, None);
        let shape = match self.nodes[node].clone() {
            Node::Known(head, parts) => {
                let parts: Vec<_> = parts
                    .into_iter()
                    .map(|part| self.export(part, export))
                    .collect::<Option<_>>()?;
                match head {
                    Head::Int => Shape::Int,
                    Head::Bot => Shape::Bot,
                    Head::Arrow => Shape::Arrow(parts[0], parts[1]),
                    Head::Data(data) => Shape::Data(data, parts),
                }
            }
            _ => {
                export.variables += 1;
                Shape::Variable(export.variables - 1)
            }
        };
        let ty = Some(self.types.add(shape));
        export.done.insert(node, ty);
        ty
    }

    fn unify(&mut self, a: usize, b: usize) -> Option<()> {
        let mut open = vec![(a, b)];
        while let Some((a, b)) = open.pop() {
            self.visit()?;
            let (a, b) = (self.find(a), self.find(b));
            match (&self.nodes[a], &self.nodes[b]) {
                _ if a == b => {}
                (Node::Known(x, xs), Node::Known(y, ys)) if x == y => {
                    open.extend(xs.iter().copied().zip(ys.iter().copied()));
                    self.nodes[a] = Node::Link(b);
                }
                (Node::Known(..), Node::Known(..)) => return None,
                (Node::Known(..), _) => self.nodes[b] = Node::Link(a),
                _ => self.nodes[a] = Node::Link(b),
            }
        }
        Some(())
    }

    fn find(&mut self, start: usize) -> usize {
        let mut node = start;
        while let Node::Link(next) = self.nodes[node] {
            node = next;
        }
        if node != start {
            self.nodes[start] = Node::Link(node);
        }
        node
    }

    fn visit(&mut self) -> Option<()> {
        self.work += 1;
        (self.work < MAX_WORK).then_some(())
    }

    fn known(&mut self, head: Head, parts: &[usize]) -> usize {
        self.node(Node::Known(head, parts.to_vec()))
    }

    fn node(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }
}

#[derive(Default)]
struct Export {
    /// None while a node's parts are being exported.
    done: FxHashMap<usize, Option<TypeId>>,
    variables: usize,
}
