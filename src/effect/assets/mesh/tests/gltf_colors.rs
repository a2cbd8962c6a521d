use super::colors::*;
use super::gltf_writer::*;
use super::*;

const UVS: [[f32; 2]; 3] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
const COLOR: &str = "/materials/0/pbrMetallicRoughness";
const TEXTURE: &str = "/materials/0/pbrMetallicRoughness/baseColorTexture";
const ATTRIBUTES: &str = "/meshes/0/primitives/0/attributes";

/// A triangle with red, green and blue corners, and a blended material whose texture is in a buffer view.
pub fn painted() -> Gltf {
    let mut file = Gltf::triangle();
    let (colors, uvs) = (file.accessor(F32, &[RED, GREEN, BLUE].map(<[f32; 4]>::from)), file.accessor(F32, &UVS));
    *file.primitive() = json!({ "attributes": { "POSITION": 0, "COLOR_0": colors, "TEXCOORD_0": uvs }, "material": 0 });
    file.json["images"] = json!([{ "bufferView": file.view(&png([1, 1], [5, 6, 7, 8])) }]);
    file.json["textures"] = json!([{ "source": 0 }]);
    let color = json!({ "baseColorFactor": [1, 1, 1, 1], "baseColorTexture": { "index": 0 } });
    file.json["materials"] = json!([{ "alphaMode": "BLEND", "pbrMetallicRoughness": color }]);
    file
}

#[test]
fn vertex_colours_are_linear_in_each_type() {
    let mut file = painted();
    for (accessor, alpha) in [
        (file.accessor(F32, &[[1f32, 0.2, 0.0]; 3]), 1.0),
        (file.accessor(F32, &[[1f32, 0.2, 0.0, 0.4]; 3]), 0.4),
        (file.normalized(U8, &[[255u8, 51, 0]; 3]), 1.0),
        (file.accessor(U8, &[[255u8, 51, 0, 102]; 3]), 0.4),
        (file.normalized(U16, &[[65535u16, 13107, 0, 26214]; 3]), 0.4),
    ] {
        let mesh = file.load_with(ATTRIBUTES, "COLOR_0", json!(accessor)).unwrap();
        assert_eq!(mesh.colors, [Vec4::new(1.0, 0.2, 0.0, alpha); 3]);
    }
}

#[test]
fn the_factor_multiplies_and_alpha_counts_unless_the_material_is_opaque() {
    let mut file = painted();
    file.json.pointer_mut(COLOR).unwrap()["baseColorFactor"] = json!([0.5, 0.25, 1, 0.75]);
    for (mode, alpha, texel_alpha) in [(json!("BLEND"), 0.75, 8), (json!("MASK"), 0.75, 8), (Json::Null, 1.0, 255)] {
        let mesh = file.load_with("/materials/0", "alphaMode", mode).unwrap();
        assert_colors(&mesh, &[RED * 0.5, GREEN * 0.25, BLUE].map(|color| color.with_w(alpha)));
        assert_eq!(mesh.textures[0].srgb_texels(1).1, [[5, 6, 7, texel_alpha]]);
    }
    let older = json!({ "KHR_materials_pbrSpecularGlossiness": { "diffuseFactor": [1, 0.5, 1, 1] } });
    assert_colors(&file.load_with("/materials/0", "extensions", older).unwrap(), &[RED, GREEN.with_y(0.5), BLUE]);
}

#[test]
fn an_image_may_be_a_file_or_a_data_uri() {
    let data = format!("data:image/png;base64,{}", BASE64.encode(dot(2)));
    for (uri, red, read) in [("../b%20c.png", 1, &["in/a.glb", "b c.png"][..]), (&data, 2, &["in/a.glb"])] {
        let mut file = painted();
        file.json["images"][0] = json!({ "uri": uri });
        file.json["textures"][0] = json!({ "extensions": { "EXT_texture_webp": { "source": 0 } } });
        let (mesh, files) = try_load_all(&[("in/a.glb", &file.bytes()), ("b c.png", &dot(1))]).unwrap();
        assert_eq!((triangle_dots(&mesh), corner_uvs(&mesh)), (vec![Some(red)], UVS.to_vec()));
        assert_eq!(files, read);
    }
}

#[test]
fn a_texture_chooses_its_uvs_and_may_transform_them() {
    let mut file = painted();
    file.primitive()["attributes"]["TEXCOORD_1"] = json!(file.normalized(U8, &[[51u8, 255]; 3]));
    let transformed = |transform: Json| {
        corner_uvs(&file.load_with(TEXTURE, "extensions", json!({ "KHR_texture_transform": transform })).unwrap())
    };
    assert_eq!(corner_uvs(&file.load_with(TEXTURE, "texCoord", json!(1)).unwrap()), [[0.2, 1.0]; 3]);
    assert_eq!(transformed(json!({ "texCoord": 1, "scale": [2, -1] })), [[0.4, -1.0]; 3]);
    // A quarter turn about the bottom left corner stays within the image.
    let turned =
        transformed(json!({ "offset": [0, 1], "rotation": std::f32::consts::FRAC_PI_2, "scale": [0.5, 0.25] }));
    let expected = [[0.0, 1.0], [0.0, 0.5], [0.25, 1.0]];
    assert!(turned.iter().zip(expected).all(|(&a, b)| Vec2::from(a).abs_diff_eq(b.into(), 1e-6)), "{turned:?}");
}

#[test]
fn paint_follows_a_mirrored_corner_and_a_plain_part_is_white() {
    let mut file = painted();
    file.push("meshes", json!({ "primitives": [{ "attributes": { "POSITION": 0 } }] }));
    file.json["nodes"] = json!([{ "mesh": 1 }, { "mesh": 0, "scale": [-1, 1, 1] }, { "mesh": 0 }, { "mesh": 1 }]);
    file.json["scenes"][0]["nodes"] = json!([3, 2, 1, 0]);
    let mesh = load_all(&[("a.glb", &file.bytes())]);
    assert_colors(&mesh, &[[WHITE; 3], [RED, BLUE, GREEN], [RED, GREEN, BLUE], [WHITE; 3]].concat());
    assert_eq!((triangle_dots(&mesh), mesh.textures.len()), (vec![None, Some(5), Some(5), None], 1));
    assert_eq!(corner_uvs(&mesh)[3..6], [UVS[0], UVS[2], UVS[1]]);
}

#[test]
fn points_keep_their_paint_when_one_is_dropped() {
    let mut file = painted();
    file.primitive()["mode"] = json!(0);
    file.primitive()["indices"] = json!(file.accessor(U8, &[[2u8], [1], [0]]));
    file.primitive()["attributes"]["POSITION"] = json!(file.accessor(F32, &[[0.0; 3], [f32::NAN; 3], [1.0; 3]]));
    let cloud = load_all(&[("a.glb", &file.bytes())]);
    assert_colors(&cloud, &[BLUE, RED]);
    assert_eq!((cloud.positions, cloud.uvs), (vec![Vec3::ONE, Vec3::ZERO], vec![Vec2::Y, Vec2::ZERO]));
}

#[test]
fn each_fault_is_one_sentence_and_leaves_the_shape() {
    let mut file = painted();
    let (short, nan) = (file.accessor(F32, &[[0f32; 3]; 2]), file.accessor(F32, &[[f32::NAN; 3]; 3]));
    let endless = file.push("accessors", json!({ "componentType": F32, "count": u64::MAX, "type": "VEC4" }));
    let infinite = file.accessor(F32, &[[f32::INFINITY; 2]; 3]);
    for (parent, key, value, subject) in [
        (ATTRIBUTES, "COLOR_0", json!(short), "differ in length"),
        (ATTRIBUTES, "COLOR_0", json!(99), "an accessor is missing"),
        (ATTRIBUTES, "COLOR_0", json!(endless), "`COLOR_0` is left out"),
        (ATTRIBUTES, "COLOR_0", json!(nan), "colours that are not numbers"),
        (ATTRIBUTES, "TEXCOORD_0", json!(0), "wrong type"),
        (ATTRIBUTES, "TEXCOORD_0", json!(infinite), "UVs that are not numbers"),
        ("", "materials", json!("none"), "material `0` is left out"),
        (COLOR, "baseColorFactor", json!([1, "red"]), "not four numbers"),
        (TEXTURE, "index", json!(-1), "wrong type"),
        (TEXTURE, "index", json!(4), "has no image"),
        (TEXTURE, "texCoord", json!(3), "has no UVs"),
        ("", "images", json!(7), "has no data"),
        ("", "images", json!([{ "uri": "gone.png" }]), "`gone.png` is left out: no such file"),
        ("", "images", json!([{ "uri": "data:;base64,!" }]), "image `0` is left out"),
        ("/images/0", "bufferView", json!(0), "not a readable image"),
        ("/images/0", "bufferView", json!(99), "a buffer view is missing"),
    ] {
        let mesh = file.load_with(parent, key, value).unwrap();
        assert_corners(&mesh, &TRIANGLE);
        assert_left_out(&mesh, &[]);
        assert_colors_left_out(&mesh, &[subject]);
    }
}
