//! Rust's side of `proper.py`: prints the seconds that the proper elements of a file's orbits take.

use std::time::Instant;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path =
        std::env::args().nth(1).filter(|path| path != "--bench").ok_or("run benches/proper.py instead")?;
    let orbits = orbkin::read_orbits(std::fs::File::open(path)?)?.orbits;
    let start = Instant::now();
    std::hint::black_box(orbkin::proper_elements(&orbits));
    println!("{}", start.elapsed().as_secs_f64());
    Ok(())
}
