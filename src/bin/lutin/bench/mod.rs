//! `lutin bench`: the cost of each pass at each count.

mod baseline;
mod fastest;
mod frames;
mod html;
mod measure;
mod plot;
mod record;
mod tables;

use std::collections::BTreeSet;
use std::fmt::{self, Display};

use anyhow::{Context, Result, ensure};
use lutin::{DrawPath, Effect, Gpu, Settings};

use crate::args::{Bench, Draw, Shared};
use crate::failure::bad_input;
use crate::output::{self, Output};
use crate::scene::{Overrides, Scene};
use crate::show::Show;
use crate::trace::Trace;
use crate::{console, device, edit, units};
use baseline::Comparison;
use measure::{Measurement, Workload};
use record::{Report, size_suffix};

pub fn run(args: &Bench, shared: &Shared) -> Result<()> {
    let mut counts = shared.particles.map_or_else(|| args.counts.clone(), |count| vec![count]);
    counts.sort_unstable();
    counts.dedup();
    ensure!(!counts.contains(&0), bad_input("there is nothing to time in 0 particles; give counts of 1 or more"));
    let scene = Scene::named(&args.effect, Overrides { particles: counts.first().copied(), ..shared.overrides() });
    let effect = scene.load()?;
    let workloads = workloads(&effect, &counts, &args.sprite_sizes)?;
    let baseline = args.baseline.as_deref().map(Report::load).transpose()?;
    let outputs = Output::check_all([args.json.as_deref(), args.html.as_deref(), args.trace.as_deref()], &effect)?;

    // The rows that were finished are worth printing, whatever stops the run.
    let (mut report, mut trace) = (Report::default(), Trace::default());
    let outcome = device::with_gpu(&shared.gpu_options(), |gpu| {
        let settings_for = |path| shared.timed(shared.settings_for(path));
        let variants: Vec<_> = paths(gpu, &shared.draw).into_iter().map(settings_for).collect();
        let copies = (variants[0].instances > 1).then(|| format!("--instances {}", variants[0].instances));
        report = Report::new(gpu.info(), &variants[0], scene.overrides.flags().into_iter().chain(copies).collect());
        measure_all(gpu, &workloads, &variants, args.frames, &mut report, &mut trace)
    });
    if report.results.is_empty() {
        return outcome;
    }
    let comparison = baseline.map(|baseline| Comparison::new(&baseline, &report));
    let outcome = outcome.and_then(|()| {
        let [json, html, trace_file] = &outputs;
        trace_file.iter().try_for_each(|file| trace.write(file, &report.device.name))?;
        json.iter().try_for_each(|json| json.write_json(&report))?;
        html.iter().try_for_each(|html| html.write_text(&html::page(&report, comparison.as_ref()).to_string()))
    });
    let printed = output::print_beside(summary(&report, comparison.as_ref()), &outputs);
    outcome.and(printed)
}

/// Each count at each sprite size, smallest first.
fn workloads(effect: &Effect, counts: &[u64], sprite_sizes: &[u32]) -> Result<Vec<Workload>> {
    let mut sizes: BTreeSet<_> = sprite_sizes.iter().copied().map(Some).collect();
    if sizes.is_empty() {
        sizes.insert(None);
    }
    let mut workloads = Vec::new();
    for &particles in counts {
        for &sprite_size in &sizes {
            let mut effect = effect.clone();
            if let Some(pixels) = sprite_size {
                edit::set_sprite_size(&mut effect, pixels).context("--sprite-sizes")?;
            }
            effect.set_population(particles)?;
            workloads.push(Workload { effect, particles, sprite_size });
        }
    }
    Ok(workloads)
}

fn paths(gpu: &Gpu, choices: &[Draw]) -> Vec<DrawPath> {
    let mut paths = Vec::new();
    for choice in choices {
        let named = match *choice {
            Draw::Path(path) => vec![path],
            Draw::All => device::draw_paths(gpu.info()).filter(|&path| path != DrawPath::Auto).collect(),
        };
        for path in named {
            if !paths.contains(&path) {
                paths.push(path);
            }
        }
    }
    paths
}

/// `workloads` come smallest first, and `variants` differ only in their draw path.
fn measure_all(
    gpu: &Gpu,
    workloads: &[Workload],
    variants: &[Settings],
    frames: Option<u32>,
    report: &mut Report,
    trace: &mut Trace,
) -> Result<()> {
    // Trying the largest count first makes the device refuse it now, and not after all the smaller ones have run.
    if let Some(Workload { effect: largest, .. }) = workloads.last() {
        variants.iter().try_for_each(|&settings| Show::new(gpu, largest, settings).map(drop))?;
    }
    let rows = workloads.len() * variants.len();
    for workload in workloads {
        let mut measurement = Measurement::new(gpu, workload, variants[0], frames)?;
        let (count, size) = (units::count(workload.particles), size_suffix(workload.sprite_size));
        for &settings in variants {
            let row = report.results.len() + 1;
            console::note(format_args!("[{row}/{rows}] {count} particles, {}{size}", settings.draw));
            report.results.push(measurement.measure(settings, trace)?);
        }
    }
    Ok(())
}

fn summary(report: &Report, comparison: Option<&Comparison>) -> impl Display {
    fmt::from_fn(move |out| {
        writeln!(out, "{} on {}", console::one_line(report.effect()), report.device)?;
        writeln!(out, "{}", console::one_line(&report.conditions.to_string()))?;
        report.caveats().try_for_each(|caveat| writeln!(out, "{caveat}"))?;
        write!(out, "\n{}\n{}", tables::passes(report), tables::runs(report))?;
        let measured: Vec<_> = report.measured_paths().collect();
        if !measured.is_empty() {
            writeln!(out, "\n{}", measured.join("\n"))?;
        }
        tables::queues(report).iter().try_for_each(|table| write!(out, "\n{}\n{table}", tables::QUEUES_TITLE))?;
        comparison.iter().try_for_each(|comparison| {
            write!(out, "\nAgainst the baseline: {}\n{}", comparison.verdict, comparison.changes)
        })?;
        match fastest::table(report) {
            Some(table) => write!(out, "\n{}\n{table}", fastest::TITLE),
            None => writeln!(out, "\n{}", fastest::NO_COMPARISON),
        }
    })
}
