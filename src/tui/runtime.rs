//! The loop: wait for events, apply them all, hand out the effects, draw once.

use super::app::{App, Exit, Page};
use super::config::Config;
use super::draw::draw;
use super::messages::{Effect, Event};
use super::screen::Screen;
use super::task::{Intake, Task};
use super::terminal::Takeover;
use super::workers::Workers;
use crate::catalogue::Catalogue;
use anyhow::{Context, Result};
use crossterm::clipboard::CopyToClipboard;
use crossterm::event::{Event as Input, MouseEventKind};
use ratatui::layout::Rect;
use std::io::{Write, stdout};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;
use std::time::Duration;

/// How often progress is drawn. With no job running, nothing is drawn but for an event.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// Set by SIGTSTP, until the loop has given the terminal back.
static MUST_SUSPEND: AtomicBool = AtomicBool::new(false);

/// Runs the UI on a catalogue until the user leaves, taking in `intake` meanwhile. A `complaint` is shown first.
pub fn run(
    catalogue: Catalogue,
    intake: Option<Intake>,
    config: Config,
    complaint: Option<String>,
) -> Result<()> {
    let (sender, events) = channel();
    // Opening may wait for another program's lock, and until the takeover Ctrl-C still ends that wait.
    let workers = Workers::start(catalogue, sender.clone())?;
    listen_for_signals(sender.clone())?;
    let takeover = Takeover::begin(config.mouse).context("cannot use the terminal")?;
    listen_for_input(sender.clone());
    listen_for_hangup(sender.clone());
    complaint.into_iter().for_each(|text| drop(sender.send(Event::Failure(text))));

    let mut session = Session { takeover, sender, events, screen: Screen::default() };
    let (exit, workers) = session.run(workers, intake, config.clone());
    if exit == Exit::Quit {
        // The terminal comes back first: the last verdicts may have to wait for another program's lock.
        drop(session);
        return workers.finish();
    }
    workers.finish()?;
    // Whatever the old workers still had to say concerns the other catalogue.
    session.events.try_iter().for_each(drop);
    let (_folder, demo) = crate::jobs::inspect::throwaway_catalogue()?;
    let workers = Workers::start(demo, session.sender.clone())?;
    let (_, workers) = session.run(workers, Some(Intake::Demo), config);
    drop(session);
    workers.finish()
}

struct Session {
    takeover: Takeover,
    sender: Sender<Event>,
    events: Receiver<Event>,
    screen: Screen,
}

impl Session {
    fn run(&mut self, mut workers: Workers, intake: Option<Intake>, config: Config) -> (Exit, Workers) {
        let mut app = App::new(config, matches!(intake, Some(Intake::Demo)));
        if let Some(intake) = intake {
            app.start(Task::TakeIn(intake));
        }
        loop {
            app.settle(area());
            app.effects.extend(MUST_SUSPEND.swap(false, SeqCst).then_some(Effect::Suspend));
            self.perform(&mut app, &mut workers);
            if let Some(exit) = app.exit {
                app.jobs.iter().for_each(|job| job.progress.cancel());
                return (exit, workers);
            }
            // A terminal that cannot be written to has hung up.
            let first = match (self.show(&mut app), app.running_job()) {
                (Err(_), _) => Some(Event::Hangup),
                (Ok(()), Some(_)) => self.events.recv_timeout(PROGRESS_INTERVAL).ok(),
                (Ok(()), None) => self.events.recv().ok(),
            };
            for (n, event) in first.into_iter().chain(self.events.try_iter()).enumerate() {
                // Keys that come in a burst must act as they would one by one, and a plot's keys read its last frame.
                if n > 0 && app.page == Page::Plot && matches!(event, Event::Input(_)) {
                    app.settle(area());
                    draw(&mut app, area());
                }
                if matches!(event, Event::Hangup) {
                    app.keep_unfinished_words();
                }
                app.update(event);
            }
        }
    }

    fn perform(&mut self, app: &mut App, workers: &mut Workers) {
        for effect in std::mem::take(&mut app.effects) {
            let outcome = match effect {
                Effect::Copy(text) => crossterm::execute!(stdout(), CopyToClipboard::to_clipboard_from(text)),
                Effect::Repaint | Effect::Suspend => {
                    self.screen.forget();
                    if matches!(effect, Effect::Suspend) { self.takeover.suspend() } else { Ok(()) }
                }
                work => {
                    workers.take(work);
                    Ok(())
                }
            };
            if outcome.is_err() {
                let _ = self.sender.send(Event::Hangup);
            }
        }
    }

    fn show(&mut self, app: &mut App) -> std::io::Result<()> {
        let bytes = self.screen.update(draw(app, area()))?;
        let mut out = stdout().lock();
        out.write_all(&bytes)?;
        out.flush()
    }
}

/// A serial line gives no size, and is taken for the classic one.
fn area() -> Rect {
    let size = crossterm::terminal::window_size()
        .map(|size| (size.columns, size.rows))
        .or_else(|_| crossterm::terminal::size());
    let (width, height) = size.ok().filter(|&(width, height)| width > 0 && height > 0).unwrap_or((80, 24));
    Rect::new(0, 0, width.min(1000), height.min(500))
}

/// The thread is never joined: it blocks in a read that nothing can interrupt.
fn listen_for_input(events: Sender<Event>) {
    thread::spawn(move || {
        while let Ok(input) = crossterm::event::read() {
            let idle = matches!(input, Input::Mouse(mouse) if mouse.kind == MouseEventKind::Moved);
            if !idle && events.send(Event::Input(input)).is_err() {
                return;
            }
        }
        let _ = events.send(Event::Hangup);
    });
}

/// A terminal can close without a SIGHUP, and crossterm then reads its end for ever without a word.
#[cfg(unix)]
fn listen_for_hangup(events: Sender<Event>) {
    use rustix::event::{PollFd, PollFlags, poll};
    thread::spawn(move || {
        let screen = stdout();
        // Asking for no event leaves only those that are always reported.
        let mut watched = [PollFd::new(&screen, PollFlags::empty())];
        while poll(&mut watched, None) == Err(rustix::io::Errno::INTR) {}
        if watched[0].revents().intersects(PollFlags::HUP | PollFlags::ERR) {
            let _ = events.send(Event::Hangup);
        }
    });
}

#[cfg(not(unix))]
fn listen_for_hangup(_: Sender<Event>) {}

/// SIGTSTP suspends the program as Ctrl-Z does. Other signals end the program as `q` does, so that the terminal is restored and verdicts are stored.
#[cfg(unix)]
fn listen_for_signals(events: Sender<Event>) -> Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};
    let mut signals =
        signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH])?;
    thread::spawn(move || {
        for signal in signals.forever() {
            if signal == SIGWINCH || signal == SIGTSTP {
                MUST_SUSPEND.fetch_or(signal == SIGTSTP, SeqCst);
                // This wakes the loop, which reads the size for each frame. crossterm reports a resize too, but only once
                // its thread has started.
                if events.send(Event::Input(Input::Resize(0, 0))).is_err() && signal == SIGTSTP {
                    let _ = super::terminal::stop();
                }
                continue;
            }
            // Once nobody listens the UI is only waiting to store verdicts, which the user may cut short.
            if events.send(Event::Hangup).is_err() && signal != SIGHUP {
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        }
    });
    Ok(())
}

#[cfg(not(unix))]
fn listen_for_signals(_: Sender<Event>) -> Result<()> {
    Ok(())
}
