//! What one emitter keeps for each instance of its effect, and the records that its kernels get.

use std::sync::Arc;

use glam::Vec3;

use super::{
    instance::Burst,
    instance_table::{Entry, InstanceTable, Occupant},
    property_values::PropertyValues,
};
use crate::{
    algorithms::scan::ScanBuffers,
    effect::Emitter,
    error::Result,
    interface::{InstanceCounts, InstanceStep, ParticleEvent},
    params::{self, EmitterStep, MOST_BIRTHS, Pose, Schedule, Step, Transform},
    vulkan::{Buffer, Contents, Device},
};

#[derive(Clone)]
pub struct EmitterInstances {
    /// The `InstanceCounts` of each.
    pub counts: Arc<Buffer>,
    /// The births of each in a step, and their prefix sum. A sub-emitter has none.
    pub births: Option<ScanBuffers>,
    schedules: Vec<Option<InstanceSchedule>>,
    /// The bursts that wait for their instance's next step.
    fired: Vec<FiredBurst>,
}

#[derive(Clone)]
struct InstanceSchedule {
    /// The instance that it belongs to.
    number: u64,
    seed: u32,
    schedule: Schedule,
}

#[derive(Clone)]
struct FiredBurst {
    index: u32,
    number: u64,
    burst: Burst,
}

/// What all instances share in one step of an emitter.
pub struct SharedStep<'a> {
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
        let births = || ScanBuffers::new(&format!("{name}.instance-births"), room, new_buffer);
        Ok(Self {
            counts: new_buffer(format!("{name}.instance-counts"), bytes, Contents::Zeros)?,
            births: spec.parent.is_none().then(births).transpose()?,
            schedules: vec![None; room as usize],
            fired: Vec::new(),
        })
    }

    pub fn fire(&mut self, index: u32, number: u64, burst: Burst) {
        self.fired.push(FiredBurst { index, number, burst });
    }

    /// Advances each running instance's schedule. Returns a record for each listed entry, and the step's fired bursts.
    pub fn advance(&mut self, table: &InstanceTable, shared: &SharedStep) -> (Vec<InstanceStep>, Vec<ParticleEvent>) {
        let entries = table.listed().iter().zip(&mut self.schedules).enumerate();
        let mut records: Vec<_> = entries.map(|(index, (entry, own))| advance_one(index, entry, own, shared)).collect();

        // The sort is stable, so an instance's bursts keep their order.
        self.fired.sort_by_key(|fired| fired.index);
        let mut bursts = Vec::new();
        self.fired.retain(|&FiredBurst { index, number, burst }| {
            let occupant = table.listed().get(index as usize).and_then(|entry| entry.occupant.as_ref());
            let Some(occupant) = occupant.filter(|occupant| occupant.number == number) else { return false };
            if occupant.is_running {
                let record = &mut records[index as usize];
                record.last_burst = bursts.len() as u32;
                record.first_burst = if record.fired_births == 0 { record.last_burst } else { record.first_burst };
                record.fired_births = record.fired_births.saturating_add(burst.count).min(MOST_BIRTHS as u32);
                let direction = burst.direction.map_or(Vec3::ZERO, Vec3::from);
                bursts.push(params::fired_burst(shared.spec, shared.pose, record, burst.position.into(), direction));
            }
            !occupant.is_running
        });
        (records, bursts)
    }

    /// A record for each listed entry, at the moment that the frame shows.
    pub fn for_drawing(&self, table: &InstanceTable, spec: &Emitter, pose: Pose, lag: f32) -> Vec<InstanceStep> {
        let for_entry = |(entry, own): (&Entry, &Option<InstanceSchedule>)| {
            let occupant = entry.occupant.as_ref().filter(|occupant| occupant.is_in_view && !entry.needs_clearing);
            let Some((occupant, own)) = occupant.zip(own.as_ref()) else { return vacant(spec) };
            let lag = if occupant.is_running { lag } else { 0.0 };
            let timing = EmitterStep::at(occupant.transform.place(spec, pose), occupant.time - f64::from(lag));
            let since_trail_point = (own.schedule.since_trail_point as f32 - lag).max(0.0);
            InstanceStep { dt: lag, since_trail_point, ..record(spec, occupant, own, &timing) }
        };
        table.listed().iter().zip(&self.schedules).map(for_entry).collect()
    }
}

fn advance_one(index: usize, entry: &Entry, own: &mut Option<InstanceSchedule>, shared: &SharedStep) -> InstanceStep {
    let &SharedStep { spec, pose, properties, step, full_step, emitting } = shared;
    let Some(occupant) = &entry.occupant else { return vacant(spec) };
    own.take_if(|own| own.number != occupant.number);
    // After an edit an emitter can be newer than the instance. It still keeps the instance's clock, and so ends when
    // the instance expects, unless it would then owe every burst of an endless series.
    let start = if spec.every.is_some() && spec.duration.is_none() { occupant.time } else { occupant.first_time };
    let own = own.get_or_insert_with(|| InstanceSchedule {
        number: occupant.number,
        seed: params::emitter_seed(occupant.seed, &spec.name),
        schedule: Schedule::new(start.max(-f64::from(spec.prewarm))),
    });

    let place = occupant.transform.place(spec, pose);
    let timing = if occupant.is_running {
        let step = Step { start: occupant.time, ..step };
        let rate = properties.rate(spec, Some((index, occupant.number)));
        own.schedule.advance(spec, place, rate, step, full_step, emitting && occupant.instance.emitting)
    } else {
        own.schedule.jump_to(place);
        EmitterStep::at(place, occupant.time)
    };
    InstanceStep { is_gone: entry.needs_clearing.into(), ..record(spec, occupant, own, &timing) }
}

fn record(spec: &Emitter, occupant: &Occupant, own: &InstanceSchedule, timing: &EmitterStep) -> InstanceStep {
    let (seed, serial, tint) = (own.seed, occupant.serial(), occupant.instance.tint.into());
    InstanceStep { seed, serial, tint, ..params::instance_step(spec, &occupant.transform, timing) }
}

fn vacant(spec: &Emitter) -> InstanceStep {
    InstanceStep { is_gone: 1, ..params::instance_step(spec, &Transform::IDENTITY, &EmitterStep::default()) }
}
