//! The families of a run, with their members and parents.

use super::stored::{Stored, StoredRow};
use super::{Catalogue, Result, RunId, bulk};
use crate::family::{Breakup, Family, FamilyId, FittedCloud, Flag, Member, Parent};
use crate::orbit::{Epoch, ObjectId};
use orbkin_core::with_fields;
use rusqlite::{Connection, Row};
use std::collections::{BTreeMap, HashMap};

/// Leaves out the objects whose import has been removed since the run.
const STILL_THERE: &str = "EXISTS (SELECT 1 FROM periods s WHERE s.object_id = t.object_id)";

fn family_from(row: &Row) -> rusqlite::Result<Family> {
    let breakup = |epoch| -> rusqlite::Result<_> {
        Ok(with_fields!(Breakup::at(epoch), {
            earliest: row.stored("earliest_us")?,
            latest: row.stored("latest_us")?,
            height_km: row.get("height_km")?,
            latitude_deg: row.get("latitude_deg")?,
            miss_km: row.get("miss_km")?,
            ejection_m_s: row.get("ejection_m_s")?,
            ejection_90_m_s: row.get("ejection_90_m_s")?,
            drag_scale: row.get("decay_share")?,
        }))
    };
    Ok(with_fields!(Family::default(), {
        id: row.get("family_id")?,
        confidence: row.get("confidence")?,
        launch: row.get("launch")?,
        is_new: row.get("is_new")?,
        evidence: row.get("evidence")?,
        breakup: row.stored::<Option<Epoch>>("breakup_us")?.map(breakup).transpose()?,
        name: row.get("name")?,
        flags: row.get::<_, String>("flags")?.split(' ').filter_map(Flag::from_word).collect(),
        part_of: row.get("part_of")?,
        date_quality: row.stored("date_quality")?,
    }))
}

impl Catalogue {
    /// Those of the last run, if there was one.
    pub fn last_families(&self) -> Result<Vec<Family>> {
        self.last_run()?.map_or(Ok(Vec::new()), |run| self.families(run.id))
    }

    /// The most prominent first.
    pub fn families(&self, run: RunId) -> Result<Vec<Family>> {
        self.families_of(run, STILL_THERE)
    }

    /// The same, with the objects whose import has since been removed.
    pub fn families_as_found(&self, run: RunId) -> Result<Vec<Family>> {
        self.families_of(run, "TRUE")
    }

    fn families_of(&self, run: RunId, objects: &str) -> Result<Vec<Family>> {
        let mut statement = self.connection.prepare_cached("SELECT * FROM families WHERE run_id = ?")?;
        let families =
            statement.query_map([run], family_from)?.map(|family| family.map(|family| (family.id, family)));
        let mut families: HashMap<FamilyId, Family> = families.collect::<Result<_, _>>()?;

        let sql = format!(
            "SELECT family_id, object_id, probability, other_launch, misfiled, in_orbit FROM members t WHERE run_id = ? AND {objects}"
        );
        self.stream(
            &sql,
            [run],
            |row| row.try_into(),
            |(id, object_id, probability, other_launch, misfiled, in_orbit)| {
                let member =
                    with_fields!(Member::new(object_id, probability), { other_launch, misfiled, in_orbit });
                families.entry(id).and_modify(|family| family.members.push(member));
                Result::<()>::Ok(())
            },
        )?;
        let sql = format!(
            "SELECT family_id, object_id, probability, distance_m_s, miss_km FROM parents t WHERE run_id = ? AND {objects} ORDER BY family_id, rank"
        );
        self.stream(
            &sql,
            [run],
            |row| row.try_into(),
            |(id, object_id, probability, distance_m_s, miss_km): (_, _, Option<f64>, _, _)| {
                let parent = Parent::new(object_id, probability.unwrap_or(f64::NAN), distance_m_s, miss_km);
                families.entry(id).and_modify(|family| family.parents.push(parent));
                Result::<()>::Ok(())
            },
        )?;

        let mut families: Vec<Family> =
            families.into_values().filter(|family| !family.members.is_empty()).collect();
        families
            .iter_mut()
            .for_each(|family| family.members.sort_by(|a, b| b.probability.total_cmp(&a.probability)));
        families.sort_by(|a, b| b.prominence().total_cmp(&a.prominence()).then(a.id.cmp(&b.id)));
        Ok(families)
    }

    /// A run's clouds, in order of id. `None` if they cannot be read, as those of another release.
    pub fn clouds(&self, run: RunId) -> Result<Option<Vec<FittedCloud>>> {
        let mut statement =
            self.connection.prepare("SELECT family_id, ifnull(cloud, '') FROM families WHERE run_id = ?")?;
        let rows: Vec<(FamilyId, String)> =
            statement.query_map([run], |row| row.try_into())?.collect::<Result<_, _>>()?;
        let read =
            |(id, text): (_, String)| Some((id, FittedCloud { id, ..serde_json::from_str(&text).ok()? }));
        let Some(mut clouds) = rows.into_iter().map(read).collect::<Option<BTreeMap<_, _>>>() else {
            return Ok(None);
        };
        let sql = "SELECT family_id, object_id, probability FROM members WHERE run_id = ? ORDER BY probability DESC";
        self.stream(
            sql,
            [run],
            |row| row.try_into(),
            |(id, object_id, probability)| {
                clouds.entry(id).and_modify(|cloud| cloud.members.push((object_id, probability)));
                Result::<()>::Ok(())
            },
        )?;
        Ok(Some(clouds.into_values().collect()))
    }

    /// The members, in order of id, of each family of a run.
    pub fn members_of(&self, run: Option<RunId>) -> Result<HashMap<FamilyId, Vec<ObjectId>>> {
        let sql = "SELECT family_id, object_id FROM members WHERE run_id = ? ORDER BY object_id";
        let mut families = HashMap::<_, Vec<_>>::new();
        self.stream(
            sql,
            [run],
            |row| row.try_into(),
            |(family, object)| {
                families.entry(family).or_default().push(object);
                Result::<()>::Ok(())
            },
        )?;
        Ok(families)
    }
}

pub(super) fn insert(
    connection: &Connection,
    run: RunId,
    families: &[Family],
    clouds: &[FittedCloud],
) -> rusqlite::Result<()> {
    let clouds: HashMap<_, _> = clouds.iter().map(|cloud| (cloud.id, cloud)).collect();
    bulk::insert(connection, ("INSERT INTO families", 20, ""), families, |family, slots| {
        let breakup = family.breakup;
        slots.bind(run)?;
        slots.bind(family.id)?;
        slots.bind(family.confidence)?;
        slots.bind(&family.launch)?;
        slots.bind(family.is_new)?;
        slots.bind(&family.evidence)?;
        let dates = breakup.map_or([None; 3], |b| [b.epoch, b.earliest, b.latest].map(Some));
        dates.into_iter().try_for_each(|date| slots.bind(Stored(date)))?;
        let numbers = breakup.map_or([None; 6], |b| {
            [b.height_km, b.latitude_deg, b.miss_km, b.ejection_m_s, b.ejection_90_m_s, b.drag_scale]
                .map(Some)
        });
        numbers.into_iter().try_for_each(|number| slots.bind(number))?;
        slots.bind(&family.name)?;
        slots.bind(family.flags.iter().map(|flag| flag.word()).collect::<Vec<_>>().join(" "))?;
        slots.bind(family.part_of)?;
        slots.bind(Stored(family.date_quality))?;
        slots.bind(clouds.get(&family.id).and_then(|cloud| serde_json::to_string(cloud).ok()))
    })?;
    let mut insert = connection.prepare("INSERT INTO parents VALUES (?, ?, ?, ?, ?, ?, ?)")?;
    for family in families {
        for (rank, parent) in (1..).zip(&family.parents) {
            insert.execute((
                run,
                family.id,
                rank,
                parent.object_id,
                parent.distance_m_s,
                parent.miss_km,
                parent.probability,
            ))?;
        }
    }
    // In key order, the rows are appended.
    let mut members: Vec<_> =
        families.iter().flat_map(|family| family.members.iter().map(|member| (member, family.id))).collect();
    members.sort_unstable_by_key(|(member, _)| member.object_id);
    bulk::insert(connection, ("INSERT INTO members", 7, ""), &members, |&(member, id), slots| {
        [run, member.object_id, id].into_iter().try_for_each(|key| slots.bind(key))?;
        slots.bind(member.probability)?;
        [member.other_launch, member.misfiled, member.in_orbit]
            .into_iter()
            .try_for_each(|flag| slots.bind(flag))
    })
}
