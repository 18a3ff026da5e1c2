//! Tests that the files of the server depend on each other in one direction only.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A file, as its path of modules below `lsp`.
type Module = Vec<String>;

/// The code of each file, without its comments and tests.
fn sources(folder: &Path, module: &[String], found: &mut BTreeMap<Module, String>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let mut module = module.to_vec();
        let stem = path.file_stem().unwrap().to_str().unwrap();
        module.extend((stem != "mod").then(|| stem.to_owned()));
        if path.is_dir() {
            sources(&path, &module, found);
        } else if stem != "layers" {
            let text = fs::read_to_string(&path).unwrap();
            let code = text.lines().take_while(|line| *line != "mod tests {");
            let code = code.filter(|line| !line.trim_start().starts_with("//"));
            found.insert(module, code.collect::<Vec<_>>().join("\n"));
        }
    }
}

fn all_sources() -> BTreeMap<Module, String> {
    let mut found = BTreeMap::new();
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/lsp");
    sources(&root, &[], &mut found);
    found
}

/// Every path of two or more names in the code, with `a::{b, c}` as `a::b` and `a::c`.
fn paths(code: &str) -> Vec<Vec<String>> {
    let spaced = code.replace("::{", " « ").replace("::", " · ");
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let tokens = spaced.split_inclusive(|c| !is_word(c)).flat_map(|piece| {
        let (word, sign) = piece.split_at(piece.trim_end_matches(|c| !is_word(c)).len());
        [word, sign.trim()].into_iter().filter(|t| !t.is_empty())
    });
    let (mut found, mut prefixes) = (Vec::new(), Vec::<Vec<String>>::new());
    let (mut path, mut goes_on) = (Vec::new(), false);
    for token in tokens {
        match token {
            "·" => {}
            "«" => prefixes.push(path.clone()),
            "}" => drop(prefixes.pop()),
            word if word.starts_with(is_word) => {
                if !goes_on {
                    path = prefixes.last().cloned().unwrap_or_default();
                }
                path.push(word.to_owned());
                found.push(path.clone());
            }
            _ => {}
        }
        goes_on = token == "·";
    }
    // Only the longest form of each path names the file that is meant.
    let next = found.iter().skip(1).map(Some).chain([None]);
    let whole = (found.iter().zip(next))
        .filter(|(path, next)| path.len() > 1 && !next.is_some_and(|next| next.starts_with(path)));
    whole.map(|(path, _)| path.clone()).collect()
}

fn dependencies(sources: &BTreeMap<Module, String>) -> BTreeMap<Module, BTreeSet<Module>> {
    let resolve = |from: &Module, path: Vec<String>| {
        let ups = path.iter().take_while(|name| *name == "super").count();
        let mut path = match path.strip_prefix(&["crate".to_owned(), "lsp".to_owned()]) {
            Some(rest) => rest.to_vec(),
            None => [&from[..from.len().checked_sub(ups)?], &path[ups..]].concat(),
        };
        while !sources.contains_key(&path) {
            path.pop();
        }
        (path != *from).then_some(path)
    };
    let of = |(from, code): (&Module, &String)| {
        let used = paths(code).into_iter();
        let used = used.filter_map(|path| resolve(from, path));
        (from.clone(), used.collect())
    };
    sources.iter().map(of).collect()
}

/// The files that are on a circle, or lead to one.
fn circling(mut graph: BTreeMap<Module, BTreeSet<Module>>) -> Vec<String> {
    loop {
        let left: BTreeSet<_> = graph.keys().cloned().collect();
        graph.retain(|_, used| !used.is_disjoint(&left));
        if graph.len() == left.len() {
            return left.iter().map(|module| module.join("::")).collect();
        }
    }
}

#[test]
fn the_files_form_no_circle() {
    assert_eq!(circling(dependencies(&all_sources())), [""; 0]);
}

#[test]
fn a_circle_is_found() {
    for import in [
        "use super::{handlers::{panel, sync}};",
        "fn f() { crate::lsp::handlers::sync::open() }",
    ] {
        let mut sources = all_sources();
        let state = sources.get_mut(&vec!["state".to_owned()]).unwrap();
        state.push_str(import);
        assert!(circling(dependencies(&sources)).contains(&"state".to_owned()));
    }
}

#[test]
fn the_state_knows_no_handler() {
    let sources = all_sources();
    for (module, used) in dependencies(&sources) {
        let is_in = |module: &Module, folder| module.first().is_some_and(|first| first == folder);
        if is_in(&module, "state") {
            assert!(
                !used.iter().any(|used| is_in(used, "handlers")),
                "{module:?}"
            );
        } else {
            // A method can be called with no import, which would hide the dependency.
            assert!(!sources[&module].contains("impl State"), "{module:?}");
        }
    }
}
