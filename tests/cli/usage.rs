//! Global options and exit statuses.

use crate::harness::{Sandbox, finish};

#[test]
fn the_catalogue_is_named_by_option_then_environment_then_default() {
    let sandbox = Sandbox::new();
    sandbox.run(&["--db", "before.db", "export", "elements"]);
    sandbox.run(&["export", "elements", "--threads", "1", "--db", "new/after.db"]);
    assert!(
        sandbox.path("before.db").exists() && sandbox.path("new/after.db").exists() && !sandbox.db().exists()
    );
    assert!(sandbox.table(&["export", "elements"]).is_empty() && sandbox.db().exists());
    finish(sandbox.command(&["export", "elements"]).env_remove("ORBKIN_DB"));
    assert!(sandbox.path(".local/share/orbkin/catalogue.db").exists());
}

#[test]
fn mistakes_exit_2_and_failures_1() {
    let sandbox = Sandbox::new();
    sandbox.fail(&["export", "elements", "--threads", "0"], 2);
    sandbox.write("notes.txt", "not a catalogue");
    assert!(
        sandbox
            .fail(&["export", "elements", "--db", "notes.txt"], 1)
            .contains("notes.txt: the file is not an")
    );
}

#[test]
fn the_man_page_and_completions_reach_the_deepest_options() {
    let sandbox = Sandbox::new();
    let page = sandbox.run(&["man"]).stdout;
    assert!(page.contains(".SS \"orbkin fetch spacetrack\"") && page.contains("\\-\\-since"));
    for shell in ["bash", "zsh", "fish"] {
        assert!(sandbox.run(&["completions", shell]).stdout.contains("since"), "{shell}");
    }
    assert!(!sandbox.db().exists());
}

#[test]
fn an_option_that_would_do_nothing_is_refused() {
    let sandbox = Sandbox::new();
    for (command, words) in [
        ("proper --forces j2,tesseral", "no effect"),
        ("proper --dates dmy", "need a FILE"),
        ("compare --bins 5", "--show histograms"),
        ("imports --format csv remove 1", "no table"),
        ("demo --format csv --theme mono", "cannot be used with"),
        ("--config mine.toml imports", "after its name"),
    ] {
        let said = sandbox.fail(&command.split(' ').collect::<Vec<_>>(), 2);
        assert!(said.contains(words), "{command}: {said}");
    }
    assert!(sandbox.run(&["imports", "--format", "csv", "list"]).stdout.starts_with("import_id,"));
}

#[test]
fn a_launch_means_the_same_in_every_command() {
    let sandbox = Sandbox::new();
    sandbox.run(&[
        "simulate",
        "explosion",
        "-a",
        "20000",
        "-e",
        "0.3",
        "--min-size",
        "0.4",
        "--no-radiation",
    ]);
    for command in ["date", "compare"] {
        let plain = sandbox.table(&[command, "--launch", "2000-900"]);
        for spelling in ["2000-900A", "00900b"] {
            assert_eq!(sandbox.table(&[command, "--launch", spelling]), plain, "{command} {spelling}");
        }
        assert!(sandbox.fail(&[command, "--launch", "soon"], 2).contains("2018-079"));
    }
}
