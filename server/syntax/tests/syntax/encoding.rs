use bllp_syntax::{DecodeError, decode};

const TEXT: &str = "def 𝛂 = λx. x\r\n";

#[test]
fn unicode_files_decode_and_encode_back() {
    for text in [TEXT.to_owned(), format!("\u{feff}{TEXT}")] {
        let little = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [little, big, text.into_bytes()] {
            let (decoded, encoding) = decode(&bytes).unwrap();
            assert_eq!(decoded, TEXT);
            assert_eq!(encoding.encode(&decoded), bytes);
        }
    }
}

#[test]
fn other_files_name_the_cause() {
    let error = |bytes: &[u8]| decode(bytes).unwrap_err();
    assert_eq!(
        error(b"def a = 1\r\n-- caf\xe9\r\n"),
        DecodeError::InvalidUtf8 {
            line: 2,
            byte: 0xe9
        }
    );
    assert_eq!(error(b"\xff\xfe\0\0d\0\0\0"), DecodeError::Utf32);
    assert_eq!(
        error(b"\xff\xfed\0\x00\xd8"),
        DecodeError::InvalidUtf16 { line: 1 }
    );
    assert_eq!(error(b"\x89PNG\r\n\x1a\n\0\0"), DecodeError::Binary);
}
