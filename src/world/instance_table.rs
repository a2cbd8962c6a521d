//! The instances of one effect. An instance's index here is the one in its particles' ids.
//!
//! A step or a frame visits each [cohort](super::cohort), and only those instances that have changed.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{
    cohort::{Cohort, CohortIndex, Cohorts, Traits},
    handles::{InstanceHandle, Run},
    instance::Instance,
};
use crate::{
    error::{Error, Result},
    params::{Transform, ViewProjection},
    vulkan::rounded_up,
};

#[derive(Clone)]
pub struct InstanceTable {
    pub run: Run,
    /// One for each instance that there is room for.
    pub entries: Vec<Entry>,
    /// The entries from here on have no instance and no particles.
    in_use: usize,
    /// The lowest is taken first, which keeps `in_use` small.
    free: BinaryHeap<Reverse<u32>>,
    spawned: u64,
    pub cohorts: Cohorts,
    /// The shared cohorts that have been started since the last step. New instances may still join them.
    open_cohorts: Vec<CohortIndex>,
    /// The entries whose placements are out of date.
    changed: Vec<u32>,
    /// Whether the next step must remove the particles of an instance that has gone.
    has_removals: bool,
}

#[derive(Clone, Default)]
pub struct Entry {
    pub occupant: Option<Occupant>,
    is_changed: bool,
}

#[derive(Clone)]
pub struct Occupant {
    pub number: u64,
    pub instance: Instance,
    pub transform: Transform,
    pub seed: u64,
    pub cohort: CohortIndex,
    /// It holds only while its cohort's `busy_step` stays the same.
    emptiness: Option<Emptiness>,
}

/// That an instance has been counted as having no particles.
#[derive(Clone, Copy)]
struct Emptiness {
    busy_step: u64,
    /// On its own clock.
    since: f64,
    is_finished: bool,
}

/// How an instance comes to be.
#[derive(Clone, Copy)]
pub enum Spawner {
    /// Its clock starts at `time`.
    Automatic { time: f64 },
    /// Automatic too. It starts at a `moment` of its own within the next step, so it shares its cohort with no other.
    Rate { moment: f64 },
    /// Before the world's step with the number `next_step`.
    Program { next_step: u64 },
}

impl InstanceTable {
    pub fn new(run: Run, room: u32) -> Self {
        Self {
            run,
            entries: vec![Entry::default(); room as usize],
            in_use: 0,
            free: (0..room).map(Reverse).collect(),
            spawned: 0,
            cohorts: Cohorts::default(),
            open_cohorts: Vec::new(),
            changed: Vec::new(),
            has_removals: false,
        }
    }

    /// How many instances there are.
    pub fn count(&self) -> u32 {
        (self.entries.len() - self.free.len()) as u32
    }

    /// Whether it has no instance, nor any particle of one that has gone.
    pub fn is_unused(&self) -> bool {
        self.in_use == 0
    }

    /// The entries that kernels are given. Their number is rounded up, so that it seldom changes.
    pub fn listed(&self) -> &[Entry] {
        &self.entries[..rounded_up(self.in_use).min(self.entries.len())]
    }

    pub fn handles(&self) -> impl Iterator<Item = InstanceHandle> {
        let handle = |(index, entry): (u32, &Entry)| {
            entry.occupant.as_ref().map(|occupant| InstanceHandle { run: self.run, index, number: occupant.number })
        };
        (0..).zip(self.listed()).filter_map(handle)
    }

    /// `None` if there is no room.
    pub fn spawn(
        &mut self,
        (instance, transform): (Instance, Transform),
        world_seed: u64,
        spawner: Spawner,
    ) -> Option<InstanceHandle> {
        let Reverse(index) = self.free.pop()?;
        let number = self.spawned;
        self.spawned += 1;
        // The first has the world's own seed, and the odd factor gives every other a different one.
        let seed = instance.seed.unwrap_or(world_seed.wrapping_add(number.wrapping_mul(0x9e37_79b9_7f4a_7c15)));
        let cohort = self.open_cohort(&instance, spawner);
        self.cohorts[cohort].members += 1;
        self.cohorts[cohort].joined.push(index);
        self.entries[index as usize].occupant =
            Some(Occupant { number, instance, transform, seed, cohort, emptiness: None });
        self.mark_changed(index);
        self.in_use = self.in_use.max(index as usize + 1);
        if instance.radius.is_some() {
            self.set_apart(index);
        }
        Some(InstanceHandle { run: self.run, index, number })
    }

    fn open_cohort(
        &mut self,
        &Instance { paused, emitting, persists, .. }: &Instance,
        spawner: Spawner,
    ) -> CohortIndex {
        let (first_time, is_automatic, busy_step) = match spawner {
            Spawner::Automatic { time } => (time, true, 0),
            Spawner::Rate { .. } => (0.0, true, 0),
            Spawner::Program { next_step } => (0.0, false, next_step),
        };
        let traits = Traits { first_time, is_automatic, paused, emitting, persists };
        if let Spawner::Rate { moment } = spawner {
            return self.cohorts.insert(Cohort { time: -moment, ..Cohort::new(traits, busy_step) });
        }
        self.open_cohorts.iter().copied().find(|&open| self.cohorts[open].traits == traits).unwrap_or_else(|| {
            let cohort = self.cohorts.insert(Cohort::new(traits, busy_step));
            self.open_cohorts.push(cohort);
            cohort
        })
    }

    pub fn get(&self, handle: InstanceHandle) -> Result<&Occupant> {
        let entry = self.entries.get(handle.index as usize).filter(|_| handle.run == self.run);
        let occupant = entry.and_then(|entry| entry.occupant.as_ref());
        occupant.filter(|occupant| occupant.number == handle.number).ok_or_else(|| Error::stale("instance"))
    }

    /// Gives an instance other values. Its seed must be the same.
    pub fn change(&mut self, handle: InstanceHandle, (instance, transform): (Instance, Transform)) -> Result<()> {
        let old = self.get(handle)?;
        let (cohort, place) = (&self.cohorts[old.cohort], |it: &Instance| (it.position, it.rotation, it.scale));
        let Instance { paused, emitting, persists, .. } = instance;
        let traits = Traits { paused, emitting, persists, ..cohort.traits };
        let glides = !cohort.is_new && place(&old.instance) != place(&instance);
        // One that has finished, and no longer persists, is counted once more and then removed.
        let must_finish_again = old.is_finished(cohort) && !persists;
        if glides || traits != cohort.traits || instance.radius.is_some() {
            let own = self.set_apart(handle.index);
            own.traits = traits;
            if must_finish_again {
                own.mark_busy(0);
            }
        }
        let occupant = self.occupant_mut(handle.index);
        (occupant.instance, occupant.transform) = (instance, transform);
        occupant.emptiness.take_if(|_| must_finish_again);
        self.mark_changed(handle.index);
        Ok(())
    }

    /// Gives the instance at `index` a cohort of its own, unless it has one.
    pub fn set_apart(&mut self, index: u32) -> &mut Cohort {
        let occupant = self.occupant_mut(index).clone();
        let shared = &mut self.cohorts[occupant.cohort];
        if shared.sole_member.is_some() {
            return &mut self.cohorts[occupant.cohort];
        }
        let (finished, joined) = (occupant.is_finished(shared).into(), std::mem::take(&mut shared.joined));
        let rested_at = Some(occupant.transform);
        let own = Cohort { sole_member: Some(index), members: 1, finished, rested_at, ..shared.clone() };
        shared.joined = joined;
        self.leave_cohort(&occupant);
        let own = self.cohorts.insert(own);
        self.occupant_mut(index).cohort = own;
        self.mark_changed(index);
        &mut self.cohorts[own]
    }

    /// Sets apart every member of the shared cohorts that are `wanted`.
    pub fn set_all_apart(&mut self, wanted: impl Fn(&Cohort) -> bool) {
        for index in self.members_of(|cohort| cohort.sole_member.is_none() && wanted(cohort)) {
            self.set_apart(index);
        }
    }

    /// The indices of the instances in the cohorts that are `wanted`, each once.
    fn members_of(&self, wanted: impl Fn(&Cohort) -> bool) -> Vec<u32> {
        let mut members = Vec::new();
        for (index, cohort) in (0..).map(CohortIndex).zip(self.cohorts.listed()) {
            let Some(cohort) = cohort.as_ref().filter(|cohort| wanted(cohort)) else { continue };
            let is_member =
                |&&it: &&u32| self.entries[it as usize].occupant.as_ref().is_some_and(|it| it.cohort == index);
            members.extend(cohort.sole_member.iter().chain(&cohort.joined).filter(is_member));
        }
        members.sort_unstable();
        members.dedup();
        members
    }

    pub fn remove(&mut self, handle: InstanceHandle) -> Result<()> {
        self.get(handle)?;
        self.vacate(handle.index);
        Ok(())
    }

    fn vacate(&mut self, index: u32) {
        let Some(occupant) = self.entries[index as usize].occupant.take() else { return };
        self.leave_cohort(&occupant);
        self.free.push(Reverse(index));
        self.mark_changed(index);
        self.has_removals = true;
    }

    fn leave_cohort(&mut self, occupant: &Occupant) {
        let cohort = &mut self.cohorts[occupant.cohort];
        cohort.finished -= u32::from(occupant.is_finished(cohort));
        cohort.members -= 1;
        if cohort.members == 0 {
            self.cohorts.remove(occupant.cohort);
            self.open_cohorts.retain(|&open| open != occupant.cohort);
        }
    }

    fn occupant_mut(&mut self, index: u32) -> &mut Occupant {
        self.entries[index as usize].occupant.as_mut().expect("the index is an instance's")
    }

    pub fn mark_changed(&mut self, index: u32) {
        if !std::mem::replace(&mut self.entries[index as usize].is_changed, true) {
            self.changed.push(index);
        }
    }

    pub fn take_changed(&mut self) -> Vec<u32> {
        self.changed.iter().for_each(|&index| self.entries[index as usize].is_changed = false);
        std::mem::take(&mut self.changed)
    }

    /// The handle of the instance that had `index` and `serial`, though it may be gone by now.
    pub fn handle_of(&self, run: Run, index: u32, serial: u32) -> InstanceHandle {
        let spawned_since = (self.spawned as u32).wrapping_sub(serial);
        InstanceHandle { run, index, number: self.spawned.wrapping_sub(u64::from(spawned_since) + 1) }
    }

    /// Notes which instances `camera` shows, or with `None` takes all to be shown. Returns whether any is.
    pub fn look_from(&mut self, camera: Option<&ViewProjection>) -> bool {
        let (shows, mut shows_any) = (camera.map(ViewProjection::sphere_test), false);
        for cohort in self.cohorts.iter_mut() {
            let sphere = sole_occupant(&self.entries, cohort).and_then(|it| Some((it, it.instance.radius?)));
            let test = shows.as_ref().zip(sphere);
            cohort.is_in_view = test.is_none_or(|(shows, (it, radius))| shows(it.transform.position, radius));
            cohort.was_seen |= cohort.is_in_view && camera.is_some();
            shows_any |= cohort.is_in_view;
        }
        shows_any
    }

    /// Decides which instances miss the steps that are about to be taken.
    pub fn put_unseen_to_sleep(&mut self) {
        for cohort in self.cohorts.iter_mut() {
            let sleeps = sole_occupant(&self.entries, cohort).is_some_and(|it| it.instance.sleeps);
            cohort.is_asleep = !std::mem::take(&mut cohort.was_seen) && sleeps && !cohort.is_fired;
        }
    }

    /// Whether it has no particles or trails, and none are due. Automatic instances have none after `sure_end`.
    pub fn is_quiet(&self, last_birth: f64, sure_end: f64) -> bool {
        let is_over = |it: &Cohort| if it.traits.is_automatic { it.time > sure_end } else { it.finished == it.members };
        !self.has_removals && self.cohorts.iter().all(|it| !it.is_new && !it.is_busy(last_birth) && is_over(it))
    }

    /// Moves on the clocks of the instances that took a step of `dt`, and removes the automatic ones that are past
    /// the effect's `last_trace`.
    pub fn end_step(&mut self, dt: f64, last_trace: f64) {
        self.in_use -= self.entries[..self.in_use].iter().rev().take_while(|entry| entry.occupant.is_none()).count();
        self.has_removals = false;
        self.open_cohorts.clear();
        for cohort in self.cohorts.iter_mut() {
            (cohort.is_new, cohort.rested_at) = (false, None);
            if cohort.is_running {
                cohort.time += dt;
                cohort.is_fired = false;
            }
        }
        let is_over = |Cohort { is_running, traits, time, .. }: &Cohort| {
            *is_running && traits.is_automatic && !traits.persists && time - dt > last_trace
        };
        self.members_of(is_over).into_iter().for_each(|index| self.vacate(index));
    }

    /// Takes note that an instance had no particles after the world's step number `step`. Returns whether that shows it
    /// to have finished just now. Unless it persists, it is then removed.
    pub fn note_empty(&mut self, index: u32, step: u64, last_birth: f64, trails_linger: f64) -> bool {
        let Some(occupant) = &mut self.entries[index as usize].occupant else { return false };
        let cohort = &mut self.cohorts[occupant.cohort];
        if !cohort.may_be_finishing(last_birth) || cohort.busy_step > step || occupant.is_finished(cohort) {
            return false;
        }
        occupant.emptiness.take_if(|known| known.busy_step != cohort.busy_step);
        let just_now = Emptiness { busy_step: cohort.busy_step, since: cohort.time, is_finished: false };
        let emptiness = occupant.emptiness.get_or_insert(just_now);
        if cohort.time - emptiness.since < trails_linger {
            return false;
        }
        emptiness.is_finished = true;
        cohort.finished += 1;
        if !cohort.traits.persists {
            self.vacate(index);
        }
        true
    }
}

/// The instance that has `cohort` to itself.
pub fn sole_occupant<'a>(entries: &'a [Entry], cohort: &Cohort) -> Option<&'a Occupant> {
    entries[cohort.sole_member? as usize].occupant.as_ref()
}

impl Occupant {
    fn is_finished(&self, cohort: &Cohort) -> bool {
        self.emptiness.is_some_and(|it| it.is_finished && it.busy_step == cohort.busy_step)
    }

    /// What kernels know it by. It is not zero, until the numbers wrap around.
    pub fn serial(&self) -> u32 {
        (self.number as u32).wrapping_add(1)
    }
}
