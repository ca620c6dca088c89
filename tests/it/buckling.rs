//! What must hold of linear buckling however the case is put.

use crate::cases::*;
use serde_json::{Value, json};
use std::fmt::Write;

#[test]
fn the_first_mode_depends_on_neither_the_load_nor_the_modes_asked() {
    let mut case = steel_square();
    let stress = case["loads"][0]["stress"].as_f64().unwrap();
    let first = factors(&case)[0];
    assert_close(first, 1.0, 0.005);
    for scale in [1e-6, 1e-2, 1e2, 1e6] {
        for modes in [1, 10] {
            case["loads"][0]["stress"] = json!(scale * stress);
            case["analysis"]["modes"] = json!(modes);
            let found = factors(&case);
            assert_eq!(found.len(), modes);
            assert!(found.is_sorted(), "{found:?}");
            // More modes may bring a finer mesh.
            assert_close(scale * found[0], first, if modes == 1 { 1e-3 } else { 3e-3 });
        }
    }
}

#[test]
fn the_pivot_count_changes_at_the_first_factor() {
    let mut case = steel_square();
    case["mesh"] = json!({"divisions": [4, 4]});
    let first = factors(&case)[0];
    for (ratio, unstable_modes) in [(0.998, 0), (1.002, 1)] {
        case["analysis"] = path_to(&[ratio * first]);
        case["analysis"]["on_bifurcation"] = json!("stay");
        assert_eq!(last(&solve(&case)).unstable_modes, unstable_modes);
    }
}

/// Under equal stresses both ways, k = m² + n², and symmetry makes the tie exact.
#[test]
fn tied_modes_are_both_found() {
    let mut case = steel_square();
    let stress = euler_stress(210e3, 500.0);
    case["loads"] =
        ["x", "y"].map(|d| json!({"type": "compression", "stress": stress, "direction": d})).into();
    case["analysis"]["modes"] = json!(4);
    let found = factors(&case);
    assert_eq!(found.len(), 4);
    found.into_iter().zip([2.0, 5.0, 5.0, 8.0]).for_each(|(k, exact)| assert_close(k, exact, 0.01));
}

#[test]
fn shear_either_way_gives_the_lowest_positive_factor_first() {
    let mut case = steel_square();
    for sign in [1.0, -1.0] {
        case["loads"] = json!([{"type": "shear", "stress": sign * euler_stress(210e3, 500.0)}]);
        let found = factors(&case);
        assert!(found.is_sorted(), "{found:?}");
        assert_close(found[0], 9.325, 0.005);
    }
}

#[test]
fn tension_is_said_not_to_buckle() {
    let mut case = steel_square();
    case["loads"][0]["stress"] = json!(-10);
    let summary = solve(&case);
    assert_eq!(summary.buckling.unwrap().factors, [0.0; 0]);
    let said = summary.warnings.iter().chain(&summary.message).any(|text| text.contains("buckl"));
    assert!(said, "{:?}", summary.warnings);
}

#[test]
fn k_depends_on_neither_slenderness_nor_units() {
    for (units, modulus, width) in [("N-mm", 210e3, 1000.0), ("N-m", 210e9, 1.0)] {
        for slenderness in [100.0, 1e3, 1e4] {
            let mut case = square(modulus, width, slenderness);
            case["units"] = json!(units);
            assert_close(solve(&case).buckling.unwrap().modes[0].k.unwrap(), 4.0, 0.005);
        }
    }
}

/// A square of 5 × 5 elements with the unit sides `along` and `across`, read from a file. `order`
/// lists each element's corners.
fn imported(
    name: &str,
    [along, across]: [[f64; 3]; 2],
    order: [usize; 4],
    slenderness: f64,
) -> Value {
    let at = |s: f64, t: f64| [0, 1, 2].map(|k| 1000.0 * (s * along[k] + t * across[k]));
    let mut deck = "*NODE\n".to_owned();
    for node in 0..36 {
        let [x, y, z] = at(f64::from(node / 6) / 5.0, f64::from(node % 6) / 5.0);
        writeln!(deck, "{}, {x}, {y}, {z}", node + 1).unwrap();
    }
    deck += "*ELEMENT, TYPE=S4\n";
    for first in (1..30).filter(|node| node % 6 != 0) {
        let [a, b, c, d] = order.map(|corner| first + [0, 6, 7, 1][corner]);
        writeln!(deck, "{first}, {a}, {b}, {c}, {d}").unwrap();
    }
    deck += "*NSET, NSET=start, GENERATE\n1, 6\n*NSET, NSET=end, GENERATE\n31, 36\n";
    let file = format!("{}/square-{name}.inp", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&file, deck).unwrap();

    let mut case = square(210e3, 1000.0, slenderness);
    let force = case["loads"][0]["stress"].as_f64().unwrap() * 1e6 / slenderness;
    case["geometry"] = json!({"type": "mesh", "file": file, "thickness": 1000.0 / slenderness});
    case["mesh"] = json!({"element": "mitc9"});
    case["loads"] = json!([
        {"type": "force", "on": "start", "force": along.map(|c| c * force)},
        {"type": "force", "on": "end", "force": along.map(|c| -c * force)},
    ]);
    case["probes"]["A"] = json!(at(0.5, 0.5));
    case
}

const FLAT: [[f64; 3]; 2] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];

#[test]
fn a_plate_in_an_oblique_plane_buckles_as_a_flat_one() {
    let oblique = [[2.0, 3.0, 6.0], [3.0, -6.0, 2.0]].map(|axis| axis.map(|c| c / 7.0));
    for slenderness in [100.0, 1e4] {
        let flat = factors(&imported("flat", FLAT, [0, 1, 2, 3], slenderness))[0];
        assert_close(flat, 1.0, 0.005);
        assert_close(
            factors(&imported("oblique", oblique, [0, 1, 2, 3], slenderness))[0],
            flat,
            1e-5,
        );
    }
}

/// At half the buckling load a small imperfection in the mode's shape has just doubled.
#[test]
fn a_mode_imperfection_has_its_amplitude_and_sign_on_every_mesh() {
    let meshes = [
        json!({"divisions": [4, 4]}),
        json!({"divisions": [5, 7]}),
        json!({"divisions": [3, 3], "element": "mitc16"}),
        json!({"divisions": [16, 16], "element": "mitc4"}),
        json!({"divisions": [7, 7], "element": "bagchi-rockey"}),
    ];
    let generated = meshes.map(|mesh| {
        let mut case = steel_square();
        case["mesh"] = mesh;
        case
    });
    let renumbered = [[3, 2, 1, 0], [1, 2, 3, 0]]
        .map(|order| imported(&format!("from-{}", order[0]), FLAT, order, 500.0));
    for mut case in generated.into_iter().chain(renumbered) {
        case["analysis"] = path_to(&[0.5 * factors(&case)[0]]);
        case["imperfections"] = json!([{"type": "mode", "amplitude": 0.01}]);
        assert_close(last(&solve(&case)).probes["A"].uz, 0.01, 0.005);
    }
}
