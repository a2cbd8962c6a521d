//! How an emitter's particles are drawn.

use schemars::JsonSchema;
use serde::Deserialize;

use super::modifier::Modifier;
use super::quantities::{Clock, Color, Curve, SMALLEST, Span};

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(untagged)]
#[schemars(title = "a number, [min, max] or { width, height }", extend("minimum" = 0, "maximum" = 1e4))]
pub(crate) enum Size {
    Uniform(Span),
    Separate {
        /// The full width.
        width: Span,
        /// The full height.
        height: Span,
    },
}

impl Size {
    /// The mean width and height.
    pub fn mean(self) -> [f32; 2] {
        match self {
            Self::Uniform(side) => [side.mean(); 2],
            Self::Separate { width, height } => [width.mean(), height.mean()],
        }
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(from = "PaintForm")]
#[schemars(title = "a colour such as \"#ff8800\" or [1, 0.5, 0], a list of two, { palette = [...] } or \"shape\"")]
pub(crate) enum Paint {
    /// Each channel is drawn on its own, between the two.
    Between(Color, Color),
    Palette(Vec<Color>),
    /// That of the mesh or point cloud where it is born.
    OfShape,
}

#[derive(Deserialize, JsonSchema)]
#[serde(untagged)]
enum PaintForm {
    One(Color),
    Between([Color; 2]),
    Palette {
        /// Each particle takes one of these.
        #[schemars(length(min = 1, max = 16))]
        palette: Vec<Color>,
    },
    Taken(ColorSource),
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum ColorSource {
    /// The colour of the mesh or point cloud where it is born.
    Shape,
}

impl From<PaintForm> for Paint {
    fn from(form: PaintForm) -> Self {
        match form {
            PaintForm::One(color) => Self::Between(color, color),
            PaintForm::Between([low, high]) => Self::Between(low, high),
            PaintForm::Palette { palette } => Self::Palette(palette),
            PaintForm::Taken(ColorSource::Shape) => Self::OfShape,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Blend {
    Alpha,
    Additive,
    Opaque,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Facing {
    /// Toward the camera, at a size in metres.
    Camera,
    /// Flat on top of everything, at a size in pixels.
    Overlay,
    /// Toward the camera, at a size in pixels, and hidden by nearer scenery.
    Pixels,
    /// Turning about one axis only.
    Axis,
    /// With its X along the motion, and stretched by speed.
    Velocity,
    /// Lying across the axis.
    Plane,
    /// Lying on the shape or the collider where it was born.
    Surface,
}

impl Facing {
    /// Whether it keeps to a plane of its own, wherever the camera is.
    pub fn is_flat(self) -> bool {
        matches!(self, Self::Plane | Self::Surface)
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
pub(crate) struct Sprite {
    /// What is drawn when there is no texture.
    #[schemars(extend("default" = "dot"))]
    pub shape: SpriteShape,
    /// A PNG, JPEG, TGA, BMP, WebP, DDS, EXR or HDR file, relative to the effect, or a name such as "builtin:spark".
    pub texture: Option<String>,
    /// An image with the texture's grid, such as "builtin:smoke-normals". Red is X (right), green Y (up) and blue Z.
    pub normal_map: Option<String>,
    /// An OBJ, glTF, GLB, PLY or STL file, or a name such as "builtin:rock", to draw in place of a flat sprite.
    pub mesh: Option<String>,
    /// Multiplies the particle's colour by the mesh's own texture and vertex colours.
    #[schemars(extend("default" = true))]
    pub mesh_colors: bool,
    /// Whether the texture's colour is already multiplied by its alpha. If omitted, the file's format decides.
    pub premultiplied: Option<bool>,
    /// Takes alpha from each texel's brightest channel, for art that is painted on black.
    #[serde(default)]
    pub alpha_from_brightness: bool,
    /// The columns and rows of a flipbook. A built-in one knows its own.
    #[schemars(inner(range(min = 1, max = Sprite::MOST_CELLS)), extend("default" = [1, 1]))]
    pub grid: [u32; 2],
    /// How many cells are used, row by row from the top left; all if omitted.
    #[schemars(range(min = 1, max = Sprite::MOST_CELLS))]
    pub frames: Option<u32>,
    /// Frames a second, looping. If omitted, the flipbook plays once over the life.
    #[schemars(range(min = 0, max = 1000))]
    pub fps: Option<f32>,
    /// The time that `fps` counts.
    #[schemars(extend("default" = "age"))]
    pub clock: Clock,
    /// Starts each particle's loop at a random frame.
    #[serde(default)]
    pub random_start: bool,
    /// Fades from each frame to the next.
    #[serde(default)]
    pub blend_frames: bool,
    /// Mirrors art that faces right while it moves left on screen.
    #[serde(default)]
    pub face_motion: bool,
    /// Texels with less alpha are discarded, and the rest take the particle's alpha alone.
    #[schemars(range(min = 0, max = 1), extend("default" = 0))]
    pub cutoff: f32,
    /// Makes a falling alpha eat the sprite away from its faintest texels, behind an edge of this softness.
    #[schemars(range(min = 0.01, max = 1))]
    pub erode: Option<f32>,
    /// The texel's share in a mix with the particle's colour. If omitted, the two are multiplied.
    #[schemars(range(min = 0, max = 1))]
    pub mix: Option<f32>,
    /// Draws an octagon around the visible texels in place of the whole quad.
    #[schemars(extend("default" = true))]
    pub trim: bool,
}

impl Sprite {
    pub const MOST_CELLS: u32 = 256;

    /// The frames of its flipbook.
    pub fn frame_count(&self) -> u32 {
        self.frames.unwrap_or(self.grid[0] * self.grid[1])
    }

    /// Whether it is geometry: a sphere, or a mesh from a file.
    pub fn is_mesh(&self) -> bool {
        self.mesh.is_some() || self.shape == SpriteShape::Sphere
    }

    pub fn is_sphere(&self) -> bool {
        self.mesh.is_none() && self.shape == SpriteShape::Sphere
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum SpriteShape {
    /// A round dot.
    Dot,
    /// The whole quad.
    Square,
    /// A dot that fades toward its edge.
    Glow,
    /// Opaque geometry whose detail falls with its size on screen.
    Sphere,
    /// A ball that merges with the others into one clear surface.
    Liquid,
}

#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
pub(crate) struct Trail {
    /// Seconds of the past that the trail covers.
    #[schemars(range(min = SMALLEST), extend("default" = 0.5))]
    pub duration: f32,
    /// Positions remembered for each particle.
    #[schemars(range(min = 2, max = 32), extend("default" = 12))]
    pub points: u32,
    /// The width at the head, as a share of the particle's.
    #[schemars(range(min = 0, max = 100), extend("default" = 1))]
    pub width: f32,
    /// The alpha at the head, as a share of the particle's.
    #[schemars(range(min = 0, max = 1), extend("default" = 1))]
    pub alpha: f32,
    /// Lets the trail run out over its duration after its particle has died.
    #[serde(default)]
    pub outlive: bool,
    /// An image, such as "builtin:glow", with its right edge at the head. It is stretched unless `tile` is set.
    pub texture: Option<String>,
    /// Repeats the texture once in this many metres.
    #[schemars(range(min = SMALLEST))]
    pub tile: Option<f32>,
    /// Leaves a tiled texture where it was laid down. Otherwise it moves with the head.
    #[serde(default)]
    pub fixed: bool,
    /// Multiplies the colour, from the head at 0 to the tail at 1. If omitted, the trail fades out.
    pub gradient: Option<Curve<Color>>,
    /// Narrows the trail toward its tail.
    #[schemars(extend("default" = true))]
    pub taper: bool,
}

#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
pub(crate) struct Ribbon {
    /// The full width at birth, in place of `size`.
    #[schemars(range(min = 0, max = 1e4))]
    pub width: Option<f32>,
    /// Starts a new ribbon after this many births.
    #[schemars(range(min = 2, max = 1_000_000))]
    pub points: Option<u32>,
    /// An image, with its right edge at the youngest particle. It is stretched unless `tile` is set.
    pub texture: Option<String>,
    /// Repeats the texture once in this many metres.
    #[schemars(range(min = SMALLEST))]
    pub tile: Option<f32>,
    /// Leaves a tiled texture where it was laid down. Otherwise it moves with the youngest particle.
    #[serde(default)]
    pub fixed: bool,
    /// Multiplies the colour, from the youngest particle at 0 to the oldest at 1.
    pub gradient: Option<Curve<Color>>,
    /// Narrows the ribbon toward its oldest particle.
    #[serde(default)]
    pub taper: bool,
}

/// What a trail and a ribbon have in common.
#[derive(Clone, Copy)]
pub(crate) struct Strip<'a> {
    /// Its table in the emitter.
    pub key: &'static str,
    pub texture: Option<&'a str>,
    pub tile: Option<f32>,
    pub fixed: bool,
    pub gradient: Option<&'a Curve<Color>>,
    pub taper: bool,
}

impl Strip<'_> {
    /// Whether `fixed` is set and applies.
    pub fn has_fixed_texture(self) -> bool {
        self.fixed && self.tile.is_some() && self.texture.is_some()
    }
}

impl Trail {
    pub fn strip(&self) -> Strip<'_> {
        let Self { ref texture, tile, fixed, ref gradient, taper, .. } = *self;
        Strip { key: "trail", texture: texture.as_deref(), tile, fixed, gradient: gradient.as_ref(), taper }
    }
}

impl Ribbon {
    pub fn strip(&self) -> Strip<'_> {
        let Self { ref texture, tile, fixed, ref gradient, taper, .. } = *self;
        Strip { key: "ribbon", texture: texture.as_deref(), tile, fixed, gradient: gradient.as_ref(), taper }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
pub(crate) struct Light {
    /// The total over all the emitter's particles.
    #[schemars(range(min = 0), extend("default" = 1))]
    pub power: f32,
    /// How many particles stand in for all of them.
    #[schemars(range(min = 1, max = Light::MOST_SAMPLES), extend("default" = 64))]
    pub samples: u32,
}

impl Light {
    /// Over the whole effect.
    pub const MOST_SAMPLES: u32 = 256;
}

#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
pub struct Look {
    /// The name that `use_look` chooses it by.
    pub name: String,
    /// Replaces the emitter's size.
    pub size: Option<Size>,
    /// Replaces the emitter's sprite.
    pub sprite: Option<Sprite>,
    /// Applied after the emitter's own modifiers.
    #[serde(rename = "modifier")]
    #[schemars(length(max = Modifier::MOST), extend("default" = []))]
    pub modifiers: Vec<Modifier>,
}
