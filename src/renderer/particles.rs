//! Reading every particle back.

use std::sync::Arc;

use glam::UVec2;

use super::state::Renderer;
use crate::{
    error::Result,
    interface::{DrawCounters, EmitterCounters, EmitterDispatch, ParticleRecord},
    params::ViewProjection,
    passes::{draw, inspect, sort},
    settings::{DrawPath, Simulation},
    view::{DepthImages, DrawContext, LightInputs},
    vulkan::{Buffer, Contents, FrameGraph},
    world::{GroupMember, RunningEffect},
};

/// Records read in one frame: 64 MiB, which every device can bind.
const CHUNK: u32 = 1 << 20;

/// A living particle, in world space.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Particle {
    /// Counts births within the emitter, from zero. In an instance it counts that instance's and wraps around, except
    /// that a sub-emitter's is a hash.
    pub id: u32,
    /// The name of its emitter, as in [`EmitterReport`](crate::EmitterReport).
    pub emitter: Arc<str>,
    /// The [number](crate::InstanceHandle::number) of its instance.
    pub instance: Option<u64>,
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
    /// For each emitter of each effect, a record for each slot in use.
    records: Vec<Vec<Vec<ParticleRecord>>>,
    /// For each draw group, its draw list if it is sorted.
    draw_lists: Vec<Option<Vec<UVec2>>>,
}

impl Renderer {
    /// Every living particle, culled or not. Sorted emitters' come together in draw order, and each other emitter's by
    /// instance and id.
    pub fn particles(&mut self) -> Result<Vec<Particle>> {
        let Snapshot { records, draw_lists } = self.guarded(|this| {
            this.catch_up(0, this.settings.size.into())?;
            if this.settings.simulation == Simulation::Cpu { this.snapshot_of_cpu() } else { this.snapshot_of_gpu() }
        })?;
        let particle = |member: &GroupMember, slot: usize| {
            to_particle(
                &self.world.effects[member.effect],
                member.emitter,
                &records[member.effect][member.emitter][slot],
            )
        };

        let mut groups: Vec<_> = self.world.lists.groups.iter().map(|(group, _)| group).zip(draw_lists).collect();
        groups.sort_by_key(|(group, _)| (group.members[0].effect, group.members[0].emitter));
        let mut particles = Vec::new();
        for (group, draw_list) in groups {
            if let Some(draw_list) = draw_list {
                for UVec2 { y: slot, .. } in draw_list {
                    let member = &group.members[group.members.partition_point(|member| member.first_slot <= slot) - 1];
                    particles.extend(particle(member, (slot - member.first_slot) as usize));
                }
            } else {
                let (start, member) = (particles.len(), &group.members[0]);
                let slots = 0..records[member.effect][member.emitter].len();
                particles.extend(slots.filter_map(|slot| particle(member, slot)));
                particles[start..].sort_by_key(|particle| (particle.instance, particle.id));
            }
        }
        Ok(particles)
    }

    /// Starts a frame at the moment shown, and lets `build` add to it. No steps may be due.
    fn with_context<T>(&mut self, build: impl FnOnce(&mut FrameGraph, &DrawContext) -> T) -> Result<(FrameGraph, T)> {
        let size = self.settings.size.into();
        let (mut graph, targets, _) = self.begin_steps_only(size)?;
        self.world.look_from(None);
        let view = &mut self.view;
        let depth = DepthImages::new(&targets, &self.world, &self.settings, &mut view.cache)?;
        let camera = ViewProjection::new(&view.camera, size);
        let light = LightInputs::default();
        let context = DrawContext::new(&mut graph, &view.device, &self.world, &self.settings, camera, &light, depth);
        let built = build(&mut graph, &context);
        Ok((graph, built))
    }

    fn snapshot_of_cpu(&mut self) -> Result<Snapshot> {
        let (_unsubmitted, draw_lists) = self.with_context(|_, context| {
            context.groups.iter().map(|group| group.group.is_sorted.then(|| sort::on_cpu(context, group))).collect()
        })?;
        let (effect, clock) = (self.world.main_effect(), &self.world.clock);
        let records = (0..effect.emitters.len()).map(|index| {
            let motion = effect.for_drawing(index, clock).motion;
            effect.emitters[index].cpu.inspect(&effect.kernel_inputs(index, &motion), clock.lag())
        });
        // The CPU simulates no instances, so there is only that one effect.
        Ok(Snapshot { records: vec![records.collect()], draw_lists })
    }

    /// One frame reads the counts and the draw order, and then more frames read the records.
    fn snapshot_of_gpu(&mut self) -> Result<Snapshot> {
        let (graph, (counters, lists)) = self.with_context(|graph, context| {
            inspect::add_draw_order_nodes(graph, context, &draw::choose_paths(context, DrawPath::Auto));
            let emitters = context.world.effects.iter().flat_map(|effect| &effect.emitters);
            let counters: Vec<_> = emitters.map(|emitter| graph.read_back(&emitter.counters)).collect();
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
        let mut records: Vec<_> = self.world.effects.iter().map(|it| vec![Vec::new(); it.emitters.len()]).collect();
        let emitters = records.iter_mut().enumerate().flat_map(|(effect, emitters)| {
            emitters.iter_mut().enumerate().map(move |(emitter, records)| (effect, emitter, records))
        });
        for ((effect, emitter, records), slots) in emitters.zip(slots) {
            for first in (0..slots).step_by(CHUNK as usize) {
                let (graph, place) = self.with_context(|graph, context| {
                    let count = CHUNK.min(slots - first);
                    inspect::add_nodes(graph, &context.emitters[effect][emitter], first, count, &scratch)
                })?;
                records.extend(self.submitter.run(graph, None, |results| results.read::<ParticleRecord>(&place))?);
            }
        }
        Ok(Snapshot { records, draw_lists })
    }
}

/// `None` if it is dead, or its instance has been removed.
fn to_particle(effect: &RunningEffect, emitter: usize, record: &ParticleRecord) -> Option<Particle> {
    let (emitter, mut id, mut instance) = (&effect.emitters[emitter], record.id, None);
    if let Some(table) = &effect.instances {
        let entry = table.listed().get((id >> emitter.id_bits()) as usize).filter(|entry| !entry.needs_clearing)?;
        instance = Some(entry.occupant.as_ref()?.number);
        id &= (1 << emitter.id_bits()) - 1;
    }
    (record.alive != 0).then(|| Particle {
        id,
        emitter: emitter.name.clone(),
        instance,
        position: record.position.into(),
        velocity: record.velocity.into(),
        age: record.age,
        lifetime: record.lifetime,
        color: record.color.into(),
        size: record.size,
        bounces: record.bounces,
    })
}
