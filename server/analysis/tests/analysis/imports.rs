use crate::project::{Project, path};
use bllp_analysis::{Origin, libraries};

#[test]
fn the_folder_comes_before_the_library_and_unsaved_text_before_the_disk() {
    let (project, main) = Project::with("import church def main = zero");
    assert_eq!(project.status(main, "main"), "2");
    project.save("church", "def zero = 0");
    assert_eq!(project.status(main, "main"), "0");
    let church = project.open("church", "def zero = 0 + 0");
    project.save("church", "def zero = 0 + 0 + 0 + 0");
    assert_eq!(project.status(main, "main"), "1");
    project.analysis.close(church);
    assert_eq!(project.status(main, "main"), "3");
    project.delete("church");
    assert_eq!(project.status(main, "main"), "2");
}

#[test]
fn the_nearest_name_wins_and_a_tie_is_an_error() {
    let project = Project::new();
    project.save("far", "def deep = 0 def near = 0 + 0");
    project.save("a", "import far def near = 0 def own = 0 + 0 def both = 0");
    project.save("b", "import far def both = 0");
    let text = "import a import b def own = 0 def x = deep + near + own def y = both";
    let main = project.open("main", text);
    assert_eq!(project.status(main, "x"), "2");
    let tie = "ambiguous-name at both: `both` is declared in both `a.lmu` and `b.lmu`";
    assert_eq!(project.errors(main), [tie]);
}

#[test]
fn a_failed_import_is_the_only_error() {
    let text = "import gone def f : Thing -> Int = \\t. match t with | One => g | Two x => x end";
    let (project, main) = Project::with(text);
    assert_eq!(
        project.errors(main),
        ["missing-import at gone: cannot find `gone` to import"]
    );
    assert_eq!(project.status(main, "f"), "waits on One, Two, g, Thing");
    project.save("gone", b"-- caf\xe9");
    let errors = project.errors(main);
    assert!(
        errors.len() == 1 && errors[0].contains("line 1 has the byte 0xE9"),
        "{errors:?}"
    );
    project.save("gone", "data Thing = One | Two Int def g = 1");
    assert_eq!(project.errors(main), [""; 0]);
}

#[test]
fn a_cycle_is_shown_and_can_be_mended() {
    let project = Project::new();
    project.save("a", "import b def x = y");
    project.save("b", "import main def y = 1");
    let main = project.open("main", "import a def z = x");
    let cycle = "import-cycle at a: the imports form a cycle: main.lmu → a.lmu → b.lmu → main.lmu";
    assert_eq!(project.errors(main), [cycle]);
    project.save("b", "def y = 1");
    assert_eq!(project.status(main, "z"), "0");
}

#[test]
fn the_paper_calculus_imports_only_its_own_kind() {
    let project = Project::new();
    project.save("pure", "calculus paper def id x = x");
    let main = project.open(
        "main",
        "calculus paper import pure import list calculus paper",
    );
    let errors = [
        "outside-calculus at list: `list` is not written in the paper's calculus",
        "misplaced-calculus at calculus: `calculus paper` must be the first item of its file",
    ];
    assert_eq!(project.errors(main), errors);
}

#[test]
fn files_that_nothing_keeps_are_dropped() {
    let project = Project::new();
    project.save("a", "import list");
    project.save("kept", "");
    project.analysis.load(&path("kept")).unwrap();
    let main = project.open("main", "import a");
    assert_eq!(project.analysis.read().files().count(), 4);
    project.analysis.close(main);
    assert_eq!(project.analysis.read().files().count(), 1);
}

#[test]
fn every_library_item_is_documented_formatted_and_bounded() {
    let project = Project::new();
    let imports = libraries()
        .iter()
        .map(|library| format!("import {}\n", library.name));
    let main = project
        .analysis
        .open(Origin::Untitled("new".into()), &imports.collect::<String>());
    project.look(main, |main| {
        assert_eq!(main.visible().count(), 1 + libraries().len());
        for library in main.visible().skip(1) {
            assert_eq!((library.errors(), library.warnings()), (vec![], vec![]));
            assert_eq!(
                bllp_syntax::format(&library.text().to_string()),
                *library.text()
            );
            let is_import = |item: &bllp_analysis::Item<'_>| item.imported().is_some();
            for item in library.items().skip(1).filter(|item| !is_import(item)) {
                let name = &item.name().unwrap().text;
                assert!(item.documentation().is_some(), "{name}");
                assert_eq!(
                    item.interface().is_some(),
                    item.lowered().is_some(),
                    "{name}"
                );
                let spaces = [
                    bllp_analysis::Namespace::Term,
                    bllp_analysis::Namespace::Type,
                ];
                assert!(
                    spaces
                        .iter()
                        .any(|&space| main.lookup(space, name).is_some()),
                    "{name}"
                );
            }
        }
    });
}

#[test]
fn a_fold_may_use_each_element_many_times() {
    let (project, main) = Project::with("import list def squares l = foldr (\\x a. x * x + a) 0 l");
    assert_eq!(project.errors(main), [""; 0]);
}
