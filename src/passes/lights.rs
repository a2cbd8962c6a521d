//! Samples particles as point lights for the scenery.

use super::Shot;
use crate::{
    gpu::{Frame, Pass, Slice},
    layout::{Light, LightPush, Slot},
    shaders::Shader,
};

/// Returns how many lights were written.
pub fn record(frame: &mut Frame, shot: &Shot) -> u32 {
    let Some(buffer) = shot.scene.lights.as_ref().filter(|_| !shot.scene.scenery.pieces.is_empty()) else { return 0 };
    let bytes = |lights: u32| u64::from(lights) * size_of::<Light>() as u64;
    let mut written = 0;
    let dispatches = shot.scene.effect.spec().emitters.iter().zip(&shot.calls).filter_map(|(emitter, call)| {
        let light = emitter.light.as_ref()?;
        // Eight lights are the alignment of a binding.
        let share = light.samples.next_multiple_of(8);
        let output = Slice::new(buffer, bytes(written), bytes(share));
        written += share;
        let push = LightPush { samples: light.samples, power: light.power, ..LightPush::default() };
        Some(call.running(&[Shader::LightsComp]).writes(Slot::Output, output).push(push).dispatch(share))
    });
    frame.stage(Pass::Lights, "lights", dispatches);
    written
}
