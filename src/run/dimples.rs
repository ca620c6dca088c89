//! The equivalent imperfections of a cylinder or cone, by EN 1993-1-6, 8.7.2.

use crate::analysis::buckling::Modes;
use crate::model::{Deformation, Model};
use crate::shapes::RoundShell;
use crate::vector::Vec3;

/// A shape is sampled at so many steps to the length of a gauge.
const STEPS: i32 = 12;
/// A weld depression matters if, at the lowest mode, the meridional compression is this share of
/// the classical buckling stress.
const NEAR_CLASSICAL: f64 = 0.2;
/// That stress over E t / r.
const CLASSICAL: f64 = 0.605;
/// Stresses that differ by less than this share are alike, and the middle of a bay decides.
const ALIKE: f64 = 0.03;

/// That of a mode with a crest of 1 when it first reaches the depth of the code under any gauge.
pub(super) fn amplitude(model: &Model, mode: &Deformation, shell: &RoundShell) -> f64 {
    let crest = model.crest(mode).point;
    let (x, angle) = (crest[0], RoundShell::angle_of(crest));
    let height = |[along, around]: [f64; 2]| {
        let point = shell.point(x + along / shell.slant(), angle + around / shell.radius(x), 0.0);
        let spot = *model.mesh.locate(point).ok()?.first()?;
        Some(model.translation(mode, spot).dot(shell.normal(point)))
    };
    let short = shell.meridional_gauge(x);
    let gauges = [[short, 0.0], [0.0, short], [0.0, shell.hoop_gauge(x)]];
    let each = gauges.map(|gauge| {
        let steps = (-STEPS..=STEPS).map(|i| f64::from(i) / f64::from(STEPS));
        let heights: Vec<_> = steps.map(|share| height(gauge.map(|it| it * share))).collect();
        shell.dimple_depth(gauge[0] + gauge[1]) / gap(&heights)
    });
    // A mode of the stiffeners alone leaves the shell as it is.
    let most = shell.dimple_depth(short.max(shell.hoop_gauge(x))) / (1.0 - 1.0_f64.cos());
    each.into_iter().fold(most, f64::min)
}

/// The widest gap under a straight edge of `STEPS` that rests on two points of a line.
fn gap(heights: &[Option<f64>]) -> f64 {
    let mut widest = 0.0_f64;
    for gauge in
        (0..heights.len()).map(|from| &heights[from..heights.len().min(from + STEPS as usize + 1)])
    {
        for (end, within) in (2..gauge.len()).flat_map(|end| (1..end).map(move |it| (end, it))) {
            if let [Some(a), Some(own), Some(b)] = [gauge[0], gauge[within], gauge[end]] {
                widest = widest.max((a + (b - a) * within as f64 / end as f64 - own).abs());
            }
        }
    }
    widest
}

/// Its amplitude and shape, where the meridional compression is nearest to buckling; nothing if
/// that is far from it.
pub(super) fn weld_depression(
    model: &Model,
    modes: &Modes,
    shell: &RoundShell,
) -> Option<(f64, Deformation)> {
    let stresses = model.facet_fields(&model.unloaded(), &modes.prestress.as_ref()?.scaled.1);
    let [modulus, _] = model.sections[0].isotropic_constants()?;
    let mut places = Vec::new();
    for (facet, fields) in model.surface.facets.iter().zip(stresses).filter(|it| it.0.part == 0) {
        let x = model.mesh.nodes[facet.node][0];
        let ([from, to], classical) =
            (shell.bay(x), CLASSICAL * modulus * shell.thickness / shell.curvature_radius(x));
        // An end or a ring keeps a depression beside it from growing.
        let (clear, wanted) =
            ((x - from).min(to - x), (1.5 * shell.weld_wave(x)).min(0.4 * (to - from)));
        places.extend((clear >= wanted).then_some((
            x,
            clear,
            -fields[0][0] * modes.factors[0] / classical,
        )));
    }
    let greatest =
        places.iter().map(|it| it.2).reduce(f64::max).filter(|&it| it > NEAR_CLASSICAL)?;
    places.retain(|it| it.2 > (1.0 - ALIKE) * greatest);
    let (x, ..) = places.into_iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
    let (wave, nodes) = (shell.weld_wave(x), model.mesh.nodes.iter());
    let depth = shell.weld_depth(x, wave);
    let offsets: Vec<Vec3> =
        nodes.map(|&it| shell.normal(it) * (-depth * shell.weld_shape(x, wave, it[0]))).collect();
    Some((depth, model.mode_of(&offsets)))
}
