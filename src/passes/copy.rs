//! The yardstick: 32 bytes a particle from one buffer to another.

use std::sync::Arc;

use crate::{
    gpu::{Buffer, Call, Frame, Pass},
    layout::{RangePush, Slot},
    shaders::Shader,
};

pub fn record(frame: &mut Frame, from: &Arc<Buffer>, to: &Arc<Buffer>) {
    let count = (from.size / 32) as u32;
    let call = Call::new(&[Shader::CopyComp]).reads(Slot::StateIn, from).writes(Slot::StateOut, to);
    frame.stage(Pass::Copy, "copy", [call.push(RangePush { count, ..RangePush::default() }).dispatch(count)]);
}
