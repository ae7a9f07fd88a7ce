//! The groups on which several clusterings agree: evidence accumulation (Fred and Jain 2005), with average linkage.

use std::collections::BTreeMap;

/// Two groups are one if their fragments are together in more than this share of the clusterings. It is under a half,
/// since the search more often splits a cloud than joins two.
const LEAST_ASSOCIATION: f64 = 0.35;

/// One clustering: each fragment's family, if it has one.
pub type Labels = Vec<Option<usize>>;

struct Group {
    members: Vec<usize>,
    /// How many members each family of each clustering has.
    counts: BTreeMap<(usize, usize), f64>,
}

impl Group {
    /// The share of the clusterings in which a member of each is in one family, averaged over all such pairs.
    fn association(&self, other: &Group, clusterings: usize) -> f64 {
        let pairs: f64 =
            self.counts.iter().filter_map(|(family, count)| Some(count * other.counts.get(family)?)).sum();
        pairs / (self.members.len() * other.members.len() * clusterings) as f64
    }
}

/// Each group's fragments, in order. One that most clusterings leave out is in none.
pub fn consensus(clusterings: &[Labels]) -> Vec<Vec<usize>> {
    let mut alike = BTreeMap::<Vec<(usize, usize)>, Vec<usize>>::new();
    for n in 0..clusterings.first().map_or(0, Vec::len) {
        let families: Vec<_> =
            clusterings.iter().enumerate().filter_map(|(run, labels)| Some((run, labels[n]?))).collect();
        if 2 * families.len() > clusterings.len() {
            alike.entry(families).or_default().push(n);
        }
    }
    let group = |(families, members): (Vec<_>, Vec<_>)| Group {
        counts: families.into_iter().map(|family| (family, members.len() as f64)).collect(),
        members,
    };
    let mut open: Vec<Group> = alike.into_iter().map(group).collect();
    // The nearest-neighbour chain: follow best partners until two are each other's.
    let (mut chain, mut done) = (Vec::<Group>::new(), Vec::new());
    while let Some(last) = chain.pop().or_else(|| open.pop()) {
        let with = |other: &Group| last.association(other, clusterings.len());
        let behind = chain.last().map_or(0.0, with);
        let best = open.iter().map(with).enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
        match best.filter(|&(_, ahead)| ahead > behind.max(LEAST_ASSOCIATION)) {
            Some((n, _)) => chain.extend([last, open.swap_remove(n)]),
            None => match chain.pop() {
                Some(mut partner) => {
                    partner.members.extend(last.members);
                    last.counts
                        .into_iter()
                        .for_each(|(family, count)| *partner.counts.entry(family).or_default() += count);
                    open.push(partner);
                }
                None => done.push(last.members),
            },
        }
    }
    done.iter_mut().for_each(|members| members.sort_unstable());
    done.sort();
    done
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_split_or_a_merger_in_one_clustering_of_three_is_outvoted() {
        let labels = |text: &str| text.chars().map(|c| c.to_digit(10).map(|n| n as usize)).collect();
        let clusterings = ["0000111..", "0022111.1", "555555555"].map(labels);
        assert_eq!(consensus(&clusterings), [vec![0, 1, 2, 3], vec![4, 5, 6, 8]]);
    }
}
