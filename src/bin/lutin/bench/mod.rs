//! `lutin bench`: the cost of each pass at each count.

mod baseline;
mod conditions;
mod detail;
mod fastest;
mod frames;
mod html;
mod measure;
mod plot;
mod record;
mod rival;
mod tables;
mod turns;

use std::collections::BTreeSet;
use std::fmt::{self, Display};

use anyhow::{Context, Result, ensure};
use lutin::{DrawPath, Effect, Gpu, Settings};

use crate::args::{Bench, Draw, Shared};
use crate::failure::bad_input;
use crate::output::{self, Output};
use crate::profile::ceilings;
use crate::scene::{Overrides, Scene};
use crate::show::Show;
use crate::trace::Trace;
use crate::{console, device, edit, units};
use baseline::Comparison;
use measure::{Measurement, Workload};
use record::{Report, size_suffix};
use rival::Rival;

const DEFAULT_COUNTS: [u64; 4] = [16 << 10, 64 << 10, 256 << 10, 1 << 20];

/// One count and sprite size, and the same for the other side of `--against`.
struct Case {
    own: Workload,
    rival: Option<Workload>,
}

/// All that is to be timed. `cases` come smallest first, and `variants` differ only in their draw path.
struct Schedule<'a> {
    cases: &'a [Case],
    variants: Vec<Settings>,
    rival: Option<&'a Rival>,
    frames: Option<u32>,
    needs_ceilings: bool,
}

pub fn run(args: &Bench, shared: &Shared) -> Result<()> {
    let counts = counts(args, shared)?;
    let scene = Scene::named(&args.effect, Overrides { particles: counts[0], ..shared.overrides() });
    let (effect, rival) = (scene.load()?, Rival::of(args, shared)?);
    let cases = cases(&effect, rival.as_ref(), &counts, args)?;
    let baseline = args.baseline.as_deref().map(Report::load).transpose()?;
    let outputs = Output::check_all([args.json.as_deref(), args.html.as_deref(), args.trace.as_deref()], &effect)?;

    // The rows that were finished are worth printing, whatever stops the run.
    let (mut report, mut trace) = (Report::default(), Trace::default());
    let outcome = device::with_gpu(&shared.gpu_options(), |gpu| {
        let settings_for = |path| shared.timed(shared.settings_for(path));
        let variants: Vec<_> = paths(gpu, &shared.draw).into_iter().map(settings_for).collect();
        let copies = (variants[0].instances > 1).then(|| format!("--instances {}", variants[0].instances));
        report = Report::new(gpu.info(), &variants[0], scene.overrides.flags().into_iter().chain(copies).collect());
        report.against.clone_from(&args.against);
        // A file of results may be a later run's baseline.
        let needs_ceilings = shared.detail || args.json.is_some() || baseline.is_some();
        let schedule = Schedule { cases: &cases, variants, rival: rival.as_ref(), frames: args.frames, needs_ceilings };
        measure_all(gpu, &schedule, &mut report, &mut trace)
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
    let judge = |percent| check_slowdowns(&report, comparison.as_ref(), percent);
    outcome.and_then(|()| args.fail_above.map_or(Ok(()), judge)).and(printed)
}

/// Smallest first. `None` stands for the effect's own count.
fn counts(args: &Bench, shared: &Shared) -> Result<Vec<Option<u64>>> {
    let given: BTreeSet<_> =
        shared.particles.map_or_else(|| args.counts.iter().copied().collect(), |count| [count].into());
    ensure!(!given.contains(&0), bad_input("there is nothing to time in 0 particles; give counts of 1 or more"));
    Ok(match args.time {
        _ if !given.is_empty() => given.into_iter().map(Some).collect(),
        Some(_) => vec![None],
        None => DEFAULT_COUNTS.map(Some).into(),
    })
}

/// Each count at each sprite size, smallest first.
fn cases(effect: &Effect, rival: Option<&Rival>, counts: &[Option<u64>], args: &Bench) -> Result<Vec<Case>> {
    let mut sizes: BTreeSet<_> = args.sprite_sizes.iter().copied().map(Some).collect();
    if sizes.is_empty() {
        sizes.insert(None);
    }
    let workload = |effect: &Effect, count: Option<u64>, sprite_size: Option<u32>| -> Result<Workload> {
        let mut effect = effect.clone();
        sprite_size.map_or(Ok(()), |pixels| edit::set_sprite_size(&mut effect, pixels).context("--sprite-sizes"))?;
        count.map_or(Ok(()), |count| effect.set_population(count))?;
        let particles = count.unwrap_or(effect.population().max(1));
        Ok(Workload { effect, particles, sprite_size, moment: args.time })
    };
    let mut cases = Vec::new();
    for &count in counts {
        for &size in &sizes {
            let rival = rival.map(|it| workload(&it.effect, it.particles.or(count), size).context("--against"));
            cases.push(Case { own: workload(effect, count, size)?, rival: rival.transpose()? });
        }
    }
    Ok(cases)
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

fn measure_all<'a>(gpu: &Gpu, schedule: &Schedule<'a>, report: &mut Report, trace: &mut Trace) -> Result<()> {
    let &Schedule { cases, ref variants, rival, frames, needs_ceilings } = schedule;
    let rival_for =
        |case: &'a Case, settings: Settings| case.rival.as_ref().zip(rival.map(|it| it.settings(settings.draw)));
    // Trying the largest count first makes the device refuse it now, and not after all the smaller ones have run.
    for (largest, &settings) in cases.last().into_iter().flat_map(|case| variants.iter().map(move |it| (case, it))) {
        Show::new(gpu, &largest.own.effect, settings)?;
        if let Some((workload, settings)) = rival_for(largest, settings) {
            Show::new(gpu, &workload.effect, settings).context("--against")?;
        }
    }
    let measure_ceilings = || if needs_ceilings { gpu.measure_ceilings(ceilings::DURATION) } else { Ok(None) };
    let (rows, mut before) = (cases.len() * variants.len(), measure_ceilings()?);
    for case in cases {
        let mut measurement = Measurement::new(gpu, &case.own, variants[0], frames)?;
        let (count, size) = (units::count(case.own.particles), size_suffix(case.own.sprite_size));
        for &settings in variants {
            let number = report.results.len() + 1;
            console::note(format_args!("[{number}/{rows}] {count} particles, {}{size}", settings.draw));
            let mut row = measurement.measure(settings, before.as_ref(), trace)?;
            let after = measure_ceilings()?;
            row.ceilings =
                [std::mem::replace(&mut before, after), after].into_iter().flatten().map(Into::into).collect();
            if let Some((workload, other_settings)) = rival_for(case, settings) {
                let mut other = Measurement::new(gpu, workload, other_settings, frames)?;
                row.against = Some(measurement.compare(settings, &mut other, other_settings)?);
            }
            report.results.push(row);
        }
    }
    Ok(())
}

/// `--fail-above`. Only a slowdown that noise cannot explain counts.
fn check_slowdowns(report: &Report, comparison: Option<&Comparison>, percent: f64) -> Result<()> {
    let has_nothing = comparison.is_some_and(|it| it.slowdowns.is_empty());
    ensure!(!has_nothing, bad_input("--fail-above has nothing to judge, as the baseline has none of these rows"));
    let since =
        comparison.into_iter().flat_map(|it| &it.slowdowns).map(|(row, by)| (row.clone(), *by, "than the baseline"));
    let against = report.results.iter().filter_map(|row| {
        row.against.filter(|it| it.differs).map(|it| (row.label(), it.ratio - 1.0, "with the flags of --against"))
    });
    let Some((row, by, than)) = since.chain(against).max_by(|a, b| a.1.total_cmp(&b.1)) else { return Ok(()) };
    ensure!(
        100.0 * by <= percent,
        "at {row}, the frame is {} slower {than}, and --fail-above allows {percent}%",
        units::percent(by)
    );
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
        report.results.iter().try_for_each(|row| detail::write_text(out, row))?;
        tables::against(report).iter().try_for_each(|(title, table)| write!(out, "\n{title}\n{table}"))?;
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
