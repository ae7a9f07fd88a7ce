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
