//! Apps that get their libraries and tools from a repository, with a JDK and no SDK.

use crate::support::{Outcome, Sandbox, run};

impl Sandbox {
    fn without_sdk(&self, arguments: &str) -> Outcome {
        let mut apkiln = self.with_mirror();
        apkiln.env_remove("ANDROID_HOME").env_remove("ANDROID_SDK_ROOT");
        apkiln.env("APKILN_JAVA_IDLE", "5");
        run(apkiln.args(arguments.split_whitespace())).succeeds()
    }

    /// Builds the project in `app/` from what `fetch` brought, and returns its classes as dexdump prints them.
    fn classes_offline(&self) -> String {
        self.without_sdk("fetch app");
        let built = self.without_sdk("build app --offline --locked --unsigned -o app.apk");
        built.says("warning[stand-in-platform]").says("org.robolectric:android-all");
        run(self.command("dexdump").arg("app.apk")).succeeds().stdout
    }
}

#[test]
fn an_app_in_rust_gets_a_library_by_one_line() {
    let sandbox = Sandbox::new();
    sandbox.without_sdk("new app --template rust");
    sandbox.without_sdk("add androidx.games:games-activity:4.4.0 --dir app");
    assert!(sandbox.classes_offline().contains("'Lcom/google/androidgamesdk/GameActivity;'"));
}

#[test]
#[ignore = "turning its 50 libraries into dex takes a minute, the first time"]
fn a_new_app_gets_material_by_one_command() {
    let sandbox = Sandbox::new();
    sandbox.without_sdk("new app");
    sandbox.without_sdk("add com.google.android.material:material:1.13.0 --dir app");
    assert!(sandbox.classes_offline().contains("'Lcom/google/android/material/button/MaterialButton;'"));
}
