//! Sorts a list far to near: four passes of eight bits, back and forth between two buffers.

use std::sync::Arc;

use super::{
    Shot,
    scan::{self, Of, Scan, job_in},
};
use crate::{
    DeviceKind,
    gpu::{Buffer, Call, Frame, Pass},
    layout::{Slot, SortJob, SortPush},
    scene::SortBuffers,
    shaders::Shader,
};

/// How the work of a tile is shared out. Both give the same result.
#[derive(Debug, Clone, Copy)]
enum Kernels {
    /// A workgroup a tile, with coalesced reads.
    Wide,
    /// An invocation a tile, for software drivers.
    Serial,
}

struct Job<'a> {
    list: &'a Arc<Buffer>,
    tally: &'a Arc<Buffer>,
    buffers: &'a SortBuffers,
}

pub fn record(frame: &mut Frame, shot: &Shot) {
    let batches = shot.draws.iter().filter(|draw| !draw.listed_by_host).map(|draw| draw.batch);
    let jobs: Vec<_> =
        batches.filter_map(|it| Some(Job { list: &it.list, tally: &it.tally, buffers: it.sort.as_ref()? })).collect();
    sort(frame, &jobs, if shot.device.info().kind == DeviceKind::Cpu { Kernels::Serial } else { Kernels::Wide });
}

fn sort(frame: &mut Frame, jobs: &[Job], kernels: Kernels) {
    let (count, scatter, tiles) = match kernels {
        Kernels::Wide => (Shader::SortCountComp, Shader::SortScatterComp, SortJob::Tiles),
        Kernels::Serial => (Shader::SortCountSerialComp, Shader::SortScatterSerialComp, SortJob::SerialTiles),
    };
    for digit in 0..4 {
        let run = |shader| {
            jobs.iter().map(move |&Job { list, tally, buffers }| {
                let (from, to) = if digit % 2 == 0 { (list, &buffers.other_list) } else { (&buffers.other_list, list) };
                Call::new(&[shader])
                    .reads(Slot::Tally, tally)
                    .reads(Slot::ListIn, from)
                    .reads(Slot::Ranks, &buffers.digits.ranks)
                    .writes(Slot::Marks, &buffers.digits.marks)
                    .writes(Slot::ListOut, to)
                    .push(SortPush { shift: 8 * digit, ..SortPush::default() })
                    .dispatch_indirect(job_in(tally, tiles as u32))
            })
        };
        let scans: Vec<_> =
            jobs.iter().map(|job| Scan::indirect(&job.buffers.digits, job.tally, SortJob::Scan as u32)).collect();
        frame.stage(Pass::Sort, &format!("count-digit-{digit}"), run(count));
        scan::record(frame, Pass::Sort, &format!("digit-{digit}"), Of::Counts, &scans);
        frame.stage(Pass::Sort, &format!("scatter-digit-{digit}"), run(scatter));
    }
}

#[cfg(test)]
mod tests {
    use glam::UVec2;
    use rand::{RngExt, SeedableRng, rngs::SmallRng};

    use super::*;
    use crate::{
        Barriers, Gpu, GpuOptions, cpu,
        gpu::{Contents, Pipelines, Queue},
        layout::{SCAN_BLOCK, SORT_LANES, SORT_TILE, Tally, Work, fold_groups},
        scene::ScanBuffers,
    };

    fn sort_on(gpu: &Gpu, pipelines: &mut Pipelines, pairs: &[UVec2], kernels: Kernels) -> Vec<UVec2> {
        let tiles = (pairs.len() as u32).div_ceil(SORT_TILE);
        let work = |count: u32, per_group| Work { groups: fold_groups(count.div_ceil(per_group)), count };
        let jobs = [work(tiles, 1), work(tiles, SORT_LANES), work(256 * tiles, SCAN_BLOCK)];
        let new = |name: &str, contents: Contents| Buffer::new(&gpu.0, name, contents.size(), contents).unwrap();
        let padded = || Contents::of(&[pairs, &[UVec2::MAX]].concat());
        let (list, tally) = (
            new("list", padded()),
            new("tally", Contents::of(&[Tally { jobs, visible: pairs.len() as u32, ..Tally::default() }])),
        );
        let digits =
            ScanBuffers::new("digits", 256 * tiles, |name, size, contents| Buffer::new(&gpu.0, name, size, contents))
                .unwrap();

        let mut frame = Frame::new(pipelines);
        sort(
            &mut frame,
            &[Job { list: &list, tally: &tally, buffers: &SortBuffers { other_list: new("other", padded()), digits } }],
            kernels,
        );
        let place = frame.read_back(&list);
        let (mut queue, mut sorted) = (Queue::new(&gpu.0).unwrap(), Vec::new());
        queue.submit(frame.plan(Barriers::Precise), pipelines, None, ()).unwrap();
        queue.wait(0, |(), finished| sorted = finished.read(&place)).unwrap();
        assert_eq!(sorted.pop(), Some(UVec2::MAX), "wrote past the end");
        sorted
    }

    #[test]
    fn both_kernels_and_the_twin_are_a_stable_sort_at_any_count() {
        let gpu = Gpu::new(&GpuOptions { validate: true, ..Default::default() }).unwrap();
        let mut pipelines = Pipelines::new(&gpu.0).unwrap();
        let mut random = SmallRng::seed_from_u64(7);
        for count in [0, 1, 63, 65, 255, 257, 2047, 2048, 2049, 100_003] {
            // All keys differ, few differ, none differs.
            for mask in [u32::MAX, 0x8001_0101, 0] {
                let pairs: Vec<_> = (0..count).map(|slot| UVec2::new(random.random::<u32>() & mask, slot)).collect();
                let (mut expected, mut twin) = (pairs.clone(), pairs.clone());
                expected.sort_by_key(|pair| pair.x);
                cpu::sort(&mut twin);
                assert!(twin == expected, "twin, {count} keys, mask {mask:x}");
                for kernels in [Kernels::Wide, Kernels::Serial] {
                    assert!(
                        sort_on(&gpu, &mut pipelines, &pairs, kernels) == expected,
                        "{kernels:?}, {count} keys, mask {mask:x}"
                    );
                }
            }
        }
        gpu.validation().check().unwrap();
    }
}
