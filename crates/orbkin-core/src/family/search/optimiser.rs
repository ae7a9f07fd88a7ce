//! Raises a mixture's objective, from nothing or from the sources of an earlier run.

use super::moves::Move;
use super::proposals::Proposals;
use crate::family::convergence::NodeSpread;
use crate::family::model::{Mixture, Seed, Source};
use crate::progress::Cancelled;
use rayon::prelude::*;

/// The scans of the nodes, since each source found uncovers what lay under it. Each gives the half-width of its bands in
/// radians, for the spread of a strong or a weak explosion, and says whether loose clusters count: a large source's
/// would hide every small one.
const PASSES: [(f64, NodeSpread); 4] = [
    (0.004, NodeSpread::Loose),
    (0.0015, NodeSpread::Tight),
    (0.004, NodeSpread::Tight),
    (0.0015, NodeSpread::Tight),
];
/// Fitting raises the likelihood and not the objective, so moves could in theory undo each other for ever.
const MOST_REPEATS: usize = 8;

pub fn optimise(mixture: &mut Mixture) -> Result<(), Cancelled> {
    let progress = mixture.sky.progress;
    progress.begin("finding clusters", 2 + PASSES.len() as u64);
    let mut proposals = Proposals::new(mixture.sky)?;
    start(mixture, &proposals.launches(mixture));
    start(mixture, &proposals.lasting(mixture));
    reduce(mixture, &mut proposals);
    if contest(mixture, proposals.clusters(mixture)) {
        reduce(mixture, &mut proposals);
    }
    proposals.rewind();
    progress.advance(1)?;
    for (half_band_rad, spread) in PASSES {
        let moves = proposals.convergences(mixture);
        let has_changed = contest(mixture, moves);
        let mut moves = proposals.bands(mixture, half_band_rad, spread);
        moves.extend(proposals.second_events(mixture));
        if contest(mixture, moves) || has_changed {
            reduce(mixture, &mut proposals);
        }
        progress.advance(1)?;
    }
    contest(mixture, proposals.clusters(mixture));
    let moves = proposals.convergences(mixture);
    contest(mixture, moves);
    proposals.forget_trials();
    reduce(mixture, &mut proposals);
    mixture.settle(2);
    progress.advance(1)
}

/// Adds sources unjudged. Those that do not pay their price die later.
fn start(mixture: &mut Mixture, seeds: &[Seed]) {
    let sources: Vec<Source> =
        seeds.par_iter().map(|seed| Source::new(mixture.sky, seed, &mixture.totals)).collect();
    sources.into_iter().for_each(|source| _ = mixture.insert(source));
}

/// Fits everything, and removes or merges the sources that do not pay their price.
fn reduce(mixture: &mut Mixture, proposals: &mut Proposals) {
    mixture.settle(2);
    for _ in 0..MOST_REPEATS {
        let moves = proposals.reductions(mixture);
        if !contest(mixture, moves) {
            break;
        }
        mixture.settle(1);
    }
}

/// Tries all the moves against the same mixture, and makes them in order of gain, so that the order in which they were
/// proposed does not count. One that a better one has overtaken is tried again. Says whether any was made.
fn contest(mixture: &mut Mixture, mut moves: Vec<Move>) -> bool {
    let mut has_changed = false;
    for _ in 0..MOST_REPEATS {
        let tried = moves.into_par_iter().with_max_len(1).filter_map(|one| Some((one.trial(mixture)?, one)));
        let mut gaining: Vec<_> = tried.collect();
        gaining.sort_by(|a, b| b.0.gain.total_cmp(&a.0.gain));
        has_changed |= !gaining.is_empty();
        moves = gaining
            .into_iter()
            .filter_map(|(replacement, one)| (!mixture.accept(replacement)).then_some(one))
            .collect();
    }
    has_changed
}
