//! One read or write that has been issued, and what the barriers and semaphores since then guarantee about it.
//!
//! The terms are those of the specification's chapter on synchronization. A dependency orders the work in its *first
//! scope* before the work in its *second scope*.

use ash::vk::PipelineStageFlags2 as Stages;

use super::{
    violation::{Actor, Event},
    vocabulary::{DEVICE_STAGES, EVERY_READ, EVERY_WRITE, spelled_out},
};
use crate::vulkan::{
    barriers::{StageAccess, TimelineValue},
    device::{PerQueue, Queue},
};

/// Pairs of stages, the first logically just before the second. No stage comes second after it has come first.
const LOGICAL_ORDER: [(Stages, Stages); 13] = [
    (Stages::DRAW_INDIRECT, Stages::COMPUTE_SHADER),
    (Stages::DRAW_INDIRECT, Stages::MESH_SHADER_EXT),
    (Stages::DRAW_INDIRECT, Stages::INDEX_INPUT),
    (Stages::INDEX_INPUT, Stages::VERTEX_ATTRIBUTE_INPUT),
    (Stages::VERTEX_ATTRIBUTE_INPUT, Stages::VERTEX_SHADER),
    (Stages::VERTEX_SHADER, Stages::TESSELLATION_CONTROL_SHADER),
    (Stages::TESSELLATION_CONTROL_SHADER, Stages::TESSELLATION_EVALUATION_SHADER),
    (Stages::TESSELLATION_EVALUATION_SHADER, Stages::GEOMETRY_SHADER),
    (Stages::GEOMETRY_SHADER, Stages::EARLY_FRAGMENT_TESTS),
    (Stages::MESH_SHADER_EXT, Stages::EARLY_FRAGMENT_TESTS),
    (Stages::EARLY_FRAGMENT_TESTS, Stages::FRAGMENT_SHADER),
    (Stages::FRAGMENT_SHADER, Stages::LATE_FRAGMENT_TESTS),
    (Stages::LATE_FRAGMENT_TESTS, Stages::COLOR_ATTACHMENT_OUTPUT),
];

pub fn each_stage(stages: Stages) -> impl Iterator<Item = Stages> {
    let without_lowest = |bits: &u64| Some(bits & bits.checked_sub(1)?);
    let remainders = std::iter::successors(Some(stages.as_raw()), without_lowest).take_while(|&bits| bits != 0);
    remainders.map(|bits| Stages::from_raw(1 << bits.trailing_zeros()))
}

/// The scopes of a barrier or a binary semaphore on one queue.
#[derive(Clone, Copy, PartialEq)]
pub struct Scopes {
    queue: Queue,
    /// The access scopes hold only the stages that are named.
    pub source: StageAccess,
    pub destination: StageAccess,
    /// The synchronization scopes also hold the stages logically before the source, and after the destination.
    pub first: Stages,
    pub second: Stages,
}

impl Scopes {
    pub fn new(queue: Queue, source: StageAccess, destination: StageAccess) -> Self {
        // Every stage is logically before the bottom of the pipe, and after its top.
        let all_if = |mask: StageAccess, end| if mask.stages.contains(end) { DEVICE_STAGES } else { Stages::NONE };
        let (first, second) = (all_if(source, Stages::BOTTOM_OF_PIPE), all_if(destination, Stages::TOP_OF_PIPE));
        let (source, destination) = (spelled_out(source), spelled_out(destination));
        let (mut first, mut second) = (first | source.stages, second | destination.stages);
        for &(before, after) in LOGICAL_ORDER.iter().rev() {
            if first.contains(after) {
                first |= before;
            }
        }
        for (before, after) in LOGICAL_ORDER {
            if second.contains(before) {
                second |= after;
            }
        }
        Self { queue, source, destination, first, second }
    }

    /// Those of a wait for a semaphore, at `stages`.
    fn of_wait(queue: Queue, stages: Stages) -> Self {
        Self::new(queue, StageAccess::NONE, StageAccess::execution_only(stages))
    }

    /// An acquire has no source. Only a wait at `ALL_COMMANDS` comes before it.
    pub fn acquiring(self) -> Self {
        Self { first: Stages::ALL_COMMANDS, ..self }
    }
}

#[derive(Clone)]
pub struct IssuedAccess {
    pub event: Event,
    /// The stages of later commands that wait for it.
    ordered: PerQueue<Stages>,
    /// For a write: the stages that also wait until it has been made available.
    available: PerQueue<Stages>,
    visible_to: Vec<(Queue, StageAccess)>,
    /// The first value of each queue's timeline that is signalled after it.
    signals: PerQueue<Option<TimelineValue>>,
}

impl IssuedAccess {
    pub fn new(event: Event) -> Self {
        let (ordered, available, signals) = Default::default();
        Self { event, ordered, available, visible_to: Vec::new(), signals }
    }

    /// The write that a barrier makes by itself. It is made available, and visible to the barrier's destination.
    pub fn of_barrier(event: Event, scopes: &Scopes) -> Self {
        let mut access = Self::new(Event { mask: StageAccess::execution_only(Stages::ALL_COMMANDS), ..event });
        (access.ordered[scopes.queue], access.available[scopes.queue]) = (scopes.second, scopes.second);
        access.visible_to.push((scopes.queue, scopes.destination));
        access
    }

    /// Whether the access is in the first scope, or a chain of dependencies leads from it into that scope.
    pub fn is_ordered_by(&self, scopes: &Scopes) -> bool {
        let Event { actor, queue, mask, .. } = self.event;
        let own = if queue == scopes.queue && actor != Actor::Display { mask.stages } else { Stages::NONE };
        scopes.first.intersects(own | self.ordered[scopes.queue])
    }

    /// For a write: whether it is available by the time that a barrier on its resource is passed.
    pub fn is_made_available_by(&self, scopes: &Scopes) -> bool {
        let is_named = self.event.queue == scopes.queue && scopes.source.contains(self.event.mask);
        is_named || scopes.first.intersects(self.available[scopes.queue])
    }

    /// Passes the barriers of one call, which do not chain to each other. `own` are those among them on its resource.
    pub fn pass_barriers(&mut self, all: &[Scopes], own: &[Scopes]) {
        let (mut ordered, mut available) = (self.ordered, self.available);
        for scopes in all {
            if self.is_ordered_by(scopes) {
                ordered[scopes.queue] |= scopes.second;
            }
            if scopes.first.intersects(self.available[scopes.queue]) {
                available[scopes.queue] |= scopes.second;
            }
        }
        for scopes in own {
            if self.is_made_available_by(scopes) {
                available[scopes.queue] |= scopes.second;
                self.visible_to.push((scopes.queue, scopes.destination));
            }
        }
        (self.ordered, self.available) = (ordered, available);
    }

    /// The display's read is over for `stages`, which have waited for the image to be acquired.
    pub fn pass_image_wait(&mut self, stages: Stages) {
        self.ordered.graphics |= Scopes::of_wait(Queue::Graphics, stages).second;
    }

    /// Passes a signal at `ALL_COMMANDS`.
    pub fn pass_signal(&mut self, queue: Queue, value: TimelineValue) {
        let is_own_work = self.event.queue == queue && self.event.actor != Actor::Display;
        if is_own_work || !self.ordered[queue].is_empty() {
            self.signals[queue].get_or_insert(value);
        }
    }

    /// Passes a wait of `queue` at `stages`. A semaphore is a memory dependency on all of the device's memory.
    pub fn pass_wait(&mut self, queue: Queue, value: TimelineValue, stages: Stages) {
        if self.signals[queue.other()].is_some_and(|signal| signal <= value) {
            let waiting = Scopes::of_wait(queue, stages).second;
            self.ordered[queue] |= waiting;
            self.available[queue] |= waiting;
            let everything = (queue, StageAccess::new(DEVICE_STAGES, EVERY_READ | EVERY_WRITE));
            self.visible_to.extend((!self.visible_to.contains(&everything)).then_some(everything));
        }
    }

    pub fn is_finished_before(&self, later: &Event) -> bool {
        self.ordered[later.queue].contains(later.mask.stages)
    }

    pub fn is_available_before(&self, later: &Event) -> bool {
        self.available[later.queue].contains(later.mask.stages)
    }

    pub fn is_visible_to(&self, later: &Event) -> bool {
        let covers_it = |(queue, visible): &(Queue, StageAccess)| *queue == later.queue && visible.contains(later.mask);
        self.is_available_before(later) && self.visible_to.iter().any(covers_it)
    }
}
