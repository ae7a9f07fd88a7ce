//! The averaged model: its equations, its integrator, and the resonances with the Earth's rotation.

pub mod adams;
pub mod batch;
pub mod kernel;
pub mod mean;
#[cfg(test)]
pub mod oracle;
pub mod pendulum;
pub mod rates;
pub mod secular;
pub mod tesseral;
