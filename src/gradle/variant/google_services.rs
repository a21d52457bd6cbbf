//! What the plugin `com.google.gms.google-services` does: it makes strings of `google-services.json`, for Firebase.

use std::path::PathBuf;

use serde_json::Value as Json;

use super::AndroidVariant;
use crate::diagnostic::{Code, Diagnostic};
use crate::gradle::dsl::Plugin;
use crate::gradle::eval::{Evaluator, Flow};
use crate::gradle::names;
use crate::plan::{Plan, ResValue, Setting, Variant};
use crate::source::InputFile;

const FILE_NAME: &str = "google-services.json";
/// The kind of OAuth client that a server uses.
const WEB_CLIENT: u64 = 3;

impl<'a> Evaluator<'a> {
    pub(super) fn plan_google_services(&mut self, app: &AndroidVariant, plan: &mut Plan) -> Flow<'a, ()> {
        let project = self.project_of(app.block);
        if self.applies(project, Plugin::GoogleServices).is_none() {
            return Ok(());
        }
        // A flavour that does without Google's services turns the plugin's task off.
        let task = names::joined("process", &plan.variant.name) + "GoogleServices";
        let task = self.plugin_task(project, self.arena.str(&task))?;
        if self.switch(task, "enabled").is_some_and(|is_on| !is_on.value) {
            return Ok(());
        }
        let options = self.block(project, "extensions.googleServices")?;
        let is_required = self.word(options, "missingGoogleServicesStrategy").is_none_or(|it| it.value == "ERROR");
        let folder = self.host.absolute(&plan.application.folder);
        let mut places = folders(&plan.variant).into_iter().map(|below| folder.join(below).join(FILE_NAME));
        let Some(path) = places.find(|path| self.host.consult(path).is_file()) else {
            let error = Diagnostic::error(Code::MissingInput, format!("this plugin needs a `{FILE_NAME}`"));
            let place = plan.application.folder.join(FILE_NAME);
            let help = format!("download the app's from Firebase's console, and save it as `{}`", place.display());
            if is_required {
                self.stop_for(project, Plugin::GoogleServices, error.note(help));
            }
            return Ok(());
        };
        let path = self.host.shown(&path);
        let id = plan.app.id.as_ref().map_or("", |id| id.as_str());
        let text = InputFile::on_disk(&path, self.arena).read_text(self.arena);
        let fault = |message: String| Diagnostic::error(Code::BadSetting, message).at(&*path);
        match text.and_then(|source| strings(source.text(), id).map_err(fault)) {
            Ok(strings) => {
                let value = |(name, value): (&str, _)| ResValue { kind: "string".into(), name: name.into(), value };
                plan.application.res_values.extend(strings.into_iter().map(|it| Setting::at(value(it), &*path)));
            }
            Err(error) => self.error(error),
        }
        Ok(())
    }
}

/// Where in the module the file is looked for: in deeper folders first, and last in the module's own.
fn folders(variant: &Variant) -> Vec<PathBuf> {
    let build_type = &variant.build_type;
    let all_flavors = variant.name.get(..variant.name.len().saturating_sub(build_type.len())).unwrap_or_default();
    let ending = variant.name.get(all_flavors.len()..).unwrap_or_default();
    let mut folders = vec![
        format!("src/{all_flavors}/{build_type}"),
        format!("src/{build_type}/{all_flavors}"),
        format!("src/{all_flavors}"),
        format!("src/{build_type}"),
        format!("src/{}", variant.name),
    ];
    let mut nested = "src".to_owned();
    for flavor in &variant.flavors {
        nested = format!("{nested}/{}", flavor.name);
        folders.extend([nested.clone(), format!("{nested}/{build_type}"), format!("{nested}{ending}")]);
    }
    let mut folders: Vec<PathBuf> = folders.into_iter().chain([String::new()]).map(PathBuf::from).collect();
    folders.sort_by_key(|folder| std::cmp::Reverse(folder.components().count()));
    folders
}

/// The name and the text of each string, for the app `id`.
fn strings(text: &str, id: &str) -> Result<Vec<(&'static str, String)>, String> {
    let all: Json = serde_json::from_str(text).map_err(|error| format!("this is not JSON: {error}"))?;
    let items = |list: &Json| list.as_array().cloned().unwrap_or_default().into_iter();
    let is_this_app = |client: &Json| client["client_info"]["android_client_info"]["package_name"] == id;
    let client = items(&all["client"]).find(is_this_app).ok_or_else(|| format!("this has no client for `{id}`"))?;
    let services = &client["services"];
    if services["analytics_service"]["analytics_property"].is_object() {
        return Err("apkiln does not build the tracker of Google's retired Analytics, which this names".into());
    }
    let project = &all["project_info"];
    let key = items(&client["api_key"]).map(|key| key["current_key"].clone()).find(Json::is_string).unwrap_or_default();
    let web_client = items(&client["oauth_client"]).find(|it| it["client_type"] == WEB_CLIENT).unwrap_or_default();
    let has_maps = matches!(services["maps_service"]["status"].to_string().trim_matches('"'), "2");

    let required = [
        ("gcm_defaultSenderId", &project["project_number"]),
        ("project_id", &project["project_id"]),
        ("google_app_id", &client["client_info"]["mobilesdk_app_id"]),
        ("google_api_key", &key),
        ("google_crash_reporting_api_key", &key),
    ];
    if let Some((name, _)) = required.iter().find(|(_, value)| value.is_null()) {
        return Err(format!("this has no value for the string `{name}`"));
    }
    let optional = [
        ("firebase_database_url", &project["firebase_url"]),
        ("google_storage_bucket", &project["storage_bucket"]),
        ("default_web_client_id", &web_client["client_id"]),
        ("google_maps_key", if has_maps { &key } else { &Json::Null }),
    ];
    let given = required.into_iter().chain(optional).filter(|(_, value)| !value.is_null());
    Ok(given.map(|(name, value)| (name, value.as_str().map_or_else(|| value.to_string(), str::to_owned))).collect())
}
