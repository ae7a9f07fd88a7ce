//! Verdicts, as every command sees them.
