//! The scene at the moment that a frame shows, ready for the passes that draw it.

use super::{Inputs, route::Route};
use crate::{
    Settings, Shading, Simulation,
    effect::{Blend, Emitter, Facing, Modifier},
    gpu::{Call, Constants, Device, Frame},
    layout::{BlendKind, Constant, Material, Materials, Motion, Slot},
    params::Timing,
    scene::{Batch, Layer, Scene},
};

pub struct Draw<'a> {
    pub batch: &'a Batch,
    pub route: Route,
    /// With the batch's constants, materials, sheet and sprites.
    pub call: Call,
    pub is_soft: bool,
    /// Whether the CPU sorts it, and so makes its list too.
    pub listed_by_host: bool,
}

pub struct Shot<'a> {
    pub device: &'a Device,
    pub scene: &'a Scene,
    pub settings: &'a Settings,
    pub inputs: &'a Inputs,
    pub time: f64,
    /// For each emitter.
    pub motions: Vec<Motion>,
    pub calls: Vec<Call>,
    /// For each batch.
    pub draws: Vec<Draw<'a>>,
}

impl<'a> Shot<'a> {
    pub fn new(
        frame: &mut Frame,
        device: &'a Device,
        scene: &'a Scene,
        settings: &'a Settings,
        inputs: &'a Inputs,
        time: f64,
    ) -> Self {
        let motions: Vec<_> = scene
            .each_emitter()
            .map(|(emitter, spec)| emitter.motion(spec, &Timing::at(spec, emitter.pose.position, time)))
            .collect();
        let call = |(index, motion)| {
            inputs.emitter_call(frame, scene, index, motion).constant(Constant::Rewinds, inputs.lag > 0.0)
        };
        let calls = motions.iter().enumerate().map(call).collect();
        let mut shot = Self { device, scene, settings, inputs, time, motions, calls, draws: Vec::new() };
        shot.draws = scene.batches.iter().map(|batch| shot.draw(frame, batch)).collect();
        shot
    }

    fn draw(&self, frame: &mut Frame, batch: &'a Batch) -> Draw<'a> {
        let route = Route::new(self.device, self.scene, batch, self.settings, &self.inputs.lens);
        let any =
            |test: fn(&Emitter) -> bool| batch.members.iter().any(|member| test(self.scene.spec_of(member.emitter)));
        let blend = match batch.blend {
            _ if !self.settings.blending => BlendKind::Opaque,
            Blend::Alpha => BlendKind::Alpha,
            Blend::Additive => BlendKind::Additive,
            Blend::Opaque => BlendKind::Opaque,
        };
        let spins = |it: &Emitter| it.modifiers.iter().any(|modifier| matches!(modifier, Modifier::Spin { .. }));
        let constants = Constants::default()
            .with(Constant::Path, route.path as u32)
            .with(Constant::Corners, route.corners)
            .with(Constant::Levels, batch.levels)
            .with(Constant::Sorted, batch.sort.is_some())
            .with(Constant::SingleMaterial, batch.members.len() == 1)
            .with(Constant::Figures, batch.members.iter().fold(0u32, |all, member| all | 1 << member.material.figure))
            .with(Constant::Styled, any(|it| it.sprite.cutoff > 0.0 || it.sprite.mix.is_some()))
            .with(Constant::BlendsFrames, any(|it| it.sprite.blend_frames))
            .with(Constant::TurnsOnAxis, any(|it| it.facing == Facing::Axis))
            .with(Constant::Rolls, any(spins) || any(|it| it.facing == Facing::Velocity))
            .with(Constant::OnTop, batch.layer == Layer::OnTop)
            .with(Constant::Blend, blend as u32)
            .with(Constant::Overdraw, self.settings.shading == Shading::Overdraw);

        let mut materials = Materials::default();
        for (material, member) in materials.list.iter_mut().zip(&batch.members) {
            let axis = self.scene.emitters[member.emitter].pose.rotation * member.material.axis;
            *material = Material { axis: self.inputs.lens.from_world.transform_vector3(axis), ..member.material };
        }
        let call = Call::default()
            .constants(&constants)
            .reads(Slot::World, &self.inputs.world)
            .reads(Slot::Materials, frame.upload(&materials))
            .reads(Slot::Sheet, batch.sheet.as_ref())
            .reads(Slot::Outlines, batch.outlines.as_ref().filter(|_| route.corners > 4))
            .reads(Slot::Sprites, &batch.sprites)
            .reads(Slot::ListIn, &batch.list)
            .reads(Slot::Tally, &batch.tally);
        Draw {
            batch,
            route,
            call,
            is_soft: matches!(batch.layer, Layer::Alpha | Layer::Additive) && any(|it| it.soft > 0.0),
            listed_by_host: self.settings.simulation == Simulation::Cpu && batch.sort.is_some(),
        }
    }
}
