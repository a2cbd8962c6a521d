//! Reading every particle back.

use std::sync::Arc;

use glam::UVec2;

use super::Renderer;
use crate::{
    Result, Simulation,
    gpu::{Buffer, Contents, Frame},
    layout::{Census, Job, Row, Tally},
    passes::{Shot, inspect, stream},
};

/// Rows read in one frame: 64 MiB, which every device can bind.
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

/// Each emitter's rows by slot, and for each batch that is sorted, its list.
type Snapshot = (Vec<Vec<Row>>, Vec<Vec<UVec2>>);

impl Renderer {
    /// Every living particle, culled or not. Sorted emitters' come together in draw order, and each other emitter's by id.
    pub fn particles(&mut self) -> Result<Vec<Particle>> {
        let (rows, lists) = self.guarded(|this| {
            this.catch_up(0, this.settings.size.into())?;
            if this.settings.simulation == Simulation::Cpu { this.read_twins() } else { this.read_buffers() }
        })?;
        let particle = |emitter: usize, row: &Row| Particle {
            id: row.id,
            emitter: self.scene.emitters[emitter].name.clone(),
            position: row.position.into(),
            velocity: row.velocity.into(),
            age: row.age,
            lifetime: row.lifetime,
            color: row.color.into(),
            size: row.size,
            bounces: row.bounces,
        };

        let mut lists = lists.iter();
        let mut batches: Vec<_> =
            self.scene.batches.iter().map(|batch| (batch, batch.sort.as_ref().and_then(|_| lists.next()))).collect();
        batches.sort_by_key(|(batch, _)| batch.members[0].emitter);
        let mut particles = Vec::new();
        for (batch, list) in batches {
            let (start, lead) = (particles.len(), batch.members[0].emitter);
            if let Some(list) = list {
                particles.extend(list.iter().map(|pair| {
                    let member = &batch.members[batch.members.partition_point(|member| member.first <= pair.y) - 1];
                    particle(member.emitter, &rows[member.emitter][(pair.y - member.first) as usize])
                }));
            } else {
                particles.extend(rows[lead].iter().filter(|row| row.alive != 0).map(|row| particle(lead, row)));
                particles[start..].sort_unstable_by_key(|particle| particle.id);
            }
        }
        Ok(particles)
    }

    /// Builds a frame around the moment shown. No steps may be due.
    fn with_shot<T>(&mut self, build: impl FnOnce(&mut Frame, &Shot) -> T) -> Result<(Frame, T)> {
        let (mut frame, inputs) = self.begin_unseen(self.settings.size.into())?;
        let shot = Shot::new(&mut frame, &self.device, &self.scene, &self.settings, &inputs, self.clock.shown());
        let built = build(&mut frame, &shot);
        Ok((frame, built))
    }

    fn read_twins(&mut self) -> Result<Snapshot> {
        let (_unsubmitted, snapshot) = self.with_shot(|_, shot| {
            let rows = |index: usize| {
                shot.scene.emitters[index].twin.rows(&shot.scene.kernel(index, &shot.motions[index]), shot.inputs.lag)
            };
            ((0..shot.motions.len()).map(rows).collect(), stream::sort_all(shot))
        })?;
        Ok(snapshot)
    }

    fn read_buffers(&mut self) -> Result<Snapshot> {
        let (frame, (censuses, lists)) = self.with_shot(|frame, shot| {
            inspect::record_order(frame, shot);
            let censuses: Vec<_> = shot.scene.emitters.iter().map(|emitter| frame.read_back(&emitter.census)).collect();
            let sorted = shot.scene.batches.iter().filter(|batch| batch.sort.is_some());
            (
                censuses,
                sorted.map(|batch| (frame.read_back(&batch.tally), frame.read_back(&batch.list))).collect::<Vec<_>>(),
            )
        })?;
        let (slots, lists): (Vec<u32>, _) = self.run(frame, |finished| {
            let slots =
                censuses.iter().map(|census| finished.read::<Census>(census)[0].jobs[Job::Slots as usize].count);
            let list = |(tally, list)| {
                finished.read::<UVec2>(list)[..finished.read::<Tally>(tally)[0].visible as usize].to_vec()
            };
            (slots.collect(), lists.iter().map(|(tally, place)| list((tally, place))).collect())
        })?;

        let room = slots.iter().fold(1, |most, &slots| most.max(slots)).min(CHUNK);
        let buffer = Buffer::new(&self.device, "rows", u64::from(room) * size_of::<Row>() as u64, Contents::Undefined)?;
        let mut rows = vec![Vec::new(); slots.len()];
        for (emitter, &slots) in slots.iter().enumerate() {
            for first in (0..slots).step_by(CHUNK as usize) {
                let count = CHUNK.min(slots - first);
                let (frame, place) =
                    self.with_shot(|frame, shot| inspect::record_rows(frame, shot, emitter, first, count, &buffer))?;
                rows[emitter].extend(self.run(frame, |finished| finished.read::<Row>(&place))?);
            }
        }
        Ok((rows, lists))
    }
}
