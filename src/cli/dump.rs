//! `apkiln dump`.

use std::path::PathBuf;

use super::console::Console;
use crate::diagnostic::{OrReport, Reported};
use crate::inspect::{App, Topic};
use crate::package::MANIFEST;
use crate::source::Arena;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(subcommand)]
    topic: Subcommand,

    /// Print JSON: one document for each app and file
    #[arg(long, global = true)]
    json: bool,
}

#[derive(clap::Subcommand)]
#[command(rename_all = "lower")]
enum Subcommand {
    /// What a store reads from the manifest
    Badging {
        /// List `<meta-data>` too
        #[arg(long = "include-meta-data")]
        meta_data: bool,
        #[command(flatten)]
        apps: Apps,
    },
    /// The permissions that the manifest asks for and defines
    Permissions(Apps),
    /// The application id
    PackageName(Apps),
    /// Every resource, with its values
    Resources {
        /// List the names alone
        #[arg(long = "no-values")]
        no_values: bool,
        /// Has no effect; aapt2 takes it
        #[arg(short = 'v')]
        verbose: bool,
        #[command(flatten)]
        apps: Apps,
    },
    /// Every configuration that a resource has
    Configurations(Apps),
    /// The strings of the resource table
    Strings(Apps),
    /// The resources that overlays may replace
    Overlayable(Apps),
    /// The styles that a style inherits from, as a Graphviz graph
    StyleParents {
        /// The style's name, without `style/`
        #[arg(long, value_name = "NAME")]
        style: String,
        #[command(flatten)]
        apps: Apps,
    },
    /// A compiled XML file as readable XML, with names in place of ids
    Xml(Documents),
    /// The tree of a compiled XML file
    XmlTree(Documents),
    /// The strings of a compiled XML file
    XmlStrings(Documents),
}

#[derive(clap::Args)]
struct Apps {
    /// APKs or app bundles
    #[arg(required = true, value_name = "APK")]
    paths: Vec<PathBuf>,
}

#[derive(clap::Args)]
struct Documents {
    /// The file's path in the APK; may be repeated
    #[arg(long = "file", value_name = "PATH", default_value = MANIFEST)]
    files: Vec<String>,
    #[command(flatten)]
    apps: Apps,
}

impl Subcommand {
    fn split(&self) -> (Vec<Topic<'_>>, &Apps) {
        fn each<'t>(documents: &'t Documents, topic: fn(&'t str) -> Topic<'t>) -> (Vec<Topic<'t>>, &'t Apps) {
            (documents.files.iter().map(|path| topic(path)).collect(), &documents.apps)
        }
        match self {
            Self::Badging { meta_data, apps } => (vec![Topic::Badging { meta_data: *meta_data }], apps),
            Self::Permissions(apps) => (vec![Topic::Permissions], apps),
            Self::PackageName(apps) => (vec![Topic::PackageName], apps),
            Self::Resources { no_values, apps, .. } => (vec![Topic::Resources { values: !no_values }], apps),
            Self::Configurations(apps) => (vec![Topic::Configurations], apps),
            Self::Strings(apps) => (vec![Topic::Strings], apps),
            Self::Overlayable(apps) => (vec![Topic::Overlayable], apps),
            Self::StyleParents { style, apps } => (vec![Topic::StyleParents { style }], apps),
            Self::Xml(documents) => each(documents, |path| Topic::Xml { path }),
            Self::XmlTree(documents) => each(documents, |path| Topic::XmlTree { path }),
            Self::XmlStrings(documents) => each(documents, |path| Topic::XmlStrings { path }),
        }
    }
}

impl Arguments {
    /// Goes on to the next app or file after a fault.
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let (topics, apps) = self.topic.split();
        for path in &apps.paths {
            let arena = Arena::default();
            let Ok(app) = App::open(path, &arena).or_report(&console.report) else { continue };
            for topic in &topics {
                let _ = match self.json {
                    true => topic.json(&app).or_report(&console.report).and_then(|json| console.print_json(&json)),
                    false => topic.text(&app).or_report(&console.report).and_then(|text| console.print(text)),
                };
            }
        }
        console.report.check()
    }
}
