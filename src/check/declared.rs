//! Checks the permissions that the app declares, and those that it guards its components with.

use super::requested::{looks_like_androids, place, platform_permission_like};
use super::subject::is_component;
use super::{Check, Findings, Subject};
use crate::diagnostic::{Diagnostic, list, nearest};
use crate::framework::permissions::Level;
use crate::model::xml::Element;

/// The starts of permissions that come with a device or its store, where they cannot be seen from here.
const VENDORS: [&str; 8] =
    ["android.", "androidx.", "com.android.", "com.google.", "com.amazon.", "com.huawei.", "com.samsung.", "com.sec."];

pub(super) fn check(subject: &Subject, findings: &Findings) {
    let manifest = subject.manifest;
    let groups: Vec<&str> = (manifest.named("permission-group").filter_map(|group| subject.permission_name(group)))
        .chain(subject.framework.permission_groups().map(|group| -> &str { group }))
        .collect();
    for element in manifest.elements() {
        let found = match element.name {
            "permission" => {
                vec![
                    bad_name(subject, element),
                    undescribed(subject, element),
                    undefined_group(subject, element, &groups),
                ]
            }
            "permission-group" => vec![bad_name(subject, element)],
            "permission-tree" => vec![bad_tree(subject, element).or_else(|| bad_name(subject, element))],
            _ => continue,
        };
        found.into_iter().flatten().for_each(|finding| findings.in_manifest(element, finding));
    }
    let trees: Vec<&str> = subject.names(manifest, "permission-tree").collect();
    manifest.walk(&mut |element| {
        if is_component(element) || element.is("application") || element.is("path-permission") {
            let guards = ["permission", "readPermission", "writePermission"].into_iter();
            let found = guards.filter_map(|attribute| undeclared_guard(subject, element, attribute, &trees));
            found.for_each(|finding| findings.in_manifest(element, finding));
        }
    });
    shared_user(subject).into_iter().for_each(|finding| findings.in_manifest(manifest, finding));
}

fn bad_name<'a>(subject: &Subject<'_, 'a>, element: &Element<'a>) -> Option<Diagnostic> {
    let name = subject.text(element, "name")?;
    let is_part = |part: &str| !part.is_empty() && part.chars().all(|it| it.is_alphanumeric() || "_-".contains(it));
    let (message, effect) = if name.starts_with("android.") && subject.package != "android" {
        (format!("`{name}` is among the names that Android keeps for itself"), "Android's own declaration always wins")
    } else if !name.contains('.') || name.starts_with('.') {
        (
            format!("`{name}` is not in reverse-domain form"),
            "Android puts the package before it here, but not where it is used",
        )
    } else if !name.split('.').all(is_part) {
        (format!("`{name}` is not in reverse-domain form"), "all apps on a device share one set of names")
    } else {
        return None;
    };
    let last = name.rsplit('.').next().unwrap_or(name).replace(|it: char| !it.is_alphanumeric(), "_");
    let kind = if element.is("permission-group") { "permission-group" } else { "permission" };
    let advice = format!("start it with the application id, as in `{}.{kind}.{last}`", subject.package);
    Some(Check::PermissionName.finding(message).at(place(element, "name")).note(effect).help(advice))
}

fn undescribed<'a>(subject: &Subject<'_, 'a>, permission: &Element<'a>) -> Option<Diagnostic> {
    let name = subject.permission_name(permission)?;
    let missing = ["label", "description"].into_iter().filter(|name| permission.android(name).is_none());
    let missing = list(missing.map(|name| format!("`android:{name}`")), "or");
    (subject.protection(name)?.level() == Level::Dangerous && !missing.is_empty()).then(|| {
        Check::PermissionDescription
            .finding(format!("the dangerous permission `{name}` has no {missing}"))
            .at(permission.name_span())
            .help("the user is asked to allow it, so give it a label and a description that say what it allows")
    })
}

fn undefined_group<'a>(subject: &Subject<'_, 'a>, permission: &Element<'a>, groups: &[&str]) -> Option<Diagnostic> {
    let group = subject.text(permission, "permissionGroup").filter(|group| !groups.contains(group))?;
    Some(
        Check::UndefinedPermissionGroup
            .finding(format!("neither the app nor today's Android defines the group `{group}`"))
            .suggest(place(permission, "permissionGroup"), nearest(group, groups.iter().copied()))
            .help("declare it with `<permission-group>`, or leave the attribute out"),
    )
}

fn bad_tree<'a>(subject: &Subject<'_, 'a>, tree: &Element<'a>) -> Option<Diagnostic> {
    let name = subject.permission_name(tree).filter(|name| name.split('.').count() < 3)?;
    Some(
        Check::BadPermissionTree
            .finding(format!("Android refuses to install an app with the permission tree `{name}`"))
            .at(place(tree, "name"))
            .help(format!("a tree's name needs at least three parts, as in `{name}.permission`")),
    )
}

fn undeclared_guard<'a>(
    subject: &Subject<'_, 'a>,
    element: &Element<'a>,
    attribute: &str,
    trees: &[&str],
) -> Option<Diagnostic> {
    let name = subject.text(element, attribute).filter(|name| subject.protection(name).is_none())?;
    let is_under = |prefix: &str| name.strip_prefix(prefix).is_some_and(|rest| rest.starts_with('.'));
    let is_in_a_tree = trees.iter().copied().any(is_under);
    let is_a_vendors = VENDORS.iter().any(|start| name.starts_with(start)) && !is_under(subject.package);
    if is_in_a_tree || is_a_vendors && !looks_like_androids(name) {
        return None;
    }
    let meant =
        subject.declared_names().filter(|own| own.strip_suffix(name).is_some_and(|start| start.ends_with('.'))).min();
    let meant = meant.or_else(|| nearest(name, subject.declared_names()));
    let meant = meant.or_else(|| platform_permission_like(subject, name).filter(|_| looks_like_androids(name)));
    let finding = Check::UndeclaredGuard
        .finding(format!("neither the app nor Android declares the permission `{name}`"))
        .suggest(place(element, attribute), meant)
        .note("any app can declare it, grant it to itself and pass this guard");
    Some(match meant {
        Some(_) => finding,
        None => finding
            .help(format!("declare it:\n<permission android:name=\"{name}\" android:protectionLevel=\"signature\" />")),
    })
}

fn shared_user(subject: &Subject) -> Option<Diagnostic> {
    let manifest = subject.manifest;
    let id =
        subject.text(manifest, "sharedUserId").filter(|_| manifest.android("sharedUserMaxSdkVersion").is_none())?;
    Some(
        Check::SharedUserId
            .finding(format!("the app shares its data and permissions with every app of the user `{id}`"))
            .at(place(manifest, "sharedUserId"))
            .note("`android:sharedUserId` is deprecated, and an update can never take it away")
            .help("if the app is released, add `android:sharedUserMaxSdkVersion=\"32\"`; if not, remove the attribute"),
    )
}
