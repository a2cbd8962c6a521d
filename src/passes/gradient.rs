//! Maps brightness to colour.

use std::sync::Arc;

use crate::{
    Result,
    effect::Post,
    gpu::{Attachments, Call, ColorLoad, Frame, Image, Pass, Raster},
    layout::{Constant, Grading, Slot},
    params::curve_keys,
    scene::Targets,
    shaders::Shader,
};

/// Returns the image that now holds the picture.
pub fn record(frame: &mut Frame, post: &Post, source: Arc<Image>, targets: &mut Targets) -> Result<Arc<Image>> {
    let Some(gradient) = &post.gradient else { return Ok(source) };
    let keys = curve_keys(gradient, |color| color.0);
    let mut grading = Grading::default();
    grading.keys[..keys.len()].copy_from_slice(&keys);

    let graded = targets.image("graded", Targets::HDR, source.shape.size)?;
    let draw = Call::new(&[Shader::FullscreenVert, Shader::GradientFrag])
        .reads(Slot::Grading, frame.upload(&grading))
        .reads(Slot::Source, &source)
        .constant(Constant::GradingKeys, keys.len() as u32)
        .draw_fullscreen(Raster::PLAIN);
    frame.draw_stage(Pass::Gradient, "gradient", Attachments::color(&graded, ColorLoad::Discard), vec![draw]);
    Ok(graded)
}
