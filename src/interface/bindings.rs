//! Descriptor bindings and specialization constants, numbered once for all shaders.

use super::declare::upper_snake_case;

macro_rules! declare {
    (
        bindings { $($(#[$binding_doc:meta])* $binding:ident,)* }
        constants { $($(#[$doc:meta])* $constant:ident: $type:ident = $default:literal,)* }
    ) => {
        /// A descriptor binding. In GLSL, `Binding::StateIn` is `BINDING_STATE_IN`.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Binding { $($(#[$binding_doc])* $binding),* }

        impl Binding {
            pub fn name(self) -> &'static str {
                match self { $(Self::$binding => stringify!($binding)),* }
            }
        }

        /// A specialization constant. In GLSL, `Constant::TrailPoints` is `TRAIL_POINTS`.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        #[allow(dead_code, reason = "some are named only by shaders")]
        pub enum Constant { $($(#[$doc])* $constant),* }

        pub(super) fn glsl() -> String {
            let mut text = String::new();
            for binding in [$(Binding::$binding),*] {
                text += &format!("const int BINDING_{} = {};\n", upper_snake_case(binding.name()), binding as u32);
            }
            $(
                let (id, name) = (Constant::$constant as u32, upper_snake_case(stringify!($constant)));
                text += &format!("layout(constant_id = {id}) const {} {name} = {};\n", stringify!($type), $default);
            )*
            text
        }
    };
}

declare! {
    bindings {
        // Uniform buffers.
        /// The camera, the colliders and the lighting.
        Scene,
        Motion,
        Appearance,
        Materials,
        Object,
        Lights,
        Gradient,
        MatterRules,

        // An emitter's particles.
        StateIn,
        StateOut,
        AttributesIn,
        AttributesOut,
        TrailIn,
        TrailOut,
        Counters,
        /// A `CohortStep` for each cohort of instances.
        Cohorts,
        /// The `InstanceCounts` of each instance, and its `InstancePlacement` with its properties.
        InstanceCounts,
        Placements,

        // The neighbours pass.
        /// Where each bucket of the hash table starts and ends among the sorted particles.
        Buckets,
        SortedPositions,
        SortedVelocities,
        Crowding,
        /// Which of the particles around each one are within its reach.
        ReachMasks,
        /// What other particles do to the one in each slot. The next two passes write it too.
        Interactions,

        // The gravity pass.
        Bodies,
        BodyOwners,

        // The matter pass.
        Points,
        /// The table of the grid's blocks in this substep, and in the next.
        BlocksIn,
        BlocksOut,
        NodeSums,
        NodeVelocities,

        // The simulate pass.
        /// One bit for each particle that dies in this step, and the prefix sum of those bits.
        DeathMask,
        DeathScan,
        /// The particles that are near a collider, and the dispatch that covers them.
        NearList,
        NearDispatch,
        /// The `Counters` again, for the update to count failed formulas in.
        Failures,
        /// The number of events that each of a parent's particles had, and the prefix sum of those.
        EventCounts,
        EventScan,
        /// The prefix sum of each instance's births.
        BirthScan,
        EventsIn,
        EventsOut,
        ChildCounters,
        /// The trails of particles that have died.
        EndedTrails,
        Triangles,
        DistanceFields,
        VectorFields,

        // The cull and draw passes.
        Sprites,
        /// One bit for each sprite to draw, and the prefix sum of those bits.
        VisibleMask,
        VisibleScan,
        DrawList,
        DrawCounters,
        Outlines,
        /// The light that falls on each sprite.
        SpriteLights,
        Splats,
        /// An `UpsampleFilter` for each tile.
        TileFilters,
        TrailHeads,
        /// The length of each piece of an emitter's ribbons, and the prefix sum of those.
        RibbonLengths,
        RibbonScan,
        /// How far each pixel is shifted.
        Shifts,
        /// Indirect draws, the pieces to cut them into, and the draws of those pieces.
        WholeDraws,
        Pieces,
        PieceDraws,

        // The tiled path.
        /// The box of pixels around each listed sprite.
        Bounds,
        /// The number of pairs that each chunk of the draw list makes at each level.
        ChunkPairs,
        TilePlan,
        /// Where each bin's pairs start.
        BinStarts,
        Layers,

        // The prefix sum and the radix sort.
        Dispatches,
        ScanInput,
        ScanOutput,
        SortArguments,
        PairsIn,
        PairsOut,
        DigitCounts,

        // The shadows pass.
        /// The optical depth of each cell, and the texels of the transmittance image before they are copied there.
        Density,
        TransmittanceOut,

        // Other passes.
        Vertices,
        VertexColors,
        LightCandidates,
        LightsOut,
        Records,
        Coverage,

        // Textures.
        Depth,
        HalfDepth,
        Source,
        Bloom,
        /// The depth image itself, where `Depth` is its resolved copy.
        DepthSamples,
        SpriteArray,
        SpriteArray1,
        SpriteArray2,
        SpriteArray3,
        SpriteArray4,
        SpriteArray5,
        NormalArray,
        NormalArray1,
        NormalArray2,
        NormalArray3,
        NormalArray4,
        NormalArray5,
        Transmittance,
        ShadowMap,
        LiquidSurface,
        LiquidThickness,
    }
    constants {
        /// The length of each paged buffer's array of descriptors. The Vulkan layer sets it.
        Pages: uint = 1,
        /// A page holds 2 to this power items of 32 bytes.
        PageBits: uint = 22,
        /// Large buffers are read through texel views. See `texel_loads.glsl`.
        TexelLoads: bool = false,

        /// Always false. See `SHOW_AS_WRITTEN` in `prelude.glsl`.
        NeverTrue: bool = false,

        // An emitter's features.
        /// Its buffers hold the particles of many instances.
        Instanced: bool = false,
        Shape: uint = 0,
        OnSurface: bool = false,
        /// Each particle that dies is reborn at once.
        Population: bool = false,
        /// A member of a population may die, and so be reborn, in the step of its birth.
        RebornInStep: bool = false,
        /// Births come from another emitter's events.
        HasParent: bool = false,
        LocalSpace: bool = false,
        /// The emitter is local, and its forces are in world space.
        WorldForces: bool = false,
        HasPath: bool = false,
        /// The `AttributeSet` of the particles that are read, and of those that are written.
        AttributesIn: uint = 0,
        AttributesOut: uint = 0,
        InheritsColor: bool = false,
        /// The mesh shape has normals, colours and texels after its corners. See `mesh_shape.glsl`.
        ShapeDetails: bool = false,
        TakesShapeColor: bool = false,
        /// Births leave along the shape's normal, and along that of their parent's impact.
        AlignsToShape: bool = false,
        AlignsToImpact: bool = false,
        /// These say which optional attributes of `Particle` are stored.
        KeepsNormal: bool = false,
        KeepsTravelled: bool = false,
        BirthPositionWords: uint = 0,
        CustomWords: uint = 0,
        Scatters: bool = false,
        TrailPoints: uint = 0,
        TrailsOutlive: bool = false,
        /// The particles face their motion, and they are meshes.
        KeepsHeading: bool = false,
        KeepsRoll: bool = false,
        /// They are meshes that spin, and can come to rest on a collider.
        StopsSpinning: bool = false,
        /// The number of forces, then four bits for the kind of each.
        Forces: uint = 0,
        ForceKindsLow: uint = 0,
        ForceKindsHigh: uint = 0,
        /// Whether these kinds are among the forces.
        HasDrag: bool = false,
        HasTurn: bool = false,
        Anchored: bool = false,
        /// The number of appearance modifiers, then four bits for the kind of each.
        AppearanceModifiers: uint = 0,
        AppearanceKindsLow: uint = 0,
        AppearanceKindsHigh: uint = 0,
        /// Four bits for the number of segments in each one's curve.
        AppearanceSegmentsLow: uint = 0,
        AppearanceSegmentsHigh: uint = 0,
        /// The most iterations of any de Jong map among the forces.
        DeJongIterations: uint = 0,
        Palette: bool = false,
        VectorFields: uint = 0,
        /// The particles act on each other in these ways.
        Flocks: bool = false,
        SoftCollisions: bool = false,
        MutualGravity: bool = false,
        /// The `MatterKind`, and the words of `Particle::matter` that it stores.
        Matter: uint = 0,
        MatterWords: uint = 0,
        /// A workgroup sums its particles in shared memory before it adds them to the grid.
        CachesNodes: bool = false,
        /// A formula is linked in at each of these hooks.
        BirthFormula: bool = false,
        StepFormula: bool = false,
        DrawFormula: bool = false,
        /// The step formula changes the position.
        StepPlaces: bool = false,
        /// How many properties the effect has, or zero if this emitter's kernels read none.
        Properties: uint = 0,
        /// The index of the property that stands for each of these, or else `MOST_PROPERTIES`.
        SpeedProperty: uint = 16,
        SizeProperty: uint = 16,
        ColorProperty: uint = 16,
        /// Colliders are stored by kind, in this order. Each constant is the index where its kind ends. Depth
        /// colliders come last, and end at the count of all colliders.
        PlanesEnd: uint = 0,
        EllipsoidsEnd: uint = 0,
        BoxesEnd: uint = 0,
        FieldsEnd: uint = 0,
        ColliderCount: uint = 0,
        /// One bit for each collider that moves, turns and scales with an instance.
        FollowingColliders: uint = 0,
        Trigger: uint = 0,
        /// Events are written for the host, not for a sub-emitter.
        Reports: bool = false,

        // The cull pass.
        /// The frame shows a moment between two steps.
        Interpolates: bool = false,
        Facing: uint = 0,
        FacesMotion: bool = false,
        NearFade: bool = false,
        /// Sprites are drawn clear of the plane colliders.
        Lifts: bool = false,
        Pivots: bool = false,
        /// The `ParticleForm`.
        Form: uint = 0,
        /// The GPU makes the draw list. Otherwise the CPU uploads it.
        MarksVisible: bool = true,
        /// Every living particle counts as visible.
        SkipsCulling: bool = false,
        Splatting: bool = false,
        /// The widest sprite, in pixels, that is splatted.
        SplatLimit: uint = 0,
        Sorted: bool = false,
        /// Levels of detail.
        Levels: uint = 1,
        /// The `ListKind` of the draw.
        ListKind: uint = 0,
        /// The sprites are drawn to a picture of half the width and height.
        HalfResolution: bool = false,

        // The draw pass.
        Corners: uint = 4,
        Rotates: bool = false,
        SingleMaterial: bool = true,
        /// One bit for each `SpriteShapeKind` among the materials.
        SpriteShapes: uint = 0,
        /// One bit for each sprite array that is bound, and for each of those that has a normal array.
        SpriteArrays: uint = 0,
        NormalArrays: uint = 0,
        /// Opaque particles are blended by the share of a pixel that they cover.
        Faint: bool = false,
        /// Some material has a cutoff or mixes its texels with the particle's colour.
        HasCutoffOrMix: bool = false,
        BlendsFrames: bool = false,
        /// Some sprites do not face the screen, and some of those keep to a plane of their own.
        Tilts: bool = false,
        LiesFlat: bool = false,
        Erodes: bool = false,
        DrawsLiquid: bool = false,
        /// The picture behind a liquid can be read.
        Refracts: bool = false,
        /// Some materials of an alpha-blended group are additive.
        MixesBlends: bool = false,
        /// Some of the group's slots hold the joints of trails or ribbons.
        HasStrips: bool = false,
        /// The `MeshColors` of a mesh particle, or of an object of the scenery.
        MeshColors: uint = 0,
        /// A blended mesh is closed, and only its near side is drawn.
        NearSideOnly: bool = false,
        Soft: bool = false,
        HasDepth: bool = false,
        OnTop: bool = false,
        Blend: uint = 0,
        Overdraw: bool = false,
        /// Only the edges of triangles are drawn, so they must show even where the sprite is transparent.
        Wireframe: bool = false,
        /// The pixels along a side of the block that one invocation of the serial blend kernel covers.
        BlockSide: uint = 8,
        UpsampleFilter: uint = 0,
        /// Which of the two surfaces in a multisampled pixel is upsampled for.
        GreaterDepths: bool = false,

        // Trails and ribbons.
        /// The `TrailTexture`.
        TrailTexture: uint = 0,
        /// The keys of the gradient along the strip, or zero if it has none.
        TrailKeys: uint = 0,
        Tapers: bool = true,

        // Light and shadow.
        /// Some of the draw group's particles take light.
        Lit: bool = false,
        LightCount: uint = 0,
        /// The cells across the region that has shadows, or zero if nothing casts any.
        ShadowCells: uint = 0,
        HasShadowMap: bool = false,
        /// The particles that cast shadows may be longer than they are wide.
        Elongates: bool = false,
        /// This many invocations, squared, share the cells that one particle shades.
        DensityTeamSide: uint = 1,

        // Scenery and post-processing.
        /// Particle lights are summed at each vertex, not at each pixel.
        LightsVertices: bool = false,
        SceneryMaterial: uint = 0,
        SceneryOutline: uint = 0,
        Grid: bool = false,
        Hills: bool = false,
        GradientKeys: uint = 1,
        HasBloom: bool = false,
        Tonemap: uint = 0,
        Transparent: bool = false,
        /// The attachment's format encodes sRGB by itself.
        SrgbTarget: bool = false,
        /// The finished picture is kept as linear, premultiplied light, which may exceed 1.
        LinearTarget: bool = false,

        // Resolving.
        Samples: uint = 1,
        /// Nearer means a greater depth value.
        ReversedDepth: bool = false,
    }
}
