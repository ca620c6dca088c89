//! A `section` or `girder` case reduced to a column or a beam.

use super::ends::BeamSupports;
use super::loads::beam_forces;
use super::metal::metal;
use crate::case::Keys;
use crate::case::analysis::Analysis;
use crate::case::load::{About, Load};
use crate::design::girder::{DesignFlange, DesignGirder, DesignPatch, Form, PlatedSection};
use crate::design::member::{DesignMember, SIGNS};
use crate::design::method::{Metal, Outcome, Unfit, covers};
use crate::design::outline::SectionOutline;
use crate::design::statics::Diagram;
use crate::error::Result;
use crate::mesh::Piece;
use crate::shapes::fabrication::Fabrication;
use crate::shapes::{PlateAxis, StandardShape, ThinWalled};

/// Beyond this many thicknesses, a corner buckles as a shell.
const WIDEST_CORNER: f64 = 20.0;
/// More would take a noticeable time.
const MOST_WALLS: usize = 120;

pub fn girder_member(keys: &Keys, girder: &DesignGirder) -> Outcome<DesignMember> {
    let (web, [bottom, top]) = (&girder.web, girder.flanges);
    let plain = web.holes.is_empty() && !web.stiffeners.iter().any(|it| it.longitudinal);
    covers(keys.design.aluminium.is_none(), "steel")?;
    covers(plain, "webs without holes or longitudinal stiffeners")?;
    let alike = [bottom, top].iter().all(|flange| flange.metal.modulus == web.metal.modulus);
    covers(alike, "members with one E")?;
    let depth = web.width + 0.5 * (bottom.thickness + top.thickness);
    let mut pieces = vec![(Piece::line([0.0, 0.0], [depth, 0.0]), web.thickness)];
    for (flange, y) in [(bottom, 0.0), (top, depth)] {
        let half = |side: f64| Piece::line([y, 0.0], [y, side * flange.width]);
        pieces.extend([-0.5, 0.5].map(|side| (half(side), flange.thickness)));
    }
    let outline = SectionOutline::new(&pieces);
    // A patch that holds a flange in compression is a brace. Other forces act at some height.
    let middle = |patch: &DesignPatch| patch.ends[0].midpoint(patch.ends[1]);
    let is_brace = |patch: &&DesignPatch| {
        let [held, whole] = [0.0, 1.0].map(|factor| girder.forces.at(middle(patch), factor).moment);
        let moments = [held, whole - held];
        moments.iter().all(|it| patch.flanges.iter().any(|&flange| SIGNS[flange] * it >= 0.0))
    };
    let braces = girder.patches.iter().filter(is_brace).map(middle);
    let is_loose = |load: &Load| matches!(load, Load::Force(load) if load.force[1] != 0.0);
    let loose = girder.patches.iter().any(|it| !it.held) || keys.loads.iter().any(is_loose);
    Ok(DesignMember {
        metal: web.metal,
        fabrication: keys.fabrication().unwrap_or(Fabrication::Welded),
        ends: super::girder::supports(keys, web.length).buckling_lengths()?,
        gradient: outline.bending_stress(0),
        about: About::Z,
        braces: (!loose).then(|| braces.collect()),
        forces: girder.forces.clone(),
        plates: Some(girder.section()),
        sharp: outline.clone(),
        outline,
    })
}

pub fn section_member(keys: &Keys, section: &ThinWalled) -> Result<Outcome<DesignMember>> {
    let metal = metal(keys, None, "material")?;
    let sharp = ThinWalled { corner_radius: None, ..section.clone() };
    let [outline, sharp] = [section.pieces()?, sharp.pieces()?].map(|it| SectionOutline::new(&it));
    Ok(thin_walled(keys, section, metal, [outline, sharp]))
}

fn thin_walled(
    keys: &Keys,
    section: &ThinWalled,
    metal: Metal,
    [outline, sharp]: [SectionOutline; 2],
) -> Outcome<DesignMember> {
    covers(keys.design.aluminium.is_none(), "steel")?;
    let is_plain =
        section.holes.is_empty() && section.stiffeners.is_empty() && section.diaphragms.is_empty();
    covers(is_plain, "sections without holes, stiffeners or diaphragms")?;
    covers(section.parts.values().all(|it| it.material.is_none()), "sections of one steel")?;
    let radius = section.corner_radius.unwrap_or(0.0);
    covers(radius <= WIDEST_CORNER * section.thickness, "corner radii up to 20 thicknesses")?;
    covers(outline.walls.len() <= MOST_WALLS, "sections of up to 120 walls, 4 to a round corner")?;
    covers(!outline.is_flat(), "sections with a fold; make a flat bar a `plate`")?;
    let supports = match keys.analysis {
        Analysis::Signature(_) if keys.supports.is_empty() => BeamSupports::pinned(section.length),
        _ => BeamSupports::of(keys, section.length),
    };
    let mut axes = Vec::new();
    let forces = beam_forces(keys, section.length, &supports, |load, diagram| {
        add_stresses(&outline, section.length, load, diagram, &mut axes)
    });
    let (about, gradient) = axes.first().copied().unwrap_or((About::Z, outline.bending_stress(0)));
    let differs = |other: &[f64; 2]| {
        (other[0] - gradient[0]).hypot(other[1] - gradient[1]) > 1e-9 * other[0].hypot(other[1])
    };
    if axes.iter().any(|(_, other)| differs(other)) {
        return Err(Unfit::Because("it covers bending about one axis".into()));
    }
    let plates = section
        .shape
        .as_ref()
        .filter(|_| section.parts.is_empty())
        .and_then(|it| plated(it, section.thickness, metal));
    Ok(DesignMember {
        metal,
        fabrication: keys.fabrication().unwrap_or(section.make().1),
        ends: supports.buckling_lengths()?,
        gradient,
        about,
        braces: (!forces.across).then(Vec::new),
        forces,
        plates,
        outline,
        sharp,
    })
}

/// `axes` gains the axis of a moment, and the slopes of its stress for a unit of it.
fn add_stresses(
    outline: &SectionOutline,
    length: f64,
    load: &Load,
    diagram: &mut Diagram,
    axes: &mut Vec<(About, [f64; 2])>,
) -> bool {
    let inertia = outline.inertia();
    let restrained = |i: usize| std::array::from_fn(|j| f64::from(i == j) / inertia[i][i]);
    match load {
        Load::Bending(load) => {
            let i = usize::from(load.about == About::Y);
            let gradient = if load.restrained { restrained(i) } else { outline.bending_stress(i) };
            axes.extend((load.moment != 0.0).then_some((load.about, gradient)));
            let right = load.moment * load.end_ratio.unwrap_or(1.0);
            diagram.add_end_moments([load.moment, right], length);
        }
        Load::Compression(load) if load.direction == PlateAxis::X && load.end_ratio.is_none() => {
            let [bottom, top] = outline.range(|[y, _]| y);
            let slope = load.stress * (1.0 - load.psi.unwrap_or(1.0)) / (top - bottom);
            let mean = load.stress - slope * top;
            let is_pure = mean.abs() < 1e-9 * load.stress.abs();
            diagram.axial += if is_pure { 0.0 } else { mean * outline.area() };
            axes.extend((slope != 0.0).then(|| (About::Z, restrained(0))));
            diagram.add_end_moments([slope * inertia[0][0]; 2], length);
        }
        _ => return false,
    }
    true
}

/// Flanges reach to the outer faces of the webs, and webs to the inner faces of the flanges.
fn plated(shape: &StandardShape, thickness: f64, metal: Metal) -> Option<PlatedSection> {
    let (form, sizes, overhang) = match shape {
        StandardShape::I(sizes) => (Form::I, sizes, 0.0),
        StandardShape::Box(sizes) => (Form::Box, sizes, thickness),
        StandardShape::Channel(sizes) => (Form::Channel, sizes, 0.5 * thickness),
        _ => return None,
    };
    let flange_thickness = sizes.flange_thickness.unwrap_or(thickness);
    let flange = DesignFlange { width: sizes.width + overhang, thickness: flange_thickness, metal };
    let web = [sizes.depth - flange_thickness, thickness];
    let is_open = web[0] > 0.0 && sizes.width > thickness;
    is_open.then_some(PlatedSection { form, web, web_metal: metal, flanges: [flange; 2] })
}
