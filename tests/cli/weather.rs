//! Imported space weather.

use crate::drag::{sky, table};
use crate::harness::{Sandbox, number};

/// Made-up rows for the first 28 days of each month of a year.
fn import(sandbox: &Sandbox, year: u32, flux_sfu: f64) -> String {
    let row = |n: u32| format!("{year}-{:02}-{:02},10,{flux_sfu},OBS\n", n / 28 + 1, n % 28 + 1);
    let rows: String = (0..12 * 28).map(row).collect();
    sandbox.write("sun.csv", format!("DATE,AP_AVG,F10.7_OBS,F10.7_DATA_TYPE\n{rows}"));
    sandbox.run(&["import", "sun.csv"]).stderr
}

#[test]
fn an_imported_sun_drives_forecasts_until_it_is_removed() {
    let sandbox = sky();
    let fall_km = || 7050.0 - number(&table(&sandbox, "propagate --drag --years 1")[1], "a_km");
    let usual_km = fall_km();
    assert!(import(&sandbox, 2014, 250.0).contains("336 described"));
    assert!(fall_km() > 2.0 * usual_km);
    assert!(import(&sandbox, 2014, 250.0).contains("336 already there"));
    assert_eq!(table(&sandbox, "imports").len(), 2);
    sandbox.run(&["imports", "remove", "2"]);
    assert_eq!(fall_km(), usual_km);
}

#[test]
fn a_family_is_dated_again_only_after_a_material_change_in_its_past() {
    let sandbox = Sandbox::new();
    table(
        &sandbox,
        "simulate explosion -a 7200 -i 74 --min-size 0.2 --date 2013-01-01 --age 2 --drag --no-radiation",
    );
    let runs = || {
        sandbox.run(&["cluster"]);
        let catalogue = rusqlite::Connection::open(sandbox.db()).unwrap();
        catalogue.query_row("SELECT max(id) FROM runs", [], |row| row.get::<_, i64>(0)).unwrap()
    };
    assert_eq!(runs(), 1);
    import(&sandbox, 2016, 250.0);
    assert_eq!(runs(), 1);
    import(&sandbox, 2014, 250.0);
    assert_eq!(runs(), 2);
    import(&sandbox, 2014, 251.0);
    assert_eq!(runs(), 2);
}
