//! Proper elements and break-up families of space debris.
//!
//! This is the library under the `orbkin` program. It works in memory, on [`Orbit`]s that are read by
//! [`read_orbits`] or built from numbers: [`proper_elements`], [`find_families`], [`date_breakup`], [`attribute`],
//! [`find_jumps`], [`propagate`] and [`simulate`]. [`Options`] has the same functions, by other methods, under given
//! [`SpaceWeather`], on threads of its own, or with a [`Progress`] that can cancel them.
//!
//! ```
//! // A rocket body and the unidentified pieces of its simulated explosion, three years on.
//! let text = include_str!("../fixtures/cloud.tle");
//! let orbits = orbkin::read_orbits(text.as_bytes())?.orbits;
//!
//! let proper = orbkin::proper_elements(&orbits);
//! assert_eq!(proper[0].quality, orbkin::Quality::Good);
//! println!("{}: e = {:.4}, i = {:.3}°", orbits[0].name(), proper[0].e, proper[0].i_deg);
//!
//! let family = &orbkin::find_families(&orbits)[0];
//! assert_eq!(family.parents[0].object_id, orbits[0].object_id());
//! assert!(family.breakup.is_some_and(|breakup| breakup.epoch.to_string().starts_with("2021-05")));
//! println!("{}", family.evidence);
//! # Ok::<(), orbkin::Error>(())
//! ```
//!
//! # Features
//!
//! Both are on by default.
//!
//! - `cli`: the program and `run_command_line`, with the terminal UI, the SQLite catalogue, and the network with TLS.
//!   It also adds `density`, `risk` and `approaches`, which run the commands' own code on a catalogue in memory.
//! - `serde`: `Serialize` and `Deserialize` for orbits and results.

// The unit tests of the readers use the program's writers, and so are left out with them.
#![cfg(any(feature = "cli", not(test)))]

use orbkin_core::{breakup, dynamics, family, jumps, orbit, progress, proper};
#[cfg(feature = "cli")]
use orbkin_core::{calibration, hazard, stats};

// Each layer uses only those above it.
mod text;

mod in_memory;

#[cfg(feature = "cli")]
mod plot;

mod formats;

#[cfg(feature = "cli")]
mod sources;

#[cfg(feature = "cli")]
mod catalogue;

#[cfg(feature = "cli")]
mod view_model;

#[cfg(feature = "cli")]
mod present;
/// The library needs the sentences alone.
#[cfg(not(feature = "cli"))]
mod present {
    mod sentences;
    pub use sentences::{reason, worded};
}

#[cfg(feature = "cli")]
mod jobs;

#[cfg(feature = "cli")]
mod paper;

#[cfg(feature = "cli")]
mod calibrate;

#[cfg(feature = "cli")]
mod tui;

#[cfg(feature = "cli")]
mod cli;

mod library;

pub use breakup::ParentType;
#[cfg(feature = "cli")]
pub use cli::run_command_line;
pub use dynamics::Status;
pub use family::{Breakup, Family, Member, Parent};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use library::binding;
#[cfg(feature = "cli")]
pub use library::{
    Approach, Assessment, Density, Exposure, Risk, Screened, Screening, Shell, Source, Survey, approaches,
    density, risk,
};
pub use library::{
    Attribution, Cloud, Error, Fragment, Jump, LikelyLaunch, Options, Orbit, Progress, Propagated,
    Propagation, Reading, Sgp4Elements, Simulation, SpaceWeather, attribute, date_breakup, find_families,
    find_jumps, propagate, proper_elements, read_orbits, simulate,
};
pub use orbit::{BadEpoch, Epoch, Keplerian, Kind, ObjectType};
pub use proper::{Method, ProperElements, Quality, Resonance};
