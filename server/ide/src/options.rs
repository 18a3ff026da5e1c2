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
        }
    }
}
