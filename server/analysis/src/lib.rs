//! Files, names and the per-definition cache of bllp.
