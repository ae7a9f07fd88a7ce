//! The terminal closes under the UI.

use crate::harness::Sandbox;
use crate::pty::{PATIENCE, builder, emulator, size};
use std::io::{Read, Write};
use std::sync::mpsc::channel;

#[test]
fn with_or_without_a_signal_the_program_ends_and_keeps_the_note_being_typed() {
    for is_signalled in [true, false] {
        let sandbox = Sandbox::new();
        let cloud =
            "simulate explosion -a 20000 -e 0.3 -i 25 --min-size 0.25 --age 2 --no-radiation --name ROWAN";
        sandbox.run(&cloud.split(' ').collect::<Vec<_>>());
        sandbox.run(&["cluster"]);

        let pty = portable_pty::native_pty_system().openpty(size(100, 30)).unwrap();
        let mut command = builder(&sandbox.command(&[]));
        // Only the process that a terminal controls is sent SIGHUP.
        command.set_controlling_tty(is_signalled);
        let mut child = pty.slave.spawn_command(command).unwrap();
        drop(pty.slave);
        let (mut screen, mut keyboard) =
            (pty.master.try_clone_reader().unwrap(), pty.master.take_writer().unwrap());
        let mut emulator = emulator(size(100, 30));
        for (keys, text) in [("", "ROWAN R/B"), ("nhalf a thought", "half a thought")] {
            keyboard.write_all(keys.as_bytes()).unwrap();
            while !emulator.screen().contents().contains(text) {
                let mut buffer = [0; 4096];
                let length = screen.read(&mut buffer).unwrap();
                assert!(length > 0);
                emulator.process(&buffer[..length]);
            }
        }
        drop((screen, keyboard, pty.master));

        let (mut killer, (sender, ended)) = (child.clone_killer(), channel());
        std::thread::spawn(move || sender.send(child.wait().unwrap()));
        let status = ended.recv_timeout(PATIENCE).inspect_err(|_| killer.kill().unwrap());
        assert!(status.expect("the program is still running").success());
        assert_eq!(sandbox.table(&["export", "verdicts"])[0]["note"], "half a thought");
    }
}
