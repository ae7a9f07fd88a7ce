//! The terminal UI in a pseudo-terminal, and the commands that share its work.

use crate::harness::Sandbox;
use crate::mock::{Mock, reply};
use crate::pty::{Terminal, builder, emulator, size};
use crate::samples::{HEADER, omm};
use std::io::{Read, Write};
use std::process::Command;
use std::time::Duration;

const QUIET: Duration = Duration::from_millis(400);

/// Adds a small cloud, two years old.
fn explode(sandbox: &Sandbox, a_km: &str, name: &str) {
    sandbox.run(&[
        "simulate",
        "explosion",
        "-a",
        a_km,
        "-e",
        "0.3",
        "-i",
        "25",
        "--min-size",
        "0.25",
        "--age",
        "2",
        "--no-radiation",
        "--name",
        name,
    ]);
}

fn with_a_family() -> Sandbox {
    let sandbox = Sandbox::new();
    explode(&sandbox, "20000", "ROWAN");
    sandbox
}

fn open(command: &Command) -> Terminal {
    let mut terminal = Terminal::open(command, size(100, 30));
    terminal.wait_for("ROWAN R/B");
    terminal
}

#[track_caller]
fn assert_restored(terminal: &Terminal) {
    let screen = terminal.emulator.screen();
    assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
    assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
    let fresh = portable_pty::native_pty_system().openpty(size(80, 24)).unwrap();
    assert_eq!(terminal.master.get_termios(), fresh.master.get_termios());
}

#[test]
fn the_terminal_is_restored_on_quit_interrupt_and_termination() {
    let sandbox = with_a_family();
    sandbox.write("config.toml", "mouse = true");
    for keys in ["q", "n half a note\x03", ""] {
        let mut terminal = open(&sandbox.command(&["--config", "config.toml"]));
        assert_ne!(terminal.emulator.screen().mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        terminal.send(keys);
        if keys.is_empty() {
            let kill = format!("kill -TERM {}", terminal.child.process_id().unwrap());
            assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        }
        assert_eq!(terminal.end(), 0);
        assert_restored(&terminal);
    }
}

#[test]
fn a_dropped_connection_ends_the_program_and_loses_no_verdict() {
    let sandbox = with_a_family();
    sandbox.run(&["cluster"]);
    let pty = portable_pty::native_pty_system().openpty(size(100, 30)).unwrap();
    let mut child = pty.slave.spawn_command(builder(&sandbox.command(&[]))).unwrap();
    drop(pty.slave);
    let (mut reader, mut keyboard) =
        (pty.master.try_clone_reader().unwrap(), pty.master.take_writer().unwrap());
    let mut emulator = emulator(size(100, 30));
    let mut wait_for = |text| {
        while !emulator.screen().contents().contains(text) {
            let mut buffer = [0; 4096];
            let length = reader.read(&mut buffer).unwrap();
            assert!(length > 0);
            emulator.process(&buffer[..length]);
        }
    };
    wait_for("ROWAN R/B");
    // Another program holds the catalogue until after the line has dropped.
    let other = rusqlite::Connection::open(sandbox.db()).unwrap();
    other.execute_batch("BEGIN IMMEDIATE").unwrap();
    keyboard.write_all(b"fnlast words\r").unwrap();
    wait_for("added a note");
    drop((reader, keyboard, pty.master));
    drop(other);
    child.wait().unwrap();
    let verdict = &sandbox.table(&["export", "verdicts"])[0];
    assert_eq!((&*verdict["status"], &*verdict["note"]), ("flagged", "last words"));
}

#[test]
fn a_resized_screen_is_drawn_again_and_an_idle_one_is_silent() {
    let sandbox = with_a_family();
    let mut terminal = open(&sandbox.command(&[]));
    for (columns, rows, text) in [(30, 10, "enlarge"), (160, 48, "Gabbard diagram")] {
        terminal.resize(size(columns, rows)).wait_for(text);
    }
    terminal.send("5").wait_for("done in").settle(QUIET);
    let wakings = terminal.wakings();
    assert_eq!((terminal.receive(2 * QUIET), terminal.wakings()), (None, wakings));
}

#[test]
fn no_color_sends_no_colour_and_keeps_the_selection() {
    let sandbox = with_a_family();
    for no_color in ["", "1"] {
        let mut terminal = open(sandbox.command(&[]).env("NO_COLOR", no_color));
        let screen = terminal.wait_for("q quit").emulator.screen();
        let mut cells = (0..30).flat_map(|row| (0..100).map(move |column| screen.cell(row, column).unwrap()));
        assert_eq!(cells.any(|cell| cell.fgcolor() != vt100::Color::Default), no_color.is_empty());
        assert!(screen.cell(3, 5).unwrap().inverse());
    }
}

#[test]
fn verdicts_outlast_an_import_and_reach_the_report() {
    let (sandbox, elsewhere) = (Sandbox::new(), with_a_family());
    sandbox.write("first.csv", elsewhere.run(&["export", "elements", "--format", "csv"]).stdout);
    explode(&elsewhere, "30000", "SORREL");
    sandbox.write("second.csv", elsewhere.run(&["export", "elements", "--format", "csv"]).stdout);

    let mut terminal = Terminal::open(&sandbox.command(&[]), size(100, 30));
    terminal.wait_for("This catalogue is empty").send("ifi\t\r").wait_for("1 family");
    terminal.send("fNMy <own>\r\r-").wait_for("removed").send("1ise\t\r").wait_for("families: ");
    terminal.wait_for("SORREL").send("R").wait_for("wrote").send("y").wait_for("clipboard");
    assert!(String::from_utf8_lossy(&terminal.bytes).contains("\x1b]52;c;"));
    assert_eq!(terminal.send("q").end(), 0);

    let verdicts = sandbox.table(&["export", "verdicts"]);
    assert_eq!((verdicts.len(), &*verdicts[0]["family_id"], &*verdicts[0]["name"]), (1, "1", "My <own>"));
    assert!(!verdicts[0]["member_ids"].contains(&verdicts[0]["removed_ids"]));
    let page = sandbox.run(&["report"]).stdout;
    assert!(page.contains("My &lt;own&gt; (F1)") && page.contains("<svg") && !page.contains("SORREL"));
    assert_eq!(std::fs::read_to_string(sandbox.path("F1.html")).unwrap(), page);
}

#[test]
fn a_bad_config_or_file_is_reported_and_leaves_the_ui_usable() {
    let sandbox = with_a_family();
    sandbox.run(&["cluster"]);
    sandbox.write("config.toml", "theme = 3");
    sandbox.write("notes.txt", "no orbits here");
    let mut terminal = Terminal::open(&sandbox.command(&["--config", "config.toml"]), size(100, 30));
    terminal.wait_for("config.toml: line 1").send("\r").wait_for("ROWAN R/B");
    terminal.send("inotes.txt\r").wait_for("Import notes.txt").send("\r2").wait_for("Objects (");
}

#[test]
fn without_a_terminal_the_family_table_is_printed() {
    let sandbox = Sandbox::new();
    sandbox.write("sky.csv", with_a_family().run(&["export", "elements", "--format", "csv"]).stdout);
    assert!(sandbox.run(&["sky.csv"]).stdout.starts_with("family_id"));
    assert_eq!(sandbox.table(&[]).len(), 1);
    assert!(sandbox.fail(&["clsuter"], 2).contains("did you mean `orbkin cluster`"));
    assert!(sandbox.fail(&["missing.tle"], 1).contains("missing.tle"));

    let fresh = Sandbox::new();
    assert!(fresh.table(&["demo"]).len() >= 6 && !fresh.db().exists());
}

#[test]
fn plots_are_printed_or_written_and_mistakes_named() {
    let sandbox = with_a_family();
    let plot = sandbox.run(&["plot", "F1", "--axes", "gabbard", "--width", "60", "--height", "15"]).stdout;
    assert!(plot.contains("period (min)") && plot.contains(|c| ('\u{2801}'..='\u{28ff}').contains(&c)));
    assert!(plot.lines().count() == 15 && plot.lines().all(|line| line.chars().count() <= 60));
    assert!(
        sandbox
            .run(&["plot", "--marker", "ascii", "--filter", "-type:debris"])
            .stdout
            .starts_with("1 object")
    );
    assert!(
        sandbox
            .run(&["plot", "1", "--axes", "orbits", "--elements", "break-up"])
            .stdout
            .contains("the break-up")
    );
    sandbox.run(&["plot", "--object", "1000000001", "--svg", "one.svg"]);
    assert!(std::fs::read_to_string(sandbox.path("one.svg")).unwrap().contains("proper"));
    assert!(sandbox.fail(&["plot", "--svg", "catalogue.db"], 1).contains("the catalogue itself"));
    assert!(sandbox.run(&["plot", "F1", "--date", "2030-01-01"]).stdout.contains("forecast for 2030-01-01"));
    assert!(sandbox.fail(&["plot", "F9"], 1).contains("no family F9"));
    assert!(sandbox.fail(&["report"], 1).contains("no family is flagged"));
    sandbox.fail(&["plot", "--axes", "orbits"], 2);
}

#[test]
fn an_open_ui_notices_another_programs_import_at_the_next_key() {
    let sandbox = with_a_family();
    let mut terminal = open(&sandbox.command(&[]));
    terminal.send("5").wait_for("done in");
    explode(&sandbox, "30000", "SORREL");
    terminal.send("1").wait_for("predate the last import").send("r\r").wait_for("SORREL");
}

#[test]
fn another_programs_new_sets_leave_the_last_runs_values_on_the_screen() {
    let sandbox = with_a_family();
    sandbox.run(&["cluster"]);
    let mut terminal = open(&sandbox.command(&[]));
    let page = |terminal: &Terminal| Vec::from_iter(terminal.text().lines().take(26).map(str::to_owned));
    let before = page(terminal.wait_for("Why F").settle(QUIET));
    sandbox.run(&["propagate", "--years", "20", "--save"]);
    assert_eq!(page(terminal.send("1").wait_for("predate the last import").settle(QUIET)), before);
}

#[test]
fn a_locale_without_utf8_gets_ascii() {
    let sandbox = with_a_family();
    sandbox.run(&["cluster"]);
    for (locale, is_ascii) in [("de_DE.ISO-8859-15@euro", true), ("de_DE.utf8", false), ("C", false)] {
        let mut terminal = open(sandbox.command(&[]).env("LANG", "en_GB.UTF-8").env("LC_CTYPE", locale));
        assert_eq!(terminal.wait_for("q quit").bytes.is_ascii(), is_ascii, "{locale}");
    }
}

#[test]
fn a_stop_by_signal_or_by_key_gives_the_terminal_back_until_the_shell_resumes() {
    let sandbox = with_a_family();
    sandbox.run(&["cluster"]);
    let mut shell = Command::new("sh");
    let script = r#"set -m; sh -c 'echo $$ >pid; exec "$0"' "$0"; for n in 1 2; do echo "pause $n"; read line; fg; done"#;
    shell.args(["-c", script, env!("CARGO_BIN_EXE_orbkin")]).current_dir(sandbox.path(""));
    let mut terminal =
        open(shell.env("ORBKIN_DB", sandbox.db()).env("HOME", sandbox.path("")).env("PATH", "/usr/bin:/bin"));
    let kill = format!("kill -TSTP {}", std::fs::read_to_string(sandbox.path("pid")).unwrap());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert_restored(terminal.wait_for("pause 1"));
    assert_restored(terminal.send("\r").wait_for("ROWAN R/B").send("\x1a").wait_for("pause 2"));
    assert_eq!(terminal.send("\r").wait_for("ROWAN R/B").send("q").end(), 0);

    // With no shell to resume it, it must not stop.
    assert_eq!(open(&sandbox.command(&[])).send("\x1aq").end(), 0);
}

#[test]
fn the_import_prompt_can_give_a_type() {
    let sandbox = Sandbox::new();
    sandbox.write("sets.csv", omm(1..3));
    let mut terminal = Terminal::open(&sandbox.command(&[]), size(100, 30));
    terminal.wait_for("This catalogue is empty").send("i\x1b[B").wait_for("as debris");
    assert_eq!(terminal.send("sets.csv\r").wait_for("2 objects").send("q").end(), 0);
    assert_eq!(sandbox.table(&["export", "objects"])[0]["intact"], "false");
}

#[test]
fn the_fetch_form_imports_from_a_service() {
    let sandbox = Sandbox::new();
    let mock = Mock::always(reply(200, "", &omm(1..4)));
    let mut command = sandbox.command(&[]);
    command.env("ORBKIN_CELESTRAK_URL", &mock.url).env("ORBKIN_SPACETRACK_URL", &mock.url);
    let mut terminal = Terminal::open(&command, size(100, 30));
    terminal.wait_for("F fetch").send("F\r").wait_for("3 objects");
    assert!(mock.targets()[0].contains("analyst"));
}

#[test]
fn density_risk_and_the_brief_are_those_of_the_commands() {
    let sandbox = with_a_family();
    sandbox.run(&["cluster"]);
    let mut terminal = open(&sandbox.command(&[]));
    terminal.send("D\r").wait_for("It is densest").send("e\r\r").wait_for("density.csv");
    terminal.send("K\x1b[A\x1b[C\t13000\t\t25\r").wait_for("Chance").send("e\r\r").wait_for("risk.csv");
    terminal.send("1B\r").wait_for("F1-brief.html").send("5").wait_for("wrote").settle(QUIET);
    assert_eq!(terminal.send("q").end(), 0);
    for (file, command) in [
        ("density.csv", "density --family F1 --format csv"),
        ("risk.csv", "risk --height 13000 --inclination 25 --format csv"),
        ("F1-brief.html", "report F1 --brief"),
    ] {
        let printed = sandbox.run(&Vec::from_iter(command.split(' '))).stdout;
        assert_eq!(std::fs::read_to_string(sandbox.path(file)).unwrap(), printed, "{file}");
    }
}

#[test]
fn approaches_are_those_of_the_command() {
    let sandbox = Sandbox::new();
    sandbox.write("one.csv", omm(1..2));
    sandbox.write("other.csv", omm(2..3).replace("55.1234", "56"));
    let mut terminal = Terminal::open(&sandbox.command(&["one.csv", "other.csv"]), size(100, 30));
    terminal.send("5").wait_for("done in").send("A\t\t\t\t900\t0\r").wait_for("The closest is");
    assert_eq!(terminal.send("e\r\r").wait_for("wrote").send("q").end(), 0);
    let printed = sandbox.run(&["approaches", "--within", "900", "--slowest", "0", "--format", "csv"]).stdout;
    assert_eq!(std::fs::read_to_string(sandbox.path("approaches.csv")).unwrap(), printed);
}

#[test]
fn a_split_family_is_dated_as_the_commands_date_it() {
    let sandbox = with_a_family();
    sandbox.run(&["cluster"]);
    let mut terminal = open(&sandbox.command(&[]));
    terminal
        .send("\r/a:..20000\rX")
        .wait_for("split F2")
        .send("1/F2\r")
        .wait_for("Why F2")
        .wait_for("Break-up");
    let earliest = &sandbox.table(&["date", "--family", "F2"])[0]["earliest"];
    terminal.wait_for(&earliest[..10]);
}

#[test]
fn a_warning_of_a_jump_leads_to_its_object_and_is_news_once() {
    let sandbox = Sandbox::new();
    let set = |month| {
        format!("1,SAMPLE R/B,2024-{month:02}-01,{},0.001,20,0,0,0\n", if month < 10 { 9000 } else { 9005 })
    };
    sandbox.write("sets.csv", HEADER.to_owned() + &String::from_iter((1..=12).map(set)));
    let mut terminal = Terminal::open(&sandbox.command(&["sets.csv"]), size(100, 30));
    terminal
        .wait_for("Jump: 1 SAMPLE R/B")
        .send("w")
        .wait_for("residual in a")
        .send("fnLook\rR")
        .wait_for("object-1.html");
    terminal.send("6").wait_for("Jumps (1; 1 unexplained)").send("e\r\r").wait_for("/jumps.csv");
    assert_eq!(terminal.send("q").end(), 0);
    let written = |name| std::fs::read_to_string(sandbox.path(name)).unwrap();
    assert_eq!(written("jumps.csv"), sandbox.run(&["jumps", "--format", "csv"]).stdout);
    assert_eq!(written("object-1.html"), sandbox.run(&["report"]).stdout);

    let mut terminal = Terminal::open(&sandbox.command(&[]), size(100, 30));
    assert!(!terminal.wait_for("No families were found").text().contains("Jump:"));
}

#[test]
#[ignore = "rewrites README.md"]
fn capture_the_demo_for_the_readme() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(&sandbox.command(&["demo"]), size(100, 30));
    terminal.wait_for("Why F").send("5").wait_for("done in").send("1").wait_for("Why F").settle(QUIET);
    let screen: String =
        terminal.emulator.screen().rows(0, 100).map(|row| format!("{}\n", row.trim_end())).collect();
    assert_eq!(terminal.send("q").end(), 0);

    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/README.md");
    let (page, marker) = (std::fs::read_to_string(path).unwrap(), "capture -- --ignored -->\n```text\n");
    let (before, rest) = page.split_once(marker).expect("the README has no place for the capture");
    std::fs::write(path, format!("{before}{marker}{screen}{}", &rest[rest.find("```").unwrap()..])).unwrap();
}
