//! The instances of one effect. An instance's index here is the one in its particles' ids.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{
    handles::{InstanceHandle, Run},
    instance::Instance,
};
use crate::{
    error::{Error, Result},
    params::{Transform, ViewProjection},
};

#[derive(Clone)]
pub struct InstanceTable {
    pub run: Run,
    /// One for each instance that there is room for.
    entries: Vec<Entry>,
    /// The entries from here on have no instance and no particles, so steps and frames leave them out.
    in_use: usize,
    /// The lowest is taken first, which keeps `in_use` small.
    free: BinaryHeap<Reverse<u32>>,
    spawned: u64,
}

#[derive(Clone, Default)]
pub struct Entry {
    pub occupant: Option<Occupant>,
    /// Whether the next step must remove the particles of an earlier occupant.
    pub needs_clearing: bool,
}

#[derive(Clone)]
pub struct Occupant {
    pub number: u64,
    pub instance: Instance,
    pub transform: Transform,
    pub seed: u64,
    /// Its own clock, at the end of the latest step that it took.
    pub time: f64,
    /// What that clock started at, which is before zero with a prewarm.
    pub first_time: f64,
    pub ending: Ending,
    /// Whether it takes the step that is being built or, between steps, took the latest.
    pub is_running: bool,
    pub is_asleep: bool,
    /// Whether the view that is being drawn shows it, and whether any has since the latest step.
    pub is_in_view: bool,
    pub was_seen: bool,
    /// Whether bursts are waiting for its next step.
    pub is_fired: bool,
}

/// How the end of an instance is found.
#[derive(Clone, Copy)]
pub enum Ending {
    /// No program has spawned or fired it, so its effect's times tell when it is over. That needs no readback, and is
    /// the same however the steps are cut into frames.
    Automatic,
    /// Its particles are counted, since it could last give birth in the world's step number `busy_step`.
    Watched { busy_step: u64, empty_since: Option<f64> },
    /// It has finished, and persists.
    Reported,
}

impl InstanceTable {
    pub fn new(run: Run, room: u32) -> Self {
        let entries = vec![Entry::default(); room as usize];
        Self { run, entries, in_use: 0, free: (0..room).map(Reverse).collect(), spawned: 0 }
    }

    /// How many instances there are.
    pub fn count(&self) -> u32 {
        (self.entries.len() - self.free.len()) as u32
    }

    /// Whether it has neither instances nor particles.
    pub fn is_idle(&self) -> bool {
        self.in_use == 0
    }

    /// The entries that kernels are given. There is always one, since a descriptor cannot be empty.
    pub fn listed(&self) -> &[Entry] {
        &self.entries[..self.in_use.max(1)]
    }

    pub fn occupants(&mut self) -> impl Iterator<Item = &mut Occupant> {
        self.entries[..self.in_use].iter_mut().flat_map(|entry| &mut entry.occupant)
    }

    pub fn handles(&self) -> impl Iterator<Item = InstanceHandle> {
        let handle = |(index, entry): (u32, &Entry)| {
            entry.occupant.as_ref().map(|occupant| InstanceHandle { run: self.run, index, number: occupant.number })
        };
        (0..).zip(self.listed()).filter_map(handle)
    }

    /// `None` if there is no room. Its clock starts at `time`.
    pub fn spawn(
        &mut self,
        (instance, transform): (Instance, Transform),
        world_seed: u64,
        time: f64,
        ending: Ending,
    ) -> Option<InstanceHandle> {
        let Reverse(index) = self.free.pop()?;
        let number = self.spawned;
        self.spawned += 1;
        // The first has the world's own seed, and the odd factor gives every other a different one.
        let seed = instance.seed.unwrap_or(world_seed.wrapping_add(number.wrapping_mul(0x9e37_79b9_7f4a_7c15)));
        let occupant = Occupant {
            number,
            instance,
            transform,
            seed,
            time,
            first_time: time,
            ending,
            is_running: false,
            is_asleep: false,
            is_in_view: false,
            was_seen: false,
            is_fired: false,
        };
        self.entries[index as usize] = Entry { occupant: Some(occupant), needs_clearing: true };
        self.in_use = self.in_use.max(index as usize + 1);
        Some(InstanceHandle { run: self.run, index, number })
    }

    pub fn get(&self, handle: InstanceHandle) -> Result<&Occupant> {
        let entry = self.entries.get(handle.index as usize).filter(|_| handle.run == self.run);
        let occupant = entry.and_then(|entry| entry.occupant.as_ref());
        occupant.filter(|occupant| occupant.number == handle.number).ok_or_else(|| Error::stale("instance"))
    }

    pub fn get_mut(&mut self, handle: InstanceHandle) -> Result<&mut Occupant> {
        self.get(handle)?;
        self.entries[handle.index as usize].occupant.as_mut().ok_or_else(|| Error::stale("instance"))
    }

    pub fn remove(&mut self, handle: InstanceHandle) -> Result<()> {
        self.get(handle)?;
        self.vacate(handle.index as usize);
        Ok(())
    }

    fn vacate(&mut self, index: usize) {
        self.entries[index] = Entry { occupant: None, needs_clearing: true };
        self.free.push(Reverse(index as u32));
    }

    /// The handle of the instance that had `index` and `serial`, though it may be gone by now.
    pub fn handle_of(&self, run: Run, index: u32, serial: u32) -> InstanceHandle {
        let spawned_since = (self.spawned as u32).wrapping_sub(serial);
        InstanceHandle { run, index, number: self.spawned.wrapping_sub(u64::from(spawned_since) + 1) }
    }

    /// Notes which instances `camera` shows, or with `None` takes all to be shown. Returns whether any is.
    pub fn look_from(&mut self, camera: Option<&ViewProjection>) -> bool {
        let (shows, mut shows_any) = (camera.map(ViewProjection::sphere_test), false);
        for occupant in self.occupants() {
            let bounds = shows.as_ref().zip(occupant.instance.radius);
            occupant.is_in_view = bounds.is_none_or(|(shows, radius)| shows(occupant.transform.position, radius));
            occupant.was_seen |= occupant.is_in_view && camera.is_some();
            shows_any |= occupant.is_in_view;
        }
        shows_any
    }

    /// Moves on the clocks of the instances that took a step of `dt`, and removes the automatic ones that are past
    /// the effect's `last_trace`.
    pub fn end_step(&mut self, dt: f64, last_trace: f64) {
        let is_vacant = |entry: &&Entry| entry.occupant.is_none();
        self.in_use -= self.entries[..self.in_use].iter().rev().take_while(is_vacant).count();
        for index in 0..self.entries.len().min(self.in_use + 1) {
            let entry = &mut self.entries[index];
            entry.needs_clearing = false;
            let Some(occupant) = entry.occupant.as_mut().filter(|occupant| occupant.is_running) else { continue };
            occupant.time += dt;
            occupant.is_fired = false;
            let is_over = matches!(occupant.ending, Ending::Automatic) && occupant.time - dt > last_trace;
            if is_over && !occupant.instance.persists {
                self.vacate(index);
            }
        }
    }
}

impl Occupant {
    /// Whether it may yet give birth, given the time of its effect's `last_birth`.
    pub fn is_busy(&self, last_birth: f64) -> bool {
        self.is_fired || self.instance.emitting && self.time <= last_birth
    }

    /// What kernels know it by. It is not zero, until the numbers wrap around.
    pub fn serial(&self) -> u32 {
        (self.number as u32).wrapping_add(1)
    }
}
