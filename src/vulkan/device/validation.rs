//! What the validation layer reports.

use std::{
    ffi::c_void,
    sync::{Arc, Mutex},
};

use ash::vk;

use crate::{
    error::{Error, ErrorKind, Result},
    mutex::lock,
};

/// An older loader asks each device for a function that a newer layer knows to belong to the instance. The layer warns
/// of that, but the lookup is valid, and no program can prevent it.
const LOADERS_LOOKUP: &str = "WARNING-vkGetDeviceProcAddr-device";

/// The validation layer's warnings and errors. It outlives its [`Gpu`](crate::Gpu), so it can be checked after
/// teardown.
#[derive(Debug, Clone, Default)]
pub struct ValidationLog(Arc<Mutex<Messages>>);

#[derive(Debug, Default)]
struct Messages {
    list: Vec<String>,
    /// Whether they are provoked on purpose. All are then kept, however many there are.
    are_captured: bool,
}

impl ValidationLog {
    /// A fault in the frame loop repeats without end, and the first reports are the useful ones.
    const LIMIT: usize = 1000;

    /// The messages so far, oldest first.
    pub fn messages(&self) -> Vec<String> {
        lock(&self.0).list.clone()
    }

    /// Fails, quoting the first message, if there is any.
    pub fn check(&self) -> Result<()> {
        match lock(&self.0).list.as_slice() {
            [] => Ok(()),
            all @ [first, ..] => Err(Error::new(
                ErrorKind::Validation,
                format!("the validation layer reported {} problem(s), the first being: {first}", all.len()),
            )),
        }
    }

    /// Runs `work`, and returns all the messages that it causes instead of keeping them in the log.
    pub(crate) fn capture(&self, work: impl FnOnce() -> Result<()>) -> Result<Vec<String>> {
        let earlier = std::mem::replace(&mut *lock(&self.0), Messages { list: Vec::new(), are_captured: true });
        let outcome = work();
        let caused = std::mem::replace(&mut *lock(&self.0), earlier);
        outcome.map(|()| caused.list)
    }

    /// A messenger made from this must be destroyed while some clone of the log is alive.
    pub(super) fn messenger_info(&self) -> vk::DebugUtilsMessengerCreateInfoEXT<'_> {
        use vk::DebugUtilsMessageSeverityFlagsEXT as Severity;
        vk::DebugUtilsMessengerCreateInfoEXT::default()
            .message_severity(Severity::WARNING | Severity::ERROR)
            .message_type(vk::DebugUtilsMessageTypeFlagsEXT::VALIDATION)
            .pfn_user_callback(Some(receive))
            .user_data(Arc::as_ptr(&self.0).cast_mut().cast())
    }
}

unsafe extern "system" fn receive(
    _: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    log: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: the layer passes valid data with null or terminated strings, and `log` is the pointer from
    // `messenger_info`, whose log the instance keeps alive.
    let (id, text, log) =
        unsafe { ((*data).message_id_name_as_c_str(), (*data).message_as_c_str(), &*log.cast::<Mutex<Messages>>()) };
    let [id, text] = [id, text].map(|part| part.unwrap_or_default().to_string_lossy());
    let mut log = lock(log);
    if (log.are_captured || log.list.len() < ValidationLog::LIMIT) && id != LOADERS_LOOKUP {
        log.list.push(format!("[{id}] {}", text.trim_end()));
    }
    vk::FALSE
}

#[cfg(test)]
mod tests {
    use crate::vulkan::testing::validated_device;

    #[test]
    fn the_loaders_lookup_of_an_instance_function_is_no_fault() {
        let device = validated_device();
        let name = c"vkGetPhysicalDeviceProperties";
        // SAFETY: any name may be looked up.
        unsafe { device.instance.raw.get_device_proc_addr(device.raw.handle(), name.as_ptr()) };
        device.validation_log().check().unwrap();
    }
}
