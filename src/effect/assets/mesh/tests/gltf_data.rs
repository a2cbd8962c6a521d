//! Sparse, quantized and compressed accessors, and the extensions that are refused.

use meshoptimizer_rs::Workspace;
use meshoptimizer_rs::codec::{self, IndexEncoding, VertexEncoding};

use super::gltf_writer::*;
use super::*;

/// The last vertex is replaced by (0, 5, 0), and the middle one by (4, 0, 0).
pub fn sparse() -> Gltf {
    let mut file = Gltf::triangle();
    let indices = file.view(&[9, 9, 1, 0, 2, 0]);
    let values = file.view(bytemuck::cast_slice(&[4f32, 0.0, 0.0, 0.0, 5.0, 0.0]));
    file.json["accessors"][0]["sparse"] = json!({
        "count": 2,
        "indices": { "bufferView": indices, "byteOffset": 2, "componentType": U16 },
        "values": { "bufferView": values },
    });
    file
}

#[test]
fn sparse_values_replace_those_of_a_view_or_zeros() {
    let expected = [[0.0; 3], [4.0, 0.0, 0.0], [0.0, 5.0, 0.0]];
    assert_corners(&sparse().load().unwrap(), &expected);
    assert_corners(&sparse().load_with("/accessors/0", "bufferView", Json::Null).unwrap(), &expected);
    let one = sparse().load_with("/accessors/0/sparse", "count", json!(1)).unwrap();
    assert_corners(&one, &[expected[0], expected[1], TRIANGLE[2]]);
    assert_refused(sparse().load_with("/accessors/0/sparse/indices", "byteOffset", json!(0)), "sparse index");
    assert_refused(sparse().load_with("/accessors/0/sparse", "count", json!(1 << 20)), "outside its buffer");
}

#[test]
fn quantized_positions_are_scaled_only_if_normalized() {
    let mut file = Gltf::triangle();
    file.json["extensionsRequired"] = json!(["KHR_mesh_quantization"]);
    // Elements are padded to four bytes, so their views have a stride.
    for (accessor, stride, expected) in [
        (file.normalized(I8, &[[0i8; 4], [-128, 0, 0, 9], [0, 127, 0, 9]]), 4, [-1.0, 1.0]),
        (file.normalized(U8, &[[0u8; 4], [51, 0, 0, 9], [0, 255, 0, 9]]), 4, [0.2, 1.0]),
        (file.normalized(I16, &[[0i16; 4], [-32767, 0, 0, 9], [0, 16384, 0, 9]]), 8, [-1.0, 0.5]),
        (file.normalized(U16, &[[0u16; 4], [13107, 0, 0, 9], [0, 65535, 0, 9]]), 8, [0.2, 1.0]),
        (file.accessor(I16, &[[0i16; 4], [-300, 0, 0, 9], [0, 7, 0, 9]]), 8, [-300.0, 7.0]),
    ] {
        file.json["accessors"][accessor]["type"] = json!("VEC3");
        file.json["bufferViews"][accessor]["byteStride"] = json!(stride);
        file.primitive()["attributes"]["POSITION"] = json!(accessor);
        assert_corners(&file.load().unwrap(), &[[0.0; 3], [expected[0], 0.0, 0.0], [0.0, expected[1], 0.0]]);
    }
}

/// A triangle with an instance that is turned half way about Z. Every view is compressed and has no fallback. The
/// filtered values are written out from the extension's formulas.
pub fn compressed(extension: &str, version: u8, index_mode: &str) -> Gltf {
    let mut file = Gltf::triangle();
    file.json["extensionsRequired"] = json!([extension]);
    file.push("buffers", json!({ "byteLength": 1000, "extensions": { extension: { "fallback": true } } }));
    let mut add = |packed: Vec<u8>, mode: &str, filter: &str, [count, stride]: [usize; 2], mut accessor: Json| {
        let view = file.view(&packed);
        let mut source = file.json["bufferViews"][view].take();
        (source["mode"], source["filter"]) = (json!(mode), json!(filter));
        (source["count"], source["byteStride"]) = (json!(count), json!(stride));
        file.json["bufferViews"][view] = json!({
            "buffer": 1, "byteLength": count * stride, "byteStride": stride, "extensions": { extension: source },
        });
        (accessor["bufferView"], accessor["count"]) = (json!(view), json!(count));
        file.push("accessors", accessor)
    };
    let mut attribute = |bytes: &[u8], filter, count, component: u32, shape: &str| {
        let (stride, encoding) = (bytes.len() / count, VertexEncoding::new(version, 2).unwrap());
        let packed = codec::encode_vertex_buffer(bytes, count, stride, encoding, &mut Workspace::default()).unwrap();
        let accessor = json!({ "componentType": component, "type": shape, "normalized": component != F32 });
        add(packed, "ATTRIBUTES", filter, [count, stride], accessor)
    };
    // The top byte is the exponent: 3 x 2^-1, and 1 x 2^2.
    let exponential = [0, 0, 0, 0xff00_0003u32, 0, 0, 0, 0x0200_0001, 0];
    let positions = attribute(bytemuck::cast_slice(&exponential), "EXPONENTIAL", 3, F32, "VEC3");
    // The corner of the octahedron that lies on X. The third number stands for 1.
    let normals = attribute(&[127, 0, 127, 0].repeat(3), "OCTAHEDRAL", 3, I8, "VEC3");
    // Three components are zero, and the last two bits say that the largest is Z.
    let rotations = attribute(bytemuck::cast_slice(&[0i16, 0, 0, 0x7ffe]), "QUATERNION", 1, I16, "VEC4");
    let encode = if index_mode == "TRIANGLES" { codec::encode_index_buffer } else { codec::encode_index_sequence };
    let packed = encode(&[0, 1, 2], IndexEncoding::default(), &mut Workspace::default()).unwrap();
    let indices = add(packed, index_mode, "NONE", [3, 2], json!({ "componentType": U16, "type": "SCALAR" }));

    *file.primitive() = json!({ "attributes": { "POSITION": positions, "NORMAL": normals }, "indices": indices });
    file.json["nodes"][0]["extensions"] =
        json!({ "EXT_mesh_gpu_instancing": { "attributes": { "ROTATION": rotations } } });
    file
}

#[test]
fn meshopt_views_are_expanded_and_filtered() {
    for (extension, version) in [("EXT_meshopt_compression", 0), ("KHR_meshopt_compression", 1)] {
        for index_mode in ["TRIANGLES", "INDICES"] {
            // A fallback that was not copied along with the file is not missed.
            let mesh =
                compressed(extension, version, index_mode).load_with("/buffers/1", "uri", json!("gone")).unwrap();
            assert_corners(&mesh, &[[0.0; 3], [-1.5, 0.0, 0.0], [0.0, -4.0, 0.0]]);
            assert!(mesh.normals.iter().all(|normal| normal.distance(-Vec3::X) < 1e-3), "{:?}", mesh.normals);
            assert_left_out(&mesh, &[]);
        }
    }
}

#[test]
fn a_meshopt_view_that_cannot_be_expanded_needs_a_fallback() {
    let mut file = compressed("EXT_meshopt_compression", 0, "TRIANGLES");
    let source = "/bufferViews/1/extensions/EXT_meshopt_compression";
    assert_refused(file.load_with(source, "filter", json!("FUTURE")), "meshopt's FUTURE");
    assert_refused(file.load_with(source, "byteLength", json!(9)), "meshopt data is invalid");
    assert_refused(file.load_with(source, "count", json!(20_000_000)), "meshopt data is too short");
    // The start of the first buffer holds the plain triangle.
    file.json["bufferViews"][1]["buffer"] = json!(0);
    let mesh = file.load_with(source, "filter", json!("FUTURE")).unwrap();
    assert_corners(&mesh, &TRIANGLE.map(|corner| corner.map(|it| -it)));
}

#[test]
fn a_required_extension_is_refused_by_name_unless_the_shape_is_right_without_it() {
    let requiring = |name| Gltf::triangle().load_with("", "extensionsRequired", json!([name]));
    for name in ["KHR_draco_mesh_compression", "CESIUM_RTC", "ACME_subdivision", "KHR_materials_displacement"] {
        assert_refused(requiring(name), name);
    }
    for name in ["KHR_materials_unlit", "KHR_texture_basisu", "EXT_texture_webp", "KHR_lights_punctual"] {
        assert_corners(&requiring(name).unwrap(), &TRIANGLE);
    }
}

#[test]
fn draco_loads_only_through_its_fallback() {
    let mut file = Gltf::triangle();
    file.primitive()["extensions"] = json!({ "KHR_draco_mesh_compression": { "bufferView": 0 } });
    assert_corners(&file.load().unwrap(), &TRIANGLE);
    assert_refused(file.load_with("/accessors/0", "bufferView", Json::Null), "KHR_draco_mesh_compression");
}

#[test]
fn what_is_not_geometry_cannot_stop_a_mesh() {
    let animations = json!([{ "channels": [{ "target": { "path": "pointer" } }] }]);
    assert_corners(&Gltf::triangle().load_with("", "animations", animations).unwrap(), &TRIANGLE);
    for (parent, key, value) in [
        ("", "scenes", json!([{ "nodes": [0] }, {}])),
        ("/nodes/0", "camera", json!(-1)),
        ("/nodes/0", "extras", json!("a note")),
        ("/meshes/0", "extensions", json!([])),
        ("/meshes/0/primitives/0", "material", json!(-1)),
        ("/meshes/0/primitives/0", "targets", json!([{ "TANGENT": -1 }])),
        ("/accessors/0/sparse/values", "byteOffset", Json::Null),
        ("/bufferViews/0", "target", json!("ARRAY_BUFFER")),
        ("/buffers/0", "byteLength", json!(36.0)),
    ] {
        assert_eq!(sparse().load_with(parent, key, value), Ok(sparse().load().unwrap()), "{key}");
    }
}

#[test]
fn a_fault_in_the_json_is_named_and_a_harmless_one_before_it_is_not() {
    assert_refused(load("a.gltf", r#"{ "nodes": [{ "mesh": "first" }] }"#), "at line 1 column 29");
    assert_refused(load("a.gltf", r#"{ "nodes": [{ "camera": -1, "mesh": "first" }] }"#), "\"first\"");
    let visibility = json!({ "KHR_node_visibility": { "visible": 0 } });
    assert_refused(Gltf::triangle().load_with("/nodes/0", "extensions", visibility), "KHR_node_visibility");
    assert_refused(Gltf::triangle().load_with("/nodes/0", "extensions", json!(7)), "integer `7`");
}

#[test]
fn the_first_version_of_gltf_is_named() {
    assert_refused(load("a.gltf", r#"{ "meshes": {}, "asset": { "version": "1.0" } }"#), "export it as glTF 2.0");
    assert_refused(load("a.glb", b"glTF\x01\0\0\0\x0c\0\0\0"), "export it as glTF 2.0");
}

#[test]
fn a_small_file_cannot_ask_for_endless_work() {
    let mut file = Gltf::triangle();
    let zeros = file.push("accessors", json!({ "componentType": F32, "count": 100_000, "type": "VEC3" }));
    *file.primitive() = json!({ "attributes": { "POSITION": zeros }, "indices": file.accessor(U8, &[[0u8]; 3]) });
    file.json["nodes"][0]["extensions"] = json!({ "EXT_mesh_gpu_instancing": { "attributes": { "SCALE": zeros } } });
    assert_refused(file.load(), "reuses its data too many times");
}
