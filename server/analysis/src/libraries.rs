//! The libraries that `import` finds when no file has their name.
//!
//! A library that has been released gains no name and no import, since either could make a name
//! in a user's program ambiguous. What is new goes into a new library.

#[derive(Clone, Copy, Debug)]
pub struct Library {
    pub name: &'static str,
    pub text: &'static str,
}

pub fn libraries() -> &'static [Library] {
    &[
        Library {
            name: "list",
            text: include_str!("../libraries/list.lmu"),
        },
        Library {
            name: "church",
            text: include_str!("../libraries/church.lmu"),
        },
        Library {
            name: "control",
            text: include_str!("../libraries/control.lmu"),
        },
        Library {
            name: "list_extra",
            text: include_str!("../libraries/list_extra.lmu"),
        },
        Library {
            name: "range",
            text: include_str!("../libraries/range.lmu"),
        },
        Library {
            name: "tree",
            text: include_str!("../libraries/tree.lmu"),
        },
        Library {
            name: "queue",
            text: include_str!("../libraries/queue.lmu"),
        },
        Library {
            name: "prelude",
            text: include_str!("../libraries/prelude.lmu"),
        },
    ]
}
