//! The command line.

mod arguments;
mod case;
mod console;
mod design;
mod exit;
mod report;
mod signals;
mod starters;
mod study;

use crate::error::{Error, Result};
use crate::report::page;
use crate::run::threads::thread_pool;
use crate::sweep::work::Watcher;
use arguments::{Arguments, Command, SchemaOf};
use clap::{CommandFactory, Parser};
use console::{note, print, print_json};
use exit::Exit;
use std::ffi::OsString;
use std::path::Path;
use std::{io::ErrorKind, process::ExitCode};

/// The `postbuckle` program. It is public only for the binary's sake.
#[doc(hidden)]
pub fn main() -> ExitCode {
    ExitCode::from(main_with(std::env::args_os().collect()))
}

/// As many as a run uses by default.
pub(crate) fn usual_threads() -> usize {
    arguments::Threads { given: None }.count()
}

/// Returns the exit status. The first of the `arguments` is the program's name.
pub(crate) fn main_with(arguments: Vec<OsString>) -> u8 {
    signals::hold();
    crate::memory::limit_heaps();
    let command = Arguments::parse_from(arguments).command;
    match &command {
        Command::Run(_) => signals::listen(),
        Command::Sweep(sweep) if !sweep.slurm && !sweep.submit => signals::listen(),
        _ => signals::release(),
    }
    let exit = execute(command).unwrap_or_else(|error| {
        note(&format!("error: {error}"));
        match error {
            Error::Analysis(_) => Exit::Failed,
            Error::File { source, .. } if is_full(source.kind()) => {
                note("Make room and run again (`run` with --resume): the work so far is kept.");
                Exit::Interrupted
            }
            Error::File { .. } | Error::Input { .. } => Exit::BadInput,
        }
    });
    exit as u8
}

fn is_full(kind: ErrorKind) -> bool {
    matches!(kind, ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge)
}

fn execute(command: Command) -> Result<Exit> {
    let printed = match command {
        Command::Run(arguments) => return case::run(&arguments),
        Command::Check(arguments) => return case::check(&arguments),
        Command::Design(arguments) => design::design(&arguments),
        Command::Export(arguments) => case::export(&arguments),
        Command::Recover { folder, json } => case::recover(&folder, json),
        Command::Report(arguments) => report::report(arguments),
        Command::Sweep(arguments) => return study::sweep(&arguments),
        Command::Status(arguments) => study::status(&arguments),
        Command::Validate(arguments) => return validate(&arguments),
        Command::New { kind } => {
            let kind = kind.unwrap_or_default();
            let starter = starters::ALL.iter().find(|(name, _)| name.eq_ignore_ascii_case(&kind));
            starter.map_or_else(|| print(&starters::list()), |(_, text)| print(text))
        }
        Command::Schema { of: SchemaOf::Case } => {
            print_json(&schemars::schema_for!(crate::case::Keys))
        }
        Command::Schema { of: SchemaOf::Study } => {
            print_json(&schemars::schema_for!(crate::sweep::study::StudyKeys))
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "postbuckle", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    };
    printed.map(|()| Exit::Done)
}

fn validate(arguments: &arguments::ValidateArguments) -> Result<Exit> {
    if arguments.list {
        let names: String =
            crate::validation::names().into_iter().map(|name| format!("{name}\n")).collect();
        return print(&names).map(|()| Exit::Done);
    }
    let (progress, begun) = (console::CountProgress::new(false), std::sync::Once::new());
    let validation = thread_pool(arguments.threads.count())?.install(|| {
        crate::validation::run(&arguments.filters, |_, total| {
            begun.call_once(|| progress.begin("validating", total));
            progress.advance();
        })
    })?;
    drop(progress);
    if arguments.json { print_json(&validation) } else { print(&validation.to_string()) }?;
    let folder = arguments.out.as_deref().unwrap_or(Path::new("validation.out"));
    match validation.page().publish(folder, page::FILE_NAME) {
        Ok(()) => note(&format!("The report is {}", folder.join(page::FILE_NAME).display())),
        // The verdict stands, even in a folder that cannot be written.
        Err(error) if arguments.out.is_none() => console::warn([&format!("no report: {error}")]),
        Err(error) => return Err(error),
    }
    Ok(if validation.passed { Exit::Done } else { Exit::Failed })
}
