//! The forms for density, risk, close approaches and the brief. Their blanks are the commands' options.

use crate::family::FamilyId;
use crate::formats;
use crate::hazard::{DEFAULT_SHELL_KM, Exposure, Screening, Shells, TOGETHER_KM_S, Target};
use crate::jobs::decay::Pieces;
use crate::jobs::documents::{Document, ReportRequest};
use crate::jobs::hazard::{ApproachRequest, DensityRequest, RiskRequest, RiskTarget, sky_date};
use crate::orbit::{Epoch, ObjectId};
use crate::tui::answer::Question;
use crate::tui::form::{Blank, Form, Topic, finite};
use crate::view_model::Analysis;

const CLOUD: &str = "Cloud";
const DATE: &str = "Date";
const SHELL: &str = "Shell, km";
const HEIGHTS: &str = "Heights, km";
const SUN: &str = "Sun known until";

const TARGET: &str = "Risk to";
const LISTED: &str = "satellites in the catalogue";
const TYPED: &str = "an orbit that you type";
const SATELLITES: &str = "Satellites";
const HEIGHT: &str = "Height, km";
const APOGEE: &str = "Apogee, km";
const INCLINATION: &str = "i, deg";
const NODE: &str = "Node, deg";
const AREA: &str = "Area, m²";
const YEARS: &str = "Years";
const FAMILY: &str = "Family";

const OBJECTS: &str = "Objects";
const FROM: &str = "From";
const DAYS: &str = "Days";
const WITHIN: &str = "Within, km";
const SLOWEST: &str = "Slowest, km/s";

fn sun() -> Blank {
    Blank::text(SUN, "", "Ignore the Sun's record after this date, as a forecast made then had to")
        .or_else("use the whole record")
}

fn exposure_blanks() -> [Blank; 3] {
    let usual = Exposure::default();
    [
        Blank::text(AREA, usual.area_m2(), "The satellite's cross-section"),
        Blank::text(YEARS, usual.years(), "The span of the chance of an impact, from the date of the sky"),
        sun(),
    ]
}

pub fn density() -> Form {
    let blanks = vec![
        Blank::text(
            CLOUD,
            "",
            "A family, as F3, or a launch's fragments, as 2018-079; empty for the whole sky",
        )
        .or_else("the whole sky"),
        Blank::text(DATE, "", "A later date, as 2030-01-01, gives a forecast with drag").or_else("now"),
        Blank::text(SHELL, DEFAULT_SHELL_KM, "The thickness of the layers in which objects are counted"),
        Blank::text(HEIGHTS, "", "The lowest and the highest, as 200..2000")
            .or_else("where most objects are"),
        sun(),
    ];
    Form::new(Topic::Density, "Density by height", blanks)
}

pub fn risk() -> Form {
    let typed = |label, remark| Blank::text(label, "", remark).when(TARGET, TYPED);
    let mut blanks = vec![
        Blank::choice(
            TARGET,
            [LISTED, TYPED],
            "Left and right choose between the catalogue and a typed orbit",
        ),
        Blank::text(SATELLITES, "", "Catalogue numbers, designators or names, with commas between")
            .when(TARGET, LISTED),
        typed(HEIGHT, "The height of a circular orbit, or of the perigee"),
        typed(APOGEE, "The height of the apogee").or_else("circular"),
        typed(INCLINATION, "The inclination"),
        typed(NODE, "The right ascension of its node at the date of the sky")
            .or_else("the mean over all nodes"),
        Blank::text(FAMILY, "", "The family whose part is told first, as F3; all are in the table")
            .or_else("the one that adds most"),
    ];
    blanks.extend(exposure_blanks());
    Form::new(Topic::Risk, "Risk of an impact", blanks)
}

pub fn approaches() -> Form {
    let blanks = vec![
        Blank::text(OBJECTS, "", "Catalogue numbers, designators or names, with commas between")
            .or_else("all"),
        Blank::text(FAMILY, "", "As F3: only its approaches to those objects, or to everything else")
            .or_else("any"),
        Blank::text(FROM, "", "As 2024-04-09 or 2024-04-09T06:07Z").or_else("the date of the sky"),
        Blank::text(DAYS, Screening::DEFAULT_DAYS, "The span to search"),
        Blank::text(WITHIN, Screening::DEFAULT_WITHIN_KM, "The greatest distance to list"),
        Blank::text(SLOWEST, TOGETHER_KM_S, "The least relative speed; 0 lists pairs that fly together too"),
    ];
    Form::new(Topic::Approaches, "Close approaches", blanks)
}

pub fn brief() -> Form {
    let mut blanks = vec![
        Blank::text(
            SATELLITES,
            "",
            "Those whose risk it gives: catalogue numbers or names, with commas between",
        )
        .or_else("an orbit through the thick of the cloud"),
        Blank::text(FAMILY, "", "As F3. Its brief is an HTML file in the working folder"),
    ];
    blanks.extend(exposure_blanks());
    Form::new(Topic::Brief, "Write a two-page brief", blanks)
}

/// Fills in the selection. The satellites of a risk stay when only a family is selected.
pub fn aim(form: &mut Form, object: Option<ObjectId>, family: Option<FamilyId>) {
    let (id, family) =
        (object.map(|id| id.to_string()), family.map(|id| format!("F{id}")).unwrap_or_default());
    match (form.topic, id) {
        (Topic::Density, _) => form.set(CLOUD, family),
        (Topic::Risk, Some(id)) => [(TARGET, LISTED), (SATELLITES, &id), (FAMILY, "")]
            .into_iter()
            .for_each(|(at, to)| form.set(at, to)),
        (Topic::Risk | Topic::Brief, _) => form.set(FAMILY, family),
        (Topic::Approaches, id) => {
            form.set(FAMILY, if id.is_some() { String::new() } else { family });
            form.set(OBJECTS, id.unwrap_or_default());
        }
        _ => {}
    }
}

/// Which of a risk is its satellites, rather than the choice above them.
pub fn at_first_blank(form: Form) -> Form {
    let current = match form.topic {
        Topic::Risk if form.value(TARGET) == LISTED => SATELLITES,
        _ => form.blanks[0].label,
    };
    Form { current, ..form }
}

fn family(text: &str, analysis: &Analysis) -> Result<FamilyId, String> {
    let id = text.trim_start_matches(['F', 'f']).parse().or(Err("write a family as F3"))?;
    analysis.family(id).ok_or_else(|| format!("there is no family F{id} in the Families view"))?;
    analysis.family_with_members(id).map(|_| id)
}

/// Between commas or, if all are numbers, spaces.
fn objects(text: &str, analysis: &Analysis) -> Result<Vec<ObjectId>, String> {
    let has_names = text.contains(|c: char| !c.is_ascii_digit() && c != ' ' && c != ',');
    let mut ids = Vec::new();
    for word in text.split(|c| c == ',' || c == ' ' && !has_names).map(str::trim).filter(|w| !w.is_empty()) {
        let id = analysis.sky.find(word).map_err(|cause| format!("{word}: {cause}"))?;
        ids.extend((!ids.contains(&id)).then_some(id));
    }
    Ok(ids)
}

fn date(form: &mut Form, label: &'static str) -> Result<Option<Epoch>, String> {
    form.optional(label, str::parse)
}

fn optional_number(form: &mut Form, label: &'static str) -> Result<Option<f64>, String> {
    form.optional(label, |text| finite(text).ok_or("give a number, or leave it empty"))
}

fn exposure(form: &mut Form) -> Result<Exposure, String> {
    Exposure::new(form.number(AREA)?, form.number(YEARS)?).map_err(|error| error.to_string())
}

pub fn density_question(form: &mut Form, analysis: &Analysis) -> Result<Question, String> {
    let cloud = form.optional(CLOUD, |text| match text.contains('-') {
        true => formats::launch(text).map(Pieces::Launch).map_err(String::from),
        false => family(text, analysis).map(Pieces::Family),
    })?;
    let (date, shell_km, sun_known_until) = (date(form, DATE)?, form.number(SHELL)?, date(form, SUN)?);
    let heights_km = form.optional(HEIGHTS, |text| {
        let ends = text.split_once("..").and_then(|(low, high)| finite(low.trim()).zip(finite(high.trim())));
        ends.map(<[f64; 2]>::from).ok_or("write the lowest and the highest, as 200..2000")
    })?;
    let [lowest_km, highest_km] = heights_km.unwrap_or([0.0, 1.0]);
    Shells::between(lowest_km, highest_km, shell_km).map_err(|error| error.to_string())?;
    Ok(Question::Density(DensityRequest { cloud, date, shell_km, heights_km, sun_known_until }))
}

pub fn risk_question(form: &mut Form, analysis: &Analysis) -> Result<Question, String> {
    let targets = if form.value(TARGET) == TYPED {
        let perigee_km = form.number(HEIGHT)?;
        let apogee_km = optional_number(form, APOGEE)?.unwrap_or(perigee_km);
        let (i_deg, node_deg) = (form.number(INCLINATION)?, optional_number(form, NODE)?);
        Target::typed(perigee_km, apogee_km, i_deg, node_deg.map(|node_deg| (node_deg, Epoch::J2000)))
            .map_err(|error| error.to_string())?;
        vec![RiskTarget::Orbit { perigee_km, apogee_km, i_deg, node_deg }]
    } else {
        let ids = form.read(SATELLITES, |text| match objects(text, analysis)? {
            ids if ids.is_empty() => Err("name one, or go up a line to type an orbit instead".to_owned()),
            ids => Ok(ids),
        })?;
        ids.into_iter().map(RiskTarget::Object).collect()
    };
    let family = form.optional(FAMILY, |text| family(text, analysis))?;
    let request = RiskRequest { targets, exposure: exposure(form)?, sun_known_until: date(form, SUN)? };
    Ok(Question::Risk(request, family))
}

pub fn approach_question(form: &mut Form, analysis: &Analysis) -> Result<Question, String> {
    let objects = form.read(OBJECTS, |text| objects(text, analysis))?;
    let family = form.optional(FAMILY, |text| family(text, analysis))?;
    let screening = Screening {
        from: date(form, FROM)?.map_or_else(|| sky_date(analysis), Ok).map_err(|error| error.to_string())?,
        days: form.number(DAYS)?,
        within_km: form.number(WITHIN)?,
        slowest_km_s: form.number(SLOWEST)?,
    };
    screening.check().map_err(|error| error.to_string())?;
    Ok(Question::Approaches(ApproachRequest { objects, family, screening }))
}

pub fn brief_document(form: &mut Form, analysis: &Analysis) -> Result<Document, String> {
    let request = ReportRequest {
        satellites: form.read(SATELLITES, |text| objects(text, analysis))?,
        families: vec![form.read(FAMILY, |text| family(text, analysis))?],
        is_brief: true,
        exposure: exposure(form)?,
        sun_known_until: date(form, SUN)?,
        ..ReportRequest::default()
    };
    Ok(Document::Page(analysis.clone(), request))
}
