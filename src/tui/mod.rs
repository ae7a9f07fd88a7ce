//! The terminal UI. Keys become actions, actions change the state in [`app`], and [`draw`] shows that state.
//! Whatever could outlast a frame is an effect, which [`workers`] carry out and answer with an event.

mod answer;
mod app;
mod bindings;
mod catalogue_thread;
mod chart;
mod config;
mod dialog;
mod draw;
mod form;
mod forms;
mod keymap;
mod listing;
mod messages;
mod paths;
mod runner;
mod runtime;
mod screen;
mod sheet;
mod task;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod typing;
mod workers;

pub use config::Config;
pub use draw::coloured;
pub use paths::unused;
pub use runtime::run;
pub use task::Intake;
pub use theme::Theme;
