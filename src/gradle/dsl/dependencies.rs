//! The `dependencies` and `configurations` blocks.

use super::known_plugins::INERT_CONFIGURATIONS;
use super::{Member, Shape};
use crate::gradle::eval::{Call, Evaluator, Flow, Halt, NodeId, Value, recover};
use crate::gradle::library::FILE_TREE;
use crate::gradle::names::{capitalized, is_among};
use crate::gradle::syntax::Dialect;

/// Both `dependencies` and the `constraints` within it. Any other method is the name of a configuration.
pub(super) static DEPENDENCIES: Shape = Shape::of(
    "`dependencies`",
    &[
        (
            "add",
            Member::Method(|gradle, node, call| {
                let name = gradle.text(call.get(0))?;
                gradle.declare_dependency(node, &Call { name, arguments: call.after_first().to_vec(), ..call.clone() })
            }),
        ),
        ("constraints", Member::Block(&DEPENDENCIES)),
        ("create", Member::Method(|gradle, _, call| gradle.dependency(call.get(0)))),
        (
            "platform enforcedPlatform testFixtures",
            Member::Method(|gradle, _, call| {
                let dependency = gradle.dependency(call.get(0))?;
                dependency
                    .node()
                    .into_iter()
                    .for_each(|it| gradle.place_at(it, "role", (call.name.into(), gradle.statement)));
                Ok(dependency)
            }),
        ),
        (
            "project",
            Member::Method(|gradle, node, call| {
                let dependency = gradle
                    .call_project(node, &Call::new("project", vec![gradle.argument(call, 0, "path")], call.dialect))?;
                match gradle.optional_text(gradle.argument(call, 1, "configuration"))? {
                    None | Some("default") => Ok(dependency),
                    Some(_) => Err(gradle.unknown("apkiln does not build a single configuration of a project")),
                }
            }),
        ),
        (
            "kotlin",
            Member::Method(|gradle, _, call| {
                let Value::Text(module) = call.get(0) else { return Err(Halt::Missing) };
                let version = gradle.optional_text(gradle.argument(call, 1, "version"))?.unwrap_or_default();
                gradle.string(format!("org.jetbrains.kotlin:kotlin-{module}:{version}"))
            }),
        ),
        (
            "modules components attributesSchema registerTransform",
            Member::Refused("rules that change a library's metadata"),
        ),
    ],
)
.or_method(|gradle, node, call| gradle.declare_dependency(node, call));

pub(super) static DEPENDENCY: Shape = Shape::of(
    "a dependency",
    &[
        ("group", Member::Setting),
        ("name", Member::Setting),
        ("version", Member::Method(|gradle, node, call| gradle.configured(node, call))),
        ("version require requiredVersion", Member::Setting),
        ("strictly", Member::Setting),
        ("prefer", Member::Setting),
        ("reject", Member::List),
        ("versionConstraint", Member::Computed(|_, node| Ok(node.into()))),
        ("artifact", Member::Computed(|_, node| Ok(node.into()))),
        ("classifier", Member::Setting),
        ("ext extension type", Member::Setting),
        ("transitive", Member::Setting),
        ("force", Member::Setting),
        ("exclude", Member::Method(|gradle, node, call| gradle.add_exclusion(node, call))),
        ("module", Member::Computed(|gradle, node| gradle.coordinates(node, &["group", "name"]))),
        ("text", Member::Computed(|gradle, node| gradle.coordinates(node, &["group", "name", "version"]))),
        ("because changing", Member::Inert),
    ],
);

pub(super) static CONFIGURATIONS: Shape = Shape::of(
    "`configurations`",
    &[
        ("all", Member::Method(|gradle, node, call| gradle.add_rule(node, call))),
        // What is done to each of them with `all*.` is done to one that every classpath takes its rules from.
        ("all", Member::Computed(|gradle, node| gradle.element(node, "*").and_then(|all| gradle.list([all])))),
    ],
)
.holding(&CONFIGURATION)
.or_property(
    |gradle, node, name| {
        if is_implied(name) { gradle.element(node, name).map(Value::Node) } else { Err(Halt::Missing) }
    },
)
.or_method(|gradle, node, call| match call.closure() {
    Some(_) if is_implied(call.name) => gradle.element(node, call.name).and_then(|it| gradle.configured(it, call)),
    _ => Err(Halt::Missing),
});

pub(super) static CONFIGURATION: Shape = Shape::of(
    "a configuration",
    &[
        ("exclude", Member::Method(|gradle, node, call| gradle.add_exclusion(node, call))),
        ("extendsFrom", Member::List),
        ("transitive", Member::Setting),
        ("resolutionStrategy", Member::Block(&RESOLUTION_STRATEGY)),
        ("configure", Member::Method(|gradle, node, call| gradle.configured(node, call))),
        ("canBeResolved canBeConsumed visible description", Member::Inert),
    ],
)
.optional();

static RESOLUTION_STRATEGY: Shape = Shape::of(
    "`resolutionStrategy`",
    &[
        ("forcedModules force", Member::List),
        ("dependencySubstitution", Member::Block(&SUBSTITUTIONS)),
        ("eachDependency", Member::Method(|gradle, node, call| gradle.each_dependency(node, call))),
        (
            "cacheChangingModulesFor cacheDynamicVersionsFor failOnVersionConflict failOnNonReproducibleResolution \
             preferProjectModules",
            Member::Inert,
        ),
    ],
);

static SUBSTITUTIONS: Shape = Shape::of(
    "`dependencySubstitution`",
    &[
        ("module", Member::Method(|gradle, _, call| gradle.dependency(call.get(0)))),
        (
            "substitute",
            Member::Method(|gradle, node, call| {
                let substitution = gradle.node_with(&SUBSTITUTION, &[("of", gradle.assigned(call.get(0)))]);
                gradle.add(gradle.parent(node), "substitutions", &[substitution.into()]).map(|_| substitution.into())
            }),
        ),
    ],
);

pub(super) static SUBSTITUTION: Shape = Shape::of(
    "a substitution",
    &[("using with", Member::Setting), ("because", Member::Method(|_, node, _| Ok(node.into())))],
);

/// Whether a plugin makes a configuration of this name.
fn is_implied(name: &str) -> bool {
    const KINDS: &str = "Implementation Api CompileOnly CompileOnlyApi RuntimeOnly AnnotationProcessor \
        CompileClasspath RuntimeClasspath TestUtil TestCompile WearApp";
    let capitalized = capitalized(name);
    let is_processor = |kind| name.strip_prefix(kind).is_some_and(|rest: &str| !rest.starts_with(char::is_lowercase));
    KINDS.split_ascii_whitespace().any(|kind| capitalized.ends_with(kind))
        || is_processor("ksp")
        || is_processor("kapt")
        || is_among(name, "classpath coreLibraryDesugaring compile provided debugCompile releaseCompile")
        || is_among(name, INERT_CONFIGURATIONS)
}

impl<'a> Evaluator<'a> {
    fn declare_dependency(&mut self, block: NodeId, call: &Call<'a>) -> Flow<'a> {
        let is_constraint = self.heap[block].name == "constraints";
        let holder = if is_constraint { self.parent(self.parent(block)) } else { self.parent(block) };
        let configurations = self.block(holder, "configurations")?;
        let is_known = self.find_element(configurations, call.name).is_some() || is_implied(call.name);
        if !is_known || call.values().is_empty() && call.named.is_empty() {
            return Err(Halt::Missing);
        }
        let configuration = self.element(configurations, call.name)?;
        let dependency = self.add_dependencies(configuration, call)?;
        if let Some(constraint) = dependency.node().filter(|_| is_constraint) {
            self.set(constraint, "role", "constraint".into());
        }
        Ok(dependency)
    }

    /// Adds what a call names to a configuration, and gives the last of them.
    pub(super) fn add_dependencies(&mut self, configuration: NodeId, call: &Call<'a>) -> Flow<'a> {
        let notations = match call.values() {
            [Value::Text(_), Value::Text(_), ..] if call.dialect == Dialect::Kotlin => {
                let parts =
                    ["group", "name", "version"].into_iter().map(Value::Text).zip(call.values().iter().copied());
                vec![self.map(parts)?]
            }
            [] => vec![self.map(call.named.iter().map(|(name, value)| (Value::Text(name), *value)))?],
            values => self.flattened(values)?,
        };
        let mut last = Value::Null;
        for notation in notations {
            last = recover(self.dependency(notation))?;
            self.add(configuration, "dependencies", &[last])?;
            if let (Some(dependency), Some(block)) = (last.node(), call.closure()) {
                self.heap[dependency].parent = Some(configuration);
                self.configure(dependency, block)?;
            }
        }
        Ok(self.without_effect(last))
    }

    /// A new dependency from any of Gradle's notations. Files stay as they are.
    pub(crate) fn dependency(&mut self, notation: Value<'a>) -> Flow<'a> {
        let notation = self.force(notation)?;
        let slots = match notation {
            Value::File(_) => return Ok(notation),
            Value::Text(text) => return self.parse_dependency(text),
            Value::Node(model) if self.heap[model].shape.is(&DEPENDENCY) => {
                let copy = self.free_node(&DEPENDENCY);
                return self.doubtless(|gradle| gradle.merge_into(copy, model)).map(|()| copy.into());
            }
            Value::Node(project) if self.heap[project].shape.is(&super::project::PROJECT) => {
                vec![("project", notation)]
            }
            Value::Node(tree) if self.heap[tree].shape.is(&FILE_TREE) => return Ok(notation),
            Value::Map(map) => {
                let keys = ["group", "name", "version", "classifier", "ext", "transitive"];
                keys.into_iter().filter_map(|key| Some((key, self.entry(map, key)?))).collect()
            }
            other => return Err(self.mismatch("a dependency", other)),
        };
        Ok(self.node_with(&DEPENDENCY, &slots).into())
    }

    fn doubtless<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> T {
        let doubt = self.doubt.take();
        let result = run(self);
        self.doubt = doubt;
        result
    }

    /// `group:name:version:classifier@extension`, of which the first two must be there.
    pub(super) fn parse_dependency(&mut self, notation: &'a str) -> Flow<'a> {
        let (coordinates, extension) = notation.trim().rsplit_once('@').unwrap_or((notation.trim(), ""));
        let parts = Vec::from_iter(coordinates.split(':'));
        if !(2..=4).contains(&parts.len()) {
            return Err(self.failure(format!("`{notation}` is not of the form `group:name:version`")));
        }
        let slots = ["group", "name", "version", "classifier"].into_iter().zip(parts).chain([("ext", extension)]);
        let slots = Vec::from_iter(
            slots.filter(|(_, part)| !part.is_empty()).map(|(key, part)| (key, Value::Text(part.trim()))),
        );
        Ok(self.node_with(&DEPENDENCY, &slots).into())
    }

    fn coordinates(&mut self, dependency: NodeId, keys: &[&str]) -> Flow<'a> {
        let parts = Vec::from_iter(keys.iter().map(|key| self.value(dependency, key)).filter(|part| !part.is_null()));
        self.list(parts).and_then(|parts| self.texts(parts)).and_then(|parts| self.string(parts.join(":")))
    }

    fn add_exclusion(&mut self, node: NodeId, call: &Call<'a>) -> Flow<'a> {
        let exclusion = self.pair(self.argument(call, 0, "group"), self.argument(call, 1, "module"));
        self.add(node, "excludes", &[exclusion])
    }
}
