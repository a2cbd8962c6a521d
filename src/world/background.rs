//! Loading an effect while frames go on.
//!
//! A new effect can change how the others are drawn: it joins their sorted list, and may light them. So the whole world
//! is rehearsed as it will be, and another thread compiles what that needs. The load itself then finds it all ready.

use std::{fmt, mem, thread::JoinHandle};

use super::{handles::EffectHandle, rebuild::Rebuild, state::World};
use crate::{
    effect::Effect,
    error::{Error, ErrorKind, Result},
    resource_cache::ResourceCache,
    view::View,
    vulkan::{HeldPipelines, UniqueId},
};

/// An effect whose pipelines are being compiled. See [`World::load_in_background`].
///
/// Dropping it waits until that is done.
pub struct Loading {
    world: UniqueId,
    effect: Effect,
    most_instances: u32,
    /// `None` once it has been waited for.
    compiling: Option<JoinHandle<Result<HeldPipelines>>>,
    /// What has been made from its assets, and the other effects whose assets are among those.
    resources: ResourceCache,
    _other_effects: Vec<Effect>,
}

impl fmt::Debug for Loading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Loading").field("effect", &self.effect.name()).finish_non_exhaustive()
    }
}

impl Loading {
    /// Whether [`World::finish_loading`] would not have to wait.
    pub fn is_ready(&self) -> bool {
        self.compiling.as_ref().is_none_or(JoinHandle::is_finished)
    }

    fn wait(&mut self) -> Result<HeldPipelines> {
        let finished = self.compiling.take().map_or(Ok(Ok(HeldPipelines::default())), JoinHandle::join);
        finished
            .unwrap_or_else(|_| Err(Error::new(ErrorKind::Driver, "the thread that compiles pipelines has panicked")))
    }
}

impl Drop for Loading {
    fn drop(&mut self) {
        // The thread uses the device, which a host may be about to destroy. Nobody is left to want its result.
        let _ = self.wait();
    }
}

impl World {
    /// Starts to [`load`](Self::load) an effect. Other threads compile the pipelines of its steps, and those with which
    /// `views` will draw it. Until [`finish_loading`](Self::finish_loading), the world is as it was.
    ///
    /// The effect's textures and meshes are prepared in this call. [`Effect::load`] reads and decodes them, and can run
    /// on any thread.
    pub fn load_in_background(
        &mut self,
        effect: &Effect,
        most_instances: u32,
        views: &mut [&mut View],
    ) -> Result<Loading> {
        let whole = self.to_be_loaded(effect, most_instances);
        let mut built = self.build(self.adding(effect, &whole)?)?;

        let present = self.effects.len();
        self.effects.extend(built.effects.into_iter().flat_map(|(new, _)| new));
        mem::swap(&mut self.lists, &mut built.lists);
        let rehearsed =
            views.iter_mut().try_for_each(|view| view.rehearse_fully(self, view.usual_destination(), &mut built.steps));
        let resources = self.shared_resources();
        mem::swap(&mut self.lists, &mut built.lists);
        self.effects.truncate(present);
        rehearsed?;

        let (pipelines, rehearsal) = (self.gpu.pipelines.clone(), built.steps);
        let thread = std::thread::Builder::new().name("lutin loading".into());
        let compiling = thread.spawn(move || pipelines.prepare(&rehearsal));
        Ok(Loading {
            world: self.id,
            effect: effect.clone(),
            most_instances,
            compiling: Some(compiling.map_err(|_| Error::out_of_memory("starting a thread"))?),
            resources,
            _other_effects: self.effects.iter().map(|it| it.blueprint.effect.clone()).collect(),
        })
    }

    /// Completes a load, and waits for it unless it [is ready](Loading::is_ready). If the world or a view has changed
    /// in the meantime, whatever else that needs is compiled as by `load`.
    pub fn finish_loading(&mut self, mut loading: Loading) -> Result<EffectHandle> {
        if loading.world != self.id {
            return Err(Error::stale("load"));
        }
        // The cache keeps them for long enough, also once this lets them go.
        loading.wait()?;
        let whole = self.to_be_loaded(&loading.effect, loading.most_instances);
        let rebuild = self.adding(&loading.effect, &whole)?;
        let shared_resources = ResourceCache::shared_by([&loading.resources, &rebuild.shared_resources].into_iter());
        self.rebuild(Rebuild { shared_resources, ..rebuild })?;
        Ok(whole.handle)
    }
}
