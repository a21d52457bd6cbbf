//! Where libraries come from, and the rules that bear on their versions.

use super::read::setting;
use super::{AndroidVariant, Chosen, PluginVersion};
use crate::gradle::eval::{Evaluator, Flow, Halt, NodeId, Value};
use crate::plan::{
    CompileVersions, Content, ContentPattern, Credentials, Exclusion, NameTest, PasswordSource, Plan, Repository,
    RepositoryAddress, Secret, Setting, Substitution,
};

impl<'a> Evaluator<'a> {
    pub(super) fn plan_resolution(
        &mut self,
        app: &AndroidVariant,
        plugin: &PluginVersion,
        plan: &mut Plan,
    ) -> Flow<'a, ()> {
        let project = self.project_of(app.block);
        let chosen = Chosen { project, android: Some(app.clone()) };
        let resolution = &mut plan.resolution;
        for repository in self.repositories_of(project)? {
            let placed = (repository.into(), self.heap[repository].origin);
            let found = self.need(placed, |gradle, _| gradle.repository(repository));
            resolution.repositories.extend(found.and_then(|found| Some(setting(found.value?, placed.1))));
        }
        resolution.excludes = self.classpath_exclusions(&chosen)?;
        let strategy =
            self.runtime_classpath(&chosen).and_then(|classpath| self.block(classpath, "resolutionStrategy"))?;
        resolution.forced = self.each(strategy, "forcedModules", |gradle, notation| {
            gradle.dependency(notation)?.node().ok_or(Halt::Missing).and_then(|it| gradle.maven_request(it))
        });
        resolution.substitutions = self.each(strategy, "substitutions", Self::substitution);
        resolution.build_type_fallbacks =
            self.name_and_fallbacks(app.combination.build_type).into_iter().skip(1).map(str::to_owned).collect();
        let jetifies = self.property_switch(project, "android.enableJetifier") == Some(true);
        resolution.jetifier = Setting::by_default(jetifies);
        if !self.property_switch(project, "android.dependency.useConstraints").unwrap_or(plugin.major < 9) {
            resolution.compile_versions = CompileVersions::Independent;
        }
        Ok(())
    }

    /// A project's own repositories hide those of the settings, unless the settings say otherwise.
    pub(super) fn repositories_of(&mut self, project: NodeId) -> Flow<'a, Vec<NodeId>> {
        let management = self.block(self.build.settings, "dependencyResolutionManagement")?;
        let own = self.block(project, "repositories")?;
        let shared = self.block(management, "repositories")?;
        let prefers_settings = matches!(self.value(management, "repositoriesMode"), Value::Text("PREFER_SETTINGS"));
        let chosen = if prefers_settings || self.heap[own].elements.is_empty() { shared } else { own };
        Ok(self.heap[chosen].elements.clone())
    }

    /// Nothing for a repository that is searched elsewhere, or that only leads to another.
    fn repository(&mut self, node: NodeId) -> Flow<'a, Option<Repository>> {
        let address = match (self.heap[node].name, self.force(self.value(node, "url"))?) {
            ("flatDir" | "gradlePluginPortal", _) => return Ok(None),
            ("google", Value::Null) => RepositoryAddress::Google,
            // What was JCenter now answers with Maven Central's files.
            ("mavenCentral" | "jcenter", Value::Null) => RepositoryAddress::MavenCentral,
            ("mavenLocal", Value::Null) => RepositoryAddress::MavenLocal,
            (_, Value::Text(url)) if url.contains("://") && !url.starts_with("file:") => {
                RepositoryAddress::Url(url.into())
            }
            (_, folder) => RepositoryAddress::Folder(self.place_of(node, folder)?),
        };
        Ok(Some(Repository {
            credentials: self.credentials(node),
            allow_http: self.truth(self.value(node, "allowInsecureProtocol"))?,
            allow_missing_checksums: matches!(address, RepositoryAddress::Url(_) | RepositoryAddress::Folder(_)),
            content: self.content(node)?,
            address,
        }))
    }

    fn credentials(&mut self, repository: NodeId) -> Option<Credentials> {
        let block = self.value(repository, "credentials").node()?;
        let mut part = |key| self.optional_text(self.value(block, key)).ok().flatten().map(str::to_owned);
        let secret = |text| PasswordSource::Given(Secret(text));
        match (part("name"), part("value")) {
            (Some(name), Some(value)) => Some(Credentials::Header { name, value: secret(value) }),
            _ => Some(Credentials::Basic { username: secret(part("username")?), password: secret(part("password")?) }),
        }
    }

    fn content(&mut self, repository: NodeId) -> Flow<'a, Content> {
        let exclusive = self.value(repository, "exclusive").node();
        let mut content = Content { exclusive: exclusive.is_some(), ..Content::default() };
        for block in self.value(repository, "content").node().into_iter().chain(exclusive) {
            for (key, patterns) in [("includes", &mut content.include), ("excludes", &mut content.exclude)] {
                for rule in self.items(self.value(block, key))? {
                    let mut parts = self.texts(rule)?.into_iter().map(str::to_owned);
                    patterns.push(ContentPattern {
                        group: parts.next().unwrap_or_default(),
                        name: parts.next(),
                        version: parts.next(),
                    });
                }
            }
            content.no_snapshots |= matches!(self.value(block, "only"), Value::Text("releasesOnly"));
            content.no_releases |= matches!(self.value(block, "only"), Value::Text("snapshotsOnly"));
        }
        Ok(content)
    }

    fn name_test(&mut self, test: Value<'a>) -> Flow<'a, NameTest> {
        let Value::Pair(&(Value::Text(method), Value::Pair(&(text, holds)))) = test else { return Err(Halt::Missing) };
        let test = match method {
            "startsWith" => NameTest::StartsWith,
            "contains" => NameTest::Contains,
            _ => NameTest::Equals,
        }(self.owned(text)?);
        Ok(if self.truth(holds)? { test } else { NameTest::Not(Box::new(test)) })
    }

    fn substitution(&mut self, rule: Value<'a>) -> Flow<'a, Substitution> {
        let rule = rule.node().ok_or(Halt::Missing)?;
        let [of, using] =
            ["of", "using"].map(|key| self.value(rule, key).known().and_then(|it| it.node().ok_or(Halt::Missing)));
        let of = of?;
        let using = using?;
        if self.is_project(of) || self.is_project(using) || !self.value(of, "version").is_null() {
            return Err(self.unknown("apkiln substitutes only one library for all the versions of another"));
        }
        let tests =
            self.items(self.value(rule, "tests"))?.into_iter().map(|test| self.name_test(test)).collect::<Flow<_>>()?;
        let mut part = |node, key| self.pattern(self.value(node, key));
        Ok(Substitution {
            of: Exclusion { group: part(of, "group")?, name: part(of, "name")? },
            tests,
            group: part(using, "group")?,
            name: part(using, "name")?,
            version: part(using, "version")?,
        })
    }
}
