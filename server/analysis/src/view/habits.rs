//! Names from OCaml and Haskell that parse, and are then unknown.

use bllp_syntax::surface::{Def, Term, TermKind, Token, TokenKind, lex};
use bllp_syntax::{Diagnostic, Edit, Span};

/// A name, what to write for it, and the advice.
const WORDS: &[(&[&str], Option<&str>, &str)] = &[
    (
        &["true"],
        Some("True"),
        "the truth values are `True` and `False`",
    ),
    (
        &["false"],
        Some("False"),
        "the truth values are `True` and `False`",
    ),
    (
        &["option"],
        None,
        "the type of options is `Option A`, from the library `list`",
    ),
    (
        &["Char", "char"],
        Some("Int"),
        "a character is its code point, an `Int`",
    ),
    (
        &["String", "string"],
        Some("(List Int)"),
        "a string is a `List Int` of code points",
    ),
    (&["Integer", "int"], Some("Int"), "the integers are `Int`"),
    (&["bool"], Some("Bool"), "the truth values are `Bool`"),
    (
        &["list"],
        None,
        "the type of lists is `List A`, with its argument after it",
    ),
    (
        &["Float", "Double", "float"],
        None,
        "the only numbers are the integers, `Int`",
    ),
    (
        &[
            "fromIntegral",
            "toInteger",
            "fromInteger",
            "fromEnum",
            "toEnum",
            "int_of_char",
            "char_of_int",
        ],
        Some(""),
        "characters and numbers are all `Int`, so nothing needs converting",
    ),
    (
        &["succ"],
        Some("(+ 1)"),
        "the next integer is `n + 1`; for numerals, add `import church`",
    ),
    (&["pred"], Some("(+ (-1))"), "the integer before is `n - 1`"),
    (
        &[
            "print",
            "putStr",
            "putStrLn",
            "print_int",
            "print_string",
            "print_endline",
        ],
        Some(""),
        "nothing is printed but the value of `main`",
    ),
    (
        &["fmap", "liftM"],
        Some("map_option"),
        "write `map_option` for an option, and `map` for a list",
    ),
    (
        &["return", "pure"],
        None,
        "there are no monads: a function's body is its result, and an option is built with `Some`",
    ),
    (
        &["read"],
        Some("int_of_string"),
        "`int_of_string` reads an integer",
    ),
    (
        &["listToMaybe"],
        Some("head"),
        "`head` gives the first element as an option",
    ),
    (
        &["maybeToList"],
        Some("(maybe [] (:: []))"),
        "`maybe [] (:: [])` makes a list of an option",
    ),
    (
        &["genericLength"],
        Some("length"),
        "the only numbers are the integers, so `length` will do",
    ),
    (
        &["isLetter"],
        Some("isAlpha"),
        "here it is called `isAlpha`",
    ),
    (
        &["quotRem"],
        Some("divMod"),
        "`divMod` gives both, and rounds down",
    ),
    (
        &["splitOn"],
        None,
        "`split_on_char c s` splits at a character, and `split_when test l` at the elements that pass",
    ),
    (
        &["repeat", "cycle"],
        None,
        "no list is endless; write `replicate n x`, or `concat (replicate n l)`",
    ),
    (
        &["until", "unfoldr", "fix"],
        None,
        "write the loop as a function that calls itself, with an integer or a list that gets smaller",
    ),
    (
        &["on"],
        None,
        "write `\\x y. f (key x) (key y)`; `comparing key` and `sortOn key` compare by an integer",
    ),
    (
        &["permutations", "subsequences"],
        None,
        "no library has it, since no polynomial bounds the size of its result",
    ),
    (
        &[
            "land", "lor", "lxor", "lsl", "lsr", "asr", "shiftL", "shiftR", "xor",
        ],
        None,
        "there are no operations on bits; the last bit is `n % 2`, and a shift is `n / 2` or `n * 2`",
    ),
    (
        &[
            "sqrt",
            "floor",
            "ceiling",
            "round",
            "truncate",
            "float_of_int",
            "int_of_float",
        ],
        None,
        "the only numbers are the integers; for `d <= sqrt n`, write `d * d <= n`",
    ),
    (
        &["ref", "while", "for", "incr"],
        None,
        "nothing is assigned; write a loop as a function that calls itself, or with `foldl` or `fold_range`",
    ),
    (
        &["maxBound"],
        Some("max_int"),
        "the greatest integer is `max_int`",
    ),
    (
        &["minBound"],
        Some("min_int"),
        "the least integer is `min_int`",
    ),
    (&["begin"], None, "terms are grouped with parentheses"),
];

/// Edits for all the places of an unknown name: that of its error, and those of the labels.
pub(super) fn everywhere(error: &Diagnostic, written: &dyn Fn(Span) -> String) -> Vec<Edit> {
    let spans = error
        .labels
        .iter()
        .map(|label| label.span)
        .chain([error.span]);
    spans
        .map(|span| Edit {
            span,
            text: written(span),
        })
        .collect()
}

/// Advice for an error about an unknown name.
pub(super) fn advise(error: &Diagnostic, text: &str, def: Option<&Def>) -> Option<Diagnostic> {
    let name = text.get(error.span.range())?;
    let tokens: Vec<Token> = lex(text)
        .filter(|it| it.kind != TokenKind::Comment)
        .collect();
    let previous = |span: Span| {
        tokens.get(
            tokens
                .partition_point(|it| it.span.start < span.start)
                .checked_sub(1)?,
        )
    };
    let everywhere = |written: &dyn Fn(Span) -> String| everywhere(error, written);
    let error = error.clone();
    if let Some((symbol, what)) = match name {
        "mod" | "rem" => Some(("%", "the remainder")),
        "div" | "quot" => Some(("/", "division")),
        _ => None,
    } {
        let is_infix = |span| previous(span).is_some_and(|it| it.kind.ends_operand());
        let edits = everywhere(&|span| {
            if is_infix(span) {
                symbol.to_owned()
            } else {
                format!("({symbol})")
            }
        });
        return Some(
            error
                .note(format!("{what} is written `a {symbol} b`"))
                .fix(format!("Change to `{symbol}`"), edits),
        );
    }
    if let Some((advice, title, edit)) = phrase(name, &tokens, text) {
        let places = everywhere(&|_| String::new());
        let edits: Vec<_> = places.iter().filter_map(|it| edit(it.span, def)).collect();
        let error = error.note(advice);
        return Some(if edits.is_empty() {
            error
        } else {
            error.fix(title, edits)
        });
    }
    if let Some(&(_, written, advice)) = WORDS.iter().find(|entry| entry.0.contains(&name)) {
        let error = error.note(advice);
        return Some(match written {
            // A function that changes nothing is left out where it is applied.
            Some("") => {
                let edits = everywhere(&|_| String::new()).into_iter();
                let edits = edits.map(|it| without_function(it.span, def)).collect();
                error.fix("Leave it out", edits)
            }
            Some(word) => error.fix(
                format!("Change to `{word}`"),
                everywhere(&|_| word.to_owned()),
            ),
            None => error,
        });
    }
    if let Some(function) = def.and_then(|def| calls_itself(def, name, error.span)) {
        let edit = Edit {
            span: function,
            text: format!("rec {name}"),
        };
        return Some(
            error
                .note("a local function that calls itself is declared with `let rec`")
                .fix("Add `rec`", vec![edit]),
        );
    }
    // `(x:xs)` reads as a term with a type.
    let is_variable = def.is_some()
        && name.starts_with(char::is_lowercase)
        && !matches!(name, "int" | "bool" | "list" | "a" | "b");
    let is_cons = |it: &&[Token]| it[0].kind == TokenKind::Colon && it[1].text(text) == name;
    let colons = tokens
        .windows(2)
        .skip(3)
        .filter(is_cons)
        .filter(|_| is_variable);
    let edits: Vec<_> = colons
        .map(|it| Edit {
            span: it[0].span,
            text: "::".to_owned(),
        })
        .collect();
    let advice = "one colon states a type; an element is put before a list with `::`";
    (!edits.is_empty()).then(|| error.note(advice).fix("Change `:` to `::`", edits))
}

fn without_function(name: Span, def: Option<&Def>) -> Edit {
    let argument = def.and_then(|def| {
        def.terms.iter().find_map(|term| match term.kind {
            TermKind::App(head, argument) if def[head].span == name => Some(def[argument].span),
            _ => None,
        })
    });
    let (end, text) = argument.map_or((name.end, "(\\n. n)"), |it| (it.start, ""));
    Edit {
        span: Span { end, ..name },
        text: text.to_owned(),
    }
}

type Rewrite<'a> = Box<dyn Fn(Span, Option<&Def>) -> Option<Edit> + 'a>;

/// For a name whose fix takes in the words around it: the advice, the title and the edit at a place.
fn phrase<'a>(
    name: &str,
    tokens: &'a [Token],
    text: &'a str,
) -> Option<(&'static str, &'static str, Rewrite<'a>)> {
    let edit = |span, text: &str| {
        Some(Edit {
            span,
            text: text.to_owned(),
        })
    };
    let before = move |span: Span, count: usize| {
        tokens.get(
            tokens
                .partition_point(|it| it.span < span)
                .checked_sub(count)?,
        )
    };
    Some(match name {
        "error" | "failwith" | "raise" | "invalid_arg" | "assert" => (
            "`undefined` stops a run, and takes no message",
            "Change to `undefined`",
            Box::new(move |span, def| {
                let def = def?;
                let is_call = |it: &&Term| matches!(it.kind, TermKind::App(head, _) if def[head].span == span);
                edit(def.terms.iter().find(is_call)?.span, "undefined")
            }),
        ),
        "otherwise" => (
            "a case that is always taken has no guard",
            "Remove the guard",
            Box::new(move |span, _| {
                before(span, 1).filter(|it| it.text(text) == "if")?;
                let start = before(span, 2)?.span.end;
                edit(Span { start, ..span }, "")
            }),
        ),
        "deriving" => (
            "a `data` item derives nothing, and its values can always be printed",
            "Remove `deriving`",
            Box::new(move |span, _| {
                let (start, end) = (before(span, 1)?.span.end, tokens.last()?.span.end);
                edit(Span { start, end }, "")
            }),
        ),
        _ => return None,
    })
}

/// The name of a plain local function whose own body has this use of its name.
fn calls_itself(def: &Def, name: &str, place: Span) -> Option<Span> {
    def.terms.iter().find_map(|term| {
        let (own, bound) = match &term.kind {
            TermKind::Function(function) => (&function.name, function.bound),
            TermKind::Let(parameter, bound, _)
                if matches!(def[*bound].kind, TermKind::Lambda(..)) =>
            {
                (
                    parameter
                        .name()
                        .filter(|_| !parameter.is_strict && parameter.ty.is_none())?,
                    *bound,
                )
            }
            _ => return None,
        };
        let Span { start, end } = def[bound].span;
        (&*own.text == name && start <= place.start && place.end <= end).then_some(own.span)
    })
}
