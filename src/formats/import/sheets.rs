//! The smooth sheets of a mesh, the way that they face and their stress axes.
//!
//! All of it follows from the shape alone, so the sense in which a file lists an element's corners
//! changes nothing.

use super::file_mesh::{FileCell, FileMesh};
use crate::error::{Error, Result};
use crate::vector::Vec3;

/// The cosine of the largest kink within a sheet, 50°.
const SMOOTH: f64 = 0.643;

/// Two cells that face the same way across an edge, unless `opposed`.
#[derive(Clone, Copy)]
struct Neighbour {
    to: usize,
    opposed: bool,
    smooth: bool,
}

impl FileMesh {
    /// Checks the mesh as it was read, and turns it to face one way.
    pub(super) fn settle(&mut self) -> Result<()> {
        self.refuse_faults()?;
        self.warn_of_cracks();
        self.orient()
    }

    /// Numbers the sheets, and makes neighbours face the same way, round plain folds too.
    pub(super) fn orient(&mut self) -> Result<()> {
        let links = self.links();
        let mut reversed: Vec<Option<bool>> = vec![None; self.cells.len()];
        let mut sheets = 0;
        for seed in 0..self.cells.len() {
            let mut surface = Vec::new();
            let mut beyond_folds = vec![(seed, false)];
            while let Some(start) = beyond_folds.pop() {
                if reversed[start.0].is_some() {
                    continue;
                }
                let mut front = vec![start];
                while let Some((cell, reverse)) = front.pop() {
                    match reversed[cell].replace(reverse) {
                        Some(before) if before == reverse => continue,
                        Some(_) => return Err(self.one_sided(cell)),
                        None => {}
                    }
                    self.cells[cell].sheet = sheets;
                    surface.push((cell, reverse));
                    for link in &links[cell] {
                        let queue = if link.smooth { &mut front } else { &mut beyond_folds };
                        queue.push((link.to, reverse != link.opposed));
                    }
                }
                sheets += 1;
            }
            for &(cell, reverse) in &surface {
                self.cells[cell].restart(reverse);
            }
            if self.faces_backwards(surface.iter().map(|entry| entry.0)) {
                surface.iter().for_each(|&(cell, _)| self.cells[cell].restart(true));
            }
        }
        Ok(())
    }

    fn one_sided(&self, cell: usize) -> Error {
        let cell = &self.cells[cell];
        cell.at.error(format!(
            "element {} is on a surface with only one side, like a Möbius strip; check how the \
             elements near it are joined",
            cell.label
        ))
    }

    /// Where three or more cells meet, only those that continue each other are linked.
    fn links(&self) -> Vec<Vec<Neighbour>> {
        let mut links = vec![Vec::new(); self.cells.len()];
        for (edge, sides) in self.edges() {
            let [a, b] = edge.map(|node| self.nodes[node]);
            let inwards: Vec<Vec3> = sides
                .iter()
                .map(|&(cell, _)| {
                    (self.centre(&self.cells[cell]) - a).across((b - a).unit()).unit()
                })
                .collect();
            let flatness = |i: usize, j: usize| -inwards[i].dot(inwards[j]);
            let partner = |i: usize| {
                let others = (0..sides.len()).filter(|&j| j != i);
                others.max_by(|&j, &k| flatness(i, j).total_cmp(&flatness(i, k)))
            };
            let start = |i: usize| self.cells[sides[i].0].ends(sides[i].1)[0];
            for i in 0..sides.len() {
                let Some(j) = partner(i).filter(|&j| partner(j) == Some(i)) else { continue };
                let smooth = flatness(i, j) > SMOOTH;
                if smooth || sides.len() == 2 {
                    let opposed = start(i) == start(j);
                    links[sides[i].0].push(Neighbour { to: sides[j].0, opposed, smooth });
                }
            }
        }
        links.iter_mut().for_each(|links| links.sort_by_key(|link| link.to));
        links
    }

    /// A surface should face +z on the whole; if it is edge-on to z, +y; then +x; a tube, outwards.
    fn faces_backwards(&self, surface: impl Iterator<Item = usize> + Clone) -> bool {
        let cells = surface.map(|cell| &self.cells[cell]);
        let area: f64 = cells.clone().map(|cell| self.area_vector(cell).norm()).sum();
        let facing: Vec3 = cells.clone().map(|cell| self.area_vector(cell)).sum();
        match [2, 1, 0].into_iter().find(|&i| facing[i].abs() > 1e-3 * area) {
            Some(i) => facing[i] < 0.0,
            None => {
                let middle = cells.clone().map(|c| self.centre(c) * self.area_vector(c).norm());
                let middle = middle.sum::<Vec3>() / area;
                cells.map(|c| (self.centre(c) - middle).dot(self.area_vector(c))).sum::<f64>() < 0.0
            }
        }
    }

    /// For each cell, the global axis that its stresses are measured from: the first of x, y and z
    /// that is nowhere near normal to its sheet, or failing that to the cell itself.
    pub(super) fn stress_axes(&self) -> Vec<usize> {
        let tilts: Vec<_> =
            self.cells.iter().map(|cell| self.area_vector(cell).unit().0.map(f64::abs)).collect();
        let mut steepest = vec![[0.0_f64; 3]; self.cells.len()];
        for (cell, tilt) in self.cells.iter().zip(&tilts) {
            steepest[cell.sheet] = [0, 1, 2].map(|i| tilt[i].max(steepest[cell.sheet][i]));
        }
        let first_below = |tilt: &[f64; 3], limit: f64| tilt.iter().position(|&t| t < limit);
        let axis = |(cell, tilt): (&FileCell, _)| {
            first_below(&steepest[cell.sheet], 0.9).or(first_below(tilt, 0.8)).unwrap_or(0)
        };
        self.cells.iter().zip(&tilts).map(axis).collect()
    }
}
