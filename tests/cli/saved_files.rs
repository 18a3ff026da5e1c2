//! Files as people save them give the result of a clean one.

use crate::shell::{Folder, check};

const CLEAN: &str = "-- Café.\ndef café x = μa. [a] x\n\ndef main =\n  café 1\ndef broken = oops\n";

pub(crate) fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_variant_gives_the_same_result() {
    let marked = format!("\u{feff}{CLEAN}");
    let variants = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN
            .replacen('\n', "\r", 1)
            .replacen('\n', "\r\n", 1)
            .into(),
        CLEAN.replace(' ', "\t").into(),
        CLEAN.replace(' ', "\u{a0}").into(),
        CLEAN.replace('μ', "\u{b5}").into(),
        CLEAN.replacen('é', "e\u{301}", 2).into(),
        CLEAN
            .replace("Café.", "\u{c}def \u{85}def \u{2028}def")
            .into(),
        CLEAN.trim_end().into(),
    ];
    let clean = check(CLEAN, "steps");
    assert_eq!(
        (clean.weight("main"), clean.codes()),
        (Some("3"), vec!["unbound-name"])
    );
    for (at, bytes) in variants.into_iter().enumerate() {
        assert_eq!(check(bytes, "steps"), clean, "variant {at}");
    }
}

#[test]
fn errors_show_the_same_lines_with_any_line_ending() {
    let shown = |text: &str| Folder::with("a.lmu", text).bllp(&["check", "a.lmu"]).stderr;
    let text = "def a = 1\ndef b =\n  (a\n  + a\n";
    assert!(shown(text).contains("a.lmu:4:5"));
    assert_eq!(shown(&text.replace('\n', "\r")), shown(text));
    assert_eq!(shown(&text.replace('\n', "\r\n")), shown(text));
}

#[test]
fn an_unknown_encoding_names_its_cause() {
    let output = Folder::with("a.lmu", b"def a = 1\n-- Caf\xe9.\n").bllp(&["check", "a.lmu"]);
    assert_eq!(output.status, 2);
    assert!(
        output
            .stderr
            .contains("line 2 has the byte 0xE9, which is not valid UTF-8"),
        "{output:?}"
    );
}
