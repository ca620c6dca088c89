//! The commands and their flags.

use super::starters;
use crate::report::ProfilePlane;
use crate::run::export::Format;
use crate::sweep::shard::Shard;
use clap::builder::{PossibleValue, PossibleValuesParser, RangedU64ValueParser};
use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum, ValueHint};
use std::path::{Path, PathBuf};

const AFTER_HELP: &str = "\
To start:
  postbuckle new plate > plate.json
  postbuckle run plate.json

Exit status: 0 done; 1 a target was not reached; 2 bad input or usage; 3 interrupted, resumable.";

/// Buckling, postbuckling and collapse of thin steel plates.
#[derive(Parser)]
#[command(name = "postbuckle", version, after_help = AFTER_HELP)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Solve a case and write its results
    Run(RunArguments),
    /// Check and mesh a case, or every case of a study, without solving
    Check(CheckArguments),
    /// Print a case or study to start from
    New {
        /// What to print; left out, the kinds are listed
        #[arg(value_parser = kinds(), ignore_case = true)]
        kind: Option<String>,
    },
    /// Work a case by the hand methods and code formulas that apply to it
    Design(DesignArguments),
    /// Write a case as a CalculiX deck, or its matrices, to check it elsewhere
    Export(ExportArguments),
    /// Run the many cases of a study, here or on Slurm
    Sweep(SweepArguments),
    /// Count a study's completed, failed, running and missing cases
    Status(StudyFolder),
    /// Write the steps of a killed run as its results, without solving
    Recover {
        /// The run's folder
        #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
        folder: PathBuf,
        /// Print the summary as JSON instead of a table
        #[arg(long)]
        json: bool,
    },
    /// Write report.html again from a run's or a study's results, without solving
    Report(ReportArguments),
    /// Solve the reference problems and compare with their known answers
    Validate(ValidateArguments),
    /// Print the JSON Schema of a case or study, for editors
    Schema {
        #[arg(default_value = "case")]
        of: SchemaOf,
    },
    /// Print a script that completes commands in a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum SchemaOf {
    Case,
    Study,
}

#[derive(Args)]
pub(super) struct Input {
    /// The case file, or an Abaqus or CalculiX deck that ends in .inp
    #[arg(value_name = "CASE.json", value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// Replace a key, as in --set geometry.thickness=4; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = setting)]
    pub set: Vec<(String, String)>,
}

#[derive(Args)]
pub(super) struct Threads {
    /// Threads to use [default: the Slurm allocation, or else every core]
    #[arg(long = "threads", value_name = "N", value_parser = count(4096))]
    pub given: Option<usize>,
}

#[derive(Args)]
pub(super) struct RunArguments {
    #[command(flatten)]
    pub input: Input,
    /// The folder for the results [default: the case's name plus .out]
    #[arg(long, short, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub out: Option<PathBuf>,
    /// Print the summary as JSON instead of a table
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub threads: Threads,
    /// Refuse a case that needs more than this, as 8G or 500M [default: what the system leaves]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub memory: Option<usize>,
    /// Go on from where an earlier run into the folder was cut short
    #[arg(long)]
    pub resume: bool,
    /// Show no progress
    #[arg(long, short)]
    pub quiet: bool,
}

#[derive(Args)]
pub(super) struct CheckArguments {
    #[command(flatten)]
    pub input: Input,
    /// Print JSON instead of text
    #[arg(long)]
    pub json: bool,
    /// Draw the mesh, supports and loads as model.html
    #[arg(long)]
    pub draw: bool,
    /// The folder for the drawing; implies --draw [default: the case's name plus .out]
    #[arg(long, short, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub out: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct ReportArguments {
    /// A results.hdf or study.hdf, or the folder that holds it
    #[arg(value_name = "RESULTS", value_hint = ValueHint::AnyPath)]
    pub results: PathBuf,
    /// The folder for the report [default: that of the results]
    #[arg(long, short, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub out: Option<PathBuf>,
    /// Plot profiles where this plane cuts the structure, as in --line x=500; may be repeated
    #[arg(long, value_name = "AXIS=VALUE", value_parser = plane)]
    pub line: Vec<ProfilePlane>,
    /// The part that the profiles lie in [default: the plate or web, or else all]
    #[arg(long, value_name = "NAME")]
    pub part: Option<String>,
    /// The steps that the profiles are of, as in --step 4,9,12
    #[arg(long, value_name = "N", value_delimiter = ',', value_parser = count(1_000_000_000))]
    pub step: Vec<usize>,
}

#[derive(Args)]
pub(super) struct DesignArguments {
    #[command(flatten)]
    pub input: Input,
    /// Also write design.json into this folder
    #[arg(long, short, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub out: Option<PathBuf>,
    /// Print JSON instead of text
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub(super) struct ExportArguments {
    #[command(flatten)]
    pub input: Input,
    /// What to write
    #[arg(long, default_value = "calculix")]
    pub format: Format,
    /// The folder for the files [default: the case's name plus .out]
    #[arg(long, short, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub out: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct StudyFolder {
    /// The study file
    #[arg(value_name = "STUDY.json", value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// The folder for the results [default: the study's name plus .out]
    #[arg(long, short, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub out: Option<PathBuf>,
    /// Print the counts as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
#[command(group = ArgGroup::new("way").args(["shard", "gather", "slurm", "submit"]))]
#[command(group = ArgGroup::new("array").args(["slurm", "submit"]).conflicts_with("json"))]
pub(super) struct SweepArguments {
    #[command(flatten)]
    pub study: StudyFolder,
    #[command(flatten)]
    pub threads: Threads,
    /// Memory for all running cases together, as 8G or 500M [default: 80 % of what is free]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub memory: Option<usize>,
    /// Show no progress
    #[arg(long, short)]
    pub quiet: bool,
    /// Run only every Nth case from the Ith, I being 1 to N, and do not gather
    #[arg(long, value_name = "I/N", value_parser = shard, help_heading = "Clusters")]
    pub shard: Option<Shard>,
    /// Make the shards of only the cases whose numbers this file lists, one to a line
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, requires = "shard", help_heading = "Clusters")]
    pub cases: Option<PathBuf>,
    /// Run nothing; write results.csv, study.hdf and the report from the cases so far
    #[arg(long, help_heading = "Clusters")]
    pub gather: bool,
    /// Run nothing; write Slurm scripts, with --threads and --memory for each task
    #[arg(long, help_heading = "Clusters")]
    pub slurm: bool,
    /// Write the Slurm scripts and submit them
    #[arg(long, help_heading = "Clusters")]
    pub submit: bool,
    /// Tasks in the array [default: one for each case that is left, up to 100]
    #[arg(long, value_name = "N", value_parser = count(1_000_000), requires = "array", help_heading = "Clusters")]
    pub tasks: Option<usize>,
    /// An option for sbatch, as in --sbatch=--time=2:00:00; may be repeated
    #[arg(
        long,
        value_name = "OPTION",
        allow_hyphen_values = true,
        requires = "array",
        help_heading = "Clusters"
    )]
    pub sbatch: Vec<String>,
}

#[derive(Args)]
pub(super) struct ValidateArguments {
    /// Run only the problems whose names contain one of these
    #[arg(value_name = "FILTER")]
    pub filters: Vec<String>,
    /// Print JSON, with the curves, instead of a table
    #[arg(long)]
    pub json: bool,
    /// The folder for the report, with our curves over the references [default: validation.out]
    #[arg(long, short, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub out: Option<PathBuf>,
    /// Print the problems' names and run nothing
    #[arg(long)]
    pub list: bool,
    #[command(flatten)]
    pub threads: Threads,
}

impl Threads {
    pub fn count(&self) -> usize {
        let slurm = variable("SLURM_CPUS_PER_TASK").or_else(|| variable("SLURM_CPUS_ON_NODE"));
        let slurm = slurm.map(|count| count.min(cores()));
        self.given.or(slurm).or_else(|| variable("RAYON_NUM_THREADS")).unwrap_or_else(cores)
    }

    /// A warning if the job has cores that this process is kept off.
    pub fn unusable(&self) -> Option<String> {
        let asked = variable("SLURM_CPUS_PER_TASK").filter(|_| self.given.is_none())?;
        (cores() < asked).then(|| {
            format!(
                "the job has {asked} cores for a task, but this one may use only {}; give srun \
                 --cpus-per-task={asked} as well",
                cores()
            )
        })
    }
}

fn variable(name: &str) -> Option<usize> {
    std::env::var(name).ok()?.trim().parse().ok().filter(|&count| count > 0)
}

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

fn kinds() -> PossibleValuesParser {
    starters::ALL.iter().map(|&(kind, _)| PossibleValue::new(kind)).into()
}

fn count(most: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=most)
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("write KEY=VALUE, as in geometry.thickness=4")?;
    Ok((key.to_owned(), value.to_owned()))
}

fn plane(text: &str) -> Result<ProfilePlane, &'static str> {
    let plane = text.split_once('=').and_then(|(axis, at)| {
        let axis = ["x", "y", "z"].iter().position(|it| it.eq_ignore_ascii_case(axis.trim()))?;
        Some(ProfilePlane { axis, at: at.trim().parse().ok().filter(|at: &f64| at.is_finite())? })
    });
    plane.ok_or("write x, y or z and a number, as in x=500")
}

fn shard(text: &str) -> Result<Shard, &'static str> {
    let numbers = text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
    let sound = numbers.filter(|&(number, count)| (1..=count).contains(&number));
    sound
        .map(|(number, count)| Shard { number, count })
        .ok_or("write I/N with I from 1 to N, as in 3/8")
}

fn size(text: &str) -> Result<usize, &'static str> {
    let text = text.to_uppercase();
    let text = text.trim_end_matches(['I', 'B']);
    let units = [('M', 20), ('G', 30), ('T', 40)].into_iter();
    let mut sizes = units.filter_map(|(unit, power)| {
        Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? * 2_f64.powi(power))
    });
    let bytes = sizes.find(|bytes| (1.0..1e18).contains(bytes));
    bytes.map(|bytes| bytes as usize).ok_or("write a number and M, G or T, as in 8G")
}

/// The folder asked for, or else the file's name plus `.out` in the current folder.
pub(super) fn output_folder(out: Option<&Path>, file: &Path) -> PathBuf {
    out.map(Path::to_owned).unwrap_or_else(|| {
        let mut name = file.file_stem().unwrap_or_default().to_owned();
        name.push(".out");
        name.into()
    })
}
