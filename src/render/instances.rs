//! The buffers that hold a value for each bone, line or ball of a draw.

use std::cell::RefCell;
use std::collections::HashMap;

use three_d::core::{Context, InstanceBuffer, Program};

/// One buffer for each name of an attribute, kept from draw to draw and from frame to frame.
/// OpenGL sees to it that refilling one does not disturb a draw that is still under way.
#[derive(Default)]
pub(super) struct InstanceBuffers(RefCell<HashMap<&'static str, InstanceBuffer<[f32; 4]>>>);

impl InstanceBuffers {
    /// Gives the program a value for each instance, if it has this attribute.
    pub fn send(
        &self,
        context: &Context,
        program: &Program,
        attribute: &'static str,
        values: &[[f32; 4]],
    ) {
        if program.requires_attribute(attribute) {
            let mut buffers = self.0.borrow_mut();
            let buffer = buffers.entry(attribute).or_insert_with(|| InstanceBuffer::new(context));
            buffer.fill(values);
            program.use_instance_attribute(attribute, buffer);
        }
    }
}
