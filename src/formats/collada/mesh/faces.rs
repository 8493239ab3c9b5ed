//! The elements that list faces, as triangles of corners.

use glam::Vec3;

use super::polygon::triangulate;
use crate::formats::io::Element;
use crate::rig::{Code, Fallible};

pub(super) fn lists_faces(element: Element) -> bool {
    matches!(element.name(), "triangles" | "polylist" | "polygons" | "tristrips" | "trifans")
}

/// The triangles of such an element. `lists` has the corners of each of its [`index_lists`].
pub(super) fn triangles(
    faces: Element,
    lists: &[Vec<u32>],
    position_of: impl Fn(u32) -> Vec3,
) -> Fallible<Vec<[u32; 3]>> {
    let mut triangles = Vec::new();
    let mut add_polygon = |corners: &[u32]| {
        if let &[a, b, c] = corners {
            return triangles.push([a, b, c]);
        }
        let points = Vec::from_iter(corners.iter().map(|&corner| position_of(corner)));
        triangles
            .extend(triangulate(&points).iter().map(|triangle| triangle.map(|at| corners[at])));
    };

    match faces.name() {
        "polylist" => {
            let corners = lists.concat();
            let counts =
                faces.child("vcount").map(Element::indices).transpose()?.unwrap_or_default();
            let total: u64 = counts.iter().map(|&count| u64::from(count)).sum();
            if total != corners.len() as u64 {
                let message =
                    format!("<vcount> counts {total} corners, but <p> has {}", corners.len());
                return Err(faces.fault(Code::Malformed, message));
            }
            let mut rest = corners.as_slice();
            for count in counts {
                let (polygon, later) = rest.split_at(count as usize);
                add_polygon(polygon);
                rest = later;
            }
        }
        "polygons" => {
            for corners in lists {
                add_polygon(corners);
            }
        }
        "triangles" => {
            for corners in lists {
                let (whole, surplus) = corners.as_chunks();
                if !surplus.is_empty() {
                    return Err(
                        faces.fault(Code::Malformed, "<p> ends in the middle of a triangle")
                    );
                }
                triangles.extend(whole);
            }
        }
        "trifans" => {
            for corners in lists {
                triangles.extend(corners.array_windows().skip(1).map(|&[b, c]| [corners[0], b, c]));
            }
        }
        _ => {
            for strip in lists {
                // Every other triangle of a strip is listed the other way round.
                let windows = strip.array_windows().enumerate();
                triangles.extend(
                    windows
                        .map(|(nth, &[a, b, c])| if nth % 2 == 0 { [a, b, c] } else { [b, a, c] }),
                );
            }
        }
    }
    Ok(triangles)
}

/// Its `p` elements. A polygon with holes gives its outline.
pub(super) fn index_lists(faces: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    faces.children().filter_map(|child| match child.name() {
        "p" => Some(child),
        "ph" => {
            child.report(Code::ValueIgnored, "a polygon's holes are drawn filled");
            child.child("p")
        }
        _ => None,
    })
}
