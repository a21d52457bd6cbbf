//! `minify`, `keep-rules` and `shrink-resources` under `[profile.release]`.

use super::Project;
use super::plan::Reader;
use crate::diagnostic::{Code, Diagnostic};
use crate::plan::{Plan, Rules, Setting};

const DEFAULT_RULES: &str = "proguard-android-optimize.txt";

impl Project {
    /// In a Gradle project, these win over what the scripts say.
    pub(super) fn add_shrinking(&self, plan: &mut Plan, read: &Reader) {
        let settings = self.settings.profile(plan.variant.profile);
        let Plan { dexing, resources, application, .. } = plan;
        if let Some(minify) = &settings.minify {
            dexing.minify = read.setting(minify);
            resources.shrink.value &= dexing.minify.value;
        }
        if dexing.minify.value && dexing.rules.is_empty() {
            dexing.rules.push(Setting::by_default(Rules::Default(DEFAULT_RULES.into())));
        }
        dexing.rules.extend(settings.keep_rules.iter().map(|path| read.file(path).map(Rules::File)));
        if let Some(shrink) = &settings.shrink_resources {
            resources.shrink = read.setting(shrink);
        }

        if dexing.minify.value && application.code.is_none() {
            let error = Diagnostic::error(Code::BadSetting, "this project compiles no code for R8 to shrink");
            read.report.push(error.at(&dexing.minify).help("name its sources under `[java]` or `[kotlin]`"));
        }
        if resources.shrink.value && !dexing.minify.value {
            let error = Diagnostic::error(Code::BadSetting, "resources can be shrunk only if the code is");
            let error = error.at(&resources.shrink).note("until then, the `R` classes name every resource");
            read.report.push(error.help("turn `minify` on too"));
        }
    }
}
