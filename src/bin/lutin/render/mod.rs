//! `lutin render`: pictures, animations and particle dumps with no display.

mod dump;
pub mod encode;
mod seam;

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use lutin::{FrameReport, Picture};

use crate::args::{Render, Shared};
use crate::console::{self, Progress};
use crate::failure::bad_input;
use crate::output::Output;
use crate::scene::Scene;
use crate::show::Show;
use crate::{device, units, warmup};
use seam::Continuation;

enum Format {
    /// Animated when there are several frames.
    Png,
    Gif,
    Sequence(Numbered),
}

/// A file name with a place for the frame's number.
struct Numbered {
    folder: PathBuf,
    before: String,
    digits: usize,
    after: String,
}

pub fn run(args: &Render, shared: &Shared) -> Result<()> {
    ensure!(
        args.out.is_some() || args.dump.is_some(),
        bad_input("there is nothing to write; add --out F.png, --dump F.csv or both")
    );
    ensure!(
        !matches!(args.dump.as_deref().and_then(extension).as_deref(), Some("png" | "apng" | "gif")),
        bad_input("--dump writes CSV; give a picture's name to --out")
    );
    let effect = Scene::named(&args.effect, shared.overrides()).load()?;
    let mut settings = shared.settings()?;
    settings.transparent = args.transparent;
    let format = args.out.as_deref().map(|path| Format::of(path, args)).transpose()?;
    let mut first = args.out.clone();
    if let Some(Format::Sequence(names)) = &format {
        first = Some(names.path(0));
        let mut taken = (1..frame_count(args) as usize).map(|frame| names.path(frame)).filter(|path| path.exists());
        taken.try_for_each(|path| Output::check_sparing(&path, &effect).map(drop))?;
    }
    let [out, dump] = Output::check_all([first.as_deref(), args.dump.as_deref()], &effect)?;

    device::with_gpu(&shared.gpu_options(), |gpu| {
        let started = || -> Result<Show> {
            let mut show = Show::new(gpu, &effect, settings)?;
            warmup::run_to(&mut show, args.time.unwrap_or(0.0), Duration::MAX, "simulating")?;
            Ok(show)
        };
        let mut show = started()?;
        device::one_queue_notice(show.world.one_queue_reason()).into_iter().for_each(console::note);
        if let Some((format, out)) = format.zip(out) {
            let mut progress = Progress::new("running ahead");
            let ahead = || Continuation::new(started()?, frame_count(args), args.fps, |share| progress.update(share));
            let continuation = args.loops.then(ahead).transpose()?;
            drop(progress);
            write_pictures(&mut show, continuation, args, &format, &out)?;
        }
        if let Some(dump) = dump {
            let particles = show.view.particles(&mut show.world)?;
            dump.write(|out| dump::write(out, &particles))?;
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

fn frame_count(args: &Render) -> u32 {
    args.duration.map_or(1, |duration| ((duration * args.fps).round() as u32).max(1))
}

fn write_pictures(
    show: &mut Show,
    mut continuation: Option<Continuation>,
    args: &Render,
    format: &Format,
    out: &Output,
) -> Result<()> {
    let (count, size) = (frame_count(args), show.settings().size);
    let mut progress = Progress::new("drawing");
    let frames = (0..count).map(|index| -> Result<Picture> {
        progress.update(f64::from(index) / f64::from(count))?;
        if index > 0 {
            show.simulate(1.0 / args.fps)?;
        }
        let picture = show.render()?;
        match &mut continuation {
            Some(continuation) => continuation.fade_into(index, picture),
            None => Ok(picture),
        }
    });
    match format {
        Format::Png => out.write(|out| encode::png(out, size, count, args.fps, frames)),
        Format::Gif => out.write(|out| encode::gif(out, args.fps, frames)),
        Format::Sequence(names) => frames
            .enumerate()
            .try_for_each(|(index, picture)| encode::save(picture?, &Output::check(&names.path(index))?)),
    }
}

fn extension(path: &Path) -> Option<String> {
    path.extension().map(|extension| extension.to_string_lossy().to_lowercase())
}

impl Format {
    fn of(path: &Path, args: &Render) -> Result<Self> {
        let numbered = Numbered::parse(path);
        Ok(match extension(path).as_deref() {
            _ if numbered.is_some() && args.duration.is_none() => {
                bail!(bad_input("a numbered name is for an animation; add --duration, or take out the %d"))
            }
            Some("gif") if numbered.is_some() => {
                bail!(bad_input("a numbered sequence is of PNGs; end --out with .png"))
            }
            Some("gif") if args.fps > encode::GIF_MAX_FPS => {
                bail!(bad_input("viewers slow down a GIF of over 50 frames a second; lower --fps, or write a .png"))
            }
            Some("gif") => Self::Gif,
            Some("png" | "apng") | None => numbered.map_or(Self::Png, Self::Sequence),
            Some(other) => bail!(bad_input(format!("cannot write a .{other} picture; end --out with .png or .gif"))),
        })
    }
}

impl Numbered {
    /// Finds `%d` or `%04d` in the file's name, but not in a word, as in `100%done` or `my%20dog`.
    fn parse(path: &Path) -> Option<Self> {
        let (before, rest) = path.file_name()?.to_str()?.rsplit_once('%')?;
        let (digits, after) = rest.split_once('d')?;
        if after.starts_with(char::is_alphabetic) && !digits.starts_with('0') {
            return None;
        }
        let digits = if digits.is_empty() { 0 } else { digits.parse::<u8>().ok()?.into() };
        Some(Self { folder: path.parent()?.to_owned(), before: before.into(), digits, after: after.into() })
    }

    fn path(&self, frame: usize) -> PathBuf {
        let Self { folder, before, digits, after } = self;
        folder.join(format!("{before}{frame:0digits$}{after}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_s_place_is_told_from_a_percent_sign() {
        let seventh = |name: &str| Numbered::parse(name.as_ref()).map(|names| names.path(7));
        assert_eq!(["a%d.png", "a%03dms.png"].map(seventh), ["a7.png", "a007ms.png"].map(|name| Some(name.into())));
        assert_eq!(["100%done.png", "my%20dog.png", "5%.png", "%d/a.png"].map(seventh), [const { None }; 4]);
    }
}
