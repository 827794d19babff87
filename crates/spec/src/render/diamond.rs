//! The diamond-exit rule for lines.

use crate::{LineRule, Point};

/// Stands for a vanishing amount, and the next for its square. Both lie far below any sub-pixel
/// grid in use and far above the noise of `f64`.
const NUDGE: f64 = 1.0 / (1u64 << 26) as f64;
const SMALLER_NUDGE: f64 = NUDGE / 1024.0;

/// Whether the line meets the diamond around `center` and does not end inside it.
pub(crate) fn exits(rule: LineRule, [from, to]: [Point; 2], center: Point) -> bool {
    let nudge = match rule {
        LineRule::OpenGl => [-NUDGE, SMALLER_NUDGE],
        _ => [-SMALLER_NUDGE, -NUDGE],
    };
    let y_major = (to[1] - from[1]).abs() > (to[0] - from[0]).abs();
    // Turned by 45 degrees, the diamond is the square from -0.5 to 0.5.
    let turned = |point: Point| {
        let [x, y] = [point[0] - center[0], point[1] - center[1]];
        if rule == LineRule::Direct3D && y_major && [x, y] == [0.5, 0.0] {
            // For these lines, Direct3D's diamond includes its right corner.
            return [0.5 - NUDGE; 2];
        }
        let [x, y] = [x + nudge[0], y + nudge[1]];
        [x + y, x - y]
    };
    let (from, to) = (turned(from), turned(to));
    let ends_inside = to.iter().all(|value| value.abs() < 0.5);
    !ends_inside && meets_square([from, to], 0.5)
}

/// Whether a segment meets the open square from `-half` to `half`.
pub(crate) fn meets_square([from, to]: [Point; 2], half: f64) -> bool {
    let apart = |axis: usize| from[axis].min(to[axis]) >= half || from[axis].max(to[axis]) <= -half;
    let reach = half * ((to[0] - from[0]).abs() + (to[1] - from[1]).abs());
    let side = from[0] * to[1] - from[1] * to[0];
    !apart(0) && !apart(1) && (side.abs() < reach || from == to)
}
