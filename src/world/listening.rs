//! Asking for events, and turning what frames read back into them.

use super::{
    blueprint::Listen,
    event::{Arrival, Event, EventKind, ParticleEvent, ReportedEvents},
    handles::EffectHandle,
    state::World,
};
use crate::{
    error::{Error, Result},
    interface,
};

/// A frame can hold 32 steps, whose events then take 24 MiB.
const MOST_PER_STEP: u32 = 1 << 14;

impl World {
    /// Reports the hits or the deaths of an emitter's particles, in all instances of `effect`. Events past
    /// `most_per_step` are only counted, and zero stops listening.
    ///
    /// Listening costs about two more updates of that emitter, and a frame reads 48 bytes back for each event that its
    /// steps have room for.
    pub fn listen(&mut self, effect: EffectHandle, emitter: &str, kind: EventKind, most_per_step: u32) -> Result<()> {
        if most_per_step > MOST_PER_STEP {
            return Err(Error::input(format!(
                "cannot report {most_per_step} events a step; the most is {MOST_PER_STEP}"
            )));
        }
        let index = self.index_of(effect)?;
        let mut blueprint = self.effects[index].blueprint.clone();
        let emitter = blueprint.spec.emitters[blueprint.emitter_named(emitter)?].name.clone();
        blueprint.listens.retain(|listen| (&listen.emitter, listen.kind) != (&emitter, kind));
        blueprint.listens.extend((most_per_step > 0).then_some(Listen { emitter, kind, most_per_step }));
        self.edit_one(index, blueprint)
    }

    /// Takes the events that have come back. It never waits: a frame's events come once
    /// [so many](crate::WorldSettings::frames_in_flight) more have been drawn, or after [`wait`](Self::wait).
    ///
    /// The same calls give the same events, in the same order and after the same frames. They come step by step, and
    /// within a step by effect, by emitter and then by the order of listening, not by time. A frame's
    /// [`Event::Finished`] come last. Up to 65,536 can wait here, and any more are [counted](Event::Missed).
    pub fn events(&mut self) -> Vec<Event> {
        self.events.take()
    }

    pub(crate) fn receive(&mut self, arrival: Arrival) {
        match arrival {
            Arrival::Events(events) => self.receive_events(&events),
            Arrival::InstanceCounts { step, .. } if step <= self.steps_before_restore => {}
            Arrival::InstanceCounts { effect, step, is_empty } => self.receive_instance_counts(effect, step, &is_empty),
        }
    }

    fn receive_events(&mut self, reported: &ReportedEvents<Vec<interface::ParticleEvent>>) {
        let ReportedEvents { run, ref emitter, kind, id_bits, end, ref entries } = *reported;
        let mut tables = self.effects.iter().flat_map(|effect| &effect.instances);
        // Unloading an effect, or a restart, ends the interest in what it did before.
        let Some((table, (first, entries))) = tables.find(|table| table.run == run).zip(entries.split_first()) else {
            return;
        };
        for entry in entries.iter().take(first.id as usize) {
            let event = ParticleEvent {
                instance: table.handle_of(run, entry.id >> id_bits, entry.tag),
                emitter: emitter.clone(),
                id: entry.id & ((1 << id_bits) - 1),
                time: end - f64::from(entry.remaining),
                position: entry.position.into(),
                normal: entry.normal.into(),
                velocity: entry.velocity.into(),
            };
            self.events.push(match kind {
                EventKind::Hit => Event::Hit(event),
                EventKind::Died => Event::Died(event),
            });
        }
        if first.id as usize > entries.len() {
            self.events.push(Event::Missed(u64::from(first.id) - entries.len() as u64));
        }
    }

    fn receive_instance_counts(&mut self, effect: EffectHandle, step: u64, is_empty: &[bool]) {
        let Some(effect) = self.effects.iter_mut().find(|it| it.handle == effect) else { return };
        let (last_birth, trails_linger) = (effect.last_birth, effect.trails_linger());
        let Some(table) = &mut effect.instances else { return };
        let empty: Vec<_> =
            table.handles().filter(|handle| is_empty.get(handle.index as usize) == Some(&true)).collect();
        for handle in empty {
            if table.note_empty(handle.index, step, last_birth, trails_linger) {
                self.events.push(Event::Finished(handle));
            }
        }
    }
}
