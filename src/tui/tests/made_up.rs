//! Answers for the sample analysis, which no change to the numerics alters.

use crate::breakup::Expected;
use crate::catalogue::LoggedChange;
use crate::family::ChangeKind;
use crate::hazard::{Approach, Manner, NotCarried, Risk, Screened, Unfit};
use crate::jobs::jumps::JumpList;
use crate::jumps::{Course, Crossing, Jump, JumpKind, Residual, Step};
use crate::orbit::{Epoch, ObjectId};
use crate::present::hazard::{
    ApproachList, Character, Company, DensityProfile, Party, RiskAssessment, RiskRow, Shell, Source,
    TargetRisk,
};
use crate::tui::answer::{Answer, Question};
use crate::view_model::{Analysis, JudgedFamily, ObjectDetail, sample};

fn days_ago(days: f64) -> Epoch {
    "2025-09-01".parse::<Epoch>().unwrap().plus_days(-days)
}

pub fn character(family: &JudgedFamily) -> Character {
    let breakup = family.family.breakup;
    Character {
        manner: if breakup.is_some() { Manner::Burst } else { Manner::Shed },
        pieces: family.rows.len(),
        tilt_m_s: 0.8,
        breakup,
        expected: Expected {
            explosion_pieces: 238,
            collision_kg: 52.0,
            explosion_m_s: [50.0, 160.0],
            collision_m_s: [90.0, 400.0],
        },
        other_cloud: None,
        company: Company::VagueDate,
    }
}

pub fn jump(object_id: ObjectId, kind: JumpKind, days: f64, delta_a_km: f64) -> Jump {
    let step = Step {
        before: days_ago(days + 4.0),
        after: days_ago(days),
        crossing: (kind == JumpKind::Unexplained)
            .then(|| Crossing { epoch: days_ago(days + 1.3), margin_days: 0.02 }),
        delta_a_km,
        delta_i_deg: 0.001,
        delta_v_m_s: delta_a_km.abs() / 2.0,
        sigmas: 40.0,
        quiet_days: 900.0,
        orbits_meet: true,
        is_on_station: false,
    };
    Jump { object_id, kind, step }
}

/// The sample's, in which object 3000 has jumped.
pub fn detail(id: ObjectId) -> ObjectDetail {
    let mut detail = sample::detail(id);
    if id == 3000 {
        let jump = jump(id, JumpKind::Unexplained, 2000.0, 20.0);
        let first_after = detail.mean.iter().position(|&(epoch, _)| epoch >= jump.step.after).unwrap();
        for (n, (epoch, mean)) in detail.mean.iter_mut().enumerate() {
            mean.a_km += if n >= first_after { 20.0 } else { 0.0 };
            detail.residuals.push(Residual {
                epoch: *epoch,
                delta_a_km: if n == first_after { 20.0 } else { (n as f64).sin() },
                delta_e: 0.0,
                delta_i_deg: 0.0,
                threshold_km: Some(5.0),
            });
        }
        detail.jumps.push(jump);
    }
    detail
}

/// Of the second of the jumps in [`answer`].
pub fn warning() -> LoggedChange {
    LoggedChange {
        id: 1,
        as_of: days_ago(0.0),
        kind: ChangeKind::Jump,
        family_id: 0,
        size: 0,
        summary: "3000 OSPREY R/B has left its course.".into(),
        seen: false,
        object_id: Some(3000),
        between: Some([34.0, 30.0].map(days_ago)),
    }
}

pub fn answer(question: &Question, analysis: &Analysis) -> Answer {
    let (title, today) = (question.title(analysis), days_ago(0.0));
    let object = |id| analysis.sky.object(id).cloned().unwrap_or_default();
    match question {
        Question::Density(request) => {
            let shell = |n: i32| Shell {
                height_km: 510.0 + 20.0 * f64::from(n),
                volume_km3: 1.3e10,
                objects: 20.0 / (1.0 + f64::from(n - 16).powi(2) / 5.0),
                background: 10.0 + f64::from(n % 7 + n / 3),
            };
            let profile = DensityProfile {
                cloud: request.cloud.as_ref().map(|_| "F1 HERON 2 R/B".into()),
                date: request.date.unwrap_or(today),
                is_forecast: request.date.is_some(),
                objects: 120,
                thickness_km: 20.0,
                shells: (0..30).map(shell).collect(),
                sun_caveat: None,
            };
            Answer::of_density(profile, request)
        }
        Question::Risk(request, family) => {
            let row = |(source, name, share): (Source, &str, f64)| {
                let mut risk = Risk { mean_per_m2_year: 1.9e-5 * share, ..Risk::default() };
                risk.flux.per_m2_year = 2e-5 * share;
                RiskRow {
                    source,
                    name: name.into(),
                    risk,
                    share,
                    probability: request.exposure.probability(&risk),
                }
            };
            let sources = [
                (Source::All, "", 1.0),
                (Source::Family(2), "PLOVER R/B", 0.5),
                (Source::Family(1), "HERON 2 R/B", 0.2),
                (Source::Other, "", 0.3),
            ];
            let target = TargetRisk {
                object_id: Some(1000),
                title: analysis.sky.title(1000),
                rows: sources.map(row).into(),
            };
            let found = RiskAssessment {
                start: today,
                exposure: request.exposure,
                targets: vec![target],
                sun_caveat: None,
            };
            Answer::of_risk(title, found, *family)
        }
        Question::Approaches(request) => {
            let party = |id: ObjectId| Party {
                object: object(id),
                epoch: days_ago((id % 7) as f64),
                family: Some(id / 1000).filter(|&family| family < 9 && id % 1000 > 0),
            };
            let approach = |other: usize| Approach {
                object: 0,
                other,
                tca: days_ago(-0.21 * other as f64),
                miss_km: 0.6 + (other * 7 % 4) as f64,
                speed_km_s: 14.0 - other as f64,
            };
            let found = Screened {
                approaches: (1..4).map(approach).collect(),
                not_carried: vec![NotCarried { set: 4, why: Unfit::Decayed }],
            };
            let parties = [1000, 2017, 9003, 2140, 9100].map(party).into();
            Answer::of_approaches(title, ApproachList { screening: request.screening, parties, found })
        }
        Question::Jumps => {
            let jumps = [
                jump(1000, JumpKind::Unexplained, 1020.0, -4.6),
                jump(3000, JumpKind::Unexplained, 30.0, 20.0),
                jump(9001, JumpKind::Unexplained, 20.0, 0.3),
                jump(4000, JumpKind::Manoeuvre, 3.0, 1.2),
            ];
            let jumps = jumps.map(|jump| (object(jump.object_id), jump)).into();
            Answer::of_jumps(JumpList { jumps, courses: vec![(9002, Course::default())] }, &[warning()])
        }
    }
}
