use super::*;

pub const ENCODINGS: [&str; 3] = ["ascii", "binary_little_endian", "binary_big_endian"];

/// The U-shaped face, among properties and elements that are of no use. Its first byte in binary is a line feed.
pub fn concave(encoding: &str, line_end: &str) -> Vec<u8> {
    let header = format!(
        "ply\nformat {encoding} 1.0\ncomment end_header\nelement vertex 8\nproperty uchar red\nproperty double y\n\
         property float32 x\nproperty short z\nelement material 1\nproperty list ushort int numbers\nelement face 1\n\
         property list uchar uint vertex_indices\nproperty char flags\nend_header\n"
    );
    let mut file = header.replace('\n', line_end).into_bytes();
    macro_rules! put {
        ($($value:expr),*) => {{$(
            match encoding {
                "ascii" => file.extend(format!("{} ", $value).bytes()),
                "binary_little_endian" => file.extend($value.to_le_bytes()),
                _ => file.extend($value.to_be_bytes()),
            }
        )*}};
    }
    polygons::U.into_iter().for_each(|[x, y]| put!(b'\n', f64::from(y), x, -2i16));
    put!(2u16, 7i32, 7i32, 8u8);
    (0..8u32).for_each(|index| put!(index));
    put!(-1i8);
    file
}

fn square(elements: &str, rows: &str) -> Result<Mesh, String> {
    let vertex = ["x", "y", "z", "nx", "ny", "nz"].map(|name| format!("property float {name}\n")).concat();
    let vertices = ["0 0", "1 0", "0 1", "1 1"].map(|at| format!("{at} 0 0 2 0\n")).concat();
    load("a.ply", format!("ply\nformat ascii 1.0\nelement vertex 4\n{vertex}{elements}end_header\n{vertices}{rows}"))
}

fn faces(count: u64) -> String {
    format!("element face {count}\nproperty list uchar int vertex_index\n")
}

#[test]
fn each_encoding_gives_the_same_concave_face() {
    let marked = ["\u{feff}".as_bytes(), &concave("ascii", "\n")].concat();
    let files = ENCODINGS.into_iter().flat_map(|encoding| ["\n", "\r\n", "\r"].map(|end| concave(encoding, end)));
    for file in files.chain([marked]) {
        let mesh = load("a.ply", file).unwrap();
        assert_eq!((area(&mesh), mesh.bounds()), (7.0, (Vec3::new(0.0, 0.0, -2.0), Vec3::new(3.0, 3.0, -2.0))));
        assert_left_out(&mesh, &[]);
    }
}

#[test]
fn strips_keep_their_winding_and_normals_are_read() {
    let mesh = square("element tristrips 1\nproperty list int int vertex_indices\n", "8 0 1 2 3 -1 0 1 2").unwrap();
    assert_eq!(Vec::from_iter(mesh.triangles().map(area_normal)), [Vec3::Z; 3]);
    assert_eq!(mesh.normals, [Vec3::Y; 4]);
}

#[test]
fn vertices_alone_are_a_cloud() {
    for elements in [String::new(), faces(0), format!("element empty {}\n", u32::MAX)] {
        let cloud = square(&elements, "").unwrap();
        assert!(cloud.is_point_cloud());
        assert_eq!(cloud.positions, [Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::X + Vec3::Y]);
    }
}

#[test]
fn edges_are_named_whether_or_not_there_are_faces() {
    let edge = "element edge 1\nproperty int vertex1\nproperty int vertex2\n";
    assert_left_out(&square(&(faces(2) + edge), "3 0 1 2\n1 3\n0 3").unwrap(), &["points", "lines"]);
    assert_refused(square(edge, "0 3"), "lines");
}

#[test]
fn faults_are_named() {
    let header = |lines: &str| load("a.ply", format!("ply\nformat binary_big_endian 1.0\n{lines}\nend_header\n"));
    assert_refused(load("a.ply", "solid"), "does not start with `ply`");
    assert_refused(load("a.ply", "ply\nformat ascii 1.0\n"), "its header has no end");
    assert_refused(header("element vertex 1\nproperty quad x"), "`property quad x`");
    assert_refused(header("element vertex 1\nproperty uint packed_position"), "no x, y and z");
    assert_refused(header("element vertex 2000001\nproperty float x"), "more than 2000000 points");
    assert_refused(header("element vertex 2000000\nproperty int x\nproperty int y\nproperty int z"), "ends too soon");
    assert_refused(square(&faces(u32::MAX.into()), "3 0 1 2"), "ends too soon");
    assert_refused(square(&faces(1), "4000000000 0 1 2"), "ends too soon");
    assert_refused(square(&faces(1), "-3 0 1 2"), "no proper length");
    assert_refused(square(&faces(1), "3 0 1 4"), "a face lacks a vertex");
    assert_refused(square(&faces(1), "3 0 1 -1"), "a face lacks a vertex");
}

#[test]
fn rows_that_do_not_match_the_header_are_named_with_their_line() {
    let header = "PLY\nFORMAT ASCII 1.0\nELEMENT VERTEX 2\nPROPERTY FLOAT X\nPROPERTY FLOAT Y\nPROPERTY FLOAT Z\n";
    for end in ["\n", "\r\n", "\r"] {
        let load =
            |more: &str, rows: &str| load("a.ply", format!("{header}{more}END_HEADER\n{rows}").replace('\n', end));
        for (more, rows, subjects) in [
            ("", "1 0 0\n0 1 0\n", &[][..]),
            ("", "1 0\n0\n\n0 1 0", &[]),
            ("", "1 0 0 255 0\n0 1 0 255 0\n", &["does not declare are left out, first on line 8"]),
            ("", "1 0 0\n0 1 0\n\n0 0 1", &["its header counts is left out, first on line 11"]),
            ("proprety float w\n", "1 0 0\n0 1 0", &["`proprety` are left out, first on line 7"]),
        ] {
            let cloud = load(more, rows).unwrap();
            assert_eq!(cloud.positions, [Vec3::X, Vec3::Y], "{rows}");
            assert_left_out(&cloud, subjects);
        }
        assert_refused(load("", "1 0\n0 0 1 0"), "line 8: the mesh is damaged (a row has fewer values");
        assert_refused(load("", "1 0 0\n0 one 0"), "line 9: ");
    }
    let longer = [concave(ENCODINGS[1], "\n"), vec![7; 4]].concat();
    assert_left_out(&load("a.ply", longer).unwrap(), &["after the rows"]);
    assert_refused(square(&faces(2), "3 0 1 4\n3 0 1 2"), "line 17: ");
}
