//! Editor queries over a bllp analysis.
