//! Paths as people type them.

use std::path::{MAIN_SEPARATOR, PathBuf, is_separator};

/// With `~/` as the home folder.
pub fn expand(text: &str) -> PathBuf {
    match (text.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => text.into(),
    }
}

/// The text extended as far as the names in its folder agree, and those names if there are several.
pub fn complete(text: &str) -> (String, Vec<String>) {
    let (folder, start) = text.split_at(text.rfind(is_separator).map_or(0, |at| at + 1));
    let entries = std::fs::read_dir(expand(if folder.is_empty() { "." } else { folder }))
        .into_iter()
        .flatten()
        .flatten();
    let mut names: Vec<String> = entries
        .filter_map(|entry| {
            let name = entry.file_name().into_string().ok()?;
            let wanted = name.starts_with(start) && (!name.starts_with('.') || !start.is_empty());
            wanted.then(|| if entry.path().is_dir() { format!("{name}{MAIN_SEPARATOR}") } else { name })
        })
        .collect();
    names.sort_unstable();
    let (Some(first), Some(last)) = (names.first(), names.last()) else { return (text.into(), names) };
    let shared: String =
        first.chars().zip(last.chars()).take_while(|(one, other)| one == other).map(|(c, _)| c).collect();
    (format!("{folder}{shared}"), if names.len() > 1 { names } else { Vec::new() })
}

/// `stem.extension` in the working folder or, if that is taken, `stem-2.extension` and so on.
pub fn unused(stem: &str, extension: &str) -> String {
    let name = |n| if n == 1 { format!("{stem}.{extension}") } else { format!("{stem}-{n}.{extension}") };
    (1..1000).map(name).find(|name| !PathBuf::from(name).exists()).unwrap_or_else(|| name(1000))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn completion_goes_as_far_as_the_names_agree() {
        let folder = tempfile::tempdir().unwrap();
        for name in ["sky-é1.tle", "sky-é2.tle", ".hidden"] {
            std::fs::write(folder.path().join(name), "").unwrap();
        }
        std::fs::create_dir(folder.path().join("old")).unwrap();
        let within = |rest: &str| format!("{}/{rest}", folder.path().display());
        assert_eq!(complete(&within("s")), (within("sky-é"), vec!["sky-é1.tle".into(), "sky-é2.tle".into()]));
        assert_eq!(complete(&within("o")), (within("old/"), vec![]));
        assert_eq!(complete(&within("")).1.len(), 3);
        assert_eq!(complete(&within("x/y")), (within("x/y"), vec![]));
    }
}
