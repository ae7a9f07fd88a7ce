//! Keeps other people's text from acting on a terminal or a spreadsheet.

use std::borrow::Cow;

/// The text with every control character, and every mark that reorders a line, replaced by a space.
pub fn harmless(text: &str) -> Cow<'_, str> {
    let acts = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if text.bytes().all(|byte| (b' '..=b'~').contains(&byte)) || !text.contains(acts) {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(text.replace(acts, " "))
    }
}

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
    fn escapes_go_and_accents_stay() {
        assert_eq!(harmless("a\x1b[2Jb\u{9b}c\u{202e}é"), "a [2Jb c é");
    }

    #[test]
    fn only_a_guard_is_taken_off() {
        assert_eq!(["'=1+1", "''=1", "'tis", "=1"].map(unguarded), ["=1+1", "'=1", "'tis", "=1"]);
    }
}
