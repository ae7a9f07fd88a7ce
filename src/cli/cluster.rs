//! `orbkin cluster`.

use super::{Globals, Output, Usage, export, with_progress};
use crate::family::{DEFAULT_EPS_M_S, DEFAULT_MIN_POINTS, Grouping, parse_eps_m_s};
use crate::jobs::cluster::{Settings, Space, Start, cluster};
use anyhow::{Result, bail};

/// Group the fragments into families, with dates and likely parents
///
/// With the default settings it goes on from the last such run, and `orbkin changes` says what changed.
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  orbkin cluster\n  orbkin cluster --blind\n  orbkin cluster --method dbscan --eps 15 --space mean"
)]
pub struct Cluster {
    /// How to group [default: auto, or dbscan with --eps or --min-points]
    #[arg(long, value_enum)]
    method: Option<Method>,
    /// The elements in which orbits are compared
    #[arg(long, value_enum, default_value_t)]
    space: Space,
    #[arg(long, value_name = "M/S", value_parser = parse_eps_m_s)]
    #[arg(help = format!("DBSCAN's radius, a velocity [default: {} in low orbit, {} in high]", DEFAULT_EPS_M_S.0, DEFAULT_EPS_M_S.1))]
    eps: Option<f64>,
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(2..))]
    #[arg(help = format!("The fewest fragments within that radius of a core [default: {DEFAULT_MIN_POINTS}]"))]
    min_points: Option<u16>,
    /// Use the orbits alone, and not designators and names; DBSCAN always does
    #[arg(long)]
    blind: bool,
    /// Start over from the stored sets, instead of going on from the last run
    #[arg(long)]
    fresh: bool,
    #[command(flatten)]
    output: Output,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Method {
    /// A mixture model of proper elements, converging orbits and designators
    Auto,
    /// The classic method: one radius, and no dates
    Dbscan,
}

impl Cluster {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let grouping = match (self.method, self.eps, self.min_points) {
            (None | Some(Method::Auto), None, None) if self.blind => Grouping::Blind,
            (None | Some(Method::Auto), None, None) => Grouping::Mixture,
            (Some(Method::Auto), ..) => {
                bail!(Usage("--eps and --min-points belong to --method dbscan; auto needs no tuning".into()))
            }
            (_, eps, min_points) => Grouping::Dbscan {
                eps_m_s: eps,
                min_points: min_points.map_or(DEFAULT_MIN_POINTS, Into::into),
            },
        };
        let start = if self.fresh { Start::Fresh } else { Start::FromLastRun };
        let mut catalogue = globals.open()?;
        let families = with_progress(|progress| {
            cluster(&mut catalogue, Settings { grouping, space: self.space }, start, progress)
        })?;
        if globals.quiet { Ok(()) } else { export::print_families(&catalogue, families, self.output) }
    }
}
