//! Statements about resources: which are public, which ids they have, and which may be overlaid.

use super::{Values, attr, required, unknown_type};
use crate::compile::{Rules, names};
use crate::diagnostic::{Code, Diagnostic, nearest};
use crate::format::escapes::trim;
use crate::model::xml::{Attribute, Element};
use crate::model::{
    Declaration, Definition, Overlayable, OverlayableItem, Policies, ResourceId, ResourceName, ResourceType, Visibility,
};

const POLICIES: [(&str, Policies); 9] = [
    ("public", Policies::PUBLIC),
    ("system", Policies::SYSTEM),
    ("vendor", Policies::VENDOR),
    ("product", Policies::PRODUCT),
    ("signature", Policies::SIGNATURE),
    ("odm", Policies::ODM),
    ("oem", Policies::OEM),
    ("actor", Policies::ACTOR),
    ("config_signature", Policies::CONFIG_SIGNATURE),
];

impl<'a> Values<'a, '_> {
    fn declare(
        &mut self,
        element: &Element<'a>,
        kind: ResourceType,
        declaration: Declaration<'a>,
    ) -> Result<&'a str, Diagnostic> {
        let name = names::of_attribute(required(element, "name")?, self.compiler.rules)?;
        self.batch.declarations.push((ResourceName::local(kind, name), declaration, element.span));
        Ok(name)
    }

    /// `<public>`, `<java-symbol>` or `<add-resource>`.
    pub(super) fn declaration(&mut self, element: &Element<'a>) -> Result<(), Diagnostic> {
        // A library with nothing public says so with a `<public/>` that names nothing, which only Gradle reads.
        let lacks = |name| element.plain(name).is_none_or(|attribute| trim(attribute.value).is_empty());
        let names_nothing = self.compiler.rules == Rules::Build && lacks("id") && (lacks("name") || lacks("type"));
        if element.is("public") && (element.attributes.is_empty() || names_nothing) {
            return Ok(());
        }
        let kind = kind_of(element)?;
        let declaration = match element.name {
            "public" => Declaration::Visibility(Visibility::Public, element.plain("id").map(id).transpose()?),
            "add-resource" => Declaration::MayBeAdded,
            _ => Declaration::Visibility(Visibility::Private, None),
        };
        let name = self.declare(element, kind, declaration)?;
        if element.is("public") && kind == ResourceType::Id {
            self.batch.definitions.push(Definition::id(name, element.span));
        }
        Ok(())
    }

    /// `<public-group>` and its staging forms, which number their members from `first-id`.
    pub(super) fn public_group(&mut self, group: &Element<'a>) -> Result<(), Diagnostic> {
        let (kind, first) = (kind_of(group)?, id(required(group, "first-id")?)?);
        for (id, member) in (first.0..=u32::MAX).map(ResourceId).zip(self.children(group, &["public"])) {
            // A placeholder of this name holds the id of a resource that was withdrawn.
            if required(member, "name")?.value.starts_with("removed_") {
                continue;
            }
            let declaration = match group.name {
                "public-group" => Declaration::Visibility(Visibility::Public, Some(id)),
                "staging-public-group" => Declaration::Visibility(Visibility::Staged, Some(id)),
                _ => Declaration::StagedId(id),
            };
            self.declare(member, kind, declaration)?;
        }
        Ok(())
    }

    pub(super) fn overlayable(&mut self, element: &Element<'a>) -> Result<(), Diagnostic> {
        let actor = element.plain("actor").filter(|actor| !trim(actor.value).is_empty());
        if let Some(actor) = actor.filter(|actor| !trim(actor.value).starts_with("overlay://")) {
            return Err(Diagnostic::error(Code::BadValue, "an actor starts with `overlay://`").at(actor.value_span()));
        }
        let name = trim(required(element, "name")?.value);
        let set = Overlayable { name, actor: actor.map_or("", |actor| trim(actor.value)) };
        for policy in self.children(element, &["policy"]) {
            let item =
                self.compiler.arena.alloc(OverlayableItem { set, policies: policies(required(policy, "type")?)? });
            for member in self.children(policy, &["item"]) {
                self.declare(member, kind_of(member)?, Declaration::Overlayable(item))?;
            }
        }
        Ok(())
    }
}

fn kind_of(element: &Element) -> Result<ResourceType, Diagnostic> {
    let attribute = required(element, "type")?;
    ResourceType::parse(trim(attribute.value)).ok_or_else(|| unknown_type(attribute))
}

fn id(attribute: &Attribute) -> Result<ResourceId, Diagnostic> {
    Some(ResourceId(attr::integer(attribute)?.data)).filter(|id| id.type_id() != 0).ok_or_else(|| {
        Diagnostic::error(Code::BadValue, format!("`{}` is not a resource id", attribute.value))
            .label(attribute.value_span(), "expected an id such as `0x7f010000`")
    })
}

fn policies(attribute: &Attribute) -> Result<Policies, Diagnostic> {
    attribute.value.split('|').map(trim).try_fold(Policies::empty(), |all, word| {
        let (_, policy) = POLICIES.into_iter().find(|(name, _)| *name == word).ok_or_else(|| {
            Diagnostic::error(Code::BadValue, format!("`{word}` is not an overlay policy"))
                .suggest(attribute.value_span().narrow(word), nearest(word, POLICIES.map(|(name, _)| name)))
        })?;
        Ok(all | policy)
    })
}
