//! What to write for a definition with no bound, where its text shows a way of ending that no measure follows.

use bllp_syntax::Span;
use bllp_syntax::surface::{Def, Operator, TermKind};

pub(super) const APART: &str = "there may be a bound that the search does not reach; it can help to name an argument that is data with `let!` first";
pub(super) const TABLE: &str = "if one branch makes several calls on almost the same input, the cost may double at each level, and then no polynomial bounds it; carry the earlier results along, as in `go (n - 1) b (a + b)`, or build a table row by row with `foldl`";
pub(super) const MULTIPLIED: &str =
    "each call may add to a size or to an integer, but multiplying one has no polynomial bound";
pub(super) const LIMITS: &str = "if a call is given an integer that comes of multiplying, write the limits that it stays within, as in `max 0 (min 1000000 n)`";
const VISITED: &str = "if it ends because it skips what it has seen, no measure shows that; keep a list of nodes to do, and take each out of the graph: `def visit !graph !todo = match todo with | [] => [] | v :: rest => match pick (\\(u, _). u == v) graph with | Some ((_, next), unseen) => v :: visit unseen (next ++ rest) | None => visit graph rest end end`. `visit graph [start]` is depth first, and with `rest ++ next` breadth first. It skips a node that has no entry in the graph";
const REMOVED: &str = "if it ends because it removes an element that is known to be there, no measure shows that; `pick` does: `match pick (== x) l with | Some (_, others) => … | None => … end`";
const RUN: &str = "if it ends because a run takes at least the first element, no measure shows that; take the run from the rest, as in `| c :: rest => let (run, others) = span test rest in … (c :: run) …`";
const STEP: &str = "a step that is 0 or less would never end; test before the call that it is positive, as in `if step > 0 && …`";
const COUNTER: &str = "if it ends for another reason, add a parameter `!fuel` that is large enough, stop at `fuel <= 0`, and pass on `fuel - 1`";

/// For a recursive call that could not be shown to be closer to an end.
pub(super) fn for_descent(def: &Def, call: Span) -> &'static str {
    let uses = |names: &[&str], within: Span| {
        let mut terms = def
            .terms
            .iter()
            .filter(|it| within.start <= it.span.start && it.span.end <= within.end);
        terms.any(|term| matches!(&term.kind, TermKind::Name(it) if names.iter().any(|name| it.text.starts_with(name))))
    };
    let has_step = def.terms.iter().any(|term| match term.kind {
        TermKind::Operator(Operator::Subtract, _, _, step) => {
            call.start <= term.span.start
                && term.span.end <= call.end
                && matches!(def[step].kind, TermKind::Name(_))
        }
        _ => false,
    });
    let body = def[def.body].span;
    if uses(
        &["elem", "mem", "notElem", "contains", "visited", "seen"],
        body,
    ) {
        VISITED
    } else if uses(&["delete", "remove", "filter", "difference"], call)
        || uses(&["minimum", "maximum"], body)
    {
        REMOVED
    } else if uses(&["span", "break", "dropWhile", "drop_while"], body) {
        RUN
    } else if has_step || uses(&["drop"], call) {
        STEP
    } else {
        COUNTER
    }
}
