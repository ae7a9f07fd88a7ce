//! Comparisons of break-up, mean and proper elements.

use crate::harness::{Row, Sandbox, number};

fn table(sandbox: &Sandbox, command: &str) -> Vec<Row> {
    sandbox.table(&command.split(' ').collect::<Vec<_>>())
}

fn row<'a>(rows: &'a [Row], element: &str, first: &str, second: &str) -> &'a Row {
    rows.iter().find(|r| r["element"] == element && r["first"] == first && r["second"] == second).unwrap()
}

fn pearson(x: &[f64], y: &[f64]) -> f64 {
    let moment = |u: &[f64], v: &[f64]| {
        let products: f64 = u.iter().zip(v).map(|(a, b)| a * b).sum();
        products - u.iter().sum::<f64>() * v.iter().sum::<f64>() / u.len() as f64
    };
    moment(x, y) / (moment(x, x) * moment(y, y)).sqrt()
}

const CLOUD: &str = "simulate explosion -a 24600 -e 0.02 -i 20 --age 80 --no-radiation";

#[test]
fn the_statistics_are_those_of_the_exported_elements() {
    let sandbox = Sandbox::new();
    table(&sandbox, CLOUD);
    sandbox.run(&["proper"]);
    let inclinations = |export: &str| {
        let rows = table(&sandbox, export);
        rows.iter().filter(|r| r["object_id"] != "1000000000").map(|r| number(r, "i_deg")).collect::<Vec<_>>()
    };
    let (born, rows) = (inclinations("export truth"), table(&sandbox, "compare --parent 1000000000"));
    let [mean, proper] = [("mean", "export elements"), ("proper", "export proper")].map(|(stage, export)| {
        let found = number(row(&rows, "i_deg", "breakup", stage), "pearson");
        assert!((found - pearson(&born, &inclinations(export))).abs() < 1e-9);
        found
    });
    assert!(proper > mean, "{proper} and {mean}");
    assert_eq!(rows, table(&sandbox, "compare --launch 2000-900"));

    let outliers = table(&sandbox, "compare --show outliers");
    let listed = outliers.iter().filter(|r| r["element"] == "e" && r["stage"] == "proper").count();
    assert_eq!(listed as f64, number(row(&rows, "e", "mean", "proper"), "outliers_second"));

    let bins = table(&sandbox, "compare --show histograms --bins 7 --figures plots");
    assert_eq!(bins.len(), 3 * 7);
    let bin = &bins[17];
    let inside = born.iter().filter(|i| (number(bin, "from")..number(bin, "to")).contains(i)).count();
    assert_eq!(number(bin, "breakup"), inside as f64);
    assert!(std::fs::read_to_string(sandbox.path("plots/planes.svg")).unwrap().contains("At the break-up"));
}

#[test]
fn observed_objects_are_rewound_to_the_date_given() {
    let (simulated, observed) = (Sandbox::new(), Sandbox::new());
    table(&simulated, CLOUD);
    observed.write("seen.csv", simulated.run(&["export", "elements", "--format", "csv"]).stdout);
    observed.run(&["import", "seen.csv"]);
    assert!(observed.run(&["compare"]).stderr.contains("give its date with --breakup"));
    assert!(table(&observed, "compare").iter().all(|row| row["first"] == "mean"));
    let [true_r, rewound_r] = [(&simulated, "compare"), (&observed, "compare --breakup 2000-01-01T12:00Z")]
        .map(|(sandbox, command)| {
            number(row(&table(sandbox, command), "i_deg", "breakup", "mean"), "pearson")
        });
    assert!((true_r - rewound_r).abs() < 0.005, "{true_r} and {rewound_r}");
}

#[test]
fn a_selection_that_matches_nothing_is_refused() {
    let sandbox = Sandbox::new();
    assert!(sandbox.fail(&["compare"], 1).contains("no fragments"));
    table(&sandbox, "simulate explosion --type ullage-motor -a 20000");
    for (arguments, code, reason) in [
        ("1000000001 5", 1, "no orbit for object 5"),
        ("--launch 1999-025", 1, "no fragments of launch"),
        ("--parent 1000000001", 1, "no simulated fragments"),
        ("--family F9", 1, "no family F9"),
        ("--method synthetic --order 2", 2, "--method analytic"),
        ("--order 9", 2, "1..=5"),
    ] {
        let message =
            sandbox.fail(&["compare"].into_iter().chain(arguments.split(' ')).collect::<Vec<_>>(), code);
        assert!(message.contains(reason), "{arguments}: {message}");
    }
    assert!(table(&sandbox, "compare 1000000001").iter().all(|row| row["pearson"].is_empty()));
}
