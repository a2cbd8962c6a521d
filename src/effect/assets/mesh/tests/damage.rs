//! Seeded mutations of a small file in each format.

use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::*;
use crate::effect::DistanceField;

static FILES: LazyLock<Vec<(&str, Vec<u8>)>> = LazyLock::new(|| {
    let mut files = vec![
        ("a.obj", FOLD.into()),
        ("a.obj", "v 0 0 0 1\nv 3 0 0\nv 1 1 0\nv 0 3 1\nvn 0 0 1\np 1 2\nf 2//1 3//1 4//1 1//1\n".into()),
        ("a.glb", glb(&scene(None))),
        ("a.stl", stl::ascii().into()),
        ("a.stl", stl::binary("solid", 2)),
    ];
    files.extend(ply::ENCODINGS.map(|encoding| ("a.ply", ply::concave(encoding, "\n"))));
    let mut morphed = gltf_placement::with_targets(gltf_placement::skinned());
    morphed.json["nodes"][0]["weights"] = json!([1, 0.5]);
    let scenes = [
        morphed,
        gltf_placement::instanced(),
        gltf_data::sparse(),
        gltf_data::compressed("EXT_meshopt_compression", 0, "TRIANGLES"),
        gltf_data::compressed("KHR_meshopt_compression", 1, "INDICES"),
    ];
    files.extend(scenes.map(|scene| ("a.glb", scene.bytes())));
    files
});

type NamedFile = (&'static str, Vec<u8>);

/// Meshes with colours and textures. Each comes first among the files that it needs.
static PAINTED: LazyLock<Vec<Vec<NamedFile>>> = LazyLock::new(|| {
    let obj = "mtllib a.mtl\nv 0 0 0 1 0.5 0\nv 1 0 0 0 0 1 0.5\nv 1 1 0\nv 0 1 1 1 1 1\nvt 0 0.5\nvt 1 0.25\n\
               f 1 2 3\nusemtl a\nf 1/1 2/2 3/-1 4/1\nusemtl b\nf 1/2 3/2 4/1\n";
    let mtl = "newmtl a\nKd 0.5 0.25 1\nmap_Kd -s 2 2 1 -clamp on b.png\nnewmtl b\nKd 0.125\n";
    let vertices = ("uchar red, uchar green, uchar blue, float s, float t", ["255 51 0 0.25 0.75"; 4]);
    let cloud = ply_colors::square("comment TextureFile b.png\n", vertices, ("", &[]));
    let meshes = [
        vec![("a.obj", obj.into()), ("a.mtl", mtl.into())],
        vec![("a.ply", cloud)],
        vec![("a.ply", ply_colors::with_face_uvs()), ("Old Wood.png", colors::dot(1))],
        vec![("a.glb", gltf_colors::painted().bytes())],
    ];
    meshes.map(|files| [files, vec![("b.png", colors::dot(2))]].concat()).into()
});

proptest! {
    #![proptest_config(ProptestConfig { cases: 6500, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn a_damaged_mesh_is_refused_or_usable(
        file in any::<Index>(),
        damage in prop::collection::vec((any::<Index>(), select(b"0123456789-e/ \n\0\xff")), 1..3),
        cut in prop::option::weighted(0.1, any::<Index>()),
    ) {
        let (name, mut bytes) = file.get(&FILES).clone();
        damage.into_iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = byte);
        bytes.truncate(cut.map_or(bytes.len(), |at| at.index(bytes.len())));
        match load(name, bytes) {
            Ok(cloud) if cloud.is_point_cloud() => prop_assert!(cloud.positions.iter().all(|point| point.is_finite())),
            Ok(mesh) => {
                prop_assert!(mesh.normals.iter().all(|normal| normal.is_normalized()));
                let field = DistanceField::bake(&mesh, 8).unwrap();
                prop_assert!(field.values.iter().all(|value| value.is_finite()));
            }
            Err(problem) => prop_assert!(problem.contains("; "), "{problem}"),
        }
    }

    #[test]
    fn damaged_paint_is_sound_and_a_damaged_material_or_image_leaves_the_shape(
        mesh in any::<Index>(),
        file in prop::option::weighted(0.4, any::<Index>()),
        damage in prop::collection::vec((any::<Index>(), select(b"0123456789-e/ #\n\0\xff")), 1..3),
        cut in prop::option::weighted(0.1, any::<Index>()),
    ) {
        let mut files = Vec::from_iter(mesh.get(&PAINTED).iter().map(|(name, bytes)| (*name, bytes.as_slice())));
        let intact = colors::load_all(&files);
        let file = file.map_or(0, |file| file.index(files.len()));
        let mut bytes = files[file].1.to_vec();
        damage.into_iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = byte);
        bytes.truncate(cut.map_or(bytes.len(), |at| at.index(bytes.len())));
        files[file].1 = &bytes;
        let shape = |it: Mesh| (Vec::from_iter(it.triangles()), colors::at_corners(&it, &it.normals), it.left_out);
        match colors::try_load_all(&files) {
            Ok((mesh, _)) => prop_assert!(file == 0 || shape(mesh) == shape(intact)),
            Err(problem) => prop_assert!(file == 0 && problem.contains("; "), "{problem}"),
        }
    }
}
