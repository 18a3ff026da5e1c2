//! What the thing under the pointer is, and what it costs.

use crate::names::{Binding, Local, Occurrence, Space, name_at, occurrences};
use crate::text::{code_tokens, one_line, relative};
use crate::wording::{CHECKING, SHOWN, bound, entered, legend_entry};
use crate::{BoundStyle, Inspector, Markup, Unsettled, card, locals, symbols};
use bllp_analysis::{Draft, File, Item};
use bllp_explain::quantity;
use bllp_kernel::{BinderId, Model, TermId};
use bllp_syntax::surface::{TokenKind, lex};
use bllp_syntax::{ItemKind, Span};
use std::ops::Range;

/// A hover whose contents may need a derivation, which takes as long as a check.
pub struct Hover {
    pub range: Range<usize>,
    known: Markup,
    derived: Option<(Inspector, Question)>,
    /// For a variable of a definition with no bound, which has only a shape. It goes first.
    shaped: Option<(Draft, Span, String)>,
}

enum Question {
    /// The term is a global name, about which the rest of the hover is.
    Instance(TermId),
    Term(TermId),
    /// With the name, and a sentence on its uses in the text.
    Variable(BinderId, Local, String, String),
}

pub fn hover(file: File<'_>, offset: usize, model: Model) -> Option<Hover> {
    let item = file.item_at(offset)?;
    let at = relative(item, offset);
    if let Some(hover) = on_notation(item, at) {
        return Some(hover);
    }
    let token = lex(item.text()).find(|token| token.span.end > at);
    let token = token.filter(|token| token.span.start <= at);
    let unsettled = Unsettled::of(file);
    let inspector = Inspector::new(item, model, &unsettled).map(|it| it.narrowed(offset));
    let inspector = inspector.filter(Inspector::has_derivation);
    let name = name_at(file, offset).map(|(_, name)| name);
    match (token.map(|token| token.kind), name) {
        (Some(TokenKind::Comment), _) => None,
        (Some(TokenKind::Name) | None, Some(name)) => {
            on_name(item, &name, inspector, model, &unsettled)
        }
        (Some(TokenKind::Def | TokenKind::Costs), _) => {
            let (_, name) = name_at(file, item.absolute(item.name()?.span).start)?;
            let range = item.absolute(token?.span);
            on_name(item, &name, None, model, &unsettled).map(|hover| Hover { range, ..hover })
        }
        (_, name) => {
            match inspector.and_then(|inspector| Some((inspector.term_at(offset)?, inspector))) {
                Some((term, inspector)) => Some(Hover {
                    range: inspector.range_of(term),
                    known: Markup::default(),
                    derived: Some((inspector, Question::Term(term))),
                    shaped: None,
                }),
                None => on_name(item, &name?, None, model, &unsettled),
            }
        }
    }
}

fn on_notation(item: Item<'_>, at: u32) -> Option<Hover> {
    let tokens = code_tokens(item.text());
    let under = (tokens.iter()).position(|token| token.span.range().contains(&(at as usize)))?;
    let mut known = Markup::default();
    known.sentence(symbols::meaning(item.text(), &tokens, under)?);
    Some(Hover {
        range: item.absolute(tokens[under].span),
        known,
        derived: None,
        shaped: None,
    })
}

fn on_name(
    item: Item<'_>,
    occurrence: &Occurrence,
    inspector: Option<Inspector>,
    model: Model,
    unsettled: &Unsettled,
) -> Option<Hover> {
    let (name, range) = (&occurrence.name.text, item.absolute(occurrence.name.span));
    let mut known = Markup::default();
    let (mut question, mut shaped) = (None, None);
    if let Some(kind) = occurrence.local() {
        let uses = describe_uses(item, occurrence);
        let binder = binder_span(item, occurrence).filter(|_| kind != Local::Size);
        match binder.and_then(|span| inspector.as_ref()?.binder_at(span)) {
            Some(binder) => {
                question = Some(Question::Variable(binder, kind, name.to_string(), uses))
            }
            None => {
                let lifted = binder.and_then(|span| lifted_function(item, span, model));
                let lifted = lifted.filter(|_| !unsettled.contains(item));
                shaped = binder
                    .filter(|_| lifted.is_none())
                    .and_then(|span| Some((item.draft()?, span, name.to_string())));
                if let Some(lifted) = lifted {
                    known = lifted;
                } else if shaped.is_none() {
                    known.code(&**name);
                }
                known.sentence(format!("A {}, {uses}.", kind.describe()));
                known.list(size_meaning(item, occurrence, model).into_iter().collect());
            }
        }
    } else {
        known = global(item, occurrence, model, unsettled)?;
        if !occurrence.is_declaration && occurrence.space == Space::Term {
            let term = inspector
                .as_ref()
                .and_then(|inspector| inspector.global_at(range.start));
            question = term.map(Question::Instance);
        }
    }
    Some(Hover {
        range,
        known,
        derived: inspector.zip(question),
        shaped,
    })
}

/// The type and the bound of the `let rec` that is declared at a span.
fn lifted_function(item: Item<'_>, span: Span, model: Model) -> Option<Markup> {
    let function = item
        .functions()
        .skip(1)
        .find(|it| it.name().is_some_and(|name| name.span == span))?;
    let (name, interface, lowered) = (function.name()?, function.interface()?, function.lowered()?);
    let outer = lowered.binder_spans.iter().zip(&lowered.body.binders);
    let outer: Vec<_> = outer
        .take_while(|entry| entry.0.start < span.start)
        .map(|entry| &**entry.1)
        .collect();
    let mut markup = Markup::default();
    markup.code(format!("{} : {}", name.text, interface.show_type(SHOWN)));
    if let Some(bound) = bound(interface, model, BoundStyle::Polynomial) {
        markup.sentence(format!("Weight `{bound}`."));
    }
    if !outer.is_empty() {
        markup.sentence(format!(
            "Each call is first given `{}`, from around it.",
            outer.join("`, `")
        ));
    }
    Some(markup)
}

/// What a name means where no item has it.
fn default_meaning(name: &str) -> Option<(&'static str, &'static str)> {
    const ONCE: &str = "Built in. It evaluates each argument once.";
    const LIBRARY: &str = "From the library `list`, which has its constructors.";
    Some(match name {
        "not" => ("not : Bool → Bool", ONCE),
        "abs" => ("abs : Int → Int", ONCE),
        "min" => ("min : Int → Int → Int", ONCE),
        "max" => ("max : Int → Int → Int", ONCE),
        "undefined" => (
            "undefined : X",
            "Built in. It costs nothing, and stops the run.",
        ),
        "List" => ("data List A = Nil | Cons A (List A)", LIBRARY),
        "Pair" => ("data Pair A B = Pair A B", LIBRARY),
        _ => return None,
    })
}

fn global(
    item: Item<'_>,
    name: &Occurrence,
    model: Model,
    unsettled: &Unsettled,
) -> Option<Markup> {
    let mut markup = Markup::default();
    let text = &*name.name.text;
    let declaration = name.space.lookup(item.file(), text);
    let declaration =
        declaration.filter(|found| !name.is_declaration || found.item.id() == item.id());
    match (declaration, name.space, text) {
        (Some(found), Space::Term, _)
            if unsettled.contains(found.item) && found.constructor.is_none() =>
        {
            markup.code(text);
            markup.sentence(CHECKING);
        }
        (Some(found), Space::Term, _)
            if found.item.id() == item.id() && is_at_error(item, name) =>
        {
            return card::without_problem(item);
        }
        (Some(found), ..) => return Some(card::of_declaration(found, model)),
        _ if name.is_declaration => return Some(card::of_item(item, model)),
        (_, Space::Import, _) => return imported(item),
        (_, Space::Type, "Int") => {
            markup.code("Int");
            markup.sentence("Built in: integers of 64 bits, which wrap.");
        }
        _ if name.is_built_in() => {
            markup.code("data Bool = False | True");
            markup.sentence("Built in.");
        }
        _ if name.has_default() => {
            let (code, sentence) = default_meaning(text)?;
            markup.code(code);
            markup.sentence(sentence);
        }
        _ => return None,
    }
    Some(markup)
}

/// Whether the editor shows a definition's error in the same hover.
fn is_at_error(item: Item<'_>, name: &Occurrence) -> bool {
    let start = item.absolute(name.name.span).start;
    item.tree().kind() == Some(ItemKind::Def)
        && (item.errors().first()).is_some_and(|error| error.range.contains(&start))
}

fn imported(item: Item<'_>) -> Option<Markup> {
    let file = item.imported()?;
    let mut markup = Markup::default();
    markup.code(one_line(item.text()));
    markup.sentence(match file.origin() {
        bllp_analysis::Origin::Library(_) => "A built-in library.",
        _ => "A file in the same folder.",
    });
    let preface = file
        .items()
        .next()
        .filter(|first| first.tree().kind().is_none());
    let lines = preface.into_iter().flat_map(|first| first.text().lines());
    let lines: Vec<_> = lines
        .map(|line| line.trim_start_matches(['-', ' ']))
        .collect();
    markup.comment(Some(lines.join("\n").trim().to_owned()).filter(|text| !text.is_empty()));
    Some(markup)
}

fn binder_span(item: Item<'_>, occurrence: &Occurrence) -> Option<Span> {
    match occurrence.binding {
        Binding::Local(binder, _) => Some(occurrences(item).get(binder)?.name.span),
        _ => None,
    }
}

fn describe_uses(item: Item<'_>, variable: &Occurrence) -> String {
    let is_use = |other: &&Occurrence| {
        !other.is_declaration && (other.binding, other.space) == (variable.binding, variable.space)
    };
    match occurrences(item).iter().filter(is_use).count() {
        0 => "never used".to_owned(),
        1 => "used in one place".to_owned(),
        places => format!("used in {places} places"),
    }
}

fn size_meaning(item: Item<'_>, size: &Occurrence, model: Model) -> Option<String> {
    let is_free =
        size.space == Space::Size && !matches!(size.binding, Binding::Local(_, Local::Size));
    let mut variables = card::variables(item.interface().filter(|_| is_free)?, model).into_iter();
    let (name, meaning) = variables.find(|(name, _)| **name == *size.name.text)?;
    legend_entry(&name, &meaning)
}

impl Hover {
    /// Needs a large stack, and no lock.
    pub fn contents(mut self) -> Markup {
        if let Some((draft, span, name)) = self.shaped {
            let shape = draft
                .sketch()
                .and_then(|sketch| locals::shape(&sketch, span));
            let mut first = Markup::default();
            first.code(shape.map_or_else(|| name.clone(), |shape| format!("{name} : {shape}")));
            return first.followed_by(self.known);
        }
        if let Some((inspector, question)) = self.derived {
            answer(&mut self.known, &inspector, question);
        }
        self.known
    }
}

fn answer(markup: &mut Markup, inspector: &Inspector, question: Question) -> Option<()> {
    let derivation = inspector.derive()?;
    let term = match question {
        Question::Variable(binder, kind, name, uses) => {
            let entry = derivation.explanation.binder(binder, SHOWN)?;
            markup.code(format!("{name} : {}", entry.ty));
            markup.sentence(match (entry.uses, kind) {
                (Some(count), _) => format!("A λ-variable, {uses} and {}.", entered(&count)),
                (None, Local::Value) => {
                    format!("A value, {uses}. Using it evaluates nothing again.")
                }
                (None, _) => format!("A {}, {uses}.", kind.describe()),
            });
            return Some(());
        }
        Question::Instance(term) => {
            markup.rule();
            term
        }
        Question::Term(term) => term,
    };
    let judgement = derivation.judgement(inspector, term)?;
    markup.code(format!("{} : {}", judgement.term, judgement.ty));
    let (share, total) = (judgement.share?, derivation.weight()?);
    let by = match inspector.weight().is_some_and(|shown| shown == total) {
        true => "",
        false => ", by the rules for types",
    };
    let total = quantity(&total, inspector.model);
    markup.sentence(format!(
        "Its share of the weight of `{}` is `{share}` of `{total}`{by}.",
        inspector.name
    ));
    if let Some(each) = judgement.weight.filter(|each| *each != share) {
        markup.sentence(format!(
            "One entry costs `≤ {}`.",
            quantity(&each, inspector.model)
        ));
    }
    Some(())
}
