//! `orbkin completions` and `orbkin man`, both made from the definition of the command line.

use super::Cli;
use anyhow::Result;
use clap::{Command, CommandFactory};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};
use std::io::{self, Write};

const ENVIRONMENT: [(&str, &str); 7] = [
    ("ORBKIN_DB", "The catalogue, where --db is not given."),
    ("ORBKIN_CONFIG, NO_COLOR", "The settings of the terminal UI, and a wish for no colour."),
    ("SSL_CERT_FILE", "The certificate authorities that fetch trusts, in place of Mozilla's."),
    ("SPACETRACK_USER, SPACETRACK_PASSWORD", "The account for fetch spacetrack."),
    ("ORBKIN_CELESTRAK_URL, ORBKIN_SPACETRACK_URL", "A mirror to fetch from."),
    (
        "ALL_PROXY, HTTPS_PROXY, HTTP_PROXY, NO_PROXY",
        "An HTTP proxy for fetch, and the hosts that need none.",
    ),
    ("XDG_DATA_HOME, XDG_CACHE_HOME", "Where the default catalogue and the downloads are kept."),
];

/// Print a shell's completion script
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  \
                        orbkin completions bash > ~/.local/share/bash-completion/completions/orbkin\n  \
                        orbkin completions zsh > ~/.zfunc/_orbkin\n  \
                        orbkin completions fish > ~/.config/fish/completions/orbkin.fish")]
pub struct Completions {
    /// The shell to complete in
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn run(self) -> Result<()> {
        // The generator panics if it cannot write, so it is given memory and not a pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "orbkin", &mut script);
        Ok(io::stdout().write_all(&script)?)
    }
}

/// Print the man page, which covers every command
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  orbkin man | man -l -\n  orbkin man > ~/.local/share/man/man1/orbkin.1")]
pub struct Manual {}

impl Manual {
    pub fn run(self) -> Result<()> {
        let mut root = Cli::command().disable_help_subcommand(true);
        root.build();
        let (man, mut page) = (Man::new(root.clone()), Vec::new());
        man.render_title(&mut page)?;
        man.render_name_section(&mut page)?;
        man.render_synopsis_section(&mut page)?;
        man.render_description_section(&mut page)?;
        examples(&root).to_writer(&mut page)?;
        man.render_options_section(&mut page)?;
        Roff::new().control("SH", ["COMMANDS"]).to_writer(&mut page)?;
        root.get_subcommands().try_for_each(|command| describe(command, &mut page))?;

        let mut end = Roff::new();
        end.control("SH", ["ENVIRONMENT"]);
        for (names, meaning) in ENVIRONMENT {
            end.control("TP", []).text([bold(names)]).text([roman(meaning)]);
        }
        end.control("SH", ["EXIT STATUS"]).text([roman("0 is success, 1 a failure and 2 a usage error.")]);
        end.to_writer(&mut page)?;
        Ok(io::stdout().write_all(&page)?)
    }
}

/// A subsection for the command, and one for each command under it.
fn describe(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let own = command.clone().mut_args(|arg| {
        let inherited = arg.is_global_set() || arg.get_id() == "help";
        if inherited { arg.hide(true) } else { arg }
    });
    let usage = command.clone().render_usage().to_string();
    let mut roff = Roff::new();
    roff.control("SS", [command.get_bin_name().unwrap_or_default()]);
    roff.text([bold(usage.trim_start_matches("Usage: "))]);
    let about = command.get_long_about().or(command.get_about()).map(ToString::to_string).unwrap_or_default();
    for paragraph in about.split("\n\n") {
        roff.control("PP", []).text([roman(paragraph)]);
    }
    roff.to_writer(page)?;

    let mut options = Vec::new();
    Man::new(own).render_options_section(&mut options)?;
    for line in String::from_utf8_lossy(&options).lines().filter(|line| !line.starts_with(".SH")) {
        writeln!(page, "{line}")?;
    }
    examples(command).to_writer(page)?;
    command.get_subcommands().try_for_each(|command| describe(command, page))
}

fn examples(command: &Command) -> Roff {
    let mut roff = Roff::new();
    roff.control("PP", []).control("nf", []);
    for line in command.get_after_help().map(ToString::to_string).unwrap_or_default().lines() {
        roff.text([roman(line)]);
    }
    roff.control("fi", []);
    roff
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The arguments of each call of orbkin in a line of shell.
    fn calls(line: &str) -> impl Iterator<Item = Vec<&str>> {
        line.split('|').filter_map(|stage| {
            let call = &stage[stage.find("orbkin")?..];
            let call = call.split(['>', '<', '#']).next()?.split("   ").next()?;
            // Every second part stands between double quotes, and is one argument.
            let words = call.split('"').enumerate().flat_map(|(n, part)| match n % 2 {
                0 => part.split_whitespace().map(|word| word.trim_matches('\'')).collect(),
                _ => vec![part],
            });
            Some(words.collect())
        })
    }

    fn assert_parses(call: &[&str]) {
        if let Err(error) = Cli::command().try_get_matches_from(call) {
            panic!("the example {call:?} is wrong: {error}");
        }
    }

    fn check(command: &Command, path: &[&str]) {
        let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
        let examples: Vec<_> = help.lines().filter(|line| line.starts_with("  ")).flat_map(calls).collect();
        let shows_it = |call: &Vec<&str>| path.iter().all(|word| call.contains(word));
        assert!(examples.iter().any(shows_it), "{path:?} has no example");
        examples.iter().for_each(|call| assert_parses(call));
        for below in command.get_subcommands() {
            check(below, &[path, &[below.get_name()]].concat());
        }
    }

    #[test]
    fn every_command_has_an_example_and_every_example_parses() {
        Cli::command().debug_assert();
        check(&Cli::command(), &["orbkin"]);
    }

    #[test]
    fn the_manual_shows_every_command_rightly() {
        let lines = include_str!("../../docs/commands.md").lines();
        let shown: Vec<_> =
            lines.filter(|line| line.starts_with("orbkin") && !line.contains('$')).flat_map(calls).collect();
        shown.iter().for_each(|call| assert_parses(call));
        for name in
            Cli::command().get_subcommands().filter(|command| !command.is_hide_set()).map(Command::get_name)
        {
            assert!(shown.iter().any(|call| call.get(1) == Some(&name)), "docs/commands.md lacks {name}");
        }
    }
}
