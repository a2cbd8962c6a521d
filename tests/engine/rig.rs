use std::ops::{Deref, DerefMut};

use glam::Vec3;
use lutin::{
    DrawPath, Effect, FrameReport, Gpu, GpuOptions, Particle, Picture, Renderer, Settings, Simulation, ValidationLog,
    Value,
};

pub const RATES: [f64; 3] = [15.0, 60.0, 240.0];

/// Ten pixels a metre in a picture 100 high, with the origin in the middle.
pub const FLAT_CAMERA: &str = "camera = { position = [0, 0, 5], fov = 90, projection = 'orthographic' }\n";

pub fn gpu() -> Gpu {
    let mut options = GpuOptions::default();
    options.validate = true;
    Gpu::new(&options).unwrap()
}

/// Whether it has a software driver's kernels and rules. `scripts/test` gives most runs a GPU's instead.
pub fn has_software_shape(gpu: &Gpu) -> bool {
    let is_as_gpu =
        cfg!(feature = "fault-injection") && std::env::var("LUTIN_SHAPE").is_ok_and(|it| it.starts_with("gpu"));
    gpu.info().kind == lutin::DeviceKind::Cpu && !is_as_gpu
}

/// The bits of a pixel that the rasterizer keeps of a vertex's position.
#[allow(unsafe_code, reason = "Lutin itself has no use for this limit")]
pub fn subpixel_bits(gpu: &Gpu) -> u32 {
    // SAFETY: plain queries on an instance that lives only within this block.
    unsafe {
        let entry = lutin::ash::Entry::load().unwrap();
        let instance = entry.create_instance(&Default::default(), None).unwrap();
        let devices = instance.enumerate_physical_devices().unwrap();
        let all: Vec<_> = devices.iter().map(|&device| instance.get_physical_device_properties(device)).collect();
        instance.destroy_instance(None);
        let is_it = |name: &std::ffi::CStr| name.to_string_lossy() == gpu.info().name;
        all.iter().find(|it| is_it(it.device_name_as_c_str().unwrap())).unwrap().limits.sub_pixel_precision_bits
    }
}

pub fn effect(text: &str) -> Effect {
    Effect::parse(&format!("format = 1\n{text}")).unwrap()
}

/// An effect with the other `files` that it names.
pub fn effect_with_files(text: &str, files: &[(&'static str, &[u8])]) -> Effect {
    let mut files = Vec::from_iter(files.iter().map(|&(name, bytes)| (name, bytes.to_vec())));
    files.push(("effect.toml", format!("format = 1\n{text}").into_bytes()));
    let read =
        move |name: &str| Ok(files.iter().find(|it| it.0 == name).ok_or(std::io::ErrorKind::NotFound)?.1.clone());
    Effect::load_from("effect.toml", read).unwrap()
}

/// A PNG file of 32 x 32 texels.
pub fn png_of(texel: impl Fn(u32, u32) -> [u8; 4]) -> Vec<u8> {
    let mut png = std::io::Cursor::new(Vec::new());
    image::RgbaImage::from_fn(32, 32, |x, y| texel(x, y).into()).write_to(&mut png, image::ImageFormat::Png).unwrap();
    png.into_inner()
}

/// Its right half has red, its top half green, and all of it blue.
pub fn quarters_png() -> Vec<u8> {
    png_of(|x, y| [if x < 16 { 0 } else { 255 }, if y < 16 { 255 } else { 0 }, 255, 255])
}

pub fn settings(change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = Settings::default();
    settings.size = [100, 100];
    change(&mut settings);
    settings
}

struct ValidationGuard(ValidationLog);

impl Drop for ValidationGuard {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.0.check().unwrap();
        }
    }
}

/// A renderer on a device of its own. Dropping it fails the test if the layer has said anything, teardown included.
pub struct Rig {
    renderer: Renderer,
    pub gpu: Gpu,
    _guard: ValidationGuard,
}

impl Deref for Rig {
    type Target = Renderer;
    fn deref(&self) -> &Renderer {
        &self.renderer
    }
}

impl DerefMut for Rig {
    fn deref_mut(&mut self) -> &mut Renderer {
        &mut self.renderer
    }
}

impl Rig {
    pub fn new(text: &str) -> Self {
        Self::with(&effect(text), settings(|_| ()))
    }

    pub fn with(effect: &Effect, settings: Settings) -> Self {
        let gpu = gpu();
        Self {
            renderer: Renderer::new(&gpu, effect, settings).unwrap(),
            _guard: ValidationGuard(gpu.validation()),
            gpu,
        }
    }

    /// With no effect of its own, and seen as by `FLAT_CAMERA`.
    pub fn empty() -> Self {
        let gpu = gpu();
        let mut renderer = Renderer::empty(&gpu, settings(|_| ())).unwrap();
        renderer.set_camera(effect(&format!("{FLAT_CAMERA}[[emitter]]")).camera());
        Self { renderer, _guard: ValidationGuard(gpu.validation()), gpu }
    }

    pub fn change(&mut self, change: impl FnOnce(&mut Settings)) {
        let mut settings = self.settings();
        change(&mut settings);
        self.set_settings(settings).unwrap();
    }

    pub fn edit(&mut self, key: &str, value: impl Into<Value>) {
        let mut effect = self.effect().clone();
        effect.set(key, value).unwrap();
        self.set_effect(&effect).unwrap();
    }

    /// Starts another effect from time zero, seen from its own camera and with no emitter moved.
    pub fn load(&mut self, effect: &Effect) {
        self.set_effect(effect).unwrap();
        let get = |index, key| effect.get(&format!("emitter.{index}.{key}"));
        for (name, position) in (0..).map_while(|index| get(index, "name").zip(get(index, "position"))) {
            let position = position.as_numbers().unwrap();
            self.move_emitter(name.as_str().unwrap(), [0, 1, 2].map(|axis| position[axis] as f32)).unwrap();
        }
        self.restart().unwrap();
        self.set_camera(effect.camera());
    }

    pub fn after(&mut self, seconds: f64) -> Vec<Particle> {
        self.simulate(seconds).unwrap();
        self.particles().unwrap()
    }

    pub fn picture(&mut self) -> LinearImage {
        LinearImage::of(&self.render().unwrap())
    }

    pub fn report(&mut self) -> FrameReport {
        self.draw().unwrap();
        self.wait().unwrap();
        self.reports().pop().unwrap()
    }

    pub fn paths(&self) -> Vec<DrawPath> {
        paths_of(&self.gpu)
    }
}

/// Every path that the device has, but for `auto`.
pub fn paths_of(gpu: &Gpu) -> Vec<DrawPath> {
    let has = |path: &DrawPath| match path {
        DrawPath::Auto => false,
        DrawPath::Geometry => gpu.info().geometry_shaders,
        DrawPath::Mesh => gpu.info().mesh_shaders,
        _ => true,
    };
    DrawPath::ALL.iter().copied().filter(has).collect()
}

/// Runs `test` from time zero at each step rate, on the GPU and on the CPU.
pub fn each_way(text: &str, rates: &[f64], test: impl Fn(&mut Rig)) {
    each_way_with(&effect(text), rates, test);
}

pub fn each_way_with(effect: &Effect, rates: &[f64], test: impl Fn(&mut Rig)) {
    let mut rig = Rig::with(effect, settings(|_| ()));
    for &simulation in Simulation::ALL {
        for &rate in rates {
            eprintln!("{simulation} at {rate} Hz");
            rig.change(|it| (it.simulation, it.step_rate) = (simulation, rate));
            rig.load(effect);
            test(&mut rig);
        }
    }
}

/// Runs `test` on the picture of each draw path.
pub fn on_each_path(rig: &mut Rig, test: impl Fn(&LinearImage)) {
    for path in rig.paths() {
        eprintln!("drawn by {path}");
        rig.change(|it| it.draw = path);
        test(&rig.picture());
    }
}

pub fn position(particle: &Particle) -> Vec3 {
    particle.position.into()
}

pub fn velocity(particle: &Particle) -> Vec3 {
    particle.velocity.into()
}

/// Those of a sorted emitter come in the order of drawing.
pub fn by_id(mut particles: Vec<Particle>) -> Vec<Particle> {
    particles.sort_by_key(|it| (it.emitter.clone(), it.instance, it.id));
    particles
}

pub fn of<'a>(particles: &'a [Particle], emitter: &str) -> Vec<&'a Particle> {
    particles.iter().filter(|it| &*it.emitter == emitter).collect()
}

pub fn mean(values: impl IntoIterator<Item = f32>) -> f32 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), it| (sum + f64::from(it), count + 1.0));
    (sum / count) as f32
}

#[track_caller]
pub fn near(actual: f32, expected: f32, within: f32) {
    assert!((actual - expected).abs() <= within, "{actual} is not within {within} of {expected}");
}

#[track_caller]
pub fn near3(actual: Vec3, expected: impl Into<Vec3>, within: f32) {
    let expected = expected.into();
    assert!(actual.distance(expected) <= within, "{actual} is not within {within} of {expected}");
}

/// A picture in linear light.
#[derive(Clone, PartialEq)]
pub struct LinearImage {
    pub width: usize,
    pub pixels: Vec<Vec3>,
}

impl LinearImage {
    pub fn of(picture: &Picture) -> Self {
        Self::from_srgb(picture.size[0] as usize, &picture.rgba)
    }

    pub fn from_srgb(width: usize, rgba: &[u8]) -> Self {
        let linear = |byte: u8| match f32::from(byte) / 255.0 {
            low if low <= 0.04045 => low / 12.92,
            high => ((high + 0.055) / 1.055).powf(2.4),
        };
        Self {
            width,
            pixels: rgba.chunks(4).map(|it| Vec3::new(linear(it[0]), linear(it[1]), linear(it[2]))).collect(),
        }
    }

    pub fn at(&self, x: usize, y: usize) -> Vec3 {
        self.pixels[y * self.width + x]
    }

    pub fn total(&self) -> Vec3 {
        self.pixels.iter().map(|it| it.as_dvec3()).sum::<glam::DVec3>().as_vec3()
    }

    /// The pixels with more than `least` of one channel.
    pub fn lit(&self, channel: usize, least: f32) -> Vec<[usize; 2]> {
        (0..self.pixels.len())
            .filter(|&i| self.pixels[i][channel] > least)
            .map(|i| [i % self.width, i / self.width])
            .collect()
    }

    /// The width and height of what is lit in one channel.
    pub fn extent(&self, channel: usize) -> [usize; 2] {
        let lit = self.lit(channel, 0.3);
        [0, 1].map(|axis| {
            lit.iter().map(|it| it[axis] + 1).max().unwrap_or(0) - lit.iter().map(|it| it[axis]).min().unwrap_or(0)
        })
    }

    /// Summed over blocks of 4 x 4. A rasterizer may snap corners to a sixteenth of a pixel, which moves one in
    /// sixteen of the smallest sprites to the next pixel.
    pub fn in_blocks(&self) -> Self {
        let width = self.width / 4;
        let block = |i: usize| (0..16).map(|j| self.at(i % width * 4 + j % 4, i / width * 4 + j / 4)).sum();
        Self { width, pixels: (0..self.pixels.len() / 16).map(block).collect() }
    }

    /// A rasterizer drew this picture, and a compute shader the other. Only the first snaps corners to its grid, which
    /// moves a few sprites to the next pixel.
    #[track_caller]
    pub fn assert_matches_computed(&self, other: &Self, gpu: &Gpu, what: &str) {
        let (difference, most) = match subpixel_bits(gpu) {
            8.. => (self.difference(other), 0.008),
            _ => (self.in_blocks().difference(&other.in_blocks()), 0.04),
        };
        assert!(difference < most, "it differs by {difference}: {what}");
    }

    /// The light that differs, as a share of all the light in `self`.
    pub fn difference(&self, other: &Self) -> f32 {
        let differing: f32 = self.pixels.iter().zip(&other.pixels).map(|(a, b)| (a - b).abs().element_sum()).sum();
        differing / self.total().element_sum()
    }
}
