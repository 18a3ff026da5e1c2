//! Rewritten terms, and the parentheses that they need.

/// How tightly a phrase binds, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Open,
    Dollar,
    Pipe,
    Or,
    And,
    Comparison,
    List,
    Sum,
    Product,
    Power,
    Composition,
    Application,
    Atom,
}

impl Level {
    pub(super) fn next(self) -> Self {
        match self {
            Self::Open | Self::Dollar => Self::Pipe,
            Self::Pipe => Self::Or,
            Self::Or => Self::And,
            Self::And => Self::Comparison,
            Self::Comparison => Self::List,
            Self::List => Self::Sum,
            Self::Sum => Self::Product,
            Self::Product => Self::Power,
            Self::Power => Self::Composition,
            _ => Self::Application,
        }
    }
}

#[derive(Clone)]
pub(super) struct Phrase {
    pub(super) text: String,
    pub(super) level: Level,
    /// The functions of a composition, or the parts of a tuple type.
    pub(super) parts: Vec<String>,
}

impl Phrase {
    pub(super) fn new(text: impl Into<String>, level: Level) -> Self {
        Self {
            text: text.into(),
            level,
            parts: Vec::new(),
        }
    }

    pub(super) fn at(&self, level: Level) -> String {
        match self.level < level {
            true => format!("({})", self.text),
            false => self.text.clone(),
        }
    }

    pub(super) fn argument(&self) -> String {
        self.at(Level::Atom)
    }

    pub(super) fn call(function: &str, arguments: &[&Self]) -> Self {
        let arguments: Vec<_> = arguments.iter().map(|it| it.argument()).collect();
        let text = format!("{function} {}", arguments.join(" "));
        Self::new(text, Level::Application)
    }

    pub(super) fn function(parameters: &str, body: &Self) -> Self {
        Self::new(format!("\\{parameters}. {}", body.text), Level::Open)
    }

    /// The functions that it applies, the last of them first.
    pub(super) fn composed(&self) -> Vec<String> {
        match self.parts.is_empty() {
            true => vec![self.at(Level::Application)],
            false => self.parts.clone(),
        }
    }

    pub(super) fn applied(functions: &[String], argument: &Self) -> Self {
        (functions.iter()).rfold(argument.clone(), |inner, it| Self::call(it, &[&inner]))
    }

    /// A form in which `$1`, `$2` and so on stand for arguments.
    pub(super) fn filled(form: &str, arguments: &[Self]) -> Self {
        let mut parts = form.split('$');
        let mut text = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let (digit, rest) = part.split_at_checked(1).unwrap_or_default();
            let argument = digit.parse().ok().and_then(|n: usize| arguments.get(n - 1));
            text += &argument.map(Self::argument).unwrap_or_default();
            text += rest;
        }
        Self::new(text, Level::Application)
    }
}
