//! The numbers that set the default size of elements, for each kind of analysis.
//!
//! They are for 16-node elements, and were chosen by comparing seeded random structures with finer
//! meshes; `scripts/mesh_accuracy.py` and `scripts/everyday.py` repeat that.

/// A size given as a count is the shorter side of the panel over that count.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Density {
    /// Elements to the half-wave of a buckle: along x, and across it.
    pub per_half_wave: [f64; 2],
    /// The same across the wall of a section, which sheds its load to the folds with no grading.
    pub across_section: f64,
    /// The same under patch loads alone, where the grading at the patch does the rest.
    pub per_half_wave_beside_patch: f64,
    /// The fewest elements along x and y of a panel, and the same under patch loads alone.
    pub fewest: f64,
    pub fewest_beside_patch: [f64; 2],
    /// How much smaller than for buckling the elements are at holes and concentrated loads.
    pub fineness: f64,
    /// The count at a supported edge, to which a buckled plate sheds its load; 0 for no grading.
    pub at_compressed_edge: f64,
    /// The same under pressure, where a compression ring or a plastic hinge forms.
    pub at_pressed_edge: f64,
    /// The count within a panel under pressure, where yield lines cross it; 0 for no grading.
    pub at_yield_lines: f64,
    /// Elements to the depth of the buckle under a patch: along x and y.
    pub in_patch_buckle: [f64; 2],
    /// Whether the web may fold under a patch, which it does within a few thicknesses of the edge.
    pub folds: bool,
    /// The size on a cylinder that buckles along its meridians, over √(r t): along and around it.
    pub on_cylinder: [f64; 2],
    /// The gain in size per unit of distance from where small elements are wanted.
    pub growth: f64,
}

impl Density {
    /// A cubic element shows a half-wave to a few parts in ten thousand of its buckling factor.
    pub const BUCKLING: Self = Self {
        per_half_wave: [1.5; 2],
        across_section: 1.5,
        per_half_wave_beside_patch: 1.5,
        fewest: 3.0,
        fewest_beside_patch: [3.0; 2],
        fineness: 1.0,
        at_compressed_edge: 0.0,
        at_pressed_edge: 0.0,
        at_yield_lines: 0.0,
        in_patch_buckle: [1.6; 2],
        folds: false,
        on_cylinder: [1.5, 3.0],
        growth: 0.8,
    };

    /// Stresses converge more slowly than a buckling factor does.
    pub const STATICS: Self = Self {
        per_half_wave: [3.0; 2],
        across_section: 3.0,
        per_half_wave_beside_patch: 2.0,
        fewest_beside_patch: [3.0, 4.0],
        fineness: 1.5,
        in_patch_buckle: [3.3; 2],
        on_cylinder: [1.3, 2.6],
        ..Self::BUCKLING
    };

    pub const ELASTIC_PATH: Self =
        Self { at_compressed_edge: 14.0, at_pressed_edge: 45.0, ..Self::STATICS };

    /// Enough for the whole of a plastic path, with no check on the solution.
    pub const PLASTIC_PATH: Self = Self {
        per_half_wave: [4.0; 2],
        across_section: 4.0,
        fewest_beside_patch: [2.0; 2],
        fineness: 2.0,
        at_yield_lines: 7.0,
        in_patch_buckle: [1.2; 2],
        folds: true,
        on_cylinder: [1.2, 2.4],
        ..Self::ELASTIC_PATH
    };

    /// The start of a search for a peak. It shows every buckle, and is refined as the solution asks.
    pub const PEAK: Self = Self {
        per_half_wave: [1.2, 1.1],
        across_section: 1.4,
        per_half_wave_beside_patch: 1.2,
        fewest: 4.0,
        fineness: 1.0,

        at_pressed_edge: 7.0,
        at_yield_lines: 5.0,
        in_patch_buckle: [1.4, 2.2],
        on_cylinder: [1.7, 3.2],
        growth: 1.2,
        ..Self::PLASTIC_PATH
    };
}

/// Elements to a half-wave on a one-way foundation, which gives the buckles sharper flanks.
pub(super) const PER_FLATTENED_WAVE: f64 = 3.0;
/// The counts above suit this many modes. Finer detail grows as the square root of their number.
pub(super) const USUAL_MODES: f64 = 3.0;
/// More modes than this are refused when the model is made.
pub(super) const MOST_MODES: usize = 200;
/// Beyond this many times the buckling load, buckles flatten and stress gathers at their borders.
pub(super) const FAR_PAST_BUCKLING: f64 = 3.0;
/// Elements then shrink with this power of the load, to half their size at most.
pub(super) const SHRINKING_POWER: f64 = 0.25;
pub(super) const MOST_SHRINKING: f64 = 2.0;
/// A wall that buckles later than the first has elements larger by this power of the ratio.
pub(super) const RESERVE_POWER: f64 = 0.7;

/// A web under bending buckles in its compressed part alone, if its shear stress is less than this
/// share of the compression. The rest then needs only so many elements to the depth.
pub(super) const SLIGHT_SHEAR: f64 = 0.25;
pub(super) const IN_TENSION: f64 = 2.0;
/// Stiffeners take much of the load from the edges, so a checked mesh has only this count there.
pub(super) const AT_EDGE_OF_STIFFENED: f64 = 7.0;
/// No half-wave is taken to be longer than this many times the shorter side.
pub(super) const LONGEST_HALF_WAVE: f64 = 2.0;
/// Elements to the half-wave of a disturbance that dies away on a foundation.
pub(super) const PER_BEDDED_WAVE: f64 = 8.0;
/// The size at the end of a stiffener that crosses the compression, over its height.
pub(super) const AT_STIFFENER_END: f64 = 0.6;
/// The supported strip of an outstand wrinkles in short waves: elements to its width, and the
/// most to its length.
pub(super) const IN_WRINKLES: [f64; 2] = [8.0, 60.0];
/// The most elements along a side for the sake of yield lines.
pub(super) const MOST_FOR_YIELD_LINES: f64 = 30.0;
/// A load or support is concentrated if it covers at most this share of the shorter side; and the
/// count there.
pub(super) const CONCENTRATED_ON_PANEL: f64 = 0.25;
pub(super) const AT_CONCENTRATED_LOAD: f64 = 7.0;
/// The same on a section: the share of its girth, and the size there over the girth.
pub(super) const CONCENTRATED_ON_SECTION: f64 = 0.1;
pub(super) const AT_LOAD_ON_SECTION: f64 = 0.05;
/// The longest element of a section in statics, over its girth.
pub(super) const LONGEST_IN_STATICS: f64 = 2.0;
/// Where such a member is held, its elements are as long as this share of its girth.
pub(super) const AT_HELD_SECTION: f64 = 0.5;
/// The fewest elements along a member with a checked mesh, so that a plastic hinge can form in it
/// and a rigid end disturbs only a part of it.
pub(super) const FEWEST_ALONG_MEMBER: f64 = 8.0;

/// Elements under a patch are as long as it is, between these counts.
pub(super) const UNDER_PATCH: [f64; 2] = [8.0, 4.0];
/// Sizes at the fold under a patch, each in web thicknesses and as a count that it must not fall
/// below: along the edge, across it, and the distance that the fold runs on beside the patch.
pub(super) const ALONG_FOLD: [f64; 2] = [25.0, 5.0];
pub(super) const ACROSS_FOLD: [f64; 2] = [2.2, 30.0];
pub(super) const BESIDE_FOLD: [f64; 2] = [13.0, 10.0];
/// The least growth away from that fold.
pub(super) const GROWTH_FROM_FOLD: f64 = 1.0;
/// A stiff ram bears hardest at its corners, where elements are this share of the size.
pub(super) const AT_RAM_CORNER: f64 = 0.5;
/// The depth of the buckle under a patch, over the shorter side.
pub(super) const PATCH_BUCKLE_DEPTH: f64 = 0.4;
/// Elements across that buckle on an elastic path, if a flange spreads the load.
pub(super) const IN_SPREAD_PATCH_BUCKLE: f64 = 1.8;
/// A stiffener within this share of the depth from a loaded edge bounds no buckle.
pub(super) const AT_LOADED_EDGE: f64 = 0.05;

/// The size at a hole's sharp corner, where stresses are singular, over its smaller half-width.
pub(super) const AT_HOLE_CORNER: f64 = 0.25;
/// The sizes along the rim of a round hole and across it, over its radius.
pub(super) const ALONG_RIM: f64 = 0.8;
pub(super) const ACROSS_RIM: f64 = 0.6;
/// The most that one element turns through: a right angle, and a little for rounding.
pub(super) const MOST_TURN: f64 = 1.01 * std::f64::consts::FRAC_PI_2;
/// A curve needs less of a low order than a buckle does: the least relative size on an outline.
pub(super) const LEAST_ON_OUTLINE: f64 = 0.3;

/// The size along a cylinder at its ends, rings and welds, over that between them.
pub(super) const AT_CYLINDER_END: f64 = 0.65;
/// The most that an element turns through round a cylinder, in radians.
pub(super) const AROUND_CYLINDER: f64 = 1.01 * std::f64::consts::FRAC_PI_4;
/// Elements to a bay between rings, for a half-wave under pressure; and how many times more the
/// slanting buckles of torsion need.
pub(super) const IN_BAY: f64 = 4.5;
pub(super) const IN_TWISTED_BAY: f64 = 1.7;
/// In statics a cylinder's elements may be this many times as large as for buckling.
pub(super) const UNBUCKLED_CYLINDER: f64 = 2.0;
/// Elements across a dimple.
pub(super) const IN_DIMPLE: f64 = 3.0;
/// Elements to a whole wave of a sinusoidal web, less a little for rounding.
pub(super) const IN_CORRUGATION: f64 = 3.99;
