//! Text for people to read.

use std::borrow::Cow;

/// The text with a space for whatever could steer a terminal, reorder a line or spoil XML.
pub fn harmless(text: &str) -> Cow<'_, str> {
    let steers = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    if text.bytes().all(|byte| (b' '..=b'~').contains(&byte)) || !text.contains(steers) {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(text.replace(steers, " "))
    }
}

/// `28,488`.
#[cfg(feature = "cli")]
pub fn grouped(count: usize) -> String {
    let mut digits = count.to_string();
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    digits
}

/// `1 object`, `2,000 objects`.
#[cfg(feature = "cli")]
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_and_bidirectional_marks_are_replaced() {
        assert_eq!(harmless("a\x1b[2J\u{9b}\u{202e}é"), "a [2J  é");
    }

    #[test]
    fn thousands_are_separated() {
        assert_eq!(
            [0, 999, 1000, 28_488, 1_234_567].map(grouped),
            ["0", "999", "1,000", "28,488", "1,234,567"]
        );
    }
}
