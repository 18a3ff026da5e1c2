//! The contents of a hover or a tooltip.

/// Blocks of code and text. Only the comments of the user are rendered as Markdown.
#[derive(Clone, Debug, Default)]
pub struct Markup(Vec<Block>);

#[derive(Clone, Debug)]
enum Block {
    Code(String),
    /// Our own words, in which backticks enclose code.
    Sentence(String),
    List(Vec<String>),
    /// The user's words.
    Comment(String),
    Rule,
}

impl Markup {
    pub(crate) fn code(&mut self, code: impl Into<String>) {
        self.0.push(Block::Code(code.into()));
    }

    pub(crate) fn sentence(&mut self, sentence: impl Into<String>) {
        self.0.push(Block::Sentence(sentence.into()));
    }

    pub(crate) fn list(&mut self, entries: Vec<String>) {
        if !entries.is_empty() {
            self.0.push(Block::List(entries));
        }
    }

    pub(crate) fn comment(&mut self, comment: Option<String>) {
        self.0.extend(comment.map(Block::Comment));
    }

    pub(crate) fn rule(&mut self) {
        self.0.push(Block::Rule);
    }

    pub(crate) fn followed_by(mut self, rest: Self) -> Self {
        self.0.extend(rest.0);
        self
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn to_markdown(&self) -> String {
        self.render(|block| match block {
            Block::Code(code) => {
                let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
                let fence = "`".repeat(longest.max(2) + 1);
                format!("{fence}lambda-mu\n{code}\n{fence}")
            }
            Block::Sentence(sentence) => escape_around_code(sentence),
            Block::List(entries) => bullets(entries, escape_around_code),
            Block::Comment(comment) => crate::comment::to_markdown(comment),
            Block::Rule => "---".to_owned(),
        })
    }

    pub fn to_plain_text(&self) -> String {
        self.render(|block| match block {
            Block::Code(text) | Block::Sentence(text) | Block::Comment(text) => text.clone(),
            Block::List(entries) => bullets(entries, str::to_owned),
            Block::Rule => "---".to_owned(),
        })
    }

    fn render(&self, block: impl Fn(&Block) -> String) -> String {
        self.0.iter().map(block).collect::<Vec<_>>().join("\n\n")
    }
}

fn bullets(entries: &[String], render: fn(&str) -> String) -> String {
    let lines: Vec<_> = entries.iter().map(|e| format!("- {}", render(e))).collect();
    lines.join("\n")
}

fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if "\\`*_[]<>&#~|$".contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

fn escape_around_code(text: &str) -> String {
    // An error message may quote a stray backtick, which would pair the others wrongly.
    if text.matches('`').count() % 2 == 1 || text.contains("``") {
        return escape(text);
    }
    let part = |(at, part): (usize, &str)| match at % 2 {
        0 => escape(part),
        _ => part.to_owned(),
    };
    let parts: Vec<_> = text.split('`').enumerate().map(part).collect();
    parts.join("`")
}
