//! Reads a manifest's attributes as aapt2 does: by id, following references for a small, new phone.

use crate::diagnostic::Diagnostic;
use crate::inspect::App;
use crate::inspect::catalog::Catalog;
use crate::model::config::{Axis, Device, density};
use crate::model::xml::{Attribute, Element};
use crate::model::{Config, Item, RawValue, Value};

const DEVICE: &str = "sw320dp-w320dp-h480dp-normal-port";

pub(super) struct Values<'t> {
    catalog: Catalog<'t>,
    device: Device,
}

impl<'t> Values<'t> {
    pub(super) fn of(app: &'t App) -> Result<Self, Diagnostic> {
        let mut config = Config::parse(DEVICE).unwrap_or_default();
        config[Axis::Density] = density::MEDIUM;
        Ok(Self { catalog: Catalog::of(app)?, device: Device::new(config) })
    }

    /// The usual device, with something changed.
    pub(super) fn device_with(&self, change: impl FnOnce(&mut Config)) -> Device {
        let mut config = *self.device.config();
        change(&mut config);
        Device::new(config)
    }

    /// The attribute that has the id of `android:name`, whatever an obfuscator has called it.
    pub(super) fn android<'e>(&self, element: &'e Element<'t>, name: &str) -> Option<&'e Attribute<'t>> {
        let id = self.catalog.android_attr(name)?;
        element.attributes.iter().find(|attribute| attribute.id == Some(id))
    }

    pub(super) fn text(&self, element: &Element<'t>, name: &str) -> Option<&'t str> {
        self.text_of(self.android(element, name))
    }

    /// Like [`Self::text`], but a reference to an empty string is nothing too.
    pub(super) fn non_empty_text(&self, element: &Element<'t>, name: &str) -> Option<&'t str> {
        self.text(element, name).filter(|text| !text.is_empty())
    }

    pub(super) fn text_of(&self, attribute: Option<&Attribute<'t>>) -> Option<&'t str> {
        self.text_on(attribute?, &self.device)
    }

    /// A string, or the path of a file.
    pub(super) fn text_on(&self, attribute: &Attribute<'t>, device: &Device) -> Option<&'t str> {
        let compiled = attribute.compiled.and_then(|item| match self.catalog.final_value(&item, device) {
            Some(Value::Item(target)) => target.text(),
            Some(Value::File(file)) => Some(file.path),
            _ => item.text().filter(|text| !text.is_empty()),
        });
        compiled.or(Some(attribute.value).filter(|written| !written.is_empty()))
    }

    /// The 32 bits of any value that is no string. `true` is -1.
    pub(super) fn number(&self, element: &Element<'t>, name: &str) -> Option<i32> {
        self.number_of(self.android(element, name))
    }

    pub(super) fn number_of(&self, attribute: Option<&Attribute<'t>>) -> Option<i32> {
        let item = attribute?.compiled?;
        match (self.catalog.final_value(&item, &self.device), item) {
            (Some(&Value::Item(Item::Primitive(value))), _) | (None, Item::Primitive(value)) => {
                (value != RawValue::NULL).then_some(value.data.cast_signed())
            }
            _ => None,
        }
    }

    pub(super) fn is_set(&self, element: &Element<'t>, name: &str) -> bool {
        self.number(element, name).is_some_and(|value| value != 0)
    }

    pub(super) fn is_required(&self, element: &Element<'t>) -> bool {
        self.number(element, "required") != Some(0)
    }
}
