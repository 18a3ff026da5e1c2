//! Messages as bytes. Nothing that a client sends can end the stream, except its end.

use serde_json::Value;
use std::borrow::Cow;
use std::io::{self, BufRead, BufWriter, Read, Write};
use tower_lsp::jsonrpc::{Error, Id, Request, Response};

pub(super) enum Incoming {
    Request(Request),
    Response(Response),
    /// The answer to a message that could not be understood.
    Refusal(Response),
}

/// The next message, or none at the end of the input.
pub(super) fn read(input: &mut impl BufRead) -> Option<Incoming> {
    let mut body = read_frame(input)?;
    let parsed = serde_json::from_slice(&body).or_else(|_| {
        replace_lone_surrogates(&mut body);
        serde_json::from_str(&String::from_utf8_lossy(&body))
    });
    Some(match parsed {
        Ok(message) => classify(message),
        Err(_) => Incoming::Refusal(Response::from_error(Id::Null, Error::parse_error())),
    })
}

/// Writes one message, given in parts.
pub(super) fn write(output: &mut impl Write, body: &[&[u8]]) -> io::Result<()> {
    let length: usize = body.iter().map(|part| part.len()).sum();
    let header = format!("Content-Length: {length}\r\n\r\n");
    // A short message goes in one write, and a long one is not copied.
    let mut output = BufWriter::with_capacity((header.len() + length).min(64 << 10), output);
    output.write_all(header.as_bytes())?;
    body.iter().try_for_each(|part| output.write_all(part))?;
    output.flush()
}

fn read_frame(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.read_until(b'\n', &mut line).ok()? == 0 {
            return None;
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // The header may follow the rest of a body whose length was stated too low.
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = Some(value.trim().parse().unwrap_or(0));
        } else if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body).ok()?;
            return Some(body);
        }
    }
}

fn classify(mut message: Value) -> Incoming {
    let id = (message.get("id")).and_then(|id| serde_json::from_value(id.clone()).ok());
    let is_response = message.get("result").is_some() || message.get("error").is_some();
    let incoming = if message.get("method").is_some() {
        let params = message.as_object_mut().and_then(|map| map.remove("params"));
        let request = serde_json::from_value(message).ok();
        request.map(|request| Incoming::Request(with_params(request, params)))
    } else if is_response {
        serde_json::from_value(message).ok().map(Incoming::Response)
    } else {
        None
    };
    incoming.unwrap_or_else(|| {
        let id = id.filter(|_| !is_response).unwrap_or(Id::Null);
        Incoming::Refusal(Response::from_error(id, Error::invalid_request()))
    })
}

/// Gives a request its parameters, in the form that tower-lsp insists on.
fn with_params(request: Request, params: Option<Value>) -> Request {
    let (method, id, _) = request.into_parts();
    let params = match &*method {
        "shutdown" | "exit" | "bllp/status" => None,
        "initialized" => Some(serde_json::json!({})),
        _ => params.map(|mut params| {
            clamp_positions(&mut params);
            params
        }),
    };
    self::request(method, id, params)
}

pub(super) fn request(method: Cow<'static, str>, id: Option<Id>, params: Option<Value>) -> Request {
    let mut builder = Request::build(method);
    if let Some(id) = id {
        builder = builder.id(id);
    }
    if let Some(params) = params {
        builder = builder.params(params);
    }
    builder.finish()
}

/// Clients write "the end" as the largest number they have. Refusing it would lose the edit.
fn clamp_positions(value: &mut Value) {
    match value {
        Value::Array(values) => values.iter_mut().for_each(clamp_positions),
        Value::Object(fields) => {
            for (key, value) in fields {
                match value.as_f64() {
                    Some(number) if key == "line" || key == "character" => {
                        *value = (number as u32).into();
                    }
                    _ => clamp_positions(value),
                }
            }
        }
        _ => {}
    }
}

/// Turns each `\uD800` that has no partner into U+FFFD, which is as long in UTF-16.
fn replace_lone_surrogates(json: &mut [u8]) {
    let escape_at = |json: &[u8], at: usize| {
        let digits = json.get(at..at + 6)?.strip_prefix(b"\\u")?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while at < json.len() {
        at += match (escape_at(json, at), escape_at(json, at + 6)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => 12,
            (Some(0xD800..=0xDFFF), _) => {
                json[at..at + 6].copy_from_slice(b"\\uFFFD");
                6
            }
            _ if json[at] == b'\\' => 2,
            _ => 1,
        };
    }
}
