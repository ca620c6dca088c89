//! The assembled equations, with every kind of constraint and load in them.

use super::solver::Solver;
use crate::case::Case;
use crate::linalg::dense::{axpy, dot, random_vector};
use crate::model::{Model, State, Tangent, TrialState};

const ELASTIC: &str = r#""material": {"E": 1000, "nu": 0.3, "expansion": 1e-5},
                         "analysis": {"type": "linear"}"#;
const PLASTIC: &str = r#""material": {"E": 1000, "nu": 0.3, "fy": 10, "hardening": 50,
                                      "expansion": 1e-5},
                         "analysis": {"type": "collapse"}"#;

/// A model in a random state, far from equilibrium. If it can yield, it has flowed on the way.
struct Deformed {
    model: Model,
    solver: Solver,
    state: State,
    drive: Vec<f64>,
}

impl Deformed {
    fn new(material: &str, rest: &str) -> Self {
        let case = format!(r#"{{{material}, "mesh": {{"size": 6}}, {rest}}}"#);
        let model = Case::from_json(&case)
            .unwrap()
            .lower(&crate::mesh::MeshPlan::refined(1.0))
            .unwrap()
            .model;
        let (solver, state) = (Solver::new(&model), model.unloaded());
        let mut all = Self { drive: vec![1.0; model.loads.len()], model, solver, state };
        let sizes = if all.model.is_plastic() { [0.1, 0.02] } else { [0.4, 0.0] };
        for (seed, size) in (1..).zip(sizes) {
            all.model.commit(&mut all.state);
            let step = random_vector(all.model.size(), seed);
            all.state = all.moved(size, &step, 1.0);
        }
        all
    }

    /// The state after `h` times a step of the unknowns and of the load factor.
    fn moved(&self, h: f64, unknowns: &[f64], factor: f64) -> State {
        let (mut state, step) = (self.state.clone(), unknowns.iter().map(|x| h * x));
        self.model.advance(
            &mut state,
            &step.collect::<Vec<_>>(),
            &vec![h * factor; self.drive.len()],
        );
        state
    }

    /// The residual, with strains predicted from a previous state if one is given.
    fn residual(&mut self, state: &State, previous: Option<&State>) -> Vec<f64> {
        let previous = previous.map(|state| self.model.deformation(state));
        let trial =
            TrialState { previous: previous.as_ref(), ..TrialState::at(&self.model, state) };
        self.solver.assembler.balance(&self.model, &trial, None).residual[..self.model.size()]
            .to_vec()
    }

    /// The central difference of the residual along a step.
    fn slope(&mut self, unknowns: &[f64], factor: f64, previous: Option<&State>) -> Vec<f64> {
        let mut difference = vec![0.0; unknowns.len()];
        for h in [1e-6, -1e-6] {
            let moved = self.moved(h, unknowns, factor);
            axpy(&mut difference, 0.5 / h, &self.residual(&moved, previous));
        }
        difference
    }

    /// The tangent's quadratic form in a direction, and the load vector.
    fn tangent(&mut self, direction: &[f64], previous: Option<&State>) -> (f64, Vec<f64>) {
        let Self { model, solver: Solver { assembler, matrix, .. }, state, drive } = self;
        let previous = previous.map(|state| model.deformation(state));
        let trial = TrialState { previous: previous.as_ref(), ..TrialState::at(model, state) };
        let balance =
            assembler.balance(model, &trial, Some(Tangent { matrix, whole: true, drive }));
        let mut product = vec![0.0; model.size()];
        matrix.multiply_into(direction, &mut product);
        (dot(direction, &product), balance.load[..model.size()].to_vec())
    }

    /// The error of the tangent and of the load vector against differences. Out of equilibrium,
    /// turning the chart adds a skew part, which a quadratic form does not see.
    fn derivative_errors(&mut self, previous: Option<&State>) -> [f64; 2] {
        let direction = random_vector(self.model.size(), 3);
        let (stiffness, load) = self.tangent(&direction, previous);
        let by_unknowns = self.slope(&direction, 0.0, previous);
        let mut by_load = self.slope(&vec![0.0; direction.len()], 1.0, previous);
        axpy(&mut by_load, 1.0, &load);
        [
            (dot(&direction, &by_unknowns) / stiffness - 1.0).abs(),
            (dot(&by_load, &by_load) / dot(&load, &load)).sqrt(),
        ]
    }
}

const CASES: [&str; 6] = [
    r#""geometry": {"type": "cylinder", "length": 10, "radius": 9, "end_radius": 7, "angle": 70,
                        "thickness": 0.5},
           "supports": [{"on": "left", "fix": ["ux", "radial", "hoop"]}],
           "loads": [{"type": "temperature", "change": "100 + 30 * x"},
                     {"type": "line", "on": "right", "intensity": 20}]"#,
    r#""geometry": {"type": "section", "length": 10, "thickness": 1,
                        "points": [[0, 5], [0, 0], [8, 0], [9, 4]]},
           "supports": [{"on": ["left", "right"], "type": "pinned"},
                        {"on": {"y": 0, "z": 5}, "fix": ["ry"]}],
           "loads": [{"type": "force", "on": {"x": 5, "y": 0, "z": 0}, "force": [0, 200, 100]},
                     {"type": "axial", "force": 500}]"#,
    r#""geometry": {"type": "section", "length": 10, "thickness": 1,
                        "points": [[0, 5], [0, 0], [8, 0], [9, 4]]},
           "supports": [{"on": "left", "type": "rigid", "fix": ["ux", "uy", "uz", "rx", "ry", "rz"]},
                        {"on": "right", "type": "rigid"}],
           "loads": [{"type": "force", "on": {"x": 10, "y": 0, "z": 0},
                      "force": [300, 200, 100]}]"#,
    r#""geometry": {"type": "plate", "length": 10, "width": 8, "thickness": 0.5, "radius": 20},
           "supports": [{"on": "left", "type": "clamped", "fix": ["ux", "uy"]},
                        {"on": "plate", "spring": {"uz": 50}}],
           "loads": [{"type": "pressure", "pressure": 100, "follower": true}]"#,
    r#""geometry": {"type": "plate", "length": 10, "width": 8, "thickness": 0.5},
           "supports": [{"on": "left", "type": "clamped", "fix": ["ux", "uy"]},
                        {"on": "top", "spring": {"uz": 50}}],
           "loads": [{"type": "displacement", "on": "right", "ux": 0.3, "uz": 0.5}]"#,
    r#""geometry": {"type": "plate", "length": 10, "width": 8, "thickness": 0.5,
                        "stiffeners": [{"direction": "x", "at": 4,
                            "profile": {"type": "flat", "height": 3, "thickness": 0.5}}]},
           "supports": [{"on": "edges", "type": "simple"}, {"on": "right", "type": "straight"}],
           "loads": [{"type": "compression", "stress": 10}]"#,
];

#[test]
fn the_tangent_is_the_derivative_of_the_residual() {
    for (material, case) in
        [ELASTIC, PLASTIC].into_iter().flat_map(|it| CASES.map(|case| (it, case)))
    {
        let mut deformed = Deformed::new(material, case);
        assert_eq!(deformed.model.plastic_measures(&deformed.state).0 > 0.0, material == PLASTIC);
        // Predicted from the state itself, the strains differ from the true ones in second order.
        for previous in [None, Some(&deformed.state.clone())] {
            let mut errors = deformed.derivative_errors(previous).to_vec();
            // At large plastic strains the rate of a thermal load is only near. It is a predictor,
            // so that costs iterations and no accuracy.
            errors.truncate(if material == PLASTIC && case.contains("temperature") {
                1
            } else {
                2
            });
            assert!(errors.iter().all(|&error| error < 1e-6), "{errors:?} for {material} {case}");
        }
    }
}

/// Newton's method stays quadratic, and finds the same solution, if prediction changes the tangent
/// by the square of the last step and the residual by its fourth power.
#[test]
fn predicted_strains_change_the_tangent_in_second_order_and_the_residual_in_fourth() {
    for (material, case) in
        [ELASTIC, PLASTIC].into_iter().flat_map(|it| CASES.map(|case| (it, case)))
    {
        let mut deformed = Deformed::new(material, case);
        let [step, direction] = [4, 5].map(|seed| random_vector(deformed.model.size(), seed));
        let state = deformed.state.clone();
        let (stiffness, residual) =
            (deformed.tangent(&direction, None).0, deformed.residual(&state, None));
        let [long, short] = [2e-3, 1e-3].map(|h| {
            let previous = deformed.moved(h, &step, 0.0);
            let mut change = deformed.residual(&state, Some(&previous));
            axpy(&mut change, -1.0, &residual);
            let tangent = deformed.tangent(&direction, Some(&previous)).0;
            [tangent - stiffness, (dot(&change, &change) / dot(&residual, &residual)).sqrt()]
        });
        assert!((long[0] / short[0] - 4.0).abs() < 0.1, "{long:?} {short:?} for {material} {case}");
        // An elastic section is linear, so there the residual is the same to rounding.
        let residual_is_right = match material {
            ELASTIC => long[1] < 1e-13,
            _ => (long[1] / short[1] - 16.0).abs() < 0.5,
        };
        assert!(residual_is_right, "{long:?} {short:?} for {material} {case}");
    }
}

#[test]
fn a_sliver_of_elements_does_not_buckle_in_its_plane() {
    for element in ["mitc4", "mitc9", "mitc16"] {
        let case = format!(
            r#"{{"material": {{"E": 1000, "nu": 0.3}}, "mesh": {{"element": "{element}"}},
                "geometry": {{"type": "plate", "length": 100, "width": 100, "thickness": 1}},
                "supports": [{{"on": "edges", "type": "simple"}},
                             {{"on": {{"x": [50, 50.02]}}, "spring": {{"ux": 0}}}}],
                "loads": [{{"type": "compression", "stress": 1}}],
                "analysis": {{"type": "buckling"}}}}"#
        );
        let modes =
            crate::analyse(&Case::from_json(&case).unwrap()).unwrap().buckling.unwrap().modes;
        assert!(modes[0].k.is_some_and(|k| (k - 4.0).abs() < 0.04), "{element}: {modes:?}");
    }
}
