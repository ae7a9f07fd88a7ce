//! `orbkin [FILE...]` and `orbkin demo`: the terminal UI or, without a terminal, the family table.

use super::{Globals, Output, Usage, export, import, with_progress};
use crate::catalogue::Catalogue;
use crate::formats::ReadOptions;
use crate::formats::table::Format;
use crate::jobs::demo::demo_sky;
use crate::jobs::inspect::{analyse, throwaway_catalogue};
use crate::plot::Marker;
use crate::tui::{self, Config, Intake, Theme};
use anyhow::{Result, bail};
use clap::CommandFactory;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use etcetera::BaseStrategy;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

const CONFIG_VARIABLE: &str = "ORBKIN_CONFIG";

/// Takes one of these values, by its word.
pub fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    word: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(move |&value| word(value))).try_map(move |text| {
        all.iter().copied().find(|&value| word(value) == text).ok_or("not one of the choices")
    })
}

/// Each of these outranks the config file.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Appearance")]
pub struct Look {
    /// Keys, theme, marker and mouse [default: orbkin/config.toml in your config directory]
    #[arg(long, env = CONFIG_VARIABLE, hide_env_values = true, value_name = "PATH")]
    config: Option<PathBuf>,
    /// The colours [default: any, or mono with NO_COLOR]
    #[arg(long, value_parser = one_of(Theme::ALL, Theme::word))]
    theme: Option<Theme>,
    /// What plots are drawn with [default: braille, or ascii in a locale without UTF-8]
    #[arg(long, value_parser = one_of(Marker::ALL, Marker::word))]
    marker: Option<Marker>,
}

impl Look {
    /// A config file that cannot be read gives the defaults, and a complaint.
    pub fn config(&self) -> (Config, Option<String>) {
        let usual = || {
            etcetera::choose_base_strategy()
                .ok()
                .map(|folders| folders.config_dir().join("orbkin").join("config.toml"))
        };
        let read = self
            .config
            .clone()
            .or_else(|| usual().filter(|path| path.exists()))
            .map(|path| Config::read(&path));
        let (config, complaint) = match read.transpose() {
            Ok(config) => (config.unwrap_or_default(), None),
            Err(error) => (Config::default(), Some(format!("{error:#}; the default settings are in use"))),
        };
        let no_colour = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let theme = self.theme.or(no_colour.then_some(Theme::Mono)).unwrap_or(config.theme);
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"]
            .into_iter()
            .find_map(|name| std::env::var(name).ok().filter(|value| !value.is_empty()));
        let lacks_unicode = locale.is_some_and(|locale| names_another_charset(&locale));
        let marker = self.marker.or(lacks_unicode.then_some(Marker::Ascii)).unwrap_or(config.marker);
        (Config { theme, marker, ..config }, complaint)
    }
}

/// As `de_DE.ISO-8859-15@euro` does. `C` names none, and is common in containers whose terminals do show UTF-8.
fn names_another_charset(locale: &str) -> bool {
    let charset = locale.split('@').next().and_then(|locale| locale.split_once('.'));
    charset.is_some_and(|(_, charset)| !charset.replace('-', "").eq_ignore_ascii_case("utf8"))
}

#[derive(Debug, clap::Args)]
pub struct Workbench {
    /// Files or folders to import and analyse while the terminal UI opens; "-" is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    options: Demo,
}

/// Explore a simulated sky, in a catalogue that is not kept
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  orbkin demo\n  orbkin demo --format csv > families.csv")]
pub struct Demo {
    /// Print the family table, as is done without a terminal, in place of the UI
    #[arg(long, value_enum, conflicts_with_all = ["theme", "marker"])]
    format: Option<Format>,
    #[command(flatten)]
    look: Look,
}

impl Workbench {
    /// Whether it was given anything that a command would ignore.
    pub fn is_used(&self) -> bool {
        let Demo { format, look } = &self.options;
        let names_config = look.config.as_ref().is_some_and(|path| {
            std::env::var_os(CONFIG_VARIABLE).is_none_or(|standing| standing != path.as_os_str())
        });
        let sets_look = names_config || look.theme.is_some() || look.marker.is_some();
        !self.files.is_empty() || format.is_some() || sets_look
    }

    pub fn run(self, globals: &Globals) -> Result<()> {
        self.files.iter().try_for_each(|file| refuse_a_mistyped_command(file))?;
        let piped = self.files.iter().any(|file| file == Path::new("-"));
        let mut catalogue = globals.open()?;
        // Standard input is either the keyboard or the data; with data, the UI finds the keyboard itself.
        if self.options.has_screen() && piped != io::stdin().is_terminal() {
            return self
                .options
                .open(catalogue, (!self.files.is_empty()).then_some(Intake::Files(self.files, None)));
        }
        let options = ReadOptions::default();
        let summaries = with_progress(|progress| {
            crate::jobs::import::import(&mut catalogue, &self.files, &options, false, progress)
        })?;
        let imported = import::report(&summaries);
        if summaries.is_empty() || summaries.iter().any(|summary| summary.failure.is_none()) {
            self.options.print(&mut catalogue)?;
        }
        imported
    }
}

impl Demo {
    pub fn run(self) -> Result<()> {
        let (_folder, mut catalogue) = throwaway_catalogue()?;
        if self.has_screen() && io::stdin().is_terminal() {
            return self.open(catalogue, Some(Intake::Demo));
        }
        with_progress(|progress| demo_sky(&mut catalogue, progress))?;
        self.print(&mut catalogue)
    }

    fn has_screen(&self) -> bool {
        self.format.is_none()
            && io::stdout().is_terminal()
            && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
    }

    fn open(&self, catalogue: Catalogue, intake: Option<Intake>) -> Result<()> {
        let (config, complaint) = self.look.config();
        tui::run(catalogue, intake, config, complaint)
    }

    fn print(&self, catalogue: &mut Catalogue) -> Result<()> {
        with_progress(|progress| analyse(catalogue, None, progress, || ()))?;
        export::print_families(
            catalogue,
            catalogue.last_families()?,
            Output { format: self.format.unwrap_or_default() },
        )
    }
}

/// A bare word that names no file was more likely meant as a command.
fn refuse_a_mistyped_command(file: &Path) -> Result<()> {
    let word = file.to_string_lossy();
    if !word.chars().all(|c| c.is_ascii_alphabetic()) || file.exists() {
        return Ok(());
    }
    let commands = super::Cli::command();
    let similarity = |name: &&str| strsim::jaro(name, &word);
    let nearest = commands
        .get_subcommands()
        .map(clap::Command::get_name)
        .max_by(|a, b| similarity(a).total_cmp(&similarity(b)));
    let advice = nearest
        .filter(|name| similarity(name) > 0.75)
        .map_or("`orbkin --help` lists the commands".into(), |name| format!("did you mean `orbkin {name}`?"));
    bail!(Usage(format!("there is no command or file {word:?}; {advice}")))
}
