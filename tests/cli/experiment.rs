//! The paper's experiments.

use crate::harness::{Row, Sandbox, number};

fn table(sandbox: &Sandbox, options: &str) -> Vec<Row> {
    sandbox.table(&["experiment"].into_iter().chain(options.split(' ')).collect::<Vec<_>>())
}

#[test]
fn proper_inclinations_remember_the_break_up_and_mean_ones_forget_it() {
    let sandbox = Sandbox::new();
    let rows = table(&sandbox, "24600x2 --show statistics --figures plots");
    assert_eq!(
        rows.iter().map(|row| row["effect"].as_str()).collect::<Vec<_>>(),
        ["plain", "radiation", "noise"]
    );
    for row in &rows {
        assert_eq!(number(row, "made"), 2.0 * 356.0);
        assert!(number(row, "r_proper") > 0.95 && number(row, "r_mean") < 0.9, "{row:?}");
    }
    assert!(number(&rows[2], "r_proper") < number(&rows[0], "r_proper"));
    assert_eq!(number(&rows[0], "paper_r_proper"), 0.999159);
    assert_eq!(std::fs::read_dir(sandbox.path("plots")).unwrap().count(), 8);
    assert!(!sandbox.db().exists());
}

#[test]
fn proper_inclinations_are_the_same_at_every_age() {
    let rows = table(&Sandbox::new(), "15100 --show constancy");
    assert_eq!(rows.iter().map(|row| number(row, "years")).collect::<Vec<_>>(), [0.0, 50.0, 100.0, 150.0]);
    for row in &rows[1..] {
        assert!(number(row, "drift_proper_deg") < 0.01 * number(row, "drift_mean_deg"), "{row:?}");
    }
}

#[test]
fn the_averaged_model_follows_the_cartesian_one_for_150_years() {
    for row in table(&Sandbox::new(), "--show validation") {
        assert_eq!(number(&row, "years"), 150.0);
        assert!(number(&row, "gap_e") < 0.08 * number(&row, "swing_e"), "{row:?}");
        assert!(number(&row, "gap_i_deg") < 0.003 * number(&row, "swing_i_deg"), "{row:?}");
    }
}

#[test]
fn another_span_is_not_set_beside_the_papers_and_a_senseless_one_is_refused() {
    let sandbox = Sandbox::new();
    assert!(table(&sandbox, "15100 --years 2").iter().all(|row| row["paper_r_proper"].is_empty()));
    assert!(sandbox.fail(&["experiment", "--years", "-5"], 2).contains("from 1 to 1000"));
    assert!(sandbox.fail(&["experiment", "--anomaly", "nan"], 2).contains("finite"));
}
