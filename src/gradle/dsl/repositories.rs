//! The `repositories` block.

use super::{Member, Shape};
use crate::gradle::eval::{Call, Evaluator, Flow, NodeId, Value};

/// Its elements are named for their kinds, in the order in which they are declared.
pub(super) static REPOSITORIES: Shape = Shape::of(
    "`repositories`",
    &[
        (
            "google mavenCentral mavenLocal jcenter gradlePluginPortal maven flatDir",
            Member::Method(|gradle, node, call| gradle.add_repository(node, call)),
        ),
        (
            "exclusiveContent",
            Member::Method(|gradle, node, call| {
                let exclusive = gradle.new_node(&EXCLUSIVE_CONTENT, "", node);
                gradle.configured(exclusive, call)
            }),
        ),
        ("ivy", Member::Refused("with libraries from Ivy repositories")),
    ],
);

static REPOSITORY: Shape = Shape::of(
    "a repository",
    &[
        ("url", Member::Setting),
        ("dirs dir", Member::List),
        ("allowInsecureProtocol", Member::Setting),
        (
            "credentials",
            Member::Method(|gradle, node, call| {
                gradle.block(node, "credentials").and_then(|it| gradle.configured(it, call))
            }),
        ),
        ("credentials", Member::Block(&CREDENTIALS)),
        ("content mavenContent", Member::Block(&CONTENT)),
        ("name authentication metadataSources", Member::Inert),
    ],
);

/// A repository that lacks them is asked without, so nothing in this block stops a build.
static CREDENTIALS: Shape = Shape::of(
    "`credentials`",
    &[
        ("username", Member::Setting),
        ("password", Member::Setting),
        ("name", Member::Setting),
        ("value", Member::Setting),
    ],
)
.confining();

static EXCLUSIVE_CONTENT: Shape = Shape::of(
    "`exclusiveContent`",
    &[
        ("filter", Member::Block(&CONTENT)),
        (
            "forRepository forRepositories",
            Member::Method(|gradle, node, call| {
                let given = call.closure().map_or_else(|| gradle.list(call.arguments.clone()), Ok)?;
                let given = if call.closure().is_some() { gradle.invoke(given, &[])? } else { given };
                let filter = gradle.block(node, "filter")?;
                for repository in gradle.flattened(&[given])? {
                    repository.known()?.node().into_iter().for_each(|it| gradle.set(it, "exclusive", filter.into()));
                }
                Ok(Value::Null)
            }),
        ),
    ],
);

/// Each rule is kept as a list of three regular expressions, for the group, the name and the version.
static CONTENT: Shape = Shape::of(
    "a repository's content",
    &[
        (
            "includeGroup includeGroupByRegex includeGroupAndSubgroups includeModule includeModuleByRegex \
             includeVersion includeVersionByRegex excludeGroup excludeGroupByRegex excludeGroupAndSubgroups \
             excludeModule excludeModuleByRegex excludeVersion excludeVersionByRegex",
            Member::Method(|gradle, node, call| gradle.add_content_rule(node, call)),
        ),
        (
            "releasesOnly snapshotsOnly",
            Member::Method(|gradle, node, call| {
                gradle.set(node, "only", call.name.into());
                Ok(Value::Null)
            }),
        ),
    ],
);

impl<'a> Evaluator<'a> {
    fn add_repository(&mut self, repositories: NodeId, call: &Call<'a>) -> Flow<'a> {
        let repository = self.new_node(&REPOSITORY, call.name, repositories);
        self.heap[repositories].elements.push(repository);
        self.set(repository, "url", self.argument(call, 0, "url"));
        let folders = self.flattened(&Vec::from_iter(self.labelled(call, "dirs")))?;
        self.add(repository, "dirs", &folders)?;
        self.configured(repository, call)
    }

    fn add_content_rule(&mut self, content: NodeId, call: &Call<'a>) -> Flow<'a> {
        let mut patterns = Vec::new();
        for part in &call.arguments {
            let part = self.text(*part)?;
            patterns.push(match call.name {
                name if name.ends_with("ByRegex") => Value::Text(part),
                name if name.ends_with("Subgroups") => self.string(regex_lite::escape(part) + r"(\..*)?")?,
                _ => self.string(regex_lite::escape(part))?,
            });
        }
        let rule = self.list(patterns)?;
        self.add(content, if call.name.starts_with("include") { "includes" } else { "excludes" }, &[rule])
    }
}
