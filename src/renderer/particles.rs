//! Reading every particle back.

use std::sync::Arc;

use glam::UVec2;

use super::state::Renderer;
use crate::{
    error::Result,
    interface::{DrawCounters, EmitterCounters, EmitterDispatch, ParticleRecord},
    params::ViewProjection,
    passes::{draw, inspect, sort},
    settings::Simulation,
    view::{DepthImages, DrawContext},
    vulkan::{Buffer, Contents, FrameGraph},
};

/// Records read in one frame: 64 MiB, which every device can bind.
const CHUNK: u32 = 1 << 20;

/// A living particle, in world space.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Particle {
    /// Counts births within the emitter, from zero.
    pub id: u32,
    /// The name of its emitter.
    pub emitter: Arc<str>,
    /// In metres.
    pub position: [f32; 3],
    /// In metres a second.
    pub velocity: [f32; 3],
    /// In seconds.
    pub age: f32,
    /// The age at which it will die, unless a bounce kills it first.
    pub lifetime: f32,
    /// Linear, not premultiplied.
    pub color: [f32; 4],
    /// Its full width.
    pub size: f32,
    /// How often it has bounced.
    pub bounces: u32,
}

struct Snapshot {
    /// For each emitter, a record for each slot in use.
    records: Vec<Vec<ParticleRecord>>,
    /// For each draw group, its draw list if it is sorted.
    draw_lists: Vec<Option<Vec<UVec2>>>,
}

impl Renderer {
    /// Every living particle, culled or not. Sorted emitters' come together in draw order, and each other emitter's by
    /// id.
    pub fn particles(&mut self) -> Result<Vec<Particle>> {
        let Snapshot { records, draw_lists } = self.guarded(|this| {
            this.catch_up(0, this.settings.size.into())?;
            if this.settings.simulation == Simulation::Cpu { this.snapshot_of_cpu() } else { this.snapshot_of_gpu() }
        })?;
        let effect = self.running();
        let particle = |emitter: usize, record: &ParticleRecord| Particle {
            id: record.id,
            emitter: effect.emitters[emitter].name.clone(),
            position: record.position.into(),
            velocity: record.velocity.into(),
            age: record.age,
            lifetime: record.lifetime,
            color: record.color.into(),
            size: record.size,
            bounces: record.bounces,
        };

        let mut groups: Vec<_> = effect.draw_groups.iter().zip(draw_lists).collect();
        groups.sort_by_key(|(group, _)| group.members[0].emitter);
        let mut particles = Vec::new();
        for (group, draw_list) in groups {
            if let Some(draw_list) = draw_list {
                for UVec2 { y: slot, .. } in draw_list {
                    let member = &group.members[group.members.partition_point(|member| member.first_slot <= slot) - 1];
                    particles
                        .push(particle(member.emitter, &records[member.emitter][(slot - member.first_slot) as usize]));
                }
            } else {
                let (start, emitter) = (particles.len(), group.members[0].emitter);
                let alive = records[emitter].iter().filter(|record| record.alive != 0);
                particles.extend(alive.map(|record| particle(emitter, record)));
                particles[start..].sort_unstable_by_key(|particle| particle.id);
            }
        }
        Ok(particles)
    }

    /// Starts a frame at the moment shown, and lets `build` add to it. No steps may be due.
    fn with_context<T>(&mut self, build: impl FnOnce(&mut FrameGraph, &DrawContext) -> T) -> Result<(FrameGraph, T)> {
        let size = self.settings.size.into();
        let (mut graph, targets) = self.begin_steps_only(size)?;
        let view = &mut self.view;
        let depth = DepthImages::new(&targets, &self.world, &self.settings, &mut view.pool)?;
        let camera = ViewProjection::new(&view.camera, size);
        let context =
            DrawContext::new(&mut graph, &view.device, &self.world, &view.buffers, &self.settings, camera, depth);
        let built = build(&mut graph, &context);
        Ok((graph, built))
    }

    fn snapshot_of_cpu(&mut self) -> Result<Snapshot> {
        let (_unsubmitted, draw_lists) = self.with_context(|_, context| {
            context.groups.iter().map(|group| group.group.is_sorted.then(|| sort::on_cpu(context, group))).collect()
        })?;
        let effect = self.running();
        let records = (0..effect.emitters.len()).map(|index| {
            let motion = effect.motion_for_drawing(index);
            effect.emitters[index].cpu.inspect(&effect.kernel_inputs(index, &motion), effect.clock.lag())
        });
        Ok(Snapshot { records: records.collect(), draw_lists })
    }

    /// One frame reads the counts and the draw order, and then more frames read the records.
    fn snapshot_of_gpu(&mut self) -> Result<Snapshot> {
        let (graph, (counters, lists)) = self.with_context(|graph, context| {
            inspect::add_draw_order_nodes(graph, context, &draw::choose_paths(context));
            let emitters = &context.effects[0].effect.emitters;
            let counters: Vec<_> = emitters.iter().map(|emitter| graph.read_back(&emitter.counters)).collect();
            let mut lists = Vec::new();
            for group in &context.groups {
                let read = || (graph.read_back(&group.buffers.counters), graph.read_back(&group.buffers.draw_list));
                lists.push(group.group.is_sorted.then(read));
            }
            (counters, lists)
        })?;
        let (slots, draw_lists): (Vec<u32>, _) = self.submitter.run(graph, None, |results| {
            let slots =
                |place| results.read::<EmitterCounters>(place)[0].dispatches[EmitterDispatch::Slots as usize].count;
            let draw_list = |(counters, list): &(_, _)| {
                let mut pairs = results.read::<UVec2>(list);
                pairs.truncate(results.read::<DrawCounters>(counters)[0].sort.pairs as usize);
                pairs
            };
            (counters.iter().map(slots).collect(), lists.iter().map(|list| list.as_ref().map(draw_list)).collect())
        })?;

        let largest_chunk = slots.iter().copied().max().unwrap_or(0).clamp(1, CHUNK);
        let bytes = u64::from(largest_chunk) * size_of::<ParticleRecord>() as u64;
        let scratch = Buffer::new(&self.gpu.device, "records", bytes, Contents::Undefined)?;
        let mut records = vec![Vec::new(); slots.len()];
        for (emitter, &slots) in slots.iter().enumerate() {
            for first in (0..slots).step_by(CHUNK as usize) {
                let (graph, place) = self.with_context(|graph, context| {
                    inspect::add_nodes(
                        graph,
                        &context.effects[0].emitters[emitter],
                        first,
                        CHUNK.min(slots - first),
                        &scratch,
                    )
                })?;
                records[emitter]
                    .extend(self.submitter.run(graph, None, |results| results.read::<ParticleRecord>(&place))?);
            }
        }
        Ok(Snapshot { records, draw_lists })
    }
}
