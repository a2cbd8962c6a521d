//! What one emitter keeps for the instances of its effect, and the records that its kernels get.

use std::sync::Arc;

use glam::{Vec3, Vec4};

use super::{
    cohort::{Cohort, CohortIndex},
    instance::Burst,
    instance_table::{Entry, InstanceTable, Occupant, sole_occupant},
    property_values::PropertyValues,
};
use crate::{
    algorithms::scan::ScanBuffers,
    effect::Emitter,
    error::Result,
    interface::{CohortStep, InstanceCounts, InstancePlacement, ParticleEvent},
    params::{self, EmitterStep, MOST_BIRTHS, Pose, Schedule, Step, Transform},
    vulkan::{Buffer, Contents, Device, KeptBytes, Label},
};

#[derive(Clone)]
pub struct EmitterInstances {
    /// The `InstanceCounts` of each.
    pub counts: Arc<Buffer>,
    /// The births of each in a step, and their prefix sum. A sub-emitter has none.
    pub births: Option<ScanBuffers>,
    /// For each listed entry, its `InstancePlacement` and its properties.
    pub placements: KeptBytes,
    /// The emitter's pose in those. `None` if they must all be written again.
    placed_pose: Option<Pose>,
    /// Its pose in the last step.
    stepped_pose: Pose,
    /// The bursts that wait for their instance's next step.
    fired: Vec<FiredBurst>,
}

#[derive(Clone)]
struct FiredBurst {
    index: u32,
    number: u64,
    burst: Burst,
}

/// What [`EmitterInstances`] carry from one step to the next on the CPU.
pub struct SavedInstances {
    stepped_pose: Pose,
    fired: Vec<FiredBurst>,
}

/// What all instances share in one step of an emitter.
pub struct SharedStep<'a> {
    /// The emitter's index in its effect.
    pub index: usize,
    pub spec: &'a Emitter,
    pub pose: Pose,
    pub properties: &'a PropertyValues,
    pub step: Step,
    pub full_step: f64,
    pub emitting: bool,
}

impl EmitterInstances {
    pub fn new(device: &Arc<Device>, name: &str, spec: &Emitter, room: u32) -> Result<Self> {
        let new_buffer = |name, size, contents| Buffer::new(device, name, size, contents);
        let bytes = u64::from(room) * size_of::<InstanceCounts>() as u64;
        let births = || ScanBuffers::new(Label::of(name, "instance-births"), room, new_buffer);
        Ok(Self {
            counts: new_buffer(Label::of(name, "instance-counts"), bytes, Contents::Zeros)?,
            births: spec.parent.is_none().then(births).transpose()?,
            placements: KeptBytes::default(),
            placed_pose: None,
            stepped_pose: Pose::of(spec),
            fired: Vec::new(),
        })
    }

    pub fn fire(&mut self, index: u32, number: u64, burst: Burst) {
        self.fired.push(FiredBurst { index, number, burst });
    }

    /// Whether the emitter has been moved within its effect since the last step, so that every instance must glide.
    pub fn has_moved(&self, pose: Pose) -> bool {
        self.stepped_pose.position != pose.position
    }

    pub fn save(&self) -> SavedInstances {
        SavedInstances { stepped_pose: self.stepped_pose, fired: self.fired.clone() }
    }

    pub fn restore(&mut self, saved: &SavedInstances) {
        (self.stepped_pose, self.fired) = (saved.stepped_pose, saved.fired.clone());
        self.forget_placements();
    }

    pub fn forget_placements(&mut self) {
        self.placed_pose = None;
    }

    /// Brings the placements up to date. Each has the first `property_count` properties.
    pub fn place(
        &mut self,
        (table, changed): (&InstanceTable, &[u32]),
        (spec, pose): (&Emitter, Pose),
        (properties, property_count): (&PropertyValues, usize),
    ) {
        let append = |bytes: &mut Vec<u8>, index: usize| {
            let occupant = table.entries[index].occupant.as_ref();
            bytes.extend_from_slice(bytemuck::bytes_of(&placement(spec, pose, occupant)));
            for property in 0..property_count {
                let value = properties.get(property, occupant.map(|occupant| (index, occupant.number)));
                bytes.extend_from_slice(bytemuck::bytes_of(&value));
            }
        };
        let (listed, mut bytes) = (table.listed().len(), Vec::new());
        let stride = size_of::<InstancePlacement>() + property_count * size_of::<Vec4>();
        let is_stale = self.placed_pose.replace(pose) != Some(pose) || self.placements.len() != listed * stride;
        if is_stale || changed.len() > listed / 2 {
            bytes.reserve(listed * stride);
            (0..listed).for_each(|index| append(&mut bytes, index));
            self.placements = KeptBytes::new(bytes);
            return;
        }
        for index in changed.iter().map(|&index| index as usize).filter(|&index| index < listed) {
            bytes.clear();
            append(&mut bytes, index);
            self.placements.write(index * stride, &bytes);
        }
    }

    /// Advances each running cohort's schedule. Returns a record for each listed cohort, and the step's fired bursts.
    pub fn advance(&mut self, table: &mut InstanceTable, shared: &SharedStep) -> (Vec<CohortStep>, Vec<ParticleEvent>) {
        let stepped_pose = std::mem::replace(&mut self.stepped_pose, shared.pose);
        let record = |cohort: &mut Option<Cohort>| match cohort {
            Some(cohort) => advance_one(cohort, &table.entries, shared, stepped_pose),
            None => vacant(shared.spec),
        };
        let mut records: Vec<_> = table.cohorts.listed_mut().iter_mut().map(record).collect();

        // The sort is stable, so an instance's bursts keep their order.
        self.fired.sort_by_key(|fired| fired.index);
        let mut bursts = Vec::new();
        self.fired.retain(|&FiredBurst { index, number, burst }| {
            let occupant = table.entries[index as usize].occupant.as_ref();
            let Some(occupant) = occupant.filter(|occupant| occupant.number == number) else { return false };
            let is_running = table.cohorts[occupant.cohort].is_running;
            if is_running {
                let record = &mut records[occupant.cohort.0 as usize];
                record.last_burst = bursts.len() as u32;
                record.first_burst = if record.fired_births == 0 { record.last_burst } else { record.first_burst };
                record.fired_births = record.fired_births.saturating_add(burst.count).min(MOST_BIRTHS as u32);
                let (position, direction) = (burst.position.into(), burst.direction.map_or(Vec3::ZERO, Vec3::from));
                let instance = (&occupant.transform, &*record);
                bursts.push(params::fired_burst(shared.spec, shared.pose, instance, position, direction));
            }
            !is_running
        });
        (records, bursts)
    }
}

/// A record for each listed cohort of the emitter at `index`, at the moment that the frame shows.
pub fn cohorts_for_drawing(
    table: &InstanceTable,
    index: usize,
    spec: &Emitter,
    pose: Pose,
    lag: f32,
) -> Vec<CohortStep> {
    let record = |cohort: &Option<Cohort>| {
        let cohort = cohort.as_ref().filter(|cohort| cohort.is_in_view && !cohort.is_new)?;
        let transform = sole_occupant(&table.entries, cohort).map(|occupant| &occupant.transform);
        let place = transform.map_or(Vec3::ZERO, |transform| transform.place(spec, pose));
        let lag = if cohort.is_running { lag } else { 0.0 };
        // It has no particles of this emitter until a step has given it a schedule.
        let timing =
            cohort.schedules.get(index)?.as_ref().map(|_| EmitterStep::at(place, cohort.time - f64::from(lag)))?;
        Some(CohortStep { dt: lag, ..params::cohort_step(spec, transform, &timing) })
    };
    table.cohorts.listed().iter().map(|cohort| record(cohort).unwrap_or_else(|| vacant(spec))).collect()
}

fn advance_one(cohort: &mut Cohort, entries: &[Entry], shared: &SharedStep, stepped_pose: Pose) -> CohortStep {
    let &SharedStep { index, spec, pose, properties, step, full_step, emitting } = shared;
    let sole = sole_occupant(entries, cohort);
    // After an edit an emitter can be newer than the cohort. It still keeps the cohort's clock, and so ends when the
    // instances expect, unless it would then owe every burst of an endless series.
    let would_owe_bursts = spec.every.is_some() && spec.duration.is_none() && !cohort.is_new;
    let start = if would_owe_bursts { cohort.time } else { cohort.traits.first_time };
    cohort.schedules.resize(cohort.schedules.len().max(index + 1), None);
    let schedule = cohort.schedules[index].get_or_insert_with(|| Schedule::new(start.max(-f64::from(spec.prewarm))));
    if let Some(transform) = cohort.rested_at {
        schedule.jump_to(transform.place(spec, stepped_pose));
    }

    // The members of a shared cohort stand still, each where its placement says.
    let transform = sole.map(|occupant| &occupant.transform);
    let place = transform.map_or(Vec3::ZERO, |transform| transform.place(spec, pose));
    let timing = if cohort.is_running {
        let step = Step { start: cohort.time, ..step };
        let rate = properties.rate(spec, cohort.sole_member.zip(sole).map(|(index, it)| (index as usize, it.number)));
        schedule.advance(spec, place, rate, step, full_step, emitting && cohort.traits.emitting)
    } else {
        schedule.jump_to(place);
        EmitterStep::at(place, cohort.time)
    };
    CohortStep { is_gone: cohort.is_new.into(), ..params::cohort_step(spec, transform, &timing) }
}

fn vacant(spec: &Emitter) -> CohortStep {
    CohortStep { is_gone: 1, ..params::cohort_step(spec, None, &EmitterStep::default()) }
}

fn placement(spec: &Emitter, pose: Pose, occupant: Option<&Occupant>) -> InstancePlacement {
    let Some(occupant) = occupant else {
        let cohort = CohortIndex::VACANT.0;
        return InstancePlacement { cohort, ..params::instance_placement(spec, pose, &Transform::IDENTITY) };
    };
    InstancePlacement {
        seed: params::emitter_seed(occupant.seed, &spec.name),
        serial: occupant.serial(),
        tint: occupant.instance.tint.into(),
        cohort: occupant.cohort.0,
        ..params::instance_placement(spec, pose, &occupant.transform)
    }
}
