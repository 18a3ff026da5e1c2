//! The cost models: a price for each construct that the machine enters.

/// What a weight counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Model {
    #[default]
    Steps,
    Machine,
    Head,
    Ticks,
}

/// One value for each model, in the order of [`Model::ALL`].
pub type PerModel<T> = [T; 4];

/// A row of the price table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construct {
    /// A variable, or the name of a definition.
    Variable,
    /// An assumed variable, or `undefined`.
    Assumed,
    Application,
    Lambda,
    /// In `head` it also costs one for each argument that its type takes.
    Mu,
    Name,
    /// `match`, `if` and `let!`.
    Match,
    Constructor {
        fields: usize,
    },
    Literal,
    Operator,
    Tick,
}

impl Model {
    pub const ALL: PerModel<Self> = [Self::Steps, Self::Machine, Self::Head, Self::Ticks];

    /// The name in source text and on the command line.
    pub fn name(self) -> &'static str {
        ["steps", "machine", "head", "ticks"][self as usize]
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|model| model.name() == name)
    }
}

impl Construct {
    /// The price in each model. `head` has none for data and integers.
    pub fn prices(self) -> PerModel<Option<u64>> {
        let (steps, machine, head, ticks) = match self {
            Self::Variable | Self::Application => (0, 1, Some(0), 0),
            Self::Assumed => (0, 0, Some(0), 0),
            Self::Lambda | Self::Mu => (1, 1, Some(1), 0),
            Self::Name => (1, 1, Some(0), 0),
            Self::Match => (1, 2, None, 0),
            Self::Constructor { fields } => (1, 1 + fields as u64, None, 0),
            Self::Literal => (0, 1, None, 0),
            Self::Operator => (1, 3, None, 0),
            Self::Tick => (0, 0, Some(0), 1),
        };
        [Some(steps), Some(machine), head, Some(ticks)]
    }
}
