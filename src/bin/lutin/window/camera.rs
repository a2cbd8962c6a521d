//! Camera moves. Pointer motion is in heights of the picture, rightward and downward.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::{Vec2, Vec3};
use lutin::{Camera, Effect, Projection, Value};

use super::editing::table::{get_mut, put};
use crate::edit::round_for_file;

/// Stops short of the poles, where the view would spin about the vertical.
const STEEPEST: f32 = FRAC_PI_2 - 0.02;

fn offset(camera: Camera) -> Vec3 {
    Vec3::from(camera.position) - Vec3::from(camera.target)
}

fn with_offset(mut camera: Camera, offset: Vec3) -> Camera {
    camera.position = (Vec3::from(camera.target) + offset).into();
    camera
}

pub fn distance(camera: Camera) -> f32 {
    offset(camera).length()
}

/// The angles about the vertical and above the horizon, in radians.
pub fn angles(camera: Camera) -> Vec2 {
    let offset = offset(camera);
    Vec2::new(offset.x.atan2(offset.z), offset.y.atan2(offset.x.hypot(offset.z)))
}

/// The pointer motion that turns the camera by these angles.
pub fn motion_for(turn: Vec2) -> Vec2 {
    Vec2::new(-turn.x, turn.y) / PI
}

pub fn orbit(camera: Camera, motion: Vec2) -> Camera {
    let angles = angles(camera);
    let (yaw, pitch) = (angles.x - motion.x * PI, (angles.y + motion.y * PI).clamp(-STEEPEST, STEEPEST));
    with_offset(camera, Vec3::new(yaw.sin() * pitch.cos(), pitch.sin(), yaw.cos() * pitch.cos()) * distance(camera))
}

pub fn zoom(camera: Camera, factor: f32) -> Camera {
    with_offset(camera, (offset(camera) * factor.clamp(1e-3, 1e3)).clamp_length(0.05, 1e5))
}

/// The move in the view plane that keeps `point` under the pointer.
pub fn slide(camera: Camera, point: Vec3, motion: Vec2) -> Vec3 {
    let back = offset(camera).normalize();
    let right = Vec3::Y.cross(back).normalize_or(Vec3::X);
    let depth = match camera.projection {
        Projection::Orthographic => distance(camera),
        _ => (Vec3::from(camera.position) - point).dot(back).abs(),
    };
    (right * motion.x - back.cross(right) * motion.y) * 2.0 * depth * (camera.fov.to_radians() / 2.0).tan()
}

/// Where the level plane at `height` is seen at `point`, which is measured from the middle of the picture.
pub fn ground_at(camera: Camera, point: Vec2, height: f32) -> Option<Vec3> {
    let on_target_plane = Vec3::from(camera.target) + slide(camera, camera.target.into(), point);
    let (eye, direction) = match camera.projection {
        Projection::Orthographic => (on_target_plane + offset(camera), -offset(camera)),
        _ => (camera.position.into(), on_target_plane - Vec3::from(camera.position)),
    };
    let along = (height - eye.y) / direction.y;
    (along.is_finite() && along > 0.0).then(|| eye + along * direction)
}

/// All that `effect` says, with `view` as its camera. Only the keys that differ are written.
pub fn written_with(effect: &Effect, view: Camera) -> Value {
    let (old, mut written) = (effect.camera(), effect.written());
    let point = |point: [f32; 3]| Value::from(point.map(|it| round_for_file((f64::from(it) * 1e4).round() / 1e4)));
    let projection = if view.projection == Projection::Orthographic { "orthographic" } else { "perspective" };
    let keys = [
        ("position", view.position != old.position, point(view.position)),
        ("target", view.target != old.target, point(view.target)),
        ("fov", view.fov != old.fov, view.fov.into()),
        ("projection", view.projection != old.projection, projection.into()),
    ];
    for (name, _, value) in keys.into_iter().filter(|(_, differs, _)| *differs) {
        if let Some(Value::Table(camera)) = get_mut(&mut written, "camera") {
            put(camera, name, Some(value));
        } else if let Value::Table(top) = &mut written {
            put(top, "camera", Some(Value::Table(vec![(name.into(), value)])));
        }
    }
    written
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn orbiting_keeps_the_distance_and_never_crosses_a_pole() {
        let camera = orbit(Camera::default(), Vec2::new(0.25, 7.0));
        assert!((distance(camera) - distance(Camera::default())).abs() < 1e-4);
        assert!(angles(camera).abs_diff_eq(Vec2::new(-PI / 4.0, STEEPEST), 1e-4));
    }

    #[test]
    fn a_saved_view_changes_only_the_keys_that_differ() {
        let saved = |text: &str| {
            let mut effect = Effect::parse(&format!("format = 1\n{text}")).unwrap();
            let view = orbit(effect.camera(), Vec2::new(-0.5, 0.0));
            effect.set_written(&written_with(&effect, view)).unwrap();
            effect.source().replace("format = 1\n", "")
        };
        assert_eq!(saved("\n[[emitter]] # a"), "\n[camera]\nposition = [5, 0, 0]\n\n[[emitter]] # a");
        let inline = |position: &str| format!("camera = {{ fov = 30.0, position = {position} }} # b\n[[emitter]]");
        assert_eq!(saved(&inline("[0, 0, 2]")), inline("[2, 0, 0]"));
    }

    #[test]
    fn a_click_finds_the_ground_and_not_the_sky() {
        let mut camera = Camera::default();
        (camera.position, camera.target, camera.fov) = ([0.0, 2.0, 0.0], [0.0, 2.0, -1.0], 90.0);
        assert!(ground_at(camera, Vec2::new(0.25, 0.25), 0.0).unwrap().abs_diff_eq(Vec3::new(2.0, 0.0, -4.0), 1e-4));
        assert_eq!(ground_at(camera, Vec2::new(0.0, -0.1), 0.0), None);
    }

    #[test]
    fn a_slide_of_half_the_window_reaches_the_edge_of_the_view() {
        let camera = Camera::default();
        let edge = distance(camera) * 22.5_f32.to_radians().tan();
        assert!(slide(camera, Vec3::ZERO, Vec2::new(0.5, -0.5)).abs_diff_eq(Vec3::new(edge, edge, 0.0), 1e-4));
    }
}
