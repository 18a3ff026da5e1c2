//! What may be typed at a cursor. It reads tokens, so the item need not parse.

use crate::names::{
    BUILT_IN_FUNCTIONS, Binding, Expected, Local, Occurrence, Scan, Space, occurrences,
};
use crate::text::{code_tokens, fits, one_line, relative};
use crate::wording::{bound, type_of};
use crate::{Markup, Options, Role, Unsettled, card};
use bllp_analysis::{Declaration, File, Item, libraries};
use bllp_kernel::Model;
use bllp_syntax::surface::{Token, TokenKind, lex};
use bllp_syntax::{Span, normalize};
use rustc_hash::FxHashSet;
use std::ops::Range;

/// With more global names than this, the list is cut and asked for again as the word grows.
const MOST_GLOBALS: usize = 300;
const ITEM_KEYWORDS: [&str; 6] = ["def", "assume", "type", "data", "import", "calculus"];
const TERM_KEYWORDS: [&str; 6] = ["let", "let!", "match", "if", "mu", "tick"];
const TYPE_KEYWORDS: [&str; 4] = ["forall", "exists", "bot", "costs"];

pub struct Completions {
    /// The part of the word before the cursor.
    pub range: Range<usize>,
    /// The likeliest first.
    pub entries: Vec<Completion>,
    pub is_cut: bool,
}

pub struct Completion {
    pub name: String,
    /// None for a keyword.
    pub role: Option<Role>,
    /// The type, or else what kind of name it is.
    pub detail: Option<String>,
    pub bound: Option<String>,
    pub documentation: Markup,
}

/// `siblings` lists the files that an `import` could name.
pub fn complete(
    file: File<'_>,
    offset: usize,
    options: &Options,
    siblings: &dyn Fn() -> Vec<String>,
) -> Option<Completions> {
    let item = file.item_at(offset.saturating_sub(1))?;
    let (text, at) = (item.text(), relative(item, offset));
    let touched = lex(text)
        .find(|token| token.span.end >= at)
        .filter(|t| t.span.start < at);
    let word = match touched {
        Some(token) if matches!(token.kind, TokenKind::Comment | TokenKind::Number) => return None,
        Some(token) if is_word(token, text) => token.span,
        _ => Span { start: at, end: at },
    };
    let mut before = code_tokens(text);
    before.retain(|token| token.span.end <= word.start);
    let scan = Scan::new(text, &before, &file);
    let mut list = List {
        item,
        options,
        word,
        typed: &normalize(text.get(word.start as usize..at as usize)?),
        entries: Vec::new(),
        names: FxHashSet::default(),
        is_cut: false,
    };
    list.fill(&scan, siblings);
    let line = text[..word.start as usize].rsplit(['\n', '\r']).next();
    if before.is_empty() || line.is_some_and(|line| line.trim().is_empty()) {
        list.words(&ITEM_KEYWORDS, None);
    }
    Some(Completions {
        range: item.absolute(word).start..offset,
        is_cut: list.is_cut,
        entries: list.entries,
    })
}

/// A keyword may be the start of a longer name, unless it is spelled as a symbol.
fn is_word(token: Token, text: &str) -> bool {
    token.kind == TokenKind::Name || token.kind.is_keyword() && token.text(text).is_ascii()
}

struct List<'a> {
    item: Item<'a>,
    options: &'a Options,
    word: Span,
    typed: &'a str,
    entries: Vec<Completion>,
    names: FxHashSet<String>,
    is_cut: bool,
}

impl List<'_> {
    fn fill(&mut self, scan: &Scan<'_>, siblings: &dyn Fn() -> Vec<String>) {
        match scan.expected {
            Expected::Use(Space::Import) => {
                let built_in = libraries().iter().map(|library| library.name.to_owned());
                for name in siblings().into_iter().chain(built_in) {
                    self.add(&name, Some(Role::File), None);
                }
            }
            Expected::Use(mut space) => {
                // A `[` opens a jump or a list.
                if space == Space::Continuation {
                    self.locals(scan, space);
                    self.globals(space, |_| true);
                    if !self.entries.is_empty() && scan.is_in_command {
                        return;
                    }
                    space = Space::Term;
                }
                self.locals(scan, space);
                self.globals(space, |_| true);
                match space {
                    Space::Term => {
                        self.words(space.built_in(), Some(Role::Constructor));
                        self.words(&BUILT_IN_FUNCTIONS, Some(Role::Definition));
                        self.words(scan.closers(), None);
                        self.words(&TERM_KEYWORDS, None);
                    }
                    Space::Type => {
                        self.words(space.built_in(), Some(Role::Type));
                        self.words(&TYPE_KEYWORDS, None);
                    }
                    Space::Size => self.words(&["C", "sum"], None),
                    Space::Continuation | Space::Import => {}
                }
            }
            Expected::Pattern => {
                self.globals(Space::Term, |declaration| declaration.constructor.is_some());
                self.words(Space::Term.built_in(), Some(Role::Constructor));
            }
            Expected::LetBinder(Local::Parameter) => self.words(&["rec"], None),
            Expected::CostModel => self.words(&Model::ALL.map(Model::name), None),
            Expected::Calculus => self.words(&["paper"], None),
            _ => {}
        }
    }

    fn locals(&mut self, scan: &Scan<'_>, space: Space) {
        // A type or size variable needs no binder, so any in the item will do.
        let all = occurrences(self.item);
        let is_elsewhere = |o: &&Occurrence| match space {
            Space::Size => o.name.span != self.word,
            _ => o.name.span != self.word && matches!(o.binding, Binding::Implicit(_)),
        };
        let elsewhere: Vec<_> = all.iter().filter(is_elsewhere).collect();
        for local in scan.scopes.visible().chain(elsewhere) {
            if let Some(kind) = local
                .local()
                .filter(|_| local.space == space && &*local.name.text != "_")
            {
                self.add(
                    &local.name.text,
                    Some(Role::of_local(kind)),
                    Some(kind.describe()),
                );
            }
        }
    }

    fn globals(&mut self, space: Space, is_wanted: fn(&Declaration<'_>) -> bool) {
        let file = self.item.file();
        let declared = space
            .namespace()
            .into_iter()
            .flat_map(|n| file.declarations(n));
        let mut found: Vec<_> = declared.filter(is_wanted).collect();
        if found.len() > MOST_GLOBALS {
            self.is_cut = true;
            found.retain(|declaration| fits(self.typed, &declaration.name.text));
        }
        found.sort_by_cached_key(|Declaration { item, name, .. }| {
            let is_imported = item.file().id() != file.id();
            (!name.text.starts_with(self.typed), is_imported, &name.text)
        });
        let unsettled = Unsettled::of(file);
        for declaration in found.into_iter().take(MOST_GLOBALS) {
            let (item, role) = (declaration.item, Role::of_declaration(declaration));
            let Options { model, style, .. } = *self.options;
            let Some(entry) = self.add(&declaration.name.text, Some(role), None) else {
                continue;
            };
            if role == Role::Definition && unsettled.contains(item) {
                continue;
            }
            entry.documentation = card::of_declaration(declaration, model);
            entry.detail = match role {
                Role::Constructor => card::constructor_type(declaration),
                Role::Type => Some(one_line(&card::source(item))),
                _ => type_of(item),
            };
            let interface = item.interface().filter(|_| role == Role::Definition);
            entry.bound = interface.and_then(|interface| bound(interface, model, style));
        }
    }

    fn words(&mut self, words: &[&str], role: Option<Role>) {
        for word in words {
            self.add(word, role, None);
        }
    }

    /// None if an earlier entry hides it.
    fn add(
        &mut self,
        name: &str,
        role: Option<Role>,
        detail: Option<&str>,
    ) -> Option<&mut Completion> {
        if !self.names.insert(name.to_owned()) {
            return None;
        }
        self.entries.push(Completion {
            name: name.to_owned(),
            role,
            detail: detail.map(str::to_owned),
            bound: None,
            documentation: Markup::default(),
        });
        self.entries.last_mut()
    }
}
