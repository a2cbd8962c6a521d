//! The list of all passes. Whatever must say something about each one matches on it, and so cannot forget a new one.

use crate::vulkan::{Pass, Queue};

macro_rules! kinds {
    ($($kind:ident = $pass:expr,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum PassKind { $($kind),* }

        impl PassKind {
            const ALL: &[Self] = &[$(Self::$kind),*];
            pub const NAMES: &[&str] = &[$(Self::$kind.pass().0),*];

            pub const fn pass(self) -> Pass {
                match self { $(Self::$kind => $pass),* }
            }
        }
    };
}

kinds! {
    Upload = Pass::UPLOAD,
    Neighbours = Pass("neighbours"),
    Gravity = Pass("gravity"),
    Matter = Pass("matter"),
    Depth = Pass("depth"),
    Simulate = Pass("simulate"),
    Ribbons = Pass("ribbons"),
    Cull = Pass("cull"),
    Sort = Pass("sort"),
    Lights = Pass("lights"),
    Shadows = Pass("shadows"),
    Illumination = Pass("illumination"),
    Scenery = Pass("scenery"),
    Meshes = Pass("meshes"),
    Resolve = Pass("resolve"),
    Liquid = Pass("liquid"),
    Distortion = Pass("distortion"),
    Trails = Pass("trails"),
    Draw = Pass("draw"),
    Gradient = Pass("gradient"),
    Bloom = Pass("bloom"),
    Tonemap = Pass("tonemap"),
    Overlay = Pass("overlay"),
    Inspect = Pass("inspect"),
    Copy = Pass("copy"),
    Ceilings = Pass("ceilings"),
    Races = Pass("races"),
    ToGraphics = Pass::release_from(Queue::Compute),
    ToCompute = Pass::release_from(Queue::Graphics),
    Readback = Pass::READBACK,
}

impl PassKind {
    pub fn of(pass: Pass) -> Self {
        *Self::ALL.iter().find(|kind| kind.pass() == pass).expect("every pass is made from its kind")
    }
}
