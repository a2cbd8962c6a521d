//! Reads accessors, which are glTF's lists of vectors: interleaved or packed, quantized, sparse, or all zeros.

use std::array;
use std::cell::Cell;

use glam::Vec3;

use super::buffers::Buffers;
use super::json::{Accessor, BufferView, Component, Id, Root, Sparse};
use crate::effect::assets::mesh::triangles::{check_size, damaged};

/// A small file can ask for any amount of work, by naming the same accessor or mesh again and again. This many
/// vectors are enough for the largest mesh with a skin and a dozen morph targets.
const MOST_WORK: usize = 200_000_000;

pub struct Accessors<'a> {
    pub root: &'a Root,
    buffers: &'a Buffers<'a>,
    work_done: Cell<usize>,
}

impl<'a> Accessors<'a> {
    pub fn new(root: &'a Root, buffers: &'a Buffers<'a>) -> Self {
        Self { root, buffers, work_done: Cell::new(0) }
    }

    /// Called before any work on this many vectors.
    pub fn count_work(&self, vectors: usize) -> Result<(), String> {
        self.work_done.update(|done| done.saturating_add(vectors));
        if self.work_done.get() <= MOST_WORK {
            return Ok(());
        }
        Err("the scene reuses its data too many times; merge its meshes, and apply its morphs and skins".into())
    }

    pub fn count(&self, id: Id<Accessor>) -> Result<usize, String> {
        Ok(id.find(&self.root.accessors, "an accessor")?.count)
    }

    pub fn vectors(&self, id: Id<Accessor>) -> Result<Vec<Vec3>, String> {
        Ok(self.floats(id)?.into_iter().map(Vec3::from_array).collect())
    }

    /// Integers are converted too, which is all that `KHR_mesh_quantization` asks. Normalized ones span 0 or -1 to 1.
    pub fn floats<const N: usize>(&self, id: Id<Accessor>) -> Result<Vec<[f32; N]>, String> {
        let accessor = id.find(&self.root.accessors, "an accessor")?;
        let scaled = |value: f32, one: f32| if accessor.normalized { (value / one).max(-1.0) } else { value };
        match accessor.component_type {
            Component::I8 => self.read(accessor, |it| scaled(i8::from_le_bytes(it).into(), i8::MAX.into())),
            Component::U8 => self.read(accessor, |it| scaled(u8::from_le_bytes(it).into(), u8::MAX.into())),
            Component::I16 => self.read(accessor, |it| scaled(i16::from_le_bytes(it).into(), i16::MAX.into())),
            Component::U16 => self.read(accessor, |it| scaled(u16::from_le_bytes(it).into(), u16::MAX.into())),
            Component::U32 => self.read(accessor, |it| scaled(u32::from_le_bytes(it) as f32, u32::MAX as f32)),
            Component::F32 => self.read(accessor, f32::from_le_bytes),
            Component::Unknown => Err(wrong_type()),
        }
    }

    pub fn indices(&self, id: Id<Accessor>) -> Result<Vec<u32>, String> {
        let accessor = id.find(&self.root.accessors, "an accessor")?;
        let indices: Vec<[u32; 1]> = match accessor.component_type {
            Component::U8 => self.read(accessor, |it| u8::from_le_bytes(it).into()),
            Component::U16 => self.read(accessor, |it| u16::from_le_bytes(it).into()),
            Component::U32 => self.read(accessor, u32::from_le_bytes),
            _ => Err(wrong_type()),
        }?;
        Ok(indices.into_flattened())
    }

    /// Each element has `N` components, of `BYTES` bytes each.
    fn read<const N: usize, const BYTES: usize, T: Copy + Default>(
        &self,
        accessor: &Accessor,
        component: impl Fn([u8; BYTES]) -> T,
    ) -> Result<Vec<[T; N]>, String> {
        if !matches!((accessor.shape.as_str(), N), ("SCALAR", 1) | ("VEC3", 3) | ("VEC4", 4) | ("MAT4", 16)) {
            return Err(wrong_type());
        }
        let vectors = accessor.count.saturating_mul(N.div_ceil(4));
        check_size(vectors)?;
        self.count_work(vectors)?;
        let decode = |bytes: &[u8]| array::from_fn(|i| component(bytes.as_chunks().0[i]));
        let mut elements = match accessor.buffer_view {
            Some(view) => self.elements(view, accessor.byte_offset, accessor.count, N * BYTES)?.map(decode).collect(),
            None => vec![[T::default(); N]; accessor.count],
        };
        if let Some(sparse @ Sparse { count, values, .. }) = &accessor.sparse {
            self.count_work(*count)?;
            let values = self.elements(values.buffer_view, values.byte_offset, *count, N * BYTES)?;
            for (index, value) in self.sparse_indices(sparse)?.zip(values) {
                *elements.get_mut(index).ok_or_else(|| damaged("a sparse index is too large"))? = decode(value);
            }
        }
        Ok(elements)
    }

    fn sparse_indices(&self, Sparse { count, indices, .. }: &Sparse) -> Result<impl Iterator<Item = usize>, String> {
        let size = match indices.component_type {
            Some(Component::U8) => 1,
            Some(Component::U16) => 2,
            Some(Component::U32) => 4,
            _ => return Err(wrong_type()),
        };
        let little_endian = |bytes: &[u8]| bytes.iter().rfold(0, |index, &byte| index << 8 | usize::from(byte));
        Ok(self.elements(indices.buffer_view, indices.byte_offset, *count, size)?.map(little_endian))
    }

    /// The `size` bytes of each element, if they all lie within the view.
    fn elements(
        &self,
        view: Id<BufferView>,
        offset: Option<usize>,
        count: usize,
        size: usize,
    ) -> Result<impl Iterator<Item = &[u8]>, String> {
        let stride = view.find(&self.root.buffer_views, "a buffer view")?.byte_stride;
        let stride = stride.filter(|&stride| stride > 0).unwrap_or(size);
        let length = count.checked_sub(1).map_or(0, |last| last.saturating_mul(stride).saturating_add(size));
        let bytes = self.buffers.view(view)?.get(offset.unwrap_or(0)..).and_then(|bytes| bytes.get(..length));
        let bytes = bytes.ok_or_else(|| damaged("an accessor lies outside its buffer"))?;
        Ok((0..count).map(move |i| &bytes[i * stride..][..size]))
    }
}

fn wrong_type() -> String {
    damaged("an accessor has the wrong type")
}

/// Lists that describe the same vertices or instances must be equally long.
pub fn of_length<T>(length: usize, list: Vec<T>) -> Result<Vec<T>, String> {
    if list.len() == length { Ok(list) } else { Err(damaged("its attributes differ in length")) }
}
