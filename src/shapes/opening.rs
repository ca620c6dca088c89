//! Holes in a flat sheet: their checks, and the room that the mesh needs around them.

use super::density;
use super::hole::PlacedHole;
use super::mesher::Mesher;
use crate::error::{Error, Result};
use crate::mesh::{Mesh, MeshBuilder, Rim, Ring, Spacing, Stations};
use crate::vector::Vec3;

/// Ranges of x and y.
pub(super) type Plan = [[f64; 2]; 2];

/// What a hole must keep clear of.
pub(super) struct Obstacle {
    pub plan: Plan,
    /// What is said of a hole that does not.
    pub fault: String,
}

/// A checked hole.
pub(super) struct Opening {
    /// Among all the holes.
    number: usize,
    centre: [f64; 2],
    /// Nothing if it is rectangular.
    rim: Option<Rim>,
    /// The rectangle that just holds it.
    plan: Plan,
    /// The rectangle within which its ring of elements must stay.
    room: Plan,
}

/// The least clear distance around a hole, over its smaller half-width.
const LIGAMENT: f64 = 0.01;
/// A ring reaches to the first mesh line beyond this many radii from the centre...
const RING: f64 = 1.3;
/// ...which is never further than this many.
const RING_AT_MOST: f64 = 3.0;

/// The axis on which two rectangles are furthest apart, and the gap there.
fn separation(a: Plan, b: Plan) -> (usize, f64) {
    let [x, y] = [0, 1].map(|i| (b[i][0] - a[i][1]).max(a[i][0] - b[i][1]));
    if x >= y { (0, x) } else { (1, y) }
}

pub(super) fn within(plan: Plan, point: [f64; 2]) -> bool {
    (0..2).all(|i| (plan[i][0]..=plan[i][1]).contains(&point[i]))
}

impl Opening {
    /// Checks the holes of a sheet against its edges, its `obstacles`, the `places` that supports
    /// and loads use, and each other.
    pub fn all(
        holes: &[PlacedHole],
        obstacles: &[Obstacle],
        places: &[Plan],
        sides: [f64; 2],
    ) -> Result<Vec<Self>> {
        let mut openings =
            holes.iter().map(|hole| Self::new(hole, sides)).collect::<Result<Vec<_>>>()?;
        for (i, hole) in holes.iter().enumerate() {
            for (j, other) in holes[..i].iter().enumerate() {
                let (earlier, later) = openings.split_at_mut(i);
                if !later[0].share_room(&mut earlier[j]) {
                    let other = if other.entry == hole.entry {
                        "the next in its row".into()
                    } else {
                        other.key()
                    };
                    let message = format!(
                        "overlaps {other}, or is so close that the rectangles around them do; \
                     move them apart, or import a mesh"
                    );
                    return Err(Error::input(hole.key(), message));
                }
            }
            if let Some(obstacle) = obstacles.iter().find(|it| !openings[i].keep_clear_of(it.plan))
            {
                return Err(Error::input(hole.key(), obstacle.fault.clone()));
            }
            if let Some((axis, at)) = openings[i].respect_places(places) {
                let bound = match hole.sheet {
                    Some(_) if axis == 1 => "along x".into(),
                    _ => format!("at {} = {at}", ["x", "y"][axis]),
                };
                let message = format!(
                    "is cut off centre by a support or load bounded {bound}, where no mesh line \
                 can run; move that bound clear of the hole, or name its rim \"hole_{}\"",
                    hole.number
                );
                return Err(Error::input(hole.key(), message));
            }
        }
        Ok(openings)
    }

    fn new(hole: &PlacedHole, sides: [f64; 2]) -> Result<Self> {
        let &PlacedHole { number, centre, size, distortion, .. } = hole;
        if (0..2).any(|i| size[i] < 1e-4 * sides[i]) {
            let message = format!(
                "is only {} across, under 1/10,000 of the panel; check its units, or leave it out",
                size[0].min(size[1])
            );
            return Err(Error::input(hole.key(), message));
        }
        let (radius, straight) = (0.5 * size[1], 0.5 * (size[0] - size[1]));
        let rim = hole.is_round.then_some(Rim { centre, radius, straight, distortion });
        let plan = match rim {
            Some(rim) if distortion.taper != 0.0 => rim.plan(),
            _ => [0, 1]
                .map(|i| [-0.5, 0.5].map(|half| centre[i] + half * size[i] / distortion.scales[i])),
        };
        let opening = Self { number, centre, rim, plan, room: sides.map(|side| [0.0, side]) };
        let clear = |i: usize| plan[i][0].min(sides[i] - plan[i][1]) >= opening.ligament();
        let message = match ((0..2).find(|&i| !clear(i)), &hole.sheet) {
            (None, _) => return Ok(opening),
            (Some(1), Some(sheet)) => format!(
                "is {} wide at x = {}, and runs across a fold or an edge of {sheet}; move it, or \
             make it smaller",
                size[1], centre[0]
            ),
            (Some(i), _) => format!(
                "reaches from {} = {} to {}, but must lie clear of the edges at 0 and {}",
                ["x", "y"][i],
                plan[i][0],
                plan[i][1],
                sides[i]
            ),
        };
        Err(Error::input(hole.key(), message))
    }

    /// That of its rim, as the sheet's coordinates measure it along an axis.
    fn radius(&self, axis: usize) -> Option<f64> {
        self.rim.map(|rim| rim.radius / rim.distortion.scales[axis])
    }

    fn half_width(&self) -> f64 {
        0.5 * self.plan.iter().map(|[low, high]| high - low).fold(f64::INFINITY, f64::min)
    }

    fn ligament(&self) -> f64 {
        LIGAMENT * self.half_width()
    }

    /// How far its ring may reach beyond the rim.
    fn reach(&self) -> f64 {
        self.rim.map_or(0.0, |rim| (RING_AT_MOST - 1.0) * rim.radius)
    }

    /// Keeps the ring on this side of a line.
    fn confine(&mut self, axis: usize, at: f64) {
        let [low, high] = &mut self.room[axis];
        if at > self.centre[axis] { *high = high.min(at) } else { *low = low.max(at) }
    }

    /// Keeps the ring off a rectangle; false if the hole itself is not clear of it.
    fn keep_clear_of(&mut self, plan: Plan) -> bool {
        let (axis, gap) = separation(self.plan, plan);
        if gap < self.reach() {
            self.confine(axis, self.centre[axis].clamp(plan[axis][0], plan[axis][1]));
        }
        gap >= self.ligament()
    }

    /// Divides the steel between two holes among their rings; false if there is none.
    fn share_room(&mut self, other: &mut Self) -> bool {
        let (axis, gap) = separation(self.plan, other.plan);
        let reaches = self.reach() + other.reach();
        if gap < reaches {
            let share = gap * self.reach() / reaches;
            let [low, high] = self.plan[axis];
            let at =
                if other.centre[axis] > self.centre[axis] { high + share } else { low - share };
            self.confine(axis, at);
            other.confine(axis, at);
        }
        gap >= self.ligament() + other.ligament()
    }

    /// Keeps the ring off the bounds of places, or returns one that cuts the hole off centre.
    fn respect_places(&mut self, places: &[Plan]) -> Option<(usize, f64)> {
        let rim = self.rim?;
        for &plan in places {
            for (axis, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                let at = plan[axis][end];
                let mut bound = plan;
                bound[axis] = [at; 2];
                let inside =
                    |&other: &f64| rim.share([[at, other], [other, at]][axis]) <= 1.0 + 1e-6;
                let straight = if axis == 0 { rim.straight_ends()[1] - rim.centre[0] } else { 0.0 };
                let radial = (at - rim.centre[axis]).abs() <= straight + 1e-6 * rim.radius;
                if !radial && !bound[1 - axis].iter().all(inside) && !self.keep_clear_of(bound) {
                    return Some((axis, at));
                }
            }
        }
        None
    }

    /// Asks for the mesh lines and sizes that it needs along an axis.
    pub fn space(&self, axis: usize, spacing: &mut Spacing, mesher: &Mesher) {
        let fineness = mesher.demands.fineness();
        let Some((rim, radius)) = self.rim.zip(self.radius(axis)) else {
            spacing.split(self.plan[axis]);
            // Stresses and moments are singular at a sharp corner.
            for edge in self.plan[axis] {
                spacing.refine([edge; 2], density::AT_HOLE_CORNER * self.half_width() / fineness);
            }
            return;
        };
        spacing.split(self.room[axis]);
        let size = density::ALONG_RIM * radius / fineness.sqrt();
        if axis == 1 || rim.straight == 0.0 {
            return spacing.resolve(self.plan[axis], size);
        }
        let ([from, to], [low, high]) = (rim.straight_ends(), self.plan[0]);
        spacing.split([from, to]);
        [[low, from], [to, high]].into_iter().for_each(|end| spacing.resolve(end, size));
    }

    /// Its ring, if it is round.
    fn ring(&self, stations: [&Stations; 2]) -> Option<Ring> {
        let rim = self.rim?;
        let frame = [0, 1].map(|i| {
            let lines = stations[i].between(self.room[i]);
            let after = |at: f64| lines.0.partition_point(|&line| line < at);
            let margin = (RING - 1.0) * rim.radius / rim.distortion.scales[i];
            let low = after(self.plan[i][0] - margin).saturating_sub(1);
            let high = after(self.plan[i][1] + margin).min(lines.elements());
            Stations(lines.0[low..=high].to_vec())
        });
        Some(Ring { rim, frame })
    }

    /// Meshes the image under `map` of a sheet with these holes.
    pub fn pierce(
        openings: &[Self],
        builder: &mut MeshBuilder,
        part: usize,
        stations: [&Stations; 2],
        mesher: &Mesher,
        map: impl Fn(f64, f64) -> Vec3,
    ) -> Result<()> {
        let rings: Vec<_> = openings.iter().map(|it| it.ring(stations)).collect();
        let each = openings.iter().zip(&rings);
        let cuts: Vec<Plan> =
            each.map(|(it, ring)| ring.as_ref().map_or(it.plan, Ring::plan)).collect();
        builder.pierced_patch(part, stations, &map, |x, y| {
            cuts.iter().any(|&cut| within(cut, [x, y]))
        })?;
        for ring in rings.iter().flatten() {
            let Rim { centre, radius, straight, distortion } = ring.rim;
            let furthest =
                |i: usize| ring.plan()[i].map(|at| (at - centre[i]).abs() * distortion.scales[i]);
            let [x, y] = [0, 1].map(|i| furthest(i)[0].max(furthest(i)[1]));
            let depth = (x - straight).hypot(y) - radius;
            let mut layers = mesher.demands.spacing([0.0, depth], depth);
            layers.refine([0.0; 2], density::ACROSS_RIM * radius / mesher.demands.fineness());
            let width = stations[1].0[stations[1].elements()];
            ring.build(builder, part, &mesher.stations(layers, width)?, &map)?;
        }
        Ok(())
    }

    /// Names its rim, and adds that to `holes`. `on_sheet` gives the x and y of a node of its sheet.
    pub fn name(&self, mesh: &mut Mesh, on_sheet: impl Fn(Vec3) -> Option<[f64; 2]>) {
        let tolerance = 1e-3 * self.ligament() + 1e-6 * mesh.extent();
        let is_on_rim = |point: [f64; 2]| match self.rim {
            Some(rim) => rim.share(point) <= 1.0 + 1e-9,
            None => within(self.plan.map(|[low, high]| [low - tolerance, high + tolerance]), point),
        };
        let marked: Vec<bool> =
            mesh.nodes.iter().map(|&node| on_sheet(node).is_some_and(is_on_rim)).collect();
        let name = format!("hole_{}", self.number);
        mesh.sets.insert(name.clone(), mesh.place_of(&marked));
        mesh.name_union("holes", &["holes", &name]);
    }
}
