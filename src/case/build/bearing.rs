//! The rigid plate that loads sheeting.

use super::contact::Pad;
use super::sites::Sites;
use crate::case::Keys;
use crate::case::analysis::Analysis;
use crate::case::geometry::{Geometry, Sheeting};
use crate::case::load::{Force, Load};
use crate::case::place::On;
use crate::error::{Error, Result};
use crate::material::Section;
use crate::model::{Constraints, Contact, Direction, Loading, Penalty};
use crate::vector::Vec3;
use std::borrow::Cow;

/// The share of the contact's stiffness that acts at first touch, and the penetration over the
/// thickness from which all does. Starting soft lets the flange lift off within a few iterations.
const ONSET: f64 = 0.01;
const EASING: f64 = 0.01;

/// Where the web crippling deformation is read.
#[derive(Clone, Copy)]
pub(crate) struct Bearing {
    /// The node that the plate moves with.
    pub plate: usize,
    /// The node at mid-span where the top flange meets its corner.
    pub top: usize,
    /// How many of the model make up the section.
    pub copies: f64,
}

/// The keys, with a unit force on the bearing plate as the load of sheeting.
pub(super) fn with_own_load(keys: &Keys) -> Result<Cow<'_, Keys>> {
    if !matches!(keys.geometry, Geometry::Sheeting(_)) {
        return Ok(Cow::Borrowed(keys));
    }
    if !keys.loads.is_empty() {
        let message = "are given, but sheeting is loaded by its bearing plate alone; remove them, \
                       and read the load factor as the force on that plate";
        return Err(Error::input("loads", message));
    }
    if !matches!(keys.analysis, Analysis::Postbuckling(_) | Analysis::Collapse(_)) {
        let message = format!(
            "is \"{}\", which cannot follow sheeting as it lifts off the bearing plate; choose \
             \"collapse\" or \"postbuckling\"",
            keys.analysis.name()
        );
        return Err(Error::input("analysis.type", message));
    }
    let (on, name) = (On::Name("bearing".into()), Some("bearing".into()));
    let load = Load::Force(Force { on, force: Vec3::Y.0, constant: false, name });
    Ok(Cow::Owned(Keys { loads: vec![load], ..keys.clone() }))
}

/// Puts the plate under the bottom flange, free to move along y alone, with a unit force on it.
pub(super) fn press(
    sheeting: &Sheeting,
    sites: &Sites,
    sections: &[Section],
    constraints: &mut Constraints,
) -> (Bearing, Loading) {
    let (mesh, middle) = (sites.mesh, 0.5 * sheeting.span);
    let plate = constraints.add_body(Vec3::X * middle);
    [0, 2, 3, 4, 5].into_iter().for_each(|i| constraints.hold(plate, Direction::component(i)));
    let reach = 0.5 * sheeting.bearing_length + sites.slack();
    for (element, quad) in mesh.elements.iter().enumerate() {
        let points = || quad.nodes.iter().map(|&node| mesh.nodes[node]);
        // A corner that rolls brings the web down on the plate.
        if points().any(|point| (point[0] - middle).abs() > reach)
            || points().all(|point| point[1] > 0.5 * sheeting.height())
        {
            continue;
        }
        let (section, thickness) = (&sections[quad.part], sheeting.thickness);
        // A tight corner has elements narrower than it is thick.
        let modulus =
            sites.rigid_modulus(element, sections).min(section.rigidity() / thickness.powi(4));
        for Pad { shares, area, position, .. } in sites.pads(element) {
            // Wherever the face of the sheet touches, the mid-surface is half a thickness off.
            let clearance = if position[1] < 1e-6 * thickness { 0.0 } else { position[1] };
            let law =
                Penalty { stiffness: modulus * area, onset: ONSET, easing: EASING * thickness };
            constraints.add_contact(Contact {
                shares,
                carrier: Some(plate),
                normal: Vec3::Y,
                clearance,
                holds: true,
                law,
            });
        }
    }
    let distance = |node: usize| (mesh.nodes[node] - sheeting.top_of_web()).norm();
    let top =
        (0..mesh.nodes.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
    let copies = if sheeting.whole { 1.0 } else { 2.0 };
    let mut loading = Loading { size: 1.0, ..Loading::default() };
    loading.add_force(plate, Vec3::Y / copies);
    (Bearing { plate, top, copies }, loading)
}
