//! Characters for pdflatex, with no font or package beyond its base.

use unicode_normalization::UnicodeNormalization;

#[rustfmt::skip]
const MATH: &[(char, &str)] = &[
    ('⊢', r"\vdash"), ('⊸', r"\multimap"), ('→', r"\to"), ('⊥', r"\bot"), ('¬', r"\neg"),
    ('∀', r"\forall"), ('∃', r"\exists"), ('≤', r"\leq"), ('≥', r"\geq"), ('·', r"\cdot"),
    ('⊗', r"\otimes"), ('⊑', r"\sqsubseteq"), ('⊒', r"\sqsupseteq"), ('⊎', r"\uplus"),
    ('…', r"\ldots"), ('ℵ', r"\aleph"), ('ℓ', r"\ell"), ('µ', r"\mu"), ('↦', r"\mapsto"),
    ('×', r"\times"), ('∑', r"\Sigma"), ('⟨', r"\langle"), ('⟩', r"\rangle"), ('′', "'"),
    ('⌈', r"\lceil"), ('⌉', r"\rceil"), ('₊', "_+"), ('−', "-"),
    ('⅋', r"\rotatebox[origin=c]{180}{\&}"),
];

const GREEK_LOWER: &str = r"\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o \pi \rho \varsigma \sigma \tau \upsilon \varphi \chi \psi \omega";
const GREEK_UPPER: &str = r"A B \Gamma \Delta E Z H \Theta I K \Lambda M N \Xi O \Pi P \Sigma \Sigma T \Upsilon \Phi X \Psi \Omega";

#[rustfmt::skip]
const LETTERS: &[(char, &str)] = &[
    ('ß', r"\ss"), ('æ', r"\ae"), ('Æ', r"\AE"), ('œ', r"\oe"), ('Œ', r"\OE"), ('ø', r"\o"),
    ('Ø', r"\O"), ('ł', r"\l"), ('Ł', r"\L"), ('ı', r"\i"),
];

#[rustfmt::skip]
const ACCENTS: &[(char, char)] = &[
    ('\u{300}', '`'), ('\u{301}', '\''), ('\u{302}', '^'), ('\u{303}', '~'), ('\u{304}', '='),
    ('\u{306}', 'u'), ('\u{307}', '.'), ('\u{308}', '"'), ('\u{30a}', 'r'), ('\u{30b}', 'H'),
    ('\u{30c}', 'v'), ('\u{327}', 'c'),
];

/// Appends text so that TeX reads it as text. Characters beyond ASCII stay as they are, and need
/// a [`definition`].
pub(crate) fn escape(text: &str, out: &mut String) {
    for c in text.chars() {
        match c {
            '\\' => out.push_str(r"{$\backslash$}"),
            '{' | '}' => out.extend(['{', '$', '\\', c, '$', '}']),
            '#' | '%' | '&' | '_' => out.extend(['\\', c]),
            '$' | '^' | '~' | '"' | '`' => out.push_str(&format!(r"{{\ttfamily\char{}}}", c as u8)),
            '<' | '>' | '|' | '-' | '*' | '\'' => out.extend(['{', '$', c, '$', '}']),
            // After a line break, a bracket would start its optional argument.
            '[' => out.push_str("{[}"),
            ' ' => out.push_str(if out.ends_with(['.', ':', '!', '?']) {
                r"\ "
            } else {
                " "
            }),
            _ if c.is_control() || c == '\u{feff}' => out.push(' '),
            _ => out.push(c),
        }
    }
}

/// How to draw a character beyond ASCII. One that the fonts lack shows as its code point.
pub(crate) fn definition(c: char) -> String {
    glyph(c).unwrap_or_else(|| format!(r"\fbox{{\tiny U+{:04X}}}", u32::from(c)))
}

/// An upper estimate, in average letters.
pub(crate) fn width(text: &str) -> usize {
    let each = |c: char| match c {
        'A'..='Z' | '<' | '>' | '+' | '=' | '-' | 'm' | 'w' => 3,
        _ if c.is_ascii() => 2,
        _ if glyph(c).is_some() => 3,
        _ => 16,
    };
    text.chars().map(each).sum::<usize>().div_ceil(2)
}

fn glyph(c: char) -> Option<String> {
    let find = |table: &[(char, &'static str)]| Some(table.iter().find(|entry| entry.0 == c)?.1);
    let greek = |first: char, names: &'static str| {
        (names.split(' ')).nth(u32::from(c).checked_sub(first.into())? as usize)
    };
    let digit = |digits: &str| digits.chars().position(|digit| digit == c);
    let math = (find(MATH)
        .or(greek('α', GREEK_LOWER))
        .or(greek('Α', GREEK_UPPER)))
    .map(str::to_owned)
    .or_else(|| Some(format!("^{}", digit("⁰¹²³⁴⁵⁶⁷⁸⁹")?)))
    .or_else(|| Some(format!("_{}", digit("₀₁₂₃₄₅₆₇₈₉")?)));
    if let Some(math) = math {
        return Some(format!(r"\ensuremath{{{math}}}"));
    }
    find(LETTERS).map(str::to_owned).or_else(|| accented(c))
}

fn accented(c: char) -> Option<String> {
    let mut parts = std::iter::once(c).nfd();
    let base = parts.next().filter(char::is_ascii_alphabetic)?;
    parts.try_fold(base.to_string(), |letter, mark| {
        let accent = ACCENTS.iter().find(|entry| entry.0 == mark)?.1;
        Some(format!(r"\{accent}{{{letter}}}"))
    })
}
