//! Keeps other people's text from acting on a spreadsheet.

/// Whether a spreadsheet would evaluate the cell. Such a cell is written behind an apostrophe, and so is one
/// that already looks guarded, so that reading can always take one off.
pub(super) fn needs_guard(cell: &str) -> bool {
    cell.trim_start_matches(['\'', ' ']).starts_with(['=', '+', '-', '@'])
}

/// Undoes the guard of [`needs_guard`].
pub(super) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(cell)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_guard_is_taken_off() {
        assert_eq!(["'=1+1", "''=1", "'tis", "=1"].map(unguarded), ["=1+1", "'=1", "'tis", "=1"]);
    }
}
