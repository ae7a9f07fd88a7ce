//! The NASA standard break-up model (EVOLVE 4.0; Johnson et al. 2001, corrected by Krisko 2011).

mod cloud;
mod ejection;
mod event;
mod expected;
mod laws;
mod noise;
mod scenarios;
mod simulation;

pub use cloud::{Fragment, break_up};
pub use ejection::{Ejection, Origin, ejections, ejections_at};
pub use event::{Cause, Event, Impossible, ParentType};
pub use expected::{Expected, TRACKED_SIZE_M};
use noise::with_noise;
pub use scenarios::{SCENARIOS, Scenario};
pub use simulation::{AgedCloud, Simulation};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

/// One of a seed's independent streams, so that no draw depends on the order of the work.
pub fn random_stream(seed: u64, stream: u64) -> ChaCha8Rng {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    random.set_stream(stream);
    random
}
