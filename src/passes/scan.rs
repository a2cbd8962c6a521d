//! Prefix sums, which give every survivor, sprite and event a place that no race can change.

use std::sync::Arc;

use crate::{
    gpu::{Binding, Buffer, Call, Frame, Pass, Slice},
    layout::{Constant, SCAN_BLOCK, ScanPush, Slot, Work, fold_groups},
    scene::ScanBuffers,
    shaders::Shader,
};

/// The arguments of indirect dispatch number `job` in a buffer that starts with an array of [`Work`].
pub fn job_in(buffer: &Arc<Buffer>, job: u32) -> Slice {
    Slice::new(buffer, u64::from(job) * size_of::<Work>() as u64, size_of::<Work>() as u64)
}

/// What a prefix sum adds up.
#[derive(Clone, Copy, PartialEq)]
pub enum Of {
    /// The set bits of a mask, which is left clear.
    Bits,
    Counts,
}

pub struct Scan<'a> {
    buffers: &'a ScanBuffers,
    jobs: Binding,
    job: u32,
    arguments: Binding,
}

impl<'a> Scan<'a> {
    /// Over as many words as the GPU has counted.
    pub fn indirect(buffers: &'a ScanBuffers, jobs: &Arc<Buffer>, job: u32) -> Self {
        Self { buffers, jobs: jobs.into(), job, arguments: job_in(jobs, job).into() }
    }

    pub fn whole(frame: &mut Frame, buffers: &'a ScanBuffers) -> Self {
        let count = (buffers.marks.size / 4) as u32;
        let work = frame.upload(&Work { groups: fold_groups(count.div_ceil(SCAN_BLOCK)), count });
        Self { buffers, jobs: work.clone(), job: 0, arguments: work }
    }

    fn call(&self, shader: Shader) -> Call {
        Call::new(&[shader]).reads(Slot::Jobs, &self.jobs).push(ScanPush { job: self.job, ..ScanPush::default() })
    }
}

/// Runs the scans side by side, in two stages.
pub fn record(frame: &mut Frame, pass: Pass, name: &str, of: Of, scans: &[Scan]) {
    let blocks = scans.iter().map(|scan| {
        let call = scan.call(Shader::ScanBlocksComp).constant(Constant::ScanBits, of == Of::Bits);
        // Validation goes by what a binding may do, so counts are declared as written too, though only bits are cleared.
        call.updates(Slot::Marks, &scan.buffers.marks)
            .writes(Slot::Ranks, &scan.buffers.ranks)
            .dispatch_indirect(&scan.arguments)
    });
    frame.stage(pass, &format!("scan-{name}"), blocks);
    let totals = scans
        .iter()
        .map(|scan| scan.call(Shader::ScanTotalsComp).updates(Slot::Ranks, &scan.buffers.ranks).dispatch(1));
    frame.stage(pass, &format!("total-{name}"), totals);
}
