//! `orbkin compare`.

use super::date::family_id;
use super::method::MethodOptions;
use super::{Globals, Output, Usage, note, with_progress};
use crate::family::FamilyId;
use crate::formats::launch;
use crate::formats::table::Column;
use crate::orbit::{Epoch, Object, ObjectId};
use crate::paper::compare::{Comparison, Element, Selection, Stage, compare, histograms, three_rows};
use crate::plot::Figure;
use crate::present::cloud_resonances;
use crate::proper::Quality;
use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};

/// About the square root of the size of a large cloud.
const DEFAULT_BINS: u16 = 30;

/// Compare the break-up, mean and proper elements of some objects
///
/// Simulated fragments know their elements at the break-up. Observed ones are rewound to --breakup,
/// without drag. With no selection, all fragments are compared.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  orbkin compare --launch 2018-079 --breakup 2019-04-06\n  \
                        orbkin compare --parent 1000000000 --show outliers --figures plots")]
pub struct Compare {
    /// These objects
    #[arg(value_name = "OBJECT_ID")]
    objects: Vec<ObjectId>,
    /// The fragments of this launch; may be repeated
    #[arg(long = "launch", value_name = "LAUNCH", value_parser = launch)]
    launches: Vec<String>,
    /// The members of this family of the last run, as F3 or 3
    #[arg(long, value_name = "F", value_parser = family_id)]
    family: Option<FamilyId>,
    /// The simulated fragments of this parent; may be repeated
    #[arg(long = "parent", value_name = "OBJECT_ID")]
    parents: Vec<ObjectId>,
    /// The date of the break-up [default: the family's]
    #[arg(long, value_name = "DATE")]
    breakup: Option<Epoch>,
    /// What to print
    #[arg(long, value_enum, default_value_t = Show::Statistics)]
    show: Show,
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1000))]
    #[arg(help = format!("The number of bins in each histogram [default: {DEFAULT_BINS}]"))]
    bins: Option<u16>,
    /// Write planes.svg and histograms.svg into this folder
    #[arg(long, value_name = "FOLDER")]
    figures: Option<PathBuf>,
    #[command(flatten)]
    method: MethodOptions,
    #[command(flatten)]
    output: Output,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Show {
    /// Pearson, Kolmogorov-Smirnov and counts of outliers, for each element and pair of stages
    Statistics,
    /// The counts in each bin, at each stage
    Histograms,
    /// The objects further from the median than a normal law puts one in a thousand
    Outliers,
}

impl Compare {
    pub fn run(self, globals: &Globals) -> Result<()> {
        ensure!(
            self.bins.is_none() || self.figures.is_some() || matches!(self.show, Show::Histograms),
            Usage("--bins is for histograms; add --show histograms or --figures".into())
        );
        let bins = self.bins.unwrap_or(DEFAULT_BINS).into();
        let (choice, catalogue) = (self.method.choice()?, globals.open()?);
        let mut selection = Selection {
            objects: self.objects.into_iter().collect(),
            launches: self.launches,
            parents: self.parents,
            breakup: self.breakup,
        };
        self.family.map(|id| selection.add_family(&catalogue, id)).transpose()?;
        let (objects, comparison) =
            with_progress(|progress| compare(&catalogue, &selection, choice, progress))?;
        warn_of_gaps(&comparison, selection.breakup.is_some());
        let members: Vec<_> = comparison.objects.iter().map(|object| &object.proper).collect();
        cloud_resonances(&members, members.len())
            .into_iter()
            .for_each(|text| note(format_args!("note: {text}")));
        if let Some(folder) = &self.figures {
            let title = format!("{} objects", objects.len());
            create_folder(folder)?;
            write_figure(folder, "planes", &three_rows(&title, &comparison))?;
            write_figure(folder, "histograms", &histograms(&title, &comparison, bins))?;
        }
        match self.show {
            Show::Statistics => print_statistics(self.output, &comparison),
            Show::Histograms => print_histograms(self.output, &comparison, bins),
            Show::Outliers => print_outliers(self.output, &objects, &comparison),
        }
    }
}

pub fn create_folder(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))
}

pub fn write_figure(folder: &Path, name: &str, figure: &Figure) -> Result<()> {
    let path = folder.join(format!("{name}.svg"));
    std::fs::write(&path, figure.svg()).with_context(|| format!("cannot write {}", path.display()))
}

fn warn_of_gaps(Comparison { objects, .. }: &Comparison, has_date: bool) {
    let (all, unknown) = (objects.len(), objects.iter().filter(|object| object.breakup.is_none()).count());
    if unknown > 0 {
        let why = if has_date {
            "their orbits do not reach back to that date"
        } else {
            "give its date with --breakup"
        };
        note(format_args!("warning: {unknown} of {all} objects have no elements at the break-up; {why}"));
    }
    let declined = objects.iter().filter(|object| object.proper.quality == Quality::Declined).count();
    if declined > 0 {
        note(format_args!(
            "warning: the normal form declined {declined} of {all} objects, whose mean elements stand in for \
             proper ones; try --method auto"
        ));
    }
}

const STATISTICS: [Column; 12] = [
    Column::new("element"),
    Column::new("first"),
    Column::new("second"),
    Column::new("objects"),
    Column::fixed("pearson", 6),
    Column::fixed("ks_distance", 4),
    Column::new("ks_p"),
    Column::new("shift"),
    Column::new("ks_p_centred"),
    Column::new("outliers_first"),
    Column::new("outliers_second"),
    Column::new("outliers_both"),
];

fn print_statistics(output: Output, comparison: &Comparison) -> Result<()> {
    let mut table = output.table(STATISTICS);
    for (element, pair) in Element::ALL.iter().flat_map(|&element| Stage::PAIRS.map(|pair| (element, pair))) {
        let similarity = comparison.similarity(element, pair);
        if similarity.objects > 0 {
            let cells = [
                element.word().into(),
                pair[0].word().into(),
                pair[1].word().into(),
                similarity.objects.into(),
                similarity.pearson.into(),
                similarity.test.map(|test| test.distance).into(),
                similarity.test.map(|test| test.p_value).into(),
                similarity.shift.into(),
                similarity.centred_test.map(|test| test.p_value).into(),
            ];
            table.row(cells.into_iter().chain(similarity.outliers.map(Into::into)))?;
        }
    }
    Ok(table.finish()?)
}

fn print_histograms(output: Output, comparison: &Comparison, bins: usize) -> Result<()> {
    let edges = [Column::new("element"), Column::fixed("from", 6), Column::fixed("to", 6)];
    let mut table =
        output.table(edges.into_iter().chain(Stage::ALL.iter().map(|s| Column::new(s.word()).if_filled())));
    let known = comparison.stages();
    for &element in Element::ALL {
        let counted: Vec<_> =
            Stage::ALL.iter().map(|&stage| comparison.histogram(stage, element, bins)).collect();
        for bin in 0..bins {
            let edges = [element.word().into(), counted[0].edge(bin).into(), counted[0].edge(bin + 1).into()];
            let counts = Stage::ALL
                .iter()
                .zip(&counted)
                .map(|(stage, of)| known.contains(stage).then_some(of.counts[bin]).into());
            table.row(edges.into_iter().chain(counts))?;
        }
    }
    Ok(table.finish()?)
}

fn print_outliers(output: Output, objects: &[Object], comparison: &Comparison) -> Result<()> {
    let labels = ["element", "stage", "object_id", "name"].map(Column::new);
    let mut table = output.table(labels.into_iter().chain([Column::fixed("value", 6)]));
    for (&element, &stage) in
        Element::ALL.iter().flat_map(|element| Stage::ALL.iter().map(move |stage| (element, stage)))
    {
        for (place, value) in comparison.outliers(stage, element) {
            let Object { id, name, .. } = &objects[place];
            table.row([
                element.word().into(),
                stage.word().into(),
                (*id).into(),
                name.into(),
                value.into(),
            ])?;
        }
    }
    Ok(table.finish()?)
}
