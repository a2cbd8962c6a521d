//! Makes frames act out a [`FaultModel`], by adding copies around the nodes that it names.
//!
//! The copies are planned like any other command, so the frame stays fully synchronized. A node that would have raced
//! is simply handed the contents that the race could have shown it.

use std::{
    collections::{HashMap, HashSet, hash_map::Entry},
    mem,
    sync::{Arc, atomic::Ordering},
};

use super::{
    bound::BufferSlice,
    command::{Command, Transfer},
    frame_graph::FrameGraph,
    node::Node,
    resolved_frame::{ResolvedFrame, ResolvedNode},
};
use crate::{
    error::Result,
    vulkan::{
        barriers::{Holds, ResourceId, Use},
        device::Queue,
        proof::{FaultModel, Race, RaceKind},
        resources::{Buffer, Contents, Image, Resource},
        shaders::Constants,
    },
};

pub struct FaultInjector {
    pub model: FaultModel,
    /// For each resource that the model names.
    shadows: HashMap<ResourceId, Shadow>,
    /// How the last frame drew. `None` before the first.
    draws: Option<Vec<DrawSignature>>,
}

/// Two more resources of the same size as one that races.
struct Shadow {
    /// Its contents at the moment that the race goes back to.
    old: Resource,
    /// Its true contents, while a reader is shown the old ones.
    spare: Resource,
}

/// What must stay the same for one frame's draw inputs to be safe in the next: the draw's shaders, by address, their
/// constants, and the size of its attachments.
type DrawSignature = (Vec<usize>, Constants, [u32; 2]);

impl FaultInjector {
    pub fn new(model: FaultModel) -> Self {
        Self { model, shadows: HashMap::new(), draws: None }
    }

    /// Call this when what the buffers hold has changed its meaning. The next frame is then drawn right.
    pub fn reset(&mut self) {
        (self.shadows, self.draws) = (HashMap::new(), None);
    }

    pub(in crate::vulkan) fn apply(&mut self, frame: &mut ResolvedFrame) -> Result<()> {
        let draws = signatures(&frame.nodes);
        if draws.is_empty() {
            return Ok(());
        }
        if self.draws.as_ref() != Some(&draws) {
            self.reset();
            self.draws = Some(draws);
            zero_draw_inputs(frame);
            return Ok(());
        }

        let nodes = mem::take(&mut frame.nodes);
        let used: HashSet<_> = nodes.iter().flat_map(|node| &node.uses).map(|(it, _)| it.tracking().id).collect();
        let mut additions = Vec::new();
        for index in 0..nodes.len() {
            additions.push(self.copies_around(&frame.graph, &nodes, index)?);
        }
        for (node, Copies { before, after }) in nodes.into_iter().zip(additions) {
            let (pass, queue) = (node.pass, node.queue);
            let add = |frame: &mut ResolvedFrame, copies: Vec<Command>| {
                for copy in copies {
                    let mut node = frame.graph.resolve_node(Node::new(pass, "model", queue, vec![copy]));
                    // A draw reads only part of some buffers, and the validation layer then wants a memory dependency
                    // between the copies on either side of it. Declaring a read of the target gives them one.
                    let is_target =
                        |(it, usage): &&(Resource, Use)| matches!((it, usage), (Resource::Buffer(_), Use::CopyTo));
                    let target = node.uses.iter().find(is_target).map(|(target, _)| (target.clone(), Use::CopyFrom));
                    node.uses.extend(target);
                    frame.nodes.push(node);
                }
            };
            add(frame, before);
            frame.nodes.push(node);
            add(frame, after);
        }
        self.shadows.retain(|resource, _| used.contains(resource));
        Ok(())
    }

    fn copies_around(&mut self, graph: &FrameGraph, nodes: &[ResolvedNode], index: usize) -> Result<Copies> {
        let (node, mut copies) = (&nodes[index], Copies::default());
        // Several races can ask the same of one node.
        let (mut shown, mut saved) = (HashSet::new(), HashSet::new());
        let races = self.model.races.clone();
        for Race { kind, resource, earlier, later } in &races {
            let is_it = |it: &&Resource| it.tracking().label.name == *resource;
            let (is_earlier, is_later) = (*node.name == **earlier, *node.name == **later);
            let mut to_show = Vec::new();
            let (mut save_before, mut save_after) = (Vec::new(), Vec::new());
            match kind {
                RaceKind::StaleRead => {
                    to_show.extend(read_by(node).filter(|it| is_later && is_it(it)));
                    save_before.extend(written_by(node).filter(|it| is_earlier && is_it(it)));
                }
                // The reader of one frame runs just after the writer of the next. So it sees all of its inputs as they
                // are at that moment, which for most of them is still its own frame's contents.
                RaceKind::EarlyWrite => {
                    let reader = nodes.iter().find(|node| *node.name == **earlier);
                    let inputs = reader.into_iter().flat_map(|reader| changing_inputs(reader, nodes));
                    let inputs = inputs.filter(|input| may_use(node.queue, input));
                    if is_later { save_after.extend(inputs) } else { to_show.extend(inputs.filter(|_| is_earlier)) }
                }
                RaceKind::LostWrite => {
                    for target in written_by(node).filter(|it| is_later && is_it(it)) {
                        if saved.insert(target.tracking().id) {
                            let old = &self.shadow(graph, target)?.old;
                            copies.before.extend(copy(target, old));
                            copies.after.extend(copy(old, target));
                        }
                    }
                }
            }

            for input in to_show.into_iter().filter(|input| shown.insert(input.tracking().id)) {
                let Some(Shadow { old, spare }) = self.shadows.get(&input.tracking().id) else { continue };
                // A node that also writes the resource builds on the old contents, and the damage stays.
                if written_by(node).all(|written| written.tracking().id != input.tracking().id) {
                    copies.before.extend(copy(input, spare));
                    copies.after.extend(copy(spare, input));
                }
                copies.before.extend(copy(old, input));
            }
            for (resources, copies) in [(save_before, &mut copies.before), (save_after, &mut copies.after)] {
                for resource in resources.into_iter().filter(|resource| saved.insert(resource.tracking().id)) {
                    copies.extend(copy(resource, &self.shadow(graph, resource)?.old));
                }
            }
        }
        Ok(copies)
    }

    fn shadow(&mut self, graph: &FrameGraph, resource: &Resource) -> Result<&Shadow> {
        let like = |role: &str| {
            let name = format!("{role} {}", resource.tracking().label.full());
            match resource {
                Resource::Buffer(it) => {
                    Buffer::new(&graph.device, name, it.size, Contents::Zeros).map(Resource::Buffer)
                }
                Resource::Image(it) => {
                    Image::new(&graph.device, name, it.shape, Contents::Undefined).map(Resource::Image)
                }
                Resource::Readback(_) => Ok(resource.clone()),
            }
        };
        Ok(match self.shadows.entry(resource.tracking().id) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => place.insert(Shadow { old: like("old")?, spare: like("true")? }),
        })
    }
}

#[derive(Default)]
struct Copies {
    before: Vec<Command>,
    after: Vec<Command>,
}

fn copy(from: &Resource, to: &Resource) -> Option<Command> {
    match (from, to) {
        (Resource::Buffer(from), Resource::Buffer(to)) => Some(Command::copy(from.into(), BufferSlice::whole(to))),
        (Resource::Image(from), Resource::Image(to)) => {
            Some(Command::Transfer(Transfer::CopyImage { from: from.clone(), to: to.clone() }))
        }
        _ => None,
    }
}

/// Whether stale contents of the resource keep the node in bounds. A swapchain's or a host's image is never touched.
fn is_safe_for(node: &ResolvedNode, resource: &Resource) -> bool {
    resource.tracking().label.holds.is_safe_when_stale(node.attachments.is_some())
}

fn read_by(node: &ResolvedNode) -> impl Iterator<Item = &Resource> {
    node.uses.iter().filter(|(it, usage)| !usage.reads().is_empty() && is_safe_for(node, it)).map(|(it, _)| it)
}

fn written_by(node: &ResolvedNode) -> impl Iterator<Item = &Resource> {
    let is_modelled = |resource: &Resource| resource.tracking().label.holds != Holds::Offsets;
    node.uses.iter().filter(move |(it, usage)| !usage.writes().is_empty() && is_modelled(it)).map(|(it, _)| it)
}

/// A model brings nothing new to the compute queue. An image cannot go there, and a buffer would go there for good.
fn may_use(queue: Queue, resource: &Resource) -> bool {
    queue == Queue::Graphics || resource.tracking().is_used_on_compute.load(Ordering::Relaxed)
}

/// What `reader` reads and only other nodes write. Its attachments are left out: they must be those of the frame on
/// show.
fn changing_inputs<'a>(reader: &'a ResolvedNode, nodes: &'a [ResolvedNode]) -> impl Iterator<Item = &'a Resource> {
    read_by(reader).filter(move |input| {
        let id = input.tracking().id;
        let is_attached = reader.attachments.iter().flat_map(|it| it.uses()).any(|(image, _)| image.tracking.id == id);
        let is_written_by = |node| written_by(node).any(|written| written.tracking().id == id);
        !is_attached && !is_written_by(reader) && nodes.iter().any(is_written_by)
    })
}

fn signatures(nodes: &[ResolvedNode]) -> Vec<DrawSignature> {
    let mut all = Vec::new();
    // The nodes that draw no list, such as an overlay's, may change freely.
    let draws_list =
        |node: &&ResolvedNode| node.uses.iter().any(|(it, _)| it.tracking().label.holds == Holds::DrawInputs);
    for node in nodes.iter().filter(draws_list) {
        let Some(attachments) = &node.attachments else { continue };
        for call in &node.calls {
            let shaders = call.program.shaders.iter().map(|shader| Arc::as_ptr(shader).addr());
            all.push((shaders.collect(), call.constants.clone(), attachments.size().into()));
        }
    }
    all
}

/// Whatever was left in them, by another effect or by nothing at all, could index anywhere.
fn zero_draw_inputs(frame: &mut ResolvedFrame) {
    let Some(first) = frame.nodes.iter().position(|node| node.uses.iter().any(|(it, _)| is_draw_input(it))) else {
        return;
    };
    let (mut seen, mut zeros) = (HashSet::new(), Vec::new());
    for (resource, _) in frame.nodes.iter().flat_map(|node| &node.uses) {
        if let Resource::Buffer(buffer) = resource
            && is_draw_input(resource)
            && seen.insert(buffer.tracking.id)
        {
            zeros.push(Command::zero(buffer));
        }
    }
    let node = Node::new(frame.nodes[first].pass, "model", frame.nodes[first].queue, zeros);
    frame.nodes.insert(first, frame.graph.resolve_node(node));
}

fn is_draw_input(resource: &Resource) -> bool {
    resource.tracking().label.holds == Holds::DrawInputs
}
