//! The K machine and reduction for the lambda-mu calculus.
