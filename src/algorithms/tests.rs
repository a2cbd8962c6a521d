//! The prefix sum and the sort on a real driver, with no particles in sight.

use std::sync::Arc;

use glam::UVec2;
use rand::{RngExt, SeedableRng, rngs::SmallRng};

use super::{
    dispatch::dispatch_for,
    radix_sort::{self, KeyBytes, Sort, SortBuffers},
    scan::{self, Scan, ScanBuffers, ScanInput},
    short_sort,
};
use crate::{
    cpu,
    interface::{SCAN_BLOCK, SHORT_SORT, SORT_LANES, SORT_SERIAL_TILE, SORT_TILE, SortArguments},
    shaders,
    vulkan::{
        Buffer, BufferSlice, Command, Contents, Device, FrameGraph, FrameResults, FramesInFlight, GpuOptions,
        KernelShape, Pass, PipelineCache, Placeholders,
    },
};

const PASS: Pass = Pass("test");

struct Runner {
    device: Arc<Device>,
    frames: FramesInFlight<()>,
    /// In the last run.
    dispatches: u32,
}

impl Runner {
    fn new() -> Self {
        let options = GpuOptions { validate: true, ..GpuOptions::default() };
        let device = Device::headless(&options, shaders::REQUIREMENTS).unwrap();
        let frames = FramesInFlight::new(&device, &Arc::new(PipelineCache::new(&device, None))).unwrap();
        Self { device, frames, dispatches: 0 }
    }

    /// Runs the nodes that `build` adds, and returns the words of each of `buffers`.
    fn run<const N: usize>(
        &mut self,
        buffers: [&Arc<Buffer>; N],
        build: impl FnOnce(&mut FrameGraph),
    ) -> [Vec<u32>; N] {
        let placeholders = Placeholders::new(&self.device).unwrap();
        let mut graph = FrameGraph::new(&self.device, &shaders::embedded(&self.device), &placeholders);
        build(&mut graph);
        let places = buffers.map(|buffer| graph.read_back(buffer));
        self.frames.submit(graph, Default::default(), None, ()).unwrap();
        let mut words = None;
        let read = |(), results: FrameResults, _| {
            words = Some(places.each_ref().map(|place| results.read(place)));
            self.dispatches = results.contents.dispatches;
        };
        self.frames.wait(0, read).unwrap();
        self.device.validation_log().check().unwrap();
        words.unwrap()
    }

    fn sort(
        &mut self,
        pairs: &[UVec2],
        key_bytes: KeyBytes,
        add_nodes: impl FnOnce(&mut FrameGraph, Sort),
    ) -> Vec<UVec2> {
        let (device, count) = (self.device.clone(), pairs.len() as u32);
        let dispatches = [SORT_TILE, SORT_SERIAL_TILE * SORT_LANES].map(|each| dispatch_for(count, each));
        let arguments = SortArguments { dispatches, pairs: count, ..SortArguments::default() };
        let arguments = Buffer::holding(&device, "arguments", &[arguments]).unwrap();
        let list = Buffer::holding(&device, "list", &vec![UVec2::MAX; pairs.len() + 1]).unwrap();
        let buffers = SortBuffers::new("list".into(), count + 1, |label, size| {
            Buffer::new(&device, label, size, Contents::Bytes(vec![0xcd; size as usize]))
        });
        let sort = Sort { pairs: &list, arguments: &arguments, buffers: &buffers.unwrap(), key_bytes };

        let [words] = self.run([&list], |graph| {
            let fill = (count > 0).then(|| Command::copy(graph.upload_slice(pairs), BufferSlice::whole(sort.input())));
            graph.add_node(PASS, "fill", fill);
            add_nodes(graph, sort);
        });
        let mut sorted: Vec<UVec2> = bytemuck::pod_collect_to_vec(&words);
        assert_eq!(sorted.pop(), Some(UVec2::MAX), "wrote past the end");
        sorted
    }
}

#[test]
fn every_kernel_and_the_twin_are_a_stable_sort_at_any_count() {
    let (mut runner, mut random) = (Runner::new(), SmallRng::seed_from_u64(7));
    for count in [0, 1, 63, 65, 255, 257, 2047, 2048, 2049, 3071, 3072, 3073, 100_003] {
        // All keys differ, few differ, none differs.
        for mask in [u32::MAX, 0x8001_0101, 0] {
            let pairs: Vec<_> = (0..count).map(|value| UVec2::new(random.random::<u32>() & mask, value)).collect();
            let (mut expected, mut twin) = (pairs.clone(), pairs.clone());
            expected.sort_by_key(|pair| pair.x);
            cpu::radix_sort(&mut twin);
            assert!(twin == expected, "twin, {count} keys, mask {mask:x}");
            for shape in [KernelShape::Wide, KernelShape::Serial] {
                for used in [0xff, 0xffff, 0xff_ffff, u32::MAX] {
                    let mut expected = pairs.clone();
                    expected.sort_by_key(|pair| pair.x & used);
                    let sorted = runner.sort(&pairs, KeyBytes::up_to(used), |graph, sort| {
                        radix_sort::add_nodes(graph, PASS, "digit", shape, &[sort])
                    });
                    assert!(sorted == expected, "{shape:?}, by {used:x}, {count} keys, mask {mask:x}");
                }
                if count <= SHORT_SORT {
                    let sorted = runner.sort(&pairs, KeyBytes::ALL, |graph, sort| {
                        graph.add_node(PASS, "sort", [short_sort::dispatch(shape, sort.pairs, sort.arguments)])
                    });
                    assert!(sorted == expected, "short, {shape:?}, {count} keys, mask {mask:x}");
                }
            }
        }
    }
}

#[test]
fn a_sort_takes_three_dispatches_for_each_byte_that_its_keys_use() {
    let mut runner = Runner::new();
    for (largest, bytes) in [(0, 1), (255, 1), (256, 2), (65_535, 2), (1 << 20, 3), (1 << 24, 4), (u32::MAX, 4)] {
        let pairs = [UVec2::new(largest, 0), UVec2::new(largest.saturating_sub(1), 1)];
        let sorted = runner.sort(&pairs, KeyBytes::up_to(largest), |graph, sort| {
            radix_sort::add_nodes(graph, PASS, "digit", graph.kernel_shape(), &[sort])
        });
        assert_eq!((sorted[1].x, runner.dispatches), (largest, 3 * bytes));
    }
}

#[test]
fn a_scan_gives_each_word_the_sum_before_it_and_clears_only_a_mask() {
    let (mut runner, mut random) = (Runner::new(), SmallRng::seed_from_u64(8));
    let device = runner.device.clone();
    // The largest has more blocks than the workgroup that sums them has invocations.
    for count in [1, 255, 1024, 1025, 300_007] {
        for input in [ScanInput::Bits, ScanInput::Counts] {
            let words: Vec<u32> = (0..count).map(|_| random.random_range(0..5000)).collect();
            let buffers = ScanBuffers::new("words".into(), count, |name, size, contents| {
                Buffer::new(&device, name, size, contents)
            });
            let buffers = ScanBuffers { input: Buffer::holding(&device, "words", &words).unwrap(), ..buffers.unwrap() };
            let [after, output] = runner.run([&buffers.input, &buffers.output], |graph| {
                let scan = Scan::whole(graph, &buffers);
                scan::add_nodes(graph, PASS, "words", input, &[scan]);
            });

            let (entries, block) = (output[2..].as_chunks::<2>().0, SCAN_BLOCK as usize);
            let mut sum = 0;
            for (index, &word) in words.iter().enumerate() {
                let [stored, within_block] = entries[index + index / block + 1];
                assert_eq!((stored, within_block + entries[index / block * (block + 1)][1]), (word, sum), "{index}");
                sum += if let ScanInput::Bits = input { word.count_ones() } else { word };
            }
            assert_eq!(output[0], sum);
            assert!(after == if let ScanInput::Bits = input { vec![0; words.len()] } else { words });
        }
    }
}

#[test]
fn new_memory_is_not_zero_under_validation() {
    let mut runner = Runner::new();
    let buffer = Buffer::new(&runner.device, "fresh", 4096, Contents::Undefined).unwrap();
    let [words] = runner.run([&buffer], |_| ());
    assert!(words.len() == 1024 && words.into_iter().all(|word| f32::from_bits(word).is_nan()));
}
