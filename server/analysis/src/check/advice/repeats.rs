//! Calls that are written twice with the same arguments, and the `let!` that names each.

use super::candidates::{Survey, encloses};
use super::change::{Change, Kind, insertion};
use super::trial::DefinitionId;
use crate::check::Member;
use crate::names::{Binding, occurrences_in};
use bllp_syntax::surface::{Def, TermId, TermKind, TokenKind, lex};
use bllp_syntax::{Edit, Span};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

/// A longer call is not compared with others.
const MOST_CALL_BYTES: usize = 400;

/// Outer ones first.
pub(super) fn repeats(
    definition: DefinitionId,
    member: &Member,
    def: &Def,
    survey: &Survey,
) -> Vec<Change> {
    let tree = Tree::new(member, def);
    let mut same = BTreeMap::<_, Vec<_>>::new();
    for call in tree.ids().filter(|&id| tree.is_call(id, survey)) {
        let key = (tree.words(def[call].span), tree.free_variables(call));
        same.entry(key).or_default().push(call);
    }
    let mut same: Vec<_> = same.into_iter().filter(|it| it.1.len() > 1).collect();
    same.sort_by_key(|((words, _), _)| Reverse(words.len()));
    let mut found: Vec<(TermId, Vec<TermId>)> = Vec::new();
    for ((_, variables), mut calls) in same {
        let named = || found.iter().flat_map(|(_, calls)| calls);
        calls.retain(|&call| !named().any(|&outer| tree.is_within(call, outer)));
        calls.sort_by_key(|&call| def[call].span);
        for site in tree.sites(&calls) {
            if !variables.iter().any(|&it| encloses(def[site].span, it)) {
                let inside = calls.iter().filter(|&&call| tree.is_within(call, site));
                found.push((site, inside.copied().collect()));
            }
        }
    }
    found.sort_by_key(|&(site, _)| Reverse(site.0));
    let mut taken: Vec<Arc<str>> = Vec::new();
    let change = |(site, calls): (TermId, Vec<TermId>)| {
        let name = tree.fresh_name(calls[0], &taken)?;
        taken.push(name.clone());
        let repeats = calls[1..].iter().map(|&call| def[call].span).collect();
        Some(Change {
            definition,
            kind: Kind::Call { repeats },
            span: def[calls[0]].span,
            edits: tree.edits(site, &calls, &name),
            name,
        })
    };
    found.into_iter().filter_map(change).collect()
}

struct Tree<'a> {
    def: &'a Def,
    text: &'a str,
    parents: Vec<Option<TermId>>,
    /// Each use of a local name, in order, with its declaration.
    uses: Vec<(Span, Span)>,
}

impl<'a> Tree<'a> {
    fn new(member: &'a Member, def: &'a Def) -> Self {
        let text = &*member.source.text;
        let mut parents = vec![None; def.terms.len()];
        for (term, id) in def.terms.iter().zip((0..).map(TermId)) {
            for part in term.kind.parts() {
                parents[part.0 as usize] = Some(id);
            }
        }
        let all = occurrences_in(text, &member.source.parse, member);
        let uses = all.iter().filter_map(|it| match it.binding {
            Binding::Local(declared, _) => Some((it.name.span, all[declared].name.span)),
            _ => None,
        });
        let mut uses: Vec<_> = uses.collect();
        uses.sort_unstable();
        Self {
            def,
            text,
            parents,
            uses,
        }
    }

    fn ids(&self) -> impl Iterator<Item = TermId> + use<> {
        (0..self.def.terms.len() as u32).map(TermId)
    }

    fn parent(&self, id: TermId) -> Option<TermId> {
        self.parents[id.0 as usize]
    }

    fn is_within(&self, inner: TermId, outer: TermId) -> bool {
        encloses(self.def[outer].span, self.def[inner].span)
    }

    fn is_call(&self, id: TermId, survey: &Survey) -> bool {
        let term = &self.def[id];
        matches!(term.kind, TermKind::App(..))
            && term.span.range().len() <= MOST_CALL_BYTES
            && survey.calls.contains(&term.span)
    }

    fn words(&self, span: Span) -> Vec<&'a str> {
        let text = &self.text[span.range()];
        let tokens = lex(text).filter(|token| token.kind != TokenKind::Comment);
        tokens.map(|token| token.text(text)).collect()
    }

    /// The declarations outside a term of the variables that it uses.
    fn free_variables(&self, id: TermId) -> Vec<Span> {
        let span = self.def[id].span;
        let first = self.uses.partition_point(|it| it.0.start < span.start);
        let inside = self.uses[first..]
            .iter()
            .take_while(|it| it.0.end <= span.end);
        (inside.map(|it| it.1).filter(|&it| !encloses(span, it))).collect()
    }

    /// The terms in which one run may meet two of the calls. Each is as small as it can be, so that
    /// no branch pays for a call that it does not make.
    fn sites(&self, calls: &[TermId]) -> Vec<TermId> {
        let mut met: Vec<usize> = Vec::new();
        for id in self.ids() {
            let (always, branches) = self.parts(id);
            let of = |part: TermId| met[part.0 as usize];
            let most = branches.into_iter().map(of).max().unwrap_or(0);
            let own = usize::from(calls.contains(&id));
            met.push(own + most + always.into_iter().map(of).sum::<usize>());
        }
        let of = |part: TermId| met[part.0 as usize];
        let (mut waiting, mut sites) = (vec![self.def.body], Vec::new());
        while let Some(id) = waiting.pop() {
            let (mut always, branches) = self.parts(id);
            always.retain(|&part| of(part) > 0);
            match (&always[..], &self.def[id].kind) {
                _ if of(id) < 2 => {}
                ([], _) => waiting.extend(branches),
                (&[only], &TermKind::App(function, _)) if only == function => sites.push(id),
                (&[only], _) if of(only) == of(id) => waiting.push(only),
                _ => sites.push(id),
            }
        }
        sites
    }

    /// The parts that one run may all meet, and those of which it meets one.
    fn parts(&self, id: TermId) -> (Vec<TermId>, Vec<TermId>) {
        match &self.def[id].kind {
            &TermKind::If(condition, yes, no) => (vec![condition], vec![yes, no]),
            TermKind::Match(subject, cases) => {
                let guards = cases.iter().filter_map(|case| case.guard);
                let bodies = cases.iter().map(|case| case.body);
                (guards.chain([*subject]).collect(), bodies.collect())
            }
            other => (other.parts().collect(), Vec::new()),
        }
    }

    /// The function's initial, unless the definition has that word.
    fn fresh_name(&self, call: TermId, taken: &[Arc<str>]) -> Option<Arc<str>> {
        let called = &self.text[self.def[call].span.range()];
        let initial = called
            .get(..1)
            .filter(|it| it.starts_with(char::is_lowercase));
        let words = self.words(Span::from(0..self.text.len()));
        let stems = [initial.unwrap_or("v"), "v", "w"];
        bllp_poly::numbered(&stems).find(|name| !words.contains(&&**name) && !taken.contains(name))
    }

    /// Whether a `let` can stand for a term with no parentheses.
    fn is_open(&self, id: TermId) -> bool {
        self.parent(id).is_none_or(|parent| {
            !matches!(
                self.def[parent].kind,
                TermKind::App(..)
                    | TermKind::Instantiation(..)
                    | TermKind::Operator(..)
                    | TermKind::Negation(_)
                    | TermKind::Tick(_)
            )
        })
    }

    fn edits(&self, site: TermId, calls: &[TermId], name: &str) -> Vec<Edit> {
        let (span, call) = (self.def[site].span, self.def[calls[0]].span);
        let binding = format!("let! {name} = {} in", &self.text[call.range()]);
        let before = &self.text[..span.start as usize];
        let line = before.rfind('\n').map(|at| &before[at..]);
        let space = match line.filter(|line| line.trim().is_empty()) {
            Some(line) if self.text.contains("\r\n") => format!("\r{line}"),
            line => line.unwrap_or(" ").to_owned(),
        };
        let mut edits = match self.is_open(site) {
            true => vec![insertion(span.start, binding + &space)],
            false => vec![
                insertion(span.start, format!("({binding} ")),
                insertion(span.end, ")"),
            ],
        };
        edits.extend(calls.iter().map(|&call| Edit {
            span: self.with_parentheses(call),
            text: name.to_owned(),
        }));
        edits
    }

    /// The span of a call and of its parentheses, unless those keep it apart from a word.
    fn with_parentheses(&self, call: TermId) -> Span {
        let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '\'';
        let outer = self.parent(call).map(|parent| &self.def[parent]);
        let outer = outer.filter(|outer| {
            matches!(outer.kind, TermKind::Parenthesized(_))
                && !self.text[..outer.span.start as usize].ends_with(|c| is_word(c) || c == ')')
                && !self.text[outer.span.end as usize..].starts_with(is_word)
        });
        outer.unwrap_or(&self.def[call]).span
    }
}
