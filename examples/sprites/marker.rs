//! A map pin, with its point at the bottom margin.

use glam::{Mat3, vec2};
use image::RgbaImage;

use crate::solid::{Part, nearest, render, slab};

pub fn draw() -> RgbaImage {
    render(128, Mat3::IDENTITY, |point| {
        // The outline is a circle, continued down to the point by its two tangents.
        let from_center = vec2(point.x.abs(), point.y - 0.33);
        let (side, tip) = (vec2(0.877, -0.48), vec2(0.0, -1.2));
        let outline = if from_center.dot(side.perp()) > 0.0 {
            from_center.length() - 0.576
        } else if (from_center - tip).dot(side.perp()) > 0.0 {
            from_center.dot(side) - 0.576
        } else {
            from_center.distance(tip)
        };
        let radius = from_center.length();
        let thickness = 0.3 - 0.22 * (radius / 1.2);
        let body = (vec2((outline - 0.025 + thickness).max(0.0), point.z).length() - thickness).max(0.22 - radius);
        nearest([Part(body, 0xf5403a), Part(slab(vec2(radius - 0.245, point.z), [0.0, 0.24], 0.055), 0xffffff)])
    })
}
