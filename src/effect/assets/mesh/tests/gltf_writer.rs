//! Builds GLB files for the tests.

use super::*;

pub const I8: u32 = 5120;
pub const U8: u32 = 5121;
pub const I16: u32 = 5122;
pub const U16: u32 = 5123;
pub const F32: u32 = 5126;

pub const TRIANGLE: [[f32; 3]; 3] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];

pub fn glb(json: &Json, buffer: &[u8]) -> Vec<u8> {
    let chunk = |kind: &[u8], bytes: &[u8]| [&(bytes.len() as u32).to_le_bytes(), kind, bytes].concat();
    let chunks = [chunk(b"JSON", json.to_string().as_bytes()), chunk(b"BIN\0", buffer)].concat();
    [b"glTF\x02\0\0\0", &(12 + chunks.len() as u32).to_le_bytes()[..], &chunks].concat()
}

#[derive(Clone)]
pub struct Gltf {
    pub json: Json,
    buffer: Vec<u8>,
}

impl Gltf {
    /// One node, with a mesh whose one primitive is [`TRIANGLE`].
    pub fn triangle() -> Self {
        let json = json!({
            "asset": { "version": "2.0" },
            "scenes": [{ "nodes": [0] }],
            "nodes": [{ "mesh": 0 }],
            "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 } }] }],
            "accessors": [],
            "bufferViews": [],
            "buffers": [{}],
        });
        let mut file = Self { json, buffer: Vec::new() };
        file.accessor(F32, &TRIANGLE);
        file
    }

    pub fn primitive(&mut self) -> &mut Json {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    /// Adds to one of the top lists, and returns the index.
    pub fn push(&mut self, list: &str, item: Json) -> usize {
        let list = self.json[list].as_array_mut().unwrap();
        list.push(item);
        list.len() - 1
    }

    pub fn view(&mut self, bytes: &[u8]) -> usize {
        let view = json!({ "buffer": 0, "byteOffset": self.buffer.len(), "byteLength": bytes.len() });
        self.buffer.extend(bytes);
        self.push("bufferViews", view)
    }

    /// Adds an accessor with a view of its own.
    pub fn accessor<T: bytemuck::Pod, const N: usize>(&mut self, component: u32, elements: &[[T; N]]) -> usize {
        let shape = if N == 1 {
            "SCALAR".into()
        } else if N == 16 {
            "MAT4".into()
        } else {
            format!("VEC{N}")
        };
        let view = self.view(bytemuck::cast_slice(elements));
        let count = elements.len();
        self.push("accessors", json!({ "bufferView": view, "componentType": component, "count": count, "type": shape }))
    }

    pub fn normalized<T: bytemuck::Pod, const N: usize>(&mut self, component: u32, elements: &[[T; N]]) -> usize {
        let accessor = self.accessor(component, elements);
        self.json["accessors"][accessor]["normalized"] = json!(true);
        accessor
    }

    pub fn bytes(&self) -> Vec<u8> {
        glb(&self.json, &self.buffer)
    }

    pub fn load(&self) -> Result<Mesh, String> {
        load("a.glb", self.bytes())
    }

    /// Loads a copy in which one value is replaced or added.
    pub fn load_with(&self, parent: &str, key: &str, value: Json) -> Result<Mesh, String> {
        let mut file = self.clone();
        file.json.pointer_mut(parent).unwrap()[key] = value;
        file.load()
    }
}

#[track_caller]
pub fn assert_corners(mesh: &Mesh, expected: &[[f32; 3]]) {
    let corners = Vec::from_iter(mesh.triangles().flatten());
    let is_near = |(corner, &expected): (&Vec3, &[f32; 3])| corner.distance(expected.into()) < 1e-3;
    assert!(corners.len() == expected.len() && corners.iter().zip(expected).all(is_near), "{corners:?}");
}
