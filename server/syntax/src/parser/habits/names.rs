//! What the libraries of OCaml and Haskell call the things that bllp's have too.

/// How a function of OCaml's `List` differs from the one of the same name.
pub(super) fn false_friend(name: &str) -> Option<&'static str> {
    Some(match name {
        "nth" => "`List.nth l n` is `from_some (nth n l)`",
        "init" => "`List.init n f` is `tabulate n f`",
        "sort" => "`List.sort compare l` is `sort l`, or `sort_by (<=) l`",
        "find" => "`List.find test l` is `from_some (find test l)`",
        _ => return None,
    })
}

/// What a library of bllp would call it, if not the same: `is_empty` for `isEmpty`.
pub fn library_name(foreign: &str) -> Option<String> {
    let words = foreign.chars().map(|c| match c.is_ascii_uppercase() {
        true => format!("_{}", c.to_ascii_lowercase()),
        false => c.to_string(),
    });
    Some(words.collect::<String>())
        .filter(|own| own != foreign && foreign.starts_with(char::is_lowercase))
}
