//! Blows up a rocket body, dates the event from the fragments' orbits ten years on, and follows them for a century.
//!
//! `cargo run --example explosion`

use orbkin::{Keplerian, ObjectType, Orbit, ParentType, Propagation, Simulation, Status};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let elements = Keplerian { a_km: 20_600.0, e: 0.01, i_deg: 15.0, ..Keplerian::default() };
    let parent = Orbit::from_osculating_elements(1, "2015-03-01".parse()?, elements)?
        .with_type(ObjectType::RocketBody);
    let explosion = Simulation::explosion(&parent, ParentType::RocketBody).observed_at("2025-03-01".parse()?);
    let orbits = orbkin::simulate(&explosion)?.orbits();

    let breakup = orbkin::date_breakup(&orbits).ok_or("the orbits do not meet")?;
    println!("Exploded {}\nDated to {}", parent.epoch(), breakup.epoch);

    let ends = orbkin::propagate(&orbits, &Propagation::to("2125-03-01".parse()?));
    let aloft = ends.iter().filter(|end| end.status == Status::Ok).count();
    println!("{aloft} of {} objects are in orbit a century later. The parent's inclination:", orbits.len());
    let parents = [orbits[0].clone(), ends[0].orbit.clone()];
    for (orbit, proper) in parents.iter().zip(orbkin::proper_elements(&parents)) {
        println!("{}: mean {:.3}°, proper {:.3}°", orbit.epoch(), orbit.mean_elements().i_deg, proper.i_deg);
    }
    Ok(())
}
