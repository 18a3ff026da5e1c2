//! Bounds in words.

use crate::BoundStyle;
use bllp_analysis::{Item, Report, Status};
use bllp_explain::quantity;
use bllp_infer::Interface;
use bllp_kernel::Model;
use bllp_poly::{Notation, Poly};

pub(crate) const SHOWN: Notation = Notation::Unicode;
pub(crate) const CHECKING: &str = "Still being checked.";
const NO_HEAD_BOUND: &str = "No bound in `head`, which prices only pure terms whose `mu`s have known types, and no `unroll`.";

/// What a model counts, in the plural.
pub fn unit(model: Model) -> String {
    quantity("", model).trim_start().to_owned()
}

pub(crate) fn show(interface: &Interface, poly: &Poly) -> String {
    interface.show(poly, SHOWN)
}

pub(crate) fn growth(interface: &Interface, poly: &Poly) -> String {
    interface.show_growth(poly, SHOWN)
}

/// None where the model has no price for the definition.
pub(crate) fn bound(interface: &Interface, model: Model, style: BoundStyle) -> Option<String> {
    let weight = interface.weight(model)?;
    let mut label = match style {
        BoundStyle::Polynomial => format!("≤ {}", quantity(&show(interface, weight), model)),
        BoundStyle::Growth => quantity(&growth(interface, weight), model),
    };
    let requires = interface.requires(SHOWN);
    if !requires.is_empty() {
        label += &format!(" if {}", requires.join(", "));
    }
    if interface.assumes_no_overflow() {
        label += ", barring overflow";
    }
    Some(label)
}

/// Marks what was shown for an earlier text.
pub(crate) fn out_of_date(shown: &str) -> String {
    format!("{shown} (out of date)")
}

/// A variable's meaning as a sentence, unless its name says as much.
pub(crate) fn legend_entry(name: &str, meaning: &str) -> Option<String> {
    (meaning != format!("the size of `{name}`")).then(|| format!("`{name}` is {meaning}"))
}

/// How often something is entered, given a count or a range.
pub(crate) fn entered(count: &str) -> String {
    match count.rsplit("< ").next().unwrap_or(count) {
        "0" => "never entered".to_owned(),
        "1" => "entered at most once".to_owned(),
        count if count.chars().all(|c| c.is_ascii_digit()) => {
            format!("entered at most {count} times")
        }
        count => format!("entered at most `{count}` times"),
    }
}

/// Why a definition has no bound, as a sentence.
pub(crate) fn problem(item: Item<'_>, model: Model) -> Option<String> {
    Some(match item.status() {
        Status::Checked(interface) if interface.weight(model).is_some() => return None,
        Status::Checked(_) => NO_HEAD_BOUND.to_owned(),
        Status::Declared => return None,
        Status::Pending => CHECKING.to_owned(),
        Status::Waiting(names) if names.is_empty() => {
            "No bound, because of an error in something that it uses.".to_owned()
        }
        Status::Waiting(names) => format!("No bound: it waits on `{}`.", names.join("`, `")),
        Status::Failed => own_fault(item.errors().first()?),
    })
}

fn own_fault(error: &Report) -> String {
    let headline = match error.message.strip_prefix("no bound") {
        Some(rest) => format!("no bound{rest}"),
        None => format!("no bound: {}", error.message),
    };
    let sentence = |text: &String| {
        let mut letters = text.trim_end_matches('.').chars();
        let first = letters.next().unwrap_or_default().to_ascii_uppercase();
        format!("{first}{}.", letters.as_str())
    };
    let sentences: Vec<_> = [&headline]
        .into_iter()
        .chain(&error.notes)
        .map(sentence)
        .collect();
    sentences.join(" ")
}

/// The full type, or else the shape.
pub(crate) fn type_of(item: Item<'_>) -> Option<String> {
    match item.interface() {
        Some(interface) => Some(interface.show_type(SHOWN)),
        None => (item.shape()).map(|shape| crate::notation::respelled(shape, SHOWN)),
    }
}
