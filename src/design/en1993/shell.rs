//! Buckling of an unstiffened cylinder or cone by the stress design of EN 1993-1-6, 8.5 and Annex D.

use crate::analysis::prediction::Prediction;
use crate::design::method::{Metal, Outcome, applies, covers, root};
use crate::shapes::RoundShell;
use std::f64::consts::{PI, TAU};

/// For the classes A, B and C: Q of meridional compression, and α of hoop compression and shear.
const QUALITY: [f64; 3] = [40.0, 25.0, 16.0];
const ALPHA: [f64; 3] = [0.75, 0.65, 0.50];
/// For none, one and two ends that cannot warp: C_xb and C_θ.
const MERIDIONAL_ENDS: [f64; 3] = [1.0, 3.0, 6.0];
const HOOP_ENDS: [f64; 3] = [1.0, 1.25, 1.5];
/// The plastic range factor β.
const PLASTIC_RANGE: f64 = 0.6;
/// The share of its Euler load that a shell may carry with no check as a column.
const OF_EULER: f64 = 0.04;

pub struct DesignShell {
    pub shell: RoundShell,
    pub metal: Metal,
    /// How many ends cannot warp.
    pub plane_ends: usize,
    /// Whether an end is free to move across x.
    pub sways: bool,
    /// The held and the scaled ones.
    pub forces: [ShellForces; 2],
}

#[derive(Clone, Copy, Default)]
pub struct ShellForces {
    pub thrust: f64,
    /// About z and about y, at each end.
    pub moments: [[f64; 2]; 2],
    pub torque: f64,
    /// Inwards.
    pub pressure: f64,
}

/// For meridional compression, hoop compression and shear.
struct ShellStrength {
    critical: [f64; 3],
    slenderness: [f64; 3],
    chi: [f64; 3],
    /// The characteristic stresses.
    resistance: [f64; 3],
}

impl DesignShell {
    fn sum(&self, factor: f64, of: impl Fn(&ShellForces) -> f64) -> f64 {
        of(&self.forces[0]) + factor * of(&self.forces[1])
    }

    fn has(&self, of: impl Fn(&ShellForces) -> bool) -> bool {
        self.forces.iter().any(of)
    }

    /// The membrane stresses at an end, compression positive. Tension counts as none.
    fn stresses(&self, end: usize, factor: f64) -> [f64; 3] {
        let (shell, sum) = (&self.shell, |of: &dyn Fn(&ShellForces) -> f64| self.sum(factor, of));
        let (r, t) = (shell.radii[end], shell.thickness);
        let [moment, change] = [[end, end], [0, 1]].map(|[a, b]| {
            let of = |axis: usize| {
                sum(&|it| it.moments[axis][a] - if a == b { 0.0 } else { it.moments[axis][b] })
            };
            of(0).hypot(of(1))
        });
        let meridional =
            (sum(&|it| it.thrust) / (TAU * r * t) + moment / (PI * r * r * t)) * shell.slant();
        let shear =
            sum(&|it| it.torque).abs() / (TAU * r * r * t) + change / shell.length / (PI * r * t);
        [meridional.max(0.0), (sum(&|it| it.pressure) * r / t).max(0.0), shear]
    }

    fn omega(&self, end: usize) -> f64 {
        self.shell.length * self.shell.slant()
            / self.shell.bending_length(self.shell.length * end as f64)
    }

    fn strength(&self, end: usize, fy: f64) -> ShellStrength {
        let (shell, omega, modulus) = (&self.shell, self.omega(end), self.metal.modulus);
        let thinness = shell.radii[end] * shell.slant() / shell.thickness;
        let c_x = match omega {
            ..=1.7 => 1.36 - 1.83 / omega + 2.07 / omega.powi(2),
            _ => (1.0 + 0.2 / MERIDIONAL_ENDS[self.plane_ends] * (1.0 - 2.0 * omega / thinness))
                .clamp(0.6, 1.0),
        };
        let c_theta = HOOP_ENDS[self.plane_ends];
        let short = [
            3.0 / omega.powf(1.35),
            8.0 / omega.powi(2) - 4.0 / omega.powi(3),
            10.0 / omega.powi(2) - 5.0 / omega.powi(3),
        ];
        let hoop = match omega / c_theta {
            ..20.0 => 0.92 * (c_theta + short[self.plane_ends]) / omega,
            ratio if ratio <= 1.63 * thinness => 0.92 / ratio,
            ratio => (0.275 + 2.03 * (thinness / ratio).powi(4)) / thinness,
        };
        let c_tau = match omega {
            ..10.0 => (1.0 + 42.0 / omega.powi(3)).sqrt(),
            _ if omega <= 8.7 * thinness => 1.0,
            _ => (omega / thinness).sqrt() / 3.0,
        };
        let critical =
            [0.605 * c_x, hoop, 0.75 * c_tau / omega.sqrt()].map(|it| it * modulus / thinness);
        let (class, yielding) = (shell.quality as usize, [fy, fy, fy / 3.0_f64.sqrt()]);
        let meridional = 0.62 / (1.0 + 1.91 * (thinness.sqrt() / QUALITY[class]).powf(1.44));
        let slenderness = [0, 1, 2].map(|i| (yielding[i] / critical[i]).sqrt());
        let curves = [(meridional, 0.2), (ALPHA[class], 0.4), (ALPHA[class], 0.4)];
        let chi = [0, 1, 2].map(|i| reduction(slenderness[i], curves[i]));
        ShellStrength {
            critical,
            slenderness,
            chi,
            resistance: [0, 1, 2].map(|i| chi[i] * yielding[i]),
        }
    }
}

/// Eq. 8.13 to 8.15, with the elastic imperfection factor and the squash limit.
fn reduction(slenderness: f64, (alpha, squash): (f64, f64)) -> f64 {
    let plastic = (alpha / (1.0 - PLASTIC_RANGE)).sqrt();
    match slenderness < plastic {
        true => 1.0 - PLASTIC_RANGE * (slenderness - squash).max(0.0) / (plastic - squash),
        false => alpha / slenderness.powi(2),
    }
}

impl ShellStrength {
    /// The greatest of eq. 8.18 and 8.19.
    fn utilisation(&self, stresses: [f64; 3]) -> f64 {
        let ([x, hoop, shear], [chi_x, chi_hoop, chi_shear]) =
            ([0, 1, 2].map(|i| stresses[i] / self.resistance[i]), self.chi);
        let together = x.powf(1.25 + 0.75 * chi_x) - (chi_x * chi_hoop).powi(2) * x * hoop
            + hoop.powf(1.25 + 0.75 * chi_hoop)
            + shear.powf(1.75 + 0.25 * chi_shear);
        together.max(x).max(hoop).max(shear)
    }
}

pub fn buckling(subject: &DesignShell) -> Outcome {
    let (shell, fy) = (&subject.shell, subject.metal.fy()?);
    let is_sheared =
        subject.has(|it| it.torque != 0.0 || it.moments.iter().any(|ends| ends[0] != ends[1]));
    covers(!subject.has(|it| it.pressure < 0.0), "shells with no internal pressure")?;
    covers(
        shell.slope() == 0.0 || !(is_sheared || subject.has(|it| it.pressure != 0.0)),
        "cones under thrust and uniform bending only",
    )?;
    applies(subject.stresses(0, 1.0) != [0.0; 3] || subject.stresses(1, 1.0) != [0.0; 3])?;
    covers(!subject.has(|it| it.thrust < 0.0), "shells with no axial tension")?;
    let mut p = Prediction::new(
        "Buckling of an unstiffened shell",
        "EN 1993-1-6:2007, 8.5 and Annex D",
        "r/t from 20 to 5000, cones up to 65 degrees from their axis",
    );
    let strengths = [0, 1].map(|end| subject.strength(end, fy));
    let used = |end: usize, factor: f64| strengths[end].utilisation(subject.stresses(end, factor));
    let reserve = |factor: f64| 1.0 - used(0, factor).max(used(1, factor));
    let beyond = (-60..200).map(|power| 2.0_f64.powi(power)).find(|&it| reserve(it) <= 0.0);
    p.load_factor = beyond.filter(|_| reserve(0.0) > 0.0).map(|it| root([0.0, it], reserve));
    let factor = p.load_factor.unwrap_or(1.0);
    let end = usize::from(used(1, factor) > used(0, factor));
    let (strength, stresses) = (&strengths[end], subject.stresses(end, 1.0));
    p.expect("r/t", shell.radii[end] / shell.thickness, [20.0, 5000.0]);
    p.expect("the cone's angle", shell.slope().abs().atan().to_degrees(), [0.0, 65.0]);
    p.note("omega", subject.omega(end));
    for (i, name) in
        ["meridional", "hoop", "shear"].into_iter().enumerate().filter(|it| stresses[it.0] > 0.0)
    {
        p.note(&format!("{name}_stress"), stresses[i]);
        p.note(&format!("{name}_critical_stress"), strength.critical[i]);
        p.note(&format!("{name}_slenderness"), strength.slenderness[i]);
        p.note(&format!("{name}_chi"), strength.chi[i]);
        p.note(&format!("{name}_resistance"), strength.resistance[i]);
    }
    let (radius, length) =
        (shell.radii[0].min(shell.radii[1]), shell.length * if subject.sways { 2.0 } else { 1.0 });
    let euler =
        subject.metal.modulus * PI * radius.powi(3) * shell.thickness * (PI / length).powi(2);
    let warning =
        "the shell is slender enough to buckle as a column, which this method does not check";
    p.warn_if(subject.sum(factor, |it| it.thrust) > OF_EULER * euler, warning);
    Ok(p)
}
