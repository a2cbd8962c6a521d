use super::colors::*;
use super::*;

const CORNERS: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0.25\nvt 0.5\n";

/// The statements may use `a.mtl`, which may use `1.png`, `2 #b.png` and the damaged `bad.png`.
fn with_library(statements: &str, mtl: &str) -> Mesh {
    let obj = format!("mtllib a.mtl\n{CORNERS}{statements}");
    let texts = [("a.obj", obj.as_bytes()), ("a.mtl", mtl.as_bytes())];
    load_all(&[&texts[..], &[("1.png", &dot(1)), ("2 #b.png", &dot(2)), ("bad.png", &dot(3)[..40])]].concat())
}

#[test]
fn vertex_colours_are_srgb_up_to_one_or_to_255() {
    for (first, second) in [("1 0.2 0", "0 0 1 0.2"), ("255 51 0", "0 0 255 51")] {
        let mesh = load("a.obj", format!("v 0 0 0 {first}\nv 1 0 0 0.5\nv 0 1 0 {second}\nf 1 2 3")).unwrap();
        assert_colors(&mesh, &[RED.with_y(FIFTH), WHITE, BLUE.with_w(0.2)]);
        assert_colors_left_out(&mesh, &[]);
    }
    let plain = load("a.obj", format!("{CORNERS}f 1/1 2/2 3/3")).unwrap();
    assert!(plain.colors.is_empty() && plain.uvs.is_empty());
}

#[test]
fn a_cloud_drops_a_colour_with_its_point() {
    let points = "v 0 0 0 1 0 0\nv nan 0 0 0 1 0\nv 1 0 0 0 0 1\n";
    assert_colors(&load("a.obj", points).unwrap(), &[RED, BLUE]);
    let chosen = format!("mtllib a.mtl\n{points}p 3 2\nusemtl a\np 1");
    assert_colors(&load_all(&[("a.obj", chosen.as_bytes()), ("a.mtl", b"newmtl a\nKd 0.5")]), &[BLUE, RED.with_x(0.5)]);
}

#[test]
fn materials_are_linear_and_multiply_vertex_colours() {
    let mesh = with_library(
        "v 1 1 0 1 0 0\nf 1 2 3\nusemtl Material #1\nf 1 2 4\nUSEMTL Material #2\nf 1 2 3\nusemtl b # grey\nf 1 2 3",
        "newmtl Material #1\r\n\tKd 0.5 0.25 1 # blue\rnewmtl Material #2\nkd 0 7 -1\nnewmtl b\nKd 0.5",
    );
    let (blue, grey) = (Vec4::new(0.5, 0.25, 1.0, 1.0), Vec4::splat(0.5).with_w(1.0));
    assert_colors(&mesh, &[[WHITE; 3], [blue, blue, RED.with_x(0.5)], [GREEN; 3], [grey; 3]].concat());
    assert_colors_left_out(&mesh, &[]);
}

#[test]
fn uvs_count_from_the_top_and_each_file_is_one_texture() {
    let mesh = with_library(
        "usemtl a\nf 1/1 2/2 3/-1\nusemtl b\nf 1/1 2/1 3/1\nusemtl None\nf 1/1 2/2 3/3\nusemtl c\nf 1/2 2/2 3/2",
        "newmtl a\nKd 0 0 0\nmap_Kd 1.png # wood\nnewmtl b\nmap_Kd 2 #b.png\nnewmtl c\nmap_Kd -o 1 0.5 -s 2 ./1.png",
    );
    let uvs = [[[0.0, 1.0], [1.0, 0.75], [0.5, 1.0]], [[0.0, 1.0]; 3], [[0.0, 0.0]; 3], [[3.0, 0.25]; 3]];
    assert_eq!(corner_uvs(&mesh), uvs.concat());
    assert_eq!((triangle_dots(&mesh), mesh.textures.len()), (vec![Some(1), Some(2), None, Some(1)], 2));
    assert!(mesh.colors.is_empty() && mesh.colors_left_out.is_empty());
}

#[test]
fn a_texture_is_found_after_any_options() {
    for statement in [
        "-blendu on -blendv off -cc on -clamp off -mm 0 1 -t 1 -texres 8 -bm 0.5 -boost 2 -imfchan r 2 #b.png",
        "-s 1 1 1 -o 0 0 0 2 #b.png",
        "\"2 #b.png\"",
        r"C:\art\2 #b.png",
    ] {
        let mesh = with_library("usemtl a\nf 1/1 2/2 3/3", &format!("newmtl a\nmap_Kd {statement}"));
        assert_eq!(triangle_dots(&mesh), [Some(2)], "{statement}");
    }
}

#[test]
fn a_seam_splits_vertices_and_leaves_the_normals_smooth() {
    let faces = "v 1 1 0.2\nusemtl a\nf 1/1 2/2 3/3\nf 2/1 4/2 3/3";
    let (mesh, plain) = (with_library(faces, "newmtl a\nmap_Kd 1.png"), with_library(faces, "newmtl a"));
    assert_eq!((mesh.positions.len(), plain.positions.len()), (5, 4));
    assert_eq!(at_corners(&mesh, &mesh.normals), at_corners(&plain, &plain.normals));
    assert_eq!(corner_uvs(&mesh), [[0.0, 1.0], [1.0, 0.75], [0.5, 1.0]].repeat(2));
}

#[test]
fn a_concave_face_keeps_each_uv_at_its_corner() {
    let vertices = polygons::U.map(|[x, y]| format!("v {x} {y} 0\nvt {x} {y}\n")).concat();
    let face = String::from_iter((4..12).map(|i| format!(" {i}/{i}")));
    let mesh = with_library(&format!("{vertices}usemtl a\nf{face}"), "newmtl a\nmap_Kd 1.png");
    assert_eq!(mesh.uvs, Vec::from_iter(mesh.positions.iter().map(|it| Vec2::new(it.x, 1.0 - it.y))));
}

#[test]
fn libraries_and_their_images_are_found_on_disk_and_listed() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir_all(folder.path().join("my art/maps")).unwrap();
    let faces = "usemtl a\nf 1/1 2/2 3/3\nusemtl b\nf 1 2 3\nusemtl c\nf 1 2 3";
    let files = [
        ("a.obj", format!("mtllib My Art\\a b.mtl\nmtllib b.mtl c.mtl\n{CORNERS}{faces}").into_bytes()),
        ("my art/a b.mtl", b"newmtl a\nmap_Kd maps\\OLD wood.png\nnewmtl unused\nmap_Kd gone.png".into()),
        ("b.mtl", b"newmtl b\nKd 1 0 0".into()),
        ("c.mtl", b"newmtl c\nKd 0 1 0".into()),
        ("my art/maps/old wood.png", dot(7)),
    ];
    let paths = files.each_ref().map(|(name, _)| folder.path().join(name));
    paths.iter().zip(files).for_each(|(path, (_, bytes))| fs::write(path, bytes).unwrap());
    let (mesh, read) = crate::effect::assets::mesh::load(&crate::effect::assets::Storage::Disk, &paths[0]).unwrap();
    assert_eq!((triangle_dots(&mesh), read), (vec![Some(7), None, None], paths.to_vec()));
    assert_colors(&mesh, &[[WHITE; 3], [RED; 3], [GREEN; 3]].concat());
    assert_colors_left_out(&mesh, &[]);
}

#[test]
fn each_fault_is_one_sentence_and_leaves_the_shape() {
    let (textured, face) = ("newmtl a\nmap_Kd 1.png", "usemtl a\nf 1/1 2/2 3/3");
    for (statements, mtl, subject) in [
        (format!("mtllib gone.mtl\n{face}"), "", "`gone.mtl` is left out: no such file"),
        (face.into(), "newmtl a\0", "`a.mtl` is left out: not text"),
        (face.into(), "newmtl b", "`a` is left out: no MTL file defines it"),
        (face.into(), "newmtl a\nKd spectral a.rfl", "`Kd` is not RGB"),
        (face.into(), "newmtl a\nKd 1 nan 0", "`Kd` is not RGB"),
        (face.into(), "newmtl a\nmap_Kd gone.png", "`gone.png` is left out: no such file"),
        (face.into(), "newmtl a\nmap_Kd bad.png", "`bad.png` is left out: not a readable image"),
        (face.into(), "newmtl a\nmap_Kd -s inf 1.png", "UVs that are not numbers"),
        ("usemtl a\nf 1/1 2 3/3".into(), textured, "has no UVs"),
        ("usemtl a\nf 1/1 2/9 3/3".into(), textured, "UVs that are not numbers"),
        ("vt x 0\nusemtl a\nf 1/1 2/4 3/3".into(), textured, "UVs that are not numbers"),
        ("v 0 0 0 1 x inf\nf 4 2 3".into(), "", "colours that are not numbers"),
    ] {
        let mesh = with_library(&statements, mtl);
        assert_eq!(Vec::from_iter(mesh.triangles()), [[Vec3::ZERO, Vec3::X, Vec3::Y]]);
        assert_left_out(&mesh, &[]);
        assert_colors_left_out(&mesh, &[subject]);
    }
}
