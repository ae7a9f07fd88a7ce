//! Solar and geomagnetic activity at any date: observed, predicted, or extrapolated from past cycles.

use super::atmosphere::{Activity, Atmosphere};
use super::weather_record::{FIRST_MONTH, MONTHS};
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{Epoch, word_enum};
use chrono::{Datelike, Months, NaiveDate, NaiveTime};
use std::sync::LazyLock;

/// Eleven years. The minima of 1964 to 2019 all fall within two years of that beat.
const CYCLE_DAYS: usize = 4018;
const YEAR_DAYS: usize = 365;
/// The flux of a Sun without spots.
const QUIET_FLUX_SFU: f64 = 66.0;
/// A higher reading is a flare during the measurement, which does not heat the air for a day.
const HIGHEST_FLUX_SFU: f64 = 350.0;
/// The top of its scale.
const HIGHEST_AP: f64 = 400.0;
/// Three turns of the Sun, over which density models average the flux.
const SMOOTHING_DAYS: f64 = 81.0;
/// A cycle that is stronger or weaker than the mean stays so for about as long as its maximum lasts.
const MEMORY_DAYS: f64 = 3.0 * DAYS_PER_YEAR;
/// Rows further than this from the start of the record are mistakes.
const MOST_DAYS: usize = 300 * YEAR_DAYS;
/// A change of density below the error of the density model is not material.
const MATERIAL_SHARE: f64 = 0.1;
/// Where density is most sensitive to the Sun.
const PROBE_HEIGHT_KM: f64 = 500.0;

word_enum! {
    /// The Sun after the last observation: as expected, or a standard deviation of past cycles to either side.
    Outlook {
        Weak = "weak",
        Expected = "expected",
        Strong = "strong",
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Period {
    Month,
    Day,
}

/// The activity of one UTC day or calendar month.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct WeatherRow {
    /// Any instant of the period.
    pub date: Epoch,
    pub period: Period,
    /// At 10.7 cm, as received on the Earth: not adjusted to one astronomical unit.
    pub flux_sfu: f64,
    /// Monthly predictions have none.
    pub ap: Option<f64>,
    pub predicted: bool,
}

/// The flux in sfu, and Ap.
type Indices = [f64; 2];

/// Before the record its first cycle repeats, and long after it the mean cycle.
#[derive(Debug, Clone)]
pub struct SpaceWeather {
    /// Each day from the start of the record, with the sum of all before it.
    days: Vec<(Indices, Indices)>,
    /// Since J2000.
    first_days: f64,
    /// The number of days up to the last observed one.
    observed: usize,
    /// The number of days before the first that has no row.
    recorded: usize,
}

impl SpaceWeather {
    /// The monthly record that comes with the program.
    pub fn built_in() -> &'static Self {
        static BUILT_IN: LazyLock<SpaceWeather> = LazyLock::new(|| SpaceWeather::with_rows(&[]));
        &BUILT_IN
    }

    /// The built-in record with these rows laid over it. Observations outrank predictions, then days outrank
    /// months, then later rows outrank earlier ones. Rows from before the record or without a flux are ignored.
    pub fn with_rows(rows: &[WeatherRow]) -> Self {
        let first = NaiveDate::from_ymd_opt(FIRST_MONTH.0, FIRST_MONTH.1, 1).unwrap_or_default();
        let midnight = |date: NaiveDate| Epoch::from_datetime(date.and_time(NaiveTime::MIN));
        let built_in = (0..).zip(MONTHS).map(|(n, &(flux_sfu, ap))| WeatherRow {
            date: midnight(first + Months::new(n)),
            period: Period::Month,
            flux_sfu: flux_sfu.into(),
            ap: Some(ap.into()),
            predicted: false,
        });
        let mut rows: Vec<_> =
            built_in.chain(rows.iter().copied().filter(|row| row.flux_sfu > 0.0)).collect();
        rows.sort_by_key(|row| (!row.predicted, row.period));
        let (mut given, mut observed) = (Vec::new(), 0);
        for row in rows {
            let date = row.date.datetime().date();
            let (before, length) = match row.period {
                Period::Day => (0, 1),
                Period::Month => (date.day0(), usize::from(date.num_days_in_month())),
            };
            let from = usize::try_from((date - first).num_days() - i64::from(before));
            let Some(from) = from.ok().filter(|&from| from < MOST_DAYS) else { continue };
            given.resize(given.len().max(from + length), [None; 2]);
            for [flux_sfu, ap] in &mut given[from..from + length] {
                *flux_sfu = Some(row.flux_sfu.min(HIGHEST_FLUX_SFU));
                *ap = row.ap.filter(|ap| (0.0..=HIGHEST_AP).contains(ap)).or(*ap);
            }
            observed = observed.max(if row.predicted { 0 } else { from + length });
        }
        bridge_short_gaps(&mut given);
        Self::completed(midnight(first).days(), &given, observed)
    }

    /// As it was known at a past date, or after its first cycle if that is later.
    pub fn known_at(&self, date: Epoch) -> Self {
        let observed = ((date.days() - self.first_days) as usize).clamp(CYCLE_DAYS, self.observed);
        let given: Vec<_> = self.days[..observed].iter().map(|(day, _)| day.map(Some)).collect();
        Self::completed(self.first_days, &given, observed)
    }

    /// Fills each gap, and the future, with the mean cycle. Its flux above the quiet level is scaled to match
    /// the last year on record, and that scale fades.
    fn completed(first_days: f64, given: &[[Option<f64>; 2]], observed: usize) -> Self {
        let recorded = given.iter().position(|[flux_sfu, _]| flux_sfu.is_none()).unwrap_or(given.len());
        let known = given[..observed.min(recorded)].iter().map(|day| day.map(Option::unwrap_or_default));
        let cycle = Cycle::new(&known.collect::<Vec<_>>());
        let mut days: Vec<Indices> = Vec::with_capacity(given.len() + 3 * CYCLE_DAYS);
        let mut surplus = None;
        for n in 0..given.len() + 3 * CYCLE_DAYS {
            let ([flux_sfu, ap], usual) = (given.get(n).copied().unwrap_or_default(), cycle.mean(n));
            surplus = flux_sfu.is_none().then(|| {
                surplus.map_or_else(|| cycle.surplus(&days), |last| last * (1.0 - 1.0 / MEMORY_DAYS))
            });
            let expected_sfu = usual[0] + surplus.unwrap_or(0.0) * (usual[0] - QUIET_FLUX_SFU);
            days.push([flux_sfu.unwrap_or(expected_sfu), ap.unwrap_or(usual[1])]);
        }
        Self { days: with_sums(days), first_days, observed, recorded }
    }

    /// The same past with another future. The outlooks part over the first year.
    pub fn with_outlook(&self, outlook: Outlook) -> Self {
        let side = match outlook {
            Outlook::Weak => -1.0,
            Outlook::Expected => return self.clone(),
            Outlook::Strong => 1.0,
        };
        let mut days: Vec<Indices> = self.days.iter().map(|&(day, _)| day).collect();
        let cycle = Cycle::new(&days[..self.observed.min(self.recorded)]);
        for (ahead, day) in days[self.observed..].iter_mut().enumerate() {
            let share = side * (ahead as f64 / DAYS_PER_YEAR).min(1.0);
            let [flux_sfu, ap] = cycle.spread(self.observed + ahead).map(|spread| share * spread);
            *day = [(day[0] + flux_sfu).max(QUIET_FLUX_SFU.min(day[0])), (day[1] + ap).max(0.0)];
        }
        Self { days: with_sums(days), ..*self }
    }

    /// The end of the last observed day.
    pub fn observed_until(&self) -> Epoch {
        Epoch::from_days(self.first_days + self.observed as f64)
    }

    /// The first day with neither an observation nor a prediction.
    pub fn extrapolated_from(&self) -> Epoch {
        Epoch::from_days(self.first_days + self.recorded as f64)
    }

    /// Whether the two records give materially different drag in any half-year between the dates, so that
    /// a result computed with one does not hold for the other.
    pub fn differs_within(&self, other: &Self, from: Epoch, to: Epoch) -> bool {
        let (start, span) = (from.min(to).days(), to.days_since(from).abs());
        let parts = (2.0 * span / DAYS_PER_YEAR).ceil().max(1.0);
        (0..parts as u32).any(|part| {
            let middle = start + (f64::from(part) + 0.5) * span / parts;
            let [one, other] = [self, other].map(|weather| {
                weather.atmosphere(middle, span / parts).typical_density_kg_m3(PROBE_HEIGHT_KM)
            });
            (one / other).ln().abs() > MATERIAL_SHARE
        })
    }

    /// The air, averaged over `span_days` about a time since J2000.
    pub(in crate::dynamics) fn atmosphere(&self, days: f64, span_days: f64) -> Atmosphere {
        Atmosphere::new(self.activity(days, span_days), days, span_days).calibrated()
    }

    fn activity(&self, days: f64, span_days: f64) -> Activity {
        let span_days = span_days.abs().max(1.0);
        // The air answers a day after the flux does.
        let [flux_sfu, ap] = self.mean(days - 1.0, span_days);
        let mean_flux_sfu =
            if span_days < SMOOTHING_DAYS { self.mean(days, SMOOTHING_DAYS)[0] } else { flux_sfu };
        Activity { flux_sfu, mean_flux_sfu, ap }
    }

    fn mean(&self, days: f64, span_days: f64) -> Indices {
        let (before, after) =
            (self.sum_until(days - 0.5 * span_days), self.sum_until(days + 0.5 * span_days));
        [(after[0] - before[0]) / span_days, (after[1] - before[1]) / span_days]
    }

    fn sum_until(&self, days: f64) -> Indices {
        let (at, last, period) = (days - self.first_days, self.days.len() - 1, CYCLE_DAYS as f64);
        let within = |at: f64| {
            let n = (at as usize).min(last);
            let ((day, sum), share) = (self.days[n], at - n as f64);
            [sum[0] + share * day[0], sum[1] + share * day[1]]
        };
        if (0.0..last as f64).contains(&at) {
            return within(at);
        }
        let repeated = if at < 0.0 { 0 } else { last - CYCLE_DAYS };
        let cycles = ((at - repeated as f64) / period).floor();
        let (part, start, end) =
            (within(at - cycles * period), self.days[repeated].1, self.days[repeated + CYCLE_DAYS].1);
        [0, 1].map(|c| part[c] + cycles * (end[c] - start[c]))
    }
}

/// Holds the flux over a gap of under a month, as between the last daily prediction and the first monthly one.
fn bridge_short_gaps(given: &mut [[Option<f64>; 2]]) {
    const LONGEST_DAYS: usize = 31;
    for n in 1..given.len() {
        if given[n][0].is_none() && given[n..].iter().take(LONGEST_DAYS).any(|day| day[0].is_some()) {
            given[n] = given[n - 1];
        }
    }
}

fn with_sums(days: Vec<Indices>) -> Vec<(Indices, Indices)> {
    let mut sum = [0.0; 2];
    let add = |day: Indices| {
        let before = sum;
        sum = [sum[0] + day[0], sum[1] + day[1]];
        (day, before)
    };
    days.into_iter().map(add).collect()
}

/// For each day of the cycle, the mean and the standard deviation of the yearly means about that day.
struct Cycle(Vec<(Indices, Indices)>);

impl Cycle {
    /// From a record of at least one cycle.
    fn new(record: &[Indices]) -> Self {
        let sums = with_sums(record.to_vec());
        let yearly = |n: usize, c: usize| {
            let (from, to) = (n.saturating_sub(YEAR_DAYS / 2), (n + YEAR_DAYS / 2).min(sums.len() - 1));
            (sums[to].1[c] - sums[from].1[c]) / (to - from) as f64
        };
        let at_phase = |phase: usize| {
            let alike = (phase..sums.len()).step_by(CYCLE_DAYS);
            let average = |of: &dyn Fn(usize) -> f64| alike.clone().map(of).sum::<f64>() / alike.len() as f64;
            let mean = [0, 1].map(|c| average(&|n| yearly(n, c)));
            (mean, [0, 1].map(|c| average(&|n| (yearly(n, c) - mean[c]).powi(2)).sqrt()))
        };
        Self((0..CYCLE_DAYS).map(at_phase).collect())
    }

    fn mean(&self, day: usize) -> Indices {
        self.0[day % CYCLE_DAYS].0
    }

    fn spread(&self, day: usize) -> Indices {
        self.0[day % CYCLE_DAYS].1
    }

    /// By what share the record's last year lay further above the quiet Sun than the mean cycle does. Near a
    /// minimum that ratio says little, so a year of ordinary activity is counted in.
    fn surplus(&self, record: &[Indices]) -> f64 {
        const ORDINARY_SFU: f64 = 20.0;
        let year = record.len() - YEAR_DAYS..record.len();
        let gap: f64 = year.clone().map(|n| record[n][0] - self.mean(n)[0]).sum();
        gap / year.map(|n| self.mean(n)[0] - QUIET_FLUX_SFU + ORDINARY_SFU).sum::<f64>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn date(text: &str) -> Epoch {
        text.parse().unwrap()
    }

    fn flux_sfu(weather: &SpaceWeather, at: &str, span_days: f64) -> f64 {
        weather.mean(date(at).days(), span_days)[0]
    }

    fn row(at: &str, period: Period, flux_sfu: f64, predicted: bool) -> WeatherRow {
        WeatherRow { date: date(at), period, flux_sfu, ap: None, predicted }
    }

    #[test]
    fn the_record_has_the_known_extremes_and_cycles_beyond_its_ends() {
        let weather = SpaceWeather::built_in();
        assert!(flux_sfu(weather, "1958-03-01", 180.0) > 230.0);
        assert!(flux_sfu(weather, "2008-12-01", 365.0) < 70.0);
        for days in [-1e6, -30_000.0, 40_000.0, 2e6] {
            let [one, next] = [days, days + CYCLE_DAYS as f64].map(|days| weather.mean(days, 30.0)[0]);
            assert!((one - next).abs() < 1e-3 && (66.0..290.0).contains(&one), "{days}: {one}, {next}");
        }
    }

    #[test]
    fn observations_outrank_predictions_and_days_outrank_months() {
        let next = SpaceWeather::built_in().observed_until();
        let weather = SpaceWeather::with_rows(&[
            row("2009-01-10", Period::Day, 200.0, false),
            row("2009-01-20", Period::Month, 100.0, false),
            row("2009-01-11", Period::Day, 300.0, true),
            row("2009-01-12", Period::Day, f64::NAN, false),
            row("0001-01-01", Period::Day, 90.0, false),
            row("9999-01-01", Period::Day, 90.0, false),
            row(&next.date(), Period::Day, 90.0, true),
        ]);
        for (day, expected) in [("01", 100.0), ("10", 200.0), ("11", 100.0), ("12", 100.0), ("31", 100.0)] {
            assert!(
                (flux_sfu(&weather, &format!("2009-01-{day}T12:00"), 1.0) - expected).abs() < 1e-6,
                "{day}"
            );
        }
        assert_eq!((weather.observed_until(), weather.extrapolated_from()), (next, next.plus_days(1.0)));
    }

    #[test]
    fn predictions_run_on_over_a_short_gap_but_not_a_long_one() {
        let next = SpaceWeather::built_in().observed_until();
        let rows = [0.0, 20.0, 100.0].map(|days| row(&next.plus_days(days).date(), Period::Day, 90.0, true));
        assert_eq!(SpaceWeather::with_rows(&rows).extrapolated_from(), next.plus_days(21.0));
    }

    #[test]
    fn outlooks_share_the_past_and_bracket_the_future() {
        let known = SpaceWeather::built_in().known_at(date("1997-01-01"));
        assert_eq!(known.extrapolated_from(), date("1997-01-01"));
        let [weak, strong] = [Outlook::Weak, Outlook::Strong].map(|outlook| known.with_outlook(outlook));
        assert_eq!(flux_sfu(&weak, "1996-06-01", 365.0), flux_sfu(&strong, "1996-06-01", 365.0));
        let [low, real, high] =
            [&weak, SpaceWeather::built_in(), &strong].map(|weather| flux_sfu(weather, "2001-01-01", 1460.0));
        assert!(low < real && real < high && high < 1.6 * low, "{low}, {real}, {high}");
    }

    #[test]
    fn only_a_large_change_within_the_span_is_material() {
        let differs = |row: WeatherRow, from: &str| {
            SpaceWeather::with_rows(&[row]).differs_within(
                SpaceWeather::built_in(),
                date(from),
                date("2012-01-01"),
            )
        };
        assert!(differs(row("2009-03-01", Period::Month, 200.0, false), "2005-01-01"));
        assert!(!differs(row("2009-03-01", Period::Month, 200.0, false), "2010-01-01"));
        assert!(!differs(row("2009-03-01", Period::Day, 200.0, false), "2005-01-01"));
    }
}
