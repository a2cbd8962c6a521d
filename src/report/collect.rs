//! Notes what a frame draws, and asks for the counts that its report needs.

use super::{
    nodes::PendingCoverage,
    pending::{PendingEmitter, PendingGroup, PendingMember, PendingReport},
};
use crate::{
    interface::ParticleForm,
    settings::{Reporting, Simulation},
    view::{DrawContext, GroupDraw},
    vulkan::{FrameGraph, Readback},
    world::{DrawOrder, World},
};

impl PendingReport {
    /// Asks for the counters of every emitter and draw group to be read back.
    pub fn read_counters(&mut self, graph: &mut FrameGraph, context: &DrawContext, draws: &[GroupDraw]) {
        if context.world.settings.reporting == Reporting::Off {
            return;
        }
        self.pixels = context.camera.size.as_u64vec2().element_product();
        self.samples = context.settings.samples;
        self.shadow_columns = context.light.shadows.as_ref().map_or(0, |shadows| shadows.cells.pow(2).into());
        let world = context.world;
        (self.has_report, self.instances) = (true, world.instances_count());
        self.is_simulated_on_cpu = world.settings.simulation == Simulation::Cpu;
        let mut first_emitters = Vec::new();
        for effect in &world.effects {
            first_emitters.push(self.emitters.len());
            for (index, emitter) in effect.emitters.iter().enumerate() {
                let capacity = effect.blueprint.capacity(index) * effect.blueprint.room();
                let counters = graph.read_back(&emitter.counters);
                self.emitters.push(PendingEmitter { name: emitter.name.clone(), capacity, counters });
            }
        }
        for draw in draws {
            let members = draw.group.members.iter().map(|(member, emitter)| {
                let features = &emitter.inputs.state().features;
                let matter =
                    features.is_matter().then(|| emitter.inputs.effect.shared_matter(world.clock.step)).flatten();
                PendingMember {
                    emitter: first_emitters[member.effect] + member.emitter,
                    particle_bytes: emitter.inputs.state().particle_bytes(),
                    substeps: emitter.inputs.effect.spec().substeps().into(),
                    has_neighbours: features.has_neighbours(),
                    has_gravity: features.mutual_gravity,
                    matter_substeps: matter.map_or(0, |matter| matter.resolution.substeps.into()),
                    is_liquid_surface: draw.group.is_liquid_surface,
                    casts_shadows: member.shadow.is_some(),
                    is_ribbon: emitter.inputs.spec().ribbon.is_some(),
                    trail_bytes: 16 * u64::from(features.trail_points),
                }
            });
            self.groups.push(PendingGroup {
                members: members.collect(),
                is_sorted: draw.group.group.is_sorted,
                has_lit_sprites: draw.group.group.has_lit_sprites(),
                is_meshes: draw.group.group.form == ParticleForm::Mesh && draw.group.group.order == DrawOrder::Opaque,
                path: draw.path.name(),
                raster_path: draw.raster_path,
                counters: graph.read_back(&draw.group.buffers.counters),
                coverage: None,
            });
        }
    }

    /// `places` tell where the coverage of each of `draws` will be, if it has any.
    pub fn expect_coverage(&mut self, places: Vec<Option<Readback>>, draws: &[GroupDraw], world: &World) {
        for ((pending, place), GroupDraw { group, .. }) in self.groups.iter_mut().zip(places).zip(draws) {
            let names = group.group.members.iter().map(|it| world.effects[it.effect].emitters[it.emitter].name.clone());
            pending.coverage = place.map(|place| PendingCoverage {
                account: group.group.name.as_str().into(),
                emitters: names.collect(),
                pixels: group.size.as_u64vec2().element_product(),
                is_textured: !group.group.textures.sprite_arrays.is_empty(),
                place,
            });
        }
    }
}
