//! All that follows from the text of one item alone.

use crate::mentions::{Mention, Namespace, mentions};
use bllp_syntax::{ItemKind, Parse, TokenKind, ast, lex, parse};

pub(crate) struct Source {
    pub(crate) text: Box<str>,
    pub(crate) parse: Parse,
    /// Sorted by namespace and name.
    pub(crate) mentions: Box<[Mention]>,
}

impl Source {
    pub(crate) fn new(text: &str) -> Self {
        let parse = parse(text);
        let mentions = match &parse {
            Parse::Item(item) => mentions(item).into(),
            _ => Box::default(),
        };
        Self {
            text: text.into(),
            parse,
            mentions,
        }
    }

    pub(crate) fn item(&self) -> Option<&ast::Item> {
        match &self.parse {
            Parse::Item(item) => Some(item),
            _ => None,
        }
    }

    pub(crate) fn def(&self) -> Option<&ast::Def> {
        match self.item()? {
            ast::Item::Def(def) => Some(def),
            _ => None,
        }
    }

    /// Whether it is an `import` or a `calculus`, which bear on the whole file.
    pub(crate) fn is_header(&self) -> bool {
        matches!(
            self.parse.kind(),
            Some(ItemKind::Import | ItemKind::Calculus)
        )
    }

    /// The item's own name, then its constructors. A `_` among them binds nothing.
    pub(crate) fn declared(&self) -> Vec<(Namespace, &ast::Name)> {
        let namespace = match self.parse.kind() {
            Some(ItemKind::Def | ItemKind::Assume) => Namespace::Term,
            Some(ItemKind::AssumeContinuation) => Namespace::Continuation,
            Some(ItemKind::Alias | ItemKind::Data) => Namespace::Type,
            Some(ItemKind::Import | ItemKind::Calculus) | None => return Vec::new(),
        };
        let Some(name) = self.parse.name() else {
            return Vec::new();
        };
        let constructors = self.parse.constructors().into_iter();
        let constructors = constructors.map(|name| (Namespace::Term, name));
        [(namespace, name)]
            .into_iter()
            .chain(constructors)
            .collect()
    }

    /// The position of a name in `mentions`.
    pub(crate) fn mention(&self, namespace: Namespace, name: &str) -> Option<usize> {
        let order = |m: &Mention| (m.namespace, &*m.name.text).cmp(&(namespace, name));
        self.mentions.binary_search_by(order).ok()
    }

    /// Whether both are definitions that differ only in what follows their last token.
    pub(crate) fn is_same_definition(&self, other: &Self) -> bool {
        let end = |source: &Self| source.def().map(|def| def[def.body].span.range().end);
        end(self).is_some_and(|at| end(other) == Some(at) && self.text[..at] == other.text[..at])
    }

    /// Whether the two differ only in comments and white space.
    pub(crate) fn has_same_tokens(&self, other: &Self) -> bool {
        fn words(text: &str) -> impl Iterator<Item = &str> {
            let tokens = lex(text).filter(|token| token.kind != TokenKind::Comment);
            tokens.map(|token| token.text(text))
        }
        words(&self.text).eq(words(&other.text))
    }
}
