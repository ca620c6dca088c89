//! The statics of a state: resultants of the loads and reactions on its deformed shape, and the
//! forces across cuts.

use super::cut::{Centroid, Cut, CutNode};
use super::reactions::Reactions;
use super::{Deformation, ForceBalance, Model, PointField, TrialState, loading};
use crate::element::Nodal;
use crate::vector::Vec3;
use std::collections::BTreeSet;

/// How far a state is from equilibrium. Moments count as forces over the structure's extent.
pub(crate) struct Imbalance {
    /// The root sum of squares of the out-of-balance forces on the unknowns.
    pub residual: f64,
    /// Of the sum of the loads and reactions.
    pub force: f64,
    pub moment: f64,
    /// The sum of the sizes of the loads and reactions at the nodes.
    pub gross: f64,
}

impl Model {
    /// Where equilibrium is written: on the deformed shape, unless the analysis is linear.
    pub fn place(&self, deformation: &Deformation, node: usize) -> Vec3 {
        self.positions[node] + deformation.translations[node] * f64::from(deformation.finite)
    }

    pub fn centroid(
        &self,
        TrialState { state, deformation, .. }: &TrialState,
        centroid: &Centroid,
    ) -> Vec3 {
        let each = centroid.terms.iter().map(|&(facet, weight, offset)| {
            let at = self.place(deformation, self.surface.facets[facet].node);
            (at + self.director(state, facet) * offset) * weight
        });
        each.sum()
    }

    /// The force, and the moment about a point, of forces and moments on nodes.
    pub fn resultant(
        &self,
        deformation: &Deformation,
        about: Vec3,
        nodal: impl Iterator<Item = (usize, [Vec3; 2])>,
    ) -> [Vec3; 2] {
        nodal.fold([Vec3::ZERO; 2], |sum, (node, [force, moment])| {
            [sum[0] + force, sum[1] + moment + (self.place(deformation, node) - about).cross(force)]
        })
    }

    /// What one load puts on the nodes, with all that a follower pressure has gained.
    pub fn acting(
        &self,
        TrialState { state, deformation, .. }: &TrialState,
        load: usize,
    ) -> Vec<(usize, [Vec3; 2])> {
        let mut amplitudes = vec![0.0; self.loads.len()];
        amplitudes[load] = state.amplitudes[load];
        let mut nodal: Vec<_> = self.applied(state, &amplitudes).collect();
        if deformation.finite {
            nodal.extend(self.pressure_gain(
                &self.loads[load].follower,
                amplitudes[load],
                deformation,
            ));
        }
        nodal
    }

    /// The same without the drilling moments, which the shell cannot take.
    pub fn taken(&self, trial: &TrialState, load: usize) -> Vec<(usize, [Vec3; 2])> {
        let mut nodal = self.acting(trial, load);
        for (node, [_, moment]) in &mut nodal {
            *moment -= self.drilling(trial.state, *node, *moment);
        }
        nodal
    }

    /// The least of the parts' stiffnesses in their planes, for a unit width and length.
    pub fn membrane_stiffness(&self) -> f64 {
        let each = self.sections.iter().map(|it| 12.0 * it.rigidity() / it.thickness.powi(2));
        each.fold(f64::INFINITY, f64::min)
    }

    /// What pressures on elements would gain on the nodes by following a motion.
    pub fn pressure_gain(
        &self,
        pressures: &PointField,
        amplitude: f64,
        motion: &Deformation,
    ) -> Vec<(usize, [Vec3; 2])> {
        let mut nodal = Vec::new();
        for (&element, pressure) in pressures {
            let shape = self.gather(element, &self.positions, &self.directors);
            let (moved, mut lost) = (
                self.gather(element, &motion.translations, &motion.director_changes),
                Nodal::default(),
            );
            loading::follow(
                self.mesh.order,
                pressure.map(|it| it * amplitude),
                [&shape, &moved],
                &mut lost,
                None,
            );
            let nodes = self.mesh.elements[element].nodes.iter();
            nodal.extend(nodes.zip(lost.points).map(|(&node, lost)| (node, [-lost, Vec3::ZERO])));
        }
        nodal
    }

    /// The forces that keep residual stresses in balance where the model ends.
    fn holding_residual_stresses(&self) -> impl Iterator<Item = (usize, [Vec3; 2])> {
        self.residual.iter().flat_map(|residual| residual.held_by.iter().copied().enumerate())
    }

    pub fn imbalance(
        &self,
        trial: &TrialState,
        balance: &ForceBalance,
        reactions: &Reactions,
    ) -> Imbalance {
        let (reach, deformation) = (self.mesh.extent(), &trial.deformation);
        let loads = (0..self.loads.len()).flat_map(|load| self.taken(trial, load));
        let held = reactions.iter().map(|(&(_, node), &pair)| (node, pair));
        // An obstacle that moves is outside the structure, and acts on it where they touch.
        let pressed = self
            .contact_forces(&deformation.translations, false)
            .map(|(node, pair)| (node, pair.map(|it| -it)));
        let all = loads.chain(held).chain(self.holding_residual_stresses()).chain(pressed);
        let is_obstacle = |node: usize| {
            node.checked_sub(self.mesh.nodes.len())
                .is_some_and(|body| self.bodies[body].nodes.is_empty())
        };
        let all: Vec<_> = all.filter(|it| !is_obstacle(it.0)).collect();
        let count = self.mesh.nodes.len();
        let middle =
            (0..count).map(|node| self.place(deformation, node)).sum::<Vec3>() / count as f64;
        let [force, moment] = self.resultant(deformation, middle, all.iter().copied());
        let dofs = self.dof_map.dofs.iter().zip(&balance.residual);
        let squares = dofs.map(|((_, direction), force)| match direction.pair()[0] {
            Vec3::ZERO => (force / reach).powi(2),
            _ => force.powi(2),
        });
        Imbalance {
            residual: squares.sum::<f64>().sqrt(),
            force: force.norm(),
            moment: moment.norm() / reach,
            gross: all
                .iter()
                .map(|(_, [force, moment])| force.norm() + moment.norm() / reach)
                .sum(),
        }
    }

    /// What the part beyond a cut puts on the rest, about the cut's centroid: the sum of all that
    /// acts on that part.
    pub fn cut_forces(
        &self,
        trial: &TrialState,
        balance: &ForceBalance,
        reactions: &Reactions,
        cut: &Cut,
    ) -> [Vec3; 2] {
        let count = self.mesh.nodes.len();
        let scaled =
            |(node, pair): (usize, [Vec3; 2]), share: f64| (node, pair.map(|it| it * share));
        let mut parts = Vec::new();
        let mut take = |nodal: &mut dyn Iterator<Item = (usize, [Vec3; 2])>,
                        acts_on: &dyn Fn(usize) -> bool| {
            let mut shares: Vec<f64> = cut.beyond.iter().map(|&beyond| f64::from(beyond)).collect();
            cut.nodes.iter().for_each(|it| shares[it.node] = it.share(acts_on));
            // A load on a centre reaches the shell through the nodes of its body.
            parts.extend(nodal.filter(|it| it.0 < count).map(|it| scaled(it, shares[it.0])));
        };
        for (load, nodal_load) in self.loads.iter().enumerate() {
            take(&mut self.acting(trial, load).into_iter(), &|node| {
                nodal_load.nodal.contains_key(&node)
            });
        }
        take(&mut self.holding_residual_stresses(), &|_| false);
        let pressed: Vec<_> = self.contact_forces(&trial.deformation.translations, false).collect();
        let touching: BTreeSet<usize> = pressed.iter().map(|it| it.0).collect();
        take(&mut pressed.into_iter().map(|it| scaled(it, -1.0)), &|node| touching.contains(&node));
        // Each restraint's reactions are divided at the cut separately. What is left is mostly the
        // forces within bodies.
        let mut left = balance.nodal.clone();
        let mut restraints: Vec<usize> = reactions.keys().map(|key| key.0).collect();
        restraints.dedup();
        for restraint in restraints {
            let own = reactions
                .range((restraint, 0)..(restraint, count))
                .map(|(key, &pair)| (key.1, pair));
            own.clone()
                .for_each(|(node, pair)| left[node] = [0, 1].map(|k| left[node][k] - pair[k]));
            take(&mut own.clone(), &|node| reactions.contains_key(&(restraint, node)));
        }
        take(&mut left.into_iter().enumerate(), &|node| self.dof_map.centre(node) != node);
        for (load, &amplitude) in self.loads.iter().zip(&trial.state.amplitudes) {
            let missed = |it: &CutNode| [it.missed(&self.mesh, load) * amplitude, Vec3::ZERO];
            parts.extend(cut.nodes.iter().map(|it| (it.node, missed(it))));
        }
        self.resultant(&trial.deformation, self.centroid(trial, &cut.centroid), parts.into_iter())
    }

    /// The share of a load that lies on held motions, and so never strains the shell.
    pub fn held_share(&self, load: usize) -> f64 {
        let (state, reach) = (self.unloaded(), self.mesh.extent());
        let (mut held, mut all) = (0.0, 0.0);
        for (&node, pair) in &self.loads[load].nodal {
            let free = self.rates(&state, node).filter(|rate| rate.source < self.size());
            let mut axes = [Vec::new(), Vec::new()];
            for rate in free {
                for (axes, motion) in axes.iter_mut().zip([rate.translation, rate.spin]) {
                    let new = motion.across_all(axes);
                    axes.extend((new.norm() > 1e-6 * motion.norm()).then(|| new.unit()));
                }
            }
            let [force, moment] = [0, 1].map(|k| pair[k].across_all(&axes[k]));
            held += force.norm() + (moment - self.drilling(&state, node, moment)).norm() / reach;
            all += pair[0].norm() + pair[1].norm() / reach;
        }
        if all > 0.0 { held / all } else { 0.0 }
    }
}
