mod colors;
mod damage;
mod gltf_colors;
mod gltf_data;
mod gltf_placement;
mod gltf_writer;
mod obj;
mod obj_colors;
mod ply;
mod ply_colors;
mod polygons;
mod stl;

use std::fs;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use glam::{Vec2, Vec3, Vec4};
use serde_json::{Value as Json, json};

use super::built_in::BUILT_IN;
use super::triangles::{MOST_TRIANGLES, Mesh, area_normal};

/// Two squares at a right angle, with negative indices and a missing material file.
const FOLD: &str = "mtllib gone.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nusemtl\nf -4 -3 -2 -1 # front\n\
                    v 0 0 1\nv 0 1 1\nf 1 4 6 5\n";

fn load(name: &str, bytes: impl AsRef<[u8]>) -> Result<Mesh, String> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a b.bin"), buffer()).unwrap();
    fs::write(folder.path().join(name), bytes).unwrap();
    let (mesh, _) = super::load::load(&crate::effect::assets::Storage::Disk, &folder.path().join(name))?;
    colors::assert_paint_is_sound(&mesh);
    Ok(mesh)
}

fn buffer() -> Vec<u8> {
    let positions = [Vec3::ZERO, Vec3::X, Vec3::Y].into_iter().flat_map(|point| point.to_array());
    positions.flat_map(f32::to_le_bytes).chain([0, 0, 1, 0, 2, 0, 0, 0]).collect()
}

/// One triangle, mirrored and doubled by its node and lifted by that node's parent.
fn scene(uri: Option<String>) -> Json {
    json!({
        "asset": { "version": "2.0" },
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "children": [1], "translation": [0, 0, 5] }, { "mesh": 0, "scale": [-2, 2, 2] }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 }, "indices": 1, "mode": 4 }] }],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3" },
            { "bufferView": 0, "byteOffset": 36, "componentType": 5123, "count": 3, "type": "SCALAR" },
        ],
        "bufferViews": [{ "buffer": 0, "byteLength": 44 }],
        "buffers": [{ "byteLength": 44, "uri": uri }],
    })
}

fn glb(scene: &Json) -> Vec<u8> {
    gltf_writer::glb(scene, &buffer())
}

fn area(mesh: &Mesh) -> f64 {
    mesh.triangles().map(|triangle| f64::from(area_normal(triangle).length()) / 2.0).sum()
}

#[track_caller]
fn assert_refused(result: Result<Mesh, String>, cause: &str) {
    let problem = result.map(|mesh| mesh.left_out).unwrap_err();
    assert!(problem.contains(cause) && problem.contains("; "), "{problem}");
}

/// The mesh must have one sentence for each of `subjects`, in that order.
#[track_caller]
fn assert_left_out(mesh: &Mesh, subjects: &[&str]) {
    let says = |(sentence, subject): (&String, &&str)| sentence.contains(subject) && sentence.contains("; ");
    assert!(
        mesh.left_out.len() == subjects.len() && mesh.left_out.iter().zip(subjects).all(says),
        "{:?}",
        mesh.left_out
    );
}

#[test]
fn made_normals_are_flat_across_a_crease() {
    let mesh = load("fold.OBJ", FOLD).unwrap();
    let normals: Vec<_> = mesh.indices.iter().map(|&i| mesh.normals[i as usize]).collect();
    assert_eq!(normals, [[Vec3::Z; 6], [Vec3::X; 6]].concat());
    assert_eq!(mesh.positions.len(), 8);
}

#[test]
fn made_normals_are_smooth_on_the_built_in_tubes() {
    for (name, generate) in BUILT_IN.iter().filter(|(name, _)| ["torus", "knot"].contains(name)) {
        let (mesh, remade) = (generate(), generate().with_normals());
        let agreement = |(&a, &b): (&u32, &u32)| mesh.normals[a as usize].dot(remade.normals[b as usize]);
        assert!(mesh.indices.iter().zip(&remade.indices).all(|pair| agreement(pair) > 0.99), "{name}");
        assert_eq!(remade.positions.len(), mesh.positions.len(), "{name}");
    }
}

#[test]
fn every_built_in_mesh_is_closed_faces_outward_and_is_about_two_metres_across() {
    for (name, generate) in BUILT_IN {
        let mesh = generate();
        let corners = mesh.triangles().map(|corners| corners.map(|it| it.to_array().map(f32::to_bits)));
        let edges: std::collections::HashSet<_> = corners.flat_map(|[a, b, c]| [(a, b), (b, c), (c, a)]).collect();
        assert!(edges.iter().all(|&(from, to)| edges.contains(&(to, from))), "{name}");
        assert!(mesh.triangles().map(|[a, b, c]| a.dot(b.cross(c))).sum::<f32>() > 0.0, "{name}");
        let (low, high) = mesh.bounds();
        assert!((1.5..2.1).contains(&(high - low).max_element()), "{name}: from {low} to {high}");
    }
}

#[test]
fn gltf_applies_node_transforms_wherever_its_buffer_is() {
    let inline = format!("data:application/octet-stream;base64,{}", BASE64.encode(buffer()));
    for mesh in [
        load("a.glb", glb(&scene(None))),
        load("a.gltf", scene(Some(inline)).to_string()),
        load("a.gltf", scene(Some("a%20b.bin".into())).to_string()),
    ] {
        let mesh = mesh.unwrap();
        let corners = [[0.0, 0.0, 5.0], [0.0, 2.0, 5.0], [-2.0, 0.0, 5.0]].map(Vec3::from);
        assert_eq!(Vec::from_iter(mesh.triangles()), [corners]);
        assert_eq!(mesh.normals, [Vec3::Z; 3]);
    }
}

#[test]
fn gltf_may_have_whole_floats_a_repeated_key_and_percent_encoded_data() {
    let percent = |bytes: &[u8]| String::from_iter(bytes.iter().map(|byte| format!("%{byte:02X}")));
    let with_data = |data: String| scene(Some(format!("data:application/octet-stream{data}"))).to_string();
    let plain = with_data(format!(";base64,{}", BASE64.encode(buffer())));
    for text in [
        plain.replace("\"count\":3", "\"count\":3.0").replace("5126", "5.126e3").replace(":[0]", ":[0.0]"),
        plain.replace("\"count\":3", "\"count\":9,\"count\":3"),
        with_data(format!(";base64,{}", percent(BASE64.encode(buffer()).as_bytes()))),
        with_data(format!(",{}", percent(&buffer()))).replace("data:", "DATA:"),
    ] {
        assert!(text != plain && load("a.gltf", &text) == load("a.gltf", &plain), "{text}");
    }
    assert_refused(load("a.gltf", plain.replace("\"count\":3", "\"count\":3.5")), "line 1 column");
}

#[test]
fn faults_are_named() {
    let with = |pointer, value| {
        let mut scene = scene(None);
        *scene.pointer_mut(pointer).unwrap() = value;
        load("a.glb", glb(&scene))
    };
    let endless = format!("v 0 0 0\nf{}", " 1".repeat(MOST_TRIANGLES + 3));
    for (result, cause) in [
        (load("a.xyz", ""), "not a known kind of mesh"),
        (load("a.FBX", ""), "does not read FBX"),
        (load("a.obj", ""), "no triangle has any area"),
        (load("a.obj", "v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3"), "no triangle has any area"),
        (load("a.obj", "v 0 0 0\nv 1 0 0\nv 0 nan 0\nf 1 2 3"), "a vertex is not a number"),
        (load("a.obj", "v 0 0 0\nf 1 2 -9"), "damaged"),
        (load("a.obj", endless), "more than 2000000 triangles"),
        (load("a.glb", b"glTF\x02\0\0\0\x04\0\0\0"), "its length is wrong"),
        (with("/nodes/0/children", json!([0])), "do not form a tree"),
        (with("/accessors/0/count", json!(4)), "outside its buffer"),
        (with("/accessors/0/count", json!(2)), "a face lacks a vertex"),
        (with("/accessors/0/count", json!(u64::MAX)), "more than 2000000 triangles"),
        (with("/accessors/0/type", json!("VEC2")), "wrong type"),
        (with("/meshes/0/primitives/0/attributes/POSITION", json!(7)), "an accessor is missing"),
    ] {
        let problem = result.unwrap_err();
        assert!(problem.contains(cause), "{problem}");
    }
}
