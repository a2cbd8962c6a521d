//! Fits the effect into the part of the window that the panels leave free.

use glam::Vec2;
use lutin::Camera;

/// The width of the middle of a picture, where an effect is expected, in heights of that picture.
const SUBJECT_WIDTH: f32 = 4.0 / 3.0;
/// The picture is never smaller than this share of the window.
const LEAST_SCALE: f32 = 0.3;
/// A gap with room for less than this share is of no use, so the picture fills the window behind the panels.
const USELESS_SCALE: f32 = 0.1;

/// Where the camera's picture lies in the window. The scene goes on past its edges. All is in physical pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Framing {
    window: Vec2,
    center: Vec2,
    /// The height that the camera's field of view covers.
    height: f32,
}

impl Framing {
    pub fn whole(window: Vec2) -> Self {
        let window = window.max(Vec2::ONE);
        Self { window, center: window / 2.0, height: window.y }
    }

    /// Centres the picture between two corners, and shrinks it until they show as much of the effect as the whole
    /// window would.
    pub fn within(window: Vec2, min: Vec2, max: Vec2) -> Self {
        let whole = Self::whole(window);
        let subject = whole.window.min(Vec2::new(SUBJECT_WIDTH, 1.0) * whole.height);
        let scale = ((max - min) / subject).min_element().min(1.0);
        if scale < USELESS_SCALE {
            return whole;
        }
        Self { center: min.midpoint(max), height: scale.max(LEAST_SCALE) * whole.height, ..whole }
    }

    pub fn window_height(self) -> f32 {
        self.window.y
    }

    /// A pointer's motion, in heights of the picture.
    pub fn motion(self, pixels: Vec2) -> Vec2 {
        pixels / self.height
    }

    /// A place in the window, in heights of the picture from its middle.
    pub fn point(self, pixel: Vec2) -> Vec2 {
        self.motion(pixel - self.center)
    }

    /// The camera that fills the window, and has the picture of `camera` in this place.
    pub fn apply(self, mut camera: Camera) -> Camera {
        camera.shift = ((self.center - self.window / 2.0) / self.window.y).into();
        if self.height < self.window.y {
            let half_height = (camera.fov.to_radians() / 2.0).tan() * self.window.y / self.height;
            camera.fov = 2.0 * half_height.atan().to_degrees();
        }
        camera
    }
}

#[cfg(test)]
mod tests {
    use lutin::Projection;

    use super::*;
    use crate::window::camera::ground_at;

    const WINDOW: Vec2 = Vec2::new(1280.0, 720.0);

    #[test]
    fn the_picture_is_centred_and_shrinks_only_when_it_must() {
        let beside = |left, right| Framing::within(WINDOW, Vec2::new(left, 0.0), Vec2::new(right, 720.0));
        assert_eq!(beside(0.0, 1280.0).apply(Camera::default()), Camera::default());
        assert_eq!((beside(300.0, 1280.0).center, beside(300.0, 1280.0).height), (Vec2::new(790.0, 360.0), 720.0));
        assert!((beside(300.0, 780.0).height - 360.0).abs() < 0.01);
        assert_eq!(beside(700.0, 600.0), Framing::whole(WINDOW));
    }

    #[test]
    fn a_pixel_means_the_ground_that_is_drawn_there() {
        let framing = Framing::within(WINDOW, Vec2::new(300.0, 0.0), Vec2::new(900.0, 500.0));
        for projection in [Projection::Perspective, Projection::Orthographic] {
            let mut camera = Camera::default();
            (camera.position, camera.projection) = ([3.0, 8.0, 5.0], projection);
            let (drawn, pixel) = (framing.apply(camera), Vec2::new(420.0, 390.0));
            let seen = ground_at(drawn, Framing::whole(WINDOW).point(pixel) - Vec2::from(drawn.shift), 0.0).unwrap();
            assert!(ground_at(camera, framing.point(pixel), 0.0).unwrap().abs_diff_eq(seen, 1e-3));
        }
    }
}
