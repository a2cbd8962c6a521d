//! Skins, morphs, instances, and primitives that are not triangles.

use glam::Mat4;

use super::gltf_writer::*;
use super::*;

const PRIMITIVE: &str = "/meshes/0/primitives/0";

/// The first joint stands at z = 2 and was bound at z = 1. The second is its child, and doubles the size. The first
/// vertex follows the first joint, the second vertex the second, and the third both, through two sets of weights.
pub fn skinned() -> Gltf {
    let mut file = Gltf::triangle();
    file.json["nodes"] = json!([
        { "mesh": 0, "skin": 0, "translation": [100, 0, 0] },
        { "translation": [0, 0, 2], "children": [2] },
        { "scale": [2, 2, 2] },
    ]);
    file.json["scenes"][0]["nodes"] = json!([0, 1]);
    let binds = file.accessor(F32, &[Mat4::from_translation(-Vec3::Z), Mat4::IDENTITY].map(|it| it.to_cols_array()));
    file.json["skins"] = json!([{ "joints": [1, 2], "inverseBindMatrices": binds }]);
    file.primitive()["attributes"] = json!({
        "POSITION": 0,
        "JOINTS_0": file.accessor(U8, &[[0u8, 9, 9, 9], [0, 1, 0, 0], [0, 0, 0, 0]]),
        "WEIGHTS_0": file.accessor(F32, &[[1f32, 0.0, 0.0, 0.0], [0.0, 0.99, 0.0, 0.0], [0.4, 0.0, 0.0, 0.4]]),
        "JOINTS_1": file.accessor(U16, &[[1u16; 4]; 3]),
        "WEIGHTS_1": file.normalized(U8, &[[0u8; 4], [0; 4], [51, 0, 0, 0]]),
    });
    file
}

const SKINNED: [[f32; 3]; 3] = [[0.0, 0.0, 1.0], [2.0, 0.0, 2.0], [0.0, 1.2, 1.2]];

#[test]
fn joints_place_a_skinned_mesh_and_its_node_does_not() {
    assert_corners(&skinned().load().unwrap(), &SKINNED);
    // The skeleton need not be in the scene.
    assert_corners(&skinned().load_with("/scenes/0", "nodes", json!([0])).unwrap(), &SKINNED);
    let unbound = skinned().load_with("/skins/0", "inverseBindMatrices", Json::Null).unwrap();
    assert_corners(&unbound, &[[0.0, 0.0, 2.0], [2.0, 0.0, 2.0], [0.0, 1.2, 2.0]]);
}

#[test]
fn a_mirrored_skeleton_does_not_turn_the_mesh_inside_out() {
    let mesh = skinned().load_with("/nodes/1", "scale", json!([-1, 1, 1])).unwrap();
    assert_corners(&mesh, &[[0.0, 0.0, 1.0], [0.0, 1.2, 1.2], [-2.0, 0.0, 2.0]]);
}

/// The first target lifts the last vertex and tilts the normals, and the second moves the whole triangle along Z.
pub fn with_targets(mut file: Gltf) -> Gltf {
    let lift = file.accessor(F32, &[[0f32; 3], [0.0; 3], [0.0, 1.0, 0.0]]);
    let along_z = file.accessor(F32, &[[0f32, 0.0, 1.0]; 3]);
    let tilt = file.accessor(F32, &[[1f32, 0.0, -1.0]; 3]);
    file.primitive()["attributes"]["NORMAL"] = json!(along_z);
    file.primitive()["targets"] = json!([{ "POSITION": lift, "NORMAL": tilt }, { "POSITION": along_z }]);
    file
}

#[test]
fn the_morph_weights_of_a_node_replace_those_of_its_mesh() {
    let mut file = with_targets(Gltf::triangle());
    assert_corners(&file.load().unwrap(), &TRIANGLE);
    file.json["meshes"][0]["weights"] = json!([1, -0.5]);
    let mesh = file.load().unwrap();
    assert_corners(&mesh, &[[0.0, 0.0, -0.5], [1.0, 0.0, -0.5], [0.0, 2.0, -0.5]]);
    assert_eq!(mesh.normals, [Vec3::X; 3]);
    let by_node = file.load_with("/nodes/0", "weights", json!([0.25, 0])).unwrap();
    assert_corners(&by_node, &[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.25, 0.0]]);
}

#[test]
fn a_morph_comes_before_the_skin() {
    let mesh = with_targets(skinned()).load_with("/nodes/0", "weights", json!([1, 0])).unwrap();
    assert_corners(&mesh, &[SKINNED[0], SKINNED[1], [0.0, 2.4, 1.2]]);
}

/// Two instances in a node that doubles them. The second is mirrored, given a quarter turn about Z, and moved.
pub fn instanced() -> Gltf {
    let mut file = Gltf::triangle();
    let attributes = json!({
        "TRANSLATION": file.accessor(F32, &[[0f32; 3], [0.0, 0.0, 3.0]]),
        "ROTATION": file.normalized(I8, &[[0i8, 0, 0, 127], [0, 0, 90, 90]]),
        "SCALE": file.accessor(F32, &[[1f32; 3], [-2.0, 1.0, 1.0]]),
    });
    let extensions = json!({ "EXT_mesh_gpu_instancing": { "attributes": attributes } });
    file.json["nodes"][0] = json!({ "mesh": 0, "scale": [2, 2, 2], "extensions": extensions });
    file.json["extensionsRequired"] = json!(["EXT_mesh_gpu_instancing"]);
    file
}

#[test]
fn instances_are_placed_within_their_node() {
    let first = [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [0.0, 2.0, 0.0]];
    let second = [[0.0, 0.0, 6.0], [-2.0, 0.0, 6.0], [0.0, -4.0, 6.0]];
    assert_corners(&instanced().load().unwrap(), &[first, second].concat());
    assert_refused(instanced().load_with("/accessors/1", "count", json!(2_000_001)), "more than 2000000 triangles");
}

#[test]
fn a_damaged_skin_morph_or_instancing_is_named_and_the_mesh_is_kept() {
    let mut short_target = with_targets(Gltf::triangle());
    short_target.json["meshes"][0]["weights"] = json!([1, 1]);
    for (result, subject, low) in [
        (skinned().load_with("/skins/0", "joints", json!([1])), "a skin is left out", Vec3::X * 100.0),
        (short_target.load_with("/accessors/1", "count", json!(2)), "a morph is left out", Vec3::ZERO),
        (instanced().load_with("/accessors/2", "count", json!(1)), "instancing is left out", Vec3::ZERO),
    ] {
        let mesh = result.unwrap();
        assert_eq!((mesh.triangles().count(), mesh.bounds().0), (1, low));
        assert_left_out(&mesh, &[subject]);
    }
}

#[test]
fn points_alone_are_a_cloud_that_is_placed_like_any_mesh() {
    let cloud = skinned().load_with(PRIMITIVE, "mode", json!(0)).unwrap();
    assert!(cloud.is_point_cloud() && cloud.positions.len() == 3);
    assert!(cloud.positions.iter().zip(SKINNED).all(|(point, expected)| point.distance(expected.into()) < 1e-5));

    let mut file = Gltf::triangle();
    file.primitive()["mode"] = json!(0);
    file.primitive()["indices"] = json!(file.accessor(U8, &[[2u8], [1]]));
    assert_eq!(file.load().unwrap().positions, [Vec3::Y, Vec3::X]);
    assert_refused(file.load_with("/accessors/1", "count", json!(2_000_001)), "more than 2000000 points");
}

#[test]
fn what_is_beside_the_triangles_is_named() {
    let primitives = [0, 1, 2, 4, 9].map(|mode| json!({ "attributes": { "POSITION": 0 }, "mode": mode }));
    let mesh = Gltf::triangle().load_with("/meshes/0", "primitives", json!(primitives)).unwrap();
    assert_corners(&mesh, &TRIANGLE);
    assert_left_out(&mesh, &["points", "lines", "unknown mode"]);
    assert_refused(Gltf::triangle().load_with(PRIMITIVE, "mode", json!(3)), "lines");
}

#[test]
fn a_hidden_node_hides_those_below_it() {
    let hidden = json!({ "children": [2], "extensions": { "KHR_node_visibility": { "visible": false } } });
    let nodes = json!([{ "mesh": 0, "children": [1] }, hidden, { "mesh": 0 }]);
    let mesh = Gltf::triangle().load_with("", "nodes", nodes).unwrap();
    assert_corners(&mesh, &TRIANGLE);
    assert_left_out(&mesh, &["KHR_node_visibility"]);
}

#[test]
fn a_file_without_a_scene_gives_each_of_its_meshes() {
    assert_corners(&instanced().load_with("", "scenes", json!([])).unwrap(), &TRIANGLE);
}
