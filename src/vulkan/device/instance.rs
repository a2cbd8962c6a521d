//! The loader, the instance and the validation layer.

use std::{
    ffi::{CStr, c_char},
    path::PathBuf,
    sync::OnceLock,
};

use ash::{ext, khr, vk};

use super::{result::Context, validation::ValidationLog};
use crate::error::{Error, ErrorKind, Result};

const LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";

/// The first turns on synchronization validation, and the second makes it follow what shaders read and write. The
/// message limit is off, because it would hide a report that the barrier proof provokes many times.
const LAYER_SETTINGS: [(&CStr, vk::Bool32); 3] = [
    (c"validate_sync", vk::TRUE),
    (c"syncval_shader_accesses_heuristic", vk::TRUE),
    (c"enable_message_limit", vk::FALSE),
];

pub struct Instance {
    pub raw: ash::Instance,
    pub has_debug_utils: bool,
    pub log: ValidationLog,
    messenger: Option<(ext::debug_utils::Instance, vk::DebugUtilsMessengerEXT)>,
    owned: bool,
}

/// The Vulkan loader. It stays loaded, since unloading a driver that has started threads is rarely safe.
pub fn loader() -> Result<&'static ash::Entry> {
    static LOADER: OnceLock<Result<ash::Entry>> = OnceLock::new();
    let loaded = LOADER.get_or_init(|| {
        // SAFETY: this runs the initializers of the system's Vulkan loader, which is trusted as any driver is.
        let loaded = unsafe {
            ash::Entry::load()
                .or_else(|error| unsearched_loaders().find_map(|path| ash::Entry::load_from(path).ok()).ok_or(error))
        };
        loaded.map_err(|error| {
            let remedy = if cfg!(target_os = "macos") {
                "install the Vulkan SDK"
            } else {
                "install it with your graphics driver (on Debian and Ubuntu: libvulkan1)"
            };
            Error::new(ErrorKind::Unavailable, format!("no Vulkan loader ({error}); {remedy}"))
        })
    });
    loaded.as_ref().map_err(Clone::clone)
}

/// Where the SDK and Homebrew put the loader on macOS. The system's library search does not look there.
fn unsearched_loaders() -> impl Iterator<Item = PathBuf> {
    let prefixes = std::env::var_os("VULKAN_SDK").into_iter().chain(["/usr/local".into(), "/opt/homebrew".into()]);
    prefixes.filter(|_| cfg!(target_os = "macos")).map(|prefix| PathBuf::from(prefix).join("lib/libvulkan.1.dylib"))
}

pub fn no_driver() -> Error {
    let remedy = "install your graphics driver, or a software one (on Debian and Ubuntu: mesa-vulkan-drivers)";
    Error::new(ErrorKind::Unavailable, format!("no Vulkan device was found; {remedy}"))
}

pub fn has_extension(extensions: &[vk::ExtensionProperties], name: &CStr) -> bool {
    extensions.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name))
}

impl Instance {
    pub fn new(validate: bool, surface_extensions: &[&CStr]) -> Result<Self> {
        let entry = loader()?;
        // SAFETY: a query with no preconditions.
        let available = unsafe { entry.enumerate_instance_extension_properties(None) }.context("listing extensions")?;
        let has_debug_utils = validate || has_extension(&available, ext::debug_utils::NAME);
        // The loader lists MoltenVK only if this extension is enabled.
        let portability = has_extension(&available, khr::portability_enumeration::NAME);

        let mut extensions = surface_extensions.to_vec();
        extensions.extend(has_debug_utils.then_some(ext::debug_utils::NAME));
        extensions.extend(portability.then_some(khr::portability_enumeration::NAME));
        let layer_extension = validate.then(|| settings_extension(entry)).transpose()?;
        extensions.extend(layer_extension);
        let extensions: Vec<*const c_char> = extensions.iter().map(|name| name.as_ptr()).collect();

        let log = ValidationLog::default();
        let application = vk::ApplicationInfo::default().engine_name(c"Lutin").api_version(vk::API_VERSION_1_3);
        let mut info =
            vk::InstanceCreateInfo::default().application_info(&application).enabled_extension_names(&extensions);
        if portability {
            info = info.flags(vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR);
        }

        let layers = [LAYER.as_ptr()];
        let settings = LAYER_SETTINGS.each_ref().map(|(name, value)| {
            let setting = vk::LayerSettingEXT::default().layer_name(LAYER).setting_name(name);
            // `values` would set the count to the length in bytes.
            vk::LayerSettingEXT {
                value_count: 1,
                ..setting.ty(vk::LayerSettingTypeEXT::BOOL32).values(bytemuck::bytes_of(value))
            }
        });
        let mut settings = vk::LayerSettingsCreateInfoEXT::default().settings(&settings);
        let mut features = vk::ValidationFeaturesEXT::default()
            .enabled_validation_features(&[vk::ValidationFeatureEnableEXT::SYNCHRONIZATION_VALIDATION]);
        // A messenger in the create info covers the instance's creation and destruction, when leaks are reported.
        let mut messenger = log.messenger_info();
        if let Some(extension) = layer_extension {
            info = info.enabled_layer_names(&layers).push_next(&mut messenger);
            info = if extension == ext::layer_settings::NAME {
                info.push_next(&mut settings)
            } else {
                info.push_next(&mut features)
            };
        }

        // SAFETY: all that `info` points to outlives the call, and the log is kept until the instance is destroyed.
        let create = |info| unsafe { entry.create_instance(&info, None) };
        let created = create(info).or_else(|code| match code {
            // An older loader refuses an extension that it has not heard of. The layer still reads its settings.
            vk::Result::ERROR_EXTENSION_NOT_PRESENT if validate => {
                create(info.enabled_extension_names(&extensions[..extensions.len() - 1]))
            }
            code => Err(code),
        });
        let raw = match created {
            Err(vk::Result::ERROR_INCOMPATIBLE_DRIVER | vk::Result::ERROR_EXTENSION_NOT_PRESENT) => {
                return Err(no_driver());
            }
            Err(vk::Result::ERROR_LAYER_NOT_PRESENT) => return Err(no_layer()),
            created => created.context("creating the instance")?,
        };
        let mut instance = Self { raw, has_debug_utils, log: log.clone(), messenger: None, owned: true };
        if validate {
            let utils = ext::debug_utils::Instance::new(entry, &instance.raw);
            // SAFETY: the extension is enabled, and the messenger is destroyed before the log.
            let messenger = unsafe { utils.create_debug_utils_messenger(&log.messenger_info(), None) };
            instance.messenger = Some((utils, messenger.context("listening to the validation layer")?));
        }
        Ok(instance)
    }

    /// Someone else's instance, which is never destroyed from here.
    pub fn borrowed(raw: ash::Instance, has_debug_utils: bool) -> Self {
        Self { raw, has_debug_utils, log: ValidationLog::default(), messenger: None, owned: false }
    }

    pub fn validates(&self) -> bool {
        self.messenger.is_some()
    }
}

fn no_layer() -> Error {
    let remedy = "install the Vulkan SDK, or point VK_LAYER_PATH at a recent layer";
    Error::new(ErrorKind::Unavailable, format!("the validation layer VK_LAYER_KHRONOS_validation is missing; {remedy}"))
}

/// The extension through which the installed layer takes its settings.
fn settings_extension(entry: &ash::Entry) -> Result<&'static CStr> {
    // SAFETY: a query with a terminated name.
    let offered = unsafe { entry.enumerate_instance_extension_properties(Some(LAYER)) }.map_err(|_| no_layer())?;
    [ext::layer_settings::NAME, ext::validation_features::NAME]
        .into_iter()
        .find(|name| has_extension(&offered, name))
        .ok_or_else(no_layer)
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: every device and surface holds this instance, so they are gone.
        unsafe {
            if let Some((utils, messenger)) = &self.messenger {
                utils.destroy_debug_utils_messenger(*messenger, None);
            }
            if self.owned {
                self.raw.destroy_instance(None);
            }
        }
    }
}
