//! Plates across the inside of a section.
//!
//! A ring of elements leads from the walls' own mesh to a round opening, or to a quadrilateral core
//! that has as many elements round it.

use super::mesher::Mesher;
use super::row::{check_total, row};
use crate::error::{Error, Result};
use crate::material::Material;
use crate::mesh::{MeshBuilder, Piece, Stations};
use crate::rules::{positive, require};
use crate::vector::Vec3;
use schemars::JsonSchema;
use serde::Deserialize;

/// The corners of the core lie this share of the way from the middle to the walls.
const CORE: f64 = 0.55;
/// The least sine of a corner of an element.
const SHARPEST: f64 = 0.03;
/// The share of the way to the nearest wall that an opening may take.
const WIDEST_OPENING: f64 = 0.95;
/// So many places, each way, are tried for the corners of the core.
const MOST_TRIED: usize = 60;

/// A plate across a box or a channel, joined to its walls.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Diaphragm {
    /// Its x.
    pub at: f64,
    pub thickness: f64,
    /// That of a round opening in its middle.
    pub diameter: Option<f64>,
    /// Makes it the first of so many along x.
    pub count: Option<usize>,
    /// From one to the next.
    pub spacing: Option<f64>,
    pub material: Option<Material>,
}

/// The x of each in all the rows, with the number of its entry; checked.
pub(super) fn places(diaphragms: &[Diaphragm], length: f64) -> Result<Vec<(f64, usize)>> {
    let mut places = Vec::<(f64, usize)>::new();
    for (i, diaphragm) in diaphragms.iter().enumerate() {
        let key = format!("geometry.diaphragms.{i}");
        positive(&format!("{key}.thickness"), diaphragm.thickness)?;
        diaphragm.diameter.map_or(Ok(()), |it| positive(&format!("{key}.diameter"), it))?;
        for x in
            row(&key, diaphragm.count, diaphragm.spacing, None)?.iter().map(|it| it + diaphragm.at)
        {
            let fault = match places.iter().find(|other| (other.0 - x).abs() < diaphragm.thickness)
            {
                _ if !(0.0..=length * (1.0 + 1e-7)).contains(&x) => {
                    format!("off the member, which runs from 0 to {length}")
                }
                Some((_, other)) => format!("where geometry.diaphragms.{other} has one too"),
                None => {
                    places.push((x, i));
                    continue;
                }
            };
            return Err(Error::input(key, format!("has one at x = {x}, {fault}; move it")));
        }
        check_total("geometry.diaphragms", places.len())?;
    }
    Ok(places)
}

/// The sides of the elements round a diaphragm, anticlockwise about x, in x = 0.
pub(super) struct Perimeter {
    /// Each a stretch of a piece.
    sides: Vec<(Piece, [f64; 2])>,
    middle: Vec3,
}

impl Perimeter {
    /// Of walls that follow on from each other and close, with an even number of elements.
    pub fn new(walls: &[(Piece, &Stations)]) -> Result<Self> {
        let each = walls.iter().flat_map(|&(piece, stations)| {
            stations.0.windows(2).map(move |it| (piece, [it[0], it[1]]))
        });
        let mut perimeter = Self { sides: each.collect(), middle: Vec3::ZERO };
        let triangles = |it: &Self| -> Vec<(f64, Vec3)> {
            let ends =
                (0..it.sides.len()).map(|i| [0.0, 1.0].map(|share| it.point(i, share) - it.middle));
            ends.map(|[a, b]| (a.cross(b)[0], (a + b) / 3.0)).collect()
        };
        let about_origin = triangles(&perimeter);
        let area: f64 = about_origin.iter().map(|it| it.0).sum();
        perimeter.middle = about_origin.iter().map(|it| it.1 * it.0).sum::<Vec3>() / area;
        if area < 0.0 {
            perimeter.sides.reverse();
            perimeter.sides.iter_mut().for_each(|side| side.1.reverse());
        }
        let is_seen = triangles(&perimeter).iter().all(|it| it.0 > 1e-9 * area.abs());
        is_seen.then_some(perimeter).ok_or_else(misfit)
    }

    /// At a share of the way along a side.
    fn point(&self, side: usize, share: f64) -> Vec3 {
        let (piece, [from, to]) = self.sides[side % self.sides.len()];
        piece.point(0.0, from * (1.0 - share) + to * share)
    }

    /// Whether a point lies inside it, and not on it.
    pub fn encloses(&self, point: Vec3) -> bool {
        (0..self.sides.len()).any(|i| {
            let [a, b, own] =
                [self.point(i, 0.0), self.point(i, 1.0), point].map(|it| it - self.middle);
            a.cross(own)[0] >= 0.0
                && own.cross(b)[0] >= 0.0
                && (b - a).cross(own - a)[0] > 1e-6 * a.cross(b)[0]
        })
    }

    /// Meshes the diaphragm of the entry `key` at an x.
    pub fn fill(
        &self,
        builder: &mut MeshBuilder,
        part: usize,
        (key, diaphragm, x): (&str, &Diaphragm, f64),
        mesher: &Mesher,
    ) -> Result<()> {
        let (count, unit) = (self.sides.len(), Stations::even([0.0, 1.0], 1));
        let reaches = (0..count).flat_map(|i| {
            [0.0, 0.25, 0.5, 0.75].map(|it| (self.point(i, it) - self.middle).norm())
        });
        let [nearest, furthest] = crate::vector::extremes(reaches);
        let radius = diaphragm.diameter.map(|it| 0.5 * it);
        let rule = format!(
            "less than {}, to stay clear of the walls",
            (2.0 * WIDEST_OPENING * nearest) as f32
        );
        radius.map_or(Ok(()), |it| {
            require(it < WIDEST_OPENING * nearest, &format!("{key}.diameter"), 2.0 * it, &rule)
        })?;
        let core = radius.is_none().then(|| self.best_core()).transpose()?;
        let depth = furthest - radius.unwrap_or(CORE * furthest);
        let mut layers = mesher.demands.spacing(
            [0.0, depth],
            (1.0 - CORE) * furthest / mesher.demands.fineness() * (1.0 + 1e-9),
        );
        radius.into_iter().for_each(|it| layers.refine([depth; 2], it));
        let layers = mesher.stations(layers, 2.0 * furthest)?;
        for side in 0..count {
            builder.patch(part, [&unit, &layers], |share, layer| {
                let outer = self.point(side, share);
                let inner = match &core {
                    Some(core) => mix(core.edge(side), core.edge(side + 1), share),
                    None => self.middle + (outer - self.middle).unit() * radius.unwrap_or(0.0),
                };
                Vec3::X * x + mix(outer, inner, layer / depth)
            })?;
        }
        for [a, b, c, d] in core.iter().flat_map(Core::cells) {
            builder.patch(part, [&unit, &unit], |r, s| {
                Vec3::X * x + mix(mix(a, b, r), mix(d, c, r), s)
            })?;
        }
        Ok(())
    }

    /// The one whose sharpest corner of an element is the least sharp.
    fn best_core(&self) -> Result<Core> {
        let half = self.sides.len() / 2;
        let tried = |from: usize| (from..half).step_by(half.div_ceil(MOST_TRIED).max(1));
        let cores = tried(0).flat_map(|first| {
            tried(1).map(move |wide| Core::new(self, first, [wide, half - wide]))
        });
        let best = cores
            .map(|core| (self.quality(&core), core))
            .reduce(|a, b| if b.0 > a.0 + 1e-9 { b } else { a });
        best.filter(|it| it.0 > SHARPEST).map(|it| it.1).ok_or_else(misfit)
    }

    /// The least sine of a corner, in the ring and at the corners of the core.
    fn quality(&self, core: &Core) -> f64 {
        let cell =
            |i: usize| [self.point(i, 0.0), self.point(i, 1.0), core.edge(i + 1), core.edge(i)];
        let cells = (0..self.sides.len()).map(cell).chain([core.corners]);
        let sines = cells.flat_map(|at| {
            [0, 1, 2, 3].map(|k| {
                (at[(k + 1) % 4] - at[k]).unit().cross((at[(k + 3) % 4] - at[k]).unit())[0]
            })
        });
        sines.fold(1.0, f64::min)
    }
}

fn mix(from: Vec3, to: Vec3, share: f64) -> Vec3 {
    from * (1.0 - share) + to * share
}

fn misfit() -> Error {
    let message = "need a box or a channel, all of whose walls can be seen from its middle; on \
                   another section, import a mesh";
    Error::input("geometry.diaphragms", message)
}

/// The grid in the middle of a diaphragm.
struct Core {
    /// The side of the perimeter that starts opposite its first corner.
    first: usize,
    corners: [Vec3; 4],
    /// Along each edge, anticlockwise, the share of its length at each node.
    shares: [Vec<f64>; 4],
}

impl Core {
    /// With so many elements each way.
    fn new(perimeter: &Perimeter, first: usize, [wide, high]: [usize; 2]) -> Self {
        let starts =
            [0, wide, wide + high, 2 * wide + high, 2 * (wide + high)].map(|it| first + it);
        let shares = [0, 1, 2, 3].map(|k| {
            let mut reached = vec![0.0];
            for side in starts[k]..starts[k + 1] {
                reached.push(
                    reached[reached.len() - 1]
                        + (perimeter.point(side, 1.0) - perimeter.point(side, 0.0)).norm(),
                );
            }
            reached.iter().map(|it| it / reached[reached.len() - 1]).collect()
        });
        let corners =
            [0, 1, 2, 3].map(|k| mix(perimeter.middle, perimeter.point(starts[k], 0.0), CORE));
        Self { first, corners, shares }
    }

    /// The node of its edge that lies opposite the start of a side of the perimeter.
    fn edge(&self, side: usize) -> Vec3 {
        let counts = self.shares.each_ref().map(|it| it.len() - 1);
        let all: usize = counts.iter().sum();
        let (mut node, mut k) = ((side + all - self.first) % all, 0);
        while node >= counts[k] {
            (node, k) = (node - counts[k], k + 1);
        }
        mix(self.corners[k], self.corners[(k + 1) % 4], self.shares[k][node])
    }

    /// The corners of each, where the lines between opposite nodes cross.
    fn cells(&self) -> Vec<[Vec3; 4]> {
        let ([bottom, right, top, left], [a, b, c, d]) = (&self.shares, self.corners);
        let (wide, high) = (bottom.len() - 1, right.len() - 1);
        let node = |[i, j]: [usize; 2]| {
            let (r, s) = (bottom[i], 1.0 - left[high - j]);
            let (dr, ds) = (1.0 - top[wide - i] - r, right[j] - s);
            let along = (r + s * dr) / (1.0 - dr * ds);
            mix(mix(a, b, along), mix(d, c, along), s + along * ds)
        };
        let cells = (0..high)
            .flat_map(|j| (0..wide).map(move |i| [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]]));
        cells.map(|corners| corners.map(node)).collect()
    }
}
