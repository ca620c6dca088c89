//! A `plate` case, or a girder's web, reduced to a panel.

use super::loads::rise_together;
use super::metal::metal;
use crate::case::Keys;
use crate::case::load::{self, Load};
use crate::case::support::SupportKind;
use crate::design::method::Metal;
use crate::design::panel::{
    DesignHole, DesignPanel, DesignStiffener, EdgeCondition, StiffenerWall, Stresses,
};
use crate::error::Result;
use crate::mesh::Selector;
use crate::model::Component;
use crate::shapes::{self, PlacedHole, PlateAxis, Profile};

pub fn panel(keys: &Keys, plate: &shapes::Plate) -> Result<DesignPanel> {
    let sides = [plate.length, plate.width];
    let metal = metal(keys, None, "material")?;
    let mut panel = bare(keys, sides, plate.thickness, metal);
    add_details(&mut panel, keys, &plate.stiffeners, &plate.holes, 0.0)?;
    panel.rigidities = plate.rigidities.map(|rigidities| rigidities.values()).transpose()?;
    panel.neglected.extend(plate.radius.map(|_| "the curvature".to_owned()));
    add_supports(&mut panel, keys);
    panel.stresses.complete = rise_together(keys);
    let sheet = plate.width * plate.thickness;
    // Along x and y: the area that a stress is put on, and the area of plate that is as stiff.
    let areas = [true, false].map(|longitudinal| {
        let along = panel.stiffeners.iter().filter(|it| it.longitudinal == longitudinal);
        let sheet = if longitudinal { sheet } else { plate.length * plate.thickness };
        along.fold([sheet; 2], |[loaded, stiff], it| [loaded + it.area, stiff + it.moments[0]])
    });
    let area = areas[0][1];
    for load in &keys.loads {
        let stresses = &mut panel.stresses;
        stresses.complete &= !load.staging().0;
        match load {
            Load::Compression(load) => {
                let along =
                    if load.direction == PlateAxis::X { &mut stresses.x } else { &mut stresses.y };
                let [loaded, stiff] = areas[load.direction as usize];
                let stress = load.stress * (loaded / stiff);
                *along = [along[0] + stress * load.psi.unwrap_or(1.0), along[1] + stress];
                stresses.end_ratio = load.end_ratio.unwrap_or(stresses.end_ratio);
                stresses.complete &= load.end_ratio.is_none() || keys.loads.len() == 1;
            }
            Load::Axial(load) => stresses.x = stresses.x.map(|stress| stress + load.force / area),
            Load::Bending(load)
                if load.about == load::About::Z && load.end_ratio.is_none() && area == sheet =>
            {
                let extreme = 6.0 * load.moment / (sheet * plate.width);
                stresses.x = [stresses.x[0] - extreme, stresses.x[1] + extreme];
            }
            Load::Shear(load) => stresses.shear += load.stress,
            _ => stresses.complete = false,
        }
    }
    let peak = |[a, b]: [f64; 2]| a.max(b);
    let across = peak(panel.stresses.x) <= 0.0 && peak(panel.stresses.y) > 0.0;
    Ok(if across { panel.transposed() } else { panel })
}

pub fn bare(keys: &Keys, [length, width]: [f64; 2], thickness: f64, metal: Metal) -> DesignPanel {
    DesignPanel {
        length,
        width,
        thickness,
        metal,
        edges: [EdgeCondition::Free; 4],
        stresses: Stresses { x: [0.0; 2], y: [0.0; 2], shear: 0.0, end_ratio: 1.0, complete: true },
        holes: Vec::new(),
        stiffeners: Vec::new(),
        rigidities: None,
        options: keys.design.clone(),
        neglected: Vec::new(),
    }
}

/// `base` is the y of the panel's bottom edge.
pub fn add_details(
    panel: &mut DesignPanel,
    keys: &Keys,
    stiffeners: &[shapes::Stiffener],
    holes: &[shapes::Hole],
    base: f64,
) -> Result<()> {
    for PlacedHole { centre: [x, y], size, is_round, .. } in PlacedHole::on_panel(holes)? {
        panel.holes.push(DesignHole {
            centre: [x, y - base],
            size,
            round: is_round && size[0] == size[1],
        });
    }
    for (i, stiffener) in stiffeners.iter().enumerate() {
        let longitudinal = stiffener.direction == PlateAxis::X;
        let full = if longitudinal { [0.0, panel.length] } else { [base, base + panel.width] };
        if stiffener.range.is_some_and(|[from, to]| from > full[0] || to < full[1]) {
            panel.neglected.push(format!("geometry.stiffeners.{i}, which stops short"));
            continue;
        }
        let own =
            metal(keys, stiffener.material.as_ref(), &format!("geometry.stiffeners.{i}.material"))?;
        let at = stiffener.at - if longitudinal { base } else { 0.0 };
        let new = reduced(stiffener, at, own, own.modulus / panel.metal.modulus);
        let same =
            |other: &&mut DesignStiffener| (other.longitudinal, other.at) == (longitudinal, at);
        match panel.stiffeners.iter_mut().find(same) {
            Some(other) => other.join(new),
            None => panel.stiffeners.push(new),
        }
    }
    Ok(())
}

/// `ratio` is its E over the plate's.
fn reduced(stiffener: &shapes::Stiffener, at: f64, metal: Metal, ratio: f64) -> DesignStiffener {
    let profile = &stiffener.profile;
    let (height, thickness) = (profile.height(), profile.thickness());
    let wall = |width, thickness, outstand| StiffenerWall { width, thickness, outstand, metal };
    let flanged = |width: f64, own: Option<f64>| {
        vec![wall(height, thickness, false), wall(width, own.unwrap_or(thickness), true)]
    };
    let walls = match profile {
        Profile::Flat(_) => vec![wall(height, thickness, true)],
        Profile::Tee(shape) => flanged(0.5 * shape.flange_width, shape.flange_thickness),
        Profile::Angle(shape) => flanged(shape.flange_width, shape.flange_thickness),
        Profile::Trapezoid(shape) => [height.hypot(0.5 * (shape.base - shape.top)), shape.top]
            .map(|width| wall(width, thickness, false))
            .to_vec(),
    };
    let [area, first, second] = moments(profile);
    let (count, lean) = (stiffener.signs().len() as f64, stiffener.signs().iter().sum::<f64>());
    let [low, high] = stiffener.junction_lines();
    DesignStiffener {
        longitudinal: stiffener.direction == PlateAxis::X,
        at,
        base: high - low,
        area: area * count,
        moments: [area * count, first * lean, second * count].map(|it| ratio * it),
        height,
        lever: first / area,
        walls,
    }
}

/// The area of a profile's mid-line, and its first and second moments about the plate's mid-plane.
fn moments(profile: &Profile) -> [f64; 3] {
    let (height, thickness) = (profile.height(), profile.thickness());
    let (stems, flange) = match profile {
        Profile::Flat(_) => (height * thickness, 0.0),
        Profile::Tee(shape) | Profile::Angle(shape) => {
            (height * thickness, shape.flange_width * shape.flange_thickness.unwrap_or(thickness))
        }
        Profile::Trapezoid(shape) => {
            (2.0 * thickness * height.hypot(0.5 * (shape.base - shape.top)), shape.top * thickness)
        }
    };
    [0, 1, 2].map(|n| (stems / f64::from(n + 1) + flange) * height.powi(n))
}

fn add_supports(panel: &mut DesignPanel, keys: &Keys) {
    let (mut deflection, mut slope) = ([false; 4], [false; 4]);
    // Held in its plane at opposite edges, a plate cannot spread, and that changes its stresses.
    let sides = [panel.length, panel.width];
    let mut in_plane = [false; 4];
    for (i, support) in keys.supports.iter().enumerate() {
        let fixes = |component| support.fix.contains(&component);
        let clamped = support.kind == Some(SupportKind::Clamped);
        let held = clamped
            || matches!(support.kind, Some(SupportKind::Simple | SupportKind::Pinned))
            || fixes(Component::Uz);
        let mut edges = [false; 4];
        let only_edges = mark_edges(&support.on, sides, &mut edges);
        for edge in (0..4).filter(|&edge| edges[edge]) {
            deflection[edge] |= held;
            slope[edge] |= clamped || fixes([Component::Ry, Component::Rx][edge / 2]);
        }
        let is_confined = |it: &[bool; 4]| [it[0] && it[1], it[2] && it[3]];
        let before = is_confined(&in_plane);
        for (axis, component) in [Component::Ux, Component::Uy].into_iter().enumerate() {
            for end in (0..2).filter(|_| fixes(component)) {
                in_plane[2 * axis + end] |= runs_along(&support.on, sides, axis, end);
            }
        }
        let elastic =
            support.spring.is_some() || support.torsion.is_some() || support.foundation.is_some();
        let other = matches!(support.kind, Some(SupportKind::Symmetry | SupportKind::Rigid));
        let confined = is_confined(&in_plane) != before;
        if elastic || other || confined || (held && !only_edges) {
            panel.neglected.push(format!("some of the restraint of supports.{i}"));
        }
    }
    panel.edges = [0, 1, 2, 3].map(|edge| match (deflection[edge], slope[edge]) {
        (false, _) => EdgeCondition::Free,
        (true, false) => EdgeCondition::Simple,
        (true, true) => EdgeCondition::Clamped,
    });
}

/// Whether a place has a length of the edge at one `end` of an `axis`.
fn runs_along(on: &Selector, sides: [f64; 2], axis: usize, end: usize) -> bool {
    match on {
        Selector::List(places) => places.iter().any(|on| runs_along(on, sides, axis, end)),
        Selector::Name(name) => {
            [["left", "right", "bottom", "top"][2 * axis + end], "edges", "plate"]
                .iter()
                .any(|known| name.eq_ignore_ascii_case(known))
        }
        Selector::Filter(coordinates) => {
            let (ranges, at) = (coordinates.filter().0, sides[axis] * end as f64);
            ranges[axis].is_none_or(|[from, to]| from <= at && at <= to)
                && ranges[1 - axis].is_none_or(|[from, to]| from < to)
        }
    }
}

/// Marks the edges that a place covers in full, and tells whether it is nothing but those.
fn mark_edges(on: &Selector, sides: [f64; 2], edges: &mut [bool; 4]) -> bool {
    let covered: [bool; 4] = match on {
        Selector::List(places) => {
            return places.iter().filter(|on| !mark_edges(on, sides, edges)).count() == 0;
        }
        Selector::Name(name) => ["left", "right", "bottom", "top"]
            .map(|edge| name.eq_ignore_ascii_case(edge) || name.eq_ignore_ascii_case("edges")),
        Selector::Filter(coordinates) => [0, 1, 2, 3].map(|edge| {
            let (ranges, across) = (coordinates.filter().0, edge / 2);
            let at = sides[across] * (edge % 2) as f64;
            ranges[across] == Some([at, at])
                && ranges[1 - across]
                    .is_none_or(|[from, to]| from <= 0.0 && to >= sides[1 - across])
                && ranges[2].is_none_or(|[from, to]| from <= 0.0 && to >= 0.0)
        }),
    };
    (0..4).for_each(|edge| edges[edge] |= covered[edge]);
    covered.contains(&true)
}
