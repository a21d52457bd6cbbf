//! Small repositories, each of which tries one rule of POMs or of module files.

use serde_json::{Value, json};

use crate::support::repository::{Repository, coordinates, dependencies, file_of};

/// A project's dependencies, as pairs of a key and a table.
pub type Declarations = Vec<(String, Value)>;

/// Publishes one case, in which `G` stands for its group.
#[derive(Clone, Copy)]
struct Corner<'c> {
    repository: Repository<'c>,
    group: &'c str,
}

impl Corner<'_> {
    fn expand(self, text: &str) -> String {
        text.replace("<groupId>G<", &format!("<groupId>{}<", self.group)).replace("\"G\"", &format!("{:?}", self.group))
    }

    fn id(self, name_and_version: &str) -> String {
        format!("{}:{name_and_version}", self.group)
    }

    fn library(self, id: &str, body: &str) -> Self {
        self.repository.library(&self.id(id), &self.expand(body));
        self
    }

    fn pom(self, id: &str, body: &str) -> Self {
        self.repository.pom(&self.id(id), &self.expand(&format!("<packaging>pom</packaging>{body}")));
        self
    }

    fn file(self, id: &str, ending: &str) -> Self {
        self.repository.file(&file_of(&self.id(id), ending), ending);
        self
    }

    /// A library with one variant for each of `variants`, which adds to what every variant has.
    fn module(self, id: &str, variants: &[Value]) -> Self {
        let jar = format!("{}.jar", id.replace(':', "-"));
        let whole = |(index, more): (usize, &Value)| {
            let mut variant: Value = serde_json::from_str(&self.expand(&more.to_string())).unwrap();
            variant["name"] = format!("variant{index}").into();
            variant["attributes"]["org.gradle.usage"] = "java-runtime".into();
            variant["files"] = json!([{ "name": jar, "url": jar }]);
            variant
        };
        self.repository.module(&self.id(id), variants.iter().enumerate().map(whole).collect());
        self
    }

    /// The libraries `a` to `e`, each at the versions 1 to 3.
    fn with_leaves(self) -> Self {
        for name in ["a", "b", "c", "d", "e"] {
            self.repository.versions(&self.id(name), &["1", "2", "3"]);
            (1..=3).for_each(|version| _ = self.library(&format!("{name}:{version}"), ""));
        }
        self
    }

    fn needing(self, ids: &[&str]) -> Declarations {
        let declare = |(name, version)| (self.id(name), json!({ "version": version }));
        ids.iter().map(|id| declare(id.split_once(':').unwrap())).collect()
    }
}

fn needs(all: &[&str]) -> String {
    dependencies(&all.iter().map(|need| format!("G:{need}")).collect::<Vec<_>>()).replace("<version></version>", "")
}

fn managed(all: &[&str]) -> String {
    format!("<dependencyManagement>{}</dependencyManagement>", needs(all))
}

fn parent(id: &str) -> String {
    format!("<parent>{}</parent>", coordinates(&format!("G:{id}")))
}

fn import(id: &str) -> String {
    format!("{id} <type>pom</type><scope>import</scope>")
}

fn without(name: &str) -> String {
    format!("<exclusions><exclusion><groupId>G</groupId><artifactId>{name}</artifactId></exclusion></exclusions>")
}

fn profile(activation: &str, body: &str) -> String {
    format!("<profile><id>{}</id><activation>{activation}</activation>{body}</profile>", activation.len())
}

fn moved(to: &str) -> String {
    format!("<distributionManagement><relocation>{to}</relocation></distributionManagement>")
}

fn on(name: &str, version: &str) -> Value {
    json!({ "group": "G", "module": name, "version": { "requires": version } })
}

fn providing(names: &[&str]) -> Value {
    names.iter().map(|name| json!({ "group": "G", "name": name, "version": "1" })).collect()
}

type Publish = fn(Corner) -> Declarations;

const CORNERS: [(&str, Publish); 28] = [
    ("scopes", |it| {
        let all = ["a:1 <scope>runtime</scope>", "b:1 <scope>test</scope>", "c:1 <scope>provided</scope>", "d:1"];
        it.library("top:1", &needs(&all)).needing(&["top:1"])
    }),
    ("optional", |it| it.library("top:1", &needs(&["a:2 <optional>true</optional>"])).needing(&["top:1", "a:1"])),
    ("parent", |it| {
        let up = format!("<properties><v>1</v><w>${{v}}</w></properties>{}", needs(&["a:${v}", "b:3", "d:${w}"]));
        let top = format!("{}<properties><v>2</v></properties>{}", parent("up:1"), needs(&["c:${w}", "b:1"]));
        it.pom("up:1", &up).library("top:1", &top).needing(&["top:1"])
    }),
    ("own-properties", |it| {
        let top = parent("up:3") + &needs(&["a:${project.version}", "b:${project.parent.version}", "c:${version}"]);
        it.pom("up:3", &needs(&["d:${project.version}"])).library("top:2", &top).needing(&["top:2"])
    }),
    ("project-through-a-property", |it| {
        let up = format!(
            "<properties><v>${{project.version}}</v></properties>{}",
            managed(&["a:${v}", "b:${project.version}"])
        );
        let top = parent("up:3") + &needs(&["a:", "b:", "c:${v}"]);
        it.pom("up:3", &up).library("top:2", &top).needing(&["top:2"])
    }),
    ("project-as-a-property", |it| {
        let properties = "<properties><project.version>1</project.version><version>3</version></properties>";
        it.library("top:2", &(needs(&["a:${project.version}", "b:${version}"]) + properties)).needing(&["top:2"])
    }),
    ("project-as-a-parents-property", |it| {
        it.pom("up:3", "<properties><project.version>1</project.version><version>1</version></properties>");
        it.library("top:2", &(parent("up:3") + &needs(&["a:${project.version}", "b:${version}"]))).needing(&["top:2"])
    }),
    ("profile-properties", |it| {
        let chosen = profile(
            "<activeByDefault>true</activeByDefault>",
            &format!("<properties><v>2</v></properties>{}", managed(&["b:3"])),
        );
        let top = format!("<properties><v>1</v></properties><profiles>{chosen}</profiles>{}", managed(&["b:1"]));
        it.library("top:1", &(top + &needs(&["a:${v}", "b:"]))).needing(&["top:1"])
    }),
    ("management", |it| {
        let up = managed(&["a:2 <scope>runtime</scope>", "b:3", &format!("mid:1 {}", without("c"))]);
        let top = parent("up:1") + &needs(&["a:", "b:1", "mid:"]);
        it.pom("up:1", &up).library("mid:1", &needs(&["c:1", "d:1"])).library("top:1", &top).needing(&["top:1"])
    }),
    ("management-is-not-transitive", |it| {
        let top = managed(&["a:3"]) + &needs(&["mid:1"]);
        it.library("mid:1", &needs(&["a:1"])).library("top:1", &top).needing(&["top:1"])
    }),
    ("imports", |it| {
        let top = managed(&[&import("x:1"), &import("y:1"), "a:1"]) + &needs(&["a:", "b:", "c:", "d:"]);
        it.pom("x:1", &managed(&["a:2", "b:2"])).pom("y:1", &managed(&["b:3", "c:3", "d:3"]));
        it.pom("up:1", &managed(&["d:1"])).library("top:1", &(parent("up:1") + &top)).needing(&["top:1"])
    }),
    ("profiles", |it| {
        let profiles = [
            profile("<activeByDefault>true</activeByDefault>", &needs(&["a:1"])),
            profile("<jdk>[9,)</jdk>", &needs(&["b:1"])),
            profile("<os><family>unix</family></os>", &needs(&["c:1"])),
        ];
        it.library("top:1", &format!("<profiles>{}</profiles>{}", profiles.concat(), needs(&["d:1"])))
            .needing(&["top:1"])
    }),
    ("profile-without-a-property", |it| {
        let profiles = [
            profile("<activeByDefault>true</activeByDefault>", &needs(&["a:1"])),
            profile("<property><name>!skip</name></property> ", &needs(&["b:1"])),
            profile("<property><name>wanted</name></property>  ", &needs(&["c:1"])),
        ];
        it.library("top:1", &format!("<profiles>{}</profiles>", profiles.concat())).needing(&["top:1"])
    }),
    ("relocation", |it| it.pom("old:2", &moved("<artifactId>a</artifactId>")).needing(&["old:2", "a:1"])),
    ("relocation-of-a-jar", |it| {
        let old = moved("<artifactId>a</artifactId><version>3</version>") + &needs(&["b:1"]);
        it.library("old:1", &old).needing(&["old:1"])
    }),
    ("relocation-to-a-version", |it| {
        it.library("old:1", &(moved("<version>2</version>") + &needs(&["a:1"])))
            .library("old:2", &needs(&["b:1"]))
            .needing(&["old:1"])
    }),
    ("packaging", |it| {
        it.pom("empty:1", &needs(&["a:1"])).pom("full:1", "").file("full:1", ".jar");
        it.library("bundle:1", "<packaging>bundle</packaging>").library("odd:1", "<packaging>orbit</packaging>");
        it.needing(&["empty:1", "full:1", "bundle:1", "odd:1"])
    }),
    ("type-pom", |it| {
        it.pom("set:1", &needs(&["a:1"])).library("top:1", &needs(&["set:1 <type>pom</type>"])).needing(&["top:1"])
    }),
    ("classifier", |it| {
        it.pom("native:1", &needs(&["a:1"])).file("native:1", "-arm.jar");
        it.library("top:1", &needs(&["native:1 <classifier>arm</classifier>"])).needing(&["top:1"])
    }),
    ("twice", |it| it.library("top:1", &needs(&["a:3", "b:1", "a:1 <scope>runtime</scope>"])).needing(&["top:1"])),
    ("exclude-all", |it| {
        let top = needs(&[&format!("mid:1 {}", without("*").replace(">G<", ">*<"))]);
        it.library("mid:1", &needs(&["a:1"])).library("top:1", &top).needing(&["top:1"])
    }),
    ("maven-ranges", |it| {
        it.library("top:1", &needs(&["a:[1,2]", "b:[2]", "c:RELEASE", "d:(,3)"])).needing(&["top:1", "b:3"])
    }),
    ("cycle", |it| {
        it.library("x:1", &needs(&["y:1", "a:1"])).library("y:1", &needs(&["x:1", "b:1"])).needing(&["x:1"])
    }),
    ("qualifiers", |it| {
        let versions = ["1.0-rc1", "1.0-jre", "1.0-android", "1.0-beta2"];
        for (index, version) in versions.iter().enumerate() {
            it.library(&format!("q:{version}"), "")
                .library(&format!("top{index}:1"), &needs(&[&format!("q:{version}")]));
        }
        it.needing(&["top0:1", "top1:1", "top2:1", "top3:1"])
    }),
    ("capability-conflict", |it| {
        it.module("fork:1", &[json!({ "capabilities": providing(&["fork", "rival"]) })]);
        it.module("rival:1", &[json!({})]).needing(&["fork:1", "rival:1"])
    }),
    ("capability-of-a-pom", |it| {
        it.module("fork:1", &[json!({ "capabilities": providing(&["fork", "a"]) })]).needing(&["fork:1", "a:2"])
    }),
    ("feature", |it| {
        let feature = json!({ "capabilities": providing(&["lib-extra"]), "dependencies": [on("b", "1")] });
        it.module("lib:1", &[json!({ "dependencies": [on("a", "1")] }), feature]);
        let mut extra = on("lib", "1");
        extra["requestedCapabilities"] = json!([{ "group": "G", "name": "lib-extra" }]);
        it.module("top:1", &[json!({ "dependencies": [extra, on("lib", "1")] })]).needing(&["top:1"])
    }),
    ("java-versions", |it| {
        let variant = |java: u8, name| json!({ "attributes": { "org.gradle.jvm.version": java }, "dependencies": [on(name, "1")] });
        it.module("top:1", &[variant(8, "a"), variant(17, "b"), variant(11, "c")]).needing(&["top:1"])
    }),
];

/// Publishes every case, each in the group of its name.
pub fn publish(repository: Repository) -> Vec<Declarations> {
    CORNERS.iter().map(|(group, publish)| publish(Corner { repository, group }.with_leaves())).collect()
}
