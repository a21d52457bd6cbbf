//! What `--feature-flags` does to the manifest, to XML files and to a linked table.

use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::model::xml::{Element, Node, SdkRange, ns};
use crate::model::{ApiLevel, Batch, Condition, FeatureFlags, Flagged, Table};

/// The first version that reads the conditions in a manifest.
const READS_MANIFEST_FLAGS: ApiLevel = ApiLevel(35);

/// Whether an element below the root has a condition that `flags` do not settle.
pub(super) fn has_conditions(root: &Element, flags: Option<&FeatureFlags>) -> bool {
    root.elements().any(|child| {
        let condition = child.android("featureFlag").map(|attribute| Condition::parse(attribute.value));
        condition.is_some_and(|condition| flags.and_then(|flags| flags.settle(condition)).is_none())
            || has_conditions(child, flags)
    })
}

/// Removes the elements whose conditions are known to fail, and the conditions that are known to hold.
fn settle(root: &mut Element, flags: &FeatureFlags) {
    root.walk_mut(&mut |parent| {
        parent.children.retain_mut(|node| {
            let Node::Element(child) = node else { return true };
            let holds =
                child.android("featureFlag").and_then(|condition| flags.settle(Condition::parse(condition.value)));
            if holds.is_some() {
                child.take_condition();
            }
            holds != Some(false)
        });
    });
}

pub(super) fn settle_files(batch: &mut Batch, flags: &FeatureFlags) {
    if !flags.0.is_empty() {
        batch.definitions.iter_mut().filter_map(|one| one.variant.value.xml_mut()).for_each(|root| settle(root, flags));
    }
}

/// Every flag in a manifest must be known. Its conditions stay if each version that the app runs on reads them.
pub(super) fn settle_manifest(manifest: &mut Element, flags: &FeatureFlags, report: &Diagnostics) {
    let is_early = SdkRange::of(manifest).min < READS_MANIFEST_FLAGS;
    manifest.walk(&mut |parent| {
        for attribute in parent.elements().filter_map(|child| child.android("featureFlag")) {
            let name = Condition::parse(attribute.value).flag;
            match flags.get(name) {
                Ok(flag) if flag.value.is_none() && is_early => report.push(
                    Diagnostic::error(
                        Code::BadFeatureFlag,
                        format!("`{name}` needs a value below API {READS_MANIFEST_FLAGS}"),
                    )
                    .at(attribute.value_span())
                    .help(format!("pass `--feature-flags {name}=true`, or `=false`")),
                ),
                Ok(_) => {}
                Err(error) => report.push(error.at(attribute.value_span())),
            }
        }
    });
    if is_early {
        settle(manifest, flags);
    }
}

/// Removes the values that are turned off, and the resources that have no others.
pub(super) fn remove_disabled(table: &mut Table) {
    for of_type in &mut table.types {
        of_type.entries.retain_mut(|entry| {
            let had_none = entry.variants.is_empty();
            entry.variants.retain(|variant| variant.flagged != Flagged::Off);
            had_none || !entry.variants.is_empty()
        });
    }
}

/// XML in protobuf form has no place for the conditions that a device reads.
pub(super) fn drop_conditions(table: &mut Table, report: &Diagnostics) {
    let variants =
        table.types.iter_mut().flat_map(|of_type| &mut of_type.entries).flat_map(|entry| &mut entry.variants);
    for root in variants.filter(|variant| variant.reads_flags).filter_map(|variant| variant.value.xml_mut()) {
        root.walk_mut(&mut |element| {
            for condition in element.attributes.extract_if(.., |attribute| attribute.namespace == ns::CONDITION) {
                let message = format!("from API 36 this element is there whatever `{}` is", condition.value);
                let warning = Diagnostic::warning(Code::BadFeatureFlag, message).at(element.span);
                report.push(warning.help("make the flag read-only, or link without `--proto-format`"));
            }
        });
    }
}
