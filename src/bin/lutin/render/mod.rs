//! `lutin render`: pictures, animations, flipbooks and particle dumps with no display.

mod dump;
pub mod encode;
mod format;
mod frames;
mod framing;
mod linear;
mod pixels;

use std::{iter, time::Duration};

use anyhow::{Result, ensure};
use lutin::{Camera, FrameReport, LinearPicture, Picture};

use crate::args::{Render, Shared};
use crate::console;
use crate::failure::bad_input;
use crate::output::{Output, print_beside};
use crate::scene::Scene;
use crate::show::Show;
use crate::{device, units, warmup};
use format::{Format, extension};
use frames::Timing;
use framing::Framing;

pub fn run(args: &Render, shared: &Shared) -> Result<()> {
    ensure!(
        args.out.is_some() || args.dump.is_some(),
        bad_input("there is nothing to write; add --out F.png, --dump F.csv or both")
    );
    ensure!(
        !matches!(args.dump.as_deref().and_then(extension).as_deref(), Some("png" | "apng" | "gif")),
        bad_input("--dump writes CSV; give a picture's name to --out")
    );
    let mut effect = Scene::named(&args.effect, shared.overrides()).load()?;
    let mut settings = shared.settings()?;
    settings.transparent = args.transparent || args.sheet.is_some();
    if let Some(grid) = args.sheet {
        settings.size = shared.size.unwrap_or(linear::DEFAULT_CELL);
        linear::check_sheet(grid, settings.size)?;
    }
    let (timing, format) = (Timing::of(args), args.out.as_deref().map(|path| Format::of(path, args)).transpose()?);
    if format.as_ref().is_some_and(Format::is_exr) {
        effect.remove("post.tonemap")?;
    }
    let mut first = args.out.clone();
    if let Some(Format::Sequence(names, _)) = &format {
        first = Some(names.path(0));
        let mut taken = (1..timing.count as usize).map(|frame| names.path(frame)).filter(|path| path.exists());
        taken.try_for_each(|path| Output::check_sparing(&path, &effect).map(drop))?;
    }
    let [out, dump] = Output::check_all([first.as_deref(), args.dump.as_deref()], &effect)?;

    device::with_gpu(&shared.gpu_options(), |gpu| {
        let start = |camera: Option<Camera>| -> Result<Show> {
            let mut show = Show::new(gpu, &effect, settings)?;
            if args.sheet.is_some() {
                show.world.set_scenery(show.world.scenery().clone().only_light())?;
            }
            camera.into_iter().for_each(|camera| show.view.set_camera(camera));
            warmup::run_to(&mut show, args.time.unwrap_or(0.0), Duration::MAX, "simulating")?;
            Ok(show)
        };
        let has_bloom = effect.get("post.bloom.strength").is_some();
        let framing = (args.sheet.is_some() && !args.no_fit).then(|| Framing::new(settings.size, has_bloom));
        let home = effect.camera_for_copies(settings.instances);
        let camera = framing.as_ref().map(|it| linear::fitted_camera(&effect, home, it, timing, &start)).transpose()?;

        let mut show = start(camera)?;
        device::one_queue_notice(show.world.one_queue_reason()).into_iter().for_each(console::note);
        if let Some((format, out)) = format.zip(out.as_ref()) {
            write_pictures(&mut show, &|| start(camera), timing, framing.as_ref(), &format, out)?;
        }
        if let Some(dump) = &dump {
            let particles = show.view.particles(&mut show.world)?;
            dump.write(|out| dump::write(out, &particles))?;
        }
        if args.sheet.is_some() {
            let (Timing { count, fps, .. }, placement) =
                (timing, framing::placement(&show.view.camera(), settings.size));
            print_beside(format!("{count} frames, at {fps:.3} a second.\n{placement}"), &[out, dump])?;
        }
        warn_of_lost_particles(&mut show)
    })
}

fn warn_of_lost_particles(show: &mut Show) -> Result<()> {
    // The counts come with a drawn frame. If there has been none, the smallest will do.
    let report = match show.world.reports().pop() {
        Some(report) => Some(report),
        None => smallest_frame(show)?,
    };
    for emitter in report.iter().flat_map(|report| &report.emitters).filter(|emitter| emitter.dropped > 0) {
        let [dropped, capacity] = [emitter.dropped, emitter.capacity].map(|count| units::grouped(count.into()));
        let name = &emitter.name;
        let cause = match show.effect().get(&format!("emitter.{name}.population")) {
            Some(_) => "its lives are too short for the step; raise --step".to_owned(),
            None => format!("it has room for {capacity}; raise its `capacity`"),
        };
        console::note(format_args!("warning: `{name}` dropped {dropped} of its births, because {cause}"));
    }
    for emitter in report.iter().flat_map(|report| &report.emitters).filter(|emitter| emitter.failed > 0) {
        let (name, failed) = (&emitter.name, units::grouped(emitter.failed.into()));
        console::note(format_args!(
            "warning: `{name}` lost {failed} particles, because a formula gave NaN or infinity"
        ));
    }
    Ok(())
}

fn smallest_frame(show: &mut Show) -> Result<Option<FrameReport>> {
    let mut settings = show.settings();
    settings.size = [1, 1];
    show.set_settings(settings)?;
    show.draw()?;
    show.world.wait()?;
    Ok(show.world.reports().pop())
}

/// `another` starts the effect a second time, for `--loop`.
fn write_pictures(
    show: &mut Show,
    another: &dyn Fn() -> Result<Show>,
    timing: Timing,
    framing: Option<&Framing>,
    format: &Format,
    out: &Output,
) -> Result<()> {
    const TASK: &str = "drawing";
    let (size, Timing { count, fps, .. }) = (show.settings().size, timing);
    match format {
        Format::Png(None) => {
            let frames = timing.frames::<Picture>(show, another, TASK)?.map(|frame| Ok(frame?.rgba));
            out.write(|out| encode::png(out, size, None, count, fps, frames))
        }
        &Format::Png(Some(alpha)) => {
            let stored = |frame: LinearPicture| pixels::stored::<[u8; 4]>(&frame.rgba, size[0], alpha).into_flattened();
            let frames = timing.frames(show, another, TASK)?.map(|frame| frame.map(stored));
            out.write(|out| encode::png(out, size, Some(alpha), count, fps, frames))
        }
        Format::Gif => {
            let frames = timing.frames(show, another, TASK)?;
            out.write(|out| encode::gif(out, fps, frames))
        }
        Format::Sequence(names, None) => (timing.frames(show, another, TASK)?.enumerate())
            .try_for_each(|(index, frame)| encode::save(frame?, &Output::check(&names.path(index))?)),
        Format::Sequence(names, Some(encoding)) => {
            timing.frames(show, another, TASK)?.enumerate().try_for_each(|(index, frame)| {
                encoding.write(&Output::check(&names.path(index))?, [1, 1], size, iter::once(frame))
            })
        }
        Format::Grid(grid, encoding) => {
            let faded = |mut cell| {
                framing.inspect(|framing| framing.fade_margin(&mut cell));
                cell
            };
            encoding.write(out, *grid, size, timing.frames(show, another, TASK)?.map(|cell| cell.map(faded)))
        }
    }
}
