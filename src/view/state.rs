//! What a view keeps from frame to frame.

use std::{fmt, sync::Arc};

use super::{
    destination::Destination, drawn_shadow_map::DrawnShadowMap, path_search::PathSearch,
    post_processing::PostProcessing, target_cache::TargetCache,
};
use crate::{
    effect::Camera,
    error::{Error, Result},
    gpu::Gpu,
    limits,
    params::ViewProjection,
    report::LatestCost,
    settings::{DrawPath, ViewSettings},
    vulkan::{HeldPipelines, Image, UniqueId},
    world::World,
};

/// Draws a [`World`] from one camera: to a picture, to a window, or over a host's images.
///
/// Whichever view draws a world first takes the steps that are due, and the others show the same moment. Each has
/// intermediate images of its own, so views of different sizes can take turns with nothing allocated.
///
/// ```
/// use lutin::{Effect, Gpu, GpuOptions, PostProcessing, Scenery, View, ViewSettings, World, WorldSettings};
///
/// let (gpu, effect) = (Gpu::new(&GpuOptions::default())?, Effect::built_in("fountain")?);
/// let mut world = World::new(&gpu, WorldSettings::default())?;
/// world.play(&effect)?;
/// world.set_scenery(Scenery::of(&effect))?;
///
/// let mut view = View::new(&gpu, ViewSettings::default())?;
/// view.set_camera(effect.camera());
/// view.set_post_processing(PostProcessing::of(&effect));
/// assert_eq!(view.render(&mut world)?.size, [1280, 720]);
/// # Ok::<(), lutin::Error>(())
/// ```
pub struct View {
    pub(crate) gpu: Gpu,
    pub(crate) settings: ViewSettings,
    pub(crate) camera: Camera,
    pub(crate) post: PostProcessing,
    /// The images and buffers whose contents are needed only within a frame.
    pub(crate) cache: TargetCache,
    /// The exception: the shadow map in the cache keeps its contents.
    pub(crate) shadow_map: DrawnShadowMap,
    pub(crate) path_search: PathSearch,
    /// It is replaced at each change, so that frames from before the change cannot report to it.
    pub(super) latest_cost: LatestCost,
    /// The world that it drew last.
    seen: Option<SeenWorld>,
    /// What it drew to last.
    pub(super) destination: Option<Destination>,
    pub(super) prepared: Option<Prepared>,
    /// Whether it has prepared for every kind of frame. It then does so after each change too.
    pub(super) prepares_fully: bool,
    /// They stand for a host's colour and depth images, whichever those are in each frame.
    pub(super) stand_ins: [Option<Arc<Image>>; 2],
    /// The camera that a host gave it last.
    pub(super) host_camera: Option<ViewProjection>,
    #[cfg(feature = "window")]
    pub(super) overlay: crate::passes::overlay::OverlayPass,
}

struct SeenWorld {
    revision: UniqueId,
    shader_revision: UniqueId,
    /// The names of the effects that it played.
    played: Vec<String>,
}

/// The pipelines of all frames with this destination and path, until the world or the view changes.
pub(super) struct Prepared {
    pub destination: Destination,
    pub measured_path: DrawPath,
    pub _pipelines: HeldPipelines,
}

impl fmt::Debug for View {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("View").field("settings", &self.settings).field("camera", &self.camera).finish_non_exhaustive()
    }
}

impl View {
    /// With the default [`Camera`], and no post-processing. It can draw any world on the same [`Gpu`].
    ///
    /// # Errors
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) if the device cannot do what is asked. The message names what it
    /// can.
    pub fn new(gpu: &Gpu, settings: ViewSettings) -> Result<Self> {
        limits::check_view(&gpu.device, &settings)?;
        Ok(Self::unchecked(gpu, settings))
    }

    /// Another view with the same settings, camera and post-processing.
    pub(crate) fn another(&self) -> Self {
        Self { camera: self.camera, post: self.post.clone(), ..Self::unchecked(&self.gpu, self.settings) }
    }

    fn unchecked(gpu: &Gpu, settings: ViewSettings) -> Self {
        Self {
            gpu: gpu.clone(),
            settings,
            camera: Camera::default(),
            post: PostProcessing::default(),
            cache: TargetCache::new(&gpu.device),
            shadow_map: DrawnShadowMap::default(),
            path_search: PathSearch::default(),
            latest_cost: LatestCost::default(),
            seen: None,
            destination: None,
            prepared: None,
            prepares_fully: false,
            stand_ins: [None, None],
            host_camera: None,
            #[cfg(feature = "window")]
            overlay: Default::default(),
        }
    }

    /// The settings in force.
    pub fn settings(&self) -> ViewSettings {
        self.settings
    }

    /// Changes the settings.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn set_settings(&mut self, settings: ViewSettings) -> Result<()> {
        limits::check_view(&self.gpu.device, &settings)?;
        if settings.samples != self.settings.samples {
            self.path_search = PathSearch::default();
        }
        if std::mem::replace(&mut self.settings, settings) != settings {
            self.note_change();
        }
        Ok(())
    }

    /// The point of view of pictures and windows. A host gives its own matrices.
    pub fn camera(&self) -> Camera {
        self.camera
    }

    /// Changes the point of view.
    pub fn set_camera(&mut self, camera: Camera) {
        self.camera = camera;
    }

    /// Changes what is done to pictures and windows. A host does its own.
    pub fn set_post_processing(&mut self, post: PostProcessing) {
        if std::mem::replace(&mut self.post, post) != self.post {
            self.note_change();
        }
    }

    /// Makes the next frame draw the shadow map again.
    pub(crate) fn forget_shadow_map(&mut self) {
        self.shadow_map = DrawnShadowMap::default();
    }

    fn note_change(&mut self) {
        (self.latest_cost, self.prepared) = (LatestCost::default(), None);
        self.path_search.abandon();
        self.path_search.expect_change();
    }

    /// Forgets what no longer holds, if `world` is another one than the last or has changed since.
    pub(crate) fn follow(&mut self, world: &World) -> Result<()> {
        if !Arc::ptr_eq(&self.gpu.device, &world.gpu.device) {
            return Err(Error::input("a view can draw only a world that was made from the same Gpu"));
        }
        if self.seen.as_ref().is_some_and(|seen| seen.revision == world.revision) {
            return Ok(());
        }
        let played = world.effects.iter().map(|it| &it.blueprint).filter(|it| it.is_first_part() && !it.is_loaded());
        let played: Vec<_> = played.map(|it| it.effect.name().to_owned()).collect();
        if self.seen.as_ref().is_none_or(|seen| seen.played != played) {
            self.path_search = PathSearch::default();
        }
        if self.seen.as_ref().is_none_or(|seen| seen.shader_revision != world.shader_revision) {
            self.forget_shadow_map();
        }
        self.seen = Some(SeenWorld { revision: world.revision, shader_revision: world.shader_revision, played });
        self.note_change();
        Ok(())
    }

    /// Runs work that builds frames of `world`, which remembers a failure.
    pub(super) fn guarded<T>(
        &mut self,
        world: &mut World,
        work: impl FnOnce(&mut Self, &mut World) -> Result<T>,
    ) -> Result<T> {
        self.follow(world)?;
        // The frame that was to draw the shadow map may not have been submitted.
        world.guarded(|world| work(self, world)).inspect_err(|_| self.forget_shadow_map())
    }
}
