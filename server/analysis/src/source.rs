//! All that follows from the text of one item alone.

use crate::mentions::{Mention, Namespace, mentions};
use bllp_syntax::ItemKind;
use bllp_syntax::surface::{self as ast, Parse, TokenKind, lex, parse_assuming};
use std::sync::{Arc, OnceLock};

pub(crate) struct Source {
    pub(crate) text: Box<str>,
    pub(crate) parse: Parse,
    /// Sorted by namespace and name.
    pub(crate) mentions: Box<[Mention]>,
    /// The undecided names that were read as μ-variables.
    assumed: Box<[Arc<str>]>,
    plain: OnceLock<Box<bllp_syntax::Parse>>,
}

impl Source {
    pub(crate) fn new(text: &str) -> Self {
        Self::with_assumed(text, Box::default())
    }

    fn with_assumed(text: &str, assumed: Box<[Arc<str>]>) -> Self {
        let parse = parse_assuming(text, &assumed);
        Self {
            text: text.into(),
            mentions: mentions(text, &parse).into(),
            parse,
            assumed,
            plain: OnceLock::new(),
        }
    }

    /// The same text in a file that assumes these μ-variables, if it reads differently there.
    pub(crate) fn assuming(&self, is_assumed: impl Fn(&str) -> bool) -> Option<Self> {
        let undecided = self.def()?.undecided.iter().map(|name| &name.text);
        let assumed: Box<[_]> = undecided.filter(|name| is_assumed(name)).cloned().collect();
        (assumed != self.assumed).then(|| Self::with_assumed(&self.text, assumed))
    }

    /// Another text, read with the same μ-variables.
    pub(crate) fn with_text(&self, text: &str) -> Self {
        Self::with_assumed(text, self.assumed.clone())
    }

    /// The tree without sugar, which nothing in bllp reads.
    pub(crate) fn plain(&self) -> &bllp_syntax::Parse {
        self.plain
            .get_or_init(|| Box::new(bllp_syntax::parse(&self.text)))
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
            && self.assumed == other.assumed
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
