//! A `cylinder` case reduced to its ends and the forces on it.

use super::ends::crossings;
use super::loads::rise_together;
use super::metal::metal;
use crate::case::Keys;
use crate::case::load::{About, Load};
use crate::case::support::SupportKind;
use crate::design::en1993::shell::{DesignShell, ShellForces};
use crate::design::method::{Metal, Outcome, Unfit, covers};
use crate::error::Result;
use crate::mesh::Selector;
use crate::model::Component::{Ux, Uy, Uz};
use crate::shapes::{Cylinder, PlateAxis, RoundShell};

pub fn shell(keys: &Keys, cylinder: &Cylinder) -> Result<Outcome<DesignShell>> {
    Ok(reduced(keys, cylinder, cylinder.shell()?, metal(keys, None, "material")?))
}

fn reduced(
    keys: &Keys,
    cylinder: &Cylinder,
    shell: RoundShell,
    metal: Metal,
) -> Outcome<DesignShell> {
    let is_bare =
        cylinder.is_whole() && cylinder.stiffeners.is_empty() && cylinder.holes.is_empty();
    covers(is_bare, "whole shells without stiffeners or holes")?;
    covers(rise_together(keys), "loads that rise together")?;
    let ends = [0, 1].map(|end| HeldEnd::of(keys, shell.length, end));
    covers(ends.iter().all(|end| end.is_round), "ends that are held radially and round the hoop")?;
    covers(!ends.iter().all(|end| end.is_anchored), "shells that are free to shorten")?;
    let sways = ends.iter().any(|end| !end.is_in_place);
    let forces = forces(keys, &shell, ends.map(|end| end.is_anchored))?;
    // An end that is held along x takes a moment before the shell does.
    let is_bent = forces.iter().any(|it| it.moments != [[0.0; 2]; 2]);
    covers(
        !is_bent || sways || !ends.iter().any(|end| end.is_anchored),
        "bending of shells whose ends are free to turn",
    )?;
    Ok(DesignShell {
        plane_ends: ends.iter().filter(|end| end.is_plane).count(),
        sways,
        forces,
        shell,
        metal,
    })
}

/// 0 or 1, for each end that a place is the whole of; nothing if it is anything else.
fn whole_ends(on: &Selector, length: f64) -> Option<Vec<usize>> {
    if matches!(on, Selector::Name(name) if name.eq_ignore_ascii_case("edges")) {
        return Some(vec![0, 1]);
    }
    let end = |x: f64| [0.0, length].iter().position(|&it| it == x);
    crossings(on, length)?.iter().map(|it| end(it.x).filter(|_| it.is_whole())).collect()
}

#[derive(Clone, Copy, Default)]
struct HeldEnd {
    is_round: bool,
    /// It cannot warp: BC1 of the code, and otherwise BC2.
    is_plane: bool,
    /// It is held along x, and across x.
    is_anchored: bool,
    is_in_place: bool,
}

impl HeldEnd {
    fn of(keys: &Keys, length: f64, end: usize) -> Self {
        let own = keys
            .supports
            .iter()
            .filter(|it| whole_ends(&it.on, length).is_some_and(|ends| ends.contains(&end)));
        let is = |kind| own.clone().any(|it| it.kind == Some(kind));
        let fixes = |component| own.clone().any(|it| it.fix.contains(&component));
        let radial = own.clone().any(|it| it.fix.radial)
            || is(SupportKind::Simple)
            || is(SupportKind::Clamped);
        let is_in_place = is(SupportKind::Pinned)
            || fixes(Uy) && fixes(Uz)
            || radial && own.clone().any(|it| it.fix.hoop);
        let is_plane = is(SupportKind::Rigid)
            || is(SupportKind::Straight)
            || fixes(Ux) && !is(SupportKind::Pinned);
        Self {
            is_round: is_in_place || is(SupportKind::Rigid),
            is_plane,
            is_anchored: fixes(Ux),
            is_in_place,
        }
    }
}

/// The held and the scaled ones.
fn forces(keys: &Keys, shell: &RoundShell, anchored: [bool; 2]) -> Outcome<[ShellForces; 2]> {
    let mut all = [ShellForces::default(); 2];
    // Of each kind, the torque on each end.
    let mut torques = [[0.0_f64; 2]; 2];
    for (i, load) in keys.loads.iter().enumerate() {
        let kind = usize::from(!load.staging().0);
        let (forces, ends) =
            (&mut all[kind], load.on().and_then(|on| whole_ends(on, shell.length)));
        match (load, ends.as_deref(), load_pressure(load)) {
            (Load::Axial(load), ..) => forces.thrust += load.force,
            (Load::Compression(load), ..)
                if load.direction == PlateAxis::X
                    && load.psi.is_none_or(|it| it == 1.0)
                    && shell.slope() == 0.0 =>
            {
                forces.thrust +=
                    load.stress * std::f64::consts::TAU * shell.radii[0] * shell.thickness;
            }
            (Load::Bending(load), ..) => {
                let moments = &mut forces.moments[usize::from(load.about == About::Y)];
                *moments = [
                    moments[0] + load.moment,
                    moments[1] + load.moment * load.end_ratio.unwrap_or(1.0),
                ];
            }
            (Load::Force(load), Some(&[end]), _)
                if load.force[1..] == [0.0; 2] && anchored[1 - end] =>
            {
                forces.thrust += load.force[0] * [1.0, -1.0][end];
            }
            (Load::Moment(load), Some(&[end]), _) if load.moment[1..] == [0.0; 2] => {
                torques[kind][end] += load.moment[0]
            }
            (.., Some(pressure)) => forces.pressure += pressure,
            _ => {
                let scope = "thrust, `bending`, a torque on an end and uniform pressure";
                return Err(Unfit::Because(format!("it covers {scope}, not loads.{i}")));
            }
        }
    }
    for (forces, [left, right]) in all.iter_mut().zip(torques) {
        forces.torque = if left.abs() > right.abs() { -left } else { right };
    }
    Ok(all)
}

fn load_pressure(load: &Load) -> Option<f64> {
    if let Load::Pressure(load) = load { load.inward() } else { None }
}
