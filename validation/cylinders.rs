//! Buckling of plain cylinders, against solutions of the shell equations.

use super::check::{Check, Comparison, buckling_factor, solve};
use super::problem::ReferenceProblem;
use crate::linalg::dense::symmetric_eigen;
use serde_json::{Value, json};
use std::f64::consts::{PI, TAU};

const MODULUS: f64 = 210e3;
/// Theories of thin shells leave out terms of the order of t / r.
const THIN_SHELL: f64 = 0.01;

const FLUGGE: &str = "Flügge's equations for a simply supported cylinder, solved exactly";
const SANDERS: &str = "Ritz solution of Sanders' equations, by scripts/cylinder_series.py";
const DONNELL: &str = "Galerkin solution of Donnell's equations, by scripts/cylinder_series.py";

pub(super) fn problems() -> Vec<ReferenceProblem> {
    vec![axial(), external_pressure(), torsion(), weld_depression()]
}

#[derive(Clone, Copy)]
struct PlainCylinder {
    length: f64,
    radius: f64,
    thickness: f64,
    nu: f64,
}

impl PlainCylinder {
    /// With ends BC2f.
    fn case(self, load: Value) -> Value {
        let Self { length, radius, thickness, nu } = self;
        json!({
            "material": {"E": MODULUS, "nu": nu},
            "geometry":
                {"type": "cylinder", "length": length, "radius": radius, "thickness": thickness},
            "supports": [{"on": ["left", "right"], "fix": ["radial", "hoop"]}],
            "loads": [load],
            "analysis": {"type": "buckling", "modes": 1},
        })
    }

    /// The least buckling factor of a fluid's external pressure and an axial force.
    fn flugge(self, pressure: f64, force: f64) -> f64 {
        let Self { length, radius, thickness, nu } = self;
        let membrane = MODULUS * thickness / (1.0 - nu * nu);
        let (hoop, thrust) = (pressure * radius / membrane, force / (TAU * radius * membrane));
        let (k, shear) = ((thickness / radius).powi(2) / 12.0, (1.0 - nu) / 2.0);
        let factor = |half_waves: i32, waves: i32| {
            let (l, n) = (f64::from(half_waves) * PI * radius / length, f64::from(waves));
            let (ll, nn) = (l * l, n * n);
            let uv = -(1.0 + nu) / 2.0 * l * n;
            let uw = -nu * l - k * l * (ll - shear * nn);
            let vw = n + (3.0 - nu) / 2.0 * k * ll * n;
            let stiffness = [
                [ll + shear * nn * (1.0 + k), uv, uw],
                [uv, nn + shear * ll * (1.0 + 3.0 * k), vw],
                [uw, vw, 1.0 + k * ((ll + nn).powi(2) - 2.0 * nn + 1.0)],
            ];
            let own = hoop * nn + thrust * ll;
            let work = [[own, 0.0, hoop * l], [0.0, own, hoop * n], [hoop * l, hoop * n, own]];
            lowest_root(stiffness, work).expect("the matrices are finite")
        };
        let modes = (1..20).flat_map(|m| (0..30).map(move |n| (m, n)));
        modes.map(|(m, n)| factor(m, n)).filter(|&it| it > 0.0).fold(f64::INFINITY, f64::min)
    }
}

/// The least positive λ, if there is one, that makes `stiffness` − λ `work` singular.
fn lowest_root(stiffness: [[f64; 3]; 3], work: [[f64; 3]; 3]) -> Option<f64> {
    let modes = symmetric_eigen(3, |i, j| stiffness[i][j])?;
    let scaled = symmetric_eigen(3, |a, b| {
        let (left, right) = (&modes[a], &modes[b]);
        let terms = (0..9).map(|it| left.1[it / 3] * work[it / 3][it % 3] * right.1[it % 3]);
        terms.sum::<f64>() / (left.0 * right.0).sqrt()
    })?;
    Some(1.0 / scaled[2].0)
}

fn buckles(name: &str, source: &'static str, case: Value, reference: f64) -> ReferenceProblem {
    ReferenceProblem::new(name, source, move || {
        let summary = solve(&case)?;
        let factor = buckling_factor(&summary);
        let check = Check::value("buckling factor", factor, reference, THIN_SHELL);
        Ok(Comparison::new(&summary, [check]))
    })
}

/// With ν = 0 the ends do not bend the wall before it buckles, as Flügge assumes.
fn axial() -> ReferenceProblem {
    let shell = PlainCylinder { length: 200.0, radius: 250.0, thickness: 2.5, nu: 0.0 };
    let case = shell.case(json!({"type": "axial", "force": 1e6}));
    buckles("cylinder/axial", FLUGGE, case, shell.flugge(0.0, 1e6))
}

fn external_pressure() -> ReferenceProblem {
    let shell = PlainCylinder { length: 750.0, radius: 250.0, thickness: 2.5, nu: 0.3 };
    let load = json!({"type": "pressure", "pressure": 1, "side": "outside", "follower": true});
    buckles("cylinder/external-pressure", FLUGGE, shell.case(load), shell.flugge(1.0, 0.0))
}

fn torsion() -> ReferenceProblem {
    let shell = PlainCylinder { length: 300.0, radius: 250.0, thickness: 4.0, nu: 0.3 };
    let mut case = shell.case(json!({"type": "moment", "on": "right", "moment": [1e8, 0, 0]}));
    case["supports"] = json!([
        {"on": "left", "fix": ["ux", "uy", "uz", "rx", "ry", "rz"]},
        {"on": "right", "type": "rigid", "fix": ["uy", "uz", "ry", "rz"]},
    ]);
    buckles("cylinder/clamped-torsion", SANDERS, case, 14.5)
}

/// A sector of half of one of the 16 critical waves, whose load factor is a share of the classical
/// load. Its mesh is not quite axisymmetric, so the bifurcation may show as a limit point.
fn weld_depression() -> ReferenceProblem {
    // Donnell's equations also leave out terms of the order of 1 / 16².
    const TOLERANCE: f64 = 0.015;
    ReferenceProblem::new("cylinder/weld-depression", DONNELL, || {
        let shell = PlainCylinder { length: 600.0, radius: 1000.0, thickness: 1.0, nu: 0.3 };
        let classical = TAU * MODULUS * shell.thickness.powi(2) / (3.0 * 0.91_f64).sqrt();
        let mut case = shell.case(json!({"type": "axial", "force": classical / 32.0}));
        case["geometry"]["angle"] = json!(360.0 / 32.0);
        let sides = json!({"on": ["first_edge", "last_edge"], "type": "symmetry"});
        case["supports"] = json!([case["supports"][0], sides]);
        case["imperfections"] = json!([{"type": "weld_depression", "at": 300, "amplitude": 1}]);
        case["analysis"] =
            json!({"type": "postbuckling", "load_factors": [0.28], "on_bifurcation": "stop"});
        let summary = solve(&case)?;
        let first = summary.critical_points.first().map_or(f64::NAN, |point| point.load_factor);
        let check = Check::value("share of the classical load", first, 0.2633, TOLERANCE);
        Ok(Comparison::new(&summary, [check]))
    })
}
