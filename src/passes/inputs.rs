//! What every kernel that touches an emitter's particles is given.

use std::sync::Arc;

use super::route::splat_limit;
use crate::{
    Settings,
    gpu::{Binding, Call, Constants, Device, Frame, Image},
    layout::{Constant, Motion, Slot, World},
    params::{Lens, Traits},
    scene::Scene,
};

/// Uploaded once a frame.
pub struct Inputs {
    pub lens: Lens,
    /// Seconds that the frame lies before the latest step.
    pub lag: f32,
    pub world: Binding,
    looks: Vec<Binding>,
    depth: Option<Arc<Image>>,
}

impl Inputs {
    pub fn new(
        frame: &mut Frame,
        device: &Device,
        scene: &Scene,
        settings: &Settings,
        lens: Lens,
        lag: f32,
        depth: Option<Arc<Image>>,
    ) -> Self {
        Self {
            lens,
            lag,
            world: frame.upload(&World {
                view: lens.view(lag, splat_limit(device, settings)),
                colliders: *scene.colliders.colliders,
            }),
            looks: scene.emitters.iter().map(|emitter| frame.upload(&*emitter.look)).collect(),
            depth,
        }
    }

    /// A call that can read the emitter's latest particles and move them.
    pub fn emitter_call(&self, frame: &mut Frame, scene: &Scene, index: usize, motion: &Motion) -> Call {
        let emitter = &scene.emitters[index];
        let latest = &emitter.outgrown.as_ref().unwrap_or(&emitter.buffers).latest;
        Call::default()
            .constants(&constants(&emitter.traits))
            .reads(Slot::World, &self.world)
            .reads(Slot::Motion, frame.upload(motion))
            .reads(Slot::Look, &self.looks[index])
            .reads(Slot::Fields, scene.fields.as_ref().filter(|_| emitter.traits.hits_fields()).map(|it| &it.buffer))
            .reads(Slot::Depth, self.depth.as_ref().filter(|_| emitter.traits.hits_depth()))
            .reads(Slot::Triangles, emitter.triangles.as_ref().map(|it| &it.buffer))
            .reads(Slot::StateIn, &latest.state)
            .reads(Slot::TagsIn, latest.tags.as_ref())
            .reads(Slot::TrailIn, latest.trail.as_ref())
            .reads(Slot::Census, &emitter.census)
    }
}

fn constants(traits: &Traits) -> Constants {
    let pack = |kinds: Vec<u32>| kinds.iter().rev().fold(0u64, |packed, &kind| packed << 4 | u64::from(kind));
    let forces = pack(traits.forces.iter().map(|&kind| kind as u32).collect());
    let tints = pack(traits.tints.iter().map(|&kind| kind as u32).collect());
    let legs = pack(traits.tint_legs.clone());
    let [planes, ellipsoids, boxes, fields, depths] = traits.collider_ends;
    Constants::default()
        .with(Constant::Shape, traits.shape as u32)
        .with(Constant::OnSurface, traits.on_surface)
        .with(Constant::Population, traits.population)
        .with(Constant::HasParent, traits.has_parent)
        .with(Constant::LocalSpace, traits.local_space)
        .with(Constant::Tagged, traits.tagged())
        .with(Constant::InheritsColor, traits.inherits_color)
        .with(Constant::Scatters, traits.scatters)
        .with(Constant::Palette, traits.palette)
        .with(Constant::TrailPoints, traits.trail_points)
        .with(Constant::Forces, traits.forces.len() as u32)
        .with(Constant::ForceKindsLow, forces as u32)
        .with(Constant::ForceKindsHigh, (forces >> 32) as u32)
        .with(Constant::Tints, traits.tints.len() as u32)
        .with(Constant::TintKindsLow, tints as u32)
        .with(Constant::TintKindsHigh, (tints >> 32) as u32)
        .with(Constant::TintLegsLow, legs as u32)
        .with(Constant::TintLegsHigh, (legs >> 32) as u32)
        .with(Constant::MapRounds, traits.map_rounds)
        .with(Constant::PlanesEnd, planes)
        .with(Constant::EllipsoidsEnd, ellipsoids)
        .with(Constant::BoxesEnd, boxes)
        .with(Constant::FieldsEnd, fields)
        .with(Constant::DepthsEnd, depths)
}
