//! What particles bounce off, and what is drawn around them.

use glam::Vec3;
use schemars::JsonSchema;
use serde::Deserialize;

use super::quantities::{Color, SMALLEST, Xyz};

#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
pub(crate) struct Collider {
    #[serde(flatten)]
    pub geometry: Geometry,
    /// Keeps particles inside a sphere, box or ellipsoid.
    #[serde(default)]
    pub inside: bool,
    /// The share of the speed into the surface that a bounce gives back.
    #[schemars(range(min = 0, max = 1), extend("default" = 1))]
    pub restitution: f32,
    /// The Coulomb coefficient of friction.
    #[schemars(range(min = 0), extend("default" = 0))]
    pub friction: f32,
    /// How the collider is drawn; invisible if omitted.
    pub surface: Option<Surface>,
}

#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
pub(crate) struct Solid {
    #[serde(flatten)]
    pub geometry: Geometry,
    /// How the solid is drawn.
    #[schemars(extend("default" = {}))]
    pub surface: Surface,
}

#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum Geometry {
    /// An endless plane.
    Plane {
        /// A point on the plane.
        #[serde(with = "Xyz")]
        #[schemars(extend("default" = [0, 0, 0]))]
        point: Vec3,
        /// Points to the side that particles stay on.
        #[serde(with = "Xyz")]
        #[schemars(extend("default" = [0, 1, 0], "format" = "direction"))]
        normal: Vec3,
        /// The radius of the part that is drawn.
        #[schemars(range(min = SMALLEST), extend("default" = 20))]
        extent: f32,
    },
    /// A ball.
    Sphere {
        /// The middle of the ball.
        #[serde(with = "Xyz")]
        #[schemars(extend("default" = [0, 0, 0]))]
        center: Vec3,
        /// The radius of the ball.
        #[schemars(range(min = SMALLEST), extend("default" = 1))]
        radius: f32,
    },
    /// A box at any angle.
    Box {
        /// The middle of the box.
        #[serde(with = "Xyz")]
        #[schemars(extend("default" = [0, 0, 0]))]
        center: Vec3,
        /// The lengths of its sides.
        #[serde(with = "Xyz")]
        #[schemars(extend("default" = [1, 1, 1], "minimum" = SMALLEST))]
        size: Vec3,
        /// Degrees about X, then Y, then Z.
        #[serde(with = "Xyz")]
        #[schemars(extend("default" = [0, 0, 0]))]
        rotation: Vec3,
    },
    /// A stretched ball.
    Ellipsoid {
        /// The middle of the ellipsoid.
        #[serde(with = "Xyz")]
        #[schemars(extend("default" = [0, 0, 0]))]
        center: Vec3,
        /// The radius along each of its axes.
        #[serde(with = "Xyz")]
        #[schemars(extend("default" = [1, 1, 1], "minimum" = SMALLEST))]
        radii: Vec3,
        /// Degrees about X, then Y, then Z.
        #[serde(with = "Xyz")]
        #[schemars(extend("default" = [0, 0, 0]))]
        rotation: Vec3,
    },
    /// The upper half of an ellipsoid, with its floor. Particles stay inside.
    Dome {
        /// The middle of the floor.
        #[serde(with = "Xyz")]
        #[schemars(extend("default" = [0, 0, 0]))]
        center: Vec3,
        /// The radius along X, Y and Z.
        #[serde(with = "Xyz")]
        #[schemars(extend("default" = [1, 1, 1], "minimum" = SMALLEST))]
        radii: Vec3,
    },
    /// A mesh, which particles meet as a distance field.
    Mesh {
        /// An OBJ, glTF, GLB, PLY or STL file, relative to the effect, or "builtin:torus" or "builtin:knot".
        file: String,
        /// Where the mesh's origin goes.
        #[serde(with = "Xyz")]
        #[schemars(extend("default" = [0, 0, 0]))]
        center: Vec3,
        /// Degrees about X, then Y, then Z.
        #[serde(with = "Xyz")]
        #[schemars(extend("default" = [0, 0, 0]))]
        rotation: Vec3,
        /// Enlarges the mesh.
        #[schemars(range(min = SMALLEST, max = 1e4), extend("default" = 1))]
        scale: f32,
        /// Cells of the distance field along the mesh's longest side.
        #[schemars(range(min = 8, max = 192), extend("default" = 64))]
        resolution: u32,
    },
    /// Whatever the scene's depth buffer holds. For colliders only.
    Depth {
        /// How far behind a visible surface counts as solid.
        #[schemars(range(min = SMALLEST), extend("default" = 0.25))]
        thickness: f32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
pub(crate) struct Surface {
    /// The colour under white light. A mesh that has colours of its own is white if this is omitted.
    #[schemars(extend("default" = [0.5, 0.5, 0.5]))]
    pub color: Color,
    /// Multiplies that by a mesh's own texture and vertex colours.
    #[schemars(extend("default" = true))]
    pub mesh_colors: bool,
    /// Makes it see-through. A glass dome keeps a solid floor.
    #[serde(default)]
    pub glass: bool,
    /// Metres between faint lines; 0 for none.
    #[schemars(range(min = 0), extend("default" = 0))]
    pub grid: f32,
}
