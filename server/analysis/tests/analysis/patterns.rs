//! Generated nested patterns and guards, against a plain first-fit matcher.

use crate::project::Project;
use crate::running::{call, elements, evaluate, link};
use bllp_analysis::{Item, Namespace};
use bllp_eval::Value;
use bllp_kernel::{BinderId, Body, Model, Term, TermId};
use fastrand::Rng;

const PRELUDE: &str = "data T = L | N T Bool T
data Box = Int' Int | Bool' Bool | Tree' T | List' (List Int) | Two' (T, T) | Three' (Bool, List Int, Int)\n";

/// With the depth to which patterns look into it.
#[derive(Clone, Copy)]
enum Sort {
    Int,
    Bool,
    Tree(u8),
    List(u8),
    Two,
    Three,
}

impl Sort {
    fn name(self) -> &'static str {
        match self {
            Self::Int => "Int",
            Self::Bool => "Bool",
            Self::Tree(_) => "Tree",
            Self::List(_) => "List",
            Self::Two => "Two",
            Self::Three => "Three",
        }
    }

    /// What a pattern may ask for, with the sorts of its fields.
    fn heads(self) -> Vec<(&'static str, Vec<Self>)> {
        match self {
            Self::Tree(0) | Self::List(0) => Vec::new(),
            Self::Int => vec![("0", vec![]), ("-1", vec![])],
            Self::Bool => vec![("False", vec![]), ("True", vec![])],
            Self::Tree(n) => vec![
                ("L", vec![]),
                ("N", vec![Self::Tree(n - 1), Self::Bool, Self::Tree(n - 1)]),
            ],
            Self::List(n) => vec![
                ("Nil", vec![]),
                ("Cons", vec![Self::Int, Self::List(n - 1)]),
            ],
            Self::Two => vec![("Pair", vec![Self::Tree(2); 2])],
            Self::Three => vec![("(,,)", vec![Self::Bool, Self::List(2), Self::Int])],
        }
    }

    /// One value for each class that patterns can tell apart.
    fn values(self) -> Vec<String> {
        let mut all = match self {
            Self::Int => vec!["7".to_owned()],
            Self::Tree(0) => vec!["L".to_owned()],
            Self::List(0) => vec!["[5]".to_owned()],
            _ => Vec::new(),
        };
        for (head, fields) in self.heads() {
            let rows = fields.iter().fold(vec![Vec::new()], |rows, field| {
                let longer = |value: String| {
                    rows.iter()
                        .map(move |row| [&row[..], std::slice::from_ref(&value)].concat())
                };
                field.values().into_iter().flat_map(longer).collect()
            });
            all.extend(rows.iter().map(|fields| spell(head, fields)));
        }
        all
    }
}

fn spell(head: &str, fields: &[String]) -> String {
    match (head, fields) {
        ("Nil", _) => "[]".to_owned(),
        ("Cons", [first, rest]) if rest.starts_with('[') => format!(
            "[{first}{}{}",
            if rest == "[]" { "" } else { ", " },
            &rest[1..]
        ),
        ("Cons", [first, rest]) => format!("({first} :: {rest})"),
        ("Pair" | "(,,)", _) => format!("({})", fields.join(", ")),
        _ => format!("({head} {})", fields.join(" ")),
    }
}

#[derive(Default)]
struct Pattern {
    variable: Option<usize>,
    head: Option<(&'static str, Vec<Pattern>)>,
}

impl Pattern {
    fn random(sort: Sort, variables: &mut Vec<Sort>, rng: &mut Rng) -> Self {
        let variable = (rng.u8(..4) == 0).then(|| {
            variables.push(sort);
            variables.len() - 1
        });
        let odds = if matches!(sort, Sort::Two | Sort::Three) {
            9
        } else {
            6
        };
        let head = rng.choice(sort.heads()).filter(|_| rng.u8(..10) < odds);
        let mut fields = |sorts: Vec<Sort>| {
            sorts
                .into_iter()
                .map(|it| Self::random(it, variables, rng))
                .collect()
        };
        let head = head.map(|(name, sorts)| (name, fields(sorts)));
        Self { variable, head }
    }

    fn text(&self) -> String {
        let head = (self.head.as_ref())
            .map(|(name, fields)| spell(name, &Vec::from_iter(fields.iter().map(Self::text))));
        match (self.variable, head) {
            (Some(at), Some(head)) => format!("v{at} @ {head}"),
            (Some(at), None) => format!("v{at}"),
            (None, head) => head.unwrap_or("_".to_owned()),
        }
    }

    fn fits(&self, value: &Value, bound: &mut Vec<Value>) -> bool {
        bound.extend(self.variable.map(|_| value.clone()));
        match (&self.head, value.as_data()) {
            (None, _) => true,
            (Some((number, _)), None) => number.parse().ok() == value.as_int(),
            (Some((name, patterns)), Some((constructor, fields))) => {
                *constructor.decl().name == **name
                    && patterns
                        .iter()
                        .zip(fields)
                        .all(|(it, field)| it.fits(field, bound))
            }
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Guard {
    #[default]
    None,
    /// The function's first parameter.
    Flag,
    IsPositive(usize),
}

#[derive(Default)]
struct Case {
    pattern: Pattern,
    guard: Guard,
    /// The variables that its body returns.
    used: Vec<(usize, Sort)>,
}

impl Case {
    fn random(sort: Sort, rng: &mut Rng) -> Self {
        let mut variables = Vec::new();
        let pattern = Pattern::random(sort, &mut variables, rng);
        let number = variables.iter().position(|it| matches!(it, Sort::Int));
        let guard = if rng.u8(..4) == 0 {
            number.map_or(Guard::Flag, Guard::IsPositive)
        } else {
            Guard::None
        };
        let used = variables
            .into_iter()
            .enumerate()
            .flat_map(|it| vec![it; rng.usize(..3)])
            .collect();
        Self {
            pattern,
            guard,
            used,
        }
    }

    fn text(&self, position: usize) -> String {
        let guard = match self.guard {
            Guard::None => String::new(),
            Guard::Flag => " if flag".to_owned(),
            Guard::IsPositive(at) => format!(" if v{at} > 0"),
        };
        let used: Vec<_> = self
            .used
            .iter()
            .map(|(at, sort)| format!("{}' v{at}", sort.name()))
            .collect();
        format!(
            "| {}{guard} => ({position}, [{}])\n",
            self.pattern.text(),
            used.join(", ")
        )
    }

    fn bindings(&self, value: &Value) -> Option<Vec<Value>> {
        let mut bound = Vec::new();
        self.pattern.fits(value, &mut bound).then_some(bound)
    }
}

/// The position of the case that is taken, and the values that it returns.
fn first_fit(cases: &[Case], flag: bool, value: &Value) -> Option<(i64, Vec<Value>)> {
    (0..).zip(cases).find_map(|(position, case)| {
        let bound = case.bindings(value)?;
        let holds = match case.guard {
            Guard::None => true,
            Guard::Flag => flag,
            Guard::IsPositive(at) => bound[at].as_int() > Some(0),
        };
        holds.then(|| {
            (
                position,
                case.used.iter().map(|it| bound[it.0].clone()).collect(),
            )
        })
    })
}

/// The parameters and the subject of each way to match. All but the first two take a tuple apart.
const WAYS: [(&str, &str); 6] = [
    ("v", "tick v"),
    ("!v", "v"),
    ("a b", "(a, b)"),
    ("a !b", "(tick a, b)"),
    ("a b c", "(a, b, c)"),
    ("a b c", "(tick a, b, tick c)"),
];

fn definition(name: &str, way: usize, cases: &[Case]) -> String {
    let cases: String = cases
        .iter()
        .enumerate()
        .map(|(at, case)| case.text(at))
        .collect();
    format!(
        "def {name} flag {} = match {} with\n{cases}end\n",
        WAYS[way].0, WAYS[way].1
    )
}

fn fields(value: &Value) -> &[Value] {
    value.as_data().unwrap().1
}

fn is_tested_twice(body: &Body, term: TermId, tested: &[BinderId], flag: BinderId) -> bool {
    let mut tested = tested.to_vec();
    if let Term::Match(subject, _) = body[term]
        && let Term::Var(part) = body[subject]
        && part != flag
    {
        if tested.contains(&part) {
            return true;
        }
        tested.push(part);
    }
    body[term]
        .parts()
        .into_iter()
        .any(|part| is_tested_twice(body, part, &tested, flag))
}

/// Counts the matches that lack a case, and the cases that are never taken.
fn try_cases(project: &Project, sort: Sort, way: usize, mut cases: Vec<Case>) -> [usize; 2] {
    let mut text = format!("{PRELUDE}def all = [{}]\n", sort.values().join(", "));
    text += &definition("partial", way, &cases);
    cases.push(Case::default());
    text += &definition("total", way, &cases);
    project.look(project.open("main", &text), |file| {
        let item = |name| file.lookup(Namespace::Term, name).unwrap().item;
        let codes = |item: Item<'_>| Vec::from_iter(item.errors().iter().map(|error| error.code));
        let shown = item("total").text();
        let values = elements(&evaluate(file, "all"));
        let is_reached = |at: usize| {
            let is_caught = |value| {
                cases[..at]
                    .iter()
                    .any(|it| it.guard == Guard::None && it.bindings(value).is_some())
            };
            values
                .iter()
                .any(|value| cases[at].bindings(value).is_some() && !is_caught(value))
        };
        let is_missing = is_reached(cases.len() - 1);
        assert_eq!(
            codes(item("partial")),
            Vec::from_iter(is_missing.then_some("missing-case")),
            "{shown}"
        );
        assert!(
            item("total").interface().is_some(),
            "{shown}{:?}",
            item("total").errors()
        );
        let warnings = item("total")
            .warnings()
            .into_iter()
            .filter(|it| it.code == "unreachable-case");
        let line = |offset| {
            file.text().byte_to_line(offset) - file.text().byte_to_line(item("total").start()) - 1
        };
        let never_taken: Vec<_> = warnings.map(|it| line(it.range.start)).collect();
        assert_eq!(
            never_taken,
            Vec::from_iter((0..cases.len()).filter(|&at| !is_reached(at))),
            "{shown}"
        );
        let body = &item("total").lowered().unwrap().body;
        assert!(
            !is_tested_twice(body, body.root, &[], BinderId(0)),
            "{shown}"
        );
        let program = link(file, "total");
        for (value, flag) in values
            .iter()
            .flat_map(|value| [(value, false), (value, true)])
        {
            let given = if way < 2 {
                std::slice::from_ref(value)
            } else {
                fields(value)
            };
            let (result, ticks) = call(
                &program,
                &[&[Value::bool(flag)], given].concat(),
                Model::Ticks,
            );
            let boxes = elements(&fields(&result)[1]);
            let found = (
                fields(&result)[0].as_int().unwrap(),
                boxes.iter().map(|it| fields(it)[0].clone()).collect(),
            );
            assert_eq!(
                Some(found),
                first_fit(&cases, flag, value),
                "{shown}{value:?}"
            );
            assert_eq!(
                ticks as usize,
                WAYS[way].1.matches("tick").count(),
                "{shown}{value:?}"
            );
        }
        [usize::from(is_missing), never_taken.len()]
    })
}

#[test]
fn a_match_takes_the_first_case_that_fits_and_its_faults_are_exact() {
    let project = Project::new();
    let (mut missing, mut never_taken) = (0, 0);
    const TRIALS: u64 = 200;
    for seed in 0..TRIALS {
        let rng = &mut Rng::with_seed(seed);
        let (sort, ways) = match rng.u8(..8) {
            0 => (Sort::Int, [0, 1, 0, 1]),
            1 => (Sort::Tree(2), [0, 1, 0, 1]),
            2 | 3 => (Sort::List(3), [0, 1, 0, 1]),
            4 | 5 => (Sort::Two, [0, 1, 2, 3]),
            _ => (Sort::Three, [0, 1, 4, 5]),
        };
        let cases = (0..rng.u8(1..7)).map(|_| Case::random(sort, rng)).collect();
        let found = try_cases(&project, sort, rng.choice(ways).unwrap(), cases);
        (missing, never_taken) = (missing + found[0], never_taken + found[1]);
    }
    assert!((20..TRIALS as usize - 20).contains(&missing) && never_taken > 20);
}

fn tree_pattern(depth: u8, rng: &mut Rng) -> String {
    match rng.u8(..6) {
        0 => "L".to_owned(),
        1 => "_".to_owned(),
        _ if depth == 0 => "_".to_owned(),
        _ => format!(
            "(N {} _ {})",
            tree_pattern(depth - 1, rng),
            tree_pattern(depth - 1, rng)
        ),
    }
}

#[test]
fn fifty_cases_over_a_pair_of_trees_stay_small() {
    for seed in 0..3 {
        let rng = &mut Rng::with_seed(seed);
        let mut case = |at| {
            format!(
                "| (N {} _ {}, N {} _ {}) => {at} ",
                tree_pattern(2, rng),
                tree_pattern(2, rng),
                tree_pattern(2, rng),
                tree_pattern(2, rng)
            )
        };
        let cases: String = (0..49).map(&mut case).collect();
        let (project, file) = Project::with(&format!(
            "{PRELUDE}def f a b = match (a, b) with {cases}| _ => 49 end"
        ));
        assert_eq!(project.errors(file), [""; 0]);
        project.look(file, |file| {
            let item = file.lookup(Namespace::Term, "f").unwrap().item;
            let terms = item.lowered().unwrap().body.terms.len();
            assert!(item.interface().is_some() && terms < 10_000, "{terms}");
        });
    }
}

#[test]
fn patterns_that_multiply_meet_a_limit() {
    let case = |at| {
        let parts = (0..40).map(|part| if part / 2 == at { "True" } else { "_" });
        format!("| ({}) => {at} ", Vec::from_iter(parts).join(", "))
    };
    let wide = format!(
        "def f v = match v with {}| _ => 0 end",
        String::from_iter((0..20).map(case))
    );
    let deep = format!(
        "def f !v = {}0{}",
        "match v with | [1, 2] => 1 | _ => ".repeat(20),
        " end".repeat(20)
    );
    let tuples = "match (a, ".repeat(30) + "0" + &") with | (True, 0) => 1 | _ => 2 end".repeat(30);
    for (text, limit) in [
        (format!("def f a = {tuples}"), "limit of 200000 terms"),
        (wide, "limit of 10000 tests"),
        (deep, "limit of 200000 terms"),
    ] {
        let (project, file) = Project::with(&text);
        let errors = project.errors(file);
        assert!(
            matches!(&errors[..], [only] if only.starts_with("limit") && only.ends_with(limit)),
            "{errors:?}"
        );
    }
}
