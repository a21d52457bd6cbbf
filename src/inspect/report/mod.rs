//! One self-contained page about an app. The template escapes every name and string that the app brings.

mod audit;
mod drawing;
mod images;
mod sizes;
mod translations;
mod treemap;

use base64ct::{Base64, Encoding};
use minijinja::value::Serde;
use minijinja::{Environment, UndefinedBehavior};
use serde::Serialize;
use sha2::{Digest, Sha256};

pub(crate) use self::audit::Audit;
use super::catalog::Catalog;
use super::{App, Packaging, spell};
use crate::diagnostic::{Code, Diagnostic};
use crate::model::config::Device;
use crate::model::xml::{Element, SdkRange};
use crate::model::{Config, Item, Value};
use crate::source::{self, Span, file_name};

const PAGE: &str = include_str!("../../../templates/report/page.html");
const STYLE: &str = include_str!("../../../templates/report/style.css");
const SCRIPT: &str = include_str!("../../../templates/report/languages.js");

#[derive(Serialize)]
struct Page<'p> {
    label: String,
    id: &'p str,
    version_name: Option<String>,
    version_code: Option<String>,
    min_sdk: u16,
    target_sdk: u16,
    icon: Option<String>,
    is_project: bool,
    resources: usize,
    sizes: sizes::Sizes,
    translations: translations::Translations,
    images: images::Images,
    audit: &'p Audit,
    style: &'static str,
    script: &'static str,
    /// The page's policy lets nothing run but the script that has this digest.
    script_digest: String,
    apkiln: &'static str,
}

/// The page as HTML. The files of the app's resources must be loaded.
pub(crate) fn page(app: &App, audit: &Audit) -> Result<String, Diagnostic> {
    let catalog = Catalog::of(app)?;
    let device = Device::parse("phone").unwrap_or_else(|_| Device::new(*Config::DEFAULT));
    let text = |element: &Element, name| {
        let attribute = element.android(name)?;
        let item = attribute.compiled.unwrap_or(Item::Text(attribute.value));
        let item = if let Some(Value::Item(target)) = catalog.final_value(&item, &device) { *target } else { item };
        Some(item.text().map_or_else(|| catalog.spell(&item), str::to_owned))
    };
    let sdk = SdkRange::of(&app.manifest);
    let application = app.manifest.named("application").next();
    let painter = drawing::Painter { catalog: &catalog, device: &device };
    let icon = application.and_then(|application| application.android("icon")?.compiled);
    let page = Page {
        label: application.and_then(|one| text(one, "label")).unwrap_or_else(|| app.package().to_owned()),
        id: app.package(),
        version_name: text(&app.manifest, "versionName"),
        version_code: text(&app.manifest, "versionCode"),
        min_sdk: sdk.min.0,
        target_sdk: sdk.target.0,
        icon: icon.and_then(|icon| painter.thumbnail(catalog.follow(catalog.target(&icon)?, &device).last()?.0)),
        is_project: app.packaging == Packaging::Project,
        resources: catalog.resources().len(),
        sizes: sizes::measure(app, &catalog),
        translations: translations::coverage(&catalog),
        images: images::survey(app, &painter),
        audit,
        style: STYLE,
        script: SCRIPT,
        script_digest: Base64::encode_string(&Sha256::digest(SCRIPT)),
        apkiln: env!("CARGO_PKG_VERSION"),
    };
    let mut templates = Environment::new();
    templates.set_undefined_behavior(UndefinedBehavior::Strict);
    templates.add_filter("bytes", spell::size);
    // The name's ending turns escaping on.
    let html = templates.render_named_str("report.html", PAGE, Serde(&page));
    html.map_err(|error| Diagnostic::error(Code::Io, format!("cannot write the report: {error}")))
}

/// The name of the library that holds the file which diagnostics call `name`.
fn library_of(name: &str) -> Option<&str> {
    let library = file_name(source::library_of(name)?);
    library.strip_suffix(".aar").or(Some(library))
}

fn library_at(span: Span<'_>) -> Option<&str> {
    library_of(span.source()?.name())
}

/// `part` of `whole` in percent, to a tenth. It is 100 only for all of it.
fn percent(part: u64, whole: u64) -> f64 {
    (1000.0 * part as f64 / whole.max(1) as f64).floor() / 10.0
}
