//! Temperature, gravity, formulas, line loads, bearing plates and offsets, against closed forms.

use super::check::{Check, ComparedCurve, Comparison, buckling_factor, history, solve};
use super::problem::ReferenceProblem;
use super::surface::{SurfaceDeck, built_in, mirrors};
use crate::error::Result;
use crate::{Reading, Summary};
use serde_json::{Value, json};
use std::f64::consts::PI;

/// These closed forms are exact but for shear strain, so this is what a default mesh may miss.
const EXACT: f64 = 0.005;
/// A stress converges more slowly than a displacement.
const STRESS: f64 = 0.02;

const MODULUS: f64 = 210e3;
const EXPANSION: f64 = 1.2e-5;
const DENSITY: f64 = 7.85e-9;
const THICKNESS: f64 = 4.0;
/// E I for each unit of width.
const BENDING: f64 = MODULUS * THICKNESS * THICKNESS * THICKNESS / 12.0;
const RIGIDITY: f64 = BENDING / 0.91;

const SECANT: &str = "The secant formula for an eccentric strut";

pub(super) fn problems() -> Vec<ReferenceProblem> {
    vec![
        ReferenceProblem::new("loads/thermal-buckling", "Closed form, k = 2", heated_plate),
        ReferenceProblem::new("loads/heavy-column", "Greenhill's q L³ = 7.837 E I", heavy_column),
        ReferenceProblem::new("loads/hydrostatic-plate", "Navier's series", hydrostatic_plate),
        ReferenceProblem::new("loads/tank", "Closed form for a long built-in cylinder", tank),
        ReferenceProblem::new("loads/curved-edge", "Lamé's thick ring", annulus),
        ReferenceProblem::new("loads/bearing-ring", "Closed form for a pinched thin ring", ring),
        ReferenceProblem::new("offset/case-key", SECANT, || {
            eccentric_strip(json!({"thickness": THICKNESS, "offset": THICKNESS / 2.0}), "")
        }),
        ReferenceProblem::new("offset/deck", SECANT, || {
            let set = "*ELSET, ELSET=strip, GENERATE\n1, 8\n";
            let cards = format!("{set}*SHELL SECTION, ELSET=strip, OFFSET=-0.5\n{THICKNESS}\n");
            eccentric_strip(json!({}), &cards)
        }),
    ]
}

fn plate([length, width]: [f64; 2], nu: f64, supports: Value, load: Value) -> Value {
    json!({
        "material": {"E": MODULUS, "nu": nu, "expansion": EXPANSION, "density": DENSITY},
        "geometry": {"type": "plate", "length": length, "width": width, "thickness": THICKNESS},
        "supports": supports,
        "loads": [load],
        "analysis": {"type": "buckling", "modes": 1},
    })
}

fn buckles(case: &Value, reference: f64) -> Result<Comparison> {
    let summary = solve(case)?;
    let check = Check::value("buckling factor", buckling_factor(&summary), reference, EXACT);
    Ok(Comparison::new(&summary, [check]))
}

/// At the last step.
fn reading(summary: &Summary, probe: &str, value: impl Fn(&Reading) -> f64) -> f64 {
    summary.path.last().map_or(f64::NAN, |step| value(&step.probes[probe]))
}

/// Probes on a line along x, each named by its x.
fn probes(xs: &[f64], y: f64) -> Value {
    Value::Object(xs.iter().map(|x| (x.to_string(), json!([x, y, 0]))).collect())
}

/// Sets the readings of [`probes`] beside a function of x.
fn profile(
    summary: &Summary,
    xs: &[f64],
    value: fn(&Reading) -> f64,
    exact: impl Fn(f64) -> f64,
) -> ComparedCurve {
    ComparedCurve {
        against: "x",
        computed: xs.iter().map(|&x| [x, reading(summary, &x.to_string(), value)]).collect(),
        reference: xs.iter().map(|&x| [x, exact(x)]).collect(),
    }
}

/// Held edges put the square under E α ΔT / (1 − ν) both ways.
fn heated_plate() -> Result<Comparison> {
    let held = json!([{"on": "edges", "type": "simple", "fix": ["ux", "uy"]}]);
    let case = plate([1000.0; 2], 0.3, held, json!({"type": "temperature", "change": 1}));
    let stress = 2.0 * (PI / 1000.0).powi(2) * RIGIDITY / THICKNESS;
    buckles(&case, stress * 0.7 / (MODULUS * EXPANSION))
}

fn heavy_column() -> Result<Comparison> {
    let gravity = json!({"type": "gravity", "acceleration": [-9810, 0, 0]});
    let case = plate([2000.0, 100.0], 0.0, built_in("left"), gravity);
    let weight = DENSITY * 9810.0 * THICKNESS;
    buckles(&case, 7.8373 * BENDING / (weight * 2000.0_f64.powi(3)))
}

fn hydrostatic_plate() -> Result<Comparison> {
    let (side, greatest) = (1000.0, 1e-3);
    let xs: Vec<f64> = (1..10).map(|i| 100.0 * f64::from(i)).collect();
    let simple = json!([{"on": "edges", "type": "simple"}]);
    let mut case =
        plate([side; 2], 0.3, simple, json!({"type": "pressure", "pressure": "1e-6 * x"}));
    case["analysis"] = json!({"type": "linear"});
    case["probes"] = probes(&xs, side / 2.0);
    let navier = |x: f64| -> f64 {
        let term = |(m, n): (f64, f64)| {
            let pressure = -8.0 * greatest * (m * PI).cos() / (PI * PI * m * n);
            let stiffness = RIGIDITY * (PI / side).powi(4) * (m * m + n * n).powi(2);
            pressure / stiffness * (m * PI * x / side).sin() * (n * PI / 2.0).sin()
        };
        let odd = |m: i32| (1..40).step_by(2).map(move |n: i32| (f64::from(m), f64::from(n)));
        (1..40).flat_map(odd).map(term).sum()
    };
    let summary = solve(&case)?;
    let deflection = profile(&summary, &xs, |it| it.uz, navier);
    Ok(Comparison::new(&summary, [Check::curve("deflection", deflection, EXACT)]))
}

/// A sector of a tank that is full of water, and built in at its foot.
fn tank() -> Result<Comparison> {
    let (height, radius, thickness) = (3000.0, 4000.0, 8.0);
    let xs: Vec<f64> = (1..30).map(|i| 100.0 * f64::from(i)).collect();
    let summary = solve(&json!({
        "material": {"E": MODULUS, "nu": 0.3},
        "geometry": {"type": "cylinder", "length": height, "radius": radius,
                     "thickness": thickness, "angle": 30},
        "supports":
            [built_in("left")[0], {"on": ["first_edge", "last_edge"], "type": "symmetry"}],
        "loads": [{"type": "pressure", "pressure": "9.81e-6 * (3000 - x)", "side": "inside"}],
        "analysis": {"type": "linear"},
        "probes": probes(&xs, radius),
    }))?;
    let beta = f64::powf(3.0 * 0.91, 0.25) / f64::sqrt(radius * thickness);
    let exact = |x: f64| {
        let (sin, cos) = (beta * x).sin_cos();
        let relief = (-beta * x).exp() * (height * cos + (height - 1.0 / beta) * sin);
        9.81e-6 * radius / thickness * (height - x - relief)
    };
    let hoop = profile(&summary, &xs, |it| it.sigma_y, exact);
    Ok(Comparison::new(&summary, [Check::curve("hoop stress", hoop, STRESS)]))
}

/// A quarter of a flat ring, pressed on its inner edge.
fn annulus() -> Result<Comparison> {
    let (inner, outer, pressure) = (100.0_f64, 200.0_f64, 10.0);
    let deck = SurfaceDeck::new([4, 6], |s, t| {
        let (radius, (sin, cos)) = (inner + (outer - inner) * s, (PI / 2.0 * t).sin_cos());
        [radius * cos, radius * sin, 0.0]
    });
    let summary = deck.solve(json!({
        "material": {"E": MODULUS, "nu": 0.3},
        "geometry": {"thickness": THICKNESS},
        "supports": mirrors(&["x", "y"]),
        "loads": [{"type": "line", "on": "start", "intensity": pressure * THICKNESS}],
        "analysis": {"type": "linear"},
        "probes": probes(&[inner, outer], 0.0),
    }))?;
    let strain = pressure / MODULUS / ((outer / inner).powi(2) - 1.0);
    let checks = [("inner", inner), ("outer", outer)].map(|(edge, radius)| {
        let exact = strain * (0.7 * radius + 1.3 * outer * outer / radius);
        let found = reading(&summary, &radius.to_string(), |it| it.ux);
        Check::value(format!("growth of the {edge} radius"), found, exact, EXACT)
    });
    Ok(Comparison::new(&summary, checks))
}

/// A slice of a tube between two plates, so lightly pressed that it touches each along a line.
fn ring() -> Result<Comparison> {
    let (radius, length, thickness, force) = (100.0_f64, 20.0, 2.0_f64, 2.0);
    let summary = solve(&json!({
        "material": {"E": MODULUS, "nu": 0},
        "geometry": {"type": "section", "length": length, "thickness": thickness,
                     "corner_radius": radius, "shape": {"type": "box", "depth": 200, "width": 200}},
        "loads": [{"type": "bearing", "force": force, "length": length, "edge": "both"}],
        "analysis": {"type": "postbuckling", "load_factors": [1]},
        "probes": {"top": [10, 200, 0], "bottom": [10, 0, 0]},
    }))?;
    let bending = MODULUS * length * thickness.powi(3) / 12.0;
    let exact = (PI / 4.0 - 2.0 / PI) * force * radius.powi(3) / bending;
    let squash = reading(&summary, "bottom", |it| it.uy) - reading(&summary, "top", |it| it.uy);
    let travel = summary.path.last().map_or(f64::NAN, |step| step.load_displacement);
    let checks = [
        Check::value("loss of diameter", squash, exact, EXACT),
        // Contact is by springs, so the plates also sink a little into the steel.
        Check::value("travel of the plates", travel, exact, 2.0 * EXACT),
    ];
    Ok(Comparison::new(&summary, checks))
}

/// A pinned strip with its nodes, and so its load, on the face towards −z. It bows towards +z.
fn eccentric_strip(geometry: Value, cards: &str) -> Result<Comparison> {
    let (length, width, factors) = (1000.0, 50.0, [0.25, 0.5, 0.75]);
    let euler = f64::powi(PI / length, 2) * BENDING * width;
    let deck = SurfaceDeck::new([8, 1], |s, t| [length * s, width * t, 0.0]).with_cards(cards);
    let summary = deck.solve(json!({
        "material": {"E": MODULUS, "nu": 0},
        "geometry": geometry,
        "supports": [{"on": ["start", "end"], "fix": ["uz"]}],
        "loads": [
            {"type": "force", "on": "start", "force": [euler, 0, 0]},
            {"type": "force", "on": "end", "force": [-euler, 0, 0]},
        ],
        "analysis": {"type": "postbuckling", "load_factors": factors},
        "probes": {"middle": [500, 25, 0]},
    }))?;
    let secant = |it: f64| [it, THICKNESS / 2.0 * (1.0 / (PI / 2.0 * it.sqrt()).cos() - 1.0)];
    let found = history(&summary, "middle", |it| it.uz);
    let curve = ComparedCurve::of_load(found, factors.map(secant).to_vec());
    Ok(Comparison::new(&summary, [Check::curve("deflection", curve, EXACT)]))
}
