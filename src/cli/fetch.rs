//! `orbkin fetch`.

use super::{Globals, Usage, import, note, with_progress};
use crate::formats;
use crate::jobs::fetch::fetch;
use crate::orbit::{Epoch, ObjectId};
use crate::sources::{self, Access, Credentials, FetchError, Request, Selection, Service};
use anyhow::{Result, ensure};
use clap::{ArgGroup, Args, Subcommand, value_parser};
use std::io::{self, IsTerminal, Write};
use std::time::Duration;

/// Download element sets or a SATCAT, and import them
///
/// A reply is kept for as long as its service asks, and is used again in that time.
/// HTTPS_PROXY, ALL_PROXY and NO_PROXY are honoured.
#[derive(Debug, Args)]
#[command(after_help = "Examples:\n  orbkin fetch celestrak --launch 2018-079\n  orbkin fetch spacetrack")]
pub struct Fetch {
    #[command(subcommand)]
    provider: Provider,
}

#[derive(Debug, Subcommand)]
enum Provider {
    /// The newest sets of all that it has, or of a group, a launch or an object; needs no account
    ///
    /// With no selection: debris, rocket bodies, the geostationary region, unidentified objects, space weather
    /// and active satellites, in six requests.
    #[command(group = ArgGroup::new("what").args(["group", "name", "special", "launch", "object", "space_weather"]))]
    #[command(
        after_help = "Examples:\n  orbkin fetch celestrak\n  orbkin fetch celestrak --group cosmos-2251-debris\n  \
                            orbkin fetch celestrak --satcat"
    )]
    Celestrak {
        /// One of CelesTrak's groups, such as active, analyst or last-30-days
        #[arg(long, value_parser = sources::group)]
        group: Option<String>,
        /// Every object with this in its name, such as "FREGAT DEB"
        #[arg(long, value_name = "TEXT", value_parser = sources::name_part)]
        name: Option<String>,
        /// One of CelesTrak's special sets: gpz, gpz-plus or decaying
        #[arg(long, value_name = "SET", value_parser = sources::group)]
        special: Option<String>,
        /// Every object of a launch, such as 2018-079
        #[arg(long, value_parser = formats::launch)]
        launch: Option<String>,
        /// One catalogue number
        #[arg(long, alias = "catnr", value_name = "OBJECT_ID", value_parser = value_parser!(i64).range(1..1_000_000_000))]
        object: Option<ObjectId>,
        /// Only the solar and geomagnetic activity, observed and predicted
        #[arg(long, conflicts_with = "satcat")]
        space_weather: bool,
        #[command(flatten)]
        common: Common,
    },
    /// The whole catalogue, or the history of objects or a launch
    ///
    /// A long history is asked for in batches, and an interrupted one goes on where it stopped.
    /// No object's history is downloaded twice; --until adds the days since it was.
    /// The account is taken from SPACETRACK_USER and SPACETRACK_PASSWORD, or asked for.
    #[command(group = ArgGroup::new("history").args(["launch", "object"]))]
    #[command(after_help = "Examples:\n  orbkin fetch spacetrack\n  \
                            orbkin fetch spacetrack --launch 2018-079 --since 2019-03-01 --until 2019-06-30")]
    Spacetrack {
        /// The history of every object of a launch, such as 2018-079
        #[arg(long, value_parser = formats::launch)]
        launch: Option<String>,
        /// The history of these catalogue numbers
        #[arg(long, alias = "catnr", value_name = "OBJECT_ID", num_args = 1.., value_delimiter = ',')]
        #[arg(value_parser = value_parser!(i64).range(1..1_000_000_000))]
        object: Vec<ObjectId>,
        /// The history's first day
        #[arg(long, value_name = "DATE", requires = "history", conflicts_with = "satcat")]
        since: Option<Epoch>,
        /// The history's last day
        #[arg(long, value_name = "DATE", requires = "history", conflicts_with = "satcat")]
        until: Option<Epoch>,
        #[command(flatten)]
        common: Common,
    },
}

#[derive(Debug, Args)]
struct Common {
    /// Get types, launch and decay dates and sizes in place of element sets
    #[arg(long)]
    satcat: bool,
    /// Ask again although a recent reply is kept; the services ban those who ask too often
    #[arg(long)]
    refresh: bool,
    /// Ask again although the service lately refused a query, and go on using the replies that are kept
    #[arg(long, conflicts_with = "refresh")]
    retry: bool,
    /// Give up after this long a silence [default: 120]
    #[arg(long, value_name = "SECONDS", value_parser = value_parser!(u64).range(1..=86_400))]
    timeout: Option<u64>,
    /// A mirror or a mock [env: ORBKIN_CELESTRAK_URL, ORBKIN_SPACETRACK_URL]
    #[arg(long, value_name = "URL")]
    base_url: Option<String>,
}

impl Fetch {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let (request, common) = self.provider.request()?;
        let mut access = Access {
            refresh: common.refresh,
            retry: common.retry,
            ..Access::from_environment(request.service)?
        };
        access.timeout = common.timeout.map_or(access.timeout, Duration::from_secs);
        // Checked here because clap would repeat the value, and any password in it.
        if let Some(text) = &common.base_url {
            access.base_url =
                Some(sources::base_url(text).map_err(|cause| Usage(format!("--base-url: {cause}")))?);
        }
        let mut catalogue = globals.open()?;
        let mut attempt =
            |access: &Access| with_progress(|progress| fetch(&mut catalogue, &request, access, progress));
        let mut outcome = attempt(&access);
        // The account is asked for only once the kept replies prove not to be enough.
        let error = outcome.as_ref().map_or_else(Some, |fetched| fetched.interruption.as_ref());
        if let Some(FetchError::NoCredentials) = error.and_then(anyhow::Error::downcast_ref)
            && io::stdin().is_terminal()
        {
            access.credentials = Some(ask_for_credentials()?);
            outcome = attempt(&access);
        }
        let fetched = outcome?;
        if let Some(age) = fetched.age {
            let age = indicatif::HumanDuration(age);
            note(format_args!(
                "using the reply kept from {age} ago, as {} asks; --refresh asks again",
                request.service
            ));
        }
        let reported = import::report(&fetched.summaries);
        fetched.warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
        fetched.interruption.map_or(reported, Err)
    }
}

impl Provider {
    fn request(self) -> Result<(Request, Common)> {
        let (service, set, launch, mut objects, since, until, common) = match self {
            Self::Celestrak { group, name, special, launch, object, space_weather, common } => {
                let set = group
                    .map(Selection::Group)
                    .or(name.map(Selection::Name))
                    .or(special.map(Selection::Special))
                    .or(space_weather.then_some(Selection::SpaceWeather));
                (Service::CelesTrak, set, launch, Vec::from_iter(object), None, None, common)
            }
            Self::Spacetrack { launch, object, since, until, common } => {
                (Service::SpaceTrack, None, launch, object, since, until, common)
            }
        };
        ensure!(until.is_none() || since <= until, Usage("--since is after --until".into()));
        objects.sort_unstable();
        objects.dedup();
        let chosen = set.or(launch.map(Selection::Launch));
        let selection =
            chosen.unwrap_or(if objects.is_empty() { Selection::All } else { Selection::Objects(objects) });
        Ok((Request { satcat: common.satcat, since, until, ..Request::new(service, selection) }, common))
    }
}

fn ask_for_credentials() -> Result<Credentials> {
    let mut user = std::env::var(Credentials::USER_VARIABLE).unwrap_or_default();
    if user.is_empty() {
        write!(io::stderr(), "Space-Track user: ")?;
        io::stdin().read_line(&mut user)?;
    }
    let password = rpassword::prompt_password("Space-Track password: ")?;
    ensure!(!user.trim().is_empty() && !password.is_empty(), FetchError::NoCredentials);
    Ok(Credentials { user: user.trim().into(), password })
}
