//! Mesh files, from the disk to the places where particles are born and stopped.

#![cfg(feature = "formats")]

use std::fs;

use base64::Engine;
use glam::Vec3;
use lutin::Effect;
use serde_json::json;
use tempfile::TempDir;

use crate::rig::*;

/// Three by three, with a notch of one by two.
const U: [[u32; 2]; 8] = [[0, 0], [3, 0], [3, 3], [2, 3], [2, 1], [1, 1], [1, 3], [0, 3]];

/// Writes a file, and returns the keys that make it a mesh.
fn mesh(folder: &TempDir, name: &str, contents: impl AsRef<[u8]>) -> String {
    let path = folder.path().join(name);
    fs::write(&path, contents).unwrap();
    format!("kind = 'mesh', file = '{}'", path.display())
}

/// Gives `test` the places of 7000 births, on the GPU and on the CPU.
fn births_on(name: &str, contents: impl AsRef<[u8]>, test: impl Fn(&[Vec3])) {
    let folder = tempfile::tempdir().unwrap();
    let text = format!("[[emitter]]\nburst = 7000\nshape = {{ {} }}", mesh(&folder, name, contents));
    each_way(&text, &[60.0], |rig| {
        let places = Vec::from_iter(rig.after(0.02).iter().map(position));
        assert_eq!(places.len(), 7000);
        test(&places);
    });
}

fn count(places: &[Vec3], is_counted: impl Fn(Vec3) -> bool) -> f32 {
    places.iter().filter(|&&place| is_counted(place)).count() as f32
}

fn ply(vertices: &[String], faces: &[&str]) -> String {
    format!(
        "ply\nformat ascii 1.0\nelement vertex {}\nproperty float x\nproperty float y\nproperty float z\n\
         element face {}\nproperty list uchar int vertex_indices\nend_header\n{}\n{}",
        vertices.len(),
        faces.len(),
        vertices.join("\n"),
        faces.join("\n")
    )
}

#[test]
fn births_cover_a_concave_face_evenly_and_miss_its_notch() {
    let vertices = U.map(|[x, y]| format!("{x} {y} 0"));
    let obj = format!("v {}\nf 1 2 3 4 5 6 7 8", vertices.join("\nv "));
    for (name, contents) in [("u.obj", obj), ("u.ply", ply(&vertices, &["8 0 1 2 3 4 5 6 7"]))] {
        births_on(name, contents, |places| {
            for (x, y) in (0..9).map(|square| (square % 3, square / 3)) {
                let inside = count(places, |it| it.truncate().floor() == glam::vec2(x as f32, y as f32));
                if x == 1 && y > 0 { near(inside, 0.0, 0.0) } else { near(inside, 1000.0, 120.0) }
            }
        });
    }
}

#[test]
fn births_fall_equally_on_the_points_of_a_cloud() {
    let points = [0.0, 0.1, 0.2, 1.0, 5.0, 20.0, 300.0].map(|x| Vec3::new(x, 1.0, -2.0));
    let vertices = points.map(|it| format!("{} {} {}", it.x, it.y, it.z));
    for (name, contents) in [("a.obj", format!("v {}", vertices.join("\nv "))), ("a.ply", ply(&vertices, &[]))] {
        births_on(name, contents, |places| {
            let counts = points.map(|point| count(places, |it| it.distance(point) < 1e-3));
            assert_eq!(counts.iter().sum::<f32>(), 7000.0);
            counts.into_iter().for_each(|count| near(count, 1000.0, 120.0));
        });
    }
}

#[test]
fn a_cloud_is_refused_as_a_collider_or_solid_even_if_an_emitter_uses_it() {
    let folder = tempfile::tempdir().unwrap();
    let cloud = mesh(&folder, "a.obj", "v 0 0 0\nv 1 1 1");
    for list in ["collider", "solid"] {
        let text = format!("format = 1\nemitter = [{{ shape = {{ {cloud} }} }}]\n{list} = [{{ {cloud} }}]");
        let problem = Effect::parse(&text).unwrap_err().to_string();
        assert!(problem.starts_with("effect:3: ") && problem.contains("a.obj is a point cloud"), "{problem}");
    }
}

#[test]
fn births_follow_the_morph_and_then_the_skin() {
    let triangle = [0f32, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0];
    let weights = [1f32, 0.0, 0.0, 0.0].repeat(3);
    let buffer = Vec::from_iter(triangle.iter().chain(&weights).flat_map(|number| number.to_le_bytes()));
    // The target is the triangle itself, so it doubles the size. The joints have no view, so all are zero.
    let attributes = json!({ "POSITION": 0, "WEIGHTS_0": 1, "JOINTS_0": 2 });
    let scene = json!({
        "asset": { "version": "2.0" },
        "scenes": [{ "nodes": [0, 1] }],
        "nodes": [{ "mesh": 0, "skin": 0, "scale": [0.01, 0.01, 0.01] }, { "translation": [0, 0, 5] }],
        "skins": [{ "joints": [1] }],
        "meshes": [{ "primitives": [{ "attributes": attributes, "targets": [{ "POSITION": 0 }] }], "weights": [1] }],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3" },
            { "bufferView": 0, "byteOffset": 36, "componentType": 5126, "count": 3, "type": "VEC4" },
            { "componentType": 5121, "count": 3, "type": "VEC4" },
        ],
        "bufferViews": [{ "buffer": 0, "byteLength": buffer.len() }],
        "buffers": [{ "uri": format!("data:;base64,{}", base64::prelude::BASE64_STANDARD.encode(&buffer)) }],
    });
    births_on("a.gltf", scene.to_string(), |places| {
        near3(places.iter().sum::<Vec3>() / 7000.0, [2.0 / 3.0, 2.0 / 3.0, 5.0], 0.03);
    });
}

#[test]
fn a_binary_stl_stops_particles() {
    // One large triangle in the plane y = 0, after a comment that starts like an ASCII file.
    let facet = [0f32, 0.0, 0.0, -4.0, 0.0, -4.0, 0.0, 0.0, 4.0, 4.0, 0.0, -4.0].map(f32::to_le_bytes);
    let stl = [format!("{:80}", "solid floor").as_bytes(), &1u32.to_le_bytes(), facet.as_flattened(), &[0; 2]].concat();
    let folder = tempfile::tempdir().unwrap();
    let text = format!(
        "collider = [{{ {}, restitution = 0 }}]\n[[emitter]]\nburst = 10\nposition = [0, 1, 0]\n\
         velocity = {{ direction = [0, -1, 0], speed = 1 }}",
        mesh(&folder, "floor.stl", stl)
    );
    each_way(&text, &[60.0], |rig| near(mean(rig.after(3.0).iter().map(|it| position(it).y)), 0.15, 0.15));
}
