//! The objects that an export is cut down to.

use crate::catalogue::Catalogue;
use crate::cli::date::family_id;
use crate::family::FamilyId;
use crate::formats::launch;
use crate::jobs::inspect::last_run;
use crate::orbit::ObjectId;
use crate::progress::Progress;
use anyhow::{Result, anyhow, ensure};
use std::collections::BTreeMap;

/// What several of these name is added together.
#[derive(Debug, Default, clap::Args)]
pub struct Selection {
    /// Only these objects
    #[arg(value_name = "OBJECT_ID")]
    objects: Vec<ObjectId>,
    /// Only the members of this family, as F3 or 3, with your verdicts applied
    #[arg(long, value_name = "F", value_parser = family_id)]
    family: Option<FamilyId>,
    /// Only the objects filed under this launch, as 2018-079
    #[arg(long, value_name = "L", value_parser = launch)]
    launch: Option<String>,
}

impl Selection {
    pub fn is_everything(&self) -> bool {
        self.objects.is_empty() && self.family.is_none() && self.launch.is_none()
    }

    /// The chosen objects, each with its number of element sets.
    pub fn sets_by_object(&self, catalogue: &Catalogue) -> Result<BTreeMap<ObjectId, usize>> {
        let mut named = self.objects.clone();
        if let Some(id) = self.family {
            let analysis = last_run(catalogue, &Progress::default())?.judged(&catalogue.decisions()?);
            let family = analysis.family_with_members(id).map_err(|cause| anyhow!(cause))?;
            named.extend(family.family.members.iter().map(|member| member.object_id));
        }
        named.sort_unstable();
        let (mut chosen, mut has_launch) = (BTreeMap::new(), false);
        catalogue.for_each_object(|object, _, sets| {
            let is_of_launch = sets > 0 && self.launch.is_some() && object.launch() == self.launch.as_deref();
            if is_of_launch || sets > 0 && (self.is_everything() || named.binary_search(&object.id).is_ok()) {
                chosen.insert(object.id, sets as usize);
            }
            has_launch |= is_of_launch;
            anyhow::Ok(())
        })?;
        let missing_object =
            named.iter().find(|id| !chosen.contains_key(id)).map(|id| format!("object {id}"));
        let missing_launch =
            self.launch.as_ref().filter(|_| !has_launch).map(|launch| format!("launch {launch}"));
        let missing = missing_object.or(missing_launch).unwrap_or_default();
        ensure!(
            missing.is_empty(),
            "the catalogue has no set of {missing}; `orbkin export objects` lists those it has"
        );
        Ok(chosen)
    }
}
