//! Random simply typed terms with control, with or without data.

use fastrand::Rng;
use std::fmt::Write;

const PURE: &str = "def id x = x
def twice f x = f (f x)
def compose f g x = f (g x)
def callcc f = mu a. [a] f (\\y. mu b. [a] y)
";

const NUMERALS: &str = "def z = 0
def zero f x = x
def three f x = f (f (f x))
def succ n f x = f (n f x)
def add m n = m succ n
def mul m n f = m (n f)
";

const DATA: &str = "data List A = Nil | Cons A (List A)
data Pair A B = Pair A B
data Option A = None | Some A
def append l r = match l with | Nil => r | Cons x xs => Cons x (append xs r) end
def map f l = match l with | Nil => Nil | Cons x xs => Cons (f x) (map f xs) end
def foldr f e l = match l with | Nil => e | Cons x xs => f x (foldr f e xs) end
def foldl f e l = match l with | Nil => e | Cons x xs => foldl f (f e x) xs end
def length l = match l with | Nil => 0 | Cons _ xs => tick 1 + length xs end
def uncons l = match l with | Nil => None | Cons x xs => Some (Pair x xs) end
def deal l = match l with | Nil => Pair Nil Nil
  | Cons x xs => match deal xs with | Pair a b => Pair (Cons x b) a end end
";

#[derive(Clone, PartialEq)]
enum Type {
    Atom,
    Bot,
    Int,
    List(Box<Type>),
    Pair(Box<Type>, Box<Type>),
    Arrow(Box<Type>, Box<Type>),
}

fn arrow(argument: &Type, result: &Type) -> Type {
    Type::Arrow(Box::new(argument.clone()), Box::new(result.clone()))
}

fn list(element: &Type) -> Type {
    Type::List(Box::new(element.clone()))
}

struct Generator<'a> {
    rng: &'a mut Rng,
    has_data: bool,
    has_numerals: bool,
    variables: Vec<(String, Type)>,
    continuations: Vec<(String, Type)>,
    names: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Flavour {
    /// Closed, of an assumed type.
    Pure,
    /// Closed, of a data type.
    Data,
    /// Closed, with Church numerals at any type, and integers in place of the assumed type.
    Numerals,
    /// With parameters, of any type.
    Open,
}

/// A file with the definitions `t0`, `t1`, ….
pub(crate) fn file(rng: &mut Rng, count: usize, flavour: Flavour) -> String {
    let mut text = match flavour {
        Flavour::Pure => format!("assume z : X\n{PURE}"),
        Flavour::Numerals => format!("{NUMERALS}{PURE}"),
        _ => format!("assume z : X\n{PURE}{DATA}"),
    };
    for number in 0..count {
        let (depth, has_data) = (
            rng.u32(2..6),
            flavour == Flavour::Data || flavour == Flavour::Open && rng.bool(),
        );
        let mut generator = Generator {
            rng,
            has_data,
            has_numerals: flavour == Flavour::Numerals,
            variables: vec![],
            continuations: vec![],
            names: 0,
        };
        let result = if has_data {
            generator.data(2)
        } else {
            Type::Atom
        };
        let mut header = String::new();
        for parameter in 0..if flavour == Flavour::Open {
            generator.rng.usize(1..4)
        } else {
            0
        } {
            let ty = generator.ty(2);
            generator.variables.push((format!("p{parameter}"), ty));
            write!(header, "\\p{parameter}. ").unwrap();
        }
        generator.continuations.push(("top".into(), result.clone()));
        writeln!(
            text,
            "def t{number} = {header}mu top. [top] {}",
            generator.term(&result, depth)
        )
        .unwrap();
    }
    text
}

/// A file with recursive definitions `r0`, `r1`, …, each called by a closed one.
pub(crate) fn recursions(rng: &mut Rng, count: usize) -> String {
    let mut text = format!("assume z : X\n{PURE}{DATA}data Tree = Leaf | Node Tree Int Tree\n");
    let numbers = list(&Type::Int);
    for number in 0..count {
        let mut generator = Generator {
            rng,
            has_data: true,
            has_numerals: false,
            variables: vec![],
            continuations: vec![],
            names: 0,
        };
        let (parameter, result) = (generator.ty(1), generator.data(2));
        generator.continuations.push(("top".into(), result.clone()));
        let argument = generator.term(&parameter, 2);
        generator.variables.push(("q".into(), parameter.clone()));
        let base = generator.term(&result, 2);
        let five = "(Cons 3 (Cons 0 (Cons 2 (Cons 1 (Cons 4 Nil)))))";
        let (cases, parts, input) = match generator.rng.u32(0..3) {
            0 => ("Nil => BASE | Cons x xs => STEP", &["xs"][..], five),
            1 => (
                "Nil => BASE | Cons x xs => match deal xs with | Pair a b => STEP end",
                &["a", "b"][..],
                five,
            ),
            _ => (
                "Leaf => BASE | Node a x b => STEP",
                &["a", "b"][..],
                "(Node (Node (Node Leaf 1 Leaf) 2 Leaf) 0 (Node Leaf 3 Leaf))",
            ),
        };
        generator.variables.push(("x".into(), Type::Int));
        generator
            .variables
            .extend((input == five).then(|| ("xs".to_owned(), numbers.clone())));
        let mut step = String::new();
        for part in parts {
            let call = format!("r{number} {part} {}", generator.term(&parameter, 1));
            write!(
                step,
                "let{} v{part} = {call} in ",
                if generator.rng.bool() { "!" } else { "" }
            )
            .unwrap();
            generator
                .variables
                .push((format!("v{part}"), result.clone()));
        }
        let cases = cases
            .replace("BASE", &base)
            .replace("STEP", &(step + &generator.term(&result, 3)));
        writeln!(
            text,
            "def r{number} l q = mu top. [top] match l with | {cases} end"
        )
        .unwrap();
        writeln!(
            text,
            "def t{number} = mu top. [top] r{number} {input} {argument}"
        )
        .unwrap();
    }
    text
}

impl Generator<'_> {
    fn data(&mut self, depth: u32) -> Type {
        match self.rng.u32(0..if depth == 0 { 1 } else { 6 }) {
            0 | 1 => Type::Int,
            2 => Type::Pair(
                Box::new(self.data(depth - 1)),
                Box::new(self.data(depth - 1)),
            ),
            _ => list(&self.data(depth - 1)),
        }
    }

    fn ty(&mut self, depth: u32) -> Type {
        match self.rng.u32(0..12) {
            0 => Type::Bot,
            1..6 if depth > 0 => arrow(&self.ty(depth - 1), &self.ty(depth - 1)),
            _ if self.has_data => self.data(2),
            _ => Type::Atom,
        }
    }

    /// Generates something with new variables in scope, and gives their names too.
    fn with<const N: usize>(
        &mut self,
        types: [&Type; N],
        ty: &Type,
        depth: u32,
    ) -> ([String; N], String) {
        let names = types.map(|own| {
            self.names += 1;
            self.variables
                .push((format!("x{}", self.names), own.clone()));
            format!("x{}", self.names)
        });
        let body = self.term(ty, depth);
        self.variables.truncate(self.variables.len() - N);
        (names, body)
    }

    /// A variable applied to what it takes to reach `ty`. Recent variables are preferred.
    fn call(&mut self, ty: &Type, depth: u32) -> Option<String> {
        let arguments = |(name, own): &(String, Type)| {
            let (mut arguments, mut rest) = (Vec::new(), own);
            while rest != ty {
                let Type::Arrow(argument, result) = rest else {
                    return None;
                };
                arguments.push((**argument).clone());
                rest = result;
            }
            (depth > 0 || arguments.is_empty()).then(|| (name.clone(), arguments))
        };
        let mut calls: Vec<_> = self.variables.iter().filter_map(arguments).collect();
        let pick = |rng: &mut Rng| (!calls.is_empty()).then(|| rng.usize(..calls.len()));
        let at = pick(self.rng)?.max(pick(self.rng)?);
        let (name, arguments) = calls.swap_remove(at);
        Some(arguments.iter().fold(name, |call, argument| {
            format!("({call} {})", self.term(argument, depth - 1))
        }))
    }

    fn mu(&mut self, ty: &Type, depth: u32) -> String {
        self.names += 1;
        let name = format!("a{}", self.names);
        self.continuations.push((name.clone(), ty.clone()));
        let body = self.term(&Type::Bot, depth);
        self.continuations.pop();
        format!("(mu {name}. {body})")
    }

    fn term(&mut self, ty: &Type, depth: u32) -> String {
        let (choice, less) = (
            self.rng.u32(0..if self.has_data { 24 } else { 14 }),
            depth.saturating_sub(1),
        );
        if let Some(call) = (choice < 5 || depth == 0)
            .then(|| self.call(ty, depth))
            .flatten()
        {
            return call;
        }
        match choice {
            _ if depth == 0 => self.introduce(ty, 0),
            0..8 => {
                let argument = self.ty(2);
                format!(
                    "({} {})",
                    self.term(&arrow(&argument, ty), less),
                    self.term(&argument, less)
                )
            }
            11 if self.has_numerals => format!(
                "({} {} {})",
                self.numeral(less.min(2)),
                self.term(&arrow(ty, ty), less),
                self.term(ty, less)
            ),
            8 | 9 => self.mu(ty, less),
            10 => match self.rng.u32(0..4) {
                0 => format!("(id {})", self.term(ty, less)),
                1 => format!(
                    "(twice {} {})",
                    self.term(&arrow(ty, ty), less),
                    self.term(ty, less)
                ),
                2 => format!(
                    "(compose {} {} {})",
                    self.term(&arrow(ty, ty), less),
                    self.term(&arrow(ty, ty), less),
                    self.term(ty, less)
                ),
                _ => {
                    let escape = arrow(ty, &self.ty(1));
                    format!("(callcc {})", self.term(&arrow(&escape, ty), less))
                }
            },
            11..17 => self.introduce(ty, depth),
            _ => self.eliminate(ty, less),
        }
    }

    fn numeral(&mut self, depth: u32) -> String {
        let less = depth.saturating_sub(1);
        match self.rng.u32(0..if depth == 0 { 4 } else { 8 }) {
            0 => "zero".into(),
            1 | 2 => "twice".into(),
            3 => "three".into(),
            4 => format!("(succ {})", self.numeral(less)),
            5 => format!("(add {} {})", self.numeral(0), self.numeral(less)),
            6 => format!("(mul {} {})", self.numeral(0), self.numeral(less)),
            _ => format!("(callcc (\\k. succ (k {})))", self.numeral(less)),
        }
    }

    fn introduce(&mut self, ty: &Type, depth: u32) -> String {
        let less = depth.saturating_sub(1);
        match ty {
            Type::Atom if self.has_numerals && depth > 0 => {
                format!("({} + 1)", self.term(ty, less))
            }
            Type::Atom => "z".into(),
            Type::Arrow(argument, result) => {
                let ([name], body) = self.with([argument], result, depth);
                format!("(\\{name}. {body})")
            }
            Type::Bot => {
                let at = if depth == 0 {
                    0
                } else {
                    self.rng
                        .usize(..self.continuations.len())
                        .max(self.rng.usize(..self.continuations.len()))
                };
                let (name, ty) = self.continuations[at].clone();
                format!("([{name}] {})", self.term(&ty, less))
            }
            Type::Int => match self.rng.u32(0..if depth == 0 { 1 } else { 4 }) {
                0 => self.rng.u32(0..4).to_string(),
                1 => format!("(length {})", self.term(&list(ty), less)),
                2 => format!("(tick {})", self.term(ty, less)),
                _ => format!("({} + {})", self.term(ty, less), self.term(ty, less)),
            },
            Type::Pair(a, b)
                if a == b && matches!(**a, Type::List(_)) && depth > 0 && self.rng.bool() =>
            {
                format!("(deal {})", self.term(a, less))
            }
            Type::Pair(a, b) => format!("(Pair {} {})", self.term(a, less), self.term(b, less)),
            Type::List(element) => match self.rng.u32(0..if depth == 0 { 1 } else { 4 }) {
                0 => (0..self.rng.u32(0..4)).fold("Nil".into(), |rest, _| {
                    format!("(Cons {} {rest})", self.term(element, 0))
                }),
                1 => format!(
                    "(Cons {} {})",
                    self.term(element, less),
                    self.term(ty, less)
                ),
                2 => format!("(append {} {})", self.term(ty, less), self.term(ty, less)),
                _ => {
                    let from = self.data(1);
                    format!(
                        "(map {} {})",
                        self.term(&arrow(&from, element), less),
                        self.term(&list(&from), less)
                    )
                }
            },
        }
    }

    fn eliminate(&mut self, ty: &Type, depth: u32) -> String {
        let element = self.data(1);
        let (whole, choice) = (list(&element), self.rng.u32(0..8));
        let value = self.term(&whole, depth);
        match choice {
            0 => format!(
                "(if {} < length {value} then {} else {})",
                self.term(&Type::Int, 0),
                self.term(ty, depth),
                self.term(ty, depth)
            ),
            1 => {
                let ([x], body) = self.with([&whole], ty, depth);
                format!("(let! {x} = {value} in {body})")
            }
            2 => {
                let ([a, b], body) = self.with([&whole, &whole], ty, depth);
                format!("(match deal {value} with | Pair {a} {b} => {body} end)")
            }
            3 => {
                let (empty, ([x, xs], body)) = (
                    self.term(ty, depth),
                    self.with([&element, &whole], ty, depth),
                );
                format!(
                    "(match uncons {value} with | None => {empty} | Some p => match p with | Pair {x} {xs} => {body} end end)"
                )
            }
            4 => format!(
                "(foldr {} {} {value})",
                self.term(&arrow(&element, &arrow(ty, ty)), depth),
                self.term(ty, depth)
            ),
            5 => format!(
                "(foldl {} {} {value})",
                self.term(&arrow(ty, &arrow(&element, ty)), depth),
                self.term(ty, depth)
            ),
            _ => {
                let (empty, ([x, xs], body)) = (
                    self.term(ty, depth),
                    self.with([&element, &whole], ty, depth),
                );
                format!("(match {value} with | Nil => {empty} | Cons {x} {xs} => {body} end)")
            }
        }
    }
}
