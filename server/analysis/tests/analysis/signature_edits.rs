//! Edits that change what a definition claims, even where its printed type stays the same, end in
//! the state of a fresh open.

use crate::project::Project;
use crate::random_edits::describe;
use fastrand::Rng;

const PRELUDE: &str = "data L = Nil | Cons Int L
data Maybe A = None | Some A
def length l = match l with | Nil => 0 | Cons _ rest => 1 + length rest end
";

/// The forms that each line of the file can take. The last lines use the others.
const LINES: &[&[&str]] = &[
    &[
        "assume q : L{n}",
        "assume q : L{m}",
        "assume q : L",
        "assume q : X",
        "def q = Nil",
        "def q = Cons 1 Nil",
    ],
    &[
        "assume k : Int",
        "assume k : !{2} Int -o Int",
        "assume k : Int -o Int",
        "def k = 0",
        "def k x = x",
    ],
    &[
        "def f : L{n} -o Int = \\l. (\\_. length l) 0",
        "def f : L{n} -o Int = \\l. (\\_. length l) q",
        "def f : L{m} -o Int = \\l. (\\_. length l) q",
        "def f : L{n + 1} -o Int = \\l. (\\_. length l) 0",
        "def f : !{2} L{n} -o Int = \\l. (\\_. length l) 0",
        "def f : L{0} -o Int costs {9} = \\l. (\\_. length l) 0",
        "def f l = (\\_. length l) k",
    ],
    &[
        "def v : exists{a + 1 <= 9} Maybe (exists{c <= a, 2*c <= 0} L{c}) = let! _ = Cons 1 Nil in Some Nil",
        "def v : exists{a + 1 <= 9} Maybe (exists{c <= a, 2*c <= 2} L{c}) = let! _ = Nil in Some (Cons 1 Nil)",
        "def v : exists{a + 1 <= 9} Maybe (exists{c <= a, 3*c <= 2} L{c}) = let! _ = Cons 1 Nil in Some Nil",
        "def v : exists{a + 1 <= 9} Maybe L{a} = let! _ = Cons 1 Nil in Some Nil",
        "def v : exists{a + 2 <= 9} Maybe L{a} = let! _ = Cons 1 Nil in Some Nil",
        "def v = let! _ = Cons 1 Nil in Some Nil",
    ],
    &[
        "def id : X -o X = \\x. x",
        "def id : X -o [X]{2} = \\x. x",
        "def id : X{n} -o X{n + 1} = \\x. x",
        "def id : (forall Y. Y -o Y) = \\x. x",
        "def id x = x",
    ],
    &[
        "def w : Maybe (exists{c <= 9, 2*c <= 0} L{c}) = v",
        "def w : Maybe (exists{c <= 9, 2*c <= 2} L{c}) = v",
        "def w = id v",
    ],
    &["def first = match w with | None => 0 | Some l => length l end"],
    &["def second = f (id (Cons 1 Nil))", "def second = f q"],
    &["def third y = k (y + y)", "def third = k"],
];

#[test]
fn edits_of_signatures_and_assumptions_end_in_the_state_of_a_fresh_open() {
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let mut lines: Vec<&str> = LINES.iter().map(|forms| forms[0]).collect();
        let text = |lines: &[&str]| format!("{PRELUDE}{}\n", lines.join("\n"));
        let (project, file) = Project::with(&text(&lines));
        assert!(project.status(file, "first").parse::<u32>().is_ok());
        for step in 0..16 {
            let at = rng.usize(..LINES.len());
            let start = text(&lines[..at]).len() - usize::from(at == 0);
            let old = std::mem::replace(&mut lines[at], LINES[at][rng.usize(..LINES[at].len())]);
            project
                .analysis
                .edit(file, start..start + old.len(), lines[at]);
            if rng.u8(..4) > 0 {
                let (fresh, copy) = Project::with(&text(&lines));
                let (edited, opened) = (project.look(file, describe), fresh.look(copy, describe));
                assert!(
                    edited == opened,
                    "seed {seed}, step {step}\n{edited}\n{opened}"
                );
            }
        }
    }
}

#[test]
fn a_change_that_leaves_the_names_of_a_type_alone_reaches_its_users() {
    let text = format!(
        "{PRELUDE}{}\n{}\ndef main = f (Cons 1 Nil)\n",
        LINES[0][0], LINES[2][0]
    );
    let (project, file) = Project::with(&text);
    let universal = project.status(file, "main");
    project.replace(file, "length l) 0", "length l) q");
    assert_eq!(project.status(file, "main"), "failed");
    project.replace(file, "length l) q", "length l) 0");
    assert_eq!(project.status(file, "main"), universal);
}

#[test]
fn a_change_of_an_inner_exists_reaches_its_users() {
    let (project, file) = Project::with(&format!("{PRELUDE}{}\n{}\n", LINES[3][0], LINES[5][0]));
    assert_eq!(project.errors(file), [""; 0]);
    project.replace(file, LINES[3][0], LINES[3][1]);
    assert_eq!(project.status(file, "w"), "failed");
}
