//! Taking over the terminal, and giving it back however the program ends.

use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::style::{Attribute, SetAttribute};
use crossterm::terminal::{EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode};
use crossterm::{cursor, execute};
use std::io::{self, stdout};
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

static TAKEN: AtomicBool = AtomicBool::new(false);

/// Restores the terminal when dropped.
pub struct Takeover {
    mouse: bool,
}

impl Takeover {
    pub fn begin(mouse: bool) -> io::Result<Self> {
        static HOOK: Once = Once::new();
        HOOK.call_once(end_on_panic);
        let takeover = Self { mouse };
        takeover.take()?;
        Ok(takeover)
    }

    fn take(&self) -> io::Result<()> {
        enable_raw_mode()?;
        TAKEN.store(true, SeqCst);
        execute!(stdout(), EnterAlternateScreen, EnableBracketedPaste, cursor::Hide)?;
        if self.mouse { execute!(stdout(), EnableMouseCapture) } else { Ok(()) }
    }

    /// Returns when the shell resumes the program.
    pub fn suspend(&self) -> io::Result<()> {
        restore();
        #[cfg(unix)]
        stop()?;
        self.take()
    }
}

impl Drop for Takeover {
    fn drop(&mut self) {
        restore();
    }
}

/// SIGTSTP is caught, so SIGSTOP does its work. Like SIGTSTP, this does nothing where no shell could resume the program.
#[cfg(unix)]
pub fn stop() -> io::Result<()> {
    let has_job_control = rustix::process::getsid(None)? != rustix::process::getpgrp();
    if has_job_control { signal_hook::low_level::raise(signal_hook::consts::SIGSTOP) } else { Ok(()) }
}

/// Failures are ignored: the terminal may be gone.
fn restore() {
    if TAKEN.swap(false, SeqCst) {
        let plain = SetAttribute(Attribute::Reset);
        let _ = execute!(
            stdout(),
            plain,
            DisableMouseCapture,
            DisableBracketedPaste,
            LeaveAlternateScreen,
            cursor::Show
        );
        let _ = disable_raw_mode();
    }
}

/// A panic in any thread ends the program, rather than leave a screen with a dead worker behind it.
fn end_on_panic() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        // Held to the end, so that no frame is drawn over the message.
        let _screen = stdout().lock();
        restore();
        report(panic);
        std::process::exit(101);
    }));
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use portable_pty::{CommandBuilder, PtySize, native_pty_system};
    use std::io::Read;

    /// Runs itself again in a pseudo-terminal, where it takes the other branch.
    #[test]
    fn a_panic_in_a_worker_restores_the_terminal() {
        const INSIDE: &str = "ORBKIN_TEST_PANIC";
        if std::env::var_os(INSIDE).is_some() {
            let _takeover = Takeover::begin(true).unwrap();
            let _ = std::thread::spawn(|| panic!("the worker's last words")).join();
            return;
        }
        let pty = native_pty_system().openpty(PtySize::default()).unwrap();
        let modes = pty.master.get_termios();
        let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
        command.args(["--no-capture", "a_panic_in_a_worker_restores_the_terminal"]);
        command.env(INSIDE, "1");
        command.env("RUST_BACKTRACE", "0");
        let mut child = pty.slave.spawn_command(command).unwrap();
        drop(pty.slave);
        let mut bytes = Vec::new();
        let _ = pty.master.try_clone_reader().unwrap().read_to_end(&mut bytes);
        assert_eq!(child.wait().unwrap().exit_code(), 101);

        let mut terminal = vt100::Parser::default();
        terminal.process(&bytes);
        let screen = terminal.screen();
        assert!(screen.contents().contains("the worker's last words"), "{}", screen.contents());
        assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        assert_eq!(pty.master.get_termios(), modes);
    }
}
