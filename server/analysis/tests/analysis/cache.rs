//! What an edit does not parse or check again. The pairs are (items parsed, definitions checked).

use crate::project::{Project, path};

const PROGRAM: &str = "\
data Peano = Zero | Succ Peano

def id x = x
def base = 1 + 2
def middle = id base
def top = middle + 1

def even n = match n with | Zero => True | Succ p => odd p end
def odd n = match n with | Zero => False | Succ p => even p end
";

#[test]
fn an_edit_that_keeps_the_interface_checks_one_definition() {
    let (project, file) = Project::with(PROGRAM);
    assert_eq!(project.replace(file, "1 + 2", "1 + 3"), (1, 1));
}

#[test]
fn a_new_weight_reaches_the_users_and_no_others() {
    let (project, file) = Project::with(PROGRAM);
    assert_eq!(project.status(file, "top"), "3");
    assert_eq!(project.replace(file, "1 + 2", "1 + 2 + 3"), (1, 3));
    assert_eq!(project.status(file, "top"), "4");
}

#[test]
fn a_recursive_group_is_checked_as_one() {
    let (project, file) = Project::with(PROGRAM);
    assert_eq!(project.replace(file, "True", "False"), (1, 2));
}

#[test]
fn layout_between_items_checks_nothing() {
    let (project, file) = Project::with(PROGRAM);
    assert_eq!(project.replace(file, "1 + 2", "1 + 2 -- why\n\n"), (1, 0));
    assert_eq!(
        project.replace(file, "data Peano =", "-- Numbers.\ndata Peano\n ="),
        (1, 0)
    );
    assert_eq!(
        project.replace(file, "def id", "def new = 0\ndef id"),
        (1, 1)
    );
}

#[test]
fn the_repair_of_a_slip_is_free() {
    let (project, file) = Project::with(PROGRAM);
    project.replace(file, "1 + 2", "1 +");
    assert_eq!(
        project.errors(file),
        ["syntax at +: expected a term after `+`"]
    );
    assert_eq!(project.status(file, "middle"), "waits on base");
    assert_eq!(project.status(file, "top"), "waits on middle");
    assert_eq!(project.status(file, "id"), "1");
    assert_eq!(project.replace(file, "1 +", "1 + 2"), (1, 0));
    project.replace(file, "Succ Peano", "Succ (Peano");
    assert_eq!(project.errors(file).len(), 1);
    assert_eq!(project.replace(file, "(Peano", "Peano"), (1, 0));
    assert_eq!(project.status(file, "top"), "3");
}

#[test]
fn a_whole_new_text_keeps_what_it_can() {
    let (project, file) = Project::with(PROGRAM);
    let moved = PROGRAM.replace("def id x = x\n", "") + "def id x = x\n";
    let text = moved.replace("1 + 2", "2 + 2");
    assert_eq!(
        project.work(|| project.analysis.set_text(file, &text)),
        (1, 1)
    );
}

#[test]
fn the_work_of_a_keystroke_does_not_grow_with_the_file() {
    let chain = (1..3_000).map(|n| format!("def d{n} = d{} + 1\n", n - 1));
    let (project, file) = Project::with(&format!("def d0 = 7\n{}", chain.collect::<String>()));
    assert_eq!(project.replace(file, "7", "8"), (1, 1));
    assert_eq!(project.replace(file, "d1500 + 1", "1 + d1500"), (1, 1));
    assert_eq!(project.status(file, "d2999"), "2999");
}

#[test]
fn an_indexed_file_is_checked_only_once_it_is_wanted() {
    let project = Project::new();
    project.save("other", "def a = 1 def b = a");
    let index = || assert!(project.analysis.index(&path("other")).is_ok());
    assert_eq!(project.work(index), (2, 0));
    let import = || {
        project.open("main", "import other");
    };
    assert_eq!(project.work(import), (1, 2));
}

#[test]
fn wild_ranges_are_clamped() {
    let (project, file) = Project::with("def κ = 1");
    let (inside_kappa, past_the_end) = (5, 99);
    project
        .analysis
        .edit(file, past_the_end..inside_kappa, "a = 2");
    assert_eq!(project.text(file), "def a = 2");
}
