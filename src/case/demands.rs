//! What a case asks of its mesh, in the terms of the generators.

use super::analysis::Analysis;
use super::imperfection::Imperfection;
use super::keys::Keys;
use super::load::{About, Load};
use super::residual::{ResidualStress, Welded};
use super::support::{Support, SupportKind};
use crate::mesh::{Filter, MeshPlan, Selector};
use crate::model::Component;
use crate::shapes::PlateAxis;
use crate::shapes::TensionBlock;
use crate::shapes::demands::{Demands, DentDemand, Detail, SupportDemand};
use crate::shapes::density::Density;
use crate::shapes::stress::EdgeActions;

/// Stands for a load whose size is not known before there is a mesh.
const SLIGHT: f64 = 1e-12;

pub(super) fn demands(keys: &Keys, plan: &MeshPlan) -> Demands {
    let (detail, modes) = match &keys.analysis {
        Analysis::Linear(_) => (Detail::Statics, 1),
        Analysis::Buckling(buckling) => (Detail::Modes, buckling.modes.unwrap_or(3)),
        Analysis::Signature(_) => (Detail::Modes, 1),
        Analysis::Postbuckling(path) => (Detail::Path, path.modes.unwrap_or(1)),
        Analysis::Collapse(path) => (Detail::YieldLines, path.modes.unwrap_or(1)),
    };
    let targets = targets(keys);
    let furthest = targets.iter().fold(0.0, |most, target| target.abs().max(most));
    let [filters, concentrated] = filters(keys);
    let mut scaled = keys.loads.iter().filter(|load| !load.staging().0);
    let patch = |load: &Load| match load {
        Load::Patch(patch) => Some(patch.demand()),
        Load::Bearing(plate) => Some(plate.demand()),
        _ => None,
    };
    let needs_panel = |load: &Load| match load {
        Load::Compression(load) => load.direction == PlateAxis::Y,
        load => matches!(load, Load::Shear(_) | Load::Patch(_)),
    };

    Demands {
        detail,
        density: match detail {
            Detail::Statics => Density::STATICS,
            Detail::Modes => Density::BUCKLING,
            Detail::Path => Density::ELASTIC_PATH,
            Detail::YieldLines if plan.coarse => Density::PEAK,
            Detail::YieldLines => Density::PLASTIC_PATH,
        },
        is_checked: plan.coarse,
        overall_only: plan.overall_only,
        weld: weld(keys).filter(|_| plan.coarse),
        modes: modes.max(keys.highest_mode()).max(1),
        half_waves: keys
            .imperfections
            .iter()
            .map(half_waves)
            .fold([0; 2], |most, counts| [0, 1].map(|i| most[i].max(counts[i]))),
        local: scaled.all(|load| matches!(load, Load::Patch(_) | Load::Bearing(_))),
        only_bearings: keys.loads.iter().all(|load| matches!(load, Load::Bearing(_))),
        dents: keys.imperfections.iter().filter_map(dent).collect(),
        furthest: if detail == Detail::Path { furthest } else { 0.0 },
        founded: keys.supports.iter().any(|support| support.foundation.is_some()),
        filters,
        concentrated,
        imperfect: !keys.imperfections.is_empty(),
        supports: keys.supports.iter().map(support).collect(),
        actions: actions(keys, &targets),
        patches: keys.loads.iter().filter_map(patch).collect(),
        pressure: keys.loads.iter().any(|load| matches!(load, Load::Pressure(_))),
        needs_plate: keys.loads.iter().position(needs_panel),
    }
}

fn dent(imperfection: &Imperfection) -> Option<DentDemand> {
    match imperfection {
        Imperfection::WeldDepression(it) => {
            Some(DentDemand { x: it.at, angle: None, width: it.half_wavelength.map(|it| 1.6 * it) })
        }
        Imperfection::Dimple(it) => {
            Some(DentDemand { x: it.centre[0], angle: Some(it.centre[1]), width: it.diameter })
        }
        _ => None,
    }
}

/// The load factors that a path is asked to reach.
fn targets(keys: &Keys) -> Vec<f64> {
    let Some(path) = keys.analysis.path() else {
        return Vec::new();
    };
    let staged = path.stages.iter().flat_map(|stage| &stage.load_factors);
    path.load_factors.iter().chain(staged).chain(&path.stop.load_factor).copied().collect()
}

fn half_waves(imperfection: &Imperfection) -> [usize; 2] {
    match imperfection {
        Imperfection::Sine(waves) => waves.half_waves.unwrap_or([1, 1]),
        Imperfection::Cosine(waves) => {
            waves.half_waves.unwrap_or([1, 1]).map(|count| count.saturating_mul(2))
        }
        Imperfection::Panel(buckles) => buckles.half_waves.unwrap_or_default(),
        Imperfection::Bow(it) | Imperfection::Twist(it) => [it.half_waves.unwrap_or(0), 0],
        Imperfection::MemberBow(it) => [it.half_waves.unwrap_or(0), 0],
        Imperfection::MemberTwist(it) => [it.half_waves.unwrap_or(0), 0],
        _ => [0, 0],
    }
}

/// All that need mesh lines, and those through which a concentrated force may pass.
fn filters(keys: &Keys) -> [Vec<Filter>; 2] {
    let held: Vec<Filter> = keys.supports.iter().flat_map(|it| it.on.filters()).collect();
    let mut concentrated: Vec<Filter> =
        keys.loads.iter().filter_map(Load::on).flat_map(Selector::filters).collect();
    let stressed = keys.residual_stresses.iter().filter_map(|stress| stress.on());
    let stressed: Vec<Filter> = stressed.flat_map(Selector::filters).collect();
    let cuts: Vec<Filter> = keys.cuts.values().flat_map(|cut| cut.on().filters()).collect();
    let all = [held.as_slice(), &concentrated, &stressed, &cuts].concat();
    // Under edge stresses, which balance, a point support only stops rigid motion.
    let balances = |load: &Load| {
        matches!(load, Load::Compression(_) | Load::Axial(_) | Load::Bending(_) | Load::Shear(_))
    };
    if !keys.loads.iter().all(balances) {
        concentrated.extend(held);
    }
    [all, concentrated]
}

fn support(support: &Support) -> SupportDemand {
    let spring = support.spring.unwrap_or_default();
    let clamps = [(Component::Ry, spring.ry), (Component::Rx, spring.rx)].map(|(turn, spring)| {
        matches!(support.kind, Some(SupportKind::Clamped | SupportKind::Rigid))
            || support.fix.contains(&turn)
            || spring.or(support.torsion).is_some()
    });
    SupportDemand { on: support.on.clone(), clamps, bedding: spring.uz }
}

/// A load that the `targets` drive both ways counts as a compression.
fn actions(keys: &Keys, targets: &[f64]) -> EdgeActions {
    let [forwards, backwards] =
        [1.0, -1.0].map(|sign| targets.iter().any(|target| sign * target > 0.0));
    let mut sums = EdgeActions { is_uneven: keys.has_own_shapes(), ..EdgeActions::default() };
    let material = &keys.material;
    for load in &keys.loads {
        sums.is_uneven |= match load {
            Load::Compression(_) | Load::Axial(_) | Load::Bending(_) => false,
            Load::Pressure(load) => load.inward().is_none(),
            Load::Moment(load) => load.moment[1..] != [0.0; 2],
            _ => true,
        };
        let driven = |value: f64| match (backwards && !load.staging().0, forwards) {
            (false, _) => value,
            (true, false) => -value,
            (true, true) => value.abs(),
        };
        let add = |sum: &mut [f64; 2], values: [f64; 2]| {
            *sum = [0, 1].map(|i| sum[i] + driven(values[i]))
        };
        match load {
            Load::Compression(load) => {
                let stresses = [load.stress * load.psi.unwrap_or(1.0), load.stress];
                add(&mut sums.direct[load.direction as usize], stresses);
            }
            Load::Axial(load) => sums.axial_force += driven(load.force),
            Load::Bending(load) => {
                let ratio = load.end_ratio.unwrap_or(1.0);
                match load.about {
                    About::Z if ratio >= 0.0 => add(&mut sums.moments, [-load.moment, load.moment]),
                    // Either edge may be the compressed one.
                    _ => add(&mut sums.moments, [driven(load.moment.abs()); 2]),
                }
                sums.moment_change += (load.moment * (1.0 - ratio)).abs();
            }
            Load::Shear(load) => sums.shear += load.stress.abs(),
            Load::Force(load) => {
                add(&mut sums.forces, [0, 1].map(|axis| driven(0.5 * load.force[axis].abs())))
            }
            Load::Moment(load) => sums.torque = sums.torque.max(load.moment[0].abs()),
            Load::Pressure(load) => sums.suction += driven(load.inward().unwrap_or(0.0)),
            // Of these, only that they may compress a wall either way is known.
            Load::Line(load) => sums.line += load.intensity.uniform().map_or(SLIGHT, f64::abs),
            Load::Gravity(load) => {
                let density = material.density.unwrap_or(SLIGHT);
                add(
                    &mut sums.weight,
                    [0, 1].map(|axis| driven(0.5 * density * load.acceleration[axis].abs())),
                )
            }
            Load::Temperature(load) => {
                let known = [load.change.uniform(), material.expansion, material.modulus];
                let stress = known.into_iter().product::<Option<f64>>().map_or(SLIGHT, f64::abs);
                sums.direct.iter_mut().for_each(|sum| add(sum, [driven(stress); 2]));
            }
            _ => {}
        }
    }
    sums
}

fn weld(keys: &Keys) -> Option<TensionBlock> {
    keys.residual_stresses.iter().find_map(|stress| match *stress {
        ResidualStress::Welded(Welded { tension, width, compression, .. }) => {
            Some(TensionBlock { tension: tension.or(keys.material.fy)?, width, compression })
        }
        _ => None,
    })
}
