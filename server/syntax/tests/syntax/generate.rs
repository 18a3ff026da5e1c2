//! Random programs that cover the grammar, in both spellings and any layout.

use fastrand::Rng;

/// Each alternative is a list of words. Capitalised words that name a rule are expanded, and the
/// first alternative of each rule leads to an end.
const GRAMMAR: &[(&str, &[&str])] = &[
    (
        "ITEM",
        &[
            "def NAME NAME NAME = TERM",
            "def NAME = TERM",
            "def NAME : TYPE costs { POLY } costs { POLY } ticks = TERM",
            "assume NAME : TYPE",
            "assume [ NAME ] : TYPE",
            "type T { n , m } A = TYPE",
            "data D A = Nil | Cons A ( TYPE ) | Other Int",
            "import NAME",
            "calculus paper",
        ],
    ),
    (
        "TERM",
        &[
            "ATOM",
            "ATOM ATOM ATOM",
            "ATOM @ ( i j . TYPE ) ATOM",
            "ATOM OPERATOR TERM",
            "ATOM OPEN",
            "OPEN",
        ],
    ),
    (
        "OPEN",
        &[
            "\\ NAME NAME . TERM",
            "λ NAME . TERM",
            "mu NAME . TERM",
            "μ NAME . [ NAME ] TERM",
            "let NAME = TERM in TERM",
            "let! NAME = TERM in TERM",
            "if TERM then TERM else TERM",
            "tick TERM",
        ],
    ),
    (
        "ATOM",
        &[
            "NAME",
            "12",
            "( -3 )",
            "( TERM )",
            "( TERM : TYPE )",
            "match TERM with | Nil => TERM | Cons NAME _ => TERM end",
        ],
    ),
    ("OPERATOR", &["+", "-", "*", "·", "<", "<=", "≤", "=="]),
    (
        "TYPE",
        &[
            "OPERAND",
            "OPERAND -o TYPE",
            "OPERAND ⊸ { RANGE } TYPE",
            "OPERAND -> TYPE",
            "! { RANGE } OPERAND -o TYPE",
            "forall X Y . TYPE",
            "∀ X . TYPE",
            "exists { a + b <= POLY , a ≤ POLY } TYPE",
        ],
    ),
    (
        "OPERAND",
        &[
            "X",
            "bot",
            "¬ OPERAND",
            "~ { RANGE } OPERAND",
            "[ TYPE ] { RANGE }",
            "List { POLY , POLY } ( TYPE ) ⊥",
        ],
    ),
    ("RANGE", &["POLY", "i < POLY"]),
    (
        "POLY",
        &[
            "n",
            "2 * POLY + POLY",
            "( POLY ) ^ 2",
            "3 · n ² ³",
            "C ( POLY , 2 )",
            "sum ( i < POLY , POLY )",
        ],
    ),
    (
        "NAME",
        &[
            "x",
            "o",
            "f'",
            "κ",
            "e\u{301}",
            "a_rather_long_name_that_fills_lines",
        ],
    ),
];

const GAPS: [&str; 7] = [
    "\n",
    "  ",
    "\t",
    "\n\n\n",
    "\r\n",
    " -- def (  \n",
    "\n  --\n -- λ\r",
];

pub(crate) fn program(rng: &mut Rng) -> String {
    let mut text = String::new();
    let untidiness = [0, 2, 20, 120][rng.usize(..4)];
    for _ in 0..rng.usize(1..4) {
        expand("ITEM", rng.u32(2..12), untidiness, rng, &mut text);
        text.push_str(GAPS[rng.usize(..GAPS.len())]);
    }
    text
}

fn expand(word: &str, depth: u32, untidiness: u8, rng: &mut Rng, text: &mut String) {
    let Some((_, alternatives)) = GRAMMAR.iter().find(|(name, _)| *name == word) else {
        let is_untidy = word != "exists" && rng.u8(..) < untidiness;
        return text.extend([
            word,
            if is_untidy {
                GAPS[rng.usize(..GAPS.len())]
            } else {
                " "
            },
        ]);
    };
    let choice = if depth == 0 {
        0
    } else {
        rng.usize(..alternatives.len())
    };
    for word in alternatives[choice].split(' ') {
        expand(word, depth.saturating_sub(1), untidiness, rng, text);
    }
}
