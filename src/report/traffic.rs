//! Estimates the bytes that each pass must read and write, from a frame's counts.

use crate::{
    interface::{SHADOW_LAYERS, SHADOW_SLICES, SHORT_SORT},
    passes::PassKind,
};

/// What one draw group did in a frame.
pub struct GroupCounts {
    /// The bytes of its living particles in one side of their state buffers, and the part of that which is trails.
    pub state_bytes: u64,
    pub trail_bytes: u64,
    /// Over the substeps of one step: the sum of `state_bytes`, and the times that a particle looks for neighbours.
    pub stepped_bytes: u64,
    pub searches: u64,
    /// Likewise the times that a particle is a body, that it is copied as matter, and that it goes to the grid.
    pub bodies: u64,
    pub points: u64,
    pub transfers: u64,
    /// Whether the `liquid` pass draws it.
    pub is_liquid_surface: bool,
    /// Its living particles that cast shadows.
    pub casters: u64,
    /// Those that are joined by ribbons.
    pub joined: u64,
    pub has_lit_sprites: bool,
    /// Whether the `meshes` pass draws it.
    pub is_meshes: bool,
    /// The length of its draw list.
    pub listed: u64,
    pub is_sorted: bool,
    /// The part of its list that the tiled path drew.
    pub tiled: u64,
    /// `Some` if it took the compute path.
    pub splatted: Option<u64>,
}

impl GroupCounts {
    /// Each particle is read. Each visible one is written as a sprite and listed, and read again for a sort key.
    fn cull_bytes(&self) -> u64 {
        self.state_bytes - self.trail_bytes + self.listed * if self.is_sorted { 44 } else { 40 }
    }
}

pub struct FrameCounts {
    pub groups: Vec<GroupCounts>,
    pub steps: u64,
    pub pixels: u64,
    /// In each pixel of Lutin's own colour image.
    pub samples: u64,
    pub fragments: u64,
    /// The columns of cells in the region that has shadows.
    pub shadow_columns: u64,
    pub is_simulated_on_cpu: bool,
}

impl FrameCounts {
    pub fn sum(&self, of_group: impl Fn(&GroupCounts) -> u64) -> u64 {
        self.groups.iter().map(of_group).sum()
    }

    /// An HDR texel is 8 bytes, and blending both reads and writes it.
    pub fn bytes(&self, pass: PassKind) -> u64 {
        let pixels = self.pixels;
        let state_bytes = self.sum(|group| group.state_bytes);
        let sorted = self.sum(|group| if group.is_sorted { group.listed } else { 0 });
        let is_short = |group: &GroupCounts| group.is_sorted && group.listed <= SHORT_SORT.into();
        let short = self.sum(|group| if is_short(group) { group.listed } else { 0 });
        let lit = self.sum(|group| if group.has_lit_sprites { group.listed } else { 0 });
        let meshes = self.sum(|group| if group.is_meshes { group.listed } else { 0 });
        let liquid = self.sum(|group| if group.is_liquid_surface { group.listed } else { 0 });
        match pass {
            // Each particle is read to be hashed and to be gathered. Its pair is written, sorted in at least two rounds
            // and read three times. All that the searches visit is written once, and read once by each that needs it.
            PassKind::Neighbours => (2 * 32 + 32 + 2 * 20 + 192) * self.sum(|group| group.searches) * self.steps,
            // A particle is read. Its body is written and read, and its acceleration is written.
            PassKind::Gravity => (32 + 3 * 16) * self.sum(|group| group.bodies) * self.steps,
            // A particle is keyed, sorted and copied, and its result is written. Each substep reads the copy twice,
            // writes its changes, and goes five times through an eighth of a node.
            PassKind::Matter => {
                self.sum(|group| 400 * group.points + (112 + 64 + 80 + 10) * group.transfers) * self.steps
            }
            // Each sprite is drawn twice. The surface is written, smoothed six times and read twice.
            PassKind::Liquid => 2 * 40 * liquid + (16 * 15 + 8 * 6) * pixels,
            PassKind::Simulate => 2 * self.sum(|group| group.stepped_bytes) * self.steps,
            PassKind::Upload if self.is_simulated_on_cpu => 2 * (state_bytes + 8 * sorted),
            PassKind::Cull => self.sum(|group| if group.splatted.is_none() { group.cull_bytes() } else { 0 }),
            // Each of four rounds reads every key to count it, then reads and writes every pair. A short list need
            // only be read and written once.
            PassKind::Sort => 4 * 20 * (sorted - short) + 16 * short,
            // Each particle is read, and reads and writes at least eight cells. A cell is also cleared and read, and a
            // texel of the transmittance is written and copied.
            PassKind::Shadows => {
                let each_column = 8 * SHADOW_SLICES + 2 * SHADOW_LAYERS * 3 * 8;
                (32 + 8 * 8) * self.sum(|group| group.casters) + u64::from(each_column) * self.shadow_columns
            }
            PassKind::Illumination => (40 + 16) * lit,
            PassKind::Meshes => 40 * meshes,
            PassKind::Draw => {
                let sprite_bytes = 40 * (self.sum(|group| group.listed) - meshes - liquid) + 16 * lit;
                sprite_bytes + 16 * self.fragments + self.splat_bytes() + self.tile_bytes()
            }
            PassKind::Trails => self.sum(|group| group.trail_bytes),
            // Each particle is read, and written as a head and a pair. The pair is read and written to be sorted.
            PassKind::Ribbons => (32 + 48 + 3 * 8) * self.sum(|group| group.joined),
            // The shifts are cleared and read, and the bent picture is written and read.
            PassKind::Distortion => 4 * 8 * pixels,
            PassKind::Depth => 4 * pixels,
            PassKind::Scenery | PassKind::Tonemap => 12 * pixels,
            // A host resolves its colour itself, which leaves only depth.
            PassKind::Resolve if self.samples == 1 => 8 * pixels,
            PassKind::Resolve => 8 * (self.samples + 1) * pixels,
            PassKind::Gradient => 16 * pixels,
            // The levels add up to a third of the picture, and each is written, read twice, and blended into.
            PassKind::Bloom => 8 * pixels + 40 * pixels / 3,
            // These move little, or are in no frame that is drawn.
            PassKind::Upload
            | PassKind::Lights
            | PassKind::Overlay
            | PassKind::Inspect
            | PassKind::Copy
            | PassKind::Ceilings
            | PassKind::Races
            | PassKind::ToGraphics
            | PassKind::ToCompute
            | PassKind::Readback => 0,
        }
    }

    /// A sprite's box is written and read. It has at least one pair, which is written, sorted in two rounds and read.
    /// The layers are written, read and blended in.
    fn tile_bytes(&self) -> u64 {
        self.sum(|group| if group.tiled > 0 { (16 + 16 + 2 * 20) * group.tiled + 32 * self.pixels } else { 0 })
    }

    fn splat_bytes(&self) -> u64 {
        if self.groups.iter().all(|group| group.splatted.is_none()) {
            return 0;
        }
        // A splat reads and writes the three sums of at least one pixel. The sums are also cleared, read and blended
        // in.
        self.sum(|group| group.splatted.map_or(0, |splatted| group.cull_bytes() + 24 * splatted)) + 48 * self.pixels
    }
}
