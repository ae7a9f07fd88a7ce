//! A family is what one parent gave off. An object that sheds for years, or whose light fragments have drifted from the
//! heavy ones, needs several sources, and these are shown as one cloud.

use super::launches::Launches;
use super::population::Population;
use super::reconciliation::{PURE, reconcile_one};
use crate::family::cloud::FittedCloud;
use crate::family::convergence::YOUNG_DAYS;
use crate::family::result::{Breakup, Family, Parent};
use crate::orbit::Epoch;

/// Two clouds have one parent if their candidates overlap this much, which they can even where each is doubtful.
const SAME_PARENT: f64 = 0.6;
/// Candidates whose probabilities add up to less than this say little.
const LEAST_TOTAL: f64 = 0.02;
/// Clouds can be one within this many times their spreads. The two clouds of a collision lie further apart.
const NEAR: f64 = 3.0;

/// What would be stated of a cloud. Without a launch, that owes nothing to designators.
struct Statement {
    breakup: Option<Breakup>,
    parents: Vec<Parent>,
    /// Whether nearly all its members bear its label. Otherwise it may be another launch's cloud.
    is_pure: bool,
    /// Whether it is sharp or young, and so keeps its own row unless another has its date.
    is_watched: bool,
}

impl Statement {
    fn of(cloud: &FittedCloud, population: &Population, launches: &Launches) -> Self {
        let today = population.sky().date.unwrap_or(Epoch::LAST);
        let is_watched = cloud.is_sharp()
            || cloud.breakup().is_some_and(|breakup| today.days_since(breakup.epoch) < YOUNG_DAYS);
        if cloud.launch().is_none() {
            let parents = cloud.parents.iter().map(|&(parent, _)| parent).collect();
            return Self { breakup: cloud.breakup(), parents, is_pure: false, is_watched };
        }
        let stated = reconcile_one(cloud, population, launches);
        let filed = stated.launches.first().map_or(0, |&(_, count)| count);
        let Family { breakup, parents, .. } = stated.family;
        Self { breakup, parents, is_pure: filed as f64 >= PURE * cloud.members.len() as f64, is_watched }
    }

    /// Bhattacharyya's coefficient, Σ √(pq) / √(Σp Σq): 1 for the same candidates in the same proportions.
    fn parents_overlap(&self, other: &Self) -> f64 {
        let total =
            |statement: &Self| LEAST_TOTAL + statement.parents.iter().map(|one| one.probability).sum::<f64>();
        let shared = self.parents.iter().filter_map(|own| {
            let same = other.parents.iter().find(|parent| parent.object_id == own.object_id)?;
            Some((own.probability * same.probability).sqrt())
        });
        shared.sum::<f64>() / (total(self) * total(other)).sqrt()
    }
}

/// Each cloud goes into the largest that neither date nor parent tells it apart from.
pub fn join(mut clouds: Vec<FittedCloud>, population: &Population) -> Vec<FittedCloud> {
    clouds.sort_by_key(|cloud| std::cmp::Reverse(cloud.members.len()));
    let (launches, mut joined) = (Launches::new(population), Vec::<(FittedCloud, Statement)>::new());
    for cloud in clouds {
        let statement = Statement::of(&cloud, population, &launches);
        let Some((larger, _)) = joined.iter_mut().find(|larger| is_part((&cloud, &statement), larger)) else {
            joined.push((cloud, statement));
            continue;
        };
        larger.label_checksum += cloud.label_checksum;
        larger.models.extend(cloud.models);
        larger.members.extend(cloud.members);
        larger.members.sort_by(|a, b| b.1.total_cmp(&a.1));
    }
    joined.into_iter().map(|(cloud, _)| cloud).collect()
}

fn is_part((cloud, own): (&FittedCloud, &Statement), (larger, other): &(FittedCloud, Statement)) -> bool {
    if (cloud.launch(), cloud.is_simulated()) != (larger.launch(), larger.is_simulated()) {
        return false;
    }
    let is_near = cloud.centre.distance_m_s(&larger.centre) < NEAR * (cloud.spread_m_s + larger.spread_m_s);
    let is_same_date = own.breakup.zip(other.breakup).map(|(one, other)| one.overlaps(&other, 0.0));
    let is_same_parent = own.parents_overlap(other) > SAME_PARENT;
    let lacks_parent =
        [own, other].iter().any(|statement| !statement.parents.first().is_some_and(Parent::is_likely));
    // A launch's sources nearly all get one parent from their label, so that alone shows little.
    let is_one_origin = match cloud.launch() {
        Some(_) => (is_same_parent || lacks_parent) && is_same_date.unwrap_or(is_near && own.is_pure),
        None => is_same_parent,
    };
    match is_same_date {
        Some(true) => is_one_origin || cloud.is_sharp() && larger.is_sharp() && is_near,
        Some(false) => is_one_origin && !own.is_watched && !other.is_watched,
        None => is_one_origin && !own.is_watched,
    }
}
