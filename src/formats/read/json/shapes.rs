//! Finds the records in JSON of any usual shape: in lists or one a line, keyed by name or number, in nested
//! parts, by columns, or as rows under a list of column names. Only a table that comes by columns is held whole.

use super::cells::{self, Cells, blank_row};
use super::scope::{Part, Scope, are_siblings, field_of_label};
use crate::formats::read::conventions::Rows;
use crate::formats::read::fields::Fields;
use crate::formats::read::keys::{Field, Key, Keys, POSITION};
use crate::formats::read::{DEEPEST_NESTING, Flow, MOST_HELD_BYTES, tle_text};

/// A list with this many numbers is meant as an orbit.
const ELEMENT_COUNT: usize = 6;

pub(super) enum Token<'a> {
    Object,
    List,
    End,
    Label(&'a str),
    Scalar(&'a str),
}

pub(super) struct Shapes<'a, 'b, 'c> {
    pub rows: &'a mut Rows<'b, 'c>,
    keys: Keys,
    /// The innermost open value. At first it is the file, which is a list of its values.
    scope: Scope,
    /// Those around it, outermost first.
    outer: Vec<Scope>,
}

impl<'a, 'b, 'c> Shapes<'a, 'b, 'c> {
    pub fn new(rows: &'a mut Rows<'b, 'c>) -> Self {
        Self { rows, keys: Keys::default(), scope: Scope::new(true, 1), outer: Vec::new() }
    }

    pub fn take(&mut self, token: Token, line: u64) -> Flow {
        match token {
            Token::Object | Token::List if self.outer.len() >= DEEPEST_NESTING => Err(self
                .rows
                .sink
                .refuse(line, format!("the JSON nests past the limit of {DEEPEST_NESTING}"))),
            Token::Object | Token::List => {
                let inner = Scope::new(matches!(token, Token::List), line);
                self.outer.push(std::mem::replace(&mut self.scope, inner));
                Ok(())
            }
            Token::Label(label) => {
                self.scope.counts_rows |= self.scope.length == 0 && label == "0";
                self.scope.key = self.keys.get(label, self.rows.sink.options);
                label.clone_into(&mut self.scope.label);
                Ok(())
            }
            Token::Scalar(text) => self.scalar(text, line),
            Token::End => self.close(),
        }
    }

    /// Gives up the open values after a fault, keeping the whole records that they hold.
    pub fn break_off(&mut self) -> Flow {
        loop {
            if let Some(part) = self.scope.held.take().filter(|(fields, _)| fields.names_an_orbit()) {
                self.emit(part)?;
            }
            let Some(outer) = self.outer.pop() else { return Ok(()) };
            self.scope = outer;
        }
    }

    pub fn finish(mut self) -> Flow {
        let loose = std::mem::take(&mut self.scope.cells);
        self.take_lines(&loose, self.scope.fields.line)?;
        self.report_strays()
    }

    fn scalar(&mut self, text: &str, line: u64) -> Flow {
        let (scope, parent) = (&mut self.scope, self.outer.last());
        scope.length += 1;
        if let Some(key) = scope.key {
            let axis = POSITION.iter().position(|&field| field == key.field);
            let component =
                axis.zip(parent.and_then(Scope::vector)).map(|(axis, keys)| keys[axis].with(key.unit));
            scope.fields.set(component.unwrap_or(key), text);
        }
        let is_in_a_column = parent.is_some_and(|parent| parent.key.is_some());
        if scope.is_list || is_in_a_column || scope.key.is_none() && tle_text::has_a_line(text) {
            let before = scope.cells.bytes();
            scope.cells.push(&scope.label, text);
            scope.held_bytes += scope.cells.bytes() - before;
            if self.outer.iter().chain([&self.scope]).map(|scope| scope.held_bytes).sum::<usize>()
                > MOST_HELD_BYTES
            {
                let (limit, remedy) = (MOST_HELD_BYTES >> 20, "write it by records, or as CSV");
                return Err(self.rows.sink.refuse(
                    line,
                    format!("the JSON's columns are past the limit of {limit} MiB; {remedy}"),
                ));
            }
        }
        Ok(())
    }

    fn close(&mut self) -> Flow {
        self.settle_columns()?;
        let (cells, line) = (std::mem::take(&mut self.scope.cells), self.scope.fields.line);
        if self.scope.is_list && self.scope.is_collection {
            let loose = cells.values().filter(|text| !tle_text::has_a_line(text)).count();
            self.scope.strays = (self.scope.strays.0.max(line), self.scope.strays.1 + loose);
        }
        self.report_strays()?;
        let key = self.outer.last().and_then(|parent| parent.key);
        let is_plain = !cells.is_empty() && cells.len() == self.scope.length;
        // A column's labels may include a name that reads as a field's, such as OBJECT M.
        let own = &self.scope.fields;
        let is_column = key.is_some() && !own.is_record() && 2 * own.keys().count() < cells.len();
        let is_passed_up = is_plain && (is_column || self.scope.is_list);
        if !is_passed_up && !self.scope.is_list && !own.names_lines() {
            self.take_lines(&cells, line)?;
        }
        let fields = self.own_record()?;
        let Some(outer) = self.outer.pop() else { return Ok(()) };
        let closed = std::mem::replace(&mut self.scope, outer);
        self.scope.holds_records |= closed.holds_records;
        match key {
            Some(key) if is_passed_up => {
                self.take_column(key, cells);
                self.scope.add_details(&fields);
            }
            _ if is_passed_up => self.take_list(cells, line)?,
            _ if closed.is_list => self.take_lines(&cells, line)?,
            _ if closed.holds_records && !fields.names_an_orbit() => {}
            _ if fields.is_record() || self.scope.is_collection && fields.has(Field::Number) => {
                self.take_part((fields, self.scope.label.clone()))?
            }
            _ => {
                self.count_stray(line);
                self.scope.add_details(&fields);
            }
        }
        self.scope.length += 1;
        Ok(())
    }

    /// The open object's values, joined with those of its parts.
    fn own_record(&mut self) -> Flow<Fields> {
        let scope = &self.scope;
        let is_apart = |(held, _): &Part| held.names_an_orbit() && scope.fields.names_an_orbit();
        if scope.held.as_ref().is_some_and(is_apart) {
            self.release()?;
        }
        let line = self.scope.fields.line;
        let mut fields = std::mem::replace(&mut self.scope.fields, Fields::new(line));
        let mut label = String::new();
        if let Some((mut held, its_label)) = self.scope.held.take() {
            // The part with the orbit has the better claim to words like "name".
            if !fields.names_an_orbit() {
                std::mem::swap(&mut fields, &mut held);
                label = its_label;
            }
            fields.absorb(&held);
        }
        self.scope.details.take().into_iter().for_each(|details| fields.absorb(&details));
        self.apply_label(&mut fields, &label, self.scope.counts_rows)?;
        Ok(fields)
    }

    fn take_column(&mut self, key: Key, cells: Cells) {
        match self.scope.vector() {
            Some(keys) if cells.len() == keys.len() => keys
                .into_iter()
                .zip(cells.values())
                .for_each(|(key, value)| self.scope.fields.set(key, value)),
            _ => {
                self.scope.held_bytes += cells.bytes();
                self.scope.columns.push((key, cells));
            }
        }
    }

    /// The open object's columns are a table's, or else lists within one record.
    fn settle_columns(&mut self) -> Flow {
        let (columns, line) = (std::mem::take(&mut self.scope.columns), self.scope.fields.line);
        let is_table = columns.len() > 1
            && blank_row(columns.iter().map(|(key, _)| *key)).is_record()
            && !self.scope.fields.names_an_orbit()
            && !(self.scope.fields.has(Field::Number)
                && columns.iter().any(|(key, _)| key.field == Field::Tle));
        if !is_table {
            let mut lines = columns.iter().filter(|(_, cells)| cells.values().any(tle_text::has_a_line));
            return lines.try_for_each(|(_, cells)| self.take_lines(cells, line));
        }
        // Whatever else it holds is a column that we have no use for.
        (self.scope.strays, self.scope.details) = ((0, 0), None);
        self.scope.counts_rows = columns[0].1.get(0).is_some_and(|(label, _)| label == "0");
        cells::rows(&columns, line).try_for_each(|(fields, label)| self.emit((fields, label.into())))
    }

    /// A list of plain values: a header, a row under one, the labels of those rows, or TLE lines.
    fn take_list(&mut self, cells: Cells, line: u64) -> Flow {
        let is_row = self.scope.is_list;
        let table =
            [Some(&self.scope), self.outer.last()].into_iter().flatten().find(|scope| scope.header.is_some());
        let has_numbers = cells.values().any(|text| text.starts_with(|c: char| c.is_ascii_digit()));
        if !has_numbers {
            let header: Vec<_> =
                cells.values().map(|label| self.keys.get(label, self.rows.sink.options)).collect();
            if blank_row(header.iter().flatten().copied()).is_record() {
                self.scope.header = Some(header);
                return Ok(());
            }
        }
        if let Some((header, index)) =
            table.filter(|_| is_row).and_then(|table| Some((table.header.as_ref()?, &table.index)))
        {
            if cells.len() != header.len() {
                return self.rows.sink.skip(
                    line,
                    format!("the row has {} cells and the header {}", cells.len(), header.len()),
                );
            }
            let mut fields = Fields::new(line);
            header
                .iter()
                .zip(cells.values())
                .filter_map(|(key, value)| Some(((*key)?, value)))
                .for_each(|(key, value)| fields.set(key, value));
            let label = index.get(self.scope.length).map_or("", |(_, label)| label).to_owned();
            self.scope.counts_rows = index.get(0).is_some_and(|(_, first)| first == "0");
            return self.emit((fields, label));
        }
        let numbers = cells.values().filter(|text| text.parse::<f64>().is_ok()).count();
        if self.scope.label == "index" {
            self.scope.held_bytes += cells.bytes();
            self.scope.index = cells;
        } else if cells.values().any(tle_text::has_a_line) {
            self.take_lines(&cells, line)?;
        } else if is_row && numbers >= ELEMENT_COUNT && self.outer.iter().all(|scope| scope.is_list) {
            self.rows
                .sink
                .skip(line, "the row has no column names before it; in pandas, write orient=\"records\"")?;
        } else if is_row {
            self.count_stray(line);
        }
        Ok(())
    }

    /// Takes the TLEs among some values. A value that is a whole set is known by its own label.
    fn take_lines(&mut self, cells: &Cells, line: u64) -> Flow {
        let is_whole = |text| {
            tle_text::sets(std::iter::once(text), line).next().is_some_and(|set| set.has_whole_lines())
        };
        if cells.entries().all(|(label, text)| !label.is_empty() && is_whole(text)) {
            for (label, text) in cells.entries() {
                tle_text::sets(std::iter::once(text), line)
                    .try_for_each(|set| self.take_part((set, label.into())))?;
            }
            return Ok(());
        }
        let label = if cells.get(0).is_some_and(|(label, _)| label.is_empty()) {
            self.scope.label.clone()
        } else {
            String::new()
        };
        tle_text::sets(cells.values(), line).try_for_each(|set| self.take_part((set, label.clone())))
    }

    /// In a list it is a record. In an object it is one as soon as it has a sibling.
    fn take_part(&mut self, part: Part) -> Flow {
        match &mut self.scope.held {
            None if self.scope.is_list || self.scope.is_collection => self.emit(part),
            None => {
                self.scope.held = Some(part);
                Ok(())
            }
            Some((held, _)) if are_siblings(held, &part.0) => self.release().and_then(|()| self.emit(part)),
            Some((held, label)) => {
                held.absorb(&part.0);
                label.clear();
                Ok(())
            }
        }
    }

    fn release(&mut self) -> Flow {
        self.scope.held.take().map_or(Ok(()), |part| self.emit(part))
    }

    fn emit(&mut self, (mut record, label): Part) -> Flow {
        (self.scope.is_collection, self.scope.holds_records) = (true, true);
        [&self.scope]
            .into_iter()
            .chain(self.outer.iter().rev())
            .for_each(|scope| scope.bequeath(&mut record));
        self.apply_label(&mut record, &label, self.scope.counts_rows)?;
        // A history is a list under its object's name or number.
        if let Some(parent) = self.outer.last().filter(|_| self.scope.is_list) {
            let (label, counts_rows) = (parent.label.clone(), parent.counts_rows);
            self.apply_label(&mut record, &label, counts_rows)?;
        }
        self.rows.push(record)
    }

    fn apply_label(&mut self, record: &mut Fields, label: &str, counts_rows: bool) -> Flow {
        let Some(field) = field_of_label(record, label, counts_rows) else { return Ok(()) };
        record.set(Key::certain(field), label);
        if field == Field::Number {
            self.rows.remark(
                record.line,
                "the records have no catalogue numbers, so their keys were taken".into(),
            )?;
        }
        Ok(())
    }

    fn count_stray(&mut self, line: u64) {
        let (first, count) = self.scope.strays;
        self.scope.strays = (if count == 0 { line } else { first }, count + 1);
    }

    /// Among records, an entry that is none was probably meant as one.
    fn report_strays(&mut self) -> Flow {
        let (line, count) = std::mem::take(&mut self.scope.strays);
        let count = if self.scope.is_collection { count } else { 0 };
        (0..count).try_for_each(|_| {
            self.rows.sink.skip(line, "an entry from here on has none of the fields of a record")
        })
    }
}
