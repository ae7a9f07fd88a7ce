//! The Jumps and Hazard views.

use super::{Rig, made_up};
use crate::jobs::decay::Pieces;
use crate::jobs::documents::Document;
use crate::jobs::hazard::RiskTarget;
use crate::tui::answer::Question;
use crate::tui::app::Page;
use crate::tui::messages::{Event, News};
use crate::tui::task::Task;
use crate::view_model::sample;

impl Rig {
    #[track_caller]
    fn question(&self) -> &Question {
        let Some(Task::Ask(question, _)) = self.tasks.last() else { panic!("nothing was asked") };
        question
    }
}

#[test]
fn a_question_starts_from_the_selection() {
    let mut rig = Rig::new();
    let Question::Density(request) = rig.press("/ heron enter 7 D down 2030-01-01 enter").question() else {
        panic!()
    };
    assert_eq!((&request.cloud, request.date), (&Some(Pieces::Family(1)), "2030-01-01".parse().ok()));
    let Question::Approaches(request) = rig.press("A enter").question() else { panic!() };
    assert_eq!((request.objects.len(), request.family), (0, Some(1)));
    let Question::Approaches(request) = rig.press("2 / 2005 enter A enter").question() else { panic!() };
    assert_eq!((&request.objects[..], request.family), (&[2005][..], None));

    // The satellite stays for the next family's risk.
    let Question::Risk(request, family) = rig.press("1 K enter").question() else { panic!() };
    assert_eq!((&request.targets[..], *family), (&[RiskTarget::Object(2005)][..], Some(1)));
    rig.shows("F1 gives 20% of today's flux");
}

#[test]
fn an_orbit_is_typed_and_mistakes_are_named_in_place() {
    let mut rig = Rig::new();
    rig.press("K enter").shows("Satellites: name one").press("nobody enter").shows("nobody: no object has");
    rig.press("up right down 550 down down 200 enter").shows("inclination");
    let Question::Risk(request, _) = rig.press("ctrl-u 97.6 enter").question() else { panic!() };
    assert_eq!(
        request.targets,
        [RiskTarget::Orbit { perigee_km: 550.0, apogee_km: 550.0, i_deg: 97.6, node_deg: None }]
    );
    Rig::new().press("D F9 enter").shows("there is no family F9");
    Rig::new().press("A down down down 99 enter").shows("31");
}

#[test]
fn rows_lead_to_their_objects_and_families_and_back() {
    let mut rig = Rig::new();
    assert_eq!(rig.press("A enter / stray enter o").app.page, Page::Object(9003));
    assert_eq!(rig.press("esc enter").app.page, Page::Object(1000));
    assert_eq!(rig.press("K enter j j enter").app.family().unwrap().id(), 1);
    rig.press("esc").shows("Answer 2 of 2").press("[").shows("(3) /stray: 1 row");
}

#[test]
fn a_screening_shows_its_progress_and_is_cancelled_before_other_jobs() {
    let mut rig = Rig::new();
    rig.is_busy = true;
    rig.press("A enter r enter");
    (0..2).for_each(|job| rig.send(Event::Job(job, News::Started)));
    rig.app.jobs[0].progress.begin("screening", 4);
    rig.app.jobs[0].progress.advance(1).unwrap();
    rig.shows("screening 25% ▓▓░").press("ctrl-x");
    assert!(rig.app.jobs[0].progress.check().is_err() && rig.app.jobs[1].progress.check().is_ok());
    rig.send(Event::Job(0, News::Cancelled));
    rig.shows("Cancelled.");
}

#[test]
fn an_answer_says_when_the_catalogue_has_changed_under_it() {
    let mut rig = Rig::new();
    assert!(!rig.press("D enter 1 f 7 ctrl-l").screen().contains("has changed"));
    rig.press("1 enter - 7").shows("the catalogue has changed since this was asked");
}

#[test]
fn a_warning_leads_to_its_object_and_heads_the_jumps() {
    let mut rig = Rig::new();
    rig.send(Event::Warned(vec![made_up::warning()]));
    assert_eq!(
        rig.shows("* Jump: 3000 OSPREY R/B has left its course").press("w").app.page,
        Page::Object(3000)
    );
    rig.shows("residual in a").shows("◆ jump").press("p").shows("┌ History").shows("p jumps");
    rig.shows("News 3000 OSPREY")
        .press("6")
        .shows("│* 3000 OSPREY R/B")
        .press("f")
        .shows("│⚑ 3000 OSPREY R/B");
    assert_eq!(rig.press("G enter").app.page, Page::Object(4000));

    // They are sought again only in another sky.
    assert_eq!(rig.press("esc 1 6").tasks.len(), 1);
    rig.send(Event::Loaded(sample::analysis()));
    assert_eq!(rig.tasks.len(), 2);
}

#[test]
fn a_familys_page_tells_the_kind_of_its_event() {
    Rig::new().press("/ heron enter d").shows("A burst: 120 pieces left").shows("NASA's model");
    Rig::new().press("/ dunlin enter").shows("Probably shed slowly");
}

#[test]
fn the_brief_and_an_objects_report_are_written() {
    let mut rig = Rig::new();
    let mut page = |keys| match rig.press(keys).tasks.pop() {
        Some(Task::Save(Document::Page(_, request), _)) => request,
        _ => panic!("{keys} wrote no page"),
    };
    let brief = page("/ heron enter B 2000,osprey enter");
    assert_eq!((brief.is_brief, brief.families, brief.satellites), (true, vec![1], vec![2000, 3000]));
    assert_eq!(page("o R").objects, [1000]);
}
