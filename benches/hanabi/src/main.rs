//! Times bevy_hanabi on the workload of Lutin's comparison benchmark, and prints one line of JSON.

mod effect;
mod headless;
mod pictures;
mod timestamps;

use std::{
    path::{Path, PathBuf},
    process::ExitCode,
};

use bevy::{
    asset::RenderAssetUsages,
    camera::RenderTarget,
    core_pipeline::tonemapping::{DebandDither, Tonemapping},
    prelude::*,
    render::{
        render_resource::{TextureFormat, TextureUsages},
        renderer::RenderAdapterInfo,
    },
};
use bevy_hanabi::{EffectAsset, EffectMaterial, ParticleEffect};
use clap::{Parser, ValueEnum, value_parser};

use effect::{LIFETIME_SECONDS, SIZE, STEPS_PER_SECOND};
use timestamps::Timestamps;

/// Times bevy_hanabi on a steady population of additive squares.
#[derive(Parser)]
struct Options {
    /// The steady population.
    #[arg(long, default_value_t = 262_144, value_parser = value_parser!(u32).range(1..=1 << 26))]
    particles: u32,
    /// How many instances of the effect share that population.
    #[arg(long, default_value_t = 1, value_parser = value_parser!(u32).range(1..=100_000))]
    instances: u32,
    /// Where particles are born.
    #[arg(long, value_enum, default_value_t = effect::Shape::Box)]
    shape: effect::Shape,
    /// The width of a particle.
    #[arg(long, default_value_t = 4.0, value_parser = positive)]
    pixels: f32,
    /// A PNG to draw each particle with.
    #[arg(long)]
    texture: Option<PathBuf>,
    /// How many frames to time.
    #[arg(long, default_value_t = 60, value_parser = value_parser!(u32).range(1..))]
    frames: u32,
    /// What a frame does.
    #[arg(long, value_enum, default_value_t = Mode::Frame)]
    mode: Mode,
    /// The target's format [default: unorm8 where it can hold the particle's colour, otherwise float16].
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Where to write a PNG of the target, after the timed frames.
    #[arg(long)]
    out: Option<PathBuf>,
    /// Lutin's picture of the same workload. The JSON then also has the live count and how far the pictures differ, and
    /// its times include the counting.
    #[arg(long)]
    check: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Mode {
    /// Simulate and draw.
    Frame,
    /// Simulate, and leave the target black. The times are then those of the simulation alone, from timestamps.
    Simulate,
    /// No effect: what Bevy costs by itself.
    Empty,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Unorm8,
    Srgb8,
    Float16,
}

impl Format {
    /// Linear 8-bit blends fastest, but rounds what each particle adds to a 255th, so faint particles lose their hue
    /// or vanish. It is chosen whenever that rounding leaves every channel within 10%.
    fn fastest_for(color: Vec3) -> Self {
        let steps = color * 255.0;
        if ((steps.round() - steps) / steps).abs().max_element() <= 0.1 { Self::Unorm8 } else { Self::Float16 }
    }

    fn texture_format(self) -> TextureFormat {
        match self {
            Self::Unorm8 => TextureFormat::Rgba8Unorm,
            Self::Srgb8 => TextureFormat::Rgba8UnormSrgb,
            Self::Float16 => TextureFormat::Rgba16Float,
        }
    }
}

fn positive(text: &str) -> Result<f32, &'static str> {
    text.parse().ok().filter(|value: &f32| value.is_finite() && *value > 0.0).ok_or("expected a number above 0")
}

/// Adds a camera that maps one world unit to one pixel, and returns the image it draws into.
fn spawn_camera(world: &mut World, format: TextureFormat) -> Handle<Image> {
    let mut image = Image::new_target_texture(SIZE.x, SIZE.y, format, None);
    image.texture_descriptor.usage |= TextureUsages::COPY_SRC;
    let target = world.resource_mut::<Assets<Image>>().add(image);
    world.spawn((
        Camera3d::default(),
        Camera { clear_color: Color::BLACK.into(), ..default() },
        RenderTarget::from(target.clone()),
        Projection::Orthographic(OrthographicProjection::default_3d()),
        Transform::from_xyz(0.0, 0.0, 500.0),
        Msaa::Off,
        Tonemapping::None,
        DebandDither::Disabled,
    ));
    target
}

fn open(path: &Path) -> Result<image::DynamicImage> {
    Ok(image::open(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?)
}

/// Adds the effect and steps it, hidden so that nothing is drawn, until deaths balance births.
fn spawn_steady_effect(app: &mut App, options: &Options) -> Result {
    let world = app.world_mut();
    let &Options { particles, instances, pixels, shape, .. } = options;
    let color = effect::color(particles, pixels);
    let asset = effect::effect(particles / instances, pixels, color, shape, options.texture.is_some());
    let handle = world.resource_mut::<Assets<EffectAsset>>().add(asset);
    let seeded =
        |seed| (ParticleEffect { prng_seed: Some(seed), ..ParticleEffect::new(handle.clone()) }, Visibility::Hidden);
    let entities: Vec<_> = world.spawn_batch((0..instances).map(seeded)).collect();
    if let Some(path) = &options.texture {
        let texture = Image::from_dynamic(open(path)?, true, RenderAssetUsages::default());
        let images = vec![world.resource_mut::<Assets<Image>>().add(texture)];
        world.insert_batch(entities.iter().map(|&entity| (entity, EffectMaterial { images: images.clone() })));
    }
    // Hanabi spawns nothing in the first few frames, while it builds its pipelines.
    for _ in 0..LIFETIME_SECONDS * STEPS_PER_SECOND + 10 {
        headless::frame(app)?;
    }
    if options.mode == Mode::Frame {
        app.world_mut().insert_batch(entities.into_iter().map(|entity| (entity, Visibility::Visible)));
    }
    Ok(())
}

fn run(options: &Options) -> Result {
    let color = effect::color(options.particles, options.pixels);
    let format = options.format.unwrap_or(Format::fastest_for(color)).texture_format();
    let mut app = headless::app(options.check.is_some());
    let target = spawn_camera(app.world_mut(), format);
    if options.mode != Mode::Empty {
        spawn_steady_effect(&mut app, options)?;
    }
    // The draw pipelines compile on first use, which must not be timed.
    for _ in 0..5 {
        headless::frame(&mut app)?;
    }

    let timestamps =
        (options.mode == Mode::Simulate).then(|| Timestamps::start(&mut app, options.frames)).transpose()?;
    let on_the_wall = headless::time_frames(&mut app, options.frames)?;
    let mut times = timestamps.map_or(Ok(on_the_wall), |timestamps| timestamps.read(&app))?;
    times.sort_by(f64::total_cmp);

    let percentile = |percent: usize| times[(times.len() * percent).div_ceil(100) - 1];
    let mut report = serde_json::json!({
        "median_ms": percentile(50),
        "p95_ms": percentile(95),
        "adapter": app.world().resource::<RenderAdapterInfo>().name,
        "format": format!("{format:?}"),
    });
    if options.out.is_some() || options.check.is_some() {
        let picture = headless::picture(&mut app, &target)?;
        if let Some(path) = &options.out {
            picture.save(path).map_err(|error| format!("cannot write {}: {error}", path.display()))?;
        }
        if let Some(path) = &options.check {
            report["alive"] = headless::live_count(&app)?.into();
            report["difference"] = pictures::difference(&picture, &open(path)?.to_rgb8())?.into();
        }
    }
    println!("{report}");
    Ok(())
}

fn main() -> ExitCode {
    match run(&Options::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {}", error.to_string().trim_end());
            ExitCode::FAILURE
        }
    }
}
