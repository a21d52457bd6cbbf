//! The names by which people know resources.

use std::fmt;

macro_rules! resource_types {
    ($($variant:ident $name:literal)*) => {
        /// The kinds of resource, in the order in which they are given type ids.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum ResourceType { $($variant),* }

        impl ResourceType {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),*];

            pub(crate) fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),* }
            }

            pub(crate) fn parse(name: &str) -> Option<Self> {
                match name { $($name => Some(Self::$variant),)* _ => None }
            }
        }
    };
}

resource_types! {
    Anim "anim"
    Animator "animator"
    Array "array"
    Attr "attr"
    PrivateAttr "^attr-private"
    Bool "bool"
    Color "color"
    ConfigVarying "configVarying"
    Dimen "dimen"
    Drawable "drawable"
    Font "font"
    Fraction "fraction"
    Id "id"
    Integer "integer"
    Interpolator "interpolator"
    Layout "layout"
    Macro "macro"
    Menu "menu"
    Mipmap "mipmap"
    Navigation "navigation"
    Plurals "plurals"
    Raw "raw"
    String "string"
    Style "style"
    Styleable "styleable"
    Transition "transition"
    Xml "xml"
}

impl ResourceType {
    /// Styleables and macros exist only while building: an APK's table holds neither.
    pub(crate) fn is_packaged(self) -> bool {
        !matches!(self, Self::Styleable | Self::Macro)
    }

    /// Whether a file of this type, with this name or path, is XML that is packaged in a compiled form.
    pub(crate) fn compiles_as_xml(self, path: &str) -> bool {
        self == Self::Xml || self != Self::Raw && path.ends_with(".xml")
    }
}

impl fmt::Display for ResourceType {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// `android:string/ok`, or `string/title` for one of the app's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ResourceName<'a> {
    /// Empty for the app's own package.
    pub(crate) package: &'a str,
    pub(crate) kind: ResourceType,
    pub(crate) entry: &'a str,
}

impl<'a> ResourceName<'a> {
    pub(crate) fn local(kind: ResourceType, entry: &'a str) -> Self {
        Self { package: "", kind, entry }
    }

    /// The name as an attribute is written: `android:text`.
    pub(crate) fn as_attribute(&self) -> String {
        [self.package, if self.package.is_empty() { "" } else { ":" }, self.entry].concat()
    }

    /// Reads `[package:]type/entry`, or the older `type/package:entry`.
    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        // `split_once` takes longer to set up than a name takes to search.
        let split = |text: &'a str, at| memchr::memchr(at, text.as_bytes()).map(|at| (&text[..at], &text[at + 1..]));
        let (head, tail) = split(text, b'/')?;
        let (package, kind, entry) = match (split(head, b':'), split(tail, b':')) {
            (Some(("", _)), _) | (None, Some(("", _))) => return None,
            (Some((package, kind)), _) => (package, kind, tail),
            (None, Some((package, entry))) => (package, head, entry),
            (None, None) => ("", head, tail),
        };
        let kind = ResourceType::parse(kind)?;
        (!entry.is_empty()).then_some(Self { package, kind, entry })
    }
}

impl fmt::Display for ResourceName<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if !self.package.is_empty() {
            write!(f, "{}:", self.package)?;
        }
        write!(f, "{}/{}", self.kind, self.entry)
    }
}

/// Whether Java reserves this word, so that it can name no field of `R` and no part of a package.
#[rustfmt::skip]
pub(crate) fn is_java_keyword(word: &str) -> bool {
    matches!(
        word,
        "_" | "abstract" | "assert" | "boolean" | "break" | "byte" | "case" | "catch" | "char" | "class" | "const"
            | "continue" | "default" | "do" | "double" | "else" | "enum" | "extends" | "false" | "final" | "finally"
            | "float" | "for" | "goto" | "if" | "implements" | "import" | "instanceof" | "int" | "interface" | "long"
            | "native" | "new" | "null" | "package" | "private" | "protected" | "public" | "return" | "short"
            | "static" | "strictfp" | "super" | "switch" | "synchronized" | "this" | "throw" | "throws" | "transient"
            | "true" | "try" | "void" | "volatile" | "while"
    )
}
