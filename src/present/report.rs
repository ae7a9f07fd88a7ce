//! A self-contained HTML page: no script, and nothing to fetch.

use super::{OBJECT_FIELDS, Subject, View};
use crate::analysis::{Analysis, Axes, Candidate, RewoundFamily, Space};
use crate::plot::escape;
use crate::text::grouped;
use std::fmt::{self, Write};

const STYLE: &str = "body{font:15px/1.5 system-ui,sans-serif;color:#222;background:#fff;max-width:62rem;margin:2rem auto;padding:0 1rem}\
h2{border-top:1px solid #ccc;padding-top:1rem;margin-top:2rem}\
dl{display:grid;grid-template-columns:max-content 1fr;gap:.3rem 1.2rem}dt{font-weight:600}dd{margin:0;overflow-wrap:anywhere}\
svg{max-width:100%;height:auto}table{border-collapse:collapse;font-size:13px;font-variant-numeric:tabular-nums}\
th,td{padding:.1rem .6rem;text-align:left;border-bottom:1px solid #e8e8e8}.n{text-align:right}small{color:#666}";

const MEMBER_COLUMNS: [&str; 11] =
    ["id", "name", "designator", "prob", "a", "e", "i", "quality", "perigee", "apogee", "status"];

/// Each family comes with its orbits at the break-up, if it is dated.
pub fn report(analysis: &Analysis, families: &[(&Candidate, Option<RewoundFamily>)]) -> String {
    fmt::from_fn(|out| write_page(out, analysis, families)).to_string()
}

fn write_page(
    out: &mut impl Write,
    analysis: &Analysis,
    families: &[(&Candidate, Option<RewoundFamily>)],
) -> fmt::Result {
    let title = match families {
        [(only, _)] => escape(&format!("Break-up family {}", only.title())),
        _ => format!("{} break-up families", families.len()),
    };
    writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">")?;
    writeln!(out, r#"<meta name="viewport" content="width=device-width,initial-scale=1">"#)?;
    writeln!(out, "<title>{title}</title><style>{STYLE}</style></head><body>\n<h1>{title}</h1>")?;
    writeln!(
        out,
        "<p><small>Found by orbkin {} from the orbits alone, among {} objects in orbit on {}. \
         Designators were compared afterwards. The members' a, e and i are proper elements.</small></p>",
        env!("CARGO_PKG_VERSION"),
        grouped(analysis.sky.in_orbit()),
        analysis.sky.date.map(|epoch| epoch.date()).unwrap_or_default(),
    )?;
    writeln!(out, "<p><small>Clustering: {}.</small></p>", escape(&analysis.recipe))?;
    if families.len() > 1 {
        writeln!(out, "<ul>")?;
        for (family, _) in families {
            let (id, title, size) = (family.id(), escape(&family.title()), family.rows.len());
            writeln!(
                out,
                r##"<li><a href="#F{id}">{title}</a>: {size} members, {}</li>"##,
                family.broke_up()
            )?;
        }
        writeln!(out, "</ul>")?;
    }
    for (family, rewound) in families {
        if families.len() > 1 {
            writeln!(out, r#"<h2 id="F{}">{}</h2>"#, family.id(), escape(&family.title()))?;
        }
        write_family(out, analysis, family, rewound.as_ref())?;
    }
    writeln!(out, "</body></html>")
}

fn write_family(
    out: &mut impl Write,
    analysis: &Analysis,
    family: &Candidate,
    rewound: Option<&RewoundFamily>,
) -> fmt::Result {
    writeln!(out, "<dl><dt>Members</dt><dd>{}</dd>", grouped(family.rows.len()))?;
    if !family.gone {
        writeln!(
            out,
            "<dt>Confidence</dt><dd>{:.2} that it comes from one parent</dd>",
            family.family.confidence
        )?;
    }
    for (heading, text) in family.description(analysis) {
        writeln!(out, "<dt>{heading}</dt><dd>{}</dd>", escape(&text))?;
    }
    writeln!(out, "</dl>")?;

    let view = |axes, space| View { axes, space, ..View::of(Subject::Family(family.id())) };
    for axes in [Axes::AI, Axes::Gabbard] {
        out.write_str(&view(axes, Space::Proper).figure(analysis, None).svg())?;
    }
    if rewound.is_some() {
        out.write_str(&view(Axes::Orbits, Space::Breakup).figure(analysis, rewound).svg())?;
    }
    out.write_str(&view(Axes::AI, Space::All).figure(analysis, rewound).svg())?;

    let columns: Vec<_> = OBJECT_FIELDS.iter().filter(|field| MEMBER_COLUMNS.contains(&field.key)).collect();
    let class = |number: bool| if number { r#" class="n""# } else { "" };
    write!(out, "<h3>Members</h3>\n<table><thead><tr>")?;
    for field in &columns {
        write!(out, "<th{}>{}</th>", class(field.is_number()), field.title)?;
    }
    writeln!(out, "</tr></thead><tbody>")?;
    for &row in &family.rows {
        write!(out, "<tr>")?;
        for field in &columns {
            write!(
                out,
                "<td{}>{}</td>",
                class(field.is_number()),
                escape(&field.shown(analysis, row as usize))
            )?;
        }
        writeln!(out, "</tr>")?;
    }
    writeln!(out, "</tbody></table>")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::sample;
    use crate::catalogue::Ruling;

    #[test]
    fn a_page_has_evidence_members_and_plots_and_keeps_notes_as_text() {
        let analysis = sample::analysis();
        let hostile = || "<script src=//x></script>".to_string();
        let analysis = analysis.judged(
            &[Ruling::Name(hostile()), Ruling::Note(hostile())].map(|r| sample::decision(&analysis, 3, r)),
        );
        let family = analysis.family(3).unwrap();
        let page = report(
            &analysis,
            &[(family, Some(sample::rewound(&analysis, 3, family.family.breakup.unwrap().epoch)))],
        );
        assert!(page.contains(&family.family.evidence) && page.contains("&lt;script"));
        assert_eq!((page.matches("<tr>").count(), page.matches("<svg xmlns").count()), (61, 4));
        assert!(!page.contains("<script") && !page.contains("href=\"http"));
    }
}
