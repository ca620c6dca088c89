//! The statics of one step.

use crate::analysis::summary::{Audit, Resultant, Step};
use crate::model::{ForceBalance, Hinge, Model, Reactions, TrialState, spin_for_moment};
use crate::vector::{Vec3, longest};
use crate::warning::{Warning, warning};

/// The share of the work of bending that the unintended moment at a hinged end may do.
const CLAMPING: f64 = 0.01;
/// The share of the loads that an automatic hold may take.
const PROPPING: f64 = 0.02;
/// The share of an applied moment that may be lost as its place turns.
const LOST: f64 = 0.05;
/// The least share of the work that is put down to bending.
const LEAST_BENDING: f64 = 0.05;
/// Steps with less than this share of the greatest load so far are mostly rounding.
const LOADED: f64 = 0.1;

/// The share of the force of full restraint that a change of temperature counts as, at least.
const OF_RESTRAINT: f64 = 0.01;
/// The thermal strain of steel at 200 K, from which it loses stiffness and strength.
const HOT: f64 = 2.4e-3;

fn resultant([force, moment]: [Vec3; 2]) -> Resultant {
    Resultant { force: force.0, moment: moment.0 }
}

/// Fills in a step's reactions, cuts and audit from the balance of its trial. Returns its warnings,
/// each with the key of the support or load that it is about.
pub(crate) fn check_step(
    model: &Model,
    trial: &TrialState,
    balance: &ForceBalance,
    before: Option<&Step>,
    step: &mut Step,
) -> Vec<(String, Warning)> {
    let deformation = &trial.deformation;
    let statics = Statics { model, trial, reactions: model.reactions_by_restraint(trial, balance) };
    let imbalance = model.imbalance(trial, balance, &statics.reactions);
    // A prescribed motion may cause no stress at all, and then only rounding is left to compare.
    let rounding = match model.loads.iter().any(|load| load.prescribes_motion) {
        true => 1e-6 * model.membrane_stiffness() * longest(&deformation.translations),
        false => 0.0,
    };
    // So may a change of temperature, and the stresses that it does cause may need no reaction.
    let thermal = model.greatest_thermal_strain(&trial.state.amplitudes);
    let rounding =
        rounding.max(OF_RESTRAINT * thermal * model.membrane_stiffness() * model.mesh.extent());
    let earlier = before.and_then(|step| step.audit.as_ref()).map_or(0.0, |it| it.reference_force);
    let reference = imbalance.gross.max(earlier).max(rounding).max(f64::MIN_POSITIVE);
    let mut audit = Audit {
        out_of_balance: imbalance.residual / reference,
        force_imbalance: imbalance.force / reference,
        moment_imbalance: imbalance.moment / reference,
        reference_force: reference,
        ..Audit::default()
    };
    // Totals are of the whole section, as the load is.
    let halved = model.requests.halved;
    for (i, restraint) in model.requests.restraints.iter().enumerate() {
        let Some(centroid) = &restraint.centroid else { continue };
        let mut pair = model.resultant(deformation, model.centroid(trial, centroid), statics.of(i));
        if halved {
            pair = [Vec3::new(pair[0][0], pair[0][1], 0.0) * 2.0, Vec3::Z * (2.0 * pair[1][2])];
        }
        audit.reactions.insert(restraint.key.clone(), resultant(pair));
        step.reactions.extend(restraint.name.clone().map(|name| (name, resultant(pair))));
    }
    let cuts = model.requests.cuts.iter().map(|(name, cut)| {
        (name.clone(), model.cut_forces(trial, balance, &statics.reactions, cut))
    });
    step.cuts = cuts.map(|(name, pair)| (name, resultant(pair))).collect();
    step.audit = Some(audit);
    let hot = (thermal > HOT).then(|| {
        let warning = warning!(
            "hot-steel",
            "at load factor {} the thermal strain is that of steel at over 200 degrees, but E and \
             fy stay as given; for a fire, give those of the hot steel",
            step.load_factor as f32
        );
        ("temperature".to_owned(), warning)
    });
    if imbalance.gross < LOADED * reference {
        return Vec::from_iter(hot);
    }
    let warnings = statics.clamping(balance.energy).chain(statics.propping(imbalance.gross));
    let at = step.load_factor as f32;
    let dated = |(key, warning): (&str, Warning)| {
        (
            key.to_owned(),
            Warning { text: format!("at load factor {at}, {}", warning.text), ..warning },
        )
    };
    warnings.chain(statics.lost_moments()).map(dated).chain(hot).collect()
}

struct Statics<'a> {
    model: &'a Model,
    trial: &'a TrialState<'a>,
    reactions: Reactions,
}

impl<'a> Statics<'a> {
    fn of(&self, restraint: usize) -> impl Iterator<Item = (usize, [Vec3; 2])> {
        self.reactions
            .range((restraint, 0)..(restraint + 1, 0))
            .map(|(&(_, node), &pair)| (node, pair))
    }

    /// An end whose nodes are held in fixed directions must stretch to turn, so it takes a moment.
    fn clamping(&self, energy: f64) -> impl Iterator<Item = (&'a str, Warning)> {
        self.model.requests.restraints.iter().enumerate().filter_map(move |(i, restraint)| {
            let each = restraint
                .hinges
                .iter()
                .map(|hinge| self.hinge_work(i, hinge) / self.bending_work(hinge, energy));
            let share: f64 = each.sum();
            (share > CLAMPING).then(|| {
                let warning = warning!(
                    "end-clamps",
                    "{} clamps the end as it turns, since the section cannot turn without \
                     stretching, so the structure is too stiff and too strong; make it \
                     {{\"type\": \"pinned\"}}",
                    restraint.label
                );
                (restraint.key.as_str(), warning)
            })
        })
    }

    /// The strain energy less that of the axial force through a hinge, which is most of a strut's.
    fn bending_work(&self, Hinge { normal, nodes, area }: &Hinge, energy: f64) -> f64 {
        let model = self.model;
        let loads = (0..model.loads.len()).flat_map(|load| model.acting(self.trial, load));
        let all = loads.chain(self.reactions.iter().map(|(&(_, node), &pair)| (node, pair)));
        let own = all.filter(|it| nodes.binary_search_by_key(&it.0, |node| node.0).is_ok());
        let thrust: f64 = own.map(|(_, [force, _])| force.dot(*normal)).sum();
        let length = model
            .mesh
            .nodes
            .iter()
            .map(|&it| (it - model.position(nodes[0].0)).dot(*normal).abs())
            .fold(0.0, f64::max);
        let modulus = model.sections[0].isotropic_constants().map_or(f64::INFINITY, |it| it[0]);
        (energy - thrust * thrust * length / (modulus * area)).max(LEAST_BENDING * energy)
    }

    /// The work that the moment of a hinge's transverse reactions does against its rotation.
    fn hinge_work(&self, restraint: usize, Hinge { normal, nodes, .. }: &Hinge) -> f64 {
        let (model, deformation) = (self.model, &self.trial.deformation);
        let mean =
            |at: &dyn Fn(usize) -> Vec3| nodes.iter().map(|&(node, share)| at(node) * share).sum();
        let (centre, now): (Vec3, Vec3) =
            (mean(&|node| model.position(node)), mean(&|node| model.place(deformation, node)));
        let arms: Vec<_> =
            nodes.iter().map(|&(node, share)| (model.position(node) - centre, share)).collect();
        let swept = nodes
            .iter()
            .zip(&arms)
            .map(|(it, (arm, share))| arm.cross(model.place(deformation, it.0) - now) * *share);
        let thickness = model.mesh.parts[0].thickness;
        let [turn, _] = spin_for_moment(&arms, swept.sum(), thickness);
        let own = self
            .of(restraint)
            .filter(|it| nodes.binary_search_by_key(&it.0, |node| node.0).is_ok());
        let forces = own.map(|(node, [force, _])| (node, [force.across(*normal), Vec3::ZERO]));
        -model.resultant(deformation, now, forces)[1].dot(turn.across(*normal))
    }

    /// Warns if the automatic hold takes load. Loads that balance on the perfect shape need not do
    /// so on the deformed one.
    fn propping(&self, gross: f64) -> Option<(&'a str, Warning)> {
        let (last, reach) = (self.model.requests.restraints.len() - 1, self.model.mesh.extent());
        let taken: f64 =
            self.of(last).map(|(_, [force, moment])| force.norm() + moment.norm() / reach).sum();
        let restraint = &self.model.requests.restraints[last];
        (taken > PROPPING * gross).then(|| {
            let amplitudes = self.trial.state.amplitudes.iter().enumerate();
            let acting = amplitudes
                .filter(|it| *it.1 != 0.0)
                .map(|it| self.model.restraint_of_load(it.0).label.as_str());
            let warning = warning!(
                "automatic-hold",
                "{} takes {:.0} % of {}, as no support holds that motion; add the real one",
                restraint.label,
                100.0 * taken / gross,
                acting.collect::<Vec<_>>().join(" and ")
            );
            (restraint.key.as_str(), warning)
        })
    }

    /// A moment that is put in by forces, or at one point, changes as its place turns.
    fn lost_moments(&self) -> impl Iterator<Item = (&'a str, Warning)> {
        let (model, trial) = (self.model, self.trial);
        model.loads.iter().enumerate().filter_map(move |(i, load)| {
            let meant = load.moment? * trial.state.amplitudes[i];
            let [_, given] =
                model.resultant(&trial.deformation, Vec3::ZERO, model.taken(trial, i).into_iter());
            let restraint = self.model.restraint_of_load(i);
            ((given - meant).norm() > LOST * meant.norm()).then(|| {
                let warning = warning!(
                    "moment-lost",
                    "{} has turned so far that the shell takes the moment {given} instead of \
                     {meant}; make its place `rigid`",
                    restraint.label
                );
                (restraint.key.as_str(), warning)
            })
        })
    }
}
