//! The parts of a self-contained HTML page: no script, and nothing to fetch. All text is escaped here.

use crate::plot::{Figure, escape};
use std::fmt::{self, Write};

/// Headings, each with its text.
pub(super) type Entries = Vec<(String, String)>;

/// Leaves out those without text.
pub(super) fn entries<'a>(all: impl IntoIterator<Item = (&'a str, Option<String>)>) -> Entries {
    all.into_iter().filter_map(|(heading, text)| Some((heading.into(), text?))).collect()
}

/// With a capital and a full stop.
pub(super) fn sentence(text: &str) -> String {
    let mut letters = text.trim_end_matches('.').chars();
    letters.next().map(|first| format!("{}{}.", first.to_uppercase(), letters.as_str())).unwrap_or_default()
}

pub(super) fn begin_page(out: &mut impl Write, title: &str, class: &str) -> fmt::Result {
    writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">")?;
    writeln!(out, r#"<meta name="viewport" content="width=device-width,initial-scale=1">"#)?;
    writeln!(out, "<title>{}</title><style>\n{}</style></head>", escape(title), include_str!("report.css"))?;
    writeln!(out, r#"<body class="{class}">"#)
}

pub(super) fn end_page(out: &mut impl Write) -> fmt::Result {
    writeln!(out, "</body></html>")
}

pub(super) fn heading(out: &mut impl Write, level: u8, text: &str) -> fmt::Result {
    writeln!(out, "<h{level}>{}</h{level}>", escape(text))
}

pub(super) fn paragraph(out: &mut impl Write, class: &str, text: &str) -> fmt::Result {
    if text.is_empty() { Ok(()) } else { writeln!(out, r#"<p class="{class}">{}</p>"#, escape(text)) }
}

pub(super) fn list(out: &mut impl Write, entries: &[(String, String)]) -> fmt::Result {
    if entries.is_empty() {
        return Ok(());
    }
    writeln!(out, "<dl>")?;
    for (heading, text) in entries {
        writeln!(out, "<dt>{}</dt><dd>{}</dd>", escape(heading), escape(text))?;
    }
    writeln!(out, "</dl>")
}

/// Side by side.
pub(super) fn figures(out: &mut impl Write, figures: impl IntoIterator<Item = Figure>) -> fmt::Result {
    writeln!(out, "<figure>{}</figure>", figures.into_iter().map(|figure| figure.svg()).collect::<String>())
}

/// Each column has a heading, and says whether it holds numbers.
pub(super) fn table(
    out: &mut impl Write,
    columns: &[(&str, bool)],
    rows: impl IntoIterator<Item = Vec<String>>,
) -> fmt::Result {
    let row = |tag: &str, cells: &mut dyn Iterator<Item = &str>| {
        let cell = |(text, &(_, is_number)): (&str, &(&str, bool))| {
            format!("<{tag}{}>{}</{tag}>", if is_number { r#" class="n""# } else { "" }, escape(text))
        };
        format!("<tr>{}</tr>", cells.zip(columns).map(cell).collect::<String>())
    };
    writeln!(
        out,
        r#"<div class="table"><table><thead>{}</thead><tbody>"#,
        row("th", &mut columns.iter().map(|c| c.0))
    )?;
    rows.into_iter()
        .try_for_each(|cells| writeln!(out, "{}", row("td", &mut cells.iter().map(String::as_str))))?;
    writeln!(out, "</tbody></table></div>")
}

/// What stays together on a printed page.
#[derive(Default)]
pub(super) struct Section<'a> {
    pub title: &'a str,
    pub text: String,
    pub entries: Entries,
    pub figures: Vec<Figure>,
}

impl<'a> Section<'a> {
    pub fn new(title: &'a str, text: impl Into<String>, figures: impl IntoIterator<Item = Figure>) -> Self {
        Self { title, text: text.into(), entries: Vec::new(), figures: figures.into_iter().collect() }
    }

    pub fn write(self, out: &mut impl Write, level: u8) -> fmt::Result {
        writeln!(out, "<section>")?;
        heading(out, level, self.title)?;
        paragraph(out, "", &self.text)?;
        list(out, &self.entries)?;
        figures(out, self.figures)?;
        writeln!(out, "</section>")
    }
}
