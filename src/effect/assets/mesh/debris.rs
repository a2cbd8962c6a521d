//! The built-in debris: a piece of a brick wall, broken mostly along its joints.

use std::sync::Arc;

use glam::{IVec2, Vec2, Vec3, Vec3Swizzles};

use super::noise::{noise, random};
use super::polygons::Polygons;
use super::surfaces::flat_shaded;
use super::triangles::Mesh;
use crate::effect::assets::texture::Texture;

/// The wall's face, counter-clockwise. Its four courses run from -0.75 to 0.75.
const OUTLINE: [[f32; 2]; 16] = [
    [-0.50, -0.75],
    [0.22, -0.75],
    [0.52, -0.40],
    [0.96, -0.375],
    [0.90, 0.0],
    [0.54, 0.02],
    [0.48, 0.375],
    [0.03, 0.39],
    [-0.02, 0.75],
    [-0.56, 0.75],
    [-0.72, 0.42],
    [-0.60, 0.30],
    [-0.74, 0.02],
    [-0.97, -0.10],
    [-0.92, -0.375],
    [-0.54, -0.39],
];
const HALF_THICKNESS: f32 = 0.4;
/// With its joints.
const BRICK: Vec2 = Vec2::new(1.0, 0.375);
const TOP: f32 = 0.75;

/// The texture is two metres square. The wall's face fills its top, and a torn bed of mortar fills the rest.
const TEXTURE_SIDE: u32 = 128;
const TEXTURE_METRES: f32 = 2.0;
const FACE_SHARE: f32 = 2.0 * TOP / TEXTURE_METRES;

/// An angular chunk with flat facets and a texture, centred on the origin.
pub fn debris() -> Mesh {
    let mut mesh = flat_shaded(&shape());
    mesh.uvs = mesh.positions.iter().zip(&mesh.normals).map(|(&position, &normal)| uv(position, normal)).collect();
    mesh.texture_indices = vec![Some(0); mesh.positions.len()];
    mesh.textures = vec![Arc::new(texture())];
    mesh
}

/// Three copies of the outline, each shaken differently: the front, a ridge along the break, and the back.
fn shape() -> Mesh {
    let count = OUTLINE.len() as u32;
    let corner = |ring: i32, index: usize| {
        let shake = Vec3::from([0, 1, 2].map(|axis| random(IVec2::new(7 * index as i32 + 2, 3 * ring + axis))));
        let outline = Vec2::from(OUTLINE[index]);
        match ring {
            0 => (0.97 * outline + shake.xy() * Vec2::new(0.03, 0.015)).extend(HALF_THICKNESS),
            1 => outline.extend(0.0) + shake * Vec3::new(0.06, 0.04, 0.24),
            _ => (outline * Vec2::new(0.84, 0.9) + shake.xy() * Vec2::new(0.05, 0.03)).extend(-HALF_THICKNESS),
        }
    };
    let positions = (0..3).flat_map(|ring| (0..OUTLINE.len()).map(move |index| corner(ring, index))).collect();

    let mut faces = vec![Vec::from_iter(0..count), Vec::from_iter((2 * count..3 * count).rev())];
    for (ring, index) in (0..2).flat_map(|ring| (0..count).map(move |index| (ring, index))) {
        let (here, next) = (ring * count + index, ring * count + (index + 1) % count);
        faces.extend([vec![here, here + count, next], vec![next, here + count, next + count]]);
    }
    let mut polygons = Polygons::default();
    let added = faces.iter().try_for_each(|face| polygons.push(face));
    let mesh = added.and_then(|()| polygons.into_mesh(positions, Vec::new(), |_| Default::default()));
    mesh.expect("the chunk is within the limits of a mesh")
}

/// The courses carry on around the broken ends, and facets that face up or down show the bed of mortar.
fn uv(position: Vec3, normal: Vec3) -> Vec2 {
    if normal.y.abs() > 0.8 {
        let across = 0.5 + 0.45 * position.z / HALF_THICKNESS;
        return Vec2::new(0.5 + (position.x + position.y) / TEXTURE_METRES, FACE_SHARE + (1.0 - FACE_SHARE) * across);
    }
    let is_end = normal.z.abs() < 0.99;
    let along = position.x + if is_end { normal.x.signum() * (HALF_THICKNESS - position.z) } else { 0.0 };
    Vec2::new(0.5 + along / TEXTURE_METRES, ((TOP - position.y) / TEXTURE_METRES).max(0.005))
}

fn texture() -> Texture {
    let texel = |index: u32| {
        let pixel = IVec2::new((index % TEXTURE_SIDE) as i32, (index / TEXTURE_SIDE) as i32);
        let place = (pixel.as_vec2() + 0.5) * TEXTURE_METRES / TEXTURE_SIDE as f32;
        let color = if place.y < FACE_SHARE * TEXTURE_METRES { wall(place) } else { bed(place) };
        let grit = 1.0 + 0.07 * random(pixel) + 0.07 * tiling_noise(place, Vec2::splat(14.0));
        (color * grit).extend(255.0).to_array().map(|channel| channel as u8)
    };
    Texture::from_srgb([TEXTURE_SIDE; 2], (0..TEXTURE_SIDE.pow(2)).map(texel).collect())
}

/// These colours are sRGB bytes.
const MORTAR: Vec3 = Vec3::new(178.0, 170.0, 155.0);
const DARK_CLAY: Vec3 = Vec3::new(122.0, 56.0, 42.0);
const LIGHT_CLAY: Vec3 = Vec3::new(184.0, 96.0, 60.0);

/// `place` is in metres from the texture's top left corner.
fn wall(place: Vec2) -> Vec3 {
    let course = (place.y / BRICK.y).floor();
    let in_bricks = place / BRICK + Vec2::X * 0.5 * course;
    let to_joint = ((0.5 - (in_bricks.fract() - 0.5).abs()) * BRICK).min_element();
    let inset = to_joint - 0.034 + 0.014 * tiling_noise(place, Vec2::splat(11.0));

    let firing = 0.5 + 0.42 * random(IVec2::new(in_bricks.x as i32 % 2 + 5, course as i32 + 1));
    let clay = DARK_CLAY.lerp(LIGHT_CLAY, firing + 0.25 * tiling_noise(place, Vec2::new(3.0, 6.0)));
    let dust = (tiling_noise(place + Vec2::Y * 9.0, Vec2::splat(4.0)) - 0.35).max(0.0);
    // The mortar is set back, so it is shaded beside each brick.
    let mortar = MORTAR * (1.0 - 0.25 * (1.0 + inset / 0.02).clamp(0.0, 1.0));
    mortar.lerp(clay.lerp(MORTAR, 0.6 * dust), (inset / 0.012).clamp(0.0, 1.0))
}

/// Patches of mortar on bare brick.
fn bed(place: Vec2) -> Vec3 {
    let depth = tiling_noise(place, Vec2::new(3.0, 5.0)) + 0.4 * tiling_noise(place, Vec2::new(9.0, 15.0));
    DARK_CLAY.lerp(LIGHT_CLAY, 0.7).lerp(MORTAR * (0.9 + 0.12 * depth), (6.0 * depth + 1.5).clamp(0.0, 1.0))
}

/// Noise with so many features in a metre, which joins up where the texture repeats sideways.
fn tiling_noise(place: Vec2, fineness: Vec2) -> f32 {
    let (here, wrapped) = (noise(place * fineness), noise((place - Vec2::X * TEXTURE_METRES) * fineness));
    here + (wrapped - here) * (4.0 * place.x / TEXTURE_METRES - 3.0).max(0.0)
}
