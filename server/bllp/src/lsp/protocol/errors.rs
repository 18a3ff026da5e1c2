//! The errors with which a request can end.

use tower_lsp::jsonrpc::{Error, ErrorCode};

/// LSP's `RequestFailed`: the request is valid, and the message says why it cannot be done.
pub(crate) fn refusal(message: String) -> Error {
    Error {
        code: ErrorCode::ServerError(-32803),
        message: message.into(),
        data: None,
    }
}

/// What a request gets when answering it panics. The panic itself goes to standard error.
pub(crate) fn internal_error() -> Error {
    Error {
        message: "bllp failed on this request, which is a bug; its log has the details".into(),
        ..Error::internal_error()
    }
}
