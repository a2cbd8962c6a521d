//! A finished frame with its barriers.

use std::{collections::HashMap, mem};

use ash::vk::{AccessFlags2 as Access, PipelineStageFlags2 as Stages};

use super::{
    Command, Contents, Frame, Pass, Slice,
    frame::Stage,
    resource::{Resource, Tracking},
};
use crate::{
    Barriers, lock,
    sync::{self, Barrier, Dependency, Mask, Plan, ResourceUse, Step, Use},
};

pub struct PlannedFrame {
    pub(super) frame: Frame,
    /// What [`Dependency::resource`] indexes.
    pub(super) resources: Vec<Resource>,
    /// One stage for each of the frame's.
    pub plan: Plan,
}

impl Frame {
    /// Adds the uploads before and the readback after, and plans the barriers. That moves each resource's history on,
    /// so frames must be submitted in the order that they are planned, and none may be left out.
    pub fn plan(mut self, barriers: Barriers) -> PlannedFrame {
        self.add_first_uploads();
        self.add_readback();

        let mut resources = Vec::new();
        let mut indices = HashMap::<*const Tracking, usize>::new();
        let mut steps = Vec::new();
        for stage in &self.stages {
            let mut uses = Vec::<(usize, Vec<Use>)>::new();
            for (resource, usage) in &stage.uses {
                let index = *indices.entry(resource.tracking()).or_insert_with(|| {
                    resources.push(resource.clone());
                    resources.len() - 1
                });
                match uses.iter_mut().find(|(known, _)| *known == index) {
                    Some((_, known)) => known.push(*usage),
                    None => uses.push((index, vec![*usage])),
                }
            }
            steps.push(Step { name: stage.name.clone(), uses });
        }

        let mut histories: Vec<_> = resources.iter().map(|it| mem::take(&mut *lock(&it.tracking().history))).collect();
        let dependencies = sync::plan_frame(&mut histories, &steps);
        for (resource, history) in resources.iter().zip(histories) {
            *lock(&resource.tracking().history) = history;
        }

        let stages = self.stages.iter().zip(&steps).zip(dependencies).map(|((stage, step), dependencies)| {
            let describe = |index: usize| describe_use(&resources[index], step, index);
            let barriers = dependencies
                .into_iter()
                .map(|it| Barrier::new(&step.name, &describe(it.resource), widen(it, barriers)));
            let shown =
                step.uses.iter().map(|(index, _)| *index).filter(|&index| !self.is_placeholder(&resources[index]));
            sync::Stage {
                pass: stage.pass.name(),
                name: step.name.to_string(),
                barriers: barriers.collect(),
                uses: shown.map(describe).collect(),
            }
        });
        let plan = Plan { stages: stages.collect() };
        PlannedFrame { frame: self, resources, plan }
    }

    fn add_first_uploads(&mut self) {
        let used: Vec<_> =
            self.stages.iter().flat_map(|stage| &stage.uses).map(|(resource, _)| resource.clone()).collect();
        let read_back = self.to_read_back.iter().filter_map(|command| match command {
            Command::ReadBack(super::Binding::Buffer(slice), _) => Some(Resource::Buffer(slice.buffer.clone())),
            _ => None,
        });
        let mut commands = Vec::new();
        for resource in used.into_iter().chain(read_back.collect::<Vec<_>>()) {
            let contents = mem::replace(&mut *lock(&resource.tracking().to_upload), Contents::Undefined);
            commands.extend(match (resource, contents) {
                (Resource::Buffer(buffer), Contents::Zeros) => Some(Command::Zero(buffer)),
                (Resource::Buffer(buffer), Contents::Bytes(bytes)) => {
                    Some(Command::Copy(self.upload_all(&bytes), Slice::whole(&buffer)))
                }
                (Resource::Image(image), Contents::Bytes(bytes)) => {
                    Some(Command::CopyToImage(self.upload_all(&bytes).range(), image))
                }
                _ => None,
            });
        }
        if !commands.is_empty() {
            let stage = self.new_stage(Pass::Upload, "first-upload", commands);
            self.stages.insert(0, stage);
            self.second_batch = self.second_batch.map(|stage| stage + 1);
        }
    }

    fn add_readback(&mut self) {
        let copies = mem::take(&mut self.to_read_back);
        if !copies.is_empty() {
            self.stage(Pass::Readback, "readback", copies);
            // Waiting for the frame shows that the copies are done. Only a barrier makes them visible to the host.
            let uses = vec![(self.readback.clone(), Use::HostRead)];
            self.stages.push(Stage {
                pass: Pass::Readback,
                name: "host".into(),
                attachments: None,
                commands: Vec::new(),
                uses,
            });
        }
    }
}

fn describe_use(resource: &Resource, step: &Step, index: usize) -> ResourceUse {
    let label = &resource.tracking().label;
    let mut uses = step.uses.iter().filter(|(used, _)| *used == index).flat_map(|(_, uses)| uses);
    ResourceUse {
        resource: label.name.clone(),
        side: label.side,
        reads: uses.clone().any(|it| !it.reads().is_empty()),
        writes: uses.any(|it| !it.writes().is_empty()),
    }
}

fn widen(dependency: Dependency, barriers: Barriers) -> Dependency {
    let everything = Mask::new(Stages::ALL_COMMANDS, Access::MEMORY_READ | Access::MEMORY_WRITE);
    // The host is not a command.
    let host = Mask::new(dependency.destination.stages & Stages::HOST, Access::NONE);
    match barriers {
        Barriers::Precise => dependency,
        Barriers::Full => Dependency { source: everything, destination: everything | host, ..dependency },
    }
}
