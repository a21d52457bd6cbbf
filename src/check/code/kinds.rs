//! The descriptors of the classes that several checks ask about, and how messages spell a class.

pub(super) const ACTIVITY: &str = "Landroid/app/Activity;";
pub(super) const APPLICATION: &str = "Landroid/app/Application;";
pub(super) const ASYNC_TASK: &str = "Landroid/os/AsyncTask;";
pub(super) const CONTEXT: &str = "Landroid/content/Context;";
pub(super) const RECEIVER: &str = "Landroid/content/BroadcastReceiver;";
pub(super) const SERVICE: &str = "Landroid/app/Service;";
pub(super) const VIEW: &str = "Landroid/view/View;";
pub(super) const FRAGMENTS: [&str; 3] =
    ["Landroidx/fragment/app/Fragment;", "Landroid/app/Fragment;", "Landroid/support/v4/app/Fragment;"];

/// `Lorg/example/Main;` for `org.example.Main`.
pub(super) fn descriptor(name: &str) -> String {
    format!("L{};", name.replace('.', "/"))
}

/// `org/example/Main$1` for `Lorg/example/Main$1;`.
pub(super) fn internal_name(class: &str) -> &str {
    class.strip_prefix('L').and_then(|name| name.strip_suffix(';')).unwrap_or(class)
}

/// `org.example.Main$1`.
pub(super) fn full_name(class: &str) -> String {
    internal_name(class).replace('/', ".")
}

/// `Main$1`.
pub(super) fn simple_name(class: &str) -> &str {
    internal_name(class).rsplit('/').next().unwrap_or(class)
}

/// `org/example`.
pub(super) fn package(class: &str) -> &str {
    internal_name(class).rsplit_once('/').map_or("", |(package, _)| package)
}

/// `org/example/Main`: the class in whose source this one was written, or for which a tool made it.
pub(super) fn outermost(class: &str) -> &str {
    let name = internal_name(class);
    name.split(['$', '-']).next().unwrap_or(name)
}
