//! A leprechaun twirling on one toe. He is modelled facing +Z.

use std::f32::consts::TAU;

use glam::{Mat3, Vec3, Vec3Swizzles, vec2, vec3};
use image::RgbaImage;

use crate::solid::{Part, ball, buckle, egg, limb, nearest, render, slab};

const GREEN: u32 = 0x27b04b;
const DARK_GREEN: u32 = 0x1b7f3e;
const LEATHER: u32 = 0x40342f;
const GOLD: u32 = 0xffd43b;
const SKIN: u32 = 0xffcba4;
const ROSY: u32 = 0xffa088;
const GINGER: u32 = 0xff7f1e;
const WHITE: u32 = 0xfbf7ec;

pub fn draw(phase: f32) -> RgbaImage {
    let pose = Mat3::from_rotation_x(0.1) * Mat3::from_rotation_y(phase * TAU);
    let hat_tilt = Mat3::from_rotation_z(0.12) * Mat3::from_rotation_x(0.2);
    render(128, pose, |p| nearest([hat(hat_tilt * (p - vec3(0.01, 0.49, -0.02))), head(p), coat(p), arms(p), legs(p)]))
}

fn hat(p: Vec3) -> Part {
    let radius = p.xz().length();
    let crown = slab(vec2(radius - 0.14 * p.y, p.y - 0.19), [0.2, 0.16], 0.025);
    nearest([
        Part(crown, if p.y < 0.14 { LEATHER } else { GREEN }),
        Part(slab(vec2(radius, p.y - 0.35 * p.x * p.x), [0.37, 0.0], 0.022), GREEN),
        Part(buckle(p, [0.0, 0.1, 0.245], [0.06, 0.045], 0.021), GOLD),
    ])
}

fn head(p: Vec3) -> Part {
    let mirrored = vec3(p.x.abs(), p.y, p.z);
    let smiling = p.z > 0.1 && p.y < 0.2 && p.xy().distance(vec2(0.0, 0.22)) < 0.1;
    let mouth = if p.y > 0.175 { WHITE } else { 0x8a2420 };
    let locks = 0.009 * (p.x.atan2(p.z) * 17.0 + 2.0 * (p.y * 16.0).sin()).sin();
    let beard = egg(p, [0.0, 0.14, 0.04], [0.28, 0.21, 0.22]).min(limb(
        p,
        [0.0, 0.05, 0.16],
        [0.0, -0.09, 0.26],
        [0.13, 0.035],
    ));
    nearest([
        Part(egg(p, [0.0, 0.3, 0.04], [0.235, 0.23, 0.245]), if smiling { mouth } else { SKIN }),
        if smiling { Part(beard, mouth) } else { Part(beard + locks, GINGER) },
        Part(egg(p, [0.0, 0.33, -0.05], [0.265, 0.2, 0.22]) + locks, GINGER),
        Part(ball(p, [0.0, 0.275, 0.295], 0.052), ROSY),
        Part(ball(mirrored, [0.125, 0.255, 0.2], 0.062), ROSY),
        Part(egg(mirrored, [0.085, 0.355, 0.245], [0.046, 0.052, 0.03]), WHITE),
        Part(egg(mirrored, [0.082, 0.352, 0.268], [0.026, 0.034, 0.018]), 0x14261c),
        Part(limb(mirrored, [0.05, 0.425, 0.245], [0.15, 0.415, 0.205], [0.02, 0.024]), GINGER),
        Part(limb(mirrored, [0.25, 0.3, 0.05], [0.35, 0.39, 0.0], [0.052, 0.012]), SKIN),
    ])
}

fn coat(p: Vec3) -> Part {
    let mirrored = vec3(p.x.abs(), p.y, p.z);
    let open_front = p.z > 0.0 && p.x.abs() < 0.07 - 0.12 * p.y;
    let cloth = match p.y {
        -0.31..-0.22 => LEATHER,
        _ if open_front => 0xc9d65a,
        _ => GREEN,
    };
    // The skirt is a cone that the spin has flung outwards, cut away at the front.
    let flare = p.xz().length() - 0.24 + 0.85 * (p.y + 0.3) + 0.012 * (p.x.atan2(p.z) * 9.0).sin();
    let skirt = slab(vec2(flare * 0.75, p.y + 0.39), [0.0, 0.07], 0.016).max(0.6 * p.z - p.x.abs());
    nearest([
        Part(egg(p, [0.0, -0.17, 0.0], [0.26, 0.31, 0.24]), cloth),
        Part(skirt, if p.y < -0.445 { GOLD } else { GREEN }),
        Part(buckle(p, [0.0, -0.265, 0.235], [0.05, 0.035], 0.018), GOLD),
        Part(ball(mirrored, [0.08, -0.17, -0.225], 0.026), GOLD),
    ])
}

fn arms(p: Vec3) -> Part {
    let arm = |shoulder, elbow, wrist: [f32; 3]| {
        let forward = (Vec3::from(wrist) - Vec3::from(elbow)).normalize();
        let past_wrist = |by: f32| (Vec3::from(wrist) + forward * by).to_array();
        nearest([
            Part(limb(p, shoulder, elbow, [0.08, 0.066]).min(limb(p, elbow, wrist, [0.066, 0.062])), GREEN),
            Part(ball(p, past_wrist(0.025), 0.066), WHITE),
            Part(ball(p, past_wrist(0.1), 0.064), SKIN),
        ])
    };
    nearest([
        arm([0.2, -0.03, 0.0], [0.4, -0.01, 0.0], [0.51, 0.14, 0.04]),
        arm([-0.2, -0.03, 0.0], [-0.38, -0.12, -0.03], [-0.52, -0.1, 0.06]),
    ])
}

fn legs(p: Vec3) -> Part {
    let leg = |hip, knee, ankle: [f32; 3], toe: [f32; 3]| {
        let striped = (p.distance(ankle.into()) * 24.0) as u32 % 2 == 1;
        let instep = Vec3::from(ankle).lerp(toe.into(), 0.4) + vec3(0.0, 0.035, 0.025);
        nearest([
            Part(limb(p, hip, knee, [0.1, 0.075]), DARK_GREEN),
            Part(limb(p, knee, ankle, [0.056, 0.045]), if striped { GREEN } else { WHITE }),
            Part(limb(p, ankle, toe, [0.066, 0.046]), 0x6b4428),
            Part(ball(p, instep.into(), 0.036), GOLD),
        ])
    };
    nearest([
        leg([0.09, -0.4, 0.0], [0.06, -0.58, 0.02], [0.03, -0.8, -0.03], [0.05, -0.865, 0.13]),
        leg([-0.1, -0.4, 0.02], [-0.24, -0.52, 0.16], [-0.29, -0.69, 0.02], [-0.39, -0.75, 0.14]),
    ])
}
