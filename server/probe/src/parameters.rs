//! What a definition takes. A type variable is taken as `Int`.

use crate::Refusal;
use crate::sorts::{INT, Sort, Sorts};
use bllp_eval::{Program, Symbol};
use bllp_kernel::{Constructor, Continuation, Data, Field, Pattern, Term, Type, TypeKind};
use rustc_hash::FxHashMap;

/// Polymorphism can make shapes exponential. Past this many nodes, a callee says nothing.
const MOST_NODES: usize = 1 << 20;

/// The type of each argument.
pub(crate) fn spine(mut ty: &Type) -> Vec<&Type> {
    let mut arguments = Vec::new();
    loop {
        ty = match ty.kind() {
            TypeKind::Forall(_, body) => body,
            TypeKind::Arrow {
                argument, result, ..
            } => {
                arguments.push(argument);
                result
            }
            _ => return arguments,
        };
    }
}

/// For a definition with a bound.
pub(crate) fn of_type(ty: &Type) -> Result<Sorts, Refusal> {
    fn sort(ty: &Type, sorts: &mut Sorts) -> Option<Sort> {
        match ty.kind() {
            TypeKind::Int | TypeKind::Atom { .. } => Some(INT),
            TypeKind::Data {
                data, arguments, ..
            } => {
                let arguments = arguments.iter().map(|it| sort(it, sorts));
                let arguments = arguments.collect::<Option<_>>()?;
                Some(sorts.data(data, arguments))
            }
            _ => None,
        }
    }
    table(spine(ty), sort)
}

/// For one with none. Analysis shows its users nothing of such a definition, so the shapes are read
/// off the whole program. Clashes are passed over: a run needs no type.
pub(crate) fn of_program(program: &Program) -> Result<Sorts, Refusal> {
    let mut shapes = Shapes {
        program,
        nodes: Vec::new(),
        definitions: FxHashMap::default(),
    };
    let (mut rest, _) = shapes.definition(Symbol::ROOT, 0);
    let (mut arrows, mut parameters) = (Vec::new(), Vec::new());
    loop {
        rest = shapes.find(rest);
        match &shapes.nodes[rest] {
            Node::Known(Head::Arrow, parts) if !arrows.contains(&rest) => {
                arrows.push(rest);
                parameters.push(parts[0]);
                rest = parts[1];
            }
            _ => break,
        }
    }
    let mut seen = FxHashMap::default();
    table(parameters, |node, sorts| {
        shapes.sort(node, sorts, &mut seen)
    })
}

fn table<T>(
    parameters: Vec<T>,
    mut sort: impl FnMut(T, &mut Sorts) -> Option<Sort>,
) -> Result<Sorts, Refusal> {
    let mut sorts = Sorts::new();
    let parameters = (parameters.into_iter().enumerate())
        .map(|(at, parameter)| sort(parameter, &mut sorts).ok_or(Refusal::NotData(at)))
        .collect::<Result<_, _>>()?;
    sorts.with_parameters(parameters)
}

#[derive(Clone, PartialEq)]
enum Head {
    Int,
    Arrow,
    Data(Data),
}

#[derive(Clone)]
enum Node {
    Unknown,
    Same(usize),
    Known(Head, Vec<usize>),
}

struct Shapes<'a> {
    program: &'a Program,
    nodes: Vec<Node>,
    /// Each shape, with the depth of the outermost unfinished definition that it rests on.
    definitions: FxHashMap<Symbol, (usize, usize)>,
}

/// The depth on which a finished, and so polymorphic, definition rests.
const FINISHED: usize = usize::MAX;

impl Shapes<'_> {
    fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn unknowns(&mut self, count: usize) -> Vec<usize> {
        (0..count).map(|_| self.add(Node::Unknown)).collect()
    }

    fn find(&mut self, node: usize) -> usize {
        let Node::Same(other) = self.nodes[node] else {
            return node;
        };
        let root = self.find(other);
        self.nodes[node] = Node::Same(root);
        root
    }

    fn unify(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        match (self.nodes[a].clone(), self.nodes[b].clone()) {
            _ if a == b => {}
            (Node::Unknown, _) => self.nodes[a] = Node::Same(b),
            (_, Node::Unknown) => self.nodes[b] = Node::Same(a),
            (Node::Known(f, xs), Node::Known(g, ys)) if f == g => {
                self.nodes[a] = Node::Same(b);
                xs.into_iter().zip(ys).for_each(|(x, y)| self.unify(x, y));
            }
            _ => {}
        }
    }

    fn require(&mut self, node: usize, head: Head, parts: Vec<usize>) {
        let known = self.add(Node::Known(head, parts));
        self.unify(node, known);
    }

    fn copy(&mut self, node: usize, copies: &mut FxHashMap<usize, usize>) -> usize {
        let node = self.find(node);
        if let Some(&copy) = copies.get(&node) {
            return copy;
        }
        let copy = self.add(Node::Unknown);
        copies.insert(node, copy);
        if let (Node::Known(head, parts), ..MOST_NODES) = (self.nodes[node].clone(), copy) {
            let parts = parts.into_iter().map(|it| self.copy(it, copies)).collect();
            self.nodes[copy] = Node::Known(head, parts);
        }
        copy
    }

    /// The shape for one use of a definition, and the depth on which it rests.
    fn definition(&mut self, symbol: Symbol, depth: usize) -> (usize, usize) {
        if !self.definitions.contains_key(&symbol) {
            let shape = self.add(Node::Unknown);
            self.definitions.insert(symbol, (shape, depth));
            let rests_on = Some(self.body(symbol, shape, depth)).filter(|&it| it < depth);
            (self.definitions).insert(symbol, (shape, rests_on.unwrap_or(FINISHED)));
        }
        match self.definitions[&symbol] {
            (shape, FINISHED) => (self.copy(shape, &mut FxHashMap::default()), FINISHED),
            unfinished => unfinished,
        }
    }

    fn body(&mut self, symbol: Symbol, shape: usize, depth: usize) -> usize {
        let (program, mut rests_on) = (self.program, FINISHED);
        let Some(body) = program.body(symbol) else {
            return rests_on;
        };
        let terms = self.unknowns(body.terms.len());
        let binders = self.unknowns(body.binders.len());
        let of = |term: &bllp_kernel::TermId| terms[term.0 as usize];
        let bound = |binder: &bllp_kernel::BinderId| binders[binder.0 as usize];
        for (&own, term) in terms.iter().zip(&body.terms) {
            match term {
                Term::Var(x) | Term::Mu(x, _) => self.unify(own, bound(x)),
                Term::Global(id) => {
                    let used = program.references(symbol)[id.0 as usize];
                    let (shape, level) = self.definition(used, depth + 1);
                    rests_on = rests_on.min(level);
                    self.unify(own, shape);
                }
                Term::Lambda(x, t) => self.require(own, Head::Arrow, vec![bound(x), of(t)]),
                Term::App(f, t) => self.require(of(f), Head::Arrow, vec![of(t), own]),
                Term::Name(Continuation::Bound(a), t) => self.unify(bound(a), of(t)),
                Term::Name(Continuation::Assumed(_), _) => {}
                Term::Int(_) => self.require(own, Head::Int, Vec::new()),
                Term::Operator(operator, t, u) => {
                    self.operate(own, operator.is_comparison(), [of(t), of(u)]);
                }
                Term::Construct(constructor, parts) => {
                    match (constructor.as_primitive(), &**parts) {
                        (None, _) => self.construct(own, constructor, parts.iter().map(of)),
                        (Some(it), [t, u]) => self.operate(own, it.is_comparison(), [of(t), of(u)]),
                        (Some(_), _) => {}
                    }
                }
                Term::Match(t, arms) => arms.iter().for_each(|arm| {
                    self.unify(own, of(&arm.body));
                    match &arm.pattern {
                        Pattern::Any(x) => self.unify(of(t), bound(x)),
                        Pattern::Constructor(constructor, xs) => {
                            self.construct(of(t), constructor, xs.iter().map(bound));
                        }
                    }
                }),
                Term::LetStrict(x, t, u) => {
                    self.unify(bound(x), of(t));
                    self.unify(own, of(u));
                }
                Term::Tick(t) => self.unify(own, of(t)),
            }
        }
        self.unify(shape, of(&body.root));
        rests_on
    }

    fn operate(&mut self, result: usize, is_comparison: bool, operands: [usize; 2]) {
        for operand in operands {
            self.require(operand, Head::Int, Vec::new());
        }
        match is_comparison {
            true => self.require(result, Head::Data(Data::bool()), Vec::new()),
            false => self.require(result, Head::Int, Vec::new()),
        }
    }

    fn construct(&mut self, whole: usize, by: &Constructor, parts: impl Iterator<Item = usize>) {
        let arguments = self.unknowns(by.data().decl().parameters);
        for (field, part) in by.decl().fields.iter().zip(parts) {
            let field = self.field(field, by.data(), &arguments);
            self.unify(part, field);
        }
        self.require(whole, Head::Data(by.data().clone()), arguments);
    }

    fn field(&mut self, field: &Field, owner: &Data, arguments: &[usize]) -> usize {
        let node = match field {
            Field::Parameter(at) => return arguments[*at],
            Field::Int => Node::Known(Head::Int, Vec::new()),
            Field::Member(at) => (owner.member(*at)).map_or(Node::Unknown, |member| {
                Node::Known(Head::Data(member), arguments.to_vec())
            }),
            Field::Data(data, _, fields) => {
                let inner = fields.iter().map(|it| self.field(it, owner, arguments));
                Node::Known(Head::Data(data.clone()), inner.collect())
            }
        };
        self.add(node)
    }

    /// None for a function, and for a shape that holds itself.
    fn sort(
        &mut self,
        node: usize,
        sorts: &mut Sorts,
        seen: &mut FxHashMap<usize, Option<Sort>>,
    ) -> Option<Sort> {
        let node = self.find(node);
        if let Some(&sort) = seen.get(&node) {
            return sort;
        }
        seen.insert(node, None);
        let sort = match self.nodes[node].clone() {
            Node::Known(Head::Arrow, _) => return None,
            Node::Known(Head::Data(data), parts) => {
                let arguments = parts.into_iter().map(|it| self.sort(it, sorts, seen));
                let arguments = arguments.collect::<Option<_>>()?;
                sorts.data(&data, arguments)
            }
            _ => INT,
        };
        seen.insert(node, Some(sort));
        Some(sort)
    }
}
