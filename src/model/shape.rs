//! What a mode looks like: its crest, its half-waves, and how well the mesh shows it.

use super::{Deformation, Model};
use crate::element::lagrange::{Shape, station};
use crate::mesh::{ElementPoint, Panel};
use crate::vector::{Vec3, longest};

/// Crests within this fraction of each other are equal, and the first along x, y, z is taken, so
/// that a mode has the same sign on every mesh.
const TIE: f64 = 0.01;

/// The largest translation of a mode.
pub(crate) struct Crest {
    /// In the chart.
    pub point: Vec3,
    /// Its length, negative if it points the negative way.
    pub size: f64,
}

impl Model {
    pub fn translation(&self, deformation: &Deformation, location: ElementPoint) -> Vec3 {
        let motion =
            self.gather(location.element, &deformation.translations, &deformation.director_changes);
        self.elements[location.element].translation(
            &motion,
            location.at,
            &Shape::at(self.mesh.order, location.at),
        )
    }

    pub fn crest(&self, mode: &Deformation) -> Crest {
        let row = self.mesh.order + 1;
        let highest = longest(&mode.translations[..self.mesh.nodes.len()]);
        let mut crests = Vec::new();
        for (element, quad) in self.mesh.elements.iter().enumerate() {
            let heights = quad.nodes.iter().map(|&node| mode.translations[node].norm()).enumerate();
            let Some((n, mut height)) =
                heights.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|top| top.1 >= 0.7 * highest)
            else {
                continue;
            };
            let motion = self.gather(element, &mode.translations, &mode.director_changes);
            let translation = |at: [f64; 2]| {
                self.elements[element].translation(&motion, at, &Shape::at(self.mesh.order, at))
            };
            let (mut at, mut stride) =
                ([n % row, n / row].map(|i| station(self.mesh.order, i)), 0.25);
            while stride > 1e-4 {
                let around = [[stride, 0.0], [-stride, 0.0], [0.0, stride], [0.0, -stride]]
                    .map(|step| [0, 1].map(|i| (at[i] + step[i]).clamp(-1.0, 1.0)));
                match around
                    .into_iter()
                    .map(|next| (next, translation(next).norm()))
                    .find(|next| next.1 > height * (1.0 + 1e-9))
                {
                    Some(higher) => (at, height) = higher,
                    None => stride *= 0.25,
                }
            }
            crests.push((self.mesh.point(ElementPoint { element, at }), translation(at)));
        }
        let top = crests.iter().map(|crest| crest.1.norm()).fold(0.0, f64::max);
        crests.retain(|crest| crest.1.norm() >= (1.0 - TIE) * top);
        let tolerance = 0.01 * self.mesh.extent();
        for axis in 0..3 {
            let first = crests.iter().map(|crest| crest.0[axis]).fold(f64::INFINITY, f64::min);
            crests.retain(|crest| crest.0[axis] <= first + tolerance);
        }
        let higher = |best: (Vec3, Vec3), next: (Vec3, Vec3)| {
            if next.1.norm() > best.1.norm() * (1.0 + 1e-6) { next } else { best }
        };
        let (point, shift) = crests.into_iter().reduce(higher).unwrap_or_default();
        Crest { point, size: top.copysign(shift[shift.dominant()]) }
    }

    /// The panel that a mode deflects most; of several that nearly tie, the first.
    pub fn panel_deflected(&self, mode: &Deformation) -> Option<&Panel> {
        let mut deflections = vec![0.0_f64; self.mesh.parts.len()];
        for facet in &self.surface.facets {
            let deflection = mode.translations[facet.node].dot(facet.director).abs();
            deflections[facet.part] = deflections[facet.part].max(deflection);
        }
        let most = deflections.iter().copied().fold(0.0, f64::max);
        self.mesh.panel_of(deflections.iter().position(|&it| it >= (1.0 - TIE) * most)?)
    }

    /// The spacing of the nodes over the half-wavelength, where a mode bends most sharply.
    pub fn coarseness(&self, mode: &Deformation) -> f64 {
        let (row, steepest) = (self.mesh.order + 1, longest(&mode.director_changes));
        let neighbours = || {
            (0..row * row).filter(move |n| n % row > 0).flat_map(move |n| {
                [(n, n - 1), (n % row * row + n / row, (n % row - 1) * row + n / row)]
            })
        };
        let steps =
            (0..self.mesh.elements.len()).map(|e| self.surface.facets_of(e)).flat_map(|facets| {
                neighbours().map(|(a, b)| {
                    (mode.director_changes[facets[a]] - mode.director_changes[facets[b]]).norm()
                })
            });
        (0.5 * steps.fold(0.0, f64::max) / steepest.max(f64::MIN_POSITIVE)).min(1.0).asin()
            / std::f64::consts::FRAC_PI_2
    }

    /// Half-waves of the plate or web along x and y, through its largest deflection. Nothing if
    /// there is none, or the mode hardly deflects it.
    pub fn half_waves(&self, mode: &Deformation) -> Option<[usize; 2]> {
        self.mesh.rectangle()?;
        let (chart, facets) = (self.mesh.panel_chart(), &self.surface.facets);
        let deflection =
            |facet: usize| mode.translations[facets[facet].node].dot(facets[facet].director);
        let top = (0..facets.len())
            .filter(|&f| self.mesh.in_main_panel(facets[f].part))
            .max_by(|&a, &b| deflection(a).abs().total_cmp(&deflection(b).abs()))?;
        let highest = longest(&mode.translations);
        let count = |along: usize| {
            let off = |facet: usize| {
                chart[facets[facet].node][1 - along] - chart[facets[top].node][1 - along]
            };
            let mut line = Vec::new();
            for element in (0..self.mesh.elements.len())
                .filter(|&e| self.mesh.in_main_panel(self.mesh.elements[e].part))
            {
                let own = self.surface.facets_of(element);
                if own.iter().any(|&f| off(f) <= 0.0) && own.iter().any(|&f| off(f) >= 0.0) {
                    let mut own = own.to_vec();
                    own.sort_by(|&a, &b| off(a).abs().total_cmp(&off(b).abs()));
                    line.extend(own.into_iter().take(self.mesh.order + 1));
                }
            }
            line.retain(|&f| deflection(f).abs() > 0.05 * deflection(top).abs());
            line.sort_by(|&a, &b| {
                chart[facets[a].node][along].total_cmp(&chart[facets[b].node][along])
            });
            line.chunk_by(|&a, &b| deflection(a) * deflection(b) > 0.0).count()
        };
        (deflection(top).abs() > 0.1 * highest).then(|| [count(0), count(1)])
    }
}
