//! Inserts many rows a statement, which costs SQLite about half of what one statement a row does.

use rusqlite::{Connection, Statement, ToSql};

/// Rows in one statement. More gain nothing, and take longer to prepare.
pub(super) const ROWS: usize = 32;

/// The parameters of a statement, bound from left to right.
pub(super) struct Slots<'a, 'b> {
    statement: &'a mut Statement<'b>,
    bound: usize,
}

impl<'a, 'b> Slots<'a, 'b> {
    pub fn of(statement: &'a mut Statement<'b>) -> Self {
        Self { statement, bound: 0 }
    }

    pub fn bind(&mut self, value: impl ToSql) -> rusqlite::Result<()> {
        self.bound += 1;
        self.statement.raw_bind_parameter(self.bound, value)
    }
}

/// Runs `{before} VALUES (?, …), … {after}` for all rows, of which `bind` binds `width` values each.
pub(super) fn insert<T>(
    connection: &Connection,
    (before, width, after): (&str, usize, &str),
    rows: &[T],
    bind: impl Fn(&T, &mut Slots) -> rusqlite::Result<()>,
) -> rusqlite::Result<()> {
    let (full, rest) = rows.split_at(rows.len() - rows.len() % ROWS);
    for (part, size) in [(full, ROWS), (rest, 1)].into_iter().filter(|(part, _)| !part.is_empty()) {
        let values = vec![format!("({})", vec!["?"; width].join(",")); size].join(",");
        let mut statement = connection.prepare_cached(&format!("{before} VALUES {values} {after}"))?;
        for chunk in part.chunks(size) {
            let mut slots = Slots::of(&mut statement);
            chunk.iter().try_for_each(|row| bind(row, &mut slots))?;
            statement.raw_execute()?;
        }
    }
    Ok(())
}
