//! The `--method` and `--order` options of the commands that compute proper elements.

use super::Usage;
use crate::proper::{Choice, DEFAULT_ORDER, HIGHEST_ORDER};

#[derive(Debug, Clone, Copy, clap::Args)]
pub struct MethodOptions {
    /// How to compute proper elements [default: auto, or analytic with --order]
    #[arg(long, value_enum)]
    method: Option<Method>,
    /// The order of the normal form, from 1 (the paper's) to 5 [default: 3]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=HIGHEST_ORDER as i64))]
    order: Option<u8>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Method {
    /// The normal form wherever it is as accurate and faster, and synthetic elsewhere
    Auto,
    /// A Lie-series normal form, which declines where resonances overlap
    Analytic,
    /// Averages of a numerical integration
    Synthetic,
}

impl MethodOptions {
    pub fn choice(self) -> anyhow::Result<Choice> {
        match (self.method, self.order) {
            (None | Some(Method::Auto), None) => Ok(Choice::Auto),
            (Some(Method::Synthetic), None) => Ok(Choice::Synthetic),
            (None | Some(Method::Analytic), order) => {
                Ok(Choice::Analytic { order: order.map_or(DEFAULT_ORDER, usize::from) })
            }
            (Some(_), Some(_)) => {
                Err(Usage("--order is that of the normal form; use it with --method analytic".into()).into())
            }
        }
    }
}
