//! Bounded polarized linear logic: proofs and cut elimination.
