//! Reads accessors, which are glTF's lists of vectors: interleaved or packed, quantized, sparse, or all zeros.

use std::array;
use std::cell::Cell;

use glam::{Vec3, Vec4};
use gltf_json::accessor::sparse::Sparse;
use gltf_json::accessor::{ComponentType, GenericComponentType, Type};
use gltf_json::buffer::View;
use gltf_json::validation::Checked::Valid;
use gltf_json::{Accessor, Index};

use super::buffers::Buffers;
use super::json::{Root, find, size};
use crate::effect::assets::mesh::triangles::{check_size, damaged};

/// A small file can ask for any amount of work, by naming the same accessor or mesh again and again. This many
/// vectors are enough for the largest mesh with a skin and a dozen morph targets.
const MOST_WORK: usize = 200_000_000;

pub struct Accessors<'a> {
    pub root: &'a Root,
    pub buffers: &'a Buffers<'a>,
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

    pub fn count(&self, id: Index<Accessor>) -> Result<usize, String> {
        Ok(size(find(&self.root.accessors, id, "an accessor")?.count))
    }

    pub fn vectors(&self, id: Index<Accessor>) -> Result<Vec<Vec3>, String> {
        Ok(self.floats(id)?.into_iter().map(Vec3::from_array).collect())
    }

    /// Integers are converted too, which is all that `KHR_mesh_quantization` asks. Normalized ones span 0 or -1 to 1.
    pub fn floats<const N: usize>(&self, id: Index<Accessor>) -> Result<Vec<[f32; N]>, String> {
        self.converted(id, self.typed(id)?.0.normalized)
    }

    /// RGB or RGBA. Integers are always normalized, even where an exporter has not said so.
    pub fn colors(&self, id: Index<Accessor>) -> Result<Vec<Vec4>, String> {
        Ok(if self.typed(id)?.0.type_ == Valid(Type::Vec3) {
            self.converted(id, true)?.into_iter().map(|color| Vec3::from_array(color).extend(1.0)).collect()
        } else {
            self.converted(id, true)?.into_iter().map(Vec4::from_array).collect()
        })
    }

    fn converted<const N: usize>(&self, id: Index<Accessor>, is_normalized: bool) -> Result<Vec<[f32; N]>, String> {
        let (accessor, component) = self.typed(id)?;
        let scaled = |value: f32, one: f32| if is_normalized { (value / one).max(-1.0) } else { value };
        match component {
            ComponentType::I8 => self.read(accessor, |it| scaled(i8::from_le_bytes(it).into(), i8::MAX.into())),
            ComponentType::U8 => self.read(accessor, |it| scaled(u8::from_le_bytes(it).into(), u8::MAX.into())),
            ComponentType::I16 => self.read(accessor, |it| scaled(i16::from_le_bytes(it).into(), i16::MAX.into())),
            ComponentType::U16 => self.read(accessor, |it| scaled(u16::from_le_bytes(it).into(), u16::MAX.into())),
            ComponentType::U32 => self.read(accessor, |it| scaled(u32::from_le_bytes(it) as f32, u32::MAX as f32)),
            ComponentType::F32 => self.read(accessor, f32::from_le_bytes),
        }
    }

    pub fn indices(&self, id: Index<Accessor>) -> Result<Vec<u32>, String> {
        let (accessor, component) = self.typed(id)?;
        let indices: Vec<[u32; 1]> = match component {
            ComponentType::U8 => self.read(accessor, |it| u8::from_le_bytes(it).into()),
            ComponentType::U16 => self.read(accessor, |it| u16::from_le_bytes(it).into()),
            ComponentType::U32 => self.read(accessor, u32::from_le_bytes),
            _ => Err(wrong_type()),
        }?;
        Ok(indices.into_flattened())
    }

    fn typed(&self, id: Index<Accessor>) -> Result<(&Accessor, ComponentType), String> {
        let accessor = find(&self.root.accessors, id, "an accessor")?;
        let Valid(GenericComponentType(component)) = accessor.component_type else { return Err(wrong_type()) };
        Ok((accessor, component))
    }

    /// Each element has `N` components, of `BYTES` bytes each.
    fn read<const N: usize, const BYTES: usize, T: Copy + Default>(
        &self,
        accessor: &Accessor,
        component: impl Fn([u8; BYTES]) -> T,
    ) -> Result<Vec<[T; N]>, String> {
        if !matches!(accessor.type_, Valid(shape) if shape.multiplicity() == N && shape != Type::Mat2) {
            return Err(wrong_type());
        }
        let count = size(accessor.count);
        let vectors = count.saturating_mul(N.div_ceil(4));
        check_size(vectors)?;
        self.count_work(vectors)?;
        let decode = |bytes: &[u8]| array::from_fn(|i| component(bytes.as_chunks().0[i]));
        let mut elements = match accessor.buffer_view {
            Some(view) => self.elements(view, size(accessor.byte_offset), count, N * BYTES)?.map(decode).collect(),
            None => vec![[T::default(); N]; count],
        };
        if let Some(sparse @ Sparse { count, values, .. }) = &accessor.sparse {
            self.count_work(size(*count))?;
            let values = self.elements(values.buffer_view, size(values.byte_offset), size(*count), N * BYTES)?;
            for (index, value) in self.sparse_indices(sparse)?.zip(values) {
                *elements.get_mut(index).ok_or_else(|| damaged("a sparse index is too large"))? = decode(value);
            }
        }
        Ok(elements)
    }

    fn sparse_indices(&self, Sparse { count, indices, .. }: &Sparse) -> Result<impl Iterator<Item = usize>, String> {
        let Valid(component) = indices.component_type else { return Err(wrong_type()) };
        let (offset, count) = (size(indices.byte_offset), size(*count));
        let little_endian = |bytes: &[u8]| bytes.iter().rfold(0, |index, &byte| index << 8 | usize::from(byte));
        Ok(self.elements(indices.buffer_view, offset, count, component.0.size())?.map(little_endian))
    }

    /// The `size` bytes of each element, if they all lie within the view.
    fn elements(
        &self,
        view: Index<View>,
        offset: usize,
        count: usize,
        size: usize,
    ) -> Result<impl Iterator<Item = &[u8]>, String> {
        let stride = find(&self.root.buffer_views, view, "a buffer view")?.byte_stride;
        let stride = stride.map(|stride| stride.0).filter(|&stride| stride > 0).unwrap_or(size);
        let length = count.checked_sub(1).map_or(0, |last| last.saturating_mul(stride).saturating_add(size));
        let bytes = self.buffers.view(view)?.get(offset..).and_then(|bytes| bytes.get(..length));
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
