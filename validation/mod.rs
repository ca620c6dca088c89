//! Problems whose answers are known from outside this solver, compiled into the program.
//!
//! A group of problems is a file with a function `problems`, listed in [`catalogue`].

mod abaqus;
mod assemblies;
mod buckling;
mod calculix;
mod check;
mod compression;
mod cufsm;
mod cylinders;
#[cfg(test)]
mod estimates;
mod foundation;
mod girders;
mod large_rotation;
mod linear;
mod loads;
mod opensees;
mod panel;
mod plasticity;
mod pressure;
mod problem;
mod report;
mod series;
mod strength;
mod structures;
mod surface;
mod table;
mod verdicts;

use crate::error::{Error, Result};
use crate::rules::suggestion;
use problem::{ReferenceProblem, Verdict};
use rayon::prelude::*;
use verdicts::Validation;

fn catalogue() -> Vec<ReferenceProblem> {
    let groups = [
        buckling::problems,
        calculix::problems,
        compression::problems,
        panel::problems,
        girders::problems,
        assemblies::problems,
        cufsm::problems,
        cylinders::problems,
        structures::problems,
        loads::problems,
        pressure::problems,
        foundation::problems,
        linear::problems,
        large_rotation::problems,
        plasticity::problems,
        abaqus::problems,
        opensees::problems,
        strength::problems,
    ];
    groups.into_iter().flat_map(|problems| problems()).collect()
}

/// The name of every problem.
pub(crate) fn names() -> Vec<String> {
    catalogue().into_iter().map(|problem| problem.name).collect()
}

/// Solves the problems whose names contain any of `filters`, or all if there are none, on the
/// current rayon pool. `done` is told of each as it ends, and of how many there are.
pub(crate) fn run(filters: &[String], done: impl Fn(&Verdict, usize) + Sync) -> Result<Validation> {
    let names = names();
    if let Some(idle) = filters.iter().find(|f| !names.iter().any(|name| name.contains(*f))) {
        let mut groups: Vec<_> = names.iter().filter_map(|name| name.split('/').next()).collect();
        groups.dedup();
        let hint = suggestion(idle, groups);
        return Err(Error::input("", format!("no problem has \"{idle}\" in its name{hint}")));
    }
    let mut chosen = catalogue();
    chosen.retain(|problem| filters.is_empty() || filters.iter().any(|f| problem.name.contains(f)));
    let count = chosen.len();
    let verdicts = chosen.into_par_iter().with_max_len(1).map(ReferenceProblem::judge);
    Ok(Validation::new(verdicts.inspect(|verdict| done(verdict, count)).collect()))
}

#[cfg(test)]
mod tests {
    use super::check::Comparison;
    use super::*;

    #[test]
    fn every_problem_meets_its_reference() {
        let validation = run(&[], |_, _| ()).unwrap();
        assert!(validation.passed, "{validation}");
    }

    #[test]
    fn a_filter_that_selects_nothing_is_refused() {
        let error = run(&["yamaky".into()], |_, _| ()).unwrap_err().to_string();
        assert!(error.contains("yamaki"), "{error}");
    }

    #[test]
    fn a_problem_that_fails_or_compares_nothing_is_a_miss() {
        let failing =
            ReferenceProblem::new("a", "", || Err(Error::Analysis("stalled".into()))).judge();
        assert_eq!((failing.passed, failing.failure.as_deref()), (false, Some("stalled")));
        assert!(!ReferenceProblem::new("b", "", || Ok(Comparison::default())).judge().passed);
    }
}
