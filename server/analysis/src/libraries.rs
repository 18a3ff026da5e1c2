//! The libraries that `import` finds when no file has their name.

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
    ]
}
