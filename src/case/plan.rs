//! The mesh that a case starts on.

use super::analysis::Analysis;
use super::imperfection::Imperfection;
use super::keys::Keys;
use super::load::Load;
use super::residual::ResidualStress;
use crate::mesh::MeshPlan;
use crate::model::ModeKind;
use crate::shapes::MeshOptions;

impl Keys {
    /// Whether the mesh is left to us, to refine as the solution asks.
    pub fn is_adaptive(&self) -> bool {
        let seeks_one_answer = match &self.analysis {
            Analysis::Buckling(_) => true,
            Analysis::Collapse(path) => path.ends_after_peak(),
            _ => false,
        };
        seeks_one_answer && self.leaves_mesh_open()
    }

    pub fn has_bearing(&self) -> bool {
        self.loads.iter().any(|it| matches!(it, Load::Bearing(_)))
    }

    /// Whether an imperfection is the user's own data, with detail of unknown fineness.
    pub fn has_own_shapes(&self) -> bool {
        self.imperfections
            .iter()
            .any(|it| matches!(it, Imperfection::Measured(_) | Imperfection::Formula(_)))
    }

    fn leaves_mesh_open(&self) -> bool {
        let MeshOptions { size, divisions, element, tolerance, .. } = self.mesh;
        let is_default =
            size.is_none() && divisions.is_none() && element.is_none() && tolerance.is_none();
        // Where a surface touches is a detail that the estimate of the error does not see.
        let founded = self.supports.iter().any(|it| it.foundation.is_some()) || self.has_bearing();
        is_default && !founded && self.geometry.is_adaptive()
    }

    /// Whether it is the elastic path of a member whose imperfections may leave its walls flat.
    fn is_member_path(&self) -> bool {
        let is_overall = |it: &Imperfection| {
            matches!(
                it,
                Imperfection::MemberBow(_) | Imperfection::MemberTwist(_) | Imperfection::Auto(_)
            ) || it.kind() == Some(ModeKind::Global)
        };
        matches!(self.analysis, Analysis::Postbuckling(_))
            && !self.imperfections.is_empty()
            && self.imperfections.iter().all(is_overall)
            && self.leaves_mesh_open()
    }

    /// The least that the case may do with. What it leaves out is checked on the solution.
    pub fn first_mesh(&self) -> MeshPlan {
        // A perfect structure picks its buckle from many, of which a coarse mesh shows too few.
        let is_led =
            matches!(self.analysis, Analysis::Collapse(_)) && !self.imperfections.is_empty();
        // Nor is it known how fine the detail of a user's own data is.
        let has_own_data = self.has_own_shapes()
            || self.loads.iter().any(Load::varies)
            || self.residual_stresses.iter().any(|stress| match stress {
                ResidualStress::Custom(_) => true,
                ResidualStress::Welded(welded) => welded.welds.is_some(),
                ResidualStress::Rolled(_) => false,
            });
        MeshPlan {
            coarse: self.is_adaptive() && is_led && !has_own_data,
            overall_only: (self.is_adaptive() || self.is_member_path())
                && !has_own_data
                && !self.loads.iter().any(|it| matches!(it, Load::Temperature(_)))
                && self.kinds_wanted().iter().all(|&kind| kind == ModeKind::Global),
            ..MeshPlan::refined(1.0)
        }
    }
}
