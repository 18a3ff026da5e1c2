//! What the notation of types and bounds means.

use bllp_syntax::surface::{Token, TokenKind};

pub(crate) const CHOOSE: &str = "`C(n, k)` is the binomial coefficient “n choose k”: \
    `C(n, 2)` is n·(n − 1)/2, the number of pairs among n things.";
pub(crate) const EXISTS: &str = "`∃{a + b ≤ n} A` is an `A` for some sizes `a` and `b` within \
    these limits: the parts may be large or small, but not all large at once.";
const COUNT: &str = "`!{p} A ⊸ B` is a function that enters its argument at most `p` times. \
    Arguments are passed by name, so each entry evaluates the argument again, and the caller pays. \
    In `!{i < p} A`, `i` numbers the entries, and `A` may depend on it.";
const ONCE: &str = "`A ⊸ B`, or `A -o B`, is a function from `A` to `B` that enters its argument, \
    and so evaluates it, at most once. `!{p}` before `A` allows `p` entries.";
const OPEN: &str = "`A → B`, or `A -> B`, is a function from `A` to `B`. \
    How often it enters its argument is left to inference.";
const SUM: &str = "`sum(i < p, q)` is the sum of `q` for `i` from 0 to `p` − 1.";
const NOT: &str = "`¬A`, or `~A`, is `A ⊸ ⊥`: a continuation that waits for an `A`.";
const BOT: &str = "`⊥`, or `bot`, is the type of a jump `[a] t`, which returns no value.";
const FORALL: &str = "`∀X. A`, or `forall X. A`, is an `A` for every type `X`.";
const LABEL: &str = "`[A]{p}` is an `A` whose continuation is used at most `p` times: \
    by jumps to it, and by the ordinary return.";

/// The meaning of the token at a position among an item's tokens of code, if it is such notation.
pub(crate) fn meaning(text: &str, tokens: &[Token], at: usize) -> Option<&'static str> {
    use TokenKind::*;
    let (token, next) = (tokens.get(at)?, tokens.get(at + 1).map(|next| next.kind));
    let opening = (0..=at)
        .rev()
        .take_while(|&before| before == at || tokens[before].kind != CloseBrace)
        .find(|&before| tokens[before].kind == OpenBrace);
    Some(match (token.kind, next) {
        (Bang, Some(OpenBrace)) => COUNT,
        (CloseBracket, Some(OpenBrace)) => LABEL,
        (Lollipop, _) => ONCE,
        (Arrow, _) => OPEN,
        (Tilde, _) => NOT,
        (Bot, _) => BOT,
        (Forall, _) => FORALL,
        (Exists, _) => EXISTS,
        (Name, Some(OpenParen)) if opening.is_some() && token.text(text) == "C" => CHOOSE,
        (Name, Some(OpenParen)) if opening.is_some() && token.text(text) == "sum" => SUM,
        (Name, _) => return None,
        // Inside braces, all but a name belongs to what stands before them.
        _ => match tokens[opening?.checked_sub(1)?].kind {
            Bang => COUNT,
            Exists => EXISTS,
            CloseBracket => LABEL,
            _ => return None,
        },
    })
}

/// The meanings of the rarer notation in a printed type or bound, where there is nothing to point at.
pub(crate) fn legend(shown: &str) -> impl Iterator<Item = String> {
    let entries = [("C(", CHOOSE), ("∃{", EXISTS), ("]{", LABEL)].into_iter();
    (entries.filter(move |(sign, _)| shown.contains(sign))).map(|(_, words)| words.to_owned())
}
