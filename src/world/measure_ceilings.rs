//! Measures the fastest that a device does each kind of work.

use std::time::Duration;

use super::meter::Meter;
use crate::{
    error::Result,
    gpu::Gpu,
    passes::ceilings::CeilingWork,
    report::{Ceilings, FillRate, Shaded},
    vulkan::FrameGraph,
};

const MEASUREMENTS: u32 = 8;

impl Gpu {
    /// Measures the device's ceilings with kernels that each do one thing. It takes about `duration`, or longer on a
    /// slow device. Half a second is enough, and nothing else should run on the device meanwhile.
    ///
    /// It gives `None` where no timestamp comes back, and fails on a host's device.
    pub fn measure_ceilings(&self, duration: Duration) -> Result<Option<Ceilings>> {
        let work = CeilingWork::new(&self.device)?;
        let mut meter = Meter::new(self, duration / MEASUREMENTS)?;
        let mut fill_rate = |pixels: u64, add: fn(&CeilingWork, &mut FrameGraph, u32, Shaded)| {
            let mut rate = |shaded| meter.units_a_second(|graph, units| add(&work, graph, units, shaded));
            Result::Ok(FillRate {
                plain: pixels as f64 * rate(Shaded::Plain)?,
                textured: pixels as f64 * rate(Shaded::Textured)?,
            })
        };
        let compute_fill_rate = fill_rate(CeilingWork::COMPUTE_PIXELS, CeilingWork::add_compute_fill)?;
        let fill_rate = fill_rate(CeilingWork::PIXELS, CeilingWork::add_fill)?;
        let copies = meter.units_a_second(|graph, units| work.add_copies(graph, units))?;
        let arithmetic = meter.units_a_second(|graph, units| work.add_arithmetic(graph, units))?;
        let add_dispatches = |graph: &mut FrameGraph, units| work.add_dependent_dispatches(graph, units);
        let dispatches = meter.units_a_second(add_dispatches)?;
        meter.submitter.options.times_parts = true;
        let measured_dispatches = meter.units_a_second(add_dispatches)?;
        Ok((!meter.has_gaps).then(|| Ceilings {
            bandwidth: work.copied_bytes() as f64 * copies,
            fill_rate,
            compute_fill_rate,
            arithmetic: CeilingWork::OPERATIONS as f64 * arithmetic,
            dependent_dispatch: Duration::from_secs_f64(dispatches.recip()),
            measured_dispatch: Duration::from_secs_f64(measured_dispatches.recip()),
        }))
    }
}
