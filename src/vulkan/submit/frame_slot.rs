//! What one frame in flight runs with, and the recordings of the earlier frames that ran with it.
//!
//! A recording names its slot's buffers and queries, so no other slot can use it. A slot is used again only when its
//! last frame has finished, so none of its recordings is then pending.

use std::sync::Arc;

use super::{
    frame_resources::FrameResources,
    pieces::PieceSize,
    recording::{FrameObjects, Pools, Recording},
    results::Preparation,
};
use crate::{
    error::Result,
    vulkan::{
        barriers::{TimelineShift, Timelines},
        device::Device,
        graph::{FrameGraph, PlannedFrame, Signature},
        pipelines::PipelineCache,
    },
};

/// Frames differ in the roles of each ping-pong pair, in how much work they and the one before them do, and in their
/// swapchain image. This is enough for a window whose refresh rate is not that of its other work.
const MOST_RECORDINGS: usize = 32;
/// Large frames get fewer, since a recording takes about 3 KiB for each call.
const MOST_CALLS: usize = 8192;
const FEWEST_RECORDINGS: usize = 4;
/// A recording is dropped after so many of its slot's frames without use, and lets go of its pipelines.
const MOST_IDLE_FRAMES: u64 = 1000;

pub struct FrameSlot {
    /// From the one that was used longest ago to the current one.
    kept: Vec<Kept>,
    pub resources: FrameResources,
    frames: u64,
}

struct Kept {
    /// `None` if no later frame may repeat it.
    signature: Option<Signature>,
    recording: Recording,
    last_frame: u64,
}

/// A frame whose uploads are written, and which is to run by its slot's current recording.
pub struct LoadedFrame {
    pub objects: FrameObjects,
    pub shift: TimelineShift,
    pub preparation: Preparation,
}

impl FrameSlot {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        Ok(Self { kept: Vec::new(), resources: FrameResources::new(device)?, frames: 0 })
    }

    /// The recording of the frame that was loaded last.
    pub fn current(&mut self) -> (&mut Recording, &FrameResources) {
        (&mut self.kept.last_mut().expect("a frame has been loaded").recording, &self.resources)
    }

    /// Loads `graph` if it repeats a frame that has a recording here. That takes its nodes, and has the same effect on
    /// the histories and on `timelines` as planning it would.
    pub fn load_repeat(
        &mut self,
        graph: &mut FrameGraph,
        signature: &Signature,
        timelines: &mut Timelines,
    ) -> Option<LoadedFrame> {
        let mut alike =
            self.kept.iter_mut().enumerate().rev().filter(|(_, it)| it.signature.as_ref() == Some(signature));
        let (index, (resources, shift)) = alike.find_map(|(index, Kept { recording, .. })| {
            Some((index, recording.change.repeat(&recording.plan.batches, timelines)?))
        })?;
        let kept = self.kept.remove(index);
        self.make_current(kept.signature, kept.recording);
        let uploaded_bytes = self.resources.write(&graph.uploads);
        Some(LoadedFrame {
            objects: FrameObjects { nodes: std::mem::take(&mut graph.nodes), resources },
            shift,
            preparation: Preparation { is_reused: true, uploaded_bytes, ..Preparation::default() },
        })
    }

    /// Makes a new recording for `frame`, whose commands are still to be recorded. With a `signature`, later frames may
    /// repeat it.
    ///
    /// # Safety
    /// The slot's last frame must have finished.
    pub unsafe fn load_new(
        &mut self,
        frame: PlannedFrame,
        signature: Option<&Signature>,
        pipelines: &PipelineCache,
        size: PieceSize,
    ) -> Result<LoadedFrame> {
        if !self.resources.fit(&frame) {
            self.kept.iter_mut().for_each(|kept| kept.signature = None);
            self.resources.make_room(&frame)?;
        }
        let uploaded_bytes = self.resources.write(&frame.uploads);
        let signature = signature.filter(|_| !frame.has_first_uploads).cloned();
        let pools = self.evict().unwrap_or_else(|| Pools::new(&self.resources));
        // SAFETY: the caller's promise.
        let (recording, objects) = unsafe { Recording::new(frame, &self.resources, pipelines, pools, size)? };
        let compiled_pipelines = recording.pipelines.compiled;
        self.make_current(signature, recording);
        let preparation = Preparation { compiled_pipelines, uploaded_bytes, ..Preparation::default() };
        Ok(LoadedFrame { objects, shift: TimelineShift::default(), preparation })
    }

    /// Makes room for one more recording, and returns the pools of one that had to go.
    fn evict(&mut self) -> Option<Pools> {
        let mut evicted = self.kept.extract_if(.., |kept| kept.signature.is_none()).last();
        let calls = |all: &[Kept]| all.iter().map(|kept| kept.recording.pipelines.of_calls.len()).sum::<usize>();
        while self.kept.len() >= MOST_RECORDINGS
            || self.kept.len() >= FEWEST_RECORDINGS && calls(&self.kept) > MOST_CALLS
        {
            evicted = Some(self.kept.remove(0));
        }
        evicted.map(|kept| kept.recording.pools)
    }

    fn make_current(&mut self, signature: Option<Signature>, recording: Recording) {
        self.frames += 1;
        self.kept.retain(|kept| self.frames - kept.last_frame <= MOST_IDLE_FRAMES);
        self.kept.push(Kept { signature, recording, last_frame: self.frames });
    }
}
