//! Finds a barrier's part of a run of frames without reading all the rest.
//!
//! A barrier does two things. Its memory dependency concerns only its own resource. Its execution dependency concerns
//! every resource, but is the same for all barriers of one call that have the same stage masks. Those are *twins*. So
//! while one of its twins stays, leaving out a barrier can harm only its own resource.

use std::collections::{HashMap, HashSet};

use ash::vk::PipelineStageFlags2 as Stages;

use super::{cover::removal_order, violation::Place};
use crate::vulkan::barriers::{Barrier, Plan, ResourceId, Stage};

pub struct Index<'a> {
    frames: &'a [Plan],
    /// The first frame that barriers are left out of.
    first: usize,
    nodes: HashMap<Place, NodeIndex>,
    by_id: HashMap<&'a str, Vec<(Place, &'a Barrier)>>,
}

/// Positions in one node's lists of barriers and uses.
#[derive(Default)]
struct NodeIndex {
    barriers_on: HashMap<ResourceId, Vec<usize>>,
    uses_of: HashMap<ResourceId, Vec<usize>>,
    /// The barriers with each pair of stage masks, in their [`removal_order`].
    twins: HashMap<(Stages, Stages), Vec<usize>>,
}

impl<'a> Index<'a> {
    pub fn new(frames: &'a [Plan], first: usize) -> Self {
        let mut index = Self { frames, first, nodes: HashMap::new(), by_id: HashMap::new() };
        for (place, node) in Place::all(frames) {
            index.nodes.insert(place, NodeIndex::new(node));
            for barrier in &node.barriers {
                index.by_id.entry(&barrier.id).or_default().push((place, barrier));
            }
        }
        index
    }

    /// Each barrier that is left out with `id`.
    pub fn left_out_with(&self, id: &str) -> impl Iterator<Item = (Place, &'a Barrier)> {
        self.by_id.get(id).into_iter().flatten().copied().filter(|(place, _)| place.frame >= self.first)
    }

    /// Whether `id` is a barrier with a twin in every call that it is left out of.
    pub fn has_twins(&self, id: &str) -> bool {
        self.by_id.contains_key(id) && !self.independent(&[id]).is_empty()
    }

    /// Picks from the barriers `ids`, front to back, some that can be left out together with no effect on each other.
    /// No two are on resources of one name, and each leaves a twin behind.
    pub fn independent<'id>(&self, ids: &[&'id str]) -> Vec<&'id str> {
        let (mut picked, mut resources) = (Vec::new(), HashSet::new());
        // How many of each set of twins are left out.
        let mut gone: HashMap<_, usize> = HashMap::new();
        for &id in ids {
            if self.left_out_with(id).any(|(_, barrier)| resources.contains(&barrier.resource)) {
                continue;
            }
            let mut gone_with_it = HashMap::new();
            for (place, barrier) in self.left_out_with(id) {
                let set = (place, barrier.planned.stages());
                *gone_with_it.entry(set).or_insert_with(|| gone.get(&set).copied().unwrap_or(0)) += 1;
            }
            if gone_with_it.iter().all(|((place, stages), &count)| count < self.nodes[place].twins[stages].len()) {
                gone.extend(gone_with_it);
                resources.extend(self.left_out_with(id).map(|(_, barrier)| &barrier.resource));
                picked.push(id);
            }
        }
        picked
    }

    /// The frames, cut down to what matters to the resources of the barrier `id`: their uses, their barriers, and one
    /// other barrier of each set of twins. On those resources, the checker finds what it would in the whole.
    pub fn excerpt(&self, id: &str) -> Vec<Plan> {
        let barriers = self.by_id.get(id).into_iter().flatten();
        let resources: HashSet<_> = barriers.map(|(_, barrier)| barrier.resource_id).collect();
        let excerpt_of = |(frame, plan): (usize, &Plan)| {
            let nodes = plan.stages.iter().enumerate();
            let stages = nodes.map(|(node, stage)| self.nodes[&Place { frame, node }].excerpt(stage, &resources));
            Plan {
                stages: stages.collect(),
                batches: plan.batches.clone(),
                concurrent: plan.concurrent.clone(),
                ..*plan
            }
        };
        self.frames.iter().enumerate().map(excerpt_of).collect()
    }
}

impl NodeIndex {
    fn new(node: &Stage) -> Self {
        let mut index = Self::default();
        for (position, barrier) in node.barriers.iter().enumerate() {
            index.barriers_on.entry(barrier.resource_id).or_default().push(position);
            index.twins.entry(barrier.planned.stages()).or_default().push(position);
        }
        for twins in index.twins.values_mut() {
            twins.sort_by_key(|&position| removal_order(Some(&node.barriers[position])));
        }
        for (position, used) in node.uses.iter().enumerate() {
            index.uses_of.entry(used.resource_id).or_default().push(position);
        }
        index
    }

    fn excerpt(&self, node: &Stage, resources: &HashSet<ResourceId>) -> Stage {
        let own_barriers = resources.iter().filter_map(|id| self.barriers_on.get(id)).flatten();
        let own_uses = resources.iter().filter_map(|id| self.uses_of.get(id)).flatten();
        // The search for a cover would remove all twins but the last, so that one stands for them.
        let is_on_another = |position: &&usize| !resources.contains(&node.barriers[**position].resource_id);
        let stand_ins = self.twins.values().filter_map(|twins| twins.iter().rfind(is_on_another));
        let mut barriers = in_order(&node.barriers, own_barriers.chain(stand_ins));
        // A stand-in gives only its masks. Its own resource is not in the excerpt.
        for stand_in in barriers.iter_mut().filter(|barrier| !resources.contains(&barrier.resource_id)) {
            (stand_in.transfer, stand_in.planned.transfer, stand_in.planned.layouts) = (None, None, None);
        }
        Stage { name: node.name.clone(), barriers, uses: in_order(&node.uses, own_uses), ..*node }
    }
}

/// The items at `positions`, in the order that they have in `items`.
fn in_order<'a, T: Clone>(items: &[T], positions: impl Iterator<Item = &'a usize>) -> Vec<T> {
    let mut positions: Vec<_> = positions.collect();
    positions.sort_unstable();
    positions.into_iter().map(|&position| items[position].clone()).collect()
}
