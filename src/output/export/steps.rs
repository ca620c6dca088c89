//! The analysis as CalculiX steps.

use super::Exported;
use super::nodes::{Dof, Nodes, real};
use super::restraints::Restraints;
use crate::analysis::{Job, analyse};
use crate::case::Case;
use crate::case::analysis::Analysis;
use crate::error::{Error, Result};
use crate::linalg::dense::axpy;
use crate::vector::Vec3;
use std::collections::BTreeMap;

/// The deflection over the thickness that changes a plate's buckling factor by about 0.1 %.
const FLAT: f64 = 0.02;

pub(super) struct Steps<'a> {
    pub case: &'a Case,
    pub job: &'a Job,
    pub nodes: &'a Nodes<'a>,
    pub restraints: &'a Restraints,
    /// The cards that ask for results.
    pub output: String,
}

impl Steps<'_> {
    pub fn cards(&self, exported: &mut Exported) -> Result<Vec<String>> {
        let loads = &self.nodes.model.loads;
        match &self.case.keys.analysis {
            Analysis::Linear(_) => Ok(vec![self.step("*STEP\n*STATIC", &vec![1.0; loads.len()])]),
            Analysis::Buckling(buckling) => self.buckling(buckling.modes.unwrap_or(3), exported),
            Analysis::Postbuckling(_) | Analysis::Collapse(_) => self.path(exported),
            Analysis::Signature(_) => Err(Error::input(
                "analysis.type",
                "\"signature\" has no counterpart in CalculiX; export a buckling analysis of one length",
            )),
        }
    }

    /// CalculiX seeks the factors nearest to 1, and silently skips those far below it.
    fn buckling(&self, modes: usize, exported: &mut Exported) -> Result<Vec<String>> {
        // CalculiX 2.20 gets both right in statics, but doubles springs in a *BUCKLE step, and
        // misses factors under a prescribed displacement.
        let model = self.nodes.model;
        for (key, what, present) in [
            ("supports", "springs", !model.springs().is_empty()),
            ("loads", "a `displacement`", model.loads.iter().any(|load| load.prescribes_motion)),
        ] {
            if present {
                let message = format!(
                    "have {what}, with which CalculiX gives wrong buckling factors; export a \
                     postbuckling analysis, or the matrices"
                );
                return Err(Error::input(key, message));
            }
        }
        let ours = analyse(self.case)?.buckling_factor();
        let amplitudes = |stage: usize, size: f64| -> Vec<f64> {
            let loads = self.job.built().loads_of(stage).unwrap_or_default();
            (0..model.loads.len()).map(|load| size * f64::from(loads.contains(&load))).collect()
        };
        let mut held = self.job.built().loads_of(0).map(|_| amplitudes(0, 1.0));
        let mut scale = ours.map_or(1.0, |factor| 10_f64.powf((0.5 * factor).log10().floor()));
        let mut scaled = amplitudes(1, scale);
        // A perturbation step buckles the shape that the step before has left, and we the perfect.
        if let Some(factor) = ours
            && self.job.constant_deflection()? > FLAT
        {
            exported.warnings.push(
                "CalculiX would buckle the shape that the constant loads deflect, so the deck scales \
                 them with the others, in the proportion of our lowest buckling load; compare only \
                 the lowest factor"
                    .into(),
            );
            scale = format!("{:.4e}", 0.5 * factor).parse().unwrap_or(0.5 * factor);
            (held, scaled) = (None, amplitudes(0, 0.5));
            axpy(&mut scaled, 1.0, &amplitudes(1, scale));
        }
        let advice =
            format!("Multiply its buckling factors by {scale}, as the loads are scaled by that.");
        exported.advice += &format!(" {advice}");
        let mut cards = vec![format!("** {advice}")];
        cards.extend(held.iter().map(|held| self.step("*STEP\n*STATIC", held)));
        let kind = if held.is_some() { ", PERTURBATION" } else { "" };
        let head = format!("*STEP{kind}\n*BUCKLE\n{modes}, 1e-6, {}", 20.max(4 * modes));
        cards.push(self.step(&head, &scaled));
        Ok(cards)
    }

    /// A step for each leg, whose time runs as far as the load factor does.
    fn path(&self, exported: &mut Exported) -> Result<Vec<String>> {
        exported.warnings.push(
            "CalculiX steps in load, so it ends at a limit point and may pass a bifurcation of a \
             perfect structure; `control`, `on_bifurcation` and `stop` rules are not in the deck"
                .into(),
        );
        let mut amplitudes = vec![0.0; self.nodes.model.loads.len()];
        let mut cards = Vec::new();
        for leg in &self.job.built().legs {
            let to = if leg.to.is_finite() { leg.to } else { self.open_end()? };
            leg.loads.iter().for_each(|&load| amplitudes[load] = to);
            let time = (to - leg.from).abs();
            let increments = [0.05, 1.0, 1e-4, 0.1].map(|share| real(share * time)).join(", ");
            cards.push(format!("** Stage {}: load factor {} to {to}", leg.stage, leg.from));
            cards.push(
                self.step(&format!("*STEP, NLGEOM, INC=1000\n*STATIC\n{increments}"), &amplitudes),
            );
        }
        Ok(cards)
    }

    /// A load factor safely beyond the highest that our own path reaches.
    fn open_end(&self) -> Result<f64> {
        let highest = analyse(self.case)?.path.iter().map(|step| step.load_factor).reduce(f64::max);
        let unknown =
            || Error::input("analysis.load_factors", "is missing, and the deck needs an end");
        highest.map(|factor| 1.25 * factor).ok_or_else(unknown)
    }

    fn step(&self, head: &str, amplitudes: &[f64]) -> String {
        let mut forces = BTreeMap::<Dof, f64>::new();
        for (load, amplitude) in self.nodes.model.loads.iter().zip(amplitudes) {
            for (&node, &[force, given]) in &load.nodal {
                for (node, share) in self.nodes.shares(node) {
                    let moment = given - self.nodes.offset(node).cross(force);
                    let moment =
                        if moment.norm() > 1e-9 * given.norm() { moment } else { Vec3::ZERO };
                    for (component, value) in force.0.into_iter().chain(moment.0).enumerate() {
                        *forces.entry(self.nodes.dof(node, component)).or_default() +=
                            amplitude * share * value;
                    }
                }
            }
        }
        forces.retain(|_, force| *force != 0.0);
        let driven = self.restraints.held.iter().filter(|entry| !entry.1.is_empty());
        let motions = driven.map(|(&(node, dof), drives)| {
            let motion = drives.iter().map(|&(load, weight)| weight * amplitudes[load]).sum();
            format!("*BOUNDARY\n{node}, {dof}, {dof}, {}", real(motion))
        });
        let forces = forces
            .into_iter()
            .map(|((node, dof), force)| format!("{node}, {dof}, {}", real(force)));
        let mut cards = vec![head.to_owned()];
        cards.extend(motions.chain(["*CLOAD, OP=NEW".to_owned()]).chain(forces));
        cards.push(format!("{}*END STEP", self.output));
        cards.join("\n")
    }
}
