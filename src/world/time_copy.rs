//! Times a plain copy, to compare the passes with.

use std::time::{Duration, Instant};

use super::{particle_buffers::bytes_in_planes, state::World};
use crate::{
    error::{Error, Result},
    interface::Particle,
    passes::copy,
    shaders::max_paged_bytes,
    vulkan::{Buffer, Contents},
};

impl World {
    /// A baseline for other timings: the median time of a plain kernel that copies 32 bytes for each of `particles`.
    /// Where the device has no timestamps, it is timed by the CPU's clock.
    ///
    /// The copies follow each other with no gap, and only the last few count, because an idle GPU lowers its clocks.
    pub fn time_copy(&mut self, particles: u32) -> Result<Duration> {
        const SHORTEST_RUN: Duration = Duration::from_millis(100);
        const WARM_UPS: usize = 2;
        const RUNS: usize = 9;
        let most = max_paged_bytes(&self.gpu.device) / Particle::STATE_BYTES;
        if u64::from(particles) > most {
            return Err(Error::input(format!("this device can copy at most {most} particles")));
        }
        let bytes = bytes_in_planes(particles.max(1), Particle::STATE_BYTES);
        let buffer = |name| Buffer::new(&self.gpu.device, name, bytes, Contents::Zeros);
        let sides = [buffer("copy A")?, buffer("copy B")?];
        self.guarded(|this| {
            this.submitter.wait_for_all()?;
            let (began, mut times) = (Instant::now(), Vec::new());
            let (mut last_finish, [mut from, mut to]) = (began, sides.each_ref());
            while times.len() < WARM_UPS + RUNS || began.elapsed() < SHORTEST_RUN {
                let mut graph = this.submitter.new_graph();
                copy::add_nodes(&mut graph, from, to, particles.max(1));
                (from, to) = (to, from);
                this.submitter.submit(graph, None, None)?;
                this.submitter.wait_and_read(1, |results| {
                    let timed = results.passes.iter().find(|it| it.pass == copy::PASS).and_then(|it| it.length());
                    let interval = std::mem::replace(&mut last_finish, Instant::now()).elapsed();
                    times.push(timed.unwrap_or(interval));
                })?;
            }
            this.submitter.wait_for_all()?;
            let first_counted = times.len() - RUNS;
            Ok(*times[first_counted..].select_nth_unstable(RUNS / 2).1)
        })
    }
}
