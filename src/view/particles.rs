//! Reading every particle back.

use std::sync::Arc;

use glam::UVec2;

use super::{
    draw_context::{DepthImages, DrawContext},
    light_inputs::LightInputs,
    state::View,
};
use crate::{
    error::Result,
    interface::{DrawCounters, EmitterCounters, EmitterDispatch, ParticleRecord},
    params::ViewProjection,
    passes::{depth_prepass, draw, inspect, sort},
    settings::{DrawPath, Simulation},
    vulkan::{Buffer, Contents, FrameGraph},
    world::{GroupMember, RunningEffect, World},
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

impl View {
    /// Every living particle, culled or not. Sorted emitters' come together, in the order that this view draws
    /// them, and each other emitter's by instance and id.
    pub fn particles(&mut self, world: &mut World) -> Result<Vec<Particle>> {
        let Snapshot { records, draw_lists } = self.guarded(world, |view, world| {
            view.catch_up(world, 0, view.settings.size.into())?;
            match world.settings.simulation {
                Simulation::Cpu => view.snapshot_of_cpu(world),
                Simulation::Gpu => view.snapshot_of_gpu(world),
            }
        })?;
        let particle = |member: &GroupMember, slot: usize| {
            to_particle(&world.effects[member.effect], member.emitter, &records[member.effect][member.emitter][slot])
        };

        let mut groups: Vec<_> = world.lists.groups.iter().map(|(group, _)| group).zip(draw_lists).collect();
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
    fn with_context<T>(
        &mut self,
        world: &mut World,
        build: impl FnOnce(&mut FrameGraph, &DrawContext) -> T,
    ) -> Result<(FrameGraph, T)> {
        let (mut graph, size) = (world.begin_frame()?, self.settings.size.into());
        let (camera, mut targets) = (ViewProjection::new(&self.camera, size), self.own_targets(world, None, size)?);
        depth_prepass::add_nodes(&mut graph, world, &camera, &mut targets);
        world.look_from(None);
        let depth = DepthImages::new(&targets, world, &self.settings, &mut self.cache)?;
        let light = LightInputs::default();
        let context = DrawContext::new(&mut graph, &self.gpu.device, world, &self.settings, camera, &light, depth);
        let built = build(&mut graph, &context);
        Ok((graph, built))
    }

    fn snapshot_of_cpu(&mut self, world: &mut World) -> Result<Snapshot> {
        let (_unsubmitted, draw_lists) = self.with_context(world, |_, context| {
            context.groups.iter().map(|group| group.group.is_sorted.then(|| sort::on_cpu(context, group))).collect()
        })?;
        let of_effect = |effect: &RunningEffect| {
            let of_emitter = |index: usize| {
                let motion = effect.for_drawing(index, &world.clock).motion;
                effect.emitters[index].cpu.inspect(&effect.kernel_inputs(index, &motion), world.clock.lag())
            };
            (0..effect.emitters.len()).map(of_emitter).collect()
        };
        Ok(Snapshot { records: world.effects.iter().map(of_effect).collect(), draw_lists })
    }

    /// One frame reads the counts and the draw order, and then more frames read the records.
    fn snapshot_of_gpu(&mut self, world: &mut World) -> Result<Snapshot> {
        let (graph, (counters, lists)) = self.with_context(world, |graph, context| {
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
        let (slots, draw_lists): (Vec<u32>, _) = world.submitter.run(graph, None, |results| {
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
        let mut records: Vec<_> = world.effects.iter().map(|it| vec![Vec::new(); it.emitters.len()]).collect();
        let emitters = records.iter_mut().enumerate().flat_map(|(effect, emitters)| {
            emitters.iter_mut().enumerate().map(move |(emitter, records)| (effect, emitter, records))
        });
        for ((effect, emitter, records), slots) in emitters.zip(slots) {
            for first in (0..slots).step_by(CHUNK as usize) {
                let (graph, place) = self.with_context(world, |graph, context| {
                    let count = CHUNK.min(slots - first);
                    inspect::add_nodes(graph, &context.emitters[effect][emitter], first, count, &scratch)
                })?;
                records.extend(world.submitter.run(graph, None, |results| results.read::<ParticleRecord>(&place))?);
            }
        }
        Ok(Snapshot { records, draw_lists })
    }
}

/// `None` if it is dead, or its instance has been removed.
fn to_particle(effect: &RunningEffect, emitter: usize, record: &ParticleRecord) -> Option<Particle> {
    let (emitter, mut id, mut instance) = (&effect.emitters[emitter], record.id, None);
    if let Some(table) = &effect.instances {
        let occupant = table.entries.get((id >> emitter.id_bits()) as usize)?.occupant.as_ref();
        instance = Some(occupant.filter(|occupant| !table.cohorts[occupant.cohort].is_new)?.number);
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
