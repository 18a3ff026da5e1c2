use crate::project::{Project, summaries};

const LIST: &str = "data List A = Nil | Cons A (List A)\n";

#[track_caller]
fn check(text: &str, errors: &[&str]) {
    let (project, file) = Project::with(&format!("{LIST}{text}"));
    assert_eq!(project.errors(file), errors);
}

/// Applies the fix of the first error, or of the first warning if there is no error.
#[track_caller]
fn check_fix(before: &str, after: &str) {
    let (project, file) = Project::with(&format!("{LIST}{before}"));
    let report = project.look(file, |file| {
        [file.errors(), file.warnings()].concat().remove(0)
    });
    project.apply_fix(file, &report);
    assert_eq!(project.text(file), format!("{LIST}{after}"));
}

#[test]
fn each_unbound_name_is_one_error() {
    check(
        "def f = y y z",
        &[
            "unbound-name at y: `y` is not defined",
            "unbound-name at z: `z` is not defined",
        ],
    );
    check(
        "def f = (\\x. x) x",
        &["unbound-name at x: `x` is not defined"],
    );
    check(
        "def f = let x = x in x",
        &["unbound-name at x: `x` is not defined"],
    );
    check(
        "def f a = [a] a",
        &["unbound-name at a: no `mu` binds the continuation `a`"],
    );
    check(
        "def f = mu a. a",
        &["unbound-name at a: `a` is a continuation, not a term"],
    );
    check(
        "def f _ = _",
        &["unbound-name at _: `_` binds nothing, so it cannot be used"],
    );
    check(
        "def f l = match l with | Snoc a b => Snoc b a end",
        &["unbound-name at Snoc: `Snoc` is not a constructor"],
    );
}

#[test]
fn namespaces_are_separate_and_locals_shadow() {
    check(
        "assume [a] : X assume a : X def List = [a] a def f a = mu a. [a] a",
        &[],
    );
    check(
        "def f Nil = Nil Nil' def Nil' = 1 def True x _ = x def g = True 1 2",
        &[],
    );
    check("def x = f Nil def f l = match l with | x => x end", &[]);
    check("def _ = 1 def _ = 2", &[]);
}

#[test]
fn constructors_take_all_their_fields() {
    check("def f = (Cons 1) Nil", &[]);
    check(
        "def f = Cons 1",
        &["constructor-arity at Cons 1: `Cons` takes 2 fields, but is given 1"],
    );
    check(
        "def f = Nil 1",
        &["constructor-arity at Nil 1: `Nil` takes no fields, but is given 1"],
    );
    check(
        "def f l = match l with | Cons x => x end",
        &["constructor-arity at Cons x: `Cons` has 2 fields, but this pattern names 1"],
    );
    check(
        "def f l = match l with | Cons x x => x end",
        &["duplicate-name at x: `x` is bound twice in this pattern"],
    );
    check(
        "def f l = match l with | Nil => 0 | True => 1 end",
        &["mixed-cases at True: `True` belongs to `Bool`, but this `match` is on `List`"],
    );
}

#[test]
fn a_name_is_declared_once() {
    check(
        "def f = 1 def f = y",
        &["duplicate-name at f: `f` is declared twice"],
    );
    check(LIST, &["duplicate-name at List: `List` is declared twice"]);
    check(
        "data T = A | Nil def f = A",
        &["duplicate-name at Nil: `Nil` is declared twice"],
    );
    check(
        "type Int = Bool",
        &["duplicate-name at Int: the type `Int` is built in"],
    );
    check(
        "def f def f = 1 def g = f",
        &["syntax at f: expected `=` after `f`"],
    );
}

#[test]
fn types_come_in_any_order_but_an_alias_is_not_recursive() {
    check(
        "assume x : Early type Early = Late data Late = One Even data Even = Z | S Odd data Odd = T Even",
        &[],
    );
    check(
        "type Ping = Pong type Pong = Ping assume x : Pong",
        &["recursive-alias at Ping: the alias `Ping` is defined in terms of itself"],
    );
}

#[test]
fn one_fault_in_a_recursive_group_is_one_error() {
    let (project, file) = Project::with("def a = b + oops def b = a def c = b");
    assert_eq!(project.errors(file).len(), 1);
    assert_eq!(project.status(file, "b"), "waits on a");
    assert_eq!(project.status(file, "c"), "waits on b");
}

#[test]
fn fixes() {
    check_fix(
        "def f l = match l with | Nil => 0 end",
        "def f l = match l with | Nil => 0 | Cons _ _ => _ end",
    );
    check_fix(
        "def f b =\r\n  match b with\r\n  | True => 0\r\n  end",
        "def f b =\r\n  match b with\r\n  | True => 0\r\n  | False => _\r\n  end",
    );
    check_fix(
        "def seven = 7 def f = sveen + sveen",
        "def seven = 7 def f = seven + seven",
    );
    check_fix(
        "-- F.\ndef f = callcc",
        "import control\n\n-- F.\ndef f = callcc",
    );
    check_fix("def f x y = x", "def f x _ = x");
}

#[test]
fn a_misspelt_type_or_local_gets_a_guess() {
    for (text, guess) in [
        ("assume x : Lsit Int", "List"),
        ("def f count = cont", "count"),
    ] {
        let (project, file) = Project::with(&format!("{LIST}{text}"));
        let notes = project.look(file, |file| file.errors().remove(0).notes);
        assert_eq!(notes.last(), Some(&format!("did you mean `{guess}`?")));
    }
}

#[test]
fn warnings() {
    let text = "def f l _x y = mu a. [a] mu b. [a] match l with | Nill => 0 | Cons z _ => z end";
    let (project, file) = Project::with(&format!("{LIST}{text}"));
    let warnings = [
        "unused-name at y: `y` is never used",
        "unused-name at Nill: `Nill` is never used",
        "unreachable-case at Cons z _: this case is never taken",
    ];
    assert_eq!(
        project.look(file, |file| summaries(file, &file.warnings())),
        warnings
    );
}

#[test]
fn an_error_follows_an_argument_into_another_file() {
    let project = Project::new();
    project.save("lib", "import list def both l = append l l");
    let text =
        "import lib def grow l = match l with | Nil => Nil | Cons _ xs => both (grow xs) end";
    let main = project.open("main", text);
    project.look(main, |file| {
        let labels = file.errors().remove(0).labels;
        let elsewhere = labels.iter().filter(|label| label.file != main);
        let ranges: Vec<_> = elsewhere.map(|label| label.range.clone()).collect();
        assert_eq!(ranges, [32..33, 34..35]);
    });
}

#[test]
fn an_inferred_type_variable_avoids_the_names_of_declared_types() {
    let (project, file) = Project::with("def id x = x def one = 1 ");
    let ty = || {
        project.look(file, |file| {
            let id = file.item_at(0).unwrap();
            id.interface()
                .unwrap()
                .show_type(bllp_poly::Notation::Ascii)
        })
    };
    assert_eq!(project.replace(file, "1 ", "1 data T = Leaf"), (1, 0));
    assert_eq!(ty(), "X -o X");
    assert_eq!(project.replace(file, "data T", "data X"), (1, 1));
    assert_eq!(ty(), "Y -o Y");
    let shadowing = "data A = MkA data Box A = Box A type Id A = A \
                     def f : forall A. A -o Id A = \\x. x def g = Box (f 1)";
    let (project, file) = Project::with(shadowing);
    assert_eq!(project.status(file, "g"), "2");
}
