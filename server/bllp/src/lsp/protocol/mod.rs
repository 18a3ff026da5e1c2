//! The terms in which the client speaks. Nothing here knows the state.

pub(crate) mod abilities;
pub(crate) mod errors;
pub(crate) mod lines;
pub(crate) mod settings;
pub(crate) mod uris;
pub(crate) mod written;
