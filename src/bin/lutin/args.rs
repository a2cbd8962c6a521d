//! The command line.

use std::{ffi::OsString, fmt::Display, ops::RangeInclusive, path::PathBuf, str::FromStr};

use anyhow::{Result, bail};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum, value_parser};
use lutin::sync::Change;
use lutin::{Barriers, DrawPath, GpuOptions, QueueCount, Reporting, SampleCount, Settings, Shading, Simulation, Value};
use toml_edit::Value as Toml;

use crate::{failure::bad_input, scene::Overrides, units};

pub const DEFAULT_EFFECT: &str = "bubble";
const DEFAULT_SAMPLES: &str = "4";
const EXAMPLES: &str = "Examples:
  lutin fire                                     watch a built-in effect
  lutin new mine.toml && lutin mine.toml         edit your own while it runs
  lutin render fountain --time 3 --out a.png     draw a picture with no display
  lutin bench --draw all --html report.html      find the fastest way to draw on this GPU
  lutin bench fire --detail --counts 64k         find which emitter is slow, and what limits it
  lutin exercise                                 practise writing barriers, with no GPU
  lutin sync --prove                             leave out each barrier in turn, and see what follows";

/// A GPU particle engine on explicit Vulkan. With no command, it opens a window.
#[derive(Parser)]
#[command(name = "lutin", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub window: Window,
    #[command(flatten)]
    pub shared: Shared,
}

#[derive(Subcommand)]
pub enum Command {
    /// Simulate with no display; write a picture, an animation or the particles
    Render(Render),
    /// Time each pass at several particle counts
    Bench(Bench),
    /// Show a frame's barriers and semaphores, and what happens without each
    Sync(Sync),
    /// Write or check the barriers of a frame of your own; needs no GPU
    Barriers(FrameBarriers),
    /// List the synchronization exercises, or write one as a frame file
    Exercise {
        /// Its name or its number
        name: Option<String>,
        /// The file to make, which must not exist [default: NAME.toml]
        #[arg(short, long, value_name = "F", requires = "name")]
        out: Option<PathBuf>,
    },
    /// Run real races on this device, and time real barriers
    Races(Races),
    /// List a frame's shaders, with what the driver's compiler says of each
    Shaders(Shaders),
    /// Check effect files and the files they name
    Check {
        /// One or more effect files
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
    },
    /// Start an effect file from a built-in one
    New {
        /// The file to make, which must not exist
        file: PathBuf,
        /// The built-in effect to copy
        #[arg(long, value_name = "NAME", default_value = "fountain")]
        from: String,
    },
    /// List the built-in effects
    List,
    /// List the Vulkan devices and what each can do
    Devices,
    /// Print the JSON Schema of effect files, for editors
    Schema,
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args, Default, PartialEq)]
pub struct Window {
    /// A built-in name or a file [default: bubble]
    pub effect: Option<PathBuf>,
    /// Quit after this many frames, and print their timings
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    pub frames: Option<u64>,
    /// On quitting, write what the CPU and each queue did, for Perfetto
    #[arg(long, value_name = "F")]
    pub trace: Option<PathBuf>,
}

#[derive(Args)]
#[command(allow_negative_numbers = true, group = ArgGroup::new("cut out").multiple(true))]
pub struct Render {
    /// A built-in name or a file
    pub effect: PathBuf,
    /// Seconds to simulate before the picture, or before an animation starts
    #[arg(long, value_name = "S", required_unless_present = "duration", value_parser = within(0.0..=86_400.0))]
    pub time: Option<f64>,
    /// The picture: F.png, F.gif, F.exr, or with --duration a numbered sequence such as F-%04d.png
    #[arg(short, long, value_name = "F")]
    pub out: Option<PathBuf>,
    /// The live particles, as CSV
    #[arg(long, value_name = "F")]
    pub dump: Option<PathBuf>,
    /// Make an animation this many seconds long
    #[arg(long, value_name = "S", requires = "out", value_parser = within(0.001..=3600.0))]
    pub duration: Option<f64>,
    /// Frames a second of the animation
    #[arg(long, default_value_t = 30.0, requires = "duration", value_parser = within(0.1..=240.0))]
    pub fps: f64,
    /// Make the animation's last frame lead into its first
    #[arg(long = "loop", requires = "duration")]
    pub loops: bool,
    /// Leave the background transparent
    #[arg(long, group = "cut out")]
    pub transparent: bool,
    /// Bake a flipbook with this many columns and rows, without the scenery; --size is that of a cell [default: 256x256]
    #[arg(long, value_name = "CxR", group = "cut out", requires = "duration", conflicts_with = "fps", value_parser = parse_grid)]
    pub sheet: Option<[u32; 2]>,
    /// Bake the sheet through the effect's own camera, and do not frame it to fit
    #[arg(long, requires = "sheet")]
    pub no_fit: bool,
    /// Store alpha for an engine that blends in linear light
    #[arg(long, value_name = "KIND", requires = "cut out")]
    pub alpha: Option<Alpha>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Alpha {
    Straight,
    Premultiplied,
}

#[derive(Args)]
#[command(group = ArgGroup::new("comparison").multiple(true))]
pub struct Bench {
    /// A built-in name or a file
    #[arg(default_value = DEFAULT_EFFECT)]
    pub effect: PathBuf,
    /// The populations to time [default: 16k,64k,256k,1M, or with --time the effect's own]
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = units::parse_count)]
    #[arg(conflicts_with = "particles")]
    pub counts: Vec<u64>,
    /// Time the effect as it is at this second, and not once it has filled
    #[arg(long, value_name = "S", allow_negative_numbers = true, value_parser = within(0.0..=86_400.0))]
    pub time: Option<f64>,
    /// Sprite widths in pixels to time at each count [default: the effect's own sizes]
    #[arg(long, value_name = "W,...", value_delimiter = ',', value_parser = value_parser!(u32).range(1..=16_384))]
    pub sprite_sizes: Vec<u32>,
    /// Frames to time for each row [default: as many as fit in a few seconds]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=100_000))]
    pub frames: Option<u32>,
    /// Write the results as JSON
    #[arg(long, value_name = "F")]
    pub json: Option<PathBuf>,
    /// Write a self-contained report with plots
    #[arg(long, value_name = "F")]
    pub html: Option<PathBuf>,
    /// Show what changed since the run that wrote this JSON
    #[arg(long, value_name = "F", group = "comparison")]
    pub baseline: Option<PathBuf>,
    /// Time these shared options, or another effect, by turns with the rest of the command, as in "--draw tiled"
    #[arg(long, value_name = "FLAGS", allow_hyphen_values = true, group = "comparison")]
    pub against: Option<String>,
    /// With --baseline or --against, exit with 1 if the frame is slower by more than this
    #[arg(long, value_name = "PERCENT", requires = "comparison", allow_negative_numbers = true, value_parser = parse_percent)]
    pub fail_above: Option<f64>,
    /// Write what the CPU and each queue did in the timed frames, for Perfetto
    #[arg(long, value_name = "F")]
    pub trace: Option<PathBuf>,
}

#[derive(Args)]
#[command(group = ArgGroup::new("changes").multiple(true).conflicts_with("prove"))]
pub struct Sync {
    /// A built-in name or a file
    #[arg(default_value = DEFAULT_EFFECT)]
    pub effect: PathBuf,
    /// Drop each barrier and semaphore in turn, and fail unless its absence is explained
    #[arg(long)]
    pub prove: bool,
    /// Record without this barrier or semaphore, and show what the validation layer says; may be repeated
    #[arg(long, value_name = "ID", group = "changes")]
    pub drop: Vec<String>,
    /// Judge the frame with a barrier changed, as in tonemap:reads:hdr:dst_stage=COMPUTE_SHADER; may be repeated
    #[arg(long, value_name = "ID:FIELD=VALUE", group = "changes")]
    pub change: Vec<Change>,
    /// With --drop or --change, write the right picture beside a model of the fault, as PNG
    #[arg(short, long, value_name = "F", requires = "changes")]
    pub out: Option<PathBuf>,
    /// Write the plan as JSON
    #[arg(long, value_name = "F")]
    pub json: Option<PathBuf>,
    /// Write the plan as a diagram
    #[arg(long, value_name = "F")]
    pub svg: Option<PathBuf>,
}

#[derive(Args)]
pub struct FrameBarriers {
    /// A frame file; `lutin exercise` has some to start from
    pub file: PathBuf,
    /// Print the barriers as Rust, as C, or as a frame file
    #[arg(long = "as", value_name = "LANGUAGE", default_value = "ash", ignore_case = true, conflicts_with = "check")]
    pub language: Language,
    /// Judge the file's own barriers, and exit with 1 if they are unsafe
    #[arg(long)]
    pub check: bool,
    /// With --check, write the verdict as JSON
    #[arg(long, value_name = "F", requires = "check")]
    pub json: Option<PathBuf>,
    /// Draw the barriers that the frame needs
    #[arg(long, value_name = "F")]
    pub svg: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Language {
    Ash,
    C,
    Toml,
}

#[derive(Args)]
pub struct Races {
    /// Write the results as JSON
    #[arg(long, value_name = "F")]
    pub json: Option<PathBuf>,
    /// Draw the race that went worst, with each kind of barrier, as PNG
    #[arg(short, long, value_name = "F")]
    pub out: Option<PathBuf>,
}

#[derive(Args)]
pub struct Shaders {
    /// A built-in name or a file
    #[arg(default_value = DEFAULT_EFFECT)]
    pub effect: PathBuf,
    /// Print the machine code of one shader, given by its number in the list or by part of its name
    #[arg(long, value_name = "N|NAME")]
    pub code: Option<String>,
    /// Write every statistic as JSON
    #[arg(long, value_name = "F")]
    pub json: Option<PathBuf>,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Shared options")]
pub struct Shared {
    /// Scale the emitters to a steady population of N (k is 1024, M is 1024²)
    #[arg(long, global = true, value_name = "N", value_parser = units::parse_count)]
    pub particles: Option<u64>,
    /// Run N copies of the effect on a grid, each with its own seed; --particles and --counts are for each
    #[arg(long, global = true, value_name = "N", default_value = "1", value_parser = parse_instances)]
    instances: u32,
    /// Use one of the effect's looks
    #[arg(long, global = true, value_name = "NAME")]
    look: Option<String>,
    /// Change a value of the effect, as in emitter.0.lifetime=2, or remove it with KEY=; may be repeated
    #[arg(long, global = true, value_name = "KEY=VALUE", value_parser = parse_assignment)]
    set: Vec<(String, Option<Value>)>,
    /// The picture's size in pixels [default: 1280x720]
    #[arg(long, global = true, value_name = "WxH", value_parser = parse_size)]
    pub size: Option<[u32; 2]>,
    /// Smooth edges with this many samples in each pixel; 4 if N is left out
    #[arg(long, global = true, value_name = "N", default_value_t, value_parser = sample_count())]
    #[arg(num_args = 0..=1, default_missing_value = DEFAULT_SAMPLES)]
    msaa: SampleCount,
    /// The seed of every random number
    #[arg(long, global = true, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Simulation steps a second
    #[arg(long, global = true, value_name = "HZ", default_value_t = 60.0, value_parser = within(1.0..=10_000.0))]
    step: f64,
    /// An index from `lutin devices`, or part of a name
    #[arg(long, global = true, value_name = "INDEX|NAME")]
    device: Option<String>,
    /// How sprites are drawn; `bench` takes a list, or `all`
    #[arg(long, global = true, value_name = "PATH", value_delimiter = ',', default_value = "auto", ignore_case = true)]
    #[arg(value_parser = draw_choice())]
    pub draw: Vec<Draw>,
    /// Where particles are simulated and sorted
    #[arg(long, global = true, default_value_t, ignore_case = true, value_parser = one_of(Simulation::ALL))]
    sim: Simulation,
    /// Barriers with precise masks, or catch-all ones to compare with
    #[arg(long, global = true, default_value_t, ignore_case = true, value_parser = one_of(Barriers::ALL))]
    barriers: Barriers,
    /// 2 takes the next step on a compute queue while the graphics queue draws the last
    #[arg(long, global = true, value_name = "N", default_value = "1", value_parser = queue_count())]
    queues: QueueCount,
    /// How many frames may be unfinished at once, from 1 to 4
    #[arg(long, global = true, value_name = "N", default_value_t = Settings::default().frames_in_flight)]
    #[arg(value_parser = value_parser!(u32).range(1..=i64::from(Settings::MOST_FRAMES_IN_FLIGHT)))]
    in_flight: u32,
    /// In the window and `bench`, let passes overlap; a pass's time may then hold part of the next one's
    #[arg(long, global = true)]
    overlap: bool,
    /// In the window and `bench`, time each node and each emitter, and name what limits it
    #[arg(long, global = true)]
    pub detail: bool,
    /// Draw edges only, or a heat map of how often each pixel is shaded
    #[arg(long, global = true, default_value_t, ignore_case = true, value_parser = one_of(Shading::ALL))]
    shading: Shading,
    /// Draw whole quads in place of each sprite's outline
    #[arg(long, global = true)]
    no_trim: bool,
    /// In the window, do not wait for the display's refresh
    #[arg(long, global = true)]
    pub no_vsync: bool,
    /// Turn on core and synchronization validation; fail if the layer is missing or reports anything
    #[arg(long, global = true)]
    validate: bool,
}

/// One item of `--draw`.
#[derive(Clone, Copy)]
pub enum Draw {
    Path(DrawPath),
    All,
}

impl Shared {
    pub fn gpu_options(&self) -> GpuOptions {
        let mut options = GpuOptions::default();
        options.device = self.device.clone();
        options.validate = self.validate;
        options.pipeline_cache = cache_folder();
        options
    }

    pub fn overrides(&self) -> Overrides {
        Overrides { look: self.look.clone(), values: self.set.clone(), particles: self.particles, step_rate: self.step }
    }

    /// `settings` for a command that times each pass.
    pub fn timed(&self, mut settings: Settings) -> Settings {
        settings.isolate_passes = !self.overlap;
        settings.reporting = if self.detail { Reporting::Detail } else { Reporting::Full };
        settings
    }

    /// The settings of a command that draws one way.
    pub fn settings(&self) -> Result<Settings> {
        match self.draw[..] {
            [Draw::Path(path)] => Ok(self.settings_for(path)),
            _ => bail!(bad_input("only `lutin bench` takes several draw paths; give --draw just one")),
        }
    }

    pub fn settings_for(&self, path: DrawPath) -> Settings {
        let mut settings = Settings::default();
        settings.size = self.size.unwrap_or(settings.size);
        settings.samples = self.msaa;
        settings.seed = self.seed;
        settings.instances = self.instances;
        settings.step_rate = self.step;
        settings.draw = path;
        settings.simulation = self.sim;
        settings.barriers = self.barriers;
        settings.queues = self.queues;
        settings.frames_in_flight = self.in_flight;
        settings.shading = self.shading;
        settings.trim = !self.no_trim;
        settings
    }
}

/// `$LUTIN_CACHE`, or else a folder in the user's cache folder.
fn cache_folder() -> Option<PathBuf> {
    let named = std::env::var_os("LUTIN_CACHE").filter(|folder| !folder.is_empty());
    named.map(PathBuf::from).or_else(|| Some(dirs::cache_dir()?.join("lutin")))
}

fn one_of<T>(choices: &'static [T]) -> impl TypedValueParser<Value = T>
where
    T: Copy + Display + FromStr<Err = lutin::Error> + Send + std::marker::Sync,
{
    PossibleValuesParser::new(names(choices)).try_map(|name| name.to_lowercase().parse())
}

fn draw_choice() -> impl TypedValueParser<Value = Draw> {
    PossibleValuesParser::new(names(DrawPath::ALL).chain(["all"]))
        .map(|name| name.to_lowercase().parse().map_or(Draw::All, Draw::Path))
}

/// Gives `--msaa` its default if the next word is not a number. clap would take an effect's name as the flag's value.
pub fn with_sample_count(mut words: Vec<OsString>) -> Vec<OsString> {
    let is_number = |word: &OsString| word.to_str().is_some_and(|word| word.parse::<f64>().is_ok());
    for index in 0..words.iter().position(|word| word == "--").unwrap_or(words.len()) {
        if words[index] == "--msaa" && !words.get(index + 1).is_some_and(is_number) {
            words[index] = format!("--msaa={DEFAULT_SAMPLES}").into();
        }
    }
    words
}

fn sample_count() -> impl TypedValueParser<Value = SampleCount> {
    let named = |name: String| SampleCount::ALL.iter().copied().find(|count| count.to_string() == name);
    PossibleValuesParser::new(names(SampleCount::ALL)).map(move |name| named(name).unwrap_or_default())
}

fn queue_count() -> impl TypedValueParser<Value = QueueCount> {
    PossibleValuesParser::new(["1", "2"]).map(|count| if count == "1" { QueueCount::One } else { QueueCount::Two })
}

/// clap keeps possible values for the life of the program.
fn names(choices: &[impl Display]) -> impl Iterator<Item = &'static str> {
    choices.iter().map(|choice| &*choice.to_string().leak())
}

fn within(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| format!("expected a number from {} to {}", range.start(), range.end()))
    }
}

fn parse_percent(text: &str) -> Result<f64, String> {
    within(0.0..=100_000.0)(text.strip_suffix('%').unwrap_or(text))
}

fn parse_instances(text: &str) -> Result<u32, &'static str> {
    let count = units::parse_count(text).ok().and_then(|count| count.try_into().ok());
    count.filter(|&count| count > 0).ok_or("expected a count of 1 or more, such as 100 or 1k")
}

fn parse_size(text: &str) -> Result<[u32; 2], &'static str> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| (1..=32_768).contains(side));
    let size = text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    size.ok_or("expected a size such as 1280x720, each side from 1 to 32768")
}

fn parse_grid(text: &str) -> Result<[u32; 2], &'static str> {
    parse_size(text).map_err(|_| "expected columns and rows, such as 8x8")
}

/// The value is TOML, except that text needs no quotes. It is `None` if nothing follows the `=`.
fn parse_assignment(text: &str) -> Result<(String, Option<Value>), &'static str> {
    fn convert(value: Toml) -> Result<Value, &'static str> {
        Ok(match value {
            Toml::Boolean(on) => on.into_value().into(),
            Toml::Integer(number) => Value::Number(number.into_value() as f64),
            Toml::Float(number) => number.into_value().into(),
            Toml::String(text) => text.into_value().into(),
            Toml::Datetime(date) => date.to_string().into(),
            Toml::Array(items) => Value::List(items.into_iter().map(convert).collect::<Result<_, _>>()?),
            Toml::InlineTable(_) => return Err("set a table's keys one at a time, as in emitter.0.shape.radius=2"),
        })
    }
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE, as in emitter.0.lifetime=2")?;
    let value = Some(value.trim()).filter(|value| !value.is_empty());
    let value = value.map(|value| value.parse().map_or_else(|_| Ok(value.into()), convert));
    Ok((key.trim().to_owned(), value.transpose()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn assignments_take_toml_or_bare_text() {
        let value = |text| parse_assignment(text).unwrap().1.unwrap();
        assert_eq!(value("a=[0, -1.5, 1_000]").as_numbers(), Some(vec![0.0, -1.5, 1000.0]));
        assert_eq!(value("a = #ff8800").as_str(), Some("#ff8800"));
        assert_eq!(value("a=\"1\"").as_str(), Some("1"));
        assert_eq!(value("a=false").as_bool(), Some(false));
        assert_eq!((value("a=''").as_str(), parse_assignment("a=").unwrap().1), (Some(""), None));
        assert!(parse_assignment("a={ b = 1 }").is_err());
    }
}
