//! What every kind of frame does around its passes: waiting its turn, being submitted, and being heard from again.

use std::{collections::VecDeque, sync::Arc};

use glam::{UVec2, Vec4};

use super::{Draft, FrameReport, Renderer};
use crate::{
    Result, Shading,
    gpu::{FRAMES_IN_FLIGHT, Finished, Frame, Handoff, Image},
    params::Lens,
    passes::{Canvas, Inputs},
    scene::{Layer, Targets},
};

/// What to make of a frame when it has finished: a report if it was drawn.
pub type Note = Option<Draft>;

const MOST_REPORTS: usize = 256;
/// A driver resets a GPU that one submission keeps for seconds, so a frame advances at most this many particles.
const MOST_UPDATES: u64 = 64 << 20;
const MOST_STEPS: u64 = 32;

pub(super) fn receive(reports: &mut VecDeque<FrameReport>, note: Note, finished: Finished) {
    reports.extend(note.map(|draft| draft.complete(finished)));
    reports.drain(..reports.len().saturating_sub(MOST_REPORTS));
}

impl Renderer {
    /// Runs work that cannot be undone halfway: once a frame is planned, the resources' histories include it.
    pub(super) fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if let Some(error) = &self.failure {
            return Err(error.clone());
        }
        work(self).inspect_err(|error| self.failure = (error.kind() != crate::ErrorKind::Input).then(|| error.clone()))
    }

    pub(super) fn steps_per_frame(&self) -> usize {
        let slots: u64 = self.scene.emitters.iter().map(|emitter| u64::from(emitter.buffers.room)).sum();
        (MOST_UPDATES / slots).clamp(2, MOST_STEPS) as usize
    }

    /// The only wait of a steady frame: for the one before last, whose workspace is needed again.
    pub(super) fn wait_for_room(&mut self) -> Result<()> {
        self.queue.wait(FRAMES_IN_FLIGHT - 1, |note, finished| receive(&mut self.reports, note, finished))
    }

    pub(super) fn begin_frame(&mut self) -> Result<Frame> {
        self.wait_for_room()?;
        Ok(Frame::new(&self.pipelines))
    }

    pub(super) fn submit(&mut self, frame: Frame, handoff: Option<&Handoff>, note: Note) -> Result<()> {
        self.queue.submit(frame.plan(self.settings.barriers), &mut self.pipelines, handoff, note)?;
        self.queue.newest().into_iter().flatten().for_each(Draft::stop_cpu_clock);
        Ok(())
    }

    /// Submits a frame that makes no report, waits for it, and reads from it.
    pub(super) fn run<T: Default>(&mut self, frame: Frame, read: impl Fn(&Finished) -> T) -> Result<T> {
        self.submit(frame, None, None)?;
        self.finish(read)
    }

    /// Waits for every frame, and reads from the last.
    pub(super) fn finish<T: Default>(&mut self, read: impl Fn(&Finished) -> T) -> Result<T> {
        let (mut left, mut value) = (self.queue.len(), T::default());
        self.queue.wait(0, |note, finished| {
            left -= 1;
            if left == 0 {
                value = read(&finished);
            }
            receive(&mut self.reports, note, finished);
        })?;
        Ok(value)
    }

    /// Starts a frame that takes steps and draws nothing. A depth collider sees a picture of `size`.
    pub(super) fn begin_unseen(&mut self, size: UVec2) -> Result<(Frame, Inputs)> {
        let mut frame = self.begin_frame()?;
        let mut canvas = self.own_canvas(None, size)?;
        let inputs = self.record_steps(&mut frame, &mut Draft::begin(), Lens::new(&self.camera, size), &mut canvas);
        Ok((frame, inputs))
    }

    /// Takes steps until no more than `keep` are due.
    pub(super) fn catch_up(&mut self, keep: usize, size: UVec2) -> Result<()> {
        while self.clock.steps_due() > keep as u64 {
            let (frame, _) = self.begin_unseen(size)?;
            self.submit(frame, None, None)?;
        }
        Ok(())
    }

    /// A canvas that starts empty. It has depth only if something will write or need it.
    pub(super) fn own_canvas(&mut self, color: Option<Arc<Image>>, size: UVec2) -> Result<Canvas> {
        let (scene, spec) = (&self.scene, self.scene.effect.spec());
        let has_solids = self.settings.axes
            || !scene.scenery.pieces.is_empty()
            || spec.emitters.iter().any(|emitter| emitter.marker)
            || scene.batches.iter().any(|batch| batch.layer == Layer::Opaque);
        let has_depth = scene.hits_depth() || has_solids && color.is_some();
        let is_clear = self.settings.transparent || self.settings.shading == Shading::Overdraw;
        Ok(Canvas {
            color,
            depth: has_depth.then(|| self.targets.image("depth", Targets::DEPTH, size)).transpose()?,
            clear_color: Some(if is_clear { Vec4::ZERO } else { spec.background.0.with_w(1.0) }),
            clear_depth: true,
            nearer_is_greater: true,
        })
    }
}
