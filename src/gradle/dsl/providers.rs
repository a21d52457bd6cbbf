//! Gradle's lazy values: `providers` and `layout`.

use super::{Member, Shape};
use crate::gradle::eval::{Value, recover};

pub(super) static PROVIDERS: Shape = Shape::of(
    "`providers`",
    &[
        (
            "gradleProperty",
            Member::Method(|gradle, _, call| {
                let name = gradle.force(call.get(0))?;
                Ok(gradle.provider(gradle.entry(gradle.build.properties, name).into()))
            }),
        ),
        (
            "systemProperty",
            Member::Method(|gradle, _, call| {
                let name = gradle.force(call.get(0))?;
                Ok(gradle.provider(gradle.entry(gradle.build.system_properties, name).into()))
            }),
        ),
        (
            "environmentVariable",
            Member::Method(|gradle, _, call| {
                gradle.text(call.get(0)).map(|name| gradle.provider(gradle.environment_variable(name)))
            }),
        ),
        ("provider", Member::Method(|gradle, _, call| Ok(gradle.provider(call.get(0))))),
        ("exec", Member::Method(|gradle, node, call| gradle.exec(node, call, true))),
        (
            "of",
            Member::Method(|gradle, _, call| {
                recover(gradle.obtain(call)).map(|it| gradle.provider(gradle.without_effect(it)))
            }),
        ),
        (
            "fileContents",
            Member::Method(|gradle, node, call| {
                let path = gradle.file_of(node, call.get(0))?;
                let text = gradle.host.consult(&path).is_file().then(|| gradle.read_file(&path)).transpose()?;
                Ok(gradle.stream(text.into()))
            }),
        ),
    ],
);

pub(super) static LAYOUT: Shape = Shape::of(
    "`layout`",
    &[
        ("projectDirectory", Member::Computed(|gradle, node| Ok(gradle.value(gradle.project_of(node), "projectDir")))),
        ("settingsDirectory rootDirectory", Member::Computed(|gradle, _| Ok(Value::File(gradle.host.root)))),
        ("buildDirectory", Member::Setting),
    ],
)
.prepared(|gradle, node| {
    let folder = gradle.provider(gradle.value(gradle.project_of(node), "buildDir"));
    gradle.set(node, "buildDirectory", folder);
    Ok(folder)
});
