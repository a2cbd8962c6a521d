//! The data of the simulation kernels.

use glam::{Mat4, UVec3, UVec4, Vec2, Vec3, Vec4};

use super::{
    algorithms::{DispatchArguments, WORKGROUP_SIZE},
    particle::Particle,
};

shared! {
    /// Impacts that one particle can have in one step. After the last it stands still until the next step.
    const MAX_IMPACTS: u32 = 16;
    /// Below this speed into a surface, in metres a second, a particle rests on it and does not bounce.
    const REST_SPEED: f32 = 0.02;
    /// No force drives a particle faster along an axis. That keeps velocities finite under any force.
    const MAX_SPEED: f32 = 1e7;
    /// Within this many metres a particle touches a surface.
    const CONTACT_DISTANCE: f32 = 1e-4;
    /// With more colliders than this, the loops over them are not unrolled.
    const MOST_UNROLLED_COLLIDERS: u32 = 4;
    /// Samples that one sweep may take of a distance field or the depth buffer.
    const MAX_MARCH_STEPS: u32 = 256;
    /// The cells of a distance field that a sliding particle may sink into it.
    const DEEPEST_SINK: f32 = 0.2;
    /// The times that one member of a population can be reborn in the step of its birth.
    const MAX_REBIRTHS: u32 = 256;
    /// The legs of an emitter's path that one step can follow exactly.
    const PATH_LEGS: u32 = 8;
    /// The three-dimensional golden ratios, in units of 2^-32. Any run of their multiples lies evenly in a cube.
    const GOLDEN_STEP: UVec3 = UVec3::new(0xd1b5_4a33, 0xabc9_8389, 0x8cb9_2ba7);
    /// Two moments within this many seconds count as the same.
    const MOMENT_MARGIN: f32 = 1e-5;
    /// The most particles that one particle meets in each of the 27 cells around it.
    const NEIGHBOURS_PER_CELL: u32 = 64;
    /// The age by which a ball has its full stiffness. Balls that are born inside each other then part gently.
    const HARDENING_TIME: f32 = 0.3;
    /// Each invocation sums the gravity on two.
    const BODIES_PER_WORKGROUP: u32 = 2 * WORKGROUP_SIZE;
    /// The size of an [`InstancePlacement`], in vectors of 16 bytes.
    const PLACEMENT_VECTORS: u32 = (size_of::<InstancePlacement>() / 16) as u32;
    ---
    /// What a random number is for. Each stream is independent of the others.
    enum RandomStream as "RANDOM" {
        Lifetime, ShapeU, ShapeV, ShapeW, ShapeFace, Spread, Bearing, Speed, Radial, ScatterU, ScatterV,
        Red, Green, Blue, Opacity, Alpha, Width, Height, Frame,
        /// Each spin modifier takes two streams from here on.
        Spin,
    }
    enum ShapeKind as "SHAPE" { Point, Sphere, Cone, Box, Disc, Line, Grid, Mesh, Cloud }
    enum ForceKind as "FORCE" { Gravity, Drag, Turn, Attractor, Vortex, Turbulence, Anchor, DeJong }
    enum TriggerKind as "TRIGGER" { Death, Impact, Path }
    /// The indirect dispatches in [`EmitterCounters`].
    enum EmitterDispatch as "DISPATCH" {
        /// Every slot in use, dead or alive.
        Slots,
        /// The words of the next step's death mask.
        ScanDeaths,
        Births,
        /// Every particle that moved in this step: the slots in use before it, then its births.
        EventSources,
        ScanEventSources,
    }
    ---
    /// An emitter's counts after its latest step. A *slot* is an index into its state buffers.
    struct EmitterCounters {
        dispatches: [DispatchArguments; 5],
        /// A `VkDrawIndirectCommand` with one trail for each slot.
        trail_draw: UVec4,
        alive: u32,
        /// The slots that the update wrote. Births go after them while there is room.
        kept: u32,
        /// The slots of this step's dead that births have taken. They are always the lowest ones.
        refilled: u32,
        /// The slots of this step's dead that are still empty. The next update removes them.
        holes: u32,
        /// The id of this step's first birth.
        first_id: u32,
        /// The most times that any of this step's births died and was reborn within it.
        most_rebirths: u32,
        /// The births so far that found no room, and the rebirths that were past the limit.
        dropped: u32,
        /// The deaths so far. It wraps around.
        deaths: u32,
        /// The particles so far that a formula has killed with a NaN or an infinity. It wraps around.
        failed: u32,
        pad: u32,
        more_pad: Vec2,
    }

    /// The values of one force. `forces.glsl` says what each kind keeps where.
    struct Force { a: Vec4, b: Vec4 }

    /// A grid of vectors, placed in the space of the forces.
    struct VectorField {
        /// From that space to the grid, in which each voxel is a cube of side 1.
        into_grid: Mat4,
        /// From a stored vector to an acceleration.
        to_acceleration: Mat4,
        voxels: UVec3,
        /// The index of its first vector.
        start: u32,
        /// A field that is followed is drag toward its own velocity.
        drag: f32,
        repeats: u32,
        pad: Vec2,
    }

    /// How an emitter's particles act on each other. `neighbours/forces.comp` has the equations.
    struct Neighbourhood {
        cells_per_metre: f32,
        /// The hash table has 2 to this power buckets.
        table_bits: u32,
        flock_radius: f32,
        separation: f32,
        alignment: f32,
        cohesion: f32,
        /// Between the centres of two particles that touch, and of two that start to count as crowding each other.
        diameter: f32,
        crowding_distance: f32,
        stiffness: f32,
        /// Rates at which a contact slows the motion into it, and the motion across it.
        damping: f32,
        grip: f32,
        friction: f32,
    }

    /// How an emitter's particles are born and move, in one step.
    struct MotionUniforms {
        /// From the shape's space to the particles' space.
        shape_basis: Mat4,
        /// The same, with Z turned to the mean direction of the initial velocity.
        velocity_basis: Mat4,
        /// Between the particles' space and the world.
        to_world: Mat4,
        from_world: Mat4,
        /// The legs of the emitter's path that the step touches. Each is a cubic, with a coefficient in each column,
        /// that gives the offset from where the step ends.
        path_legs: [Mat4; 8],
        /// Where the emitter is at the end of the step, in the particles' space.
        origin: Vec3,
        /// How far along the first leg the step starts.
        path_start: f32,
        /// The velocity of an emitter that a program has moved.
        glide_velocity: Vec3,
        /// Legs a second.
        path_rate: f32,
        /// Added to the position of the births that a program has fired.
        fired_shift: Vec3,
        /// From 0 to 1, and evenly spread over any run of steps. See `accumulate` in `attributes.glsl`.
        dither: f32,
        shape_a: Vec3,
        /// The length of the step.
        dt: f32,
        shape_b: Vec3,
        cos_spread: f32,
        /// The velocity of a local space through the world.
        space_velocity: Vec3,
        /// Speed added in a random direction to every particle.
        scatter_speed: f32,
        /// Ranges, each as its least value and its width.
        lifetime: Vec2,
        speed: Vec2,
        radial: Vec2,
        seed: u32,
        capacity: u32,
        /// For a population, whether the dead are replaced. With instances, whether it is a population.
        refills: u32,
        /// For a population or a sub-emitter, the moments of the step between which births are allowed.
        births_open: f32,
        births_close: f32,
        /// The births that a program has fired. They come at the start of the step.
        fired_births: u32,
        /// The births of all the step's bursts, those of one, the moment of the first, and the seconds between them.
        burst_births: u32,
        burst_size: u32,
        burst_start: f32,
        burst_spacing: f32,
        /// The births from the emitter's rate, the moment of the first, and the seconds between them.
        rate_births: u32,
        rate_start: f32,
        rate_spacing: f32,
        births_per_event: u32,
        inherit_parent_velocity: f32,
        inherit_emitter_velocity: f32,
        radius: f32,
        /// Zero for no limit.
        max_bounces: u32,
        /// Whether the trails take a new point.
        trail_advances: u32,
        /// The usual length of a step, or of a substep. `dt` is that, less, or zero.
        full_step: f32,
        /// The points along each side of a grid shape.
        grid_side: u32,
        trail_vertices: u32,
        /// The scene's time at the end of the step. One float would have too few digits, so it is the sum of two.
        time: Vec2,
        /// The lower bits of an id, which count an instance's births, and the most particles that one may have alive.
        id_bits: u32,
        instance_capacity: u32,
        /// For a ribbon with a fixed texture: the length of the emitter's path so far, and its speed in this step.
        travelled: f32,
        travel_speed: f32,
        /// The triangles or points of a mesh shape.
        shape_items: u32,
        pad: u32,
        forces: [Force; 16],
        vector_fields: [VectorField; 4],
        /// A number fills all four components, and a colour without alpha has 1 in the last.
        properties: [Vec4; 16],
        neighbourhood: Neighbourhood,
        /// The emitter's, as a quaternion.
        rotation: Vec4,
    }

    /// What stays the same for one instance of an emitter, until a program changes it. `enter_instance` in
    /// `instance.glsl` reads the fields in this order.
    struct InstancePlacement {
        /// From the space that the effect is written in to the world. The rotation is a quaternion.
        position: Vec3,
        scale: f32,
        rotation: Vec4,
        tint: Vec4,
        /// Where the emitter stands in the world, also if it is local.
        origin: Vec3,
        /// The scale, or 1 if sizes are in pixels.
        sprite_scale: f32,
        seed: u32,
        /// Tells it from the instances that had its index before it.
        serial: u32,
        /// The index of its [`CohortStep`].
        cohort: u32,
        /// The scale, or 1 for a local emitter.
        scatter_scale: f32,
    }

    /// What the instances of a cohort do in a step of one emitter, or how they stand in a frame. Fields that
    /// [`MotionUniforms`] also has mean the same here, on the cohort's own clock.
    struct CohortStep {
        /// For an instance that is alone in its cohort, and so may be on the move.
        origin: Vec3,
        has_origin: u32,
        /// With the motion along its path.
        glide_velocity: Vec3,
        scatter_speed: f32,
        /// Zero while it is paused or asleep. In a frame, the lag.
        dt: f32,
        /// Its particles are to be removed, since it is new or has been removed itself. In a frame, not to be drawn.
        is_gone: u32,
        time: Vec2,
        births_open: f32,
        births_close: f32,
        fired_births: u32,
        /// Its range of the emitter's fired bursts.
        first_burst: u32,
        last_burst: u32,
        burst_births: u32,
        burst_start: f32,
        burst_spacing: f32,
        rate_births: u32,
        rate_start: f32,
        rate_spacing: f32,
        trail_advances: u32,
        travelled: f32,
        travel_speed: f32,
        pad: Vec2,
    }

    /// One instance's counts in one emitter.
    struct InstanceCounts {
        alive: u32,
        /// The births of the latest step, and the number of the first. A sub-emitter does not use them.
        births: u32,
        first_id: u32,
        pad: u32,
    }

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
        /// The particle's radius. Kernels fill it in.
        radius: f32,
        /// Only liquid and sand feel it.
        velocity: Vec3,
        pad: f32,
    }

    struct Colliders { list: [Collider; 32] }

    /// A death, impact or path event of a parent particle, in world space.
    struct ParticleEvent {
        position: Vec3,
        /// Seconds from it to the end of the step.
        remaining: f32,
        velocity: Vec3,
        /// For a child, the parent's colour from `pack_color`. For the host, the instance's `serial`.
        tag: u32,
        /// The normal of the surface that was hit, or zero.
        normal: Vec3,
        /// For the host, the particle's id. For an instanced child, the id of its first birth.
        id: u32,
    }

    /// A dead particle whose trail is still running out.
    struct EndedTrail {
        /// As it was when it died, with its age then.
        particle: Particle,
        /// The scene's time at its death, as in [`MotionUniforms`].
        time: Vec2,
        /// The `serial` of its instance, 1 without instances, and zero for an entry that holds no trail.
        owner: u32,
        pad: u32,
    }

    /// The bodies that pull come first in the list. An emitter's own start at `first_body`.
    struct GravityPush { strength: f32, softness_squared: f32, first_body: u32, pulling_bodies: u32 }

    struct EventPush { path_rate: f32, births_per_event: u32, first_report: u32, most_reports: u32 }
}
