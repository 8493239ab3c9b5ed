//! A mesh's morph targets on the GPU.
//!
//! A face may have dozens of morphs that each move a few of the mesh's vertices, so a value for
//! every vertex and morph would be mostly zeros. Instead, all shifts lie in one list, sorted by
//! vertex, and each corner knows the range of its vertex's shifts. The shader walks that range and
//! looks up the weight of each shift's morph. Only the weights change from frame to frame.

use std::marker::PhantomData;

use three_d::core::{
    Context, Interpolation, Program, Texture2D, TextureDataType, VertexBuffer, Wrapping,
};

use super::canvas::{DrawError, check_errors, forget_errors};
use super::corners::per_corner;
use crate::rig::Mesh;

/// What skin.vert needs to morph one mesh.
pub(super) struct GpuMorphs {
    shift_ranges: VertexBuffer<[u32; 2]>,
    /// The fourth number is the index of the shift's morph.
    position_shifts: Table<[f32; 4]>,
    normal_shifts: Table<[f32; 3]>,
    weights: Table<f32>,
}

impl GpuMorphs {
    /// `most_side` is the longest side of a texture.
    pub fn new(context: &Context, mesh: &Mesh, most_side: u32) -> Result<Self, DrawError> {
        let starts = shift_starts(mesh);
        let shift_count = starts[mesh.vertices.len()];
        forget_errors(context);
        let morphs = Self {
            position_shifts: Table::new(context, shift_count, most_side)?,
            normal_shifts: Table::new(context, shift_count, most_side)?,
            weights: Table::new(context, mesh.morphs.len(), most_side)?,
            shift_ranges: per_corner(context, mesh, |corner| {
                let vertex = corner.vertex as usize;
                [starts[vertex] as u32, starts[vertex + 1] as u32]
            }),
        };

        let mut positions = vec![[0.0; 4]; shift_count];
        let mut normals = vec![[0.0; 3]; shift_count];
        let mut next_places = starts;
        for (index, morph) in mesh.morphs.iter().enumerate() {
            for shift in &morph.shifts {
                let place = &mut next_places[shift.vertex as usize];
                positions[*place] = shift.position.extend(index as f32).into();
                normals[*place] = shift.normal.into();
                *place += 1;
            }
        }
        morphs.position_shifts.fill(positions);
        morphs.normal_shifts.fill(normals);
        check_errors(context)?;
        Ok(morphs)
    }

    /// Takes one weight for each morph.
    pub fn set_weights(&self, weights: &[f32]) {
        self.weights.fill(weights.to_vec());
    }

    /// The program must have been compiled with morphs.
    pub fn send_to(&self, program: &Program) {
        program.use_vertex_attribute("shift_range", &self.shift_ranges);
        program.use_texture("position_shifts", &self.position_shifts.texture);
        program.use_texture("morph_weights", &self.weights.texture);
        // A shadow has no use for normals.
        if program.requires_uniform("normal_shifts") {
            program.use_texture("normal_shifts", &self.normal_shifts.texture);
        }
    }
}

/// Where each vertex's shifts start in the list, and lastly the length of the list.
fn shift_starts(mesh: &Mesh) -> Vec<usize> {
    let mut starts = vec![0; mesh.vertices.len() + 1];
    for shift in mesh.morphs.iter().flat_map(|morph| &morph.shifts) {
        starts[shift.vertex as usize + 1] += 1;
    }
    for vertex in 0..mesh.vertices.len() {
        starts[vertex + 1] += starts[vertex];
    }
    starts
}

/// A list that runs from row to row of a texture, as `entry` in skin.vert reads it.
struct Table<T> {
    texture: Texture2D,
    entry: PhantomData<T>,
}

impl<T: TextureDataType + Default> Table<T> {
    fn new(context: &Context, len: usize, most_side: u32) -> Result<Self, DrawError> {
        let [width, height] = table_size(len, most_side).ok_or(DrawError::MorphsTooLarge)?;
        let (nearest, clamp) = (Interpolation::Nearest, Wrapping::ClampToEdge);
        let texture =
            Texture2D::new_empty::<T>(context, width, height, nearest, nearest, None, clamp, clamp);
        Ok(Self { texture, entry: PhantomData })
    }

    fn fill(&self, mut entries: Vec<T>) {
        let texel_count = self.texture.width() as usize * self.texture.height() as usize;
        entries.resize(texel_count, T::default());
        self.texture.fill(&entries);
    }
}

/// A square is the shape that holds the most. `None` if even the largest is too small.
fn table_size(len: usize, most_side: u32) -> Option<[u32; 2]> {
    let len = len.max(1);
    let width = (len - 1).isqrt() + 1;
    (width <= most_side as usize).then(|| [width as u32, len.div_ceil(width) as u32])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_takes_all_that_the_largest_texture_holds_and_no_more() {
        assert_eq!(table_size(0, 1024), Some([1, 1]));
        assert_eq!(table_size(5, 1024), Some([3, 2]));
        assert_eq!(table_size(1024 * 1024, 1024), Some([1024, 1024]));
        assert_eq!(table_size(1024 * 1024 + 1, 1024), None);
    }
}
