//! The data of the simulation kernels.

use glam::{Mat4, UVec3, UVec4, Vec2, Vec3, Vec4};

shared! {
    /// Invocations in a workgroup.
    const GROUP_SIZE: u32 = 256;
    /// The workgroups per axis that every device allows.
    const MAX_GROUPS: u32 = 65_535;
    /// Words that one workgroup of a prefix sum covers.
    const SCAN_BLOCK: u32 = 1024;
    /// Impacts that one particle can have in one step. After the last it waits for the next step.
    const MAX_IMPACTS: u32 = 16;
    /// Below this speed into a surface, in metres a second, a particle rests on it and does not bounce.
    const REST_SPEED: f32 = 0.02;
    /// No force drives a particle faster along an axis, which keeps a runaway field finite.
    const TOP_SPEED: f32 = 1e7;
    /// Within this many metres a particle touches a surface.
    const SKIN: f32 = 1e-4;
    /// Samples that one sweep may take of a distance field or the depth buffer.
    const MAX_PROBES: u32 = 256;
    ---
    /// What a random number is for. Each purpose is a stream of its own.
    enum Purpose as "FOR" {
        Lifetime, ShapeU, ShapeV, ShapeW, ShapeFace, Spread, Bearing, Speed, Radial, KickU, KickV,
        Red, Green, Blue, Opacity, Alpha, Width, Height, Frame,
        /// Each spin modifier takes two streams from here on.
        Spin,
    }
    enum ShapeKind as "SHAPE" { Point, Sphere, Cone, Box, Disc, Line, Grid, Mesh }
    enum ForceKind as "FORCE" { Gravity, Drag, Turn, Attractor, Vortex, Turbulence, Anchor, DeJong }
    enum TriggerKind as "TRIGGER" { Death, Impact, Path }
    /// The indirect dispatches in a [`Census`].
    enum Job as "JOB" {
        /// Every slot in use, dead or alive.
        Slots,
        /// The words of the next step's death mask.
        ScanDeaths,
        Births,
        /// All that moved in this step: the slots before it, then its births.
        Actors,
        ScanActors,
    }
    ---
    /// A particle's whole state. Its lifetime, colour and size are derived from its id.
    struct Particle {
        position: Vec3,
        /// Seconds. A dead particle holds -1 less the part of its last step that it did not live.
        age: f32,
        velocity: Vec3,
        id: u32,
    }

    /// The arguments of an indirect dispatch, and the number of items that it covers.
    struct Work { groups: UVec3, count: u32 }

    /// An emitter's counts after its latest step.
    struct Census {
        jobs: [Work; 5],
        /// Indirect draw arguments: one ribbon for each slot.
        trail_draw: UVec4,
        alive: u32,
        /// Slots written by the update. Births go after them while there is room.
        kept: u32,
        /// Of this step's dead, how many had their slot taken by a birth (always the first), and how many are left.
        filled: u32,
        holes: u32,
        first_id: u32,
        next_id: u32,
        dropped: u32,
        pad: u32,
    }

    /// The values of one force. `forces.glsl` says what each kind keeps where.
    struct Force { a: Vec4, b: Vec4 }

    /// How an emitter's particles are born and move, in one step.
    struct Motion {
        /// From the shape's space to the particles'.
        basis: Mat4,
        /// The same, with Z along the mean direction of birth.
        aim: Mat4,
        /// Between the particles' space and the world.
        to_world: Mat4,
        from_world: Mat4,
        /// Where the emitter is at the start, middle and end of the step.
        origins: [Vec4; 3],
        /// Added to the origin for a burst.
        burst_shift: Vec4,
        shape_a: Vec3,
        /// The length of the step.
        dt: f32,
        shape_b: Vec3,
        cos_spread: f32,
        /// The velocity of a local space through the world.
        drift: Vec3,
        /// Speed added in a random direction to every particle.
        kick: f32,
        /// Ranges, each as its least value and its width.
        lifetime: Vec2,
        speed: Vec2,
        radial: Vec2,
        seed: u32,
        capacity: u32,
        /// Births at one moment of the step, or with a population, whether to make it whole.
        burst: u32,
        burst_moment: f32,
        /// Births spread evenly over the step.
        stream: u32,
        stream_start: f32,
        stream_spacing: f32,
        births_per_event: u32,
        inherit_velocity: f32,
        radius: f32,
        /// Zero for no limit.
        max_bounces: u32,
        /// Whether the trails take a new point.
        trail_advances: u32,
        /// Points a side in a grid.
        grid_side: u32,
        trail_vertices: u32,
        forces: [Force; 16],
    }

    /// A triangle that gives birth, and the share of the mesh's area up to its end.
    struct Triangle { a: Vec3, area_so_far: f32, b: Vec4, c: Vec4 }

    struct Collider {
        /// From the collider's axes to the world's.
        rotation: Mat4,
        /// Its centre, a point on a plane, or the first sample of a distance field.
        center: Vec3,
        restitution: f32,
        /// Radii, half the size of a box, or a plane's normal.
        extent: Vec3,
        friction: f32,
        field_size: UVec3,
        field_start: u32,
        /// 1 keeps particles outside, -1 inside.
        side: f32,
        /// Metres between a field's samples, or the thickness of the depth buffer.
        cell: f32,
        /// Metres in a unit of the field's values.
        scale: f32,
        /// The particle's. Kernels fill it in.
        radius: f32,
    }

    struct Colliders { list: [Collider; 32] }

    /// Something that happened to a parent particle, in world space.
    struct Event {
        position: Vec3,
        /// Seconds from it to the end of the step.
        remaining: f32,
        velocity: Vec3,
        /// The tag of a child that inherits the colour.
        tag: u32,
    }

    struct EventPush { path_rate: f32, births_per_event: u32, pad: Vec2 }
    struct ScanPush { job: u32, pad0: u32, pad1: Vec2 }
}

/// The workgroup counts for `groups` groups, folded into two axes when one would not hold them.
pub fn fold_groups(groups: u32) -> UVec3 {
    let rows = groups.div_ceil(MAX_GROUPS).max(1);
    UVec3::new(groups.div_ceil(rows), rows, 1)
}
