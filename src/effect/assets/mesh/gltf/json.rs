//! The parts of glTF's JSON that decide a shape. The rest is not parsed, so that a fault in a material or an animation
//! cannot stop the mesh. Objects refer to each other by their index in the lists of [`Root`].

use std::collections::BTreeMap;
use std::marker::PhantomData;

use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::effect::assets::mesh::triangles::damaged;

/// An index into the list of `T`.
#[derive(Deserialize)]
#[serde(transparent, bound = "")]
pub struct Id<T>(pub usize, #[serde(skip)] PhantomData<T>);

impl<T> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Id<T> {}

impl<T> Id<T> {
    pub fn new(index: usize) -> Self {
        Self(index, PhantomData)
    }

    /// `noun` is for the message, as in "an accessor".
    pub fn find<'a>(self, list: &'a [T], noun: &str) -> Result<&'a T, String> {
        list.get(self.0).ok_or_else(|| damaged(format!("{noun} is missing")))
    }
}

/// Accessors by their meaning, such as `POSITION`.
pub type Attributes = BTreeMap<String, Id<Accessor>>;

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Root {
    pub extensions_required: Vec<String>,
    pub scene: Option<Id<Scene>>,
    pub scenes: Vec<Scene>,
    pub nodes: Vec<Node>,
    pub meshes: Vec<Mesh>,
    pub skins: Vec<Skin>,
    pub accessors: Vec<Accessor>,
    pub buffer_views: Vec<BufferView>,
    pub buffers: Vec<Buffer>,
}

#[derive(Deserialize)]
pub struct Scene {
    #[serde(default)]
    pub nodes: Vec<Id<Node>>,
}

#[derive(Default, Deserialize)]
pub struct Node {
    pub children: Option<Vec<Id<Node>>>,
    pub matrix: Option<[f32; 16]>,
    pub translation: Option<[f32; 3]>,
    pub rotation: Option<[f32; 4]>,
    pub scale: Option<[f32; 3]>,
    pub mesh: Option<Id<Mesh>>,
    pub skin: Option<Id<Skin>>,
    pub weights: Option<Vec<f32>>,
    pub extensions: Option<NodeExtensions>,
}

#[derive(Deserialize)]
pub struct NodeExtensions {
    #[serde(rename = "EXT_mesh_gpu_instancing")]
    pub instancing: Option<Instancing>,
    #[serde(rename = "KHR_node_visibility")]
    pub visibility: Option<Visibility>,
}

#[derive(Deserialize)]
pub struct Instancing {
    #[serde(default)]
    pub attributes: Attributes,
}

#[derive(Deserialize)]
pub struct Visibility {
    pub visible: Option<bool>,
}

#[derive(Deserialize)]
pub struct Mesh {
    pub primitives: Vec<Primitive>,
    pub weights: Option<Vec<f32>>,
}

#[derive(Deserialize)]
pub struct Primitive {
    pub attributes: Attributes,
    pub indices: Option<Id<Accessor>>,
    #[serde(default)]
    pub mode: Mode,
    pub targets: Option<Vec<MorphTarget>>,
    pub extensions: Option<PrimitiveExtensions>,
}

#[derive(Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub struct MorphTarget {
    pub position: Option<Id<Accessor>>,
    pub normal: Option<Id<Accessor>>,
}

#[derive(Deserialize)]
pub struct PrimitiveExtensions {
    #[serde(rename = "KHR_draco_mesh_compression")]
    pub draco: Option<IgnoredAny>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(from = "u64")]
pub enum Mode {
    Points,
    /// A list, a loop or a strip.
    Lines,
    #[default]
    Triangles,
    TriangleStrip,
    TriangleFan,
    Unknown,
}

impl From<u64> for Mode {
    fn from(code: u64) -> Self {
        match code {
            0 => Self::Points,
            1..=3 => Self::Lines,
            4 => Self::Triangles,
            5 => Self::TriangleStrip,
            6 => Self::TriangleFan,
            _ => Self::Unknown,
        }
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Skin {
    pub joints: Vec<Id<Node>>,
    pub inverse_bind_matrices: Option<Id<Accessor>>,
}

/// A list of vectors of one type.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Accessor {
    pub buffer_view: Option<Id<BufferView>>,
    pub byte_offset: Option<usize>,
    pub count: usize,
    pub component_type: Component,
    #[serde(rename = "type")]
    pub shape: String,
    #[serde(default)]
    pub normalized: bool,
    pub sparse: Option<Sparse>,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(from = "u64")]
pub enum Component {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
    Unknown,
}

impl From<u64> for Component {
    /// The codes are OpenGL's.
    fn from(code: u64) -> Self {
        match code {
            5120 => Self::I8,
            5121 => Self::U8,
            5122 => Self::I16,
            5123 => Self::U16,
            5125 => Self::U32,
            5126 => Self::F32,
            _ => Self::Unknown,
        }
    }
}

/// Values that replace some of an accessor's elements.
#[derive(Deserialize)]
pub struct Sparse {
    pub count: usize,
    pub indices: SparseList,
    pub values: SparseList,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct SparseList {
    pub buffer_view: Id<BufferView>,
    pub byte_offset: Option<usize>,
    /// Only the indices have their own.
    pub component_type: Option<Component>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct BufferView {
    pub buffer: Id<Buffer>,
    pub byte_offset: Option<usize>,
    pub byte_length: usize,
    pub byte_stride: Option<usize>,
    pub extensions: Option<BufferViewExtensions>,
}

#[derive(Deserialize)]
pub struct BufferViewExtensions {
    #[serde(rename = "KHR_meshopt_compression", alias = "EXT_meshopt_compression")]
    pub meshopt: Option<Meshopt>,
}

/// Where a view's compressed bytes are, and how to expand them.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Meshopt {
    pub buffer: Id<Buffer>,
    pub byte_offset: Option<usize>,
    pub byte_length: usize,
    pub byte_stride: usize,
    pub count: usize,
    pub mode: String,
    pub filter: Option<String>,
}

#[derive(Deserialize)]
pub struct Buffer {
    pub uri: Option<String>,
}
