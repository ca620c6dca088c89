//! Forces and moments of a shell section from its strains and curvatures.

use super::Root;
use super::plasticity::{Flow, Plasticity, equivalent_stress};
use super::stretch::{Matrix6, Stretch};
use serde::{Deserialize, Serialize};

/// εx, εy, γxy; κx, κy, 2κxy; γxz, γyz. The strain at height z is ε + z κ.
pub(crate) type Strain = [f64; 8];
/// Nx, Ny, Nxy; Mx, My, Mxy; Qx, Qy: per unit length, and work-conjugate to [`Strain`].
pub(crate) type Resultants = [f64; 8];
type Matrix3 = [[f64; 3]; 3];

/// Height over thickness, and weight, of the four-point Lobatto rule on each half of the section.
/// It is exact for the elastic stiffness and the plastic moment, and has a point on each face.
const RULE: [(f64, f64); 7] = [
    (-0.5, 1.0 / 24.0),
    (-0.361_803_398_874_989_5, 5.0 / 24.0),
    (-0.138_196_601_125_010_5, 5.0 / 24.0),
    (0.0, 2.0 / 24.0),
    (0.138_196_601_125_010_5, 5.0 / 24.0),
    (0.361_803_398_874_989_5, 5.0 / 24.0),
    (0.5, 1.0 / 24.0),
];

/// The plastic history through the thickness, bottom face first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Layers([Flow; RULE.len()]);

impl Layers {
    /// Equivalent plastic strain on the top face, the mid-surface and the bottom face.
    pub fn plastic_strain(&self) -> [f64; 3] {
        [6, 3, 0].map(|layer| self.0[layer].equivalent)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Section {
    pub thickness: f64,
    /// From the surface of the nodes to the middle of the material, along the normal.
    offset: f64,
    membrane: Matrix3,
    bending: Matrix3,
    shear: f64,
    /// The elastic tangent of membrane and bending, and its factors.
    tangent: Matrix6,
    root: Root,
    pub plasticity: Option<Plasticity>,
    /// The stress to report as yield; for a rounded curve, the proof stress.
    pub yield_stress: Option<f64>,
}

/// A section's answer to a strain.
pub(crate) struct Response {
    pub resultants: Resultants,
    pub root: Root,
}

#[inline(always)]
fn times(matrix: &Matrix3, v: &[f64]) -> [f64; 3] {
    let row = |i: usize| matrix[i][0] * v[0] + matrix[i][1] * v[1] + matrix[i][2] * v[2];
    [row(0), row(1), row(2)]
}

impl Section {
    /// Any elastic section without coupling of membrane and bending.
    pub fn elastic(thickness: f64, membrane: Matrix3, bending: Matrix3, shear: f64) -> Self {
        Self {
            thickness,
            offset: 0.0,
            membrane,
            bending,
            shear,
            tangent: Matrix6::default(),
            root: Root::default(),
            plasticity: None,
            yield_stress: None,
        }
        .offset_by(0.0)
    }

    /// The same section with its middle at a height above the nodes.
    pub fn offset_by(self, offset: f64) -> Self {
        let mut tangent = [[0.0; 6]; 6];
        for (i, j) in (0..3).flat_map(|i| (0..3).map(move |j| (i, j))) {
            tangent[i][j] = self.membrane[i][j];
            tangent[i + 3][j] = offset * self.membrane[i][j];
            tangent[j][i + 3] = tangent[i + 3][j];
            tangent[i + 3][j + 3] = offset * offset * self.membrane[i][j] + self.bending[i][j];
        }
        Self { offset, tangent, root: Root::of(tangent, self.shear), ..self }
    }

    /// The bending stiffness along x: D for an isotropic plate.
    pub fn rigidity(&self) -> f64 {
        (self.bending[0][0] * self.bending[1][1]).sqrt()
    }

    /// The same section with another bending stiffness. The shear stiffness keeps in proportion,
    /// so that the plate stays as thin as it was.
    pub fn bending_as(self, bending: Matrix3) -> Self {
        let shear = self.shear * bending[0][0].max(bending[1][1]) / self.bending[0][0];
        let offset = self.offset;
        Self { bending, shear, ..self }.offset_by(offset)
    }

    /// Young's modulus and Poisson's ratio, if the section is that of one isotropic material.
    pub fn isotropic_constants(&self) -> Option<[f64; 2]> {
        let poisson = self.membrane[0][1] / self.membrane[0][0];
        let modulus = self.membrane[0][0] * (1.0 - poisson * poisson) / self.thickness;
        let same = Self::isotropic(self.thickness, modulus, poisson);
        let pairs = [(self.membrane, same.membrane), (self.bending, same.bending)];
        let alike = |(a, b): (Matrix3, Matrix3)| {
            a.as_flattened()
                .iter()
                .zip(b.as_flattened())
                .all(|(x, y)| (x - y).abs() <= 1e-9 * a[0][0])
        };
        pairs.into_iter().all(alike).then_some([modulus, poisson])
    }

    pub fn isotropic(thickness: f64, modulus: f64, poisson: f64) -> Self {
        let plane = [[1.0, poisson, 0.0], [poisson, 1.0, 0.0], [0.0, 0.0, 0.5 * (1.0 - poisson)]];
        let scaled = |by: f64| {
            plane.map(|row| row.map(|entry| entry * by * modulus / (1.0 - poisson * poisson)))
        };
        let shear = 5.0 / 6.0 * thickness * modulus / (2.0 * (1.0 + poisson));
        Self::elastic(thickness, scaled(thickness), scaled(thickness.powi(3) / 12.0), shear)
    }

    #[inline]
    pub fn elastic_response(&self, strain: &Strain) -> Response {
        let ([nx, ny, nxy], [mx, my, mxy]) = (
            times(&self.membrane, &self.strain_at(strain, 0.0)),
            times(&self.bending, &strain[3..]),
        );
        let [mx, my, mxy] = [mx + self.offset * nx, my + self.offset * ny, mxy + self.offset * nxy];
        let resultants = [nx, ny, nxy, mx, my, mxy, self.shear * strain[6], self.shear * strain[7]];
        Response { resultants, root: self.root }
    }

    /// Stress on the top and bottom face if it varies linearly between them.
    #[inline]
    fn linear_faces(&self, resultants: &Resultants) -> [[f64; 3]; 2] {
        let (area, modulus) = (1.0 / self.thickness, 6.0 / (self.thickness * self.thickness));
        [modulus, -modulus].map(|lever| {
            std::array::from_fn(|i| {
                area * resultants[i] + lever * (resultants[i + 3] - self.offset * resultants[i])
            })
        })
    }

    /// Equivalent stress on the top and bottom face, were the section elastic.
    pub fn elastic_face_stress(&self, strain: &Strain) -> [f64; 2] {
        self.linear_faces(&self.elastic_response(strain).resultants).map(equivalent_stress)
    }

    /// How far the top and the bottom face have come to `fy`, which they reach at 1.
    ///
    /// A rounded curve flows before its proof stress, so there the measure is the strain of a
    /// tension test, which unlike the stress goes on rising on a plateau.
    pub fn utilisation(&self, fy: f64, strain: &Strain, history: Option<&Layers>) -> [f64; 2] {
        let rounded = |plasticity: &&Plasticity| plasticity.curve.strain_at(fy) > 0.0;
        let Some(plasticity) = self.plasticity.as_ref().filter(rounded) else {
            return self.elastic_face_stress(strain).map(|stress| stress / fy);
        };
        let plastic = plasticity.curve.strain_at(fy);
        let proof = plasticity.test_strain(plasticity.curve.at(plastic).0, plastic);
        [6, 0].map(|layer| {
            let before = history.map_or_else(Flow::default, |layers| layers.0[layer]);
            let face = plasticity.update(self.strain_at(strain, RULE[layer].0), before);
            plasticity.test_strain(equivalent_stress(face.stress), face.flow.equivalent) / proof
        })
    }

    /// A stress of material that has never flowed, scaled back to the yield surface if beyond it.
    pub fn within_yield(&self, stress: [f64; 3]) -> [f64; 3] {
        let Some(plasticity) = &self.plasticity else { return stress };
        let excess = equivalent_stress(stress) / plasticity.curve.at(0.0).0;
        stress.map(|component| component / excess.max(1.0))
    }

    fn strain_at(&self, strain: &Strain, height: f64) -> [f64; 3] {
        std::array::from_fn(|i| strain[i] + (self.offset + height * self.thickness) * strain[i + 3])
    }

    /// The strain that the material sees, for the shell's Green strain: logarithmic if it can yield.
    pub fn material_strain(&self, green: &Strain) -> Strain {
        if self.plasticity.is_some() { Stretch::of(green).strain } else { *green }
    }

    /// The answer to a Green strain, in resultants that work through it. `locked` is added to the
    /// material's strain.
    #[inline]
    pub fn respond(&self, green: &Strain, locked: &Strain, history: Option<&Layers>) -> Response {
        let with_locked = |strain: &Strain| std::array::from_fn(|i| strain[i] + locked[i]);
        if self.plasticity.is_none() {
            return self.elastic_response(&with_locked(green));
        }
        let stretch = Stretch::of(green);
        let (resultants, tangent, _) = self.integrate(&with_locked(&stretch.strain), history);
        let (resultants, tangent) = stretch.pull_back(&resultants, &tangent);
        Response { resultants, root: Root::of(tangent, self.shear) }
    }

    /// The history after the material reaches a strain; nothing while it has never yielded.
    pub fn flow(&self, strain: &Strain, history: Option<&Layers>) -> Option<Layers> {
        self.integrate(strain, history).2
    }

    /// The resultants, tangent and trial history at a strain of the material. Transverse shear stays
    /// elastic.
    #[inline]
    fn integrate(
        &self,
        strain: &Strain,
        history: Option<&Layers>,
    ) -> (Resultants, Matrix6, Option<Layers>) {
        let mut resultants = self.elastic_response(strain).resultants;
        // Equivalent stress is convex in the height, so elastic faces mean an elastic section.
        let yields = |plasticity: &&Plasticity| {
            let beyond = |face: &[f64; 3]| equivalent_stress(*face) > plasticity.curve.at(0.0).0;
            history.is_some() || self.linear_faces(&resultants).iter().any(beyond)
        };
        let Some(plasticity) = self.plasticity.as_ref().filter(yields) else {
            return (resultants, self.tangent, None);
        };
        let (mut layers, mut tangent) = (history.copied().unwrap_or_default(), Matrix6::default());
        resultants[..6].fill(0.0);
        for (&(height, weight), flow) in RULE.iter().zip(&mut layers.0) {
            let update = plasticity.update(self.strain_at(strain, height), *flow);
            let (z, dz) = (self.offset + height * self.thickness, weight * self.thickness);
            *flow = update.flow;
            for i in 0..3 {
                resultants[i] += dz * update.stress[i];
                resultants[i + 3] += z * dz * update.stress[i];
                for j in 0..3 {
                    tangent[i][j] += dz * update.tangent[i][j];
                    tangent[i + 3][j] += z * dz * update.tangent[i][j];
                    tangent[i + 3][j + 3] += z * z * dz * update.tangent[i][j];
                }
            }
        }
        (0..3).for_each(|i| (0..3).for_each(|j| tangent[j][i + 3] = tangent[i + 3][j]));
        (resultants, tangent, Some(layers))
    }

    /// Mean stress, and stress on the top and the bottom face, at a strain of the material.
    pub fn stresses(&self, strain: &Strain, history: Option<&Layers>) -> [[f64; 3]; 3] {
        let (resultants, [top, bottom]) = match self.plasticity.as_ref().zip(history) {
            Some((plasticity, layers)) => {
                let face = |layer: usize| {
                    plasticity.update(self.strain_at(strain, RULE[layer].0), layers.0[layer]).stress
                };
                (self.integrate(strain, history).0, [6, 0].map(face))
            }
            None => {
                let resultants = self.elastic_response(strain).resultants;
                (resultants, self.linear_faces(&resultants))
            }
        };
        [std::array::from_fn(|i| resultants[i] / self.thickness), top, bottom]
    }

    /// The work dissipated in a unit area.
    pub fn dissipation(&self, layers: &Layers) -> f64 {
        let Some(plasticity) = &self.plasticity else { return 0.0 };
        let each = RULE
            .iter()
            .zip(&layers.0)
            .map(|((_, weight), flow)| weight * plasticity.curve.work(flow.equivalent));
        self.thickness * each.sum::<f64>()
    }
}
