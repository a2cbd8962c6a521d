//! The triangles of a glTF or GLB scene.
//!
//! This reads the JSON types directly, because the `gltf` crate's validator and accessor readers panic on some
//! damaged files.

use std::borrow::Cow;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT as BASE64;
use glam::{Mat3, Mat4, Quat, Vec3};
use gltf::json::accessor::{ComponentType, GenericComponentType, Type};
use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::validation::Checked::Valid;
use gltf::json::{Accessor, Index, Node, Root};
use percent_encoding::percent_decode_str;

use super::triangles::{MOST_BYTES, Mesh, check_size, damaged};
use crate::effect::assets::file;

/// Buffers are found relative to `folder`, and their paths added to `files`.
pub fn parse(bytes: &[u8], folder: &Path, files: &mut Vec<PathBuf>) -> Result<Mesh, String> {
    let (json, mut embedded) = match bytes {
        // The crate subtracts the header from this length without checking it.
        [b'g', b'l', b'T', b'F', _, _, _, _, 0..12, 0, 0, 0, ..] => return Err(damaged("its length is wrong")),
        [b'g', b'l', b'T', b'F', ..] => gltf::Glb::from_slice(bytes).map(|glb| (glb.json, glb.bin)).map_err(damaged)?,
        _ => (file::decode(bytes)?.into_bytes().into(), None),
    };
    let root = Root::from_slice(&json).map_err(damaged)?;
    let is_packing = |name: &&String| name.ends_with("_compression") || name.ends_with("_quantization");
    if let Some(extension) = root.extensions_required.iter().find(is_packing) {
        return Err(format!("the mesh needs {extension}; export it without compression"));
    }
    let mut buffers = Vec::new();
    let mut total = 0;
    for buffer in &root.buffers {
        let bytes = match &buffer.uri {
            Some(uri) => Cow::Owned(read_uri(uri, folder, files)?),
            None => embedded.take().unwrap_or_default(),
        };
        total += bytes.len() as u64;
        if total > MOST_BYTES {
            return Err(file::too_large(MOST_BYTES));
        }
        buffers.push(bytes);
    }
    Scene { root, buffers }.flatten()
}

fn read_uri(uri: &str, folder: &Path, files: &mut Vec<PathBuf>) -> Result<Vec<u8>, String> {
    if let Some((_, data)) = uri.strip_prefix("data:").and_then(|uri| uri.split_once(',')) {
        return BASE64.decode(data).map_err(damaged);
    }
    let path = file::locate(folder, &percent_decode_str(uri).decode_utf8_lossy());
    files.push(path.clone());
    file::read(&path, MOST_BYTES).map_err(|problem| format!("{}: {problem}", path.display()))
}

struct Scene<'a> {
    root: Root,
    buffers: Vec<Cow<'a, [u8]>>,
}

impl Scene<'_> {
    fn flatten(&self) -> Result<Mesh, String> {
        let root = &self.root;
        let mut placed = Vec::new();
        match root.scenes.get(root.scene.map_or(0, |scene| scene.value())) {
            None => placed.extend(root.meshes.iter().map(|mesh| (mesh, Mat4::IDENTITY))),
            Some(scene) => {
                let mut pending: Vec<_> = scene.nodes.iter().map(|&node| (node, Mat4::IDENTITY)).collect();
                let mut seen = HashSet::new();
                while let Some((index, outer)) = pending.pop() {
                    let node = root.get(index).filter(|_| seen.insert(index.value()));
                    let node = node.ok_or_else(|| damaged("its nodes do not form a tree"))?;
                    let transform = outer * local_transform(node);
                    pending.extend(node.children.iter().flatten().map(|&child| (child, transform)));
                    if let Some(mesh) = node.mesh {
                        placed.push((root.get(mesh).ok_or_else(|| damaged("a node lacks its mesh"))?, transform));
                    }
                }
            }
        }
        check_size(3 * placed.iter().map(|(mesh, _)| mesh.primitives.len()).sum::<usize>())?;
        let mut whole = Mesh::default();
        for (mesh, transform) in placed {
            for primitive in &mesh.primitives {
                whole.append(self.part(primitive, transform)?)?;
            }
        }
        Ok(whole)
    }

    fn part(&self, primitive: &Primitive, transform: Mat4) -> Result<Mesh, String> {
        let Valid(mode @ (Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan)) = primitive.mode else {
            return Ok(Mesh::default());
        };
        let attribute = |name| primitive.attributes.get(&Valid(name)).map_or(Ok(Vec::new()), |&at| self.vectors(at));
        let (positions, normals) = (attribute(Semantic::Positions)?, attribute(Semantic::Normals)?);
        let order =
            primitive.indices.map_or_else(|| Ok((0..positions.len() as u32).collect()), |at| self.indices(at))?;
        let mut triangles: Vec<_> = match mode {
            Mode::TriangleStrip => {
                (order.windows(3).enumerate()).map(|(i, w)| [w[0], w[1 + i % 2], w[2 - i % 2]]).collect()
            }
            Mode::TriangleFan => order.windows(2).skip(1).map(|edge| [order[0], edge[0], edge[1]]).collect(),
            _ => order.as_chunks().0.to_vec(),
        };
        let linear = Mat3::from_mat4(transform);
        if linear.determinant() < 0.0 {
            triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        }
        let normal_transform = linear.inverse().transpose();
        Ok(Mesh {
            positions: positions.iter().map(|&point| linear * point + transform.w_axis.truncate()).collect(),
            normals: normals.iter().map(|&normal| normal_transform * normal).collect(),
            indices: triangles.into_flattened(),
        })
    }

    fn vectors(&self, accessor: Index<Accessor>) -> Result<Vec<Vec3>, String> {
        self.read(accessor, Type::Vec3, &[ComponentType::F32], |bytes| {
            Vec3::from(std::array::from_fn(|axis| f32::from_le_bytes(bytes.as_chunks().0[axis])))
        })
    }

    fn indices(&self, accessor: Index<Accessor>) -> Result<Vec<u32>, String> {
        self.read(accessor, Type::Scalar, &[ComponentType::U8, ComponentType::U16, ComponentType::U32], |bytes| {
            bytes.iter().rfold(0, |index, &byte| index << 8 | u32::from(byte))
        })
    }

    /// Decodes each element of an accessor, if it has the expected type and lies within its buffer.
    fn read<T>(
        &self,
        accessor: Index<Accessor>,
        shape: Type,
        components: &[ComponentType],
        decode: fn(&[u8]) -> T,
    ) -> Result<Vec<T>, String> {
        let accessor = self.root.get(accessor).ok_or_else(|| damaged("an accessor is missing"))?;
        if accessor.sparse.is_some() {
            return Err("the mesh has a sparse accessor; export it without".into());
        }
        let size = match (accessor.type_, accessor.component_type) {
            (Valid(found), Valid(GenericComponentType(component)))
                if found == shape && components.contains(&component) =>
            {
                shape.multiplicity() * component.size()
            }
            _ => return Err(damaged("an accessor has the wrong type")),
        };
        let length = |bytes: u64| usize::try_from(bytes).unwrap_or(usize::MAX);
        check_size(length(accessor.count.0))?;
        let elements = || -> Option<Vec<T>> {
            let view = self.root.get(accessor.buffer_view?)?;
            let bytes = self.buffers.get(view.buffer.value())?.get(length(view.byte_offset.unwrap_or_default().0)..)?;
            let bytes =
                bytes.get(..length(view.byte_length.0))?.get(length(accessor.byte_offset.unwrap_or_default().0)..)?;
            let stride = view.byte_stride.map_or(size, |stride| stride.0);
            (0..length(accessor.count.0))
                .map(|i| bytes.get(i.checked_mul(stride)?..)?.get(..size).map(decode))
                .collect()
        };
        elements().ok_or_else(|| damaged("an accessor lies outside its buffer"))
    }
}

fn local_transform(node: &Node) -> Mat4 {
    node.matrix.as_ref().map(Mat4::from_cols_array).unwrap_or_else(|| {
        let rotation = node.rotation.map_or(Quat::IDENTITY, |rotation| Quat::from_array(rotation.0));
        let (scale, translation) = (node.scale.unwrap_or([1.0; 3]), node.translation.unwrap_or_default());
        Mat4::from_scale_rotation_translation(scale.into(), rotation, translation.into())
    })
}
