//! Thumbnails, as `data:` URLs. An `<img>` runs nothing that is in one.

use base64ct::{Base64, Encoding};
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{RgbaImage, imageops};

use crate::compile::image::Bitmap;
use crate::format::png::Png;
use crate::format::xml::escape;
use crate::inspect::catalog::{Catalog, Resource};
use crate::model::config::{Axis, Device};
use crate::model::xml::Element;
use crate::model::{Contents, FileResource, Item, RawValue, Value, ValueKind};
use crate::source::limits;

/// The longer side of a thumbnail: twice what the page shows, for dense screens.
const SIDE: u32 = 112;
/// A PNG up to this size is embedded as it is, and so is any other format up to the second, since only PNGs are decoded.
const SMALL_PNG: usize = 3 << 10;
const SMALL_IMAGE: usize = 96 << 10;
/// For a colour that only the theme knows.
const THEMED: u32 = 0xff5f_6368;
const FORMATS: [(&str, &str); 5] =
    [("png", "png"), ("webp", "webp"), ("jpg", "jpeg"), ("jpeg", "jpeg"), ("gif", "gif")];

pub(super) fn is_bitmap(path: &str) -> bool {
    subtype(path).is_some()
}

fn subtype(path: &str) -> Option<&'static str> {
    let (_, ending) = path.rsplit_once('.')?;
    FORMATS.iter().find(|(known, _)| known.eq_ignore_ascii_case(ending)).map(|(_, subtype)| *subtype)
}

fn url(subtype: &str, bytes: &[u8]) -> String {
    format!("data:image/{subtype};base64,{}", Base64::encode_string(bytes))
}

pub(super) struct Painter<'p, 't> {
    pub(super) catalog: &'p Catalog<'t>,
    pub(super) device: &'p Device,
}

impl Painter<'_, '_> {
    /// A picture of an image resource: a bitmap of it where there is one, and else a drawing.
    pub(super) fn thumbnail(&self, resource: Resource) -> Option<String> {
        self.flat(resource).or_else(|| {
            let icon = documents(resource).find(|root| root.is("adaptive-icon"))?;
            let layers: String = icon.elements().filter_map(|layer| self.layer(layer)).collect();
            // A launcher shows the middle two thirds of each layer.
            let clipped = format!(
                r#"<clipPath id="c"><circle cx="54" cy="54" r="36"/></clipPath><g clip-path="url(#c)">{layers}</g>"#
            );
            Some(svg("18 18 72 72", &clipped))
        })
    }

    fn flat(&self, resource: Resource) -> Option<String> {
        let mut files: Vec<_> = files(resource).collect();
        // Those from xhdpi up are sharp enough, and the least of them is the quickest to read.
        files.sort_by_key(|(dots, _)| (*dots < 320, dots.abs_diff(320)));
        files.into_iter().find_map(|(_, file)| bitmap(file)).or_else(|| {
            let vector = documents(resource).find(|root| root.is("vector"))?;
            let [width, height] =
                ["viewportWidth", "viewportHeight"].map(|name| self.number(vector, name).unwrap_or(24.0));
            Some(svg(&format!("0 0 {width} {height}"), &self.shapes(vector)))
        })
    }

    fn layer(&self, layer: &Element) -> Option<String> {
        let item = layer.android("drawable").filter(|_| !layer.is("monochrome"))?.compiled?;
        let last = self.catalog.target(&item).and_then(|start| self.catalog.follow(start, self.device).last());
        Some(match last.and_then(|(resource, _)| self.flat(resource)) {
            Some(url) => format!(r#"<image width="108" height="108" href="{url}"/>"#),
            None => format!(r#"<rect width="108" height="108" fill="{}"/>"#, self.paint(layer, "drawable")),
        })
    }

    /// The paths and groups of a vector drawable, in SVG. Clipping and trimming are left out.
    fn shapes(&self, parent: &Element) -> String {
        let shape = |element: &Element| {
            let number = |name, default| self.number(element, name).unwrap_or(default);
            if element.is("group") {
                let (x, y) = (number("pivotX", 0.0), number("pivotY", 0.0));
                let moved = format!("translate({} {})", x + number("translateX", 0.0), y + number("translateY", 0.0));
                let scaled = format!("scale({} {})", number("scaleX", 1.0), number("scaleY", 1.0));
                let transform =
                    format!("{moved} rotate({}) {scaled} translate({} {})", number("rotation", 0.0), -x, -y);
                return Some(format!(r#"<g transform="{transform}">{}</g>"#, self.shapes(element)));
            }
            let data = self.item(element, "pathData").filter(|_| element.is("path"))?.text()?;
            let rule = if number("fillType", 0.0) == 1.0 { "evenodd" } else { "nonzero" };
            let cap = if number("strokeLineCap", 0.0) == 1.0 { "round" } else { "butt" };
            let paints = ["fill", "stroke"].map(|part| {
                let color = self.paint(element, &format!("{part}Color"));
                let alpha = self.number(element, &format!("{part}Alpha"));
                format!(r#"{part}="{color}" {part}-opacity="{}""#, alpha.unwrap_or(1.0))
            });
            let stroke = format!(r#"stroke-width="{}" stroke-linecap="{cap}""#, number("strokeWidth", 0.0));
            Some(format!(r#"<path d="{}" fill-rule="{rule}" {} {stroke}/>"#, escape(data), paints.join(" ")))
        };
        parent.elements().filter_map(shape).collect()
    }

    fn item<'e>(&'e self, element: &Element<'e>, name: &str) -> Option<Item<'e>> {
        let attribute = element.android(name)?;
        let item = attribute.compiled.unwrap_or(Item::Text(attribute.value));
        Some(if let Some(Value::Item(target)) = self.catalog.final_value(&item, self.device) { *target } else { item })
    }

    fn number(&self, element: &Element, name: &str) -> Option<f32> {
        match self.item(element, name)? {
            Item::Primitive(RawValue { kind: ValueKind::FLOAT, data }) => Some(f32::from_bits(data)),
            Item::Primitive(RawValue { kind: ValueKind::INT_DEC, data }) => Some(data.cast_signed() as f32),
            _ => None,
        }
    }

    fn paint(&self, element: &Element, name: &str) -> String {
        let Some(item) = self.item(element, name) else { return "none".to_owned() };
        let argb = self.color(item).or_else(|| {
            // A gradient, a list of states or a shape is drawn in the first colour that it names.
            let Value::File(file) = self.catalog.final_value(&item, self.device)? else { return None };
            let Contents::Xml(root) = &file.contents else { return None };
            let named =
                |part: &Element| ["startColor", "color"].iter().find_map(|name| self.color(self.item(part, name)?));
            named(root).or_else(|| root.elements().find_map(named))
        });
        format!("#{:08x}", argb.unwrap_or(THEMED).rotate_left(8))
    }

    fn color(&self, item: Item) -> Option<u32> {
        match item {
            Item::Primitive(RawValue { data, .. }) => Some(data),
            Item::Reference(reference) => match self.catalog.spell_reference(&reference).as_str() {
                "@android:color/transparent" => Some(0),
                "@android:color/white" => Some(u32::MAX),
                "@android:color/black" => Some(0xff00_0000),
                _ => None,
            },
            _ => None,
        }
    }
}

/// Each file of a resource, with its density.
fn files(resource: Resource<'_>) -> impl Iterator<Item = (u16, &FileResource<'_>)> {
    resource.entry.variants.iter().filter_map(|variant| match &variant.value {
        Value::File(file) => Some((variant.config[Axis::Density], &**file)),
        _ => None,
    })
}

/// The last first: a vector that was copied for a later version has more of its attributes.
fn documents(resource: Resource<'_>) -> impl Iterator<Item = &Element<'_>> {
    let roots = files(resource)
        .filter_map(|(_, file)| if let Contents::Xml(root) = &file.contents { Some(root) } else { None });
    roots.collect::<Vec<_>>().into_iter().rev()
}

fn svg(view: &str, shapes: &str) -> String {
    url("svg+xml", format!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="{view}">{shapes}</svg>"#).as_bytes())
}

fn bitmap(file: &FileResource) -> Option<String> {
    let (Contents::Bytes(contents), Some(subtype)) = (&file.contents, subtype(file.path)) else { return None };
    let bytes = contents.read().ok()?;
    let Ok(png) = Png::read(&bytes) else { return (bytes.len() <= SMALL_IMAGE).then(|| url(subtype, &bytes)) };
    let stripped = png.stripped().ok().filter(|_| png.header.pixels() <= limits::IMAGE_PIXELS)?;
    if stripped.len() <= SMALL_PNG {
        return Some(url("png", &stripped));
    }
    let (width, height) = (png.header.width, png.header.height);
    let whole = RgbaImage::from_raw(width, height, Bitmap::decode(&stripped).ok()?.pixels.into_flattened())?;
    let fitted = |side: u32| (u64::from(side) * u64::from(SIDE) / u64::from(width.max(height).max(SIDE))).max(1) as u32;
    let mut encoded = Vec::new();
    let encoder = PngEncoder::new_with_quality(&mut encoded, CompressionType::Default, FilterType::Adaptive);
    imageops::thumbnail(&whole, fitted(width), fitted(height)).write_with_encoder(encoder).ok()?;
    Some(url("png", if encoded.len() < stripped.len() { &encoded } else { &stripped }))
}
