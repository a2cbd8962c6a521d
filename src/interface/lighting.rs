//! The data of the passes that light and shade particles and scenery.

use glam::{Mat4, Vec2, Vec3, Vec4};

shared! {
    /// Room for 256 particles that act as lights, and for 64 lights of a host's.
    const MAX_LIGHTS: u32 = 320;
    /// Room for the particles of one emitter that its lights are picked from. At most 576 are expected.
    const MAX_LIGHT_CANDIDATES: u32 = 1024;
    /// The region that has shadows is cut into this many slices, along the sun's rays.
    const SHADOW_SLICES: u32 = 63;
    /// Three slices lie between four *faces*. A texel of the transmittance image has those four in its channels, so a
    /// lookup needs only one layer.
    const SHADOW_LAYERS: u32 = 21;
    /// The texels of the scenery's shadow map, along one side of a cell.
    const SHADOW_MAP_DETAIL: u32 = 16;
    /// How far that map reaches in front of the region and behind it, in widths of the region.
    const SHADOW_MAP_MARGIN: f32 = 4.0;
    ---
    ---
    struct LightingUniforms {
        /// To *shadow space*, in which the region that has shadows runs from 0 to 1, and Z leads away from the sun.
        to_shadow_space: Mat4,
        ambient: Vec4,
        sun: Vec4,
        /// Toward the sun, in world space.
        sun_direction: Vec3,
        /// The width of that region in metres.
        shadow_width: f32,
    }

    /// A point light in world space.
    struct Light { position: Vec4, color: Vec4 }

    /// A particle that may be picked as a light. The lowest priorities are picked, and the slot breaks a tie.
    struct LightCandidate {
        light: Light,
        priority: u32,
        slot: u32,
        /// It rises from nearly 0 after its birth, and falls before its death.
        presence: f32,
        pad: f32,
    }

    struct LightCandidates { count: u32, pad0: u32, pad1: Vec2, list: [LightCandidate; 1024] }

    struct LightPush { samples: u32, power: f32, pad: Vec2 }
    /// `coverage` is the area that a particle blocks at full alpha, as a share of its width times its height. A mesh's
    /// `proportions` are the sides of its box, as shares of the longest.
    struct DensityPush { proportions: Vec3, coverage: f32 }
}

const _: () = assert!(SHADOW_SLICES == 3 * SHADOW_LAYERS);
