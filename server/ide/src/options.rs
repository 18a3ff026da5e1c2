//! What the user chose to see.

use bllp_kernel::Model;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BoundStyle {
    /// `≤ 3·l² + 4·l + 3 steps`
    Polynomial,
    /// `O(l²) steps`
    Growth,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    pub model: Model,
    pub style: BoundStyle,
    pub weight_hints: bool,
    pub type_hints: bool,
    pub use_hints: bool,
    /// In characters; 0 for no limit.
    pub max_hint_length: usize,
    /// The columns that a line and its hints should keep within; 0 for no limit.
    pub line_width: usize,
    /// Whether a definition's type stands in its lens, and not in a hint.
    pub types_in_lenses: bool,
    /// Whether a definition that is being edited keeps its last bound, marked as out of date.
    pub keeps_hints: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            model: Model::Steps,
            style: BoundStyle::Polynomial,
            weight_hints: true,
            type_hints: true,
            use_hints: false,
            max_hint_length: 48,
            line_width: 0,
            types_in_lenses: false,
            keeps_hints: false,
        }
    }
}
