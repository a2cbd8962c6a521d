//! The top level of an effect file.

use std::collections::BTreeMap;

use glam::Vec3;
use schemars::JsonSchema;
use serde::Deserialize;

use super::camera::{Camera, CameraForm};
use super::emitter::Emitter;
use super::instances::InstanceGroup;
use super::property::Property;
use super::quantities::{Color, Curve, Xyz};
use super::scenery::{Collider, Solid};
use crate::interface::MOST_PROPERTIES;

/// The newest version of the file format.
pub const FORMAT: u32 = 1;

/// A particle effect, with its scenery and camera. Units are metres, seconds and degrees; Y is up.
#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
#[schemars(title = "Lutin effect")]
pub(crate) struct Spec {
    /// The version of the file format.
    #[schemars(range(min = 1, max = FORMAT))]
    format: u32,
    /// One line about the effect.
    #[serde(default)]
    pub description: String,
    /// The colour behind everything.
    #[schemars(extend("default" = "#000000"))]
    pub background: Color,
    /// A sky in place of the background's one colour.
    pub sky: Option<Sky>,
    /// The draw path to take when the choice is left to Lutin, if the device has it.
    #[schemars(extend("default" = "auto"))]
    pub draw: PreferredPath,
    /// The order in which blended sprites, trails and ribbons are drawn.
    #[schemars(extend("default" = "kind"))]
    pub order: Order,
    /// Cuts each step into so many. If omitted it is 1, or 4 for an effect with a `soft_collision`.
    #[schemars(range(min = 1, max = 8))]
    pub substeps: Option<u32>,
    /// The view that the effect opens with.
    #[serde(with = "CameraForm")]
    #[schemars(extend("default" = {}))]
    pub camera: Camera,
    /// The light that falls on scenery and on lit particles.
    #[schemars(extend("default" = {}))]
    pub lighting: Lighting,
    /// What is done to the finished picture.
    #[schemars(extend("default" = {}))]
    pub post: Post,
    /// Named values, for formulas and for an emitter's `rate`, `velocity.speed`, `size` or `color`.
    #[schemars(extend("default" = {}, "maxProperties" = MOST_PROPERTIES))]
    pub properties: BTreeMap<String, Property>,
    /// The sources of particles.
    #[serde(rename = "emitter")]
    #[schemars(length(min = 1, max = 64))]
    pub emitters: Vec<Emitter>,
    /// Groups of emitters that run as many copies.
    #[schemars(length(max = 64), extend("default" = []))]
    pub instances: Vec<InstanceGroup>,
    /// What particles bounce off.
    #[serde(rename = "collider")]
    #[schemars(length(max = 32), extend("default" = []))]
    pub colliders: Vec<Collider>,
    /// Scenery that is drawn and stops nothing.
    #[serde(rename = "solid")]
    #[schemars(length(max = 256), extend("default" = []))]
    pub solids: Vec<Solid>,
}

impl Spec {
    /// Loading fills it in where the file does not.
    pub fn substeps(&self) -> u32 {
        self.substeps.unwrap_or(1)
    }

    /// A property, named in any letter case, and its index. Kernels know them in the order of their names.
    pub fn property(&self, name: &str) -> Option<(usize, &Property)> {
        let mut all = self.properties.iter().enumerate();
        all.find(|(_, (known, _))| known.eq_ignore_ascii_case(name)).map(|(index, (_, property))| (index, property))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum PreferredPath {
    Auto,
    Geometry,
    Instanced,
    Pulled,
    Compute,
    Tiled,
    Mesh,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Order {
    /// Trails, then what is alpha-blended, then what is additive.
    Kind,
    /// All of them together, from far to near.
    Depth,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
pub(crate) struct Lighting {
    /// Light from all around.
    #[schemars(extend("default" = [0.25, 0.25, 0.25]))]
    pub ambient: Color,
    /// Light from one direction.
    #[schemars(extend("default" = [0.75, 0.75, 0.75]))]
    pub sun: Color,
    /// The direction toward the sun.
    #[serde(with = "Xyz")]
    #[schemars(extend("default" = [0.4, 0.8, 0.45], "format" = "direction"))]
    pub sun_direction: Vec3,
    /// The middle of the region that has shadows; the camera's target if omitted.
    pub shadow_center: Option<Xyz>,
    /// How far that region reaches from its middle. If omitted, it covers what the camera sees at its target.
    #[schemars(range(min = 0.01))]
    pub shadow_radius: Option<f32>,
    /// The cells across that region.
    #[schemars(range(min = 16, max = 128), extend("default" = 64))]
    pub shadow_resolution: u32,
}

#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
pub(crate) struct Sky {
    /// The colour from the horizon at 0 to straight up at 1, by the sine of the angle.
    pub gradient: Curve<Color>,
    /// The colour of the sun's disc and of the glow around it, toward `lighting.sun_direction`.
    #[schemars(extend("default" = "#000000"))]
    pub glow: Color,
    /// The height of distant hills along the horizon, in degrees.
    #[schemars(range(min = 0, max = 30), extend("default" = 0))]
    pub hills: f32,
    /// Below the horizon the sky is mirrored, and multiplied by this.
    #[schemars(extend("default" = [0.3, 0.3, 0.3]))]
    pub reflection: Color,
}

/// Applied in the order gradient, bloom, exposure, tonemap.
#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
pub(crate) struct Post {
    /// Replaces a pixel of brightness b with the colour at b / (1 + b).
    pub gradient: Option<Curve<Color>>,
    /// A glow around bright pixels.
    pub bloom: Option<Bloom>,
    /// Multiplies the picture.
    #[schemars(range(min = 0, max = 1000), extend("default" = 1))]
    pub exposure: f32,
    /// How brightness above 1 is brought into range.
    #[schemars(extend("default" = "none"))]
    pub tonemap: Tonemap,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
pub(crate) struct Bloom {
    /// How much glow is added.
    #[schemars(range(min = 0, max = 100), extend("default" = 0.3))]
    pub strength: f32,
    /// The brightness below which nothing glows.
    #[schemars(range(min = 0), extend("default" = 0))]
    pub threshold: f32,
    /// How far the glow spreads.
    #[schemars(range(min = 0, max = 1), extend("default" = 0.7))]
    pub radius: f32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Tonemap {
    None,
    Reinhard,
    Filmic,
}
