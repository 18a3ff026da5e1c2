//! What the libraries of OCaml and Haskell call the things that bllp's have too.

/// Each takes the same arguments as its counterpart, in the same order.
const COUNTERPARTS: [(&str, &str); 18] = [
    ("Just", "Some"),
    ("Nothing", "None"),
    ("Maybe", "Option"),
    ("combine", "zip"),
    ("elem", "member"),
    ("exists", "any"),
    ("find_opt", "find"),
    ("flatten", "concat"),
    ("fold_left", "foldl"),
    ("foldl'", "foldl"),
    ("for_all", "all"),
    ("fromMaybe", "or_else"),
    ("map2", "zip_with"),
    ("mem", "member"),
    ("null", "is_empty"),
    ("rev", "reverse"),
    ("rev_append", "reverse_onto"),
    ("tl", "tail"),
];

/// What a library of bllp would call it, if not the same: `foldl` for `fold_left`, and
/// `take_while` for `takeWhile`.
pub fn library_name(foreign: &str) -> Option<String> {
    if let Some((_, own)) = COUNTERPARTS.iter().find(|entry| entry.0 == foreign) {
        return Some((*own).to_owned());
    }
    let words = foreign.chars().map(|c| match c.is_ascii_uppercase() {
        true => format!("_{}", c.to_ascii_lowercase()),
        false => c.to_string(),
    });
    Some(words.collect::<String>())
        .filter(|own| own != foreign && foreign.starts_with(char::is_lowercase))
}
