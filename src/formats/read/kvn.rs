//! OMM, OPM and OEM as lines of `KEYWORD = value [unit]`, and an OEM's lines of states (CCSDS 502.0-B-3).

use super::conventions::Rows;
use super::decode::{Line, Text};
use super::fields::Fields;
use super::keys::{Field, Key, Keys, POSITION, Unit, VELOCITY};
use super::{Flow, Outcome, quoted};
use std::io;

const UNENDED: &str = "the last line has no end, so check that its number is whole";

pub(super) fn is_opening(line: &str) -> bool {
    let key = line
        .split_once('=')
        .filter(|(keyword, _)| !keyword.starts_with('#'))
        .and_then(|(word, _)| Key::of(word));
    key.is_some_and(|key| is_version(key) || line.starts_with("RA_OF_ASC_NODE") || line.starts_with("X_DOT"))
}

fn is_version(key: Key) -> bool {
    matches!(key.field, Field::Version | Field::OpmVersion | Field::OemVersion)
}

pub(super) fn read(text: &mut Text, rows: &mut Rows) -> Flow<io::Result<()>> {
    let mut keys = Keys::default();
    let mut message: Option<Fields> = None;
    let mut is_in_covariance = false;
    let ended = loop {
        let line = match text.line() {
            Ok(Some(line)) => line,
            other => break other.map(drop),
        };
        let content = line.text.trim();
        if content.is_empty() || content.starts_with("COMMENT") || content.starts_with('#') {
            continue;
        }
        let Some((keyword, value)) = content.split_once('=') else {
            match (content, message.as_mut().filter(|open| open.has(Field::OemVersion))) {
                // A segment takes nothing from the one before it.
                ("META_START", Some(segment)) => {
                    (*segment, is_in_covariance) = (Fields::new(line.number), false);
                    segment.set(Key::certain(Field::OemVersion), "");
                }
                ("META_START" | "META_STOP", _) => {}
                ("COVARIANCE_START" | "COVARIANCE_STOP", Some(_)) => {
                    is_in_covariance = content.ends_with("START")
                }
                (_, Some(_)) if is_in_covariance => {}
                (_, Some(segment)) => take_state(segment, &line, rows)?,
                (_, None) => {
                    let cause = format!("{} is not KEYWORD = value", quoted(content));
                    rows.sink.note(Outcome::Skipped, line.number, cause)?;
                }
            }
            continue;
        };
        let Some(key) = keys.get(keyword, rows.sink.options) else { continue };
        is_in_covariance &= !is_version(key);
        if is_in_covariance {
            continue;
        }
        // A keyword that comes again starts the next message, even where the version line is missing.
        let is_own = !keyword.starts_with("USER_DEFINED_");
        let repeats = |fields: &mut Fields| {
            let is_again = fields.key(key.field).is_some_and(|held| held.rank == key.rank);
            is_version(key) || is_own && is_again && !fields.has(Field::OemVersion)
        };
        if let Some(done) = message.take_if(repeats).filter(Fields::is_record) {
            finish(done, rows)?;
        }
        // A name may end in brackets too: BREEZE-M DEB [TANK].
        let measured = value
            .strip_suffix(']')
            .and_then(|rest| rest.rsplit_once('['))
            .filter(|_| key.field != Field::Name);
        let (value, unit) = measured.unwrap_or((value, ""));
        let key = if unit.is_empty() { key } else { key.with(Unit::of(unit)) };
        let fields = message.get_or_insert_with(|| Fields::new(line.number));
        fields.set(key, value);
        if !line.ended && key.field == Field::Vz && unit.is_empty() {
            fields.repair = Some(UNENDED.into());
        }
        // A cut download can end inside a number, and the rest of the message is optional.
        let in_a_number = matches!(key.field, Field::Number | Field::Bstar | Field::MeanMotionDot);
        if message.take_if(|last| !line.ended && in_a_number && !last.has(Field::MeanMotionDdot)).is_some() {
            rows.sink
                .skip(line.number, "the file seems cut short here; if it is whole, end its last line")?;
        }
    };
    message.filter(|last| ended.is_ok() && last.is_record()).map_or(Ok(()), |last| finish(last, rows))?;
    Ok(ended)
}

/// An epoch, a position and a velocity, and perhaps an acceleration, under the metadata of their segment.
fn take_state(segment: &Fields, line: &Line, rows: &mut Rows) -> Flow {
    let words: Vec<_> = line.text.split_whitespace().take(11).collect();
    if !matches!(words.len(), 7 | 10) {
        let shown = quoted(line.text.trim());
        return rows.sink.skip(line.number, format!("{shown} is not an epoch with six or nine numbers"));
    }
    let mut state = segment.clone();
    (state.line, state.repair) = (line.number, (!line.ended && words.len() == 7).then(|| UNENDED.into()));
    let fields = [Field::Epoch].into_iter().chain(POSITION).chain(VELOCITY);
    fields.zip(words).for_each(|(field, word)| state.set(Key::certain(field), word));
    rows.push(state)
}

/// Nothing marks the end of a message, so one that is cut between two lines shows only by what it lacks.
fn finish(mut message: Fields, rows: &mut Rows) -> Flow {
    if message.has(Field::OemVersion) {
        return Ok(());
    }
    let is_sgp4 = message.get(Field::Theory).is_none_or(|theory| !["DSST", "USM"].contains(&theory));
    if is_sgp4 && message.has(Field::MeanMotion) && !message.has(Field::MeanMotionDdot) {
        message.repair =
            Some("the message ends early, and the drag terms that it lacks were taken as 0".into());
    }
    rows.push(message)
}
