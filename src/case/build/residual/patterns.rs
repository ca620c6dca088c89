//! The welded and the rolled pattern across one flat, with no force and no moment left over.

use super::profile::Profile;

/// The part of a flat between two welds, or between one and a free edge.
struct Bay {
    ends: [f64; 2],
    joined: [bool; 2],
}

/// Joints closer than this share of the width are one.
const SAME: f64 = 1e-5;

fn bays(width: f64, joints: &[f64]) -> Vec<Bay> {
    let mut lines: Vec<f64> = joints.iter().copied().chain([0.0, width]).collect();
    lines.sort_by(f64::total_cmp);
    lines.dedup_by(|a, b| *a - *b < SAME * width);
    let joined = |line: f64| joints.iter().any(|joint| (joint - line).abs() < SAME * width);
    let bay = |ends: [f64; 2]| Bay { ends, joined: ends.map(joined) };
    lines.windows(2).map(|ends| bay([ends[0], ends[1]])).collect()
}

/// `reach` gives the width of a tension block from the width of plate that its weld serves.
/// Nothing if the blocks leave no room for compression.
pub(super) fn welded(
    width: f64,
    welds: &[f64],
    tension: f64,
    reach: impl Fn(f64) -> f64,
) -> Option<Profile> {
    let (mut profile, mut between) = (Profile::default(), Vec::new());
    for Bay { ends: [low, high], joined } in bays(width, welds) {
        let served = (high - low) / if joined == [true; 2] { 2.0 } else { 1.0 };
        let block = reach(served);
        if block > 0.5 * served * (1.0 + 1e-9) {
            return None;
        }
        let [from, to] = [low + block * f64::from(joined[0]), high - block * f64::from(joined[1])];
        let rest = -tension * block / (served - block);
        between.push(profile.0.len() + 2);
        profile.0.extend([[low, tension], [from, tension], [from, rest]]);
        profile.0.extend([[to, rest], [to, tension], [high, tension]]);
    }
    profile.balance(&between);
    Some(profile)
}

pub(super) fn rolled(width: f64, joints: &[f64], stress: f64) -> Profile {
    let mut profile = Profile::default();
    for Bay { ends: [low, high], joined } in bays(width, joints) {
        let [first, last] = joined.map(|joined| if joined { stress } else { -stress });
        let middle = [0.5 * (low + high), if joined == [true; 2] { -stress } else { 0.0 }];
        profile.0.extend([[low, first], middle, middle, [high, last]]);
    }
    let all: Vec<usize> = (0..profile.0.len()).step_by(2).collect();
    profile.balance(&all);
    profile
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_are_in_equilibrium_wherever_the_joints_are() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let joints: Vec<f64> =
                (0..random.usize(1..5)).map(|_| f64::from(random.u8(0..=10)) / 10.0).collect();
            let welded = welded(1.0, &joints, 1.0, |served| 0.2 * served).unwrap();
            for profile in [welded, rolled(1.0, &joints, 1.0)] {
                let left = profile.integrals([0.0, 1.0]);
                assert!(left.iter().all(|sum| sum.abs() < 1e-12), "{joints:?}: {left:?}");
            }
        }
    }

    #[test]
    fn a_plate_welded_on_both_edges_has_faulkners_compression() {
        let profile = welded(60.0, &[0.0, 60.0], 355.0, |_| 3.0).unwrap();
        assert!((profile.mean([20.0, 21.0], 0.0) + 355.0 * 6.0 / 54.0).abs() < 1e-9);
    }
}
