//! A table's rows, filtered and sorted, and the place of its cursor.

use super::bindings::Action;
use crate::family::FamilyId;
use crate::orbit::ObjectId;
use crate::present::{FAMILY_FIELDS, Field, Filter, OBJECT_FIELDS, Sort};
use crate::view_model::{Analysis, Verdict};
use std::fmt;
use std::sync::Arc;

/// What a row leads to, or a verdict is on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum About {
    Family(FamilyId),
    Object(ObjectId),
}

impl About {
    pub fn verdict(self, analysis: &Analysis) -> Option<&Verdict> {
        match self {
            Self::Family(id) => analysis.family(id).map(|family| &family.verdict),
            Self::Object(id) => analysis.object_verdict(id),
        }
    }
}

impl fmt::Display for About {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Family(id) => write!(f, "F{id}"),
            Self::Object(id) => write!(f, "object {id}"),
        }
    }
}

/// A place in a list, and the part of the list that is on the screen.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Cursor {
    pub at: usize,
    top: usize,
    height: usize,
}

impl Cursor {
    /// Ignores actions that are not movements.
    pub fn step(&mut self, action: Action, length: usize) {
        let page = self.height.saturating_sub(1).max(1);
        let at = match action {
            Action::Up => self.at.saturating_sub(1),
            Action::Down => self.at + 1,
            Action::PageUp => self.at.saturating_sub(page),
            Action::PageDown => self.at + page,
            Action::First => 0,
            Action::Last => length,
            _ => self.at,
        };
        self.at = at.min(length.saturating_sub(1));
    }

    /// The places to show on `height` lines, scrolled no more than keeps the cursor in sight.
    pub fn window(&mut self, length: usize, height: usize) -> std::ops::Range<usize> {
        self.height = height;
        self.at = self.at.min(length.saturating_sub(1));
        self.top = self
            .top
            .max((self.at + 1).saturating_sub(height))
            .min(self.at)
            .min(length.saturating_sub(height));
        self.top..length.min(self.top + height)
    }

    /// For text, which scrolls without a cursor: `at` is the top line.
    pub fn page(&mut self, length: usize, height: usize) -> std::ops::Range<usize> {
        self.height = height;
        self.at = self.at.min(length.saturating_sub(height));
        self.at..length.min(self.at + height)
    }

    /// The place shown on a line of the window.
    pub fn on_line(&self, line: usize) -> usize {
        self.top + line
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Source {
    Families,
    Objects,
    Members(FamilyId),
    Picked(Arc<Vec<ObjectId>>),
}

impl Source {
    pub fn fields(&self) -> &'static [Field] {
        if *self == Self::Families { FAMILY_FIELDS } else { OBJECT_FIELDS }
    }

    pub fn length(&self, analysis: &Analysis) -> usize {
        match self {
            Self::Families => analysis.families.len(),
            Self::Objects => analysis.sky.entries.len(),
            Self::Members(id) => analysis.family(*id).map_or(0, |family| family.rows.len()),
            Self::Picked(ids) => ids.len(),
        }
    }
}

/// What a table should list. Answering it can take longer than a frame, so it can be sent to another thread.
#[derive(Debug, Clone)]
pub struct Query {
    pub source: Source,
    pub analysis: Analysis,
    only_findings: bool,
    filter: Option<Filter>,
    sort: Sort,
    ticket: u64,
}

impl Query {
    pub fn rows(&self) -> Vec<u32> {
        let mut rows: Vec<u32> = match &self.source {
            Source::Picked(ids) => {
                ids.iter().filter_map(|&id| Some(self.analysis.sky.row(id)? as u32)).collect()
            }
            Source::Members(id) => {
                self.analysis.family(*id).map(|family| family.rows.clone()).unwrap_or_default()
            }
            Source::Families => {
                let listed = self.analysis.families.iter().zip(0..).filter(|(family, _)| {
                    family.merged_into.is_none() && !(self.only_findings && family.findings.is_empty())
                });
                listed.map(|(_, row)| row).collect()
            }
            source => (0..source.length(&self.analysis) as u32).collect(),
        };
        if let Some(filter) = &self.filter {
            rows.retain(|&row| filter.passes(&self.analysis, row as usize));
        }
        self.sort.apply(self.source.fields(), &self.analysis, &mut rows);
        rows
    }
}

#[derive(Debug, Clone, Copy)]
enum Landing {
    Top,
    On(i64),
}

#[derive(Debug, Clone)]
pub struct Listing {
    pub source: Source,
    /// The analysis that the rows index, which lags the newest while a query is out.
    pub analysis: Analysis,
    pub rows: Arc<Vec<u32>>,
    pub cursor: Cursor,
    pub sort: Sort,
    /// Whether families without findings are left out.
    pub only_findings: bool,
    /// The last filter that could be read.
    pub filter_text: String,
    /// Where the user's last request puts the cursor, until its rows arrive.
    landing: Option<Landing>,
    /// Whether the rows no longer answer the analysis, the filter or the order.
    pub stale: bool,
    filter: Option<Filter>,
    ticket: u64,
}

impl Listing {
    pub fn new(source: Source) -> Self {
        let sort = Sort::by(match source {
            Source::Families => "interest",
            Source::Objects | Source::Picked(_) => "id",
            Source::Members(_) => "prob",
        });
        let (analysis, rows, cursor, filter_text) = Default::default();
        Self {
            source,
            analysis,
            rows,
            cursor,
            sort,
            filter_text,
            landing: Some(Landing::Top),
            only_findings: false,
            stale: true,
            filter: None,
            ticket: 0,
        }
    }

    pub fn row(&self) -> Option<usize> {
        self.rows.get(self.cursor.at).map(|&row| row as usize)
    }

    /// The selected family's or object's id.
    pub fn id(&self) -> Option<i64> {
        self.row().map(|row| match self.source {
            Source::Families => self.analysis.families[row].id(),
            _ => self.analysis.sky.entries[row].object.id,
        })
    }

    /// Puts the cursor on an id, if it is listed.
    pub fn select(&mut self, id: i64) -> bool {
        let row =
            if self.source == Source::Families { self.analysis.place(id) } else { self.analysis.sky.row(id) };
        let place = row.and_then(|row| self.rows.iter().position(|&listed| listed as usize == row));
        place.map(|place| self.cursor.at = place).is_some()
    }

    /// Puts the cursor on an id once the rows are up to date.
    pub fn seek(&mut self, id: i64) {
        (self.landing, self.stale) = (Some(Landing::On(id)), true);
    }

    /// Whether the rows on the screen are about to be replaced at the user's request.
    pub fn is_awaited(&self) -> bool {
        self.landing.is_some()
    }

    /// A new filter starts from the top.
    pub fn set_filter(&mut self, text: &str) -> Result<(), String> {
        match text.trim() {
            text if text == self.filter_text => {}
            "" => self.clear_filter(),
            text => {
                self.filter =
                    Some(Filter::parse(text, self.source.fields()).map_err(|error| error.to_string())?);
                (self.filter_text, self.landing, self.stale) = (text.into(), Some(Landing::Top), true);
            }
        }
        Ok(())
    }

    /// Keeps the selection.
    pub fn clear_filter(&mut self) {
        self.landing = Some(self.id().map_or(Landing::Top, Landing::On));
        (self.filter, self.filter_text, self.stale) = (None, String::new(), true);
    }

    pub fn show_findings(&mut self, only_findings: bool) {
        let landing = self.id().filter(|_| !only_findings).map_or(Landing::Top, Landing::On);
        (self.only_findings, self.landing, self.stale) = (only_findings, Some(landing), true);
    }

    pub fn set_sort(&mut self, sort: Sort) {
        (self.sort, self.landing, self.stale) = (sort, Some(Landing::Top), true);
    }

    pub fn query(&mut self, analysis: &Analysis) -> Query {
        (self.stale, self.ticket) = (false, self.ticket + 1);
        Query {
            source: self.source.clone(),
            analysis: analysis.clone(),
            only_findings: self.only_findings,
            filter: self.filter.clone(),
            sort: self.sort,
            ticket: self.ticket,
        }
    }

    /// Drops the answer to any query but its own last. Gives back the analysis that it no longer needs.
    pub fn receive(&mut self, query: Query, rows: Vec<u32>) -> Analysis {
        if query.source != self.source || query.ticket != self.ticket {
            return query.analysis;
        }
        let landing = self.landing.take().or(self.id().map(Landing::On));
        let old = std::mem::replace(&mut self.analysis, query.analysis);
        self.rows = Arc::new(rows);
        self.cursor.at = self.cursor.at.min(self.rows.len().saturating_sub(1));
        match landing {
            Some(Landing::On(id)) => drop(self.select(id)),
            _ => self.cursor.at = 0,
        }
        old
    }
}
