//! Random simply typed terms with control, and random Church arithmetic, as source text.

use fastrand::Rng;

/// What generated terms may mention.
pub(crate) const ASSUMPTIONS: &str = "assume z : X\nassume [exit] : X\n";

#[derive(Clone, PartialEq)]
enum Type {
    Atom,
    Bot,
    Arrow(Box<Type>, Box<Type>),
}

struct Generator {
    rng: Rng,
    variables: Vec<Type>,
    continuations: Vec<Type>,
}

/// `count` definitions `t0`, `t1`, …, the same on every run. One in three is a function.
pub(crate) fn terms(count: u64, depth: u32) -> String {
    let definition = |seed| {
        let mut generator = Generator {
            rng: Rng::with_seed(seed),
            variables: Vec::new(),
            continuations: Vec::new(),
        };
        let ty = if seed % 3 == 0 {
            generator.ty(2)
        } else {
            Type::Atom
        };
        let argument = generator.ty(2);
        format!("def t{seed} = {}\n", generator.call(argument, &ty, depth))
    };
    ASSUMPTIONS.to_owned() + &(0..count).map(definition).collect::<String>()
}

impl Generator {
    fn ty(&mut self, depth: u32) -> Type {
        match self.rng.u8(..if depth == 0 { 5 } else { 12 }) {
            0 => Type::Bot,
            1..5 => Type::Atom,
            _ => Type::Arrow(Box::new(self.ty(depth - 1)), Box::new(self.ty(depth - 1))),
        }
    }

    fn call(&mut self, argument: Type, ty: &Type, depth: u32) -> String {
        let function = Type::Arrow(Box::new(argument.clone()), Box::new(ty.clone()));
        format!(
            "({}) ({})",
            self.term(&function, depth),
            self.term(&argument, depth)
        )
    }

    /// A variable, with the arguments that bring it to this type.
    fn neutral(&mut self, ty: &Type, depth: u32) -> Option<String> {
        let mut heads = Vec::new();
        for (at, mut rest) in self.variables.iter().enumerate() {
            let mut arguments = Vec::new();
            while let (true, Type::Arrow(argument, result)) = (rest != ty && depth > 0, rest) {
                arguments.push((**argument).clone());
                rest = result;
            }
            heads.extend((rest == ty).then_some((at, arguments)));
        }
        let (at, arguments) = self.rng.choice(heads)?;
        let arguments = arguments
            .iter()
            .map(|ty| format!(" ({})", self.term(ty, depth - 1)));
        Some(format!("x{at}{}", arguments.collect::<String>()))
    }

    fn term(&mut self, ty: &Type, depth: u32) -> String {
        let (choice, less) = (self.rng.u8(..10), depth.saturating_sub(1));
        if (depth == 0 || choice < 4)
            && let Some(neutral) = self.neutral(ty, depth)
        {
            return neutral;
        }
        match (ty, choice) {
            (_, 4..6) if depth > 0 => {
                let argument = self.ty(2);
                self.call(argument, ty, less)
            }
            (_, 6..8) if depth > 0 => {
                self.continuations.push(ty.clone());
                let body = self.term(&Type::Bot, less);
                self.continuations.pop();
                format!("mu a{}. {body}", self.continuations.len())
            }
            (Type::Arrow(argument, result), _) => {
                self.variables.push((**argument).clone());
                let body = self.term(result, depth);
                self.variables.pop();
                format!("\\x{}. {body}", self.variables.len())
            }
            (Type::Bot, _) => match self
                .rng
                .choice(self.continuations.clone().into_iter().enumerate())
            {
                Some((at, ty)) if depth > 0 || ty == Type::Atom => {
                    format!(
                        "[a{at}] {}",
                        self.term(&ty, if ty == Type::Bot { less } else { depth })
                    )
                }
                _ => "[exit] z".to_owned(),
            },
            (Type::Atom, _) => "z".to_owned(),
        }
    }
}

/// A numeral that is computed with the definitions of `church.lmu`, and with control.
pub(crate) fn arithmetic(rng: &mut Rng, depth: u32) -> String {
    let choice = rng.usize(if depth == 0 { 0..3 } else { 2..12 });
    let mut operand = || format!("({})", arithmetic(rng, depth - 1));
    match choice {
        0..3 => ["zero", "one", "three"][choice].to_owned(),
        3 => format!("succ {}", operand()),
        4 => format!("square {}", operand()),
        5 => format!("mu a. [a] {}", operand()),
        6 => format!("mu a. [a] mu b. [a] {}", operand()),
        _ => {
            let name = ["add", "mul", "add_given", "add_inferred", "mul_by_adding"][choice - 7];
            format!("{name} {} {}", operand(), operand())
        }
    }
}
