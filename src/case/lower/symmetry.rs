//! Planes of symmetry.

use super::midsurface::{Midsurface, Mirror};
use super::placed::PlacedSupport;
use super::planes::SectionPlane;
use crate::case::support::{Support, SupportKind};
use crate::element::lagrange::Shape;
use crate::error::{Error, Result};
use crate::linalg::principal::snapped;
use crate::mesh::{Place, Side};
use crate::model::{ConstraintBuilder, Direction};
use crate::vector::Vec3;
use crate::warning::{Warning, warning};

/// The cosine of about 53°. Flat walls that cross the one plane of their lines more squarely than
/// this are taken to be mirrored in that plane.
const RIDGE: f64 = 0.6;

/// The cosine of the largest kink, about 35°, between flat elements that stand for a curve.
const CHORDS: f64 = 0.82;
/// The most elements that one such chord is taken to be cut into.
const MOST_PIECES: usize = 8;

/// The planes of all the supports. Each bit of `antisymmetric` reverses one.
pub(super) fn mirrors(
    midsurface: &Midsurface,
    supports: &[PlacedSupport],
    antisymmetric: u32,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Mirror>> {
    let mut mirrors = Vec::new();
    for (support, placed) in supports.iter().enumerate().filter(|it| it.1.is(SupportKind::Symmetry))
    {
        for (normal, sides) in
            planes_of(midsurface, &placed.key, placed.support, &placed.place, warnings)?
        {
            let nodes = Place { sides: sides.clone(), ..Place::default() }.nodes(midsurface.mesh);
            let antisymmetric =
                antisymmetric.checked_shr(mirrors.len() as u32).is_some_and(|bits| bits & 1 == 1);
            mirrors.push(Mirror { support, normal, sides, nodes, antisymmetric });
        }
    }
    Ok(mirrors)
}

/// Those of one support, each as its normal and the sides in it.
fn planes_of(
    midsurface: &Midsurface,
    key: &str,
    support: &Support,
    place: &Place,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<(Vec3, Vec<Side>)>> {
    if !place.faces.is_empty() {
        let mend = "give it the lines where the plane cuts the structure; a part that lies in the \
                    plane needs `fix`, and half its stiffness";
        return Err(Error::input(key, format!("is a plane of symmetry; {mend}")));
    }
    support.on.require_lines(midsurface.mesh, &format!("{key}.on"), "a plane of symmetry")?;
    if let Some(normal) = support.normal {
        return given(midsurface, key, Vec3(normal), place).map(|mirror| vec![mirror]);
    }
    let (mut known, sides) = meridians(midsurface, &place.sides);
    let mut planes = midsurface.planes(&sides).map_err(|at| {
        Error::input(
            key,
            format!("near {at} lies in no plane across the surface, as a plane of symmetry must"),
        )
    })?;
    for plane in planes.iter_mut().filter(|plane| plane.inferred) {
        plane.normal = across_wall(midsurface, plane);
    }
    // A flat wall that leans may be mirrored at right angles to itself, or at a ridge.
    let leans = |normal: Vec3, side: Side| {
        let along = midsurface.along(side)[0].tangent;
        let ridge = |&axis: &Vec3| along.dot(axis).abs() < 1e-6 && normal.dot(axis).abs() > 0.05;
        normal[normal.dominant()].abs() < 1.0 - 1e-9
            && midsurface.edge_nodes(side)[0].normal.0.iter().all(|it| it.abs() < 1.0 - 1e-9)
            && Vec3::AXES.iter().any(ridge)
            && !curves_at(midsurface, side)
    };
    if let Some(doubtful) = planes.iter().find(|it| it.inferred && leans(it.normal, it.sides[0])) {
        let steep = |normal: Vec3| planes.iter().all(|it| it.normal.dot(normal).abs() > RIDGE);
        match midsurface.plane_of(&place.sides) {
            Ok(all) if !all.inferred && steep(all.normal) => return Ok(vec![(all.normal, all.sides)]),
            _ => warnings.push(warning!(
                "symmetry-plane",
                "{key}: the plane of symmetry is taken at right angles to the inclined wall, with \
                 the normal {}; give its `normal` to confirm that, or to mirror the wall at a ridge",
                doubtful.normal
            )),
        }
    }
    known.extend(planes.into_iter().map(|plane| (plane.normal, plane.sides)));
    Ok(known)
}

/// The planes through the axis of a cylinder that some sides lie in, and the other sides.
fn meridians(midsurface: &Midsurface, sides: &[Side]) -> (Vec<(Vec3, Vec<Side>)>, Vec<Side>) {
    let (mut planes, mut others) = (Vec::<(Vec3, Vec<Side>)>::new(), Vec::new());
    for &side in sides {
        let edge = midsurface.edge_nodes(side);
        let hoop = |k: usize| Vec3::X.cross(midsurface.mesh.nodes[edge[k].node]).unit();
        let is_alike = |normal: Vec3| normal.cross(hoop(0)).norm() < 1e-6;
        if midsurface.facts.round.is_none()
            || !is_alike(hoop(edge.len() - 1))
            || edge[0].outward.dot(hoop(0)).abs() < CHORDS
        {
            others.push(side);
        } else if let Some(plane) = planes.iter_mut().find(|it| is_alike(it.0)) {
            plane.1.push(side);
        } else {
            planes.push((snapped(hoop(0), 1e-9), vec![side]));
        }
    }
    (planes, others)
}

/// The direction in which a wall leaves a straight line, as a coordinate axis if the mesh cannot
/// tell it from one.
fn across_wall(midsurface: &Midsurface, plane: &SectionPlane) -> Vec3 {
    if plane.normal[plane.normal.dominant()].abs() == 1.0 {
        return plane.normal;
    }
    let tangent = tangent_at(midsurface, plane.sides[0]);
    // A mesh gives the direction only to a part of the angle that the wall turns through in an
    // element, or of that between chord and tangent.
    let uncertainty =
        0.05 * turn_across(midsurface, plane.sides[0]) + 0.5 * tangent.cross(plane.normal).norm();
    snapped(tangent, 1e-5 + uncertainty)
}

/// The direction in which the true surface leaves a side. Flat elements on a curve are chords,
/// which lean from its tangent by half the kink between them.
fn tangent_at(midsurface: &Midsurface, side: Side) -> Vec3 {
    let (mesh, edge) = (midsurface.mesh, midsurface.edge_nodes(side)[0]);
    let normal_of = |element: usize| {
        let centre = Shape::at(mesh.order, [0.0; 2]);
        mesh.elements[element].area_vector(&centre, &mesh.nodes).unit()
    };
    let own = normal_of(side.element);
    // A subdivided chord is several elements wide.
    let mut last = side;
    let kink = std::iter::from_fn(|| {
        last = next_side(midsurface, last)?;
        Some(normal_of(last.element))
    })
    .take(MOST_PIECES)
    .find(|next| next.cross(own).norm() > 1e-4);
    match kink.filter(|next| own.cross(edge.normal).norm() < 1e-4 && next.dot(own) > CHORDS) {
        Some(next) => {
            let halfway = (own + next).unit();
            edge.outward.across(own * (2.0 * own.dot(halfway)) - halfway).unit()
        }
        None => edge.outward,
    }
}

/// Across an element from one of its sides, the side of the next element of that part.
fn next_side(midsurface: &Midsurface, side: Side) -> Option<Side> {
    let mesh = midsurface.mesh;
    let mut far = mesh.side_nodes(Side { index: (side.index + 2) % 4, ..side });
    far.reverse();
    let touches = |&element: &usize| {
        let quad = &mesh.elements[element];
        quad.part == mesh.elements[side.element].part && quad.nodes.contains(&far[0])
    };
    (0..mesh.elements.len())
        .filter(touches)
        .flat_map(Side::all)
        .find(|&it| mesh.side_nodes(it) == far)
}

/// The sine of the angle through which the normal turns across an element from one of its sides.
fn turn_across(midsurface: &Midsurface, side: Side) -> f64 {
    let [near, far] = [0, 2]
        .map(|turn| midsurface.edge_nodes(Side { index: (side.index + turn) % 4, ..side })[0]);
    near.normal.cross(far.normal).norm()
}

fn curves_at(midsurface: &Midsurface, side: Side) -> bool {
    turn_across(midsurface, side) > 1e-6
        || tangent_at(midsurface, side).cross(midsurface.edge_nodes(side)[0].outward).norm() > 1e-6
}

fn given(
    midsurface: &Midsurface,
    key: &str,
    normal: Vec3,
    place: &Place,
) -> Result<(Vec3, Vec<Side>)> {
    let refuse =
        |why: String| Err(Error::input(format!("{key}.normal"), format!("is {normal}, {why}")));
    if !normal.norm().is_normal() {
        return refuse("which is no direction; give the normal of the plane".into());
    }
    for &side in &place.sides {
        let at = midsurface.mesh.chart()[midsurface.mesh.side_nodes(side)[0]];
        if midsurface.along(side).iter().any(|it| it.tangent.dot(normal.unit()).abs() > 0.01) {
            return refuse(format!(
                "but the line near {at} does not lie in such a plane; give each plane its own support"
            ));
        }
        if midsurface.edge_nodes(side)[0].outward.dot(normal.unit()).abs() < 0.05 {
            return refuse(format!(
                "but the wall near {at} lies in that plane; give the normal of the plane that cuts it"
            ));
        }
    }
    Ok((normal.unit(), place.sides.clone()))
}

/// Holds the translation across the plane and the two rotations about axes in it; or for
/// antisymmetric motion, the other three.
pub(super) fn hold(
    midsurface: &Midsurface,
    Mirror { normal, sides, antisymmetric, .. }: &Mirror,
    constraints: &mut ConstraintBuilder,
) {
    // Coordinate axes where they serve, in their own order.
    let within = match Vec3::AXES.iter().position(|axis| axis.cross(*normal) == Vec3::ZERO) {
        Some(k) => [1, 2].map(|i| Vec3::AXES[(k + i) % 3]),
        None => normal.perpendiculars(),
    };
    let held = match antisymmetric {
        false => {
            [Direction::Along(*normal), Direction::About(within[0]), Direction::About(within[1])]
        }
        true => {
            [Direction::About(*normal), Direction::Along(within[0]), Direction::Along(within[1])]
        }
    };
    for edge in sides.iter().flat_map(|&side| midsurface.edge_nodes(side)) {
        held.into_iter().for_each(|direction| constraints.hold(edge.node, direction));
        constraints.note_line(edge.node, edge.tangent());
    }
}
