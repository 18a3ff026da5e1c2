//! The `bllp` section of the client's configuration.

use bllp_ide::{BoundStyle, Options};
use bllp_kernel::Model;
use serde_json::Value;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Settings {
    pub(crate) options: Options,
    pub(crate) code_lens: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            options: Options::default(),
            code_lens: true,
        }
    }
}

impl Settings {
    /// Takes the keys that are present, and returns a complaint for each value that it refuses.
    pub(crate) fn update(&mut self, given: &Value) -> Vec<String> {
        let mut reader = Reader {
            given,
            complaints: Vec::new(),
        };
        let options = &mut self.options;
        let models = "steps, machine, head or ticks";
        reader.read("costModel", models, &mut options.model, |value| {
            Model::from_name(value.as_str()?)
        });
        let styles = "polynomial or growth";
        reader.read(
            "boundStyle",
            styles,
            &mut options.style,
            |value| match value.as_str()? {
                "polynomial" => Some(BoundStyle::Polynomial),
                "growth" => Some(BoundStyle::Growth),
                _ => None,
            },
        );
        for (key, length) in [
            ("hints.maxLength", &mut options.max_hint_length),
            ("hints.lineWidth", &mut options.line_width),
        ] {
            reader.read(key, "a natural number", length, |value| {
                value.as_u64()?.try_into().ok()
            });
        }
        for (key, switch) in [
            ("hints.weight", &mut options.weight_hints),
            ("hints.type", &mut options.type_hints),
            ("hints.uses", &mut options.use_hints),
            ("hints.keep", &mut options.keeps_hints),
            ("typesInLenses", &mut options.types_in_lenses),
            ("codeLens", &mut self.code_lens),
        ] {
            reader.read(key, "true or false", switch, Value::as_bool);
        }
        reader.complaints
    }
}

struct Reader<'a> {
    given: &'a Value,
    complaints: Vec<String>,
}

impl Reader<'_> {
    fn read<T>(&mut self, key: &str, allowed: &str, into: &mut T, parse: fn(&Value) -> Option<T>) {
        let name = format!("bllp.{key}");
        let Some(value) = find(self.given, &name).or_else(|| find(self.given, key)) else {
            return;
        };
        match parse(value) {
            Some(value) => *into = value,
            None => (self.complaints).push(format!("{name} must be {allowed}, not {value}.")),
        }
    }
}

/// The value at a dotted key, whether the client nests its parts or not.
fn find<'a>(value: &'a Value, key: &str) -> Option<&'a Value> {
    let nested = || {
        let (outer, inner) = key.split_once('.')?;
        find(value.get(outer)?, inner)
    };
    (value.get(key).filter(|value| !value.is_null())).or_else(nested)
}
