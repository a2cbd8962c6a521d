//! Emitters that run as many copies, strewn over the ground.

use glam::Vec3;
use schemars::JsonSchema;
use serde::Deserialize;

use super::quantities::{SMALLEST, Span, Xyz};

/// The most instances that one effect can have at once. A particle's id then still has 12 bits to count births in.
pub(crate) const MOST_INSTANCES: u32 = 1 << 20;

#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
pub(crate) struct InstanceGroup {
    /// A name of its own, by which a program can spawn more.
    pub name: String,
    /// The names of the emitters that make up one instance. They run nowhere else.
    #[schemars(length(min = 1, max = 64))]
    pub emitters: Vec<String>,
    /// Instances that are there from the start.
    #[schemars(range(max = MOST_INSTANCES), extend("default" = 0))]
    pub count: u32,
    /// New instances a second. Each is removed when its emitters have ended.
    #[schemars(range(min = 0, max = 1e5), extend("default" = 0))]
    pub rate: f32,
    /// Room for this many instances at once. Worked out from the rest if omitted.
    #[schemars(range(min = 1, max = MOST_INSTANCES))]
    pub capacity: Option<u32>,
    /// The middle of the level rectangle in which each gets a random place, and a random turn about Y.
    #[serde(with = "Xyz")]
    #[schemars(extend("default" = [0, 0, 0]))]
    pub center: Vec3,
    /// The rectangle's sides, along X and Z.
    #[schemars(extend("default" = [10, 10], "minimum" = 0))]
    pub area: [f32; 2],
    /// Enlarges each instance.
    #[schemars(extend("default" = 1, "minimum" = SMALLEST, "maximum" = 1e4))]
    pub scale: Span,
    /// A click in the window places one more.
    #[serde(default)]
    pub on_click: bool,
}

impl InstanceGroup {
    /// Loading fills it in where the file does not.
    pub fn capacity(&self) -> u32 {
        self.capacity.unwrap_or(1)
    }
}
