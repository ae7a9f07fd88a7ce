//! Filters such as `centaur i:97..99 -type:intact family:none`. A row must pass every term.

use super::columns::Style;
use super::{Field, Value};
use crate::orbit::Epoch;
use crate::view_model::Analysis;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum BadFilter {
    #[error("no field {key:?}; try {known}")]
    Field { key: String, known: String },
    #[error("{key} takes a number or a range, as {key}:5, {key}:5..9, {key}:>5 or {key}:none")]
    Number { key: &'static str },
    #[error("{key} takes a date or a range, as {key}:2022, {key}:2019-04..2021 or {key}:none")]
    Date { key: &'static str },
}

#[derive(Debug, Clone)]
enum Test {
    /// In any text, or the whole of the id.
    Anywhere {
        text: String,
        id: Option<f64>,
    },
    Missing(Field),
    Contains(Field, String),
    Equals(Field, String),
    /// Dates count in days.
    Within(Field, f64, f64),
}

#[derive(Debug, Clone)]
pub struct Filter {
    fields: &'static [Field],
    /// Each with the outcome that passes.
    terms: Vec<(Test, bool)>,
}

impl Filter {
    pub fn parse(text: &str, fields: &'static [Field]) -> Result<Self, BadFilter> {
        let mut terms = Vec::new();
        for word in text.split_whitespace().map(str::to_ascii_lowercase) {
            let (word, wanted) = word.strip_prefix('-').map_or((&*word, true), |rest| (rest, false));
            match word.split_once(':') {
                None if word.is_empty() => {}
                None => terms
                    .push((Test::Anywhere { text: word.into(), id: number(word).map(|(id, _)| id) }, wanted)),
                Some((key, value)) => {
                    let field =
                        fields.iter().find(|field| field.key == key).ok_or_else(|| BadFilter::Field {
                            key: key.into(),
                            known: fields.iter().map(|field| field.key).collect::<Vec<_>>().join(" "),
                        })?;
                    // A term still being typed passes everything.
                    if !value.is_empty() {
                        terms.push((Test::on(*field, value)?, wanted));
                    }
                }
            }
        }
        Ok(Self { fields, terms })
    }

    pub fn passes(&self, analysis: &Analysis, row: usize) -> bool {
        self.terms.iter().all(|(test, wanted)| test.holds(self.fields, analysis, row) == *wanted)
    }
}

impl Test {
    fn on(field: Field, value: &str) -> Result<Self, BadFilter> {
        let key = field.key;
        let range = match (value, field.style) {
            ("none", _) => return Ok(Self::Missing(field)),
            // One name may be part of another, as w+O is of 2w+O.
            _ if key == "resonance" => return Ok(Self::Equals(field, value.into())),
            (_, Style::Text | Style::Remark) => return Ok(Self::Contains(field, value.into())),
            _ if key == "date" || matches!(field.style, Style::Date) => {
                range(value, date).ok_or(BadFilter::Date { key })
            }
            _ => range(value, number).ok_or(BadFilter::Number { key }),
        };
        range.map(|(low, high)| Self::Within(field, low, high))
    }

    fn holds(&self, fields: &[Field], analysis: &Analysis, row: usize) -> bool {
        let contains = |field: &Field, part: &str| match (field.value)(analysis, row) {
            Value::Text(text) => {
                text.as_bytes().windows(part.len()).any(|w| w.eq_ignore_ascii_case(part.as_bytes()))
            }
            _ => false,
        };
        match self {
            Self::Anywhere { text, id } => fields.iter().any(|field| match field.style {
                Style::Text => contains(field, text),
                _ => {
                    field.key == "id"
                        && id.is_some_and(|id| (field.value)(analysis, row) == Value::Number(id))
                }
            }),
            Self::Missing(field) => (field.value)(analysis, row) == Value::None,
            Self::Contains(field, part) => contains(field, part),
            Self::Equals(field, word) => {
                matches!((field.value)(analysis, row), Value::Text(text) if text.eq_ignore_ascii_case(word))
            }
            Self::Within(field, low, high) => match (field.value)(analysis, row) {
                Value::Number(number) => (*low..=*high).contains(&number),
                Value::Date(epoch) => (*low..*high).contains(&epoch.days()),
                _ => false,
            },
        }
    }
}

/// `read` gives a value and where the span that it names ends: a date's year or month, a number's last digit.
fn range(text: &str, read: fn(&str) -> Option<(f64, Span)>) -> Option<(f64, f64)> {
    let ends = text
        .split_once("..")
        .or(text.strip_prefix('>').map(|low| (low, "")))
        .or(text.strip_prefix('<').map(|high| ("", high)));
    let Some((low, high)) = ends else {
        return read(text).map(|read| match read {
            (value, Span::Rounded(half)) => (value - half, value + half),
            (start, Span::Until(end)) => (start, end),
        });
    };
    let low = if low.is_empty() { f64::NEG_INFINITY } else { read(low)?.0 };
    let high = match (high, read(high)) {
        ("", _) => f64::INFINITY,
        (_, Some((_, Span::Until(end)))) if !text.starts_with('<') => end,
        (_, read) => read?.0,
    };
    Some((low.min(high), low.max(high)))
}

enum Span {
    /// Whatever rounds to it, within this much.
    Rounded(f64),
    Until(f64),
}

/// With or without the F of a family's id.
fn number(text: &str) -> Option<(f64, Span)> {
    let value =
        text.strip_prefix('f').unwrap_or(text).parse().ok().filter(|value: &f64| value.is_finite())?;
    let decimals = text.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    Some((value, Span::Rounded(0.5 * 0.1_f64.powi(decimals as i32))))
}

/// A year, a month or a day.
fn date(text: &str) -> Option<(f64, Span)> {
    let (rest, months, days) = match text.split('-').count() {
        1 => ("-01-01", 12, 0),
        2 => ("-01", 1, 0),
        _ => ("", 0, 1),
    };
    let start: Epoch = format!("{text}{rest}").parse().ok()?;
    let end = start.datetime().checked_add_months(chrono::Months::new(months))?;
    Some((start.days(), Span::Until(Epoch::from_datetime(end).days() + f64::from(days))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::present::{FAMILY_FIELDS, OBJECT_FIELDS, Sort};
    use crate::view_model::sample;

    fn families(text: &str) -> Vec<i64> {
        let (analysis, filter) = (sample::analysis(), Filter::parse(text, FAMILY_FIELDS).unwrap());
        (0..analysis.families.len())
            .filter(|&row| filter.passes(&analysis, row))
            .map(|row| analysis.families[row].id())
            .collect()
    }

    #[test]
    fn words_ranges_and_negation_combine() {
        assert_eq!(families("HERON"), [1]);
        assert_eq!(families("f3"), [3]);
        assert_eq!(families("i:97..99 -heron"), [2]);
        assert_eq!(families("size:>100 a:<8000 name:"), [1, 2]);
        assert_eq!(families("i:12"), [3]);
        assert_eq!(families("date:2022-11"), [1]);
        assert_eq!(families("date:2019..2022"), [1, 3]);
        assert_eq!(families("date:none launch:none"), [4]);
    }

    #[test]
    fn objects_are_found_by_type_and_family() {
        let analysis = sample::analysis();
        let count = |text| {
            let filter = Filter::parse(text, OBJECT_FIELDS).unwrap();
            (0..analysis.sky.entries.len()).filter(|&row| filter.passes(&analysis, row)).count()
        };
        assert_eq!(
            [count("family:F3"), count("type:unidentified"), count("type:debris family:none")],
            [60, 12, 200]
        );
    }

    #[test]
    fn mistakes_name_the_remedy() {
        let error = |text| Filter::parse(text, FAMILY_FIELDS).unwrap_err().to_string();
        assert!(error("incl:5").contains("try interest status id"));
        assert!(error("i:high").contains("i:5..9") && error("date:22").contains("date:2022"));
    }

    #[test]
    fn rows_without_a_value_sort_last_either_way() {
        for (descending, expected) in [(true, [0, 2, 1, 3]), (false, [1, 2, 0, 3])] {
            let mut rows = vec![3, 2, 1, 0];
            Sort { key: "date", descending }.apply(FAMILY_FIELDS, &sample::analysis(), &mut rows);
            assert_eq!(rows, expected);
        }
    }
}
