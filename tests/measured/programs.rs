//! Random well-typed programs. Each is a loop that mostly ends, around random terms, and a caller.

use fastrand::Rng;

pub(crate) const PRELUDE: &str = "
import list
import control
data Tree = Leaf | Node Tree Int Tree
data Rose = Rose Int (List Rose)
def twice f x = f (f x)
def first x y = x
def range !a !b = if a >= b then [] else a :: range (a + 1) b
def deal l = match l with | [] => ([], []) | x :: xs => let (a, b) = deal xs in (x :: b, a) end
def span keep l =
  match l with
  | x :: xs if keep x => let (a, b) = span keep xs in (x :: a, b)
  | rest => ([], rest)
  end
";

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Int,
    Bool,
    List,
    /// Only a parameter, which the loop takes apart.
    Other,
    /// From `Int` to `Int`.
    Function,
}

use Sort::{Bool, Function, Int, List, Other};

/// In the text of a loop, `{a|b}` is a choice. `BASE` and `STEP` are random terms, and only
/// `STEP` has the variables that the loop binds, and the recursive calls.
struct Loop {
    parameters: &'static [(&'static str, Sort)],
    text: &'static str,
    binds: &'static [(&'static str, Sort)],
    /// Each choice is the arguments of one call, or of two.
    calls: &'static [&'static str],
}

const LOOPS: [Loop; 12] = [
    Loop {
        parameters: &[("n", Int)],
        text: "if {n <= 0|n < 3|n == 0|n == 0|n < (-4)|0 >= n|n == 1} then BASE else STEP",
        binds: &[],
        calls: &["(n - {1|1|2|5})", "(n - 1 - n % 3)", "(n + (-1))"],
    },
    Loop {
        parameters: &[("n", Int)],
        text: "if {n <= 0|n <= 1|n < 10|n == 0} then BASE else STEP",
        binds: &[],
        calls: &["(n / {2|2|3|10})", "((n - 1) / 2)", "(n / 2);(n / {2|3})"],
    },
    Loop {
        parameters: &[("a", Int), ("b", Int)],
        text: "if {a >= b|a > b|a == b|b - a <= 0|a + 1 >= b} then BASE else STEP",
        binds: &[],
        calls: &["(a + {1|1|2}) b", "a (b - 1)", "(a + 1) (b - 1)"],
    },
    Loop {
        parameters: &[("!a", Int), ("!b", Int)],
        text: "if {b - a <= 1|a + 1 >= b} then BASE else let! m = {(a + b) / 2|a + (b - a) / 2} in STEP",
        binds: &[("m", Int)],
        calls: &["a m", "m b", "a m;m b"],
    },
    Loop {
        parameters: &[("!a", Int), ("!b", Int)],
        text: "if {b <= 0|b <= 1|b < 1 OR a < b|b < 1 OR a <= b} then BASE else STEP",
        binds: &[],
        calls: &[
            "b (a % b)",
            "a (b / 2)",
            "(a - 1) (b - 1)",
            "a ((a - 1) % b)",
        ],
    },
    Loop {
        parameters: &[("!a", Int), ("!b", Int)],
        text: "if {b <= 1|b < 2} OR {a < b|a <= b} then BASE else STEP",
        binds: &[],
        calls: &["(a / b) b", "(a - b) b", "a ({2 * b|b + b|b * 3|b * b})"],
    },
    Loop {
        parameters: &[("l", List)],
        text: "match l with | [] => BASE | x :: xs => STEP end",
        binds: &[("x", Int), ("xs", List)],
        calls: &[
            "xs",
            "(drop {2|x} xs)",
            "(tail xs)",
            "(filter (\\y. y < x) xs)",
        ],
    },
    Loop {
        parameters: &[("l", List)],
        text: "match l with | [] => BASE | x :: xs => let (p, q) = {span (\\y. y <= x)|span (\\y. y > 0)|deal|partition (\\y. y < x)} xs in STEP end",
        binds: &[("x", Int), ("p", List), ("q", List)],
        calls: &["q", "q", "p", "p;q"],
    },
    Loop {
        parameters: &[("!l", List)],
        text: "let! n = length l in if n <= 1 then BASE else STEP",
        binds: &[("n", Int)],
        calls: &["(take (n / 2) l)", "(drop {(n / 2)|1|3} l)"],
    },
    Loop {
        parameters: &[("ls", Other)],
        text: "match ls with | [] => BASE | [] :: rest => CALL rest | (x :: xs) :: rest => STEP end",
        binds: &[("x", Int), ("xs", List), ("(concat rest)", List)],
        calls: &["rest", "(xs :: rest)", "(tail xs :: rest)"],
    },
    Loop {
        parameters: &[("t", Other)],
        text: "match t with | Leaf => BASE | Node left x right => STEP end",
        binds: &[("x", Int)],
        calls: &["left", "left;right", "(if x < 0 then left else right)"],
    },
    Loop {
        parameters: &[("ts", Other)],
        text: "match ts with | [] => BASE | Rose x children :: rest => STEP end",
        binds: &[("x", Int), ("(length children)", Int)],
        calls: &["(append children rest)", "children;rest", "children"],
    },
];

/// The forms of a term. `I`, `B` and `L` are random terms of those sorts, and `T` is one of its own.
/// One with a prime has the integer `v` too.
const INTEGERS: [&str; 14] = [
    "I + I",
    "I - I",
    "I + 1",
    "I * {2|3|(-1)|I}",
    "I / {2|3|(-2)|0|I}",
    "I % {2|5|(-3)|0|I}",
    "length L",
    "sum L",
    "twice (\\v. I') I",
    "foldl (\\s v. s + I') 0 L",
    "{min|max} I I",
    "abs I",
    "callcc (\\exit. if B then exit I else I)",
    "try (\\raise. I + (if B then raise I else 1)) (\\v. I')",
];
const TESTS: [&str; 5] = [
    "I {<|<=|>|>=} I",
    "I {==|!=} I",
    "I % 2 == 0",
    "is_empty L",
    "any (\\v. v < I') L",
];
const LISTS: [&str; 9] = [
    "I :: L",
    "I :: L",
    "append L L",
    "{reverse|tail} L",
    "{take|drop} I L",
    "map (\\v. I') L",
    "filter (\\v. v > I') L",
    "range I I",
    "{fst|snd} (deal L)",
];
const ANY: [&str; 6] = [
    "if B then T else T",
    "if B then T else T",
    "tick T",
    "let! v = I in T'",
    "let v = I in T'",
    "first T I",
];

struct Writer<'a> {
    rng: &'a mut Rng,
    scope: Vec<(&'static str, Sort)>,
    /// The sort that the continuation `out` waits for, if it is in scope.
    exit: Option<Sort>,
}

/// The definitions `loop{number}` and `user{number}`.
pub(crate) fn program(number: usize, rng: &mut Rng) -> String {
    let (scope, exit) = (Vec::new(), None);
    let mut writer = Writer { rng, scope, exit };
    let (shape, result) = (&LOOPS[number % LOOPS.len()], writer.pick(&[Int, Int, List]));
    let extra = writer.pick(&[None, Some(Int), Some(List), Some(Function)]);
    let name = format!("loop{number}");
    let own = writer.recursion(&name, shape, extra, result);
    let user = writer.user(&name, shape, extra, result);
    format!("def {name} {own}\ndef user{number} {user}\n")
}

impl Writer<'_> {
    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        *self.rng.choice(options).unwrap()
    }

    /// Brings them into scope. One that is not marked as strict may be either.
    fn parameters(&mut self, parameters: &[(&'static str, Sort)]) -> String {
        (self.scope, self.exit) = (Vec::new(), None);
        let mut text = String::new();
        for &(name, sort) in parameters {
            let is_strict = name.starts_with('!') || sort != Function && self.rng.u8(..4) > 0;
            let name = name.trim_start_matches('!');
            text += &format!("{}{name} ", if is_strict { "!" } else { "" });
            self.scope.push((name, sort));
        }
        text
    }

    /// Sometimes puts the continuation `out` around a term.
    fn with_exit(&mut self, sort: Sort, chance: u8, body: impl Fn(&mut Self) -> String) -> String {
        if self.rng.u8(..10) >= chance {
            return body(self);
        }
        self.exit = Some(sort);
        format!("mu out. [out] {}", body(self))
    }

    fn recursion(&mut self, name: &str, shape: &Loop, extra: Option<Sort>, result: Sort) -> String {
        let extras = extra.map(|sort| ("extra", sort));
        let parameters = self.parameters(&[shape.parameters, extras.as_slice()].concat());
        let body = self.with_exit(result, 3, |this| {
            let base = this.term(result, 1);
            this.scope.extend(shape.binds);
            let passed = match extra {
                None => "",
                Some(Int) => " {extra|(extra + 1)|(extra / 2)|I}",
                Some(List) => " {extra|(I :: extra)|(tail extra)}",
                Some(_) => " extra",
            };
            let calls = this.pick(shape.calls).split(';');
            let calls =
                calls.map(|arguments| this.fill(&format!("({name} {arguments}{passed})"), Int, 0));
            let calls: Vec<_> = calls.collect();
            let step = this.step(&calls, result);
            let text = this.choose(shape.text).replace("OR", "||");
            let plain = format!("{name} rest{}", extra.map_or("", |_| " extra"));
            (text.replace("CALL rest", &plain).replace("BASE", &base)).replace("STEP", &step)
        });
        format!("{parameters}= {body}")
    }

    /// A term around one recursive call or two.
    fn step(&mut self, calls: &[String], result: Sort) -> String {
        let form = match (calls.len(), result) {
            (1, Int) if self.has_function() => "{extra #0|extra I + #0|extra (extra I) + #0}",
            (1, _) if self.has_function() => "extra I :: #0",
            (1, Int) => {
                "{#0|I + #0|#0 - I|tick 1 + #0|first #0 I|if B then #0 else I|let! v = #0 in v + I'}"
            }
            (1, _) => "{#0|I :: #0|tick I :: #0|append L #0|reverse #0|if B then #0 else I :: #0}",
            (_, Int) => "{#0 + #1|I + #0 + #1|if B then #0 else #1|max #0 #1}",
            _ => "{append #0 #1|append #0 (I :: #1)|if B then #0 else I :: #1}",
        };
        let text = self.fill(form, result, 1);
        (text.replace("#0", &calls[0])).replace("#1", &calls[calls.len() - 1])
    }

    /// It passes random terms, which may jump or stop, and uses the result.
    fn user(&mut self, name: &str, shape: &Loop, extra: Option<Sort>, result: Sort) -> String {
        let mut parameters = vec![("i", Int), ("k", List)];
        parameters.extend(shape.parameters.iter().filter(|own| own.1 == Other));
        let parameters = self.parameters(&parameters);
        let sorts = shape.parameters.iter().copied();
        let argument = |(name, sort)| match sort {
            Int => "I",
            List => "L",
            Function => "(\\v. I')",
            _ => name,
        };
        let arguments = sorts.chain(extra.map(|sort| ("", sort))).map(argument);
        let call = format!("({name} {})", arguments.collect::<Vec<_>>().join(" "));
        let form = match result {
            Int => "{#|#|I + #|length (range 0 (# % 4))|sum (map (\\v. v + #) k)}",
            _ => "{length #|sum #|I + length #|length (sort #)}",
        };
        let body = self.with_exit(Int, 6, |this| {
            let call = this.fill(&call, Int, 1);
            this.fill(form, Int, 0).replace('#', &call)
        });
        format!("{parameters}= {body}")
    }

    fn term(&mut self, sort: Sort, depth: u32) -> String {
        let form = match (self.rng.u8(..24), self.exit) {
            (0, Some(Int)) if sort != Bool => "mu _. [out] I",
            (0..4 | 19.., Some(exit)) if depth > 0 => match exit {
                Int => "if B then (mu _. [out] I) else T",
                _ => "if B then (mu _. [out] L) else T",
            },
            (4, _) if depth > 0 => "if B then undefined else T",
            (5..14, _) if self.has_function() && sort == Int && depth > 0 => "extra I",
            _ if sort == Bool => self.pick(&TESTS[..if depth == 0 { 3 } else { 5 }]),
            _ if depth == 0 => return self.leaf(sort),
            (5..9, _) => return self.leaf(sort),
            (9..13, _) => self.pick(&ANY),
            _ if sort == Int => self.pick(&INTEGERS),
            _ => self.pick(&LISTS),
        };
        format!("({})", self.fill(form, sort, depth.saturating_sub(1)))
    }

    fn has_function(&self) -> bool {
        self.scope.iter().any(|own| own.1 == Function)
    }

    fn leaf(&mut self, sort: Sort) -> String {
        let variables = self.scope.iter().filter(|own| own.1 == sort);
        let variable = self.rng.choice(variables.collect::<Vec<_>>());
        match variable.filter(|_| self.rng.u8(..4) > 0) {
            Some(variable) => variable.0.to_owned(),
            None if sort == List => self.choose("{[]|[1, 2]}"),
            None => self.choose("{0|0|1|1|2|3|7|(-1)|(-1)|(-6)|9223372036854775807}"),
        }
    }

    fn choose(&mut self, text: &str) -> String {
        let Some((before, (options, after))) =
            (text.split_once('{')).and_then(|(before, rest)| Some((before, rest.split_once('}')?)))
        else {
            return text.to_owned();
        };
        let chosen = self.pick(&options.split('|').collect::<Vec<_>>());
        format!("{before}{chosen}{}", self.choose(after))
    }

    /// Makes the choices of a form, and puts a term for each of its letters.
    fn fill(&mut self, form: &str, own: Sort, depth: u32) -> String {
        let (form, mut text) = (self.choose(form), String::new());
        let mut letters = form.chars().peekable();
        while let Some(letter) = letters.next() {
            let sorts = [('I', Int), ('B', Bool), ('L', List), ('T', own)];
            let Some((_, sort)) = sorts.into_iter().find(|it| it.0 == letter) else {
                text.push(letter);
                continue;
            };
            let outer = self.scope.len();
            self.scope
                .extend(letters.next_if_eq(&'\'').map(|_| ("v", Int)));
            text += &self.term(sort, depth);
            self.scope.truncate(outer);
        }
        text
    }
}
