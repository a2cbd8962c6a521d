//! A swallow flying to the right, through one wingbeat.

use std::f32::consts::TAU;

use glam::{Vec2, vec2};
use image::RgbaImage;

use crate::{
    raster::{ramp, rgb},
    vector::{Canvas, blade, blob, circle, flat, gradient},
};

const INK: u32 = 0x4a6494;

pub fn draw(phase: f32) -> RgbaImage {
    let beat = phase * TAU;
    let mut canvas = Canvas::new(128, 128);
    // The body rises as the wings press down.
    canvas.shift(vec2(0.04, -0.04 - 0.035 * beat.cos()));
    // Seen from a little above, the two wings are never edge-on together, so every frame has a wing in its outline.
    wing(&mut canvas, beat, 0.45, vec2(0.27, 0.09), &[0x7591c4, 0xb4c8e8]);
    tail(&mut canvas, 0.04 * (beat - 1.0).sin());
    body(&mut canvas);
    wing(&mut canvas, beat, -0.38, vec2(0.17, 0.05), &[0x9dbbec, 0xffffff]);
    canvas.finish()
}

fn tail(canvas: &mut Canvas, sway: f32) {
    let (upper, lower, notch) = ((-0.94, 0.13 + sway), (-0.9, -0.27 + sway), (-0.42, -0.05 + 0.4 * sway));
    let fork = blob([(-0.1, 0.07), (-0.5, 0.04), upper, upper, notch, lower, lower, (-0.48, -0.14), (-0.1, -0.12)]);
    canvas.stroke(&fork, 0.022, flat(rgb(0x9dbbec), 1.0));
    canvas.fill(&fork, gradient((-0.3, 0.0), (-0.9, 0.0), &[0xa9c4f0, 0xf0f6ff]));
}

fn body(canvas: &mut Canvas) {
    let beak = [(0.68, 0.17), (0.68, 0.17), (0.86, 0.095), (0.86, 0.095), (0.68, 0.05), (0.68, 0.05)];
    canvas.fill(&blob(beak), gradient((0.7, 0.15), (0.7, 0.06), &[0xffdc78, 0xe89c30]));

    let rump = (-0.46, -0.04);
    let back = [rump, rump, (-0.1, 0.11), (0.2, 0.17), (0.37, 0.17), (0.5, 0.29), (0.69, 0.25), (0.75, 0.1)];
    let belly = [(0.66, 0.0), (0.52, -0.15), (0.22, -0.25), (-0.12, -0.19)];
    let outline = blob(back.into_iter().chain(belly));
    canvas.fill(&outline, gradient((0.2, 0.02), (0.22, -0.24), &[0xffffff, 0xfff8ec, 0xcfc8c8]));
    let throat = [(0.74, 0.12), (0.73, 0.07), (0.66, 0.0), (0.57, -0.09), (0.57, -0.09), (0.48, 0.0), (0.52, 0.14)];
    canvas.fill(&blob(throat), gradient((0.7, 0.1), (0.5, -0.05), &[0xff8f5e, 0xffbf94]));
    let flank = [(0.62, 0.1), (0.48, 0.05), (0.36, -0.04), (0.0, -0.05)];
    let mantle = blob(back.into_iter().chain(flank));
    canvas.fill(&mantle, gradient((0.2, 0.22), (0.24, -0.06), &[0xe6f0ff, 0xb0cbf5, 0x86a6de]));

    canvas.fill(&circle((0.615, 0.16), 0.036), flat(rgb(0x18203a), 1.0));
    canvas.fill(&circle((0.626, 0.172), 0.012), flat(rgb(0xffffff), 1.0));
}

/// `tilt` is what the viewpoint adds to the wing's angle above the horizontal.
fn wing(canvas: &mut Canvas, beat: f32, tilt: f32, shoulder: Vec2, shades: &[u32]) {
    // The hand trails the arm, and folds back on the upstroke.
    let rise = |lag: f32| (0.08 + 0.98 * (beat - lag).cos() + tilt).sin();
    let fold = 0.5 - 0.5 * beat.sin();
    let place = |forward: f32, span: f32| {
        let (arm, hand) = (span.min(0.32), (span - 0.32).max(0.0));
        shoulder + vec2(forward - 0.3 * fold * hand, arm * rise(0.0) + hand * rise(0.55) * (1.0 - 0.2 * fold))
    };

    for feather in (0..13).rev() {
        let t = feather as f32 / 12.0;
        let root = place(0.13 - 0.04 * t, 0.46 * (1.0 - t) + 0.02);
        let tip = place(-0.46 + 0.62 * t - 0.42 * t * t, 0.86 * (1.0 - t).powf(1.35) + 0.01);
        let shape = blade(root, tip, 0.085);
        canvas.stroke(&shape, 0.016, flat(rgb(INK), 0.55));
        canvas.fill(&shape, flat(ramp(shades, 0.85 - 0.6 * t), 1.0));
    }
    let edge = [(0.16, -0.04), (0.21, 0.18), (0.24, 0.38), (0.03, 0.64), (-0.46, 0.87), (-0.46, 0.87)];
    let inner = [(-0.08, 0.56), (-0.03, 0.34), (-0.1, 0.14), (-0.12, -0.04)];
    let coverts = blob(edge.into_iter().chain(inner).map(|(forward, span)| place(forward, span)));
    let paint = gradient(shoulder - vec2(0.35, 0.0), shoulder + vec2(0.15, 0.0), shades);
    canvas.stroke(&coverts, 0.035, paint.clone());
    canvas.fill(&coverts, paint);
}
