//! The indexed reading of a plain Church type, such as `forall X. (X -> X) -> X -> X`.
//!
//! It only fills holes, so a term that has the indexed type also has the type that was written.

use bllp_poly::{Poly, Var};
use bllp_written::{Binding, Count, Stated, StatedRange, Variables, Written};

/// Whether [`index_iterators`] would change anything.
pub(crate) fn has_plain_iterator(ty: &Written, variables: &Variables) -> bool {
    let mut parts = ty.parts().into_iter();
    is_plain_iterator(ty, variables) || parts.any(|part| has_plain_iterator(part, variables))
}

/// Gives each such type a size `n` as a hole, and each of its step functions the type
/// `!{i < n} (… X{i} -o X{i + 1})`. Its label is a hole too, so that it may be classical.
pub(crate) fn index_iterators(ty: &mut Written, variables: &mut Variables) {
    let mut atoms = Vec::new();
    rewrite(ty, variables, &mut atoms);
    // Copies of an alias's argument share their variables, so none is marked before the end.
    for at in atoms {
        variables.types[at].indices = 1;
    }
}

fn rewrite(ty: &mut Written, variables: &mut Variables, atoms: &mut Vec<usize>) {
    match ty {
        Written::Arrow(_, argument, result) => {
            rewrite(argument, variables, atoms);
            rewrite(result, variables, atoms);
        }
        Written::Labelled(body, _) | Written::Forall(_, body) | Written::Holes(_, body) => {
            rewrite(body, variables, atoms);
        }
        Written::Alias { arguments, .. } => {
            for argument in arguments {
                rewrite(argument, variables, atoms);
            }
        }
        _ => {}
    }
    if is_plain_iterator(ty, variables)
        && let Written::Forall(at, body) = ty
    {
        let size = new_size(variables, "n");
        let sized = Written::Forall(*at, Box::new(sized(body, *at, size, variables)));
        atoms.push(*at);
        *ty = Written::Holes(vec![size], Box::new(sized));
    }
}

fn is_plain_iterator(ty: &Written, variables: &Variables) -> bool {
    let Written::Forall(at, body) = ty else {
        return false;
    };
    let is_step = |part: &Written| {
        open_spine(part, *at).is_some_and(|inputs| inputs.iter().any(|it| is_variable(it, *at)))
    };
    variables.types[*at].indices == 0
        && open_spine(body, *at).is_some_and(|arguments| {
            arguments.iter().any(|it| is_step(it))
                && arguments
                    .iter()
                    .all(|it| is_variable(it, *at) || is_step(it))
        })
}

fn is_variable(ty: &Written, variable: usize) -> bool {
    matches!(ty, Written::Variable(at, _) if *at == variable)
}

/// The arguments of a spine of `->` that ends in `variable`.
fn open_spine(ty: &Written, variable: usize) -> Option<Vec<&Written>> {
    let (mut arguments, mut rest) = (Vec::new(), ty);
    while let Written::Arrow(Count::Hole, argument, result) = rest {
        arguments.push(&**argument);
        rest = result;
    }
    is_variable(rest, variable).then_some(arguments)
}

fn sized(ty: &Written, atom: usize, size: Var, variables: &mut Variables) -> Written {
    let Written::Arrow(_, argument, result) = ty else {
        let result = Written::Variable(atom, vec![stated(size.into())]);
        return Written::Returns(Box::new(result));
    };
    let (count, argument) = if is_variable(argument, atom) {
        let base = Written::Variable(atom, vec![stated(Poly::zero())]);
        (Count::Once(None), base)
    } else {
        let index = new_size(variables, "i");
        let range = StatedRange {
            index: Some(index),
            bound: stated(size.into()),
        };
        (Count::Stated(range), step(argument, atom, index))
    };
    let result = sized(result, atom, size, variables);
    Written::Arrow(count, Box::new(argument), Box::new(result))
}

fn step(ty: &Written, atom: usize, index: Var) -> Written {
    let at = |size: Poly| Written::Variable(atom, vec![stated(size)]);
    let Written::Arrow(_, argument, result) = ty else {
        return at(&Poly::from(index) + &Poly::one());
    };
    let (count, argument) = if is_variable(argument, atom) {
        (Count::Once(None), at(index.into()))
    } else if is_variable(result, atom) {
        // A hole here would also open the label of the result.
        (Count::Once(None), (**argument).clone())
    } else {
        (Count::Hole, (**argument).clone())
    };
    let result = step(result, atom, index);
    Written::Arrow(count, Box::new(argument), Box::new(result))
}

fn stated(poly: Poly) -> Stated {
    Stated { poly, span: None }
}

fn new_size(variables: &mut Variables, name: &str) -> Var {
    variables.sizes.push((name.into(), Binding::Local));
    Var(variables.sizes.len() as u32 - 1)
}
