use super::*;

const TRIANGLES: [[Vec3; 3]; 2] = [[Vec3::ZERO, Vec3::X, Vec3::Y], [Vec3::ZERO, Vec3::Y, Vec3::new(0.0, 0.0, -2.5)]];

pub fn ascii() -> String {
    let facet = |corners: [Vec3; 3]| {
        let vertices = corners.map(|it| format!("vertex {:e} {:e} {:e}\n", it.x, it.y, it.z)).concat();
        format!("facet normal 0 0 0\nouter loop\n{vertices}endloop\nendfacet\n")
    };
    format!("solid outer vertex\n{}endsolid\n", TRIANGLES.map(facet).concat())
}

pub fn binary(comment: &str, count: u32) -> Vec<u8> {
    let facet = |corners: [Vec3; 3]| {
        let numbers = [Vec3::NAN].into_iter().chain(corners).flat_map(|it| it.to_array());
        numbers.flat_map(f32::to_le_bytes).chain([0xff; 2])
    };
    format!("{comment:80}").bytes().chain(count.to_le_bytes()).chain(TRIANGLES.into_iter().flat_map(facet)).collect()
}

#[test]
fn each_way_of_writing_gives_the_same_triangles() {
    for file in [
        ascii().into(),
        format!("\u{feff} {}", ascii().to_uppercase().replace('\n', "\r\n")).into(),
        ascii().replace('\n', " ").into(),
        ascii().replacen("endfacet\n", "endfacet\nendsolid a\nsolid b\n", 1).into(),
        binary("", 2),
        binary("solid part", 2),
        binary("solid part", 0),
        [binary("solid part", 2), vec![b'\n']].concat(),
    ] {
        let mesh = load("a.STL", &file).unwrap();
        assert_eq!(Vec::from_iter(mesh.triangles()), TRIANGLES, "{}", file.escape_ascii());
        assert_eq!(mesh.normals[mesh.indices[0] as usize], Vec3::Z);
        assert_left_out(&mesh, &[]);
    }
}

#[test]
fn faults_are_named() {
    assert_left_out(&load("a.stl", binary("", 1)).unwrap(), &["after the triangles that it counts"]);
    assert_left_out(&load("a.stl", ascii().replace("endsolid", "")).unwrap(), &["no `endsolid`"]);
    for file in [Vec::new(), binary("solid", 3), binary("", u32::MAX), ascii()[..63].into()] {
        assert_refused(load("a.stl", file), "ends too soon");
    }
    assert_refused(load("a.stl", ascii().replacen("vertex 1e0 0e0 0e0", "", 1)), "not a loop of three vertices");
    assert_refused(load("a.stl", ascii().replacen("outer loop", "", 1)), "not a loop of three vertices");
    assert_refused(load("a.stl", ascii().replacen("1e0 0e0 0e0", "1 0 0 9", 1)), "line 5: ");
    assert_refused(load("a.stl", "solid a\nendsolid a"), "no triangle has any area");
}
