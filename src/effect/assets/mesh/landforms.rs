//! The built-in rock, volcano and hills.

use std::f32::consts::{PI, TAU};

use glam::{IVec2, Vec2, Vec3, Vec3Swizzles};

use super::noise::{noise, random};
use super::surfaces::{closed_surface, flat_shaded};
use super::triangles::Mesh;

/// A lump with flat facets, centred on the origin.
pub fn rock() -> Mesh {
    // A ball that has been chipped by planes, which spiral evenly around it.
    let chips = (0..11).map(|index| {
        let height = 1.0 - (index as f32 + 0.5) / 5.5;
        let level = Vec2::from_angle(2.4 * index as f32) * (1.0 - height * height).sqrt();
        (Vec3::new(level.x, height, level.y), 0.7 + 0.16 * random(IVec2::new(index, 3)))
    });
    let surface = |around: f32, down: f32| {
        let level = Vec2::from_angle(TAU * around) * (PI * down).sin().max(0.0);
        let outward = Vec3::new(level.x, (PI * down).cos(), level.y);
        let reach =
            chips.clone().map(|(normal, distance)| distance / normal.dot(outward).max(1e-3)).fold(1.1, f32::min);
        outward * reach * Vec3::new(1.15, 0.8, 0.95)
    };
    flat_shaded(&closed_surface([7, 5], surface))
}

/// A cone with a crater and gullies. It stands on the XZ plane, and its rim is about 0.4 high and 0.1 from the axis.
pub fn volcano() -> Mesh {
    terrain([160, 60], volcano_height)
}

/// Low hills on the XZ plane, around a clearing with a radius of about 0.1.
pub fn hills() -> Mesh {
    terrain([112, 48], |place| {
        let ridges = |fineness: f32| 0.5 - 1.5 * noise(fineness * place + 3.0).abs();
        let relief =
            0.6 + 0.5 * noise(4.0 * place) + 0.4 * ridges(9.0) + 0.14 * ridges(21.0) + 0.05 * noise(47.0 * place);
        let distance = place.length();
        0.05 * relief * (3.0 * (distance - 0.06)).clamp(0.0, 1.0) * (5.0 * (1.0 - distance)).min(1.0) - 0.001
    })
}

/// The ground at `height` above the unit disc, closed by a point beneath it. Its rings are closer near the middle.
fn terrain([meridians, rings]: [u32; 2], height: impl Fn(Vec2) -> f32) -> Mesh {
    let mut mesh = closed_surface([meridians, rings], |around, down| {
        let outward = down * rings as f32 / (rings - 1) as f32;
        let place = Vec2::from_angle(TAU * around) * outward * (0.4 + 0.6 * outward);
        if down < 1.0 { Vec3::new(place.x, height(place), place.y) } else { Vec3::NEG_Y * 0.05 }
    });
    let normal = |position: &Vec3| {
        let rise = |step: Vec2| height(position.xz() + step) - height(position.xz() - step);
        Vec3::new(-rise(0.004 * Vec2::X), 0.008, -rise(0.004 * Vec2::Y)).normalize()
    };
    mesh.normals = mesh.positions.iter().map(normal).collect();
    mesh.normals[1] = Vec3::NEG_Y;
    mesh
}

fn volcano_height(place: Vec2) -> f32 {
    const RIM: f32 = 0.1;
    let (distance, bearing) = (place.length(), place.normalize_or(Vec2::X));
    let slope = 0.42 * ((1.0 - distance).max(0.0) / (1.0 - RIM)).powf(2.3);
    let crater = 0.33 + 0.09 * (distance / RIM).powi(3);
    // Noise that depends mostly on the bearing runs down the slope, and folding it gives sharp ridges.
    let wander = 0.05 * noise(6.0 * place) * bearing.perp();
    let ridges = |fineness: f32| 0.6 - 1.6 * noise(fineness * (bearing + wander) + 11.0).abs();
    let gullies = 0.03 * ridges(2.4) + 0.017 * ridges(5.7) + 0.016 * distance * ridges(11.0);
    let crags = 0.012 * noise(7.0 * place) + 0.006 * noise(17.0 * place) + 0.003 * noise(37.0 * place);
    let relief = gullies * (distance / 0.3).min(1.0) + crags;
    slope.min(crater) + (relief + 0.01) * (2.5 * (1.0 - distance)).min(1.0) - 0.004
}
