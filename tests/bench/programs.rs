//! The files that the benchmark opens. The same arguments always give the same text.

use fastrand::Rng;
use std::collections::HashSet;
use std::fmt::Write;

const TEXTBOOK: &str = include_str!("../cases/data.lmu");

/// Whole pieces, until there are at least this many lines.
fn fill(lines: usize, mut piece: impl FnMut(usize) -> String) -> String {
    let (mut text, mut written) = (String::new(), 0);
    for index in 0.. {
        if written >= lines {
            break;
        }
        let piece = piece(index);
        written += piece.lines().count();
        text += &piece;
    }
    text
}

/// Copies of the textbook programs, each with its own definitions, types and constructors.
pub(crate) fn copies(lines: usize) -> String {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut declared = HashSet::new();
    for line in TEXTBOOK.lines() {
        let mut words = line.split(|c| !is_word(c)).filter(|word| !word.is_empty());
        match words.next() {
            Some("def") => declared.extend(words.next()),
            Some("data") => declared.extend(words.filter(|word| word.len() > 1)),
            _ => {}
        }
    }
    fill(lines, |copy| {
        let mut text = String::new();
        for piece in TEXTBOOK.split_inclusive(|c| !is_word(c)) {
            let (word, rest) = piece.split_at(piece.trim_end_matches(|c| !is_word(c)).len());
            match declared.contains(word) {
                true => write!(text, "{word}_{copy}{rest}").unwrap(),
                false => text += piece,
            }
        }
        text
    })
}

/// Random definitions of eight kinds, which call earlier ones.
pub(crate) fn varied(lines: usize) -> String {
    let mut generator = Varied {
        rng: Rng::with_seed(7),
        folds: vec!["sum".into()],
        maps: vec!["copy".into()],
    };
    fill(lines, |index| match index {
        0 => "data List A = Nil | Cons A (List A)\n\
              data Tree A = Leaf | Node (Tree A) A (Tree A)\n\
              def sum l = match l with | Nil => 0 | Cons x xs => x + sum xs end\n\
              def copy l = match l with | Nil => Nil | Cons x xs => Cons x (copy xs) end\n"
            .to_owned(),
        _ => generator.definition(&format!("f{index}")),
    })
}

struct Varied {
    rng: Rng,
    /// From a list of integers to an integer.
    folds: Vec<String>,
    /// From a list of integers to another.
    maps: Vec<String>,
}

impl Varied {
    fn arithmetic(&mut self, variables: &[&str], depth: u32) -> String {
        if depth == 0 || self.rng.u8(..4) == 0 {
            let variable = self.rng.choice(variables).filter(|_| self.rng.u8(..3) > 0);
            return variable.map_or_else(|| self.rng.u32(..1000).to_string(), |v| (*v).into());
        }
        let left = self.arithmetic(variables, depth - 1);
        let right = self.arithmetic(variables, depth - 1);
        format!("({left} {} {right})", ["+", "-", "*"][self.rng.usize(..3)])
    }

    fn definition(&mut self, name: &str) -> String {
        let (a, b) = (self.arithmetic(&["x"], 3), self.arithmetic(&["x"], 2));
        let base = self.arithmetic(&[], 1);
        let fold = self.rng.choice(&self.folds).unwrap().clone();
        let map = self.rng.choice(&self.maps).unwrap().clone();
        let on_list = |parameters: &str, empty: &str, other: String| {
            let arms = format!("  | Nil => {empty}\n  | Cons x xs => {other}\n");
            format!("def {name} {parameters} =\n  match l with\n{arms}  end\n")
        };
        match self.rng.u8(..8) {
            0 => {
                self.folds.push(name.into());
                on_list("l", &base, format!("x + {a} + {name} xs"))
            }
            1 => {
                self.maps.push(name.into());
                let kept = format!("Cons {a} ({name} xs)");
                on_list("l", "Nil", format!("if x < {b} then {kept} else {name} xs"))
            }
            2 => on_list("l", &base, format!("x * {b} + {fold} xs + {name} xs")),
            3 => on_list("l acc", "acc", format!("{name} xs (Cons (x + {a}) acc)")),
            4 => format!("def {name} l = {fold} ({map} (Cons {base} l))\n"),
            5 => {
                let calls = (0..self.rng.usize(..3)).map(|_| ["f", "g"][self.rng.usize(..2)]);
                let body = calls.fold("g x".to_owned(), |inner, f| format!("{f} ({inner})"));
                format!("def {name} f g x = f ({body})\n")
            }
            6 => {
                let rest = format!("if x == {b} then exit {base} else {a} + {name} exit xs");
                let caller = format!("mu k. [k] {name} (\\v. mu _. [k] v) ({map} l)");
                on_list("exit l", "0", rest) + &format!("def {name}_or l = {caller}\n")
            }
            _ => format!(
                "def {name} t =\n  match t with\n  | Leaf => {base}\n  \
                 | Node l x r => {name} l + x * {a} + {name} r\n  end\n"
            ),
        }
    }
}

/// One definition: a list with an element on each line.
pub(crate) fn one_list(lines: usize) -> String {
    let elements = fill(lines, |index| format!("  (Cons {index}\n"));
    let closing = ")".repeat(lines);
    format!("data List A = Nil | Cons A (List A)\ndef long =\n{elements}  Nil{closing}\n")
}

/// One definition: a tree of conditionals with a leaf on each line.
pub(crate) fn one_decision_tree(lines: usize) -> String {
    fn tree(low: usize, high: usize) -> String {
        if high - low <= 1 {
            return format!("x * {low} + 1\n");
        }
        let middle = low.midpoint(high);
        let (left, right) = (tree(low, middle), tree(middle, high));
        format!("if x < {middle} then ({left}) else ({right})")
    }
    format!("def decide n = let! x = n in\n{}\n", tree(0, lines))
}

/// One definition, and this many that use it.
pub(crate) fn users(count: usize) -> String {
    let users = fill(count, |n| format!("def f{n} x = base x + {n}\n"));
    format!("def base x = x + 1\n{users}")
}

/// Definitions of one line, each of which calls an earlier one.
pub(crate) fn one_liners(count: usize) -> String {
    fill(count, |n| match n {
        0 => "def f0 x = x\n".to_owned(),
        _ => format!("def f{n} x = f{} x + {n}\n", n / 2),
    })
}

/// Definitions whose stated costs take long to expand.
pub(crate) fn slow(count: usize) -> String {
    let ty = "!{a + b + c + d + 1} Int -o Int";
    fill(count, |n| {
        format!("def s{n} : {ty} costs {{(a + b + c + d)^14 + {n} + 1}} = \\x. x\n")
    })
}

/// Annotated Python functions, each calling the one before.
pub(crate) fn python(lines: usize) -> String {
    fill(lines, |index| {
        let before = index.saturating_sub(1);
        format!(
            "def f{index}(items: list[int], limit: int) -> int:\n    \
                 total = 1\n    \
                 for item in items:\n        \
                     if item < limit:\n            \
                         total += item * {index}\n    \
                 return total + f{before}(items[1:], limit)\n\n\n"
        )
    })
}
