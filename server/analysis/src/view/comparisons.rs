//! Why a function does not take an argument: it compares integers, or its parameters are in another order.

use super::imports::import;
use super::{Item, Report, ReportFix};
use crate::{Namespace, Origin};
use bllp_shape::{COMPARED_BY, order_function, ordered};
use bllp_syntax::surface::{Operator, Term, TermId, TermKind};
use bllp_syntax::{Diagnostic, Span};

/// How many definitions are searched for a comparison.
const MOST_SEARCHED: usize = 8;
/// The functions of the libraries that compare integers, with what stands for each on other data. `EQUAL` and
/// `ORDER` are the functions that compare that.
const GENERAL: [(&[&str], &str); 13] = [
    (&["elem", "mem", "member"], "elem_by EQUAL"),
    (&["notElem"], "(\\x l. not (elem_by EQUAL x l))"),
    (&["lookup", "assoc_opt"], "lookup_by EQUAL"),
    (&["assoc"], "(\\key l. from_some (lookup_by EQUAL key l))"),
    (&["mem_assoc"], "(\\key l. is_some (lookup_by EQUAL key l))"),
    (&["nub"], "nub_by EQUAL"),
    (&["delete"], "delete_by EQUAL"),
    (&["group"], "groupBy EQUAL"),
    (&["list_equal"], "list_equal_by EQUAL"),
    (&["sort"], "sortBy ORDER"),
    (&["compare"], "ORDER"),
    (&["minimum"], "(\\l. Some (minimumBy ORDER l))"),
    (&["maximum"], "(\\l. Some (maximumBy ORDER l))"),
];

/// Those of them whose result has the integers of their argument.
const GIVE_ELEMENTS: [&str; 5] = ["sort", "nub", "group", "minimum", "maximum"];

/// A place that takes only integers because it compares them.
struct Comparison<'a> {
    item: Item<'a>,
    /// Its operator, or the name of its function.
    place: Span,
    whole: Span,
    kind: Kind<'a>,
}

enum Kind<'a> {
    /// With the form from [`GENERAL`].
    Call(String),
    Between(Operator, [&'a str; 2]),
}

impl Comparison<'_> {
    /// What stands for it on values that this function compares.
    fn general(&self, equal: &str) -> Option<String> {
        Some(match &self.kind {
            Kind::Call(form) if form.contains("ORDER") => {
                form.replace("ORDER", &order_function(equal)?)
            }
            Kind::Call(form) => form.replace("EQUAL", equal),
            Kind::Between(Operator::Equal, [a, b]) => format!("{equal} {a} {b}"),
            Kind::Between(Operator::NotEqual, [a, b]) => format!("not ({equal} {a} {b})"),
            Kind::Between(_, [a, b]) => {
                ordered(equal, &self.item.text()[self.place.range()], a, b)?
            }
        })
    }

    fn is_about_the_same(&self, other: &Self) -> bool {
        match (&self.kind, &other.kind) {
            (Kind::Between(_, own), Kind::Between(_, theirs)) => {
                own.iter().any(|it| theirs.contains(it))
            }
            (Kind::Call(_), Kind::Call(_)) => true,
            _ => false,
        }
    }
}

impl<'a> Item<'a> {
    /// Adds to a mismatch at an argument what its function is to blame for.
    pub(super) fn explain_call(self, error: &Diagnostic, report: &mut Report) -> Option<()> {
        let told = report
            .notes
            .iter()
            .position(|it| it.starts_with(COMPARED_BY));
        let told = told.map(|at| report.notes.remove(at));
        let label =
            (error.labels.first()).filter(|it| it.message.starts_with("this function takes"));
        let function = label.map(|it| it.span).unwrap_or_default();
        let name = self.text().get(function.range())?;
        let callee = self.file.lookup(Namespace::Term, name).map(|it| it.item);
        let mut comparisons = match (self.comparing_call(function), callee) {
            (Some(own), _) => vec![own],
            _ if label.is_none_or(|it| !it.message.contains("Int")) => Vec::new(),
            (_, Some(callee)) if !callee.is_in_library() => callee.comparisons(None),
            _ if told.is_none() => Vec::new(),
            // The function arguments come before the data.
            (_, Some(_)) => self.comparisons(Some(function.to(error.span))),
            (_, None) => self.comparisons(None),
        };
        let gives_elements =
            |it: &Comparison<'_>| GIVE_ELEMENTS.contains(&&it.item.text()[it.place.range()]);
        // Integers that come out of such a function may be taken for the data that goes in.
        let is_number = self.text().get(error.span.range())?.parse::<i64>().is_ok();
        let wants_data = !error.message.ends_with("`Int` is expected") && !is_number;
        if comparisons.is_empty() && report.fixes.is_empty() && wants_data {
            comparisons = self.comparisons(None);
            comparisons.retain(|it| it.item.id == self.id && gives_elements(it));
        } else if comparisons.iter().any(gives_elements) {
            comparisons.retain(|it| matches!(it.kind, Kind::Call(_)));
        }
        let is_equality = |it: &Comparison<'_>| {
            matches!(
                it.kind,
                Kind::Between(Operator::Equal | Operator::NotEqual, _)
            )
        };
        comparisons.retain(|it| told.is_some() || is_equality(it));
        let Some(first) = comparisons.first() else {
            // A function that is given too few arguments is at fault itself.
            let given = self.text().get(error.span.range())?.split(' ').next();
            let given = given.filter(|_| {
                error
                    .message
                    .split(", but")
                    .next()
                    .is_some_and(|it| it.contains("->"))
            });
            let usage = given
                .and_then(|it| self.usage(it))
                .or_else(|| self.usage(name));
            report
                .notes
                .extend(usage.filter(|_| report.fixes.is_empty()));
            return None;
        };
        for it in comparisons
            .iter()
            .filter(|it| it.place != function || it.item.id != self.id)
            .take(MOST_SEARCHED)
        {
            let message =
                "this compares only integers; for other data, use a function that matches on both";
            report
                .labels
                .push(it.item.place(it.place, message.to_owned()));
        }
        let note = told?;
        let equal = note[COMPARED_BY.len()..].trim_matches('`').to_owned();
        report.notes.push(note);
        let edit = |it: &Comparison<'a>| {
            (it.item.file.id == self.file.id && it.is_about_the_same(first)).then_some(())?;
            Some((it.item.absolute(it.whole), it.general(&equal)?))
        };
        let mut edits = comparisons.iter().map(edit).collect::<Option<Vec<_>>>()?;
        let library = self.file.library_with(Namespace::Term, "elem_by");
        edits.splice(0..0, library.map(|it| (0..0, import(it).text)));
        edits.sort_by_key(|it| it.0.start);
        let title = "Compare them so".to_owned();
        report.fixes.push(ReportFix { title, edits });
        Some(())
    }

    /// The parameters of a library's function, if it has several.
    fn usage(self, name: &str) -> Option<String> {
        let callee = self.file.lookup(Namespace::Term, name)?.item;
        let parameters = callee.data.source.def()?.parameters.iter();
        let parameters =
            parameters.map(|it| callee.text()[it.span.range()].trim_start_matches('!'));
        let parameters: Vec<_> = parameters.collect();
        let note = format!("`{name}` is called as `{name} {}`", parameters.join(" "));
        (callee.is_in_library() && parameters.len() > 1).then_some(note)
    }

    fn is_in_library(self) -> bool {
        matches!(self.file.origin(), Origin::Library(_))
    }

    /// The comparison that a name stands for, if it is a library's.
    fn comparing_call(self, place: Span) -> Option<Comparison<'a>> {
        let name = self.text().get(place.range())?;
        let (_, form) = GENERAL.iter().find(|it| it.0.contains(&name))?;
        self.file
            .lookup(Namespace::Term, name)?
            .item
            .is_in_library()
            .then_some(())?;
        let def = self.data.source.def()?;
        let is_applied =
            |kind: &TermKind| matches!(*kind, TermKind::App(head, _) if def[head].span == place);
        let form = match form.starts_with('(') || def.terms.iter().any(|it| is_applied(&it.kind)) {
            true => (*form).to_owned(),
            false => format!("({form})"),
        };
        Some(Comparison {
            item: self,
            place,
            whole: place,
            kind: Kind::Call(form),
        })
    }

    /// Those in a definition of the user, or in a part of it, and in the definitions that are used there.
    fn comparisons(self, mut part: Option<Span>) -> Vec<Comparison<'a>> {
        let (mut items, mut found) = (vec![self], Vec::new());
        for at in 0..MOST_SEARCHED {
            let Some(&item) = items.get(at) else { break };
            let part = part.take();
            let terms = item
                .data
                .source
                .def()
                .into_iter()
                .flat_map(|def| &def.terms);
            let is_inside = |it: &&Term| {
                part.is_none_or(|part| part.start <= it.span.start && it.span.end <= part.end)
            };
            for term in terms.filter(is_inside) {
                found.extend(item.comparison(term));
                if let TermKind::Name(name) = &term.kind
                    && let Some(used) = item
                        .uses()
                        .find(|it| it.name().is_some_and(|it| it.text == name.text))
                    && !used.is_in_library()
                    && items.iter().all(|it| it.id != used.id)
                {
                    items.push(used);
                }
            }
        }
        found
    }

    fn comparison(self, term: &Term) -> Option<Comparison<'a>> {
        use Operator::*;
        let def = self.data.source.def()?;
        let variable = |term: TermId| match &def[term].kind {
            TermKind::Name(it) if it.text.starts_with(char::is_lowercase) => Some(&*it.text),
            _ => None,
        };
        let (place, kind) = match term.kind {
            TermKind::Name(_) => return self.comparing_call(term.span),
            TermKind::Operator(
                it @ (Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual),
                symbol,
                a,
                b,
            ) => (symbol, Kind::Between(it, [variable(a)?, variable(b)?])),
            TermKind::Partial(Equal, symbol, a) => {
                (symbol, Kind::Call(format!("(EQUAL {})", variable(a)?)))
            }
            TermKind::Partial(NotEqual, symbol, a) => (
                symbol,
                Kind::Call(format!("(compose not (EQUAL {}))", variable(a)?)),
            ),
            _ => return None,
        };
        Some(Comparison {
            item: self,
            place,
            whole: term.span,
            kind,
        })
    }
}
