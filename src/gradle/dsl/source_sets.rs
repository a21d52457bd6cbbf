//! Source sets, of Android's modules and of plain ones.

use super::known_plugins::INERT_EXTENSIONS;
use super::{Member, Shape};
use crate::gradle::eval::{Evaluator, Flow, Halt, NodeId, Value, recover};
use crate::gradle::names;

/// The plugin makes a source set for every flavour, build type and variant, so any name may be asked for.
pub(super) static SOURCE_SETS: Shape = Shape::of(
    "`sourceSets`",
    &[(
        "getByName named getAt get findByName",
        Member::Method(|gradle, node, call| {
            let name = gradle.text(gradle.argument(call, 0, "name"))?;
            gradle.element(node, name).and_then(|set| gradle.configured(set, call))
        }),
    )],
)
.holding(&SOURCE_SET)
.prepared(|gradle, node| gradle.element(node, "main").map(Value::Node))
.or_property(|gradle, node, name| gradle.implied_source_set(node, name))
.or_method(|gradle, node, call| match call.name {
    "debug" | "release" | "test" | "androidTest" => {
        gradle.element(node, call.name).and_then(|set| gradle.configured(set, call))
    }
    _ => Err(Halt::Missing),
});

static SOURCE_SET: Shape = Shape::of(
    "a source set",
    &[
        ("java", Member::Block(&FOLDERS)),
        ("kotlin", Member::Block(&FOLDERS)),
        ("res", Member::Block(&FOLDERS)),
        ("assets", Member::Block(&FOLDERS)),
        ("resources", Member::Block(&FOLDERS)),
        ("jniLibs", Member::Block(&FOLDERS)),
        ("aidl", Member::Block(&FOLDERS)),
        ("renderscript", Member::Block(&FOLDERS)),
        ("shaders", Member::Block(&FOLDERS)),
        ("manifest", Member::Block(&MANIFEST)),
        ("root", Member::Setting),
        ("setRoot", Member::Method(|gradle, node, call| gradle.move_source_set(node, call.get(0)))),
        (
            "languageSettings",
            Member::Computed(|gradle, node| {
                gradle.block(gradle.project_of(node), "extensions.kotlin.compilerOptions").map(Value::Node)
            }),
        ),
        ("jni mlModels baselineProfiles", Member::Inert),
    ],
)
.optional();

static FOLDERS: Shape = Shape::of(
    "a source set's folders",
    &[
        ("srcDirs srcDir directories", Member::List),
        ("excludes exclude", Member::List),
        ("includes include", Member::List),
        ("filter", Member::Computed(|_, node| Ok(node.into()))),
    ],
)
.prepared(|gradle, node| {
    let names = match gradle.heap[node].name {
        "kotlin" => vec!["java", "kotlin"],
        "renderscript" => vec!["rs"],
        own => vec![own],
    };
    let folders: Vec<_> = names.into_iter().map(|name| gradle.default_place(node, name)).collect::<Flow<_>>()?;
    gradle.add(node, "srcDirs", &folders)
});

static MANIFEST: Shape =
    Shape::of("a source set's manifest", &[("srcFile", Member::Setting)]).prepared(|gradle, node| {
        let file = gradle.default_place(node, "AndroidManifest.xml")?;
        gradle.set(node, "srcFile", file);
        Ok(file)
    });

impl<'a> Evaluator<'a> {
    /// A source set that the plugin makes. It must be found before a task or a block of the same name.
    fn implied_source_set(&mut self, sets: NodeId, name: &'a str) -> Flow<'a> {
        let is_for_tests = ["test", "androidTest"].into_iter().any(|it| name == it || names::after(it, name).is_some());
        let dimensions = ["buildTypes", "productFlavors"].map(|all| self.block(self.parent(sets), all).ok());
        let is_of_variants = dimensions.into_iter().flatten().any(|all| self.find_element(all, name).is_some());
        // A flavour may be declared further down, and may be called as a plugin's block is.
        let is_like_block = names::is_among(name, INERT_EXTENSIONS) || matches!(name, "room" | "hilt" | "secrets");
        if is_for_tests || is_of_variants || is_like_block {
            self.element(sets, name).map(Value::Node)
        } else {
            Err(Halt::Missing)
        }
    }

    /// Where a part of a source set is, unless a script moves it.
    fn default_place(&mut self, part: NodeId, name: &str) -> Flow<'a> {
        let set = self.parent(part);
        let root = match self.value(set, "root") {
            Value::Null => self.string(format!("src/{}", self.heap[set].name))?,
            root => root,
        };
        recover(self.file_of(set, root).and_then(|root| self.file(root.join(name))))
    }

    /// Forgets the places of all the parts, so that they follow the new root.
    fn move_source_set(&mut self, set: NodeId, root: Value<'a>) -> Flow<'a> {
        let blank = self.new_node(&SOURCE_SET, "", set);
        self.init_with(set, blank.into())?;
        self.set(set, "root", root);
        Ok(set.into())
    }
}
