//! The two interfaces through which scripts change single variants: `applicationVariants` and `androidComponents`.

use super::android::{DEFAULT_CONFIG, PACKAGING};
use super::{Event, Member, Shape};
use crate::gradle::eval::{Evaluator, Flow, NodeId, Value};
use crate::gradle::names::joined;

/// Only the variant that is built is ever added, so `each` has to wait for it as `all` does.
pub(super) static VARIANTS: Shape =
    Shape::of("the variants", &[("each forEach", Member::Method(|gradle, node, call| gradle.add_rule(node, call)))])
        .holding(&VARIANT);

/// One module's variant. It starts with the merged settings of its flavours and build type.
pub(crate) static VARIANT: Shape = Shape::of(
    "a variant",
    &[
        ("name", Member::Computed(|gradle, node| Ok(gradle.heap[node].name.into()))),
        ("buildType", Member::Setting),
        ("flavorName", Member::Setting),
        ("productFlavors flavors", Member::List),
        ("outputs", Member::Block(&OUTPUTS)),
        ("mergedFlavor", Member::Computed(|_, node| Ok(node.into()))),
        ("debuggable", Member::Setting),
        ("minifyEnabled", Member::Setting),
        ("shrinkResources", Member::Setting),
        ("packaging", Member::Block(&PACKAGING)),
        ("preBuild preBuildProvider", Member::Computed(|gradle, node| gradle.variant_task(node, "pre", "Build"))),
        ("assemble assembleProvider", Member::Computed(|gradle, node| gradle.variant_task(node, "assemble", ""))),
        (
            "javaCompile javaCompileProvider",
            Member::Computed(|gradle, node| gradle.variant_task(node, "compile", "JavaWithJavac")),
        ),
        (
            "mergeAssets mergeAssetsProvider",
            Member::Computed(|gradle, node| gradle.variant_task(node, "merge", "Assets")),
        ),
        (
            "mergeResources mergeResourcesProvider",
            Member::Computed(|gradle, node| gradle.variant_task(node, "merge", "Resources")),
        ),
        (
            "generateBuildConfig generateBuildConfigProvider",
            Member::Computed(|gradle, node| gradle.variant_task(node, "generate", "BuildConfig")),
        ),
        (
            "baseName dirName description testVariant unitTestVariant packageApplicationProvider installProvider \
             mappingFile",
            Member::Inert,
        ),
    ],
)
.extending(&DEFAULT_CONFIG);

static OUTPUTS: Shape = Shape::of("a variant's outputs", &[]).holding(&OUTPUT);

pub(crate) static OUTPUT: Shape = Shape::of(
    "a variant's output",
    &[
        ("versionCode versionCodeOverride", Member::Setting),
        ("versionName versionNameOverride", Member::Setting),
        ("filters", Member::List),
        (
            "getFilter",
            Member::Method(|gradle, node, _| gradle.items(gradle.value(node, "filters")).map(|_| Value::Null)),
        ),
        // The name of the file is no part of the app.
        ("outputFileName outputFile name baseName dirName outputType", Member::Inert),
    ],
);

/// What `onVariants` is given. Its parent is the variant, of which a few members have other types here.
pub(super) static NEW_VARIANT: Shape = Shape::of(
    "a variant",
    &[
        (
            "buildType",
            Member::Computed(|gradle, node| {
                Ok(gradle.value(gradle.parent(node), "buildType").node().map(|it| gradle.heap[it].name).into())
            }),
        ),
        ("productFlavors", Member::Computed(|gradle, node| gradle.flavor_pairs(gradle.parent(node)))),
        ("makeResValueKey", Member::Method(|gradle, _, call| gradle.resource_key(call.get(0), call.get(1)))),
        ("sources artifacts instrumentation", Member::Refused("what scripts make through the variant's interface")),
        ("unitTest androidTest hostTests deviceTests nestedComponents lifecycleTasks", Member::Inert),
    ],
)
.or_property(|gradle, node, name| gradle.read_property(gradle.parent(node), name));

/// What `variantFilter` and `beforeVariants` are given.
pub(crate) static VARIANT_FILTER: Shape = Shape::of(
    "a variant",
    &[
        ("name", Member::Computed(|gradle, node| Ok(gradle.heap[node].name.into()))),
        ("buildType", Member::Setting),
        ("flavorName", Member::Setting),
        ("flavors", Member::List),
        ("productFlavors", Member::Computed(|gradle, node| gradle.flavor_pairs(node))),
        ("ignore", Member::Setting),
        ("enable enabled", Member::Setting),
        (
            "enableUnitTest unitTestEnabled enableAndroidTest androidTestEnabled androidTest hostTests deviceTests",
            Member::Inert,
        ),
    ],
);

pub(super) static ANDROID_COMPONENTS: Shape = Shape::of(
    "`androidComponents`",
    &[
        ("selector", Member::Method(|gradle, node, _| Ok(gradle.new_node(&SELECTOR, "", node).into()))),
        (
            "onVariants beforeVariants finalizeDsl",
            Member::Method(|gradle, node, call| {
                let event = match call.name {
                    "onVariants" => Event::Variant,
                    "beforeVariants" => Event::BuildVariant,
                    _ => Event::FinalizeDsl,
                };
                let selector = gradle.argument(call, 0, "selector").known()?.node();
                gradle.on(event, gradle.project_of(node), call.closure(), selector)
            }),
        ),
    ],
);

static SELECTOR: Shape = Shape::of(
    "a selector",
    &[
        ("all", Member::Method(|_, node, _| Ok(node.into()))),
        ("withBuildType", Member::List),
        ("withName", Member::List),
        (
            "withFlavor",
            Member::Method(|gradle, node, call| {
                let flavor = if let Value::Pair(&(_, name)) = call.get(0) { name } else { call.get(1) };
                gradle.add(node, "withFlavor", &[flavor])
            }),
        ),
    ],
);

impl<'a> Evaluator<'a> {
    pub(crate) fn variant_task(&mut self, variant: NodeId, verb: &str, object: &str) -> Flow<'a> {
        let name = joined(verb, self.heap[variant].name) + object;
        self.plugin_task(self.project_of(variant), self.arena.str(&name)).map(Value::Node)
    }

    fn flavors_of(&mut self, variant: NodeId) -> Flow<'a, Vec<NodeId>> {
        let flavors = self.read_property(variant, "flavors")?;
        Ok(self.items(flavors)?.into_iter().filter_map(Value::node).collect())
    }

    /// Each dimension with its flavour's name.
    fn flavor_pairs(&mut self, variant: NodeId) -> Flow<'a> {
        let flavors = self.flavors_of(variant)?;
        self.list(Vec::from_iter(
            flavors.into_iter().map(|it| self.pair(self.value(it, "dimension"), self.heap[it].name)),
        ))
    }

    pub(super) fn selects(&mut self, selector: NodeId, variant: NodeId) -> Flow<'a, bool> {
        let flavors = Vec::from_iter(self.flavors_of(variant)?.into_iter().map(|flavor| self.heap[flavor].name));
        let build_type = self.read_property(variant, "buildType").and_then(|name| self.text(name))?;
        let mut is_selected = self.texts(self.value(selector, "withBuildType"))?.iter().all(|name| *name == build_type)
            && self.texts(self.value(selector, "withFlavor"))?.iter().all(|name| flavors.contains(name));
        for pattern in self.items(self.value(selector, "withName"))? {
            is_selected &= self.matches_whole(pattern, self.heap[variant].name.into())?;
        }
        Ok(is_selected)
    }

    /// Lets the scripts change a variant, through the newer interface and then the older.
    pub(crate) fn offer_variant(&mut self, project: NodeId, variant: NodeId) -> Flow<'a, ()> {
        let modern = self.new_node(&NEW_VARIANT, self.heap[variant].name, variant);
        self.fire(Event::Variant, project, modern);
        self.block(project, "extensions.android.applicationVariants")
            .and_then(|variants| self.add_element(variants, variant))
    }
}
