//! Copying a world's state, and going back to it.

use std::{fmt, sync::Arc};

use super::{clock::Clock, running_effect::RunningEffect, saved_effect::SavedEffect, state::World};
use crate::{
    error::{Error, Result},
    passes::copy,
    settings::{Simulation, WorldSettings},
    vulkan::{Buffer, Contents, UniqueId},
};

/// A [`World`] as it was at the end of a step: its time, its particles and its instances.
///
/// From a checkpoint, the same steps give the same bytes as they did the first time. Dropping it frees its memory.
///
/// ```
/// use lutin::{Effect, Gpu, GpuOptions, World, WorldSettings};
///
/// let mut world = World::new(&Gpu::new(&GpuOptions::default())?, WorldSettings::default())?;
/// world.play(&Effect::parse("format = 1\n[[emitter]]")?)?;
/// world.simulate(0.5)?;
/// let checkpoint = world.checkpoint()?;
/// world.simulate(1.0)?;
/// world.restore(&checkpoint)?;
/// assert!((world.now() - 0.5).abs() < 1e-9);
/// # Ok::<(), lutin::Error>(())
/// ```
pub struct Checkpoint {
    world: UniqueId,
    settings: WorldSettings,
    clock: Clock,
    effects: Vec<SavedEffect>,
    /// A copy of each of the world's lasting buffers, in their order.
    buffers: Vec<Arc<Buffer>>,
}

impl fmt::Debug for Checkpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Checkpoint").field("time", &self.clock.time()).finish_non_exhaustive()
    }
}

impl World {
    /// Copies the state after the latest step. The GPU makes the copy in a frame of its own, so this waits only until
    /// a frame [is free](Self::wait_for_free_frame).
    ///
    /// # Errors
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) while [steps are due](Self::steps_due), and on a host's device.
    /// If there is no memory for the copy, the world runs on.
    pub fn checkpoint(&mut self) -> Result<Checkpoint> {
        if self.steps_due() > 0 {
            return Err(Error::input("cannot make a checkpoint while steps are due; draw or simulate first"));
        }
        let originals = self.lasting_buffers();
        let twin = |original: &Arc<Buffer>| {
            Buffer::new(&self.gpu.device, original.label().followed_by("-saved"), original.size, Contents::Undefined)
        };
        let buffers = originals.iter().map(twin).collect::<Result<Vec<_>>>()?;
        self.submit_copies("save", &originals, &buffers)?;
        let effects = self.effects.iter().map(SavedEffect::of).collect();
        Ok(Checkpoint { world: self.id, settings: self.settings, clock: self.clock.showing(false), effects, buffers })
    }

    /// About how much memory a [`checkpoint`](Self::checkpoint) would take now, on the GPU and the CPU together.
    pub fn checkpoint_bytes(&self) -> u64 {
        let on_cpu: u64 = self.effects.iter().map(RunningEffect::saved_bytes).sum();
        on_cpu + self.lasting_buffers().iter().map(|buffer| buffer.size).sum::<u64>()
    }

    /// Goes back or forward to a checkpoint, and drops any steps that are due. It waits as
    /// [`checkpoint`](Self::checkpoint) does.
    ///
    /// Emitters and properties are again as the program had set them then. The scenery, the light, the shared colliders
    /// and the [hidden](Self::set_hidden) emitters stay as they are now. As at a [`restart`](Self::restart), every
    /// instance's handle goes stale. [`instances`](Self::instances) has the new ones.
    ///
    /// # Errors
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) if the checkpoint is another world's, or if the simulation has
    /// changed: by an effect that has come or gone, by [an edit](crate::Effect::simulates_as), by a first collider, or
    /// by the seed, the step rate or where it runs.
    pub fn restore(&mut self, checkpoint: &Checkpoint) -> Result<()> {
        if checkpoint.world != self.id {
            return Err(Error::input("a checkpoint can restore only the world that made it"));
        }
        let buffers = self.lasting_buffers();
        let fits = self.settings.simulates_as(&checkpoint.settings)
            && checkpoint.effects.len() == self.effects.len()
            && checkpoint.effects.iter().zip(&self.effects).all(|(saved, effect)| saved.fits(effect))
            && checkpoint.buffers.iter().map(|it| it.size).eq(buffers.iter().map(|it| it.size));
        if !fits {
            return Err(Error::input("the simulation has changed since this checkpoint; restart, and make a new one"));
        }
        self.submit_copies("restore", &checkpoint.buffers, &buffers)?;
        checkpoint.effects.iter().zip(&mut self.effects).for_each(|(saved, effect)| saved.restore(effect));
        (self.clock, self.steps_before_restore) = (checkpoint.clock.clone(), self.steps);
        Ok(())
    }

    /// There are none when the CPU simulates, since each frame then uploads what it draws.
    fn lasting_buffers(&self) -> Vec<Arc<Buffer>> {
        let effects = self.effects.iter().filter(|_| self.settings.simulation == Simulation::Gpu);
        effects.flat_map(|effect| &effect.emitters).flat_map(|emitter| emitter.lasting_buffers()).cloned().collect()
    }

    /// The copies run on the queue that takes the steps, which owns the buffers between frames.
    fn submit_copies(&mut self, name: &str, from: &[Arc<Buffer>], to: &[Arc<Buffer>]) -> Result<()> {
        self.guarded(|world| {
            let mut graph = world.begin_frame()?;
            graph.on_compute_queue(|graph| copy::add_transfers(graph, name, from.iter().zip(to)));
            if from.is_empty() { Ok(()) } else { world.submitter.submit(graph, None, None) }
        })
    }
}
