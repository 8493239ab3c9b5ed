//! One frame of motion, and the rotations that its angles stand for.

use glam::{BVec4A, Quat, Vec4};

/// One frame's numbers, with the sine and cosine of half of each, taken as an angle in degrees.
///
/// Not every number is an angle, but one loop over them all is faster than picking them out.
#[derive(Clone)]
pub(super) struct Row {
    pub numbers: Vec<f32>,
    sines: Vec<f32>,
    cosines: Vec<f32>,
}

impl Row {
    pub fn new(len: usize) -> Self {
        Self { numbers: vec![0.0; len], sines: vec![0.0; len], cosines: vec![0.0; len] }
    }

    /// Works out the sines and cosines. Call it once `numbers` are in.
    pub fn compute_half_angles(&mut self) {
        let results = self.sines.iter_mut().zip(&mut self.cosines);
        for (&degrees, (sine, cosine)) in self.numbers.iter().zip(results) {
            (*sine, *cosine) = sin_cos_of_half(degrees);
        }
    }
}

/// Unlike `sin_cos`, this makes no call, so the compiler can run it on several angles at once.
#[inline(always)]
fn sin_cos_of_half(degrees: f32) -> (f32, f32) {
    /// Floats this large have no fraction, so adding and subtracting it rounds to a whole number.
    const ROUNDER: f32 = 12_582_912.0;

    // A whole turn only changes the quaternion's sign, so it can be dropped. The half angle then
    // lies within ±90°, where the Taylor series below are exact to single precision.
    let whole_turns = (degrees * (1.0 / 360.0) + ROUNDER) - ROUNDER;
    let half = (degrees - 360.0 * whole_turns) * (std::f32::consts::PI / 360.0);

    // This is 1 - x²/a · (1 - x²/b · (1 - …)) for the divisors a, b, ….
    let series = |divisors: &[f32]| {
        let mut sum = 1.0;
        for divisor in divisors.iter().rev() {
            sum = 1.0 - half * half * divisor.recip() * sum;
        }
        sum
    };
    let sine = half * series(&[6.0, 20.0, 42.0, 72.0, 110.0]);
    let cosine = series(&[2.0, 12.0, 30.0, 56.0, 90.0, 132.0]);
    (sine, cosine)
}

/// A rotation about one axis, by one of a row's numbers.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    pub place_in_row: usize,
    /// The unit vector along X, Y or Z.
    pub axis: Vec4,
}

impl Turn {
    #[inline]
    pub fn rotation(&self, row: &Row) -> Quat {
        let at = self.place_in_row;
        Quat::from_vec4(self.axis * row.sines[at] + Vec4::W * row.cosines[at])
    }
}

/// The usual case of three turns about three different axes, with their product multiplied out.
///
/// Each component of that product is the sum of two terms, and each term takes a sine or a cosine
/// from every turn. The *direct* term takes the sine from the turn about the component's own axis,
/// and cosines from the others. The *crossed* term takes the opposite. The order of the axes only
/// decides the crossed terms' signs.
pub(super) struct EulerTurns {
    places_in_row: [usize; 3],
    /// For each turn, which of x, y, z and w is its axis.
    axis_masks: [BVec4A; 3],
    crossed_signs: Vec4,
}

impl EulerTurns {
    /// `None` unless there is exactly one turn about each axis.
    pub fn new(turns: &[Turn]) -> Option<Self> {
        let turns: [Turn; 3] = turns.try_into().ok()?;
        let [first, second, third] = turns.map(|turn| turn.axis);
        // This is 1 for XYZ, YZX and ZXY, -1 for the other orders, and 0 if an axis repeats.
        let parity = first.truncate().cross(second.truncate()).dot(third.truncate());
        (parity != 0.0).then(|| Self {
            places_in_row: turns.map(|turn| turn.place_in_row),
            axis_masks: turns.map(|turn| turn.axis.cmpne(Vec4::ZERO)),
            crossed_signs: (first - second + third - Vec4::W) * parity,
        })
    }

    #[inline(always)]
    pub fn rotation(&self, row: &Row) -> Quat {
        let mut direct = Vec4::ONE;
        let mut crossed = self.crossed_signs;
        for (&at, &is_own_axis) in self.places_in_row.iter().zip(&self.axis_masks) {
            let (sine, cosine) = (Vec4::splat(row.sines[at]), Vec4::splat(row.cosines[at]));
            direct *= Vec4::select(is_own_axis, sine, cosine);
            crossed *= Vec4::select(is_own_axis, cosine, sine);
        }
        Quat::from_vec4(direct + crossed)
    }
}
