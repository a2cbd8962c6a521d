//! Lays particles out in planes, as the GPU's buffers hold them.

use rayon::prelude::*;

use crate::interface::{AttributeSet, BLOCK_SLOTS, Particle};

/// The contents of a state buffer.
pub fn state_planes(particles: &[Particle]) -> Vec<[u32; 4]> {
    in_planes(particles, &[0, 1])
}

/// The contents of an attribute buffer. `stored` must not be empty.
pub fn attribute_planes(particles: &[Particle], stored: AttributeSet) -> Vec<u32> {
    in_planes(particles, &stored.words().collect::<Vec<_>>())
}

/// Takes each particle as an array of `T`, and makes a plane of each of these `elements` of it.
fn in_planes<T: bytemuck::Pod + Send>(particles: &[Particle], elements: &[usize]) -> Vec<T> {
    const SLOTS: usize = BLOCK_SLOTS as usize;
    let mut planes = bytemuck::zeroed_vec(particles.len().next_multiple_of(SLOTS) * elements.len());
    let blocks = planes.par_chunks_mut(SLOTS * elements.len()).zip(particles.par_chunks(SLOTS));
    blocks.with_min_len(256).for_each(|(block, particles)| {
        for (plane, &element) in block.chunks_mut(SLOTS).zip(elements) {
            for (value, particle) in plane.iter_mut().zip(particles) {
                *value = bytemuck::cast_slice(std::slice::from_ref(particle))[element];
            }
        }
    });
    planes
}
