//! Patterns as lists of tests on the parts of one value.

use super::super::Lowering;
use super::super::scope::Variable;
use super::faults;
use crate::check::Meaning;
use bllp_kernel::Constructor;
use bllp_syntax::surface::{self as ast, Name, PatternId, PatternKind};
use bllp_syntax::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

/// The value, or a field of one of its parts under a certain constructor.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Part(pub(super) usize);

impl Part {
    pub(super) const WHOLE: Self = Self(0);
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Head {
    Constructor(Constructor),
    Int(i64),
}

/// Where a pattern asks for a head.
#[derive(Clone)]
pub(super) struct Test {
    pub(super) head: Head,
    pub(super) span: Span,
}

#[derive(Default)]
pub(super) struct Row {
    /// From left to right, so a part comes before its fields.
    pub(super) order: Vec<Part>,
    pub(super) tests: FxHashMap<Part, Test>,
    pub(super) variables: Vec<(Part, Variable)>,
    pub(super) has_guard: bool,
    pub(super) span: Span,
}

pub(super) struct PartInfo {
    pub(super) parent: Option<Part>,
    /// The first pattern for it.
    pub(super) span: Span,
    /// The first test on it, which fixes its type.
    pub(super) first: Option<Test>,
}

/// The cases of one `match`.
pub(super) struct Rows {
    pub(super) rows: Vec<Row>,
    /// Indexed by part.
    pub(super) parts: Vec<PartInfo>,
    /// By the part and the position of the constructor in its type.
    fields: FxHashMap<(Part, usize), Vec<Part>>,
    /// Whether a pattern is written with `[]`, `::` or a tuple, as messages then should be too.
    pub(super) has_sugar: bool,
    is_sound: bool,
}

impl Rows {
    /// Empty for a constructor that no case names there.
    pub(super) fn fields(&self, part: Part, constructor: &Constructor) -> &[Part] {
        self.fields
            .get(&(part, constructor.index()))
            .map_or(&[], Vec::as_slice)
    }

    /// Whether the cases are the arms of one core `match` as they stand.
    pub(super) fn is_flat(&self) -> bool {
        self.rows.iter().all(|row| {
            let names_whole = row.variables.iter().any(|entry| entry.0 == Part::WHOLE);
            let mut named = FxHashSet::default();
            !row.has_guard
                && row.variables.iter().all(|entry| named.insert(entry.0))
                && match row.order[..] {
                    [] => true,
                    [only] => !names_whole && matches!(row.tests[&only].head, Head::Constructor(_)),
                    _ => false,
                }
        })
    }

    fn add_fields(&mut self, part: Part, constructor: &Constructor, span: Span) -> Vec<Part> {
        let new = |_| {
            self.parts.push(PartInfo {
                parent: Some(part),
                span,
                first: None,
            });
            Part(self.parts.len() - 1)
        };
        let fields = self.fields.entry((part, constructor.index()));
        fields
            .or_insert_with(|| constructor.decl().fields.iter().map(new).collect())
            .clone()
    }
}

struct Reader<'a, 'b> {
    lowering: &'b mut Lowering<'a>,
    all: &'b mut Rows,
    row: Row,
    seen: FxHashMap<&'a str, Span>,
}

impl Lowering<'_> {
    /// None if a pattern has a fault.
    pub(super) fn rows(&mut self, cases: &[ast::Case], span: Span) -> Option<Rows> {
        let whole = PartInfo {
            parent: None,
            span,
            first: None,
        };
        let mut all = Rows {
            rows: Vec::new(),
            parts: vec![whole],
            fields: FxHashMap::default(),
            has_sugar: false,
            is_sound: true,
        };
        for case in cases {
            let row = Row {
                has_guard: case.guard.is_some(),
                span: self.def[case.pattern].span,
                ..Row::default()
            };
            let mut reader = Reader {
                lowering: self,
                all: &mut all,
                row,
                seen: FxHashMap::default(),
            };
            let is_sound = reader.pattern(case.pattern, Part::WHOLE).is_some();
            let row = reader.row;
            all.is_sound &= is_sound;
            all.rows.push(row);
        }
        for at in
            (1..cases.len()).filter(|&at| all.is_sound && cases[at].body == cases[at - 1].body)
        {
            if let Some(error) = self.unshared(&all.rows[at - 1], &all.rows[at]) {
                self.report(error);
                return None;
            }
        }
        all.is_sound.then_some(all)
    }

    /// The error for a variable that only one of two alternatives binds.
    fn unshared(&self, a: &Row, b: &Row) -> Option<Diagnostic> {
        [(a, b), (b, a)].into_iter().find_map(|(has, lacks)| {
            let bound: FxHashSet<_> = lacks.variables.iter().map(|it| it.1).collect();
            let (_, only) = has.variables.iter().find(|it| !bound.contains(&it.1))?;
            Some(faults::unshared(self.scope.name_of(*only), lacks.span))
        })
    }
}

impl<'a> Reader<'a, '_> {
    fn pattern(&mut self, id: PatternId, part: Part) -> Option<()> {
        let member = self.lowering.member;
        let ast::Pattern { span, kind } = &self.lowering.def[id];
        let info = &mut self.all.parts[part.0];
        if info.span.start < span.start && span.end <= info.span.end {
            info.span = *span;
        }
        match kind {
            PatternKind::Parenthesized(inner) => self.pattern(*inner, part),
            PatternKind::Alias(name, inner) => {
                self.variable(name, part).and(self.pattern(*inner, part))
            }
            PatternKind::Name(name, fields) => self.named(name, fields, part, *span),
            PatternKind::Alternatives(_) => None,
            PatternKind::Int(value) => self.test(part, Head::Int(*value), *span),
            PatternKind::Character(c) => self.character(*c, part, *span),
            PatternKind::Tuple(parts) => {
                self.all.has_sugar = true;
                self.constructor(&member.tuple(parts.len())?, parts, part, *span)
            }
            PatternKind::Cons(parts) => {
                self.all.has_sugar = true;
                self.constructor(&member.list()?.cons, parts, part, *span)
            }
            PatternKind::List(elements) => {
                self.list(elements.iter(), part, *span, |this, it, part| {
                    this.pattern(*it, part)
                })
            }
            PatternKind::Text(text) => self.list(text.chars(), part, *span, |this, c, part| {
                this.character(c, part, *span)
            }),
        }
    }

    fn named(
        &mut self,
        name: &'a Name,
        fields: &[PatternId],
        part: Part,
        span: Span,
    ) -> Option<()> {
        let (def, text) = (self.lowering.def, &self.lowering.member.source.text);
        let keyword = || {
            fields.iter().find_map(|&field| match &def[field].kind {
                PatternKind::Name(name, _) => faults::keyword_as_field(name, def, text),
                _ => None,
            })
        };
        let error = match self.lowering.meaning(name) {
            Some(Meaning::Constructor(constructor)) => {
                let Some(error) = faults::pattern_arity(constructor, fields.len(), span) else {
                    return self.constructor(constructor, fields, part, name.span);
                };
                match fields.first().map(|&it| (def[it].span, &def[it].kind)) {
                    Some((tuple, PatternKind::Tuple(parts)))
                        if fields.len() == 1 && parts.len() == constructor.decl().fields.len() =>
                    {
                        let parts: Vec<_> = parts.iter().map(|&part| def[part].span).collect();
                        faults::untupled(error, tuple, &parts, text)
                    }
                    _ => keyword().unwrap_or(error),
                }
            }
            Some(meaning) if meaning.is_hidden() => return None,
            _ if fields.is_empty() => return self.variable(name, part),
            _ => match keyword() {
                Some(error) => error,
                None => {
                    // An unknown constructor is one fault, whether it is met in a pattern or in a term.
                    self.lowering
                        .report_unbound(name, faults::not_a_constructor(name));
                    return None;
                }
            },
        };
        self.lowering.report(error);
        None
    }

    fn variable(&mut self, name: &'a Name, part: Part) -> Option<()> {
        let Some(variable) = self.lowering.scope.variable(name) else {
            return Some(());
        };
        if let Some(first) = self.seen.insert(&name.text, name.span) {
            self.lowering.report(faults::bound_twice(name, first));
            return None;
        }
        self.row.variables.push((part, variable));
        Some(())
    }

    fn character(&mut self, c: char, part: Part, span: Span) -> Option<()> {
        self.test(part, Head::Int(u32::from(c).into()), span)
    }

    fn constructor(
        &mut self,
        constructor: &Constructor,
        fields: &[PatternId],
        part: Part,
        span: Span,
    ) -> Option<()> {
        let parts = self.split(constructor, part, span)?;
        fields
            .iter()
            .zip(parts)
            .try_for_each(|(field, part)| self.pattern(*field, part))
    }

    fn list<T>(
        &mut self,
        elements: impl Iterator<Item = T>,
        mut rest: Part,
        span: Span,
        element: impl Fn(&mut Self, T, Part) -> Option<()>,
    ) -> Option<()> {
        let list = self.lowering.member.list()?;
        self.all.has_sugar = true;
        for written in elements {
            let fields = self.split(&list.cons, rest, span)?;
            element(self, written, fields[0])?;
            rest = fields[1];
        }
        self.split(&list.nil, rest, span).map(drop)
    }

    fn split(&mut self, constructor: &Constructor, part: Part, span: Span) -> Option<Vec<Part>> {
        self.test(part, Head::Constructor(constructor.clone()), span)?;
        Some(self.all.add_fields(part, constructor, self.row.span))
    }

    fn test(&mut self, part: Part, head: Head, span: Span) -> Option<()> {
        let test = Test { head, span };
        let first = self.all.parts[part.0]
            .first
            .get_or_insert_with(|| test.clone());
        let text = &self.lowering.member.source.text;
        if let Some(error) = faults::mixed_types(first, &test, part == Part::WHOLE, text) {
            self.lowering.report(error);
            return None;
        }
        self.row.order.push(part);
        self.row.tests.insert(part, test);
        Some(())
    }
}
