//! Cuts polygons into triangles.

use glam::{Vec2, Vec3};

/// Cutting takes cubic time at worst, so a polygon with more corners becomes a fan.
const MOST_CORNERS_TO_CUT: usize = 128;

/// Triangles that cover a polygon, as indices into `points`.
///
/// It cuts off one *ear* after another: a corner that bulges outwards, and whose triangle has no
/// other corner in it. What is left when there is no ear becomes a fan.
pub(super) fn triangulate(points: &[Vec3]) -> Vec<[usize; 3]> {
    let mut left = Vec::from_iter(0..points.len());
    let mut triangles = Vec::new();
    if (4..=MOST_CORNERS_TO_CUT).contains(&points.len()) {
        let flat = flatten(points);
        while left.len() > 3 {
            let triangle_at = |at: usize| [at - 1, at, at + 1].map(|at| left[at % left.len()]);
            let Some(at) = (1..=left.len()).find(|&at| is_ear(triangle_at(at), &left, &flat))
            else {
                break;
            };
            triangles.push(triangle_at(at));
            left.remove(at % left.len());
        }
    }
    triangles.extend((2..left.len()).map(|last| [left[0], left[last - 1], left[last]]));
    triangles
}

/// The points in the polygon's own plane, where it runs anticlockwise.
fn flatten(points: &[Vec3]) -> Vec<Vec2> {
    let origin = points[0];
    let normal: Vec3 = points.array_windows().map(|&[a, b]| (a - origin).cross(b - origin)).sum();
    let normal = normal.normalize_or(Vec3::Z);
    let right = normal.any_orthonormal_vector();
    let up = normal.cross(right);
    points
        .iter()
        .map(|&point| Vec2::new(right.dot(point - origin), up.dot(point - origin)))
        .collect()
}

fn is_ear(triangle: [usize; 3], corners: &[usize], flat: &[Vec2]) -> bool {
    let [a, b, c] = triangle.map(|corner| flat[corner]);
    let leftness = |from: Vec2, to: Vec2, point: Vec2| (to - from).perp_dot(point - from);
    let is_inside = |point: Vec2| {
        ![a, b, c].contains(&point)
            && [(a, b), (b, c), (c, a)].iter().all(|&(from, to)| leftness(from, to, point) >= 0.0)
    };
    leftness(a, b, c) > 0.0 && !corners.iter().any(|&corner| is_inside(flat[corner]))
}
