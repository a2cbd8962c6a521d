//! `lutin races`: real races on this device, and what each kind of barrier costs.

mod picture;
mod results;

use std::time::Duration;

use anyhow::{Result, ensure};
use lutin::Gpu;
use lutin::sync::{Guard, Hazard};

use self::results::{Race, Results};
use crate::args::{Races, Shared};
use crate::console::Progress;
use crate::output::{self, Output};
use crate::{device, failure::bad_input};

const HAZARDS: [Hazard; 3] = [Hazard::ReadAfterWrite, Hazard::WriteAfterRead, Hazard::WriteAfterWrite];
/// In words. Two dispatches can overlap only where the device has room for both, so small work shows most.
const SIZES: [u32; 3] = [4 << 10, 64 << 10, 1 << 20];
const TIMING: Duration = Duration::from_millis(150);

pub fn run(args: &Races, shared: &Shared) -> Result<()> {
    let extension = args.out.as_ref().and_then(|path| path.extension());
    ensure!(
        extension.is_none_or(|it| it.eq_ignore_ascii_case("png")),
        bad_input("--out writes a PNG picture; end its name in .png")
    );
    let outputs = Output::check_all_beside([args.json.as_deref(), args.out.as_deref()], &[], "")?;
    let results = device::with_gpu(&shared.gpu_options(), measure)?;

    let [json, out] = &outputs;
    json.iter().try_for_each(|json| json.write_json(&results.document()))?;
    out.iter().try_for_each(|out| picture::write(&results, out))?;
    let printed = output::print_beside(format_args!("{results}\n{}", picture::text(&results)), &outputs);
    if let Some(race) = results.races.iter().find(|race| race.guard.prevents(race.hazard) && race.wrong() > 0) {
        anyhow::bail!("{race} had {} wrong values, which Vulkan forbids; suspect the driver", race.wrong());
    }
    printed
}

fn measure(gpu: &Gpu) -> Result<Results> {
    let (mut races, mut progress) = (Vec::new(), Progress::new("racing"));
    for (hazard, words) in HAZARDS.into_iter().flat_map(|hazard| SIZES.map(|words| (hazard, words))) {
        for &guard in Guard::ALL {
            progress.update(races.len() as f64 / (HAZARDS.len() * SIZES.len() * Guard::ALL.len()) as f64)?;
            races.push(Race { hazard, guard, outcome: gpu.run_race(hazard, guard, words)? });
        }
    }
    let prices = Guard::ALL.iter().map(|&guard| gpu.time_barrier(guard, TIMING)).collect::<Result<_, _>>()?;
    Ok(Results { device: gpu.info().clone(), races, prices })
}
