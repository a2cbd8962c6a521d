//! What the tests of colours share, and the rules that hold in every format.

use std::collections::HashMap;
use std::io::{Cursor, ErrorKind};
use std::path::Path;

use super::*;
use crate::effect::assets::Storage;
use crate::effect::assets::mesh::palette::{LARGEST_SIDE, MOST_SENTENCES, MOST_TEXTURES};

pub const RED: Vec4 = Vec4::new(1.0, 0.0, 0.0, 1.0);
pub const GREEN: Vec4 = Vec4::new(0.0, 1.0, 0.0, 1.0);
pub const BLUE: Vec4 = Vec4::new(0.0, 0.0, 1.0, 1.0);
pub const WHITE: Vec4 = Vec4::ONE;
/// The linear value of an sRGB 0.2, which is the byte 51.
pub const FIFTH: f32 = 0.033_104_766;

pub fn png(size: [u32; 2], texel: [u8; 4]) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let image = image::RgbaImage::from_pixel(size[0], size[1], image::Rgba(texel));
    image.write_to(&mut bytes, image::ImageFormat::Png).unwrap();
    bytes.into_inner()
}

/// An opaque image of one texel, which is known by its `red`.
pub fn dot(red: u8) -> Vec<u8> {
    png([1, 1], [red, 0, 0, 255])
}

/// Loads the first of `files` from an archive, and returns the names that were read.
pub fn try_load_all(files: &[(&str, &[u8])]) -> Result<(Mesh, Vec<String>), String> {
    let archive: HashMap<_, _> = files.iter().map(|&(name, bytes)| (name.to_owned(), bytes.to_vec())).collect();
    let storage = Storage::archive(move |name| archive.get(name).cloned().ok_or(ErrorKind::NotFound.into()));
    let (mesh, read) = crate::effect::assets::mesh::load(&storage, Path::new(files[0].0))?;
    assert_paint_is_sound(&mesh);
    Ok((mesh, read.iter().map(|path| path.to_string_lossy().into()).collect()))
}

pub fn load_all(files: &[(&str, &[u8])]) -> Mesh {
    try_load_all(files).unwrap().0
}

/// The value of a `list` at each corner of each triangle.
pub fn at_corners<T: Copy>(mesh: &Mesh, list: &[T]) -> Vec<T> {
    mesh.indices.iter().map(|&vertex| list[vertex as usize]).collect()
}

pub fn corner_uvs(mesh: &Mesh) -> Vec<[f32; 2]> {
    at_corners(mesh, &mesh.uvs).into_iter().map(Vec2::into).collect()
}

/// The red of each triangle's texture.
pub fn triangle_dots(mesh: &Mesh) -> Vec<Option<u8>> {
    let red = |texture: Option<u8>| Some(mesh.textures[usize::from(texture?)].srgb_texels(1).1[0][0]);
    at_corners(mesh, &mesh.texture_indices).into_iter().step_by(3).map(red).collect()
}

/// The colours must be these at each corner, or at each point of a cloud, but for the rounding of `powf`.
#[track_caller]
pub fn assert_colors(mesh: &Mesh, expected: &[Vec4]) {
    let colors = if mesh.is_point_cloud() { mesh.colors.clone() } else { at_corners(mesh, &mesh.colors) };
    let is_near = |(color, expected): (&Vec4, &Vec4)| color.abs_diff_eq(*expected, 2e-7);
    assert!(colors.len() == expected.len() && colors.iter().zip(expected).all(is_near), "{colors:?}");
}

/// The mesh must have one sentence about its colours for each of `subjects`, in that order.
#[track_caller]
pub fn assert_colors_left_out(mesh: &Mesh, subjects: &[&str]) {
    assert_left_out(&Mesh { left_out: mesh.colors_left_out.clone(), ..Mesh::default() }, subjects);
}

/// Checks all that the fields of [`Mesh`] promise about colours and textures.
#[track_caller]
pub fn assert_paint_is_sound(mesh: &Mesh) {
    assert!([mesh.colors.len(), mesh.uvs.len()].iter().all(|length| [0, mesh.positions.len()].contains(length)));
    assert!(mesh.colors.iter().all(|color| color.cmpge(Vec4::ZERO).all() && color.cmple(Vec4::ONE).all()));
    assert!(mesh.uvs.iter().all(|uv| uv.is_finite()));
    assert_eq!(mesh.texture_indices.len(), mesh.uvs.len());
    assert_eq!(mesh.textures.is_empty(), mesh.uvs.is_empty());
    assert!(mesh.textures.len() <= MOST_TEXTURES);
    assert!(mesh.texture_indices.iter().flatten().all(|&texture| usize::from(texture) < mesh.textures.len()));
    if !mesh.uvs.is_empty() {
        assert!(at_corners(mesh, &mesh.texture_indices).chunks(3).all(|it| it[0] == it[1] && it[0] == it[2]));
    }
    assert!(mesh.colors_left_out.iter().all(|sentence| sentence.contains("; ")), "{:?}", mesh.colors_left_out);
}

/// A triangle for each of so many materials, whose textures are `0.png`, `1.png` and so on. Only `images` exist.
fn with_materials(materials: usize, images: &[Vec<u8>]) -> Mesh {
    let faces = String::from_iter((0..materials).map(|i| format!("usemtl {i}\nf 1/1 2/1 3/1\n")));
    let obj = format!("mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\n{faces}");
    let mtl = String::from_iter((0..materials).map(|i| format!("newmtl {i}\nmap_Kd {i}.png\n")));
    let names = Vec::from_iter((0..images.len()).map(|i| format!("{i}.png")));
    let mut files = vec![("a.obj", obj.as_bytes()), ("a.mtl", mtl.as_bytes())];
    files.extend(names.iter().zip(images).map(|(name, image)| (name.as_str(), image.as_slice())));
    load_all(&files)
}

#[test]
fn textures_after_the_sixteenth_are_named() {
    let mesh = with_materials(17, &Vec::from_iter((0..17).map(dot)));
    assert_eq!(triangle_dots(&mesh), Vec::from_iter((0..16).map(Some).chain([None])));
    assert_colors_left_out(&mesh, &["`16.png` is left out: a mesh may have 16 textures"]);
}

#[test]
fn a_large_texture_is_shrunk_and_the_sentences_are_limited() {
    let mesh = with_materials(1000, &[png([2 * LARGEST_SIDE, 4], [9, 8, 7, 6])]);
    assert_eq!(mesh.textures[0].size(), [LARGEST_SIDE, 2]);
    assert_eq!(mesh.textures[0].srgb_texels(1).1, [[9, 8, 7, 6]]);
    assert_eq!(mesh.colors_left_out.len(), MOST_SENTENCES);
}

#[test]
fn the_debris_is_flat_shaded_and_textured() {
    let mesh = crate::effect::assets::mesh::debris::debris();
    assert_paint_is_sound(&mesh);
    assert!(mesh.indices.len() <= 3 * 100);
    let flat = mesh.triangles().flat_map(|triangle| [area_normal(triangle).normalize(); 3]);
    assert_eq!(at_corners(&mesh, &mesh.normals), Vec::from_iter(flat));
    let (size, texels) = mesh.textures[0].srgb_texels(u32::MAX);
    let bricks = texels.iter().filter(|[red, green, ..]| red / 3 > green / 2).count();
    assert!(size == glam::UVec2::splat(128) && (50..90).contains(&(100 * bricks / texels.len())), "{bricks}");
}

#[test]
fn the_toadstool_has_a_red_cap_above_green_moss() {
    let mesh = crate::effect::assets::mesh::toadstool::toadstool();
    assert_paint_is_sound(&mesh);
    assert!(mesh.indices.len() <= 3 * 25_000 && mesh.textures.is_empty());
    assert!(mesh.normals.iter().all(|normal| normal.is_normalized()));
    assert_eq!((mesh.bounds().0.y, mesh.bounds().1.y), (-1.0, 1.0));
    let light_between = |low: f32, high: f32| {
        let triangles = mesh.triangles().zip(mesh.indices.chunks(3)).filter(|(it, _)| (low..high).contains(&it[0].y));
        triangles.map(|(it, corners)| area_normal(it).length() * mesh.colors[corners[0] as usize]).sum::<Vec4>()
    };
    let (cap, moss) = (light_between(0.7, 1.0), light_between(-0.99, -0.88));
    assert!(cap.x > 2.0 * cap.y && moss.y > 1.3 * moss.x, "{cap} {moss}");
}
