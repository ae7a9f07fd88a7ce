//! Tables on standard output; messages and progress on standard error.

use crate::formats::table::{Column, Format, Table};
use crate::progress::Progress;
use crate::text::harmless;
use indicatif::{ProgressBar, ProgressStyle};
use std::fmt::Display;
use std::io::{self, IsTerminal, StdoutLock, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

/// The `--format` option of every command that prints a table.
#[derive(Debug, Clone, Copy, clap::Args)]
pub struct Output {
    /// How to print the table
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

impl Output {
    pub fn table(self, columns: impl IntoIterator<Item = Column>) -> Table<StdoutLock<'static>> {
        Table::new(io::stdout().lock(), self.format, columns)
    }
}

static QUIET: AtomicBool = AtomicBool::new(false);

pub fn set_quiet(quiet: bool) {
    QUIET.store(quiet, Ordering::Relaxed);
}

/// A message or a warning, which `--quiet` holds back.
pub fn note(message: impl Display) {
    if !QUIET.load(Ordering::Relaxed) {
        complain(message);
    }
}

/// Writes to standard error. Unlike `eprintln!`, it survives a closed pipe and lets no escape through.
pub fn complain(message: impl Display) {
    let text: String = message.to_string().lines().map(|line| format!("{}\n", harmless(line))).collect();
    // With standard error gone there is nowhere left to complain.
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Runs a job on this thread. If it lasts and standard error is a terminal, a bar shows its progress.
pub fn with_progress<T>(job: impl FnOnce(&Progress) -> T) -> T {
    let progress = &Progress::default();
    if !io::stderr().is_terminal() || QUIET.load(Ordering::Relaxed) {
        return job(progress);
    }
    std::thread::scope(|scope| {
        let (_running, finished) = mpsc::channel();
        scope.spawn(move || draw_until(&finished, progress));
        job(progress)
    })
}

fn draw_until(finished: &Receiver<()>, progress: &Progress) {
    let runs_after =
        |millis| finished.recv_timeout(Duration::from_millis(millis)) == Err(RecvTimeoutError::Timeout);
    if !runs_after(300) {
        return;
    }
    let bar = ProgressBar::no_length();
    let mut shown = None;
    loop {
        let reading = progress.read();
        if shown.replace((reading.stage, reading.total)) != Some((reading.stage, reading.total)) {
            let template = match reading.total {
                0 => "{msg} {spinner} {elapsed}",
                _ => "{msg} {wide_bar} {percent:>3}%, {eta} left",
            };
            bar.set_style(
                ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
            );
            bar.set_message(reading.stage);
            bar.set_length(reading.total);
            bar.reset_eta();
        }
        bar.set_position(reading.done);
        bar.tick();
        if !runs_after(100) {
            return bar.finish_and_clear();
        }
    }
}
