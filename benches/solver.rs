//! Times the elements, assembly, factorization and whole paths: `cargo bench [-- NAME]`.
//!
//! `RAYON_NUM_THREADS` sets the thread count.

use postbuckle::{Case, Error, Status, Summary, analyse};
use std::{env, fs};

const PANEL: &str = include_str!("../meshes/patch-panel.json");
const PLATE: &str = include_str!("../meshes/clamped-plate.json");

/// Smallest first, as the peak memory of a process never falls.
fn benchmarks() -> Result<Vec<(&'static str, Case, usize)>, Error> {
    let plate = |element: &str, divisions: usize, load_factor: f64| {
        Case::from_json(PLATE)?
            .with(
                "mesh",
                &format!(r#"{{"element": "{element}", "divisions": [{divisions}, {divisions}]}}"#),
            )?
            .with("imperfections.0.type", "cosine")?
            .with(
                "analysis",
                &format!(
                    r#"{{"type": "postbuckling", "load_factors": [{load_factor}], "modes": 0}}"#
                ),
            )
    };
    Ok(vec![
        ("path/patch-panel", Case::from_json(PANEL)?, 5),
        ("path/clamped-plate", Case::from_json(PLATE)?, 5),
        ("element/bagchi-rockey", plate("bagchi-rockey", 36, 1.0)?, 3),
        ("element/mitc4", plate("mitc4", 36, 1.0)?, 3),
        ("element/mitc9", plate("mitc9", 18, 1.0)?, 3),
        ("element/mitc16", plate("mitc16", 12, 1.0)?, 3),
        ("size/25k", plate("mitc9", 35, 0.3)?, 1),
        ("size/100k", plate("mitc9", 71, 0.3)?, 1),
    ])
}

/// From Linux's accounts; not a number elsewhere.
fn peak_megabytes() -> f64 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let kilobytes = line.and_then(|line| line.split_whitespace().next()?.parse::<f64>().ok());
    kilobytes.map_or(f64::NAN, |kilobytes| kilobytes * 1.024e-3)
}

fn main() -> Result<(), Error> {
    let filter = env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    println!(
        "Best of a few runs on {} threads; per tangent factorized.",
        rayon::current_num_threads()
    );
    println!(
        "{:22} {:>8} {:>8} {:>11} {:>12} {:>10} {:>13} {:>8} {:>8}",
        "",
        "unknowns",
        "tangents",
        "element, µs",
        "assembly, ms",
        "factor, ms",
        "iteration, ms",
        "total, s",
        "peak, MB"
    );
    for (name, case, runs) in benchmarks()?.into_iter().filter(|b| b.0.contains(&filter)) {
        let runs = (0..runs).map(|_| analyse(&case)).collect::<Result<Vec<_>, _>>()?;
        let best = runs.into_iter().min_by(|a, b| a.timings.total.total_cmp(&b.timings.total));
        let Summary { status, dofs, elements, timings, .. } = best.unwrap_or_default();
        assert_eq!(status, Status::Completed, "{name}");
        let each = |seconds: f64| 1e3 * seconds / timings.factorizations as f64;
        println!(
            "{name:22} {dofs:8} {:8} {:11.1} {:12.2} {:10.2} {:13.2} {:8.3} {:8.0}",
            timings.factorizations,
            1e3 * each(timings.assembly) / elements as f64,
            each(timings.assembly),
            each(timings.factorization),
            each(timings.assembly + timings.factorization + timings.substitution),
            timings.total,
            peak_megabytes(),
        );
    }
    Ok(())
}
