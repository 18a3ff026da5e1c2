//! Positions and edits as a client computes them: in UTF-16, apart from the server's code.

use serde_json::{Value, json};

pub(crate) fn position(text: &str, offset: usize) -> Value {
    let before = text[..offset].replace("\r\n", "\n");
    let lines: Vec<_> = before.split(['\n', '\r']).collect();
    at(
        lines.len() - 1,
        lines[lines.len() - 1].encode_utf16().count(),
    )
}

pub(crate) fn at(line: usize, character: usize) -> Value {
    json!({"line": line, "character": character})
}

pub(crate) fn range(text: &str, start: usize, end: usize) -> Value {
    json!({"start": position(text, start), "end": position(text, end)})
}

/// Fails on a position that is not in the text, so every range from the server is checked.
pub(crate) fn offset(text: &str, position: &Value) -> usize {
    let mut offset = 0;
    for _ in 0..position["line"].as_u64().unwrap() {
        offset += text[offset..].find(['\n', '\r']).expect("the line exists");
        offset += if text[offset..].starts_with("\r\n") {
            2
        } else {
            1
        };
    }
    let mut units = position["character"].as_u64().unwrap() as usize;
    while units > 0 {
        let next = text[offset..]
            .chars()
            .next()
            .filter(|c| !matches!(c, '\n' | '\r'));
        let next = next.expect("the column exists");
        (offset, units) = (offset + next.len_utf8(), units - next.len_utf16());
    }
    offset
}

pub(crate) fn slice<'a>(text: &'a str, range: &Value) -> &'a str {
    &text[offset(text, &range["start"])..offset(text, &range["end"])]
}

pub(crate) fn apply(text: &str, edits: &Value) -> String {
    let mut edits: Vec<_> = list(edits).iter().collect();
    edits.sort_by_key(|edit| offset(text, &edit["range"]["start"]));
    let (mut result, mut end) = (String::new(), 0);
    for edit in edits {
        result += &text[end..offset(text, &edit["range"]["start"])];
        result += string(&edit["newText"]);
        end = offset(text, &edit["range"]["end"]);
    }
    result + &text[end..]
}

/// Where `$` stands in the first place that reads like `marked` without it.
pub(crate) fn find(text: &str, marked: &str) -> usize {
    let start = text.find(&marked.replace('$', ""));
    start.unwrap_or_else(|| panic!("no `{marked}` in:\n{text}")) + marked.find('$').unwrap_or(0)
}

#[track_caller]
pub(crate) fn list(value: &Value) -> &[Value] {
    value
        .as_array()
        .unwrap_or_else(|| panic!("not a list: {value}"))
}

#[track_caller]
pub(crate) fn string(value: &Value) -> &str {
    value
        .as_str()
        .unwrap_or_else(|| panic!("not a string: {value}"))
}

/// One field of each element.
#[track_caller]
pub(crate) fn strings<'a>(values: &'a Value, field: &str) -> Vec<&'a str> {
    list(values)
        .iter()
        .map(|value| string(&value[field]))
        .collect()
}

#[track_caller]
pub(crate) fn assert_contains(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no `{part}` in:\n{text}");
    }
}
