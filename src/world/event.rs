//! What a world tells its program, and what a finished frame tells the world.

use std::sync::Arc;

use super::handles::{EffectHandle, InstanceHandle, Run};
use crate::interface;

/// Something that has happened in a [`World`](crate::World).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// An instance has no particles left, and will bear no more. Unless it [persists](crate::Instance::persists), it
    /// has been removed.
    Finished(InstanceHandle),
    /// A particle has bounced off a collider.
    Hit(ParticleEvent),
    /// A particle has died, of age or at a bounce. Removing an instance causes none of these.
    Died(ParticleEvent),
    /// So many events are missing here, because there were more than a step or the queue has room for.
    Missed(u64),
}

/// What a program can [listen](crate::World::listen) for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum EventKind {
    /// [`Event::Hit`].
    Hit,
    /// [`Event::Died`].
    Died,
}

/// A particle's hit or death, in world space.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ParticleEvent {
    /// It is stale if the instance has been removed since.
    pub instance: InstanceHandle,
    /// The name of its emitter, as the effect has it.
    pub emitter: Arc<str>,
    /// As [`Particle::id`](crate::Particle::id).
    pub id: u32,
    /// The exact moment, on the clock of [`World::now`](crate::World::now).
    pub time: f64,
    /// Where the particle's centre was.
    pub position: [f32; 3],
    /// Of the surface that it hit. Zero for a death of age.
    pub normal: [f32; 3],
    /// Just before the event.
    pub velocity: [f32; 3],
}

/// What has been read back from a frame.
pub enum Arrival {
    Events(ReportedEvents<Vec<interface::ParticleEvent>>),
    /// For each listed instance of an effect, whether it had no particles after the world's step number `step`.
    InstanceCounts {
        effect: EffectHandle,
        step: u64,
        is_empty: Vec<bool>,
    },
}

/// One listener's events in one step.
pub struct ReportedEvents<T> {
    pub run: Run,
    pub emitter: Arc<str>,
    pub kind: EventKind,
    pub id_bits: u32,
    /// The world's time at the end of the step.
    pub end: f64,
    /// An entry whose `id` is the number of events, and then as many of them as there was room for.
    pub entries: T,
}

/// The events that the program has not taken yet.
#[derive(Default)]
pub struct EventQueue {
    events: Vec<Event>,
}

impl EventQueue {
    const MOST: usize = 1 << 16;

    pub fn push(&mut self, event: Event) {
        let is_full = self.events.len() >= Self::MOST;
        let missed = if let Event::Missed(count) = event { count } else { u64::from(is_full) };
        match self.events.last_mut() {
            _ if missed == 0 => self.events.push(event),
            Some(Event::Missed(earlier)) => *earlier += missed,
            _ => self.events.push(Event::Missed(missed)),
        }
    }

    pub fn take(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.events)
    }
}
