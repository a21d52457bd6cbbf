//! A native activity that writes to the log and passes all input back to Android.
//!
//! It has no dependencies. For a window to draw in, use the `android-activity` crate or one that builds on it,
//! such as `winit`, in place of all but `mod r`.

use std::ffi::{CString, c_char, c_int, c_void};
use std::ptr::null_mut;

/// The ids of the resources in `res/`.
mod r {
    include!(concat!(env!("OUT_DIR"), "/r.rs"));
}

/// The start of the NDK's `ANativeActivity`.
#[repr(C)]
pub struct Activity {
    callbacks: *mut Callbacks,
}

/// The start of the NDK's `ANativeActivityCallbacks`.
#[repr(C)]
struct Callbacks {
    lifecycle_and_window: [*const c_void; 11],
    input_queue_created: Option<unsafe extern "C" fn(*mut Activity, *mut c_void)>,
    input_queue_destroyed: Option<unsafe extern "C" fn(*mut Activity, *mut c_void)>,
}

type LooperCallback = unsafe extern "C" fn(c_int, c_int, *mut c_void) -> c_int;

#[cfg_attr(target_os = "android", link(name = "android"), link(name = "log"))]
unsafe extern "C" {
    fn __android_log_write(priority: c_int, tag: *const c_char, text: *const c_char) -> c_int;
    fn ALooper_forThread() -> *mut c_void;
    fn AInputQueue_attachLooper(
        queue: *mut c_void,
        looper: *mut c_void,
        id: c_int,
        f: LooperCallback,
        data: *mut c_void,
    );
    fn AInputQueue_detachLooper(queue: *mut c_void);
    fn AInputQueue_getEvent(queue: *mut c_void, event: *mut *mut c_void) -> i32;
    fn AInputQueue_preDispatchEvent(queue: *mut c_void, event: *mut c_void) -> i32;
    fn AInputQueue_finishEvent(queue: *mut c_void, event: *mut c_void, handled: c_int);
}

/// Android calls this when it creates the activity.
///
/// # Safety
/// `activity` is the one that Android passes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ANativeActivity_onCreate(
    activity: *mut Activity,
    _state: *mut c_void,
    _size: usize,
) {
    log(&format!(
        "The app's name is the resource {:#x}",
        r::string::app_name.0
    ));
    // SAFETY: Android keeps the table for as long as the activity, and leaves it to the app to fill.
    let callbacks = unsafe { &mut *(*activity).callbacks };
    callbacks.input_queue_created = Some(attach);
    callbacks.input_queue_destroyed = Some(detach);
}

fn log(text: &str) {
    const INFO: c_int = 4;
    let text = CString::new(text).unwrap_or_default();
    // SAFETY: both strings end in a zero, and outlive the call.
    unsafe { __android_log_write(INFO, c"{{crate}}".as_ptr(), text.as_ptr()) };
}

unsafe extern "C" fn attach(_: *mut Activity, queue: *mut c_void) {
    // SAFETY: this is the main thread, which has a looper, and the queue lives until `detach`.
    unsafe { AInputQueue_attachLooper(queue, ALooper_forThread(), 0, on_input, queue) }
}

unsafe extern "C" fn detach(_: *mut Activity, queue: *mut c_void) {
    // SAFETY: the queue lives until this returns.
    unsafe { AInputQueue_detachLooper(queue) }
}

/// Android stops an app that leaves its input unanswered.
unsafe extern "C" fn on_input(_: c_int, _: c_int, queue: *mut c_void) -> c_int {
    let mut event = null_mut();
    // SAFETY: the queue is attached, and each event goes back to it once.
    unsafe {
        while AInputQueue_getEvent(queue, &mut event) >= 0 {
            if AInputQueue_preDispatchEvent(queue, event) == 0 {
                AInputQueue_finishEvent(queue, event, 0);
            }
        }
    }
    1
}
