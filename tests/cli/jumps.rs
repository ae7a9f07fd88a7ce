//! Jumps, and the warnings that they raise.
