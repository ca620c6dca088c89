//! A web whose depth changes along x.
//!
//! It is meshed as a rectangle as deep as its deeper end, and then squeezed. The band that a
//! longitudinal stiffener covers moves as a whole, so that the stiffener keeps its section.

use super::hole::PlacedHole;
use super::stiffener::{self, Stiffener};
use crate::error::{Error, Result};
use crate::mesh::{Distortion, Filter};

const KEY: &str = "geometry.web.end_depth";

pub(super) struct Taper {
    length: f64,
    /// The y at the left and at the right end of each straight line between which the web is
    /// squeezed evenly, rising.
    lines: Vec<[f64; 2]>,
    /// The end that has the heights of the rectangle.
    deeper: usize,
}

impl Taper {
    /// `depths` are those of the two ends.
    pub fn new(
        length: f64,
        depths: [f64; 2],
        thickness: f64,
        stiffeners: &[Stiffener],
    ) -> Result<Self> {
        let unbounded = |it: &Stiffener| Stiffener {
            range: it.range.filter(|_| it.along() == 0),
            ..it.clone()
        };
        let at_left: Vec<_> = stiffeners.iter().map(unbounded).collect();
        stiffener::check(&at_left, [length, depths[0]], thickness, [false, true])?;
        let mut breadths: Vec<[f64; 2]> =
            stiffeners.iter().filter(|it| it.along() == 0).map(Stiffener::breadth).collect();
        breadths.sort_by(|a, b| a[0].total_cmp(&b[0]));
        breadths.dedup_by(|next, kept| {
            let overlaps = next[0] <= kept[1];
            kept[1] = if overlaps { kept[1].max(next[1]) } else { kept[1] };
            overlaps
        });
        let mut lines = vec![[0.0; 2]];
        for [low, high] in breadths {
            let shift = low.midpoint(high) * (depths[1] / depths[0] - 1.0);
            lines.extend([low, high].map(|y| [y, y + shift]));
        }
        lines.push(depths);
        lines.dedup();
        if lines.windows(2).any(|pair| pair[1][1] - pair[0][1] < 1e-3 * depths[1]) {
            let message = format!(
                "is {}, where the longitudinal stiffeners would meet each other or a flange; \
                 move them apart",
                depths[1]
            );
            return Err(Error::input(KEY, message));
        }
        Ok(Self { length, lines, deeper: usize::from(depths[1] > depths[0]) })
    }

    fn height(&self, [left, right]: [f64; 2], x: f64) -> f64 {
        left + (right - left) * x / self.length
    }

    /// The y at one x of the line that has a given y at another.
    fn carry(&self, y: f64, from: f64, to: f64) -> f64 {
        let inner = &self.lines[1..self.lines.len() - 1];
        let i = inner.partition_point(|&line| self.height(line, from) < y);
        let [[a, b], [c, d]] =
            [from, to].map(|x| [i, i + 1].map(|k| self.height(self.lines[k], x)));
        c + (d - c) * (y - a) / (b - a)
    }

    fn plain_x(&self) -> f64 {
        self.length * self.deeper as f64
    }

    /// The true y of a point of the rectangle.
    pub fn true_y(&self, x: f64, y: f64) -> f64 {
        self.carry(y, self.plain_x(), x)
    }

    fn plain_y(&self, x: f64, y: f64) -> f64 {
        self.carry(y, x, self.plain_x())
    }

    fn depth(&self, x: f64) -> f64 {
        self.height(self.lines[self.lines.len() - 1], x.clamp(0.0, self.length))
    }

    /// Moves the stiffener of this number to the rectangle.
    pub fn place_stiffener(&self, number: usize, stiffener: &mut Stiffener) -> Result<()> {
        let x = stiffener.at;
        if stiffener.along() == 0 {
            stiffener.at = self.plain_y(0.0, stiffener.at);
        } else if let Some([from, to]) = stiffener.range {
            let depth = self.depth(x);
            if from < 0.0 || to <= from || to > depth * (1.0 + 1e-6) {
                let message = format!("is [{from}, {to}], but must rise, within 0 to {depth}");
                return Err(Error::input(format!("geometry.stiffeners.{number}.range"), message));
            }
            stiffener.range =
                Some([from, to].map(|y| self.plain_y(x, y).min(self.depth(self.plain_x()))));
        }
        Ok(())
    }

    /// Moves a hole to the rectangle. Those of a row keep the share of the depth of the `first`.
    pub fn place_hole(&self, hole: &mut PlacedHole, first: f64) -> Result<()> {
        if !hole.is_round {
            let message = "is rectangular, which the mesh of a tapered web cannot follow; give a \
                           `diameter` and a `length`, or import a mesh";
            return Err(Error::input(hole.key(), message));
        }
        let (x, step) = (hole.centre[0], 1e-4 * self.depth(0.0));
        let y = self.plain_y(x, hole.centre[1] * self.depth(x) / self.depth(first));
        let scale = |x: f64| (self.true_y(x, y + step) - self.true_y(x, y)) / step;
        let slope = |of: &dyn Fn(f64) -> f64| (of(self.length) - of(0.0)) / self.length;
        hole.centre[1] = y;
        hole.distortion = Distortion {
            scales: [hole.distortion.scales[0], scale(x.clamp(0.0, self.length))],
            taper: slope(&scale),
            drift: slope(&|x| self.true_y(x, y)),
        };
        hole.sheet = Some("the web".into());
        Ok(())
    }

    /// A filter's range of y in the rectangle.
    pub fn plain_range(&self, Filter([x, y, _]): &Filter) -> Result<Option<[f64; 2]>> {
        let [from, to] = x.unwrap_or([0.0, self.length]);
        let plain = |y: f64| match y {
            _ if from == to => Ok(self.plain_y(from.clamp(0.0, self.length), y)),
            ..=0.0 => Ok(y),
            _ if y > self.depth(from).max(self.depth(to)) => Ok(self.depth(self.plain_x())),
            _ => Err(Error::input(
                KEY,
                format!(
                    "leaves no mesh line along y = {y}, where a support, load or cut is bounded; \
                 cut across x, give a place a single x, or use a name such as \"top_flange\""
                ),
            )),
        };
        // A range that takes in the whole of the deeper end is bounded by nothing.
        match *y {
            Some([low, high]) if low <= 0.0 && high >= self.depth(from).max(self.depth(to)) => {
                Ok(None)
            }
            y => y.map(|[low, high]| Ok([plain(low)?, plain(high)?])).transpose(),
        }
    }
}
