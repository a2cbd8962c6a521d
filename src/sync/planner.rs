//! From declared uses to barriers. Nothing here touches Vulkan, and passes are never reordered.

use std::sync::Arc;

use ash::vk::{AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stages};

use super::{Chain, Hazard, Mask, Use};

/// A stage of a frame: its name, and its uses of resources, given as indices into the histories.
pub struct Step {
    pub name: Arc<str>,
    pub uses: Vec<(usize, Vec<Use>)>,
}

/// The stage that last touched a resource in some way.
#[derive(Debug, Clone, Default)]
pub struct Origin {
    pub stage: Arc<str>,
    pub earlier_frame: bool,
}

/// A barrier on one resource.
#[derive(Debug, Clone)]
pub struct Dependency {
    pub resource: usize,
    pub source: Mask,
    pub destination: Mask,
    /// For an image, from and to.
    pub layouts: Option<(Layout, Layout)>,
    pub hazard: Hazard,
    pub after: Origin,
}

impl Dependency {
    /// Its execution dependency: from and to.
    pub fn stages(&self) -> (Stages, Stages) {
        (self.source.stages, self.destination.stages)
    }

    pub fn changes_layout(&self) -> bool {
        self.layouts.is_some_and(|(from, to)| from != to)
    }

    /// Whether it only makes one stage wait for another, and moves no data.
    pub fn orders_only(&self) -> bool {
        self.destination.access.is_empty() && !self.changes_layout()
    }
}

/// What has happened to a resource. It lasts from frame to frame, because the queue does not stop between frames.
#[derive(Debug, Clone, Default)]
pub struct History {
    /// `None` for a buffer.
    layout: Option<Layout>,
    write: Option<(Mask, Origin)>,
    /// Who can already see that write.
    visible: Vec<Mask>,
    /// The reads since then.
    reads: Option<(Chain, Origin)>,
}

impl History {
    pub fn new_image() -> Self {
        Self { layout: Some(Layout::UNDEFINED), ..Self::default() }
    }

    /// An image that someone else, named `by`, has just used.
    pub fn handed_over(last: Use, by: &str) -> Self {
        let origin = Origin { stage: by.into(), earlier_frame: false };
        let mut history = Self { layout: Some(last.layout()), ..Self::default() };
        match last {
            Use::Present => {
                history.layout = Some(Layout::UNDEFINED);
                history.reads = Some((Chain::after(last.stages()), origin));
            }
            _ => history.write = Some((Mask::new(last.stages(), last.writes()), origin)),
        }
        history
    }

    /// The barrier that must come before `uses`, if any.
    fn need(&self, resource: usize, uses: &[Use]) -> Option<Dependency> {
        let all = union(uses, |_| true);
        let writers = union(uses, |it| !it.writes().is_empty());
        let blind = union(uses, |it| self.is_blind(*it));
        let layouts = self.layout.map(|from| match uses[0].layout() {
            to if to != from && uses.iter().all(|it| it.discards()) => (Layout::UNDEFINED, to),
            to => (from, to),
        });
        // A layout transition rewrites the image, so it waits as a write does.
        let transitions = layouts.is_some_and(|(from, to)| from != to);
        let overwrites = transitions || writers != Mask::NONE;
        let reads = self.reads.as_ref().filter(|_| overwrites);

        let (source, destination, hazard, after) = match (&self.write, reads) {
            // A read needs the last write flushed and made visible to it, once for each kind of reader.
            (Some((write, origin)), _) if blind != Mask::NONE => {
                let readers = Mask::new(reads.map_or(Stages::NONE, |(chain, _)| chain.work()), Access::NONE);
                (*write | readers, blind | writers, Hazard::ReadAfterWrite, origin)
            }
            // Reads leave nothing to flush, and the write before them was flushed for their sake.
            (_, Some((chain, origin))) => {
                if !transitions && !origin.earlier_frame && chain.holds_back(writers.stages) {
                    return None;
                }
                let wait = |stages| Mask::new(stages, Access::NONE);
                (wait(chain.work()), wait(writers.stages), Hazard::WriteAfterRead, origin)
            }
            (Some((write, origin)), None) if overwrites => (*write, writers, Hazard::WriteAfterWrite, origin),
            _ if transitions => (Mask::NONE, all, Hazard::LayoutTransition, &Origin::default()),
            _ => return None,
        };
        let hazard = if writers == Mask::NONE && blind == Mask::NONE { Hazard::LayoutTransition } else { hazard };
        let destination = if transitions { all } else { destination };
        Some(Dependency { resource, source, destination, layouts, hazard, after: after.clone() })
    }

    /// Whether `it` reads, and cannot yet see the last write.
    fn is_blind(&self, it: Use) -> bool {
        let read = Mask::new(it.stages(), it.reads());
        self.write.is_some() && !read.access.is_empty() && !self.visible.iter().any(|seen| seen.contains(read))
    }

    fn record(&mut self, uses: &[Use], barrier: Option<&Dependency>, origin: Origin) {
        let stages = union(uses, |_| true).stages;
        let writes = uses.iter().fold(Access::NONE, |all, it| all | it.writes());
        self.layout = self.layout.map(|_| uses[0].layout());
        if !writes.is_empty() {
            *self = Self { layout: self.layout, write: Some((Mask::new(stages, writes), origin)), ..Self::default() };
            return;
        }
        if barrier.is_some_and(Dependency::changes_layout) {
            // A transition flushes itself. Other readers need only wait for the stages that it preceded.
            let write = Some((Mask::new(stages, Access::NONE), origin.clone()));
            *self = Self { layout: self.layout, write, ..Self::default() };
        }
        self.visible.extend(barrier.map(|barrier| barrier.destination));
        let (earlier, _) = self.reads.take().unwrap_or_default();
        self.reads = Some((earlier.and(stages), origin));
    }
}

fn union(uses: &[Use], wanted: impl Fn(&Use) -> bool) -> Mask {
    uses.iter().filter(|it| wanted(it)).fold(Mask::NONE, |all, it| all | it.mask())
}

/// The barriers to record before each step.
///
/// A write that must only wait for earlier reads gets no barrier when others in the same frame already make it wait.
/// Across frames it always gets one, so that what a frame waits for can be read from that frame alone.
pub fn plan_frame(histories: &mut [History], steps: &[Step]) -> Vec<Vec<Dependency>> {
    let plan = steps.iter().map(|step| plan_step(histories, step)).collect();
    for history in histories {
        let write = history.write.as_mut().map(|(_, origin)| origin);
        let read = history.reads.as_mut().map(|(_, origin)| origin);
        write.into_iter().chain(read).for_each(|origin| origin.earlier_frame = true);
    }
    plan
}

fn plan_step(histories: &mut [History], step: &Step) -> Vec<Dependency> {
    let barriers: Vec<_> = step.uses.iter().filter_map(|(index, uses)| histories[*index].need(*index, uses)).collect();
    let waits: Vec<_> = barriers.iter().map(Dependency::stages).collect();
    histories.iter_mut().filter_map(|history| history.reads.as_mut()).for_each(|(chain, _)| chain.extend(&waits));
    for (index, uses) in &step.uses {
        let origin = Origin { stage: step.name.clone(), earlier_frame: false };
        histories[*index].record(uses, barriers.iter().find(|barrier| barrier.resource == *index), origin);
    }
    barriers
}
