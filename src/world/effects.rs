//! Making a world, and adding, reloading and removing its effects.

use super::{
    blueprint::{Blueprint, Role, Whole},
    clock::Clock,
    collider::SharedColliders,
    draw_buffers::DrawLists,
    event::EventQueue,
    handles::EffectHandle,
    rebuild::{Next, Rebuild},
    running_effect::Change,
    scenery::Scenery,
    scenery_objects::SceneryObjects,
    state::World,
    submitter::Submitter,
};
use crate::{
    effect::Effect,
    error::{Error, Result},
    gpu::Gpu,
    limits,
    resource_cache::{CacheBuilder, ResourceCache},
    settings::WorldSettings,
    vulkan::UniqueId,
};

impl World {
    /// An empty world at time zero, with the default [`Scenery`].
    ///
    /// # Errors
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) if a setting is out of range.
    pub fn new(gpu: &Gpu, settings: WorldSettings) -> Result<Self> {
        limits::check_world(&gpu.device, &[], &[], &settings)?;
        let mut world = Self {
            submitter: Submitter::new(gpu)?,
            gpu: gpu.clone(),
            id: UniqueId::new(),
            revision: UniqueId::new(),
            shader_revision: UniqueId::new(),
            settings,
            clock: Clock::new(settings.step_rate, 0.0),
            steps: 0,
            steps_before_restore: 0,
            effects: Vec::new(),
            lists: DrawLists::default(),
            scenery: Scenery::default(),
            objects: SceneryObjects::new(CacheBuilder::new(gpu, &mut ResourceCache::default(), None), None)?,
            colliders: SharedColliders::default(),
            events: EventQueue::default(),
            host_lighting: None,
        };
        world.note_change();
        Ok(world)
    }

    /// Runs `effect` as its file describes it: each emitter once, and any `[[instances]]` where it strews them. Its
    /// scenery and its post-processing are not part of that; see [`Scenery::of`] and
    /// [`PostProcessing::of`](crate::PostProcessing::of).
    ///
    /// If the world's time has not begun to pass, the effect starts at zero, after its `prewarm`. Otherwise it starts
    /// now, without one. This allocates its memory and compiles the pipelines of its steps.
    ///
    /// # Errors
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) if the device cannot do what is asked. The message names what it
    /// can.
    pub fn play(&mut self, effect: &Effect) -> Result<EffectHandle> {
        self.play_copies(effect, 1)
    }

    /// The same for so many copies on a grid, each with its own seed. Several run as instances.
    pub fn play_copies(&mut self, effect: &Effect, copies: u32) -> Result<EffectHandle> {
        let has_started = self.clock.has_started();
        let name = if self.wholes().any(|it| it.name.is_empty()) { self.unused_name(effect) } else { String::new() };
        let whole = Whole { handle: EffectHandle::unique(), name, role: Role::Played { copies }, hidden: Vec::new() };
        let rebuild = self.adding(effect, &whole)?;
        self.rebuild(Rebuild { now: has_started.then(|| self.clock.now()), ..rebuild })?;
        if !has_started {
            self.reset_clock();
        }
        Ok(whole.handle)
    }

    /// Makes room for up to `most_instances` of `effect` at once, which [`spawn`](Self::spawn) then starts. This
    /// allocates all their memory and compiles the pipelines of their steps. [`View::prepare`](crate::View::prepare)
    /// compiles those that draw them, and [`load_in_background`](Self::load_in_background) does both while frames go
    /// on.
    ///
    /// An instance has the effect's emitters, colliders and light. It starts with no `prewarm`.
    pub fn load(&mut self, effect: &Effect, most_instances: u32) -> Result<EffectHandle> {
        let whole = self.to_be_loaded(effect, most_instances);
        self.rebuild(self.adding(effect, &whole)?)?;
        Ok(whole.handle)
    }

    pub(super) fn to_be_loaded(&self, effect: &Effect, room: u32) -> Whole {
        let (name, role) = (self.unused_name(effect), Role::Loaded { room });
        Whole { handle: EffectHandle::unique(), name, role, hidden: Vec::new() }
    }

    pub(super) fn adding(&self, effect: &Effect, whole: &Whole) -> Result<Rebuild> {
        let mut rebuild = self.begin_rebuild();
        rebuild.next.extend(Blueprint::parts_of(effect, whole)?.into_iter().map(Next::Started));
        Ok(rebuild)
    }

    fn wholes(&self) -> impl Iterator<Item = &Whole> {
        self.effects.iter().map(|part| &part.blueprint).filter(|it| it.is_first_part()).map(|it| &it.whole)
    }

    fn unused_name(&self, effect: &Effect) -> String {
        let is_taken = |name: &str| {
            self.effect_named(name).is_some() || self.wholes().any(|it| it.name.eq_ignore_ascii_case(name))
        };
        let (mut name, mut number) = (effect.name().to_owned(), 1);
        while name.is_empty() || is_taken(&name) {
            number += 1;
            name = format!("{}-{number}", effect.name());
        }
        name
    }

    /// Puts another version of an effect in its place, while it and its instances run. The time is kept.
    ///
    /// Each emitter goes on from the one that had its name. It starts afresh if its `burst` has changed and does not
    /// repeat, or if it now stores other things for its particles: a trail, a bounce count, an inherited colour or
    /// another space. One that runs as instances also starts afresh when its capacity changes. If an `[[instances]]`
    /// table or its room changes, its instances are all replaced, while its handle and its listeners are kept.
    pub fn reload(&mut self, handle: EffectHandle, effect: &Effect) -> Result<()> {
        let (first, now) = (&self.effects[self.index_of_whole(handle)?], self.clock.now());
        let (whole, emitting) = (first.blueprint.whole.clone(), first.emitting);
        let mut rebuild = Rebuild { now: Some(now), ..self.begin_rebuild() };
        self.replace_parts(&mut rebuild, effect, &whole, Change::Edit { now })?;
        self.rebuild(rebuild)?;
        self.set_emitting(handle, emitting)
    }

    /// Hides these emitters of an effect, and shows all its others. The names are in any letter case, and hold across
    /// reloads and restarts.
    ///
    /// A hidden emitter casts no shadow and gives no light. It runs as before, so its sub-emitters still fire, and
    /// [`effect`](Self::effect) is unchanged.
    pub fn set_hidden(&mut self, handle: EffectHandle, emitters: &[&str]) -> Result<()> {
        let Blueprint { effect, whole, .. } = &self.effects[self.index_of_whole(handle)?].blueprint;
        let names = || effect.spec().emitters.iter().map(|emitter| emitter.name.as_str());
        let as_written = |name: &&str| {
            names().find(|known| known.eq_ignore_ascii_case(name)).map(String::from).ok_or_else(|| {
                Error::input(format!("no emitter is named `{name}`; there are {}", Vec::from_iter(names()).join(", ")))
            })
        };
        let whole = Whole { hidden: emitters.iter().map(as_written).collect::<Result<_>>()?, ..whole.clone() };
        let mut rebuild = self.begin_rebuild();
        self.replace_parts(&mut rebuild, effect, &whole, Change::Restyle)?;
        self.rebuild(rebuild)
    }

    /// Frees an effect, with its instances and any of its events that have not come back yet.
    pub fn unload(&mut self, effect: EffectHandle) -> Result<()> {
        self.index_of_whole(effect)?;
        let mut rebuild = self.begin_rebuild();
        rebuild.next.retain(|next| !self.is_part_of(next, effect));
        self.rebuild(rebuild)
    }

    /// The effect that runs under a handle.
    pub fn effect(&self, handle: EffectHandle) -> Result<&Effect> {
        Ok(&self.effects[self.index_of(handle)?].blueprint.effect)
    }

    /// A loaded effect by its [name](Effect::name), or one of the `[[instances]]` of an effect that is played. Where
    /// a loaded one's name is taken, it gets `-2` added, and so on.
    pub fn effect_named(&self, name: &str) -> Option<EffectHandle> {
        let mut instanced = self.effects.iter().filter(|effect| effect.instances.is_some());
        instanced.rfind(|effect| effect.blueprint.name.eq_ignore_ascii_case(name)).map(|effect| effect.handle)
    }

    /// The settings in force.
    pub fn settings(&self) -> WorldSettings {
        self.settings
    }

    /// Changes the settings. Another seed, step rate or simulation does a [`restart`](Self::restart).
    pub fn set_settings(&mut self, settings: WorldSettings) -> Result<()> {
        if !settings.simulates_as(&self.settings) {
            return self.restart_with(settings, None);
        }
        let blueprints: Vec<_> = self.effects.iter().map(|effect| &effect.blueprint).collect();
        limits::check_world(&self.gpu.device, &blueprints, &self.colliders.places, &settings)?;
        let old = std::mem::replace(&mut self.settings, settings);
        // Reporting may change from frame to frame, and views keep what they have prepared and measured.
        match old.reporting != settings.reporting && old == (WorldSettings { reporting: old.reporting, ..settings }) {
            true => self.submitter.configure(&settings),
            false => self.note_change(),
        }
        Ok(())
    }

    /// Starts again from time zero in the same memory, with births on and nothing fired. Emitters stay where they were
    /// moved to. Every instance that a program has spawned is removed, while effects and shared colliders stay.
    pub fn restart(&mut self) -> Result<()> {
        self.restart_with(self.settings, None)
    }

    /// Like [`restart`](Self::restart), but does not make the steps of the prewarm due, and returns their number. A
    /// program can then take them a few at a time, with [`step`](Self::step). Until the last, [`now`](Self::now) is 0.
    pub fn rewind(&mut self) -> Result<u64> {
        self.restart()?;
        Ok(self.clock.put_off_prewarm())
    }

    /// `recast` gives one effect another role.
    pub(crate) fn restart_with(&mut self, settings: WorldSettings, recast: Option<(EffectHandle, Role)>) -> Result<()> {
        let mut rebuild = Rebuild { settings, ..self.begin_rebuild() };
        for Blueprint { effect, whole, .. } in
            self.effects.iter().map(|it| &it.blueprint).filter(|it| it.is_first_part())
        {
            let role = recast.filter(|&(handle, _)| handle == whole.handle).map_or(whole.role, |(_, role)| role);
            self.replace_parts(&mut rebuild, effect, &Whole { role, ..whole.clone() }, Change::Restart)?;
        }
        self.rebuild(rebuild)?;
        self.reset_clock();
        Ok(())
    }

    /// Sets the time to zero, with the longest prewarm of any effect that is played still to be run.
    fn reset_clock(&mut self) {
        let played = self.effects.iter().filter(|effect| !effect.blueprint.is_loaded());
        let prewarms = played.flat_map(|effect| &effect.spec().emitters).map(|emitter| f64::from(emitter.prewarm));
        self.clock = Clock::new(self.settings.step_rate, prewarms.fold(0.0, f64::max));
    }

    fn index_of_whole(&self, handle: EffectHandle) -> Result<usize> {
        let index = self.index_of(handle)?;
        let part = &self.effects[index].blueprint;
        if !part.is_first_part() {
            let (part, whole) = (&part.name, part.effect.name());
            return Err(Error::input(format!(
                "`{part}` is only a part of `{whole}`; reload or unload that as a whole"
            )));
        }
        Ok(index)
    }

    fn is_part_of(&self, next: &Next, whole: EffectHandle) -> bool {
        matches!(next, Next::Kept(index) if self.effects[*index].blueprint.whole.handle == whole)
    }

    /// Puts the parts of `effect` in place of those that `whole` has now.
    fn replace_parts(&self, rebuild: &mut Rebuild, effect: &Effect, whole: &Whole, change: Change) -> Result<()> {
        let mut parts = Vec::new();
        for mut part in Blueprint::parts_of(effect, whole)? {
            let is_same = |old: &Blueprint| {
                (old.whole.handle == whole.handle && old.name == part.name)
                    && old.instancing.is_some() == part.instancing.is_some()
            };
            // Copies on a grid take their emitters from the first part.
            let has_other_emitters =
                |old: &Blueprint| change == Change::Restart && old.spec.emitters.len() != part.spec.emitters.len();
            let old =
                self.effects.iter().position(|old| is_same(&old.blueprint) && !has_other_emitters(&old.blueprint));
            parts.push(match old {
                Some(index) => {
                    let old = &self.effects[index].blueprint;
                    let change = match change {
                        _ if old.instancing != part.instancing => Change::Replace,
                        Change::Edit { .. } if old.simulates_as(&part) => Change::Restyle,
                        change => change,
                    };
                    part.listens.clone_from(&self.effects[index].blueprint.listens);
                    part.listens.retain(|listen| part.spec.emitters.iter().any(|it| it.name == listen.emitter));
                    Next::Changed(index, part, change)
                }
                None => Next::Started(part),
            });
        }
        let first = rebuild.next.iter().take_while(|next| !self.is_part_of(next, whole.handle)).count();
        let count = rebuild.next[first..].iter().take_while(|next| self.is_part_of(next, whole.handle)).count();
        rebuild.next.splice(first..first + count, parts);
        Ok(())
    }
}
