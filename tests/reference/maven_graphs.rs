//! Makes random repositories, dense with all that can change a graph while it is walked.

use serde_json::{Value, json};

use crate::maven_corners::Declarations;
use crate::random::Random;
use crate::support::repository::{Repository, dependencies};

const VERSIONS: [&str; 3] = ["1", "2", "3"];

/// One project, and the group that its libraries are in.
pub struct Case<'c> {
    pub random: &'c mut Random,
    pub repository: Repository<'c>,
    pub group: String,
    pub libraries: usize,
    /// Whether it has strict, rejected, preferred and forced versions, and ranges.
    pub is_rich: bool,
}

impl Case<'_> {
    fn one_in(&mut self, odds: usize) -> bool {
        self.random.below(odds) == 0
    }

    fn rarely(&mut self, odds: usize) -> bool {
        self.is_rich && self.one_in(odds)
    }

    fn version(&mut self) -> &'static str {
        VERSIONS[self.random.below(VERSIONS.len())]
    }

    fn selector(&mut self) -> &'static str {
        if self.rarely(8) { ["[1,3)", "[2,)", "(1,3]", "+"][self.random.below(4)] } else { self.version() }
    }

    fn any_library(&mut self) -> String {
        format!("m{}", self.random.below(self.libraries))
    }

    /// Up to `most` different libraries from the number `first` on.
    fn some_libraries(&mut self, first: usize, most: usize) -> Vec<String> {
        let mut names = Vec::new();
        for _ in (0..self.random.below(most + 1)).filter(|_| first < self.libraries) {
            let name = format!("m{}", first + self.random.below(self.libraries - first));
            names.extend((!names.contains(&name)).then_some(name));
        }
        names
    }

    /// Publishes the libraries, and returns the project's dependencies.
    pub fn generate(mut self) -> Declarations {
        for library in 0..self.libraries {
            self.repository.versions(&format!("{}:m{library}", self.group), &VERSIONS);
            for version in VERSIONS {
                let id = format!("{}:m{library}:{version}", self.group);
                if self.one_in(3) { self.publish_pom(&id, library) } else { self.publish_module(&id, library) }
            }
        }
        for version in VERSIONS {
            let names = self.some_libraries(0, 5);
            let managed: Vec<_> =
                names.iter().map(|name| format!("{}:{name}:{}", self.group.clone(), self.version())).collect();
            let body = format!(
                "<packaging>pom</packaging><dependencyManagement>{}</dependencyManagement>",
                dependencies(&managed)
            );
            self.repository.pom(&format!("{}:bom:{version}", self.group), &body);
        }
        self.project()
    }

    fn publish_pom(&mut self, id: &str, library: usize) {
        let group = self.group.clone();
        let mut needs = Vec::new();
        for name in self.some_libraries(library + 1, 4) {
            let mut more = ["", "", "", "<scope>runtime</scope>"][self.random.below(4)].to_owned();
            if self.one_in(8) {
                let excluded = format!("<groupId>{group}</groupId><artifactId>{}</artifactId>", self.any_library());
                more += &format!("<exclusions><exclusion>{excluded}</exclusion></exclusions>");
            }
            needs.push(format!("{group}:{name}:{} {more}", self.selector()));
        }
        self.repository.library(id, &dependencies(&needs));
    }

    fn request(&mut self, name: &str) -> Value {
        let mut version = json!({ "requires": self.selector() });
        if self.rarely(25) {
            version["strictly"] = version["requires"].clone();
        } else if self.rarely(25) {
            version = json!({ "requires": "[1,3]", "prefers": self.version() });
        } else if self.rarely(40) {
            version = json!({ "requires": "[1,3]", "rejects": ["3"] });
        }
        json!({ "group": self.group, "module": name, "version": version })
    }

    fn publish_module(&mut self, id: &str, library: usize) {
        let mut needs = Vec::new();
        if self.one_in(8) {
            let platform = json!({ "org.gradle.category": "platform" });
            needs.push(json!({
                "group": self.group, "module": "bom", "version": { "requires": self.version() },
                "attributes": platform, "endorseStrictVersions": true,
            }));
        }
        for name in self.some_libraries(library + 1, 4) {
            let mut need = self.request(&name);
            if self.one_in(8) {
                need["excludes"] = json!([{ "group": self.group, "module": self.any_library() }]);
            }
            needs.push(need);
        }
        // Libraries that are released together hold each other to their own version, as AndroidX's do.
        let version = id.rsplit(':').next().unwrap();
        let sibling = format!("m{}", library ^ 1);
        let mut constraints = Vec::new();
        if self.one_in(2) {
            constraints.push(json!({ "group": self.group, "module": sibling, "version": { "requires": version } }));
        }
        constraints.extend(self.some_libraries(library + 2, 1).iter().map(|name| self.request(name)));

        let is_multiplatform = self.one_in(4);
        let name = if is_multiplatform { format!("m{library}-jvm") } else { format!("m{library}") };
        let api = needs[..self.random.below(needs.len() + 1)].to_vec();
        let jar = format!("{name}-{version}.jar");
        let variants = [("java-api", api), ("java-runtime", needs)].map(|(usage, needs)| {
            json!({
                "name": usage, "attributes": { "org.gradle.usage": usage, "org.gradle.category": "library" },
                "dependencies": needs, "dependencyConstraints": constraints, "files": [{ "name": jar, "url": jar }],
            })
        });
        if is_multiplatform {
            let url = format!("../../{name}/{version}/{name}-{version}.module");
            let target = json!({ "url": url, "group": self.group, "module": name, "version": version });
            let redirect =
                |it: &Value| json!({ "name": it["name"], "attributes": it["attributes"], "available-at": target });
            self.repository.module(id, variants.iter().map(redirect).collect());
        }
        self.repository.module(&format!("{}:{name}:{version}", self.group), variants.into());
    }

    fn project(&mut self) -> Declarations {
        let mut declared = Vec::new();
        if self.one_in(3) {
            declared.push((
                "bom".to_owned(),
                json!({ "version": self.version(), "platform": true, "force": self.rarely(3) }),
            ));
        }
        let mut names = self.some_libraries(2, 5);
        names.insert(self.random.below(names.len() + 1), format!("m{}", self.random.below(2)));
        for name in names {
            let table = match self.random.below(if self.is_rich { 12 } else { 9 }) {
                0 => json!({ "version": self.version(), "constraint": true }),
                1 => json!({ "version": self.version(), "transitive": false }),
                2 => {
                    json!({ "version": self.version(), "exclude": format!("{}:{}", self.group.clone(), self.any_library()) })
                }
                9 => json!({ "version": self.version(), "force": true }),
                10 => json!({ "strictly": self.version() }),
                11 => json!({ "strictly": "[1,3)", "prefer": "1" }),
                _ => json!({ "version": self.selector() }),
            };
            declared.push((name, table));
        }
        // Gradle lists a configuration's constraints after its dependencies.
        declared.sort_by_key(|(_, table)| table["constraint"] == true);
        declared.into_iter().map(|(name, table)| (format!("{}:{name}", self.group), table)).collect()
    }
}
