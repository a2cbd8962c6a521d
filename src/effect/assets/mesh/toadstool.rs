//! The built-in toadstool: a fly agaric and two young ones on a mound of moss.
//!
//! Each part is a closed surface that barely enters its neighbour, so that little is hidden. Most are a profile that
//! is turned about an axis. Colours are darkened where little of the sky would reach.

use std::f32::consts::{PI, TAU};

use glam::{Affine3A, IVec2, Quat, Vec2, Vec3, Vec3Swizzles};

use super::noise::{noise, random};
use super::paint::from_srgb;
use super::surfaces::closed_surface;
use super::triangles::{Mesh, area_normal};

/// These colours are sRGB.
const CRIMSON: Vec3 = Vec3::new(0.70, 0.04, 0.04);
const SCARLET: Vec3 = Vec3::new(0.88, 0.11, 0.05);
const ORANGE: Vec3 = Vec3::new(0.98, 0.50, 0.10);
const WHITE: Vec3 = Vec3::new(0.99, 0.97, 0.91);
const CREAM: Vec3 = Vec3::new(0.95, 0.90, 0.77);
const TAN: Vec3 = Vec3::new(0.68, 0.55, 0.38);
const DARK_MOSS: Vec3 = Vec3::new(0.14, 0.29, 0.08);
const LIGHT_MOSS: Vec3 = Vec3::new(0.50, 0.65, 0.17);
const SOIL: Vec3 = Vec3::new(0.25, 0.18, 0.11);

/// Steps of this angle spread points evenly over a disc, as in a sunflower.
const GOLDEN_ANGLE: f32 = 2.399_963;
const MOUND_RADIUS: f32 = 0.62;

struct Toadstool {
    /// Where the stem starts, a little below the moss.
    foot: Vec3,
    /// From there to the middle of the cap's underside.
    rise: Vec3,
    stem_radius: f32,
    cap_radius: f32,
    /// The cap's height over its radius.
    dome: f32,
    /// The angle from the top of the cap to its rim. Past a right angle, it curls inward.
    wrap: f32,
    has_skirt: bool,
    gills: u32,
    warts: u32,
    /// A wart's radius over the cap's.
    wart_size: f32,
    /// How finely it is divided, from 2 up.
    detail: u32,
}

const TOADSTOOLS: [Toadstool; 3] = [
    Toadstool {
        foot: Vec3::new(-0.1, -0.88, -0.03),
        rise: Vec3::new(0.17, 1.38, -0.07),
        stem_radius: 0.135,
        cap_radius: 0.88,
        dome: 0.6,
        wrap: 1.5,
        has_skirt: true,
        gills: 72,
        warts: 84,
        wart_size: 0.062,
        detail: 3,
    },
    Toadstool {
        foot: Vec3::new(0.29, -0.9, 0.2),
        rise: Vec3::new(0.11, 0.46, 0.06),
        stem_radius: 0.052,
        cap_radius: 0.215,
        dome: 0.85,
        wrap: 1.65,
        has_skirt: false,
        gills: 22,
        warts: 26,
        wart_size: 0.105,
        detail: 2,
    },
    Toadstool {
        foot: Vec3::new(-0.33, -0.92, 0.29),
        rise: Vec3::new(-0.05, 0.23, 0.04),
        stem_radius: 0.043,
        cap_radius: 0.12,
        dome: 1.0,
        wrap: 1.95,
        has_skirt: false,
        gills: 14,
        warts: 18,
        wart_size: 0.14,
        detail: 2,
    },
];

/// It has vertex colours, and reaches from y = -1 to y = 1.
pub fn toadstool() -> Mesh {
    let mut mesh = Mesh::default();
    add_mound(&mut mesh);
    for toadstool in &TOADSTOOLS {
        toadstool.add_stem(&mut mesh);
        toadstool.add_cap(&mut mesh);
        (0..toadstool.warts).for_each(|wart| toadstool.add_wart(&mut mesh, wart));
    }
    let (low, high) = mesh.bounds();
    mesh.positions.iter_mut().for_each(|position| position.y = 2.0 * (position.y - low.y) / (high.y - low.y) - 1.0);

    let mut normals = vec![Vec3::ZERO; mesh.positions.len()];
    for (corners, triangle) in mesh.indices.chunks(3).zip(mesh.triangles()) {
        corners.iter().for_each(|&vertex| normals[vertex as usize] += area_normal(triangle));
    }
    mesh.normals = normals.into_iter().map(Vec3::normalize).collect();
    mesh
}

/// Adds a closed surface. `surface` takes a direction around its axis and the share of the way down, and gives a
/// position and a colour.
fn add_part(mesh: &mut Mesh, size: [u32; 2], surface: impl Fn(Vec2, f32) -> (Vec3, Vec3)) {
    let first = mesh.positions.len() as u32;
    let part = closed_surface(size, |around, down| {
        let (position, color) = surface(Vec2::from_angle(TAU * around), down);
        mesh.colors.push(from_srgb(color.clamp(Vec3::ZERO, Vec3::ONE).extend(1.0)));
        position
    });
    mesh.positions.extend(part.positions);
    mesh.indices.extend(part.indices.iter().map(|index| first + index));
}

/// A stem from the top down: its radius in stem radii, the share of its height, and its shade from tan to cream.
const UPPER_STEM: [[f32; 3]; 3] = [[0.0, 1.02, 0.0], [1.1, 1.01, 0.1], [0.88, 0.92, 0.55]];
const SKIRT: [[f32; 3]; 7] = [
    [0.9, 0.79, 0.8],
    [1.2, 0.735, 1.1],
    [1.62, 0.665, 1.2],
    [1.92, 0.595, 1.1],
    [1.8, 0.59, 0.6],
    [1.35, 0.655, 0.1],
    [0.98, 0.66, 0.0],
];
const LOWER_STEM: [[f32; 3]; 10] = [
    [0.95, 0.55, 0.7],
    [1.0, 0.42, 1.0],
    [1.1, 0.29, 1.0],
    [1.22, 0.21, 0.8],
    [1.45, 0.185, 1.0],
    [1.46, 0.15, 0.6],
    [1.72, 0.12, 0.9],
    [1.76, 0.06, 0.5],
    [1.45, 0.0, -0.3],
    [0.0, -0.01, -0.3],
];

impl Toadstool {
    /// From a slice of the stem at this share of its `height` to the world. It starts upright, and leans ever more.
    fn slice(&self, height: f32) -> Affine3A {
        let (lean, up) = (self.rise.with_y(0.0), Vec3::Y * self.rise.y);
        let along = (up + lean * (0.4 + 1.2 * height)).normalize();
        let center = self.foot + up * height + lean * height * (0.4 + 0.6 * height);
        Affine3A::from_rotation_translation(Quat::from_rotation_arc(Vec3::Y, along), center)
    }

    fn add_stem(&self, mesh: &mut Mesh) {
        let skirt = if self.has_skirt { &SKIRT[..] } else { &[] };
        let profile = [&UPPER_STEM, skirt, &LOWER_STEM].concat();
        let [meridians, detail] = if self.has_skirt { [54, self.detail] } else { [16, 1] };
        add_part(mesh, [meridians, detail * (profile.len() as u32 - 1)], |bearing, down| {
            let [radius, height, shade] = along_profile(&profile, down).into();
            // The skirt hangs in folds, and the bulb has ragged rings.
            let flare = if height > 0.5 { (radius - 1.1).max(0.0) } else { 0.0 };
            let fold = (9.0 * bearing.to_angle() + 2.5 * noise(2.0 * bearing)).sin() * flare;
            let bulb = (radius - 1.1).max(0.0) - flare;
            let sag = 0.022 * flare * noise(2.5 * bearing + 5.0) + 0.035 * bulb * noise(4.0 * bearing + 7.0 * height);
            let fibre = noise(7.0 * bearing + 1.5 * height);
            let level = bearing * self.stem_radius * radius * (1.0 + 0.07 * fold + 0.02 * fibre);
            let position = self.slice(height + sag).transform_point3(Vec3::new(level.x, 0.0, level.y));
            (position, TAN.lerp(CREAM, shade + 0.22 * fold + 0.13 * fibre))
        });
    }

    /// A point on the cap, from its middle at 0 to its rim at 1, and `lift` cap radii above its skin.
    fn on_cap(&self, bearing: Vec2, outward: f32, lift: f32) -> Vec3 {
        let (sin, cos) = (outward * self.wrap).sin_cos();
        self.in_cap(bearing, sin * (1.0 + lift), (self.dome + lift) * cos - self.dome * self.wrap.cos())
    }

    /// From a radius and a height above the rim, in cap radii, to the world. The rim waves a little.
    fn in_cap(&self, bearing: Vec2, radius: f32, height: f32) -> Vec3 {
        let wave = radius * radius * 0.045 * noise(1.6 * bearing + self.rise.xz() * 40.0);
        let level = bearing * radius * (1.0 + 0.5 * wave);
        self.slice(1.0).transform_point3(Vec3::new(level.x, height + wave - 0.07, level.y) * self.cap_radius)
    }

    fn add_cap(&self, mesh: &mut Mesh) {
        /// From the rim inward: the share of the rim's radius, the height, and the depth of the gills.
        const UNDERSIDE: [[f32; 3]; 5] =
            [[1.0, 0.0, 0.0], [0.94, -0.03, 0.35], [0.62, -0.005, 1.0], [0.22, 0.07, 0.4], [0.0, 0.08, 0.0]];
        let (skin_rings, gill_rings) = (6 * self.detail - 2, 3 * self.detail - 1);
        let rim = skin_rings as f32 / (skin_rings + gill_rings) as f32;
        add_part(mesh, [2 * self.gills, skin_rings + gill_rings], |bearing, down| {
            // Meridians take turns as the edge of a gill, at 1, and as the gap between two, at -1.
            let ridge = (self.gills as f32 * bearing.to_angle()).cos();
            if down <= rim {
                let outward = down / rim;
                let blotch = noise(3.0 * outward * bearing + 4.0) + 0.5 * noise(8.0 * outward * bearing);
                let color = CRIMSON.lerp(SCARLET, ramp(0.0, 0.55, outward + 0.1 * blotch));
                let color = color.lerp(ORANGE, ramp(0.58, 1.08, outward + 0.06 * blotch));
                return (self.on_cap(bearing, outward, 0.0), color * (1.0 + 0.05 * ridge * ramp(0.8, 1.0, outward)));
            }
            let [radius, height, depth] = along_profile(&UNDERSIDE, (down - rim) / (1.0 - rim)).into();
            let position = self.in_cap(bearing, radius * self.wrap.sin(), height - 0.014 * depth * ridge);
            (position, TAN.lerp(CREAM, 0.75 + 0.55 * ridge * ramp(-0.2, 0.5, depth)) * (0.8 + 0.2 * radius))
        });
    }

    /// Warts lie on a jittered spiral, and are smaller near the rim.
    fn add_wart(&self, mesh: &mut Mesh, wart: u32) {
        let chance = |purpose: i32| random(IVec2::new(wart as i32 + 1, purpose + self.warts as i32));
        let share = (wart as f32 + 0.4) / self.warts as f32;
        let outward = (1.0 - share * (1.0 - (0.9 * self.wrap).cos())).acos() / self.wrap + 0.02 * chance(0);
        let bearing = Vec2::from_angle(GOLDEN_ANGLE * wart as f32 + 0.07 * chance(1) / outward);
        let center = self.on_cap(bearing, outward, 0.0);
        let downhill = (self.on_cap(bearing, outward + 0.01, 0.0) - center).normalize();
        let sideways = (self.on_cap(bearing.rotate(Vec2::from_angle(0.01)), outward, 0.0) - center).normalize();
        let up = sideways.cross(downhill).normalize();
        let size = self.cap_radius * self.wart_size * (1.15 - 0.5 * share) * (1.0 + 0.35 * chance(2));

        /// A radius, a height, and a shade from tan to white.
        const WART: [[f32; 3]; 5] =
            [[0.0, 0.62, 1.0], [0.5, 0.53, 1.0], [0.86, 0.26, 0.9], [1.0, -0.12, 0.45], [0.0, -0.14, 0.45]];
        add_part(mesh, [3 * self.detail, 4], |around, down| {
            let [radius, height, shade] = along_profile(&WART, down).into();
            let level = around * radius * (1.0 + 0.3 * noise(1.3 * around + 3.7 * wart as f32));
            (center + size * (downhill * level.x + sideways * level.y + up * height), TAN.lerp(WHITE, shade))
        });
    }
}

/// Cushions of moss on a flat base of soil.
fn add_mound(mesh: &mut Mesh) {
    const RINGS: u32 = 24;
    add_part(mesh, [72, RINGS + 1], |bearing, down| {
        let outward = down * (RINGS + 1) as f32 / RINGS as f32;
        if down == 1.0 {
            return (Vec3::NEG_Y, SOIL);
        }
        // The rings crowd toward the steep edge.
        let (distance, dome) = (0.5 * PI * outward).sin_cos();
        let place =
            bearing * (0.5 * distance + 0.5 * outward) * MOUND_RADIUS * (1.0 + 0.13 * noise(2.0 * bearing + 9.0));
        let cushion = noise(6.0 * place + 2.0).abs() + 0.5 * noise(14.0 * place).abs();
        let tuft = noise(37.0 * place);
        let height = 0.15 * dome + (0.065 * cushion + 0.011 * tuft + 0.02) * ramp(0.0, 0.25, dome);

        let moss = DARK_MOSS.lerp(LIGHT_MOSS, 0.12 + 0.85 * cushion + 0.22 * tuft);
        let shadow = |it: &Toadstool| 0.55 + 0.45 * ramp(1.4, 3.0, place.distance(it.foot.xz()) / it.stem_radius);
        let color =
            SOIL.lerp(moss, ramp(0.02, 0.14, dome + 0.04 * tuft)) * TOADSTOOLS.iter().map(shadow).product::<f32>();
        (Vec3::new(place.x, height.max(0.0) - 1.0, place.y), color)
    });
}

/// The point at this `share` of the way along a Catmull-Rom spline, which passes through all of its `points`.
fn along_profile(points: &[[f32; 3]], share: f32) -> Vec3 {
    let place = share * (points.len() - 1) as f32;
    let [a, b, c, d] = [0, 1, 2, 3].map(|i| Vec3::from(points[(place as usize + i).clamp(1, points.len()) - 1]));
    let t = place.fract();
    b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
}

/// Rises smoothly from 0 to 1 as `value` goes from `low` to `high`.
fn ramp(low: f32, high: f32, value: f32) -> f32 {
    let share = ((value - low) / (high - low)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}
