//! A bound in measures depends on the text of all that its definition reaches.

use crate::project::Project;

const PROGRAM: &str = "\
def less n = n - 1
def down !n = if n <= 0 then 0 else down (less n)
def main = down 10
def other = 1 + 2
";

fn second_stages(project: &Project) -> u64 {
    project.analysis.wait();
    project.analysis.read().counters().second_stages
}

#[test]
fn a_callee_with_the_same_interface_and_another_text_reaches_its_users() {
    let (project, file) = Project::with(PROGRAM);
    let (less, before) = (project.status(file, "less"), project.status(file, "main"));
    assert_eq!(project.errors(file), [""; 0]);

    project.replace(file, "n - 1", "n / 2");
    assert_eq!(project.status(file, "less"), less);
    let steps = |text: &str| text.parse::<u32>().unwrap();
    assert!(steps(&project.status(file, "main")) < steps(&before));

    project.replace(file, "n / 2", "n - 0");
    assert_eq!(project.status(file, "less"), less);
    assert_eq!(project.status(file, "down"), "failed");
    assert_eq!(project.status(file, "main"), "waits on down");

    project.replace(file, "n - 0", "n - 1");
    assert_eq!(project.status(file, "main"), before);
}

#[test]
fn an_edit_in_another_file_reaches_its_users() {
    let project = Project::new();
    project.save("step", "def less n = n - 1");
    let text = PROGRAM.replace("def less n = n - 1", "import step");
    let file = project.open("main", &text);
    assert_eq!(project.errors(file), [""; 0]);
    project.save("step", "def less n = n + 0");
    assert_eq!(project.status(file, "down"), "failed");
}

#[test]
fn an_edit_out_of_reach_repeats_no_search() {
    let (project, file) = Project::with(PROGRAM);
    let before = second_stages(&project);
    assert_eq!(before, 2);
    project.replace(file, "1 + 2", "1 + 3");
    assert_eq!(second_stages(&project), before);
}

#[test]
fn programs_that_need_nothing_new_get_no_search() {
    let (project, file) = Project::with(
        "def count l = match l with | [] => 0 | _ :: rest => 1 + count rest end
         def each f l = match l with | [] => [] | x :: rest => f x :: each f rest end
         def main = count (each (\\x. x + 1) [1, 2, 3])",
    );
    assert_eq!(project.errors(file), [""; 0]);
    assert_eq!(second_stages(&project), 0);
}

#[test]
fn a_new_precondition_reaches_a_user() {
    let (project, file) = Project::with(&PROGRAM.replace("down 10", "down (-1)"));
    assert_eq!(project.errors(file), [""; 0]);
    project.replace(file, "n <= 0", "n == 0");
    let errors = project.errors(file);
    assert!(
        matches!(&errors[..], [only] if only.starts_with("no-bound at down (-1)") && only.contains("`0 <= n`")),
        "{errors:?}"
    );
}
