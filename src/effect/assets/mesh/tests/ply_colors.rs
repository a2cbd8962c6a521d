use super::colors::*;
use super::*;

/// `properties` are types and names, parted by commas.
fn element(name: &str, count: usize, properties: &str) -> String {
    let lines = properties.split(", ").filter(|it| !it.is_empty()).map(|it| format!("property {it}\n"));
    format!("element {name} {count}\n{}", String::from_iter(lines))
}

/// Four vertices of a square, with more properties and their values, and then any faces.
pub fn square(comments: &str, (properties, values): (&str, [&str; 4]), faces: (&str, &[&str])) -> Vec<u8> {
    let vertex = element("vertex", 4, &format!("float x, float y, float z, {properties}"));
    let face = element("face", faces.1.len(), faces.0);
    let rows = ["0 0", "1 0", "0 1", "1 1"].iter().zip(values).map(|(at, values)| format!("{at} 0 {values}\n"));
    let body = String::from_iter(rows) + &faces.1.join("\n");
    format!("ply\nformat ascii 1.0\n{comments}{vertex}{face}end_header\n{body}").into_bytes()
}

fn load_beside_images(file: &[u8]) -> Mesh {
    load_all(&[("a.ply", file), ("Old Wood.png", &dot(1)), ("b.png", &dot(2))])
}

const PLAIN: (&str, [&str; 4]) = ("", [""; 4]);
const NO_FACES: (&str, &[&str]) = ("", &[]);
const QUAD: (&str, &[&str]) = ("list uchar int vertex_indices", &["4 0 1 3 2"]);
const WOOD: &str = "comment TextureFile Old Wood.png\r\n";

#[test]
fn colours_are_srgb_under_each_name_and_type() {
    for (kind, names, [full, fifth]) in [
        ("uchar", ["red", "green", "blue", "alpha"], ["255", "51"]),
        ("char", ["R", "G", "B", "A"], ["-1", "51"]),
        ("ushort", ["red", "green", "blue", "alpha"], ["65535", "13107"]),
        ("int", ["diffuse_red", "diffuse_green", "diffuse_blue", "diffuse_alpha"], ["255", "51"]),
        ("float", ["red", "green", "blue", "alpha"], ["1", "0.2"]),
        ("double", ["red", "green", "blue", "alpha"], ["255", "51"]),
    ] {
        let properties = names.map(|name| format!("{kind} {name}")).join(", ");
        let rows = ["F f 0 F", "0 F 0 f", "0 0 F F", "F F F F"].map(|it| it.replace('F', full).replace('f', fifth));
        let vertices = (properties.as_str(), rows.each_ref().map(String::as_str));
        let [a, b, c, d] = [RED.with_y(FIFTH), GREEN.with_w(0.2), BLUE, WHITE];
        assert_colors(&load_beside_images(&square("", vertices, NO_FACES)), &[a, b, c, d]);
        assert_colors(&load_beside_images(&square("", vertices, QUAD)), &[a, b, d, a, d, c]);
    }
}

#[test]
fn a_binary_cloud_drops_a_colour_with_its_point_and_ignores_an_alpha_of_all_zeros() {
    let vertex = element("vertex", 3, "uchar blue, uchar green, uchar red, uchar alpha, float x, float y, float z");
    let mut file = format!("ply\nformat binary_big_endian 1.0\n{vertex}end_header\n").into_bytes();
    for (color, x) in [([255, 0, 0, 0], 1.0), ([0, 255, 0, 0], f32::NAN), ([0, 0, 255, 0], 2.0)] {
        file.extend(color.into_iter().chain([x, 0.0, 0.0].into_iter().flat_map(f32::to_be_bytes)));
    }
    assert_colors(&load_beside_images(&file), &[BLUE, RED]);
}

#[test]
fn faces_give_the_colours_unless_those_of_the_vertices_vary() {
    let rgb = "uchar red, uchar green, uchar blue";
    let properties = format!("list uchar int vertex_indices, {rgb}");
    let faces = (properties.as_str(), &["3 0 1 2 255 0 0", "2 0 1 0 255 0", "3 1 3 2 0 0 255"][..]);
    for vertices in [PLAIN, (rgb, ["9 9 9"; 4])] {
        assert_colors(&load_beside_images(&square("", vertices, faces)), &[[RED; 3], [BLUE; 3]].concat());
    }
    let varied = (rgb, ["255 0 0", "0 255 0", "0 255 0", "0 255 0"]);
    assert_colors(&load_beside_images(&square("", varied, faces)), &[RED, GREEN, GREEN, GREEN, GREEN, GREEN]);
}

#[test]
fn vertex_uvs_place_the_texture_that_a_comment_names() {
    for names in ["float s, float t", "float u, float v", "double texture_u, double texture_v"] {
        let vertices = (names, ["0 0", "2 0", "0 0.25", "2 0.25"]);
        let (mesh, read) =
            try_load_all(&[("a.ply", &square(WOOD, vertices, QUAD)), ("Old Wood.png", &dot(1))]).unwrap();
        assert_eq!(corner_uvs(&mesh), [[0.0, 1.0], [2.0, 1.0], [2.0, 0.75], [0.0, 1.0], [2.0, 0.75], [0.0, 0.75]]);
        assert_eq!((triangle_dots(&mesh), read), (vec![Some(1); 2], vec!["a.ply".into(), "Old Wood.png".into()]));
        assert_eq!(load_beside_images(&square(WOOD, vertices, NO_FACES)).uvs[3], Vec2::new(2.0, 0.75));
        assert!(load_beside_images(&square("", vertices, QUAD)).uvs.is_empty());
    }
}

/// Three triangles with their own UVs, on the second texture, on none, and on the first.
pub fn with_face_uvs() -> Vec<u8> {
    let properties = "list uchar float texcoord, list uchar int vertex_indices, int texnumber";
    let rows = ["6 0 0 1 0 0 1 3 0 1 2 1", "0 3 0 1 3 -1", "6 2 0 3 0 4 0 3 1 3 2 0"];
    square(&format!("{WOOD}COMMENT texturefile b.png\n"), PLAIN, (properties, &rows))
}

#[test]
fn a_face_may_have_its_own_uvs_and_texture() {
    let mesh = load_beside_images(&with_face_uvs());
    let uvs = [[[0.0, 1.0], [1.0, 1.0], [0.0, 0.0]], [[0.0, 0.0]; 3], [[2.0, 1.0], [3.0, 1.0], [4.0, 1.0]]];
    assert_eq!((corner_uvs(&mesh), triangle_dots(&mesh)), (uvs.concat(), vec![Some(2), None, Some(1)]));
    assert_colors_left_out(&mesh, &[]);
}

#[test]
fn each_fault_is_one_sentence_and_leaves_the_shape() {
    let short_list = ("list uchar int vertex_indices, list uchar float texcoord", &["4 0 1 3 2 3 0 0 1"][..]);
    for (comments, vertices, faces, subject) in [
        ("", ("float r, float g, float b", ["1 0 0", "x 0 0", "inf 0 0", "0 0 1"]), QUAD, "colours that are not"),
        ("", ("uchar red, uchar blue", ["1 0"; 4]), QUAD, "lack red, green or blue"),
        (WOOD, ("float s, float t", ["0 0", "nan 0", "0 1e30", "0 0"]), QUAD, "UVs that are not"),
        (WOOD, PLAIN, ("list uchar int vertex_indices, int texnumber", &["4 0 1 3 2 1"]), "without a `comment"),
        (WOOD, PLAIN, QUAD, "has no UVs"),
        (WOOD, PLAIN, short_list, "has no UVs"),
        ("comment TextureFile gone.png\n", ("float s, float t", ["0 0"; 4]), QUAD, "`gone.png` is left out: no such"),
    ] {
        let mesh = load_beside_images(&square(comments, vertices, faces));
        assert_eq!(area(&mesh), 1.0);
        assert_left_out(&mesh, &[]);
        assert_colors_left_out(&mesh, &[subject]);
    }
}
