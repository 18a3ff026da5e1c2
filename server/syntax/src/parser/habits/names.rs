//! What the libraries of OCaml and Haskell call the things that bllp's have too.

pub(super) const MODULES: &str = "there are no modules; for a map, use a list of pairs with `lookup`, and for a set or an array, a list";

/// The functions of OCaml that differ from their namesakes here: each with its translation, where `$1` is its
/// first argument, and the advice.
const FALSE_FRIENDS: [[&str; 3]; 24] = [
    [
        "List.nth",
        "from_some (nth $2 $1)",
        "`List.nth l n` is `from_some (nth n l)`",
    ],
    [
        "List.nth_opt",
        "nth $2 $1",
        "`List.nth_opt l n` is `nth n l`",
    ],
    ["List.init", "tabulate", "`List.init n f` is `tabulate n f`"],
    [
        "List.sort",
        "sortBy",
        "`List.sort compare l` is `sortBy compare l`, or `sort l`",
    ],
    [
        "List.stable_sort",
        "sortBy",
        "`List.stable_sort compare l` is `sortBy compare l`",
    ],
    [
        "List.find",
        "from_some (find $1 $2)",
        "`List.find test l` is `from_some (find test l)`",
    ],
    [
        "List.equal",
        "list_equal_by",
        "`List.equal` is `list_equal_by`",
    ],
    [
        "String.get",
        "from_some (nth $2 $1)",
        "`String.get s n` is `from_some (nth n s)`",
    ],
    [
        "String.sub",
        "take $3 (drop $2 $1)",
        "`String.sub s start n` is `take n (drop start s)`",
    ],
    [
        "String.concat",
        "intercalate",
        "`String.concat` is `intercalate`",
    ],
    ["String.make", "replicate", "`String.make` is `replicate`"],
    ["String.init", "tabulate", "`String.init` is `tabulate`"],
    [
        "String.equal",
        "list_equal",
        "`String.equal` is `list_equal`",
    ],
    [
        "String.compare",
        "list_compare",
        "`String.compare` is `list_compare`",
    ],
    [
        "String.contains",
        "member $2 $1",
        "`String.contains s c` is `member c s`",
    ],
    [
        "String.uppercase_ascii",
        "map toUpper",
        "`String.uppercase_ascii` is `map toUpper`",
    ],
    [
        "String.lowercase_ascii",
        "map toLower",
        "`String.lowercase_ascii` is `map toLower`",
    ],
    ["Char.code", "ord", "`Char.code` is `ord`"],
    [
        "Char.uppercase_ascii",
        "toUpper",
        "`Char.uppercase_ascii` is `toUpper`",
    ],
    [
        "Char.lowercase_ascii",
        "toLower",
        "`Char.lowercase_ascii` is `toLower`",
    ],
    ["Option.map", "map_option", "`Option.map` is `map_option`"],
    [
        "Option.bind",
        "bind_option",
        "`Option.bind` is `bind_option`",
    ],
    ["Option.get", "from_some", "`Option.get` is `from_some`"],
    [
        "Option.value",
        "or_else $2 $1",
        "`Option.value option ~default:d` is `or_else d option`",
    ],
];

/// Whether the functions of this module of OCaml have their like here.
pub(super) fn is_module(name: &str) -> bool {
    matches!(
        name,
        "List" | "String" | "Char" | "Int" | "Option" | "Stdlib" | "Fun"
    )
}

pub(super) fn qualified_form(name: &str) -> Option<&'static str> {
    FALSE_FRIENDS
        .iter()
        .find(|it| it[0] == name)
        .map(|it| it[1])
}

pub(super) fn false_friend(name: &str) -> Option<&'static str> {
    FALSE_FRIENDS
        .iter()
        .find(|it| it[0] == name)
        .map(|it| it[2])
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
