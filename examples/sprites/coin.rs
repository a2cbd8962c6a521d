//! A gold coin with a faceted star: a height field that mirrors a soft studio light.

use std::f32::consts::TAU;

use glam::{Vec2, Vec4, vec2, vec3};
use image::RgbaImage;

use crate::raster::{bell, ease, ramp, shade};

const RADIUS: f32 = 0.93;
const GOLD: [u32; 6] = [0x5e3204, 0xa8650a, 0xe3a01a, 0xffd040, 0xffec96, 0xfffdf0];

pub fn draw() -> RgbaImage {
    shade(128, 4, |point| {
        let radius = point.length();
        if radius > RADIUS {
            return Vec4::ZERO;
        }
        let slope = |axis: Vec2| (height(point + axis * 0.003) - height(point - axis * 0.003)) / 0.006;
        let normal = vec3(-slope(Vec2::X), -slope(Vec2::Y), 1.0).normalize();
        let toward_light = vec2(-0.55, 0.83);
        let shadow = ease(0.0, 0.05, height(point + toward_light * 0.06) - height(point) - 0.015);
        let sheen = bell(point.dot(toward_light) - 0.3, 0.25);
        let raised = ease(0.0, 0.03, height(point));
        let brightness = 0.42 + 0.2 * raised + 0.5 * normal.truncate().dot(toward_light) + 0.15 * sheen - 0.17 * shadow;
        ramp(&GOLD, brightness * (1.0 - 0.5 * ease(0.89, RADIUS, radius))).extend(1.0)
    })
}

fn height(point: Vec2) -> f32 {
    // The point's distance from the middle, and its angle from the nearest of `count` spokes.
    let fold = |count: f32| {
        let angle = (point.x.atan2(point.y) + TAU / count / 2.0).rem_euclid(TAU / count) - TAU / count / 2.0;
        Vec2::from_angle(angle.abs()) * point.length()
    };
    let star = (vec2(0.6, 0.0) - fold(5.0)).dot(vec2(0.36, 0.933)) * 0.75;
    let beads = (0.026_f32.powi(2) - fold(40.0).distance_squared(vec2(0.685, 0.0))).max(0.0).sqrt();
    let rim = 0.07 * ease(0.74, 0.81, point.length()) * ease(0.96, 0.85, point.length());
    star.max(beads).max(rim)
}
