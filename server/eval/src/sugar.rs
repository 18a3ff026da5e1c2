//! The data types that are written with brackets and parentheses.

use bllp_kernel::{Data, Field};

/// Whether `[]` and `::` can stand for its constructors: it has just `Nil`, and `Cons` with an
/// element and a rest.
pub fn is_list(data: &Data) -> bool {
    let constructors = &data.decl().constructors;
    let fields = |name| {
        constructors
            .iter()
            .find(|it| &*it.name == name)
            .map(|it| &it.fields[..])
    };
    match (constructors.len(), fields("Nil"), fields("Cons")) {
        (2, Some([]), Some([_, Field::Member(rest)])) => data.member(*rest).as_ref() == Some(data),
        _ => false,
    }
}

/// Whether a tuple can stand for its one constructor.
pub fn is_tuple(data: &Data) -> bool {
    match &data.decl().constructors[..] {
        [only] => only.name.starts_with('(') || &*only.name == "Pair" && only.fields.len() == 2,
        _ => false,
    }
}
