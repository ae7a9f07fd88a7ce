//! Proper elements and break-up families of space debris.
//!
//! This is the library under the `orbkin` program. It goes from element sets to proper elements and families in
//! memory; the catalogue, the simulator and the plots are reached through the program.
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

// Each layer uses only those above it. Down to `plot` they are pure: no files, SQL, network or terminal.
mod progress;

mod text;

mod orbit;

mod stats;

mod calibration;

mod dynamics;

mod breakup;

mod proper;

mod family;

mod in_memory;

mod plot;

mod formats;

mod sources;

mod catalogue;

mod analysis;

mod present;

mod jobs;

mod paper;

mod calibrate;

mod tui;

mod cli;

mod library;

pub use cli::run_command_line;
pub use family::{Breakup, Family, Member, Parent};
pub use library::{Error, Orbit, Reading, find_families, proper_elements, read_orbits};
pub use orbit::{BadEpoch, Epoch};
pub use proper::{Method, ProperElements, Quality};
