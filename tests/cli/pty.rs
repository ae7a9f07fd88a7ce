//! A program in a pseudo-terminal, with an emulator that shows what its user would see.

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use std::io::{Read, Write};
use std::process::Command;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

/// Only a failing run waits this long.
pub const PATIENCE: Duration = Duration::from_secs(60);

pub struct Terminal {
    pub child: Box<dyn Child + Send + Sync>,
    pub master: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<(Instant, Vec<u8>)>,
    pub emulator: vt100::Parser,
    /// Everything that the program has written.
    pub bytes: Vec<u8>,
}

pub fn size(cols: u16, rows: u16) -> PtySize {
    PtySize { rows, cols, ..PtySize::default() }
}

pub fn emulator(size: PtySize) -> vt100::Parser {
    vt100::Parser::new(size.rows.try_into().unwrap(), size.cols.try_into().unwrap(), 0)
}

/// The program with its arguments, its folder, and only the environment that was set for it.
pub fn builder(command: &Command) -> CommandBuilder {
    let mut builder = CommandBuilder::new(command.get_program());
    builder.args(command.get_args());
    builder.env_clear();
    command.get_envs().for_each(|(name, value)| builder.env(name, value.unwrap_or_default()));
    builder.cwd(command.get_current_dir().unwrap());
    builder
}

impl Terminal {
    pub fn open(command: &Command, size: PtySize) -> Self {
        let pty = native_pty_system().openpty(size).unwrap();
        let child = pty.slave.spawn_command(builder(command)).unwrap();
        let (mut reader, (sender, output)) = (pty.master.try_clone_reader().unwrap(), channel());
        std::thread::spawn(move || {
            let mut buffer = [0; 1 << 16];
            while let Ok(length @ 1..) = reader.read(&mut buffer) {
                let _ = sender.send((Instant::now(), buffer[..length].to_vec()));
            }
        });
        let (keyboard, emulator) = (pty.master.take_writer().unwrap(), emulator(size));
        Self { child, master: pty.master, keyboard, output, emulator, bytes: Vec::new() }
    }

    pub fn send(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    pub fn resize(&mut self, size: PtySize) -> &mut Self {
        self.emulator.set_size(size.rows.try_into().unwrap(), size.cols.try_into().unwrap());
        self.master.resize(size).unwrap();
        self
    }

    pub fn text(&self) -> String {
        self.emulator.screen().contents()
    }

    /// Takes in the next output, and gives the time at which it came.
    pub fn receive(&mut self, patience: Duration) -> Option<Instant> {
        let (time, bytes) = self.output.recv_timeout(patience).ok()?;
        self.emulator.process(&bytes);
        self.bytes.extend(bytes);
        Some(time)
    }

    #[track_caller]
    pub fn wait_for(&mut self, text: &str) -> &mut Self {
        let start = Instant::now();
        while !self.text().contains(text) {
            let received = self.receive(PATIENCE.saturating_sub(start.elapsed()));
            assert!(received.is_some(), "no {text:?} in\n{}", self.text());
        }
        self
    }

    /// Takes in output until there has been none for this long.
    pub fn settle(&mut self, silence: Duration) -> &mut Self {
        while self.receive(silence).is_some() {}
        self
    }

    /// Gives the exit status.
    pub fn end(&mut self) -> u32 {
        self.settle(PATIENCE).child.wait().unwrap().exit_code()
    }

    /// How many times the program's threads have been given a processor, where the system tells.
    pub fn wakings(&self) -> Option<u64> {
        let threads = std::fs::read_dir(format!("/proc/{}/task", self.child.process_id()?)).ok()?;
        let wakings = |path: std::path::PathBuf| {
            std::fs::read_to_string(path.join("schedstat"))
                .ok()?
                .split_whitespace()
                .nth(2)?
                .parse::<u64>()
                .ok()
        };
        threads.map(|thread| wakings(thread.ok()?.path())).sum()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            let _ = self.child.kill();
        }
    }
}
