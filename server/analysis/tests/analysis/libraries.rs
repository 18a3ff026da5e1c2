//! The built-in libraries keep what programs rely on.

use crate::project::Project;
use bllp_analysis::{Item, Namespace, libraries};
use bllp_kernel::Model;
use bllp_poly::{Notation, Poly};

/// The weights are those of the rules for types, which a sharper search leaves as they are.
fn row(library: &str, item: Item<'_>) -> Option<String> {
    let interface = item.interface()?;
    let show = |weight: &Poly| weight.show(Notation::Ascii, &|var| interface.name(var));
    let checked = interface.checked()?;
    let weights = Model::ALL.map(|model| checked.weight(model).map_or("-".to_owned(), show));
    let (name, ty) = (&item.name()?.text, interface.show_type(Notation::Ascii));
    Some(format!("{library}\t{name}\t{ty}\t{}", weights.join("\t")))
}

/// A further name or import could make a name in a user's program ambiguous.
#[test]
fn a_released_library_keeps_its_names_types_and_weights() {
    let (project, file) = Project::with("import list\nimport church\nimport control\n");
    let rows = project.look(file, |file| {
        let mut rows = Vec::new();
        for library in file.visible().skip(1) {
            assert_eq!(library.imports().count(), 0);
            let name = library.origin().name();
            rows.extend(library.items().filter_map(|item| row(&name, item)));
        }
        rows
    });
    let released = include_str!("released_libraries.tsv").lines().skip(1);
    assert_eq!(rows, released.collect::<Vec<_>>());
}

#[test]
fn a_file_hides_the_library_of_its_name() {
    for library in libraries() {
        let project = Project::new();
        project.save(library.name, "def own = 1\n");
        let file = project.open("main", &format!("import {}\n", library.name));
        project.look(file, |file| {
            assert!(file.lookup(Namespace::Term, "own").is_some());
            assert_eq!(file.visible().count(), 2);
        });
    }
}

#[test]
fn a_library_never_imports_a_file_of_the_user() {
    let project = Project::new();
    project.save("list", "def append = 1\n");
    let text = "import list\nimport queue\ndef n = append + sum (queue_to_list empty_queue)\n";
    let file = project.open("main", text);
    assert_eq!(project.errors(file), [""; 0]);
}
