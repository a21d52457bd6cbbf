//! Writes Maven repositories.

use serde_json::{Value, json};
use sha1::Digest;

use super::Sandbox;
use super::project::zipped;

pub fn sha1(bytes: impl AsRef<[u8]>) -> String {
    hex(&sha1::Sha1::digest(bytes))
}

pub fn sha256(bytes: impl AsRef<[u8]>) -> String {
    hex(&sha2::Sha256::digest(bytes))
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn parts(id: &str) -> [&str; 3] {
    let mut parts = id.splitn(3, ':');
    [(); 3].map(|()| parts.next().unwrap_or_default())
}

/// `group:name:version` as a POM writes it.
pub fn coordinates(id: &str) -> String {
    let [group, name, version] = parts(id);
    format!("<groupId>{group}</groupId><artifactId>{name}</artifactId><version>{version}</version>")
}

/// A POM's list of dependencies. Each is an id, perhaps with a space and more elements after it.
pub fn dependencies(all: &[impl AsRef<str>]) -> String {
    let element = |written: &str| {
        let (id, more) = written.split_once(' ').unwrap_or((written, ""));
        format!("<dependency>{}{more}</dependency>", coordinates(id))
    };
    format!("<dependencies>{}</dependencies>", all.iter().map(|it| element(it.as_ref())).collect::<String>())
}

/// The path of the file of `id` whose name ends so.
pub fn file_of(id: &str, ending: &str) -> String {
    let [group, name, version] = parts(id);
    format!("{}/{name}/{version}/{name}-{version}{ending}", group.replace('.', "/"))
}

/// A repository in a folder of a sandbox.
#[derive(Clone, Copy)]
pub struct Repository<'s>(pub &'s Sandbox, pub &'s str);

impl Repository<'_> {
    /// Writes a file, and its checksum.
    pub fn file(self, path: &str, contents: impl AsRef<[u8]>) -> Self {
        self.0
            .write(&format!("{}/{path}", self.1), &contents)
            .write(&format!("{}/{path}.sha1", self.1), sha1(&contents));
        self
    }

    pub fn pom(self, id: &str, body: &str) -> Self {
        let pom = format!("<project><modelVersion>4.0.0</modelVersion>{}{body}</project>", coordinates(id));
        self.file(&file_of(id, ".pom"), pom)
    }

    /// A POM and a JAR, which holds its id and is no archive.
    pub fn library(self, id: &str, body: &str) -> Self {
        self.pom(id, body).file(&file_of(id, ".jar"), id)
    }

    /// An AAR with no code, which defines `string/from` and asks for a permission.
    pub fn aar(self, id: &str, needs: &[&str]) -> Self {
        let name = parts(id)[1];
        let manifest = format!(
            r#"<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.example.{name}">
               <uses-permission android:name="android.permission.VIBRATE" /></manifest>"#
        );
        let values = format!(r#"<resources><string name="from">{name}</string></resources>"#);
        let aar = zipped([("AndroidManifest.xml", manifest), ("res/values/values.xml", values)]);
        let body = format!("<packaging>aar</packaging>{}", dependencies(needs));
        self.pom(id, &body).file(&file_of(id, ".aar"), aar)
    }

    /// A library with a module file.
    pub fn module(self, id: &str, variants: Vec<Value>) -> Self {
        let [group, name, version] = parts(id);
        let component = json!({ "group": group, "module": name, "version": version });
        let rest = json!({ "component": component, "variants": variants }).to_string();
        // Gradle wants the format first.
        let text = format!(r#"{{"formatVersion":"1.1",{}"#, &rest[1..]);
        self.library(id, "<!-- do_not_remove: published-with-gradle-metadata -->").file(&file_of(id, ".module"), text)
    }

    pub fn versions(self, module: &str, versions: &[&str]) -> Self {
        let [group, name, _] = parts(module);
        let versions: String = versions.iter().map(|version| format!("<version>{version}</version>")).collect();
        let listing = format!("<metadata><versioning><versions>{versions}</versions></versioning></metadata>");
        self.file(&format!("{}/{name}/maven-metadata.xml", group.replace('.', "/")), listing)
    }
}

/// The ids on one classpath, from what `apkiln tree --json` printed or Gradle was made to.
pub fn ids(lists: &Value, classpath: &str) -> Vec<String> {
    let mut ids: Vec<String> = Vec::new();
    for library in lists[classpath].as_array().unwrap() {
        let id = library["id"].as_str().unwrap().to_owned();
        ids.extend((!ids.contains(&id)).then_some(id));
    }
    ids
}

impl Sandbox {
    /// Writes `apkiln.toml`, with `libraries` from its second line, and with no repositories but these.
    pub fn depend_on(&self, libraries: &str, repositories: &str) -> &Self {
        let repositories = format!("[repositories]\n{repositories}\ngoogle = false\nmaven-central = false\n");
        self.write("apkiln.toml", format!("[dependencies]\n{libraries}\n{repositories}"))
    }
}
