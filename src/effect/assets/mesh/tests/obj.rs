use super::*;

const CORNERS: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";

fn with_corners(statements: &str) -> Result<Mesh, String> {
    load("a.obj", format!("{CORNERS}{statements}"))
}

#[test]
fn what_follows_a_position_does_not_move_it() {
    for text in [
        "v 0 0 0 1\nv 1 0 0 0.5\nv 0 1 0 0\nf 1 2 3",
        "v 0 0 0 1 0 0\nv 1 0 0\nv 0 1 0 255 255 255 128\nf 1 2 3",
        "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0.5\nf 1/1 2/9 3/",
        "f 1 2 3\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv nan 0 0",
        "mtllib C:\\art\\\nv 0 0 0 # \\\nv 1 \\\r\n0 0\nv 0 1 0\nf 1 \\\n2\\\n3",
    ] {
        let mesh = load("a.obj", text).unwrap();
        assert_eq!(Vec::from_iter(mesh.triangles()), [[Vec3::ZERO, Vec3::X, Vec3::Y]], "{text}");
        assert_left_out(&mesh, &[]);
    }
}

#[test]
fn normals_are_used_only_if_every_corner_has_one() {
    assert_eq!(with_corners("vn 2 0 0\nf 1//1 2//1 3//-1").unwrap().normals, [Vec3::X; 3]);
    assert_eq!(with_corners("vn 2 0 0\nf 1//1 2 3//1").unwrap().normals, [Vec3::Z; 3]);
}

#[test]
fn a_concave_face_keeps_its_notch() {
    let vertices = polygons::U.map(|[x, y]| format!("v {x} {y} 0\n")).concat();
    assert_eq!(area(&load("a.obj", vertices + "f 1 2 3 4 5 6 7 8").unwrap()), 7.0);
}

#[test]
fn points_alone_are_a_cloud() {
    let cloud = with_corners("v nan nan nan").unwrap();
    assert!(cloud.is_point_cloud());
    assert_eq!(cloud.positions, [Vec3::ZERO, Vec3::X, Vec3::Y]);
    assert_eq!(cloud.bounds(), (Vec3::ZERO, Vec3::new(1.0, 1.0, 0.0)));
    assert_left_out(&cloud, &["not numbers"]);

    let chosen = with_corners("p 2 -1\nl 1 2").unwrap();
    assert_eq!(chosen.positions, [Vec3::X, Vec3::Y]);
    assert_left_out(&chosen, &["lines"]);
    assert_refused(with_corners("p 4"), "a point lacks its vertex");
    assert_refused(with_corners("v 1e9 0 0"), "export the mesh smaller");
}

#[test]
fn what_is_not_a_face_is_named_whether_or_not_there_are_faces() {
    for (statement, subject) in [
        ("l 1 2 9", "lines"),
        ("f 1 2", "lines"),
        ("cstype bezier\ndeg 1 1\nsurf 0 1 0 1 1 2 3 1\nend", "free-form surfaces"),
        ("curv 0 1 1 2 3", "free-form curves"),
        ("call other.obj", "`call`"),
    ] {
        let mesh = with_corners(&format!("{statement}\nf 1 2 3\n{statement}")).unwrap();
        assert_eq!(area(&mesh), 0.5);
        assert_left_out(&mesh, &[subject]);
        assert_refused(with_corners(statement), subject);
    }
    assert_left_out(&with_corners("p 9\nf 1 2 3").unwrap(), &["points"]);
}

#[test]
fn statements_are_read_in_any_case_and_others_are_named_with_their_line() {
    let mesh = load("a.obj", "V 0 0 0\nv 1 0 0\nV 0 1 0\nVT 0 0\nUseMtl a\nF 1 2 3\nf 3 2 1").unwrap();
    assert_eq!((area(&mesh), mesh.left_out), (1.0, vec![]));
    for end in ["\n", "\r\n", "\r"] {
        let load = |statements: &str| load("a.obj", format!("{CORNERS}{statements}").replace('\n', end));
        let mesh = load("\nface 1 2 3\nf 1 2 3\nl 1 2\nquad 1 2 3 1\nl 1 2").unwrap();
        assert_left_out(&mesh, &["`face` are left out, first on line 5", "lines are left out, first on line 7"]);
        assert_refused(load("# A comment.\nv 1 x 0"), "line 5: ");
        assert_refused(load("f 1 2 4\nf 1 2 3"), "line 4: ");
    }
}
