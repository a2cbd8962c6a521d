//! The camera. Its written form is a type apart, so that serde and schemars stay out of the public API.

use schemars::JsonSchema;
use serde::Deserialize;

/// A point of view, with Y up.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// Where the camera is.
    pub position: [f32; 3],
    /// The point that it looks at, which must differ from its position.
    pub target: [f32; 3],
    /// The vertical field of view, from 1 to 179 degrees.
    pub fov: f32,
    /// Whether distant things look smaller.
    pub projection: Projection,
    /// A lens shift: how far the target is seen from the middle of the picture, rightward and downward, in heights of
    /// the picture. It slides the whole image and keeps its perspective. An effect file has no key for it.
    pub shift: [f32; 2],
}

impl Default for Camera {
    fn default() -> Self {
        let projection = Projection::Perspective;
        Self { position: [0.0, 0.0, 5.0], target: [0.0; 3], fov: 45.0, projection, shift: [0.0; 2] }
    }
}

/// How a [`Camera`] maps the scene to the picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Projection {
    /// Distant things look smaller.
    #[default]
    Perspective,
    /// Everything has the size that perspective gives it at the camera's target.
    Orthographic,
}

#[derive(Deserialize, JsonSchema)]
#[serde(remote = "Camera")]
pub struct CameraForm {
    /// Where the camera is.
    #[schemars(extend("default" = Camera::default().position))]
    position: [f32; 3],
    /// The point that it looks at, which must differ from its position.
    #[schemars(extend("default" = Camera::default().target))]
    target: [f32; 3],
    /// The vertical field of view, in degrees.
    #[schemars(range(min = 1, max = 179), extend("default" = Camera::default().fov))]
    fov: f32,
    /// Whether distant things look smaller. An orthographic view shows all at the size it has at the target.
    #[serde(with = "ProjectionForm")]
    #[schemars(extend("default" = "perspective"))]
    projection: Projection,
    #[serde(skip)]
    shift: [f32; 2],
}

#[derive(Deserialize, JsonSchema)]
#[serde(remote = "Projection", rename_all = "snake_case")]
enum ProjectionForm {
    Perspective,
    Orthographic,
}
