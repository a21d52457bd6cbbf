//! Random values files and layouts, of which apkiln must make what aapt2 makes, or refuse what it refuses.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::project::{XMLNS, resources};
use crate::support::{Outcome, Sandbox};

const CASES_PER_SEED: usize = 150;

/// What the cases may refer to.
const BASE: &str = r#"
    <string name="s">s</string> <color name="c">#123</color> <style name="Base" /> <macro name="m">12</macro>
    <attr name="any" /> <attr name="text" format="string" /> <attr name="real" format="float|fraction" />
    <attr name="small" format="integer" min="0" max="12" /> <attr name="link" format="reference" />
    <attr name="pick" format="dimension"><enum name="one" value="1" /><enum name="top" value="0x30" /></attr>
    <attr name="bits" format="integer"><flag name="one" value="1" /><flag name="top" value="0x30" /></attr>"#;

#[rustfmt::skip]
const TEXT: &[&str] = &[
    "a", "word", " ", " ", "  ", "\n", "\t", "&quot;", "&quot;", "\\&quot;", "\\'", "'", "\\\\", "\\n", "\\t", "\\ ", "\\",
    "\\u00e9", "\\u0020", "\\uD83D", "\\uzzzzz", "\\@", "\\?", "@", "?", "#", "%s", "%1$d", "%%", "%", "é", "가", "😀",
    "\u{a0}", "\u{2003}", "\u{3000}", "\u{85}", "\u{2028}", "&amp;", "&lt;", "&#10;", "&#13;", "&#32;", "12", "true",
];
#[rustfmt::skip]
const NUMBERS: &[&str] = &[
    "0", "1", "12", "13", "48", "-1", "+1", "-0", "007", "0x30", "0X1f", "0x", "-0x1", "0xffffffff", "0x100000000", "2147483647",
    "2147483648", "-2147483648", "4294967296", "16777217", "8388608", "1.5", "-.25", "5.", ".", "1e3", "1E-3", "1e", "1e40",
    "0.1", "0.999999", "255.999", "65536.5", "1,5", "1_000", "1f", "1.0.0", "0x1.8p1", "-inf", "NaN", "1e-50", "- 1",
];
const UNITS: &[&str] = &["", "", "", "", "", "dp", "dip", "sp", "px", "pt", "in", "mm", "%", "%p", " dp", "DP", "em"];
#[rustfmt::skip]
const WORDS: &[&str] = &[
    "", "true", "False", "TRUE", "tRue", "#f00", "#8F00", "#ff0000", "#80ff0000", "#ff", "#12345", "#ggg", "one", "top",
    "one|top", "one | top", "one|", "|", "One", "center", "match_parent", "@null", "@empty", "@string/s", "@color/c",
    "@string/missing", "@android:string/ok", "@android:color/white", "@*android:string/ok", "@string/android:ok",
    "@org.example.app:string/s", "@+id/made", "@+string/s", "@id/one", "@macro/m", "@style/Base", "@string/", "@/s", "@s",
    "@nothing/s", "@ string/s", "@:string/s", "?any", "?attr/any", "?android:textColor", "?android:attr/textColor",
    "?attr/android:text", "?missing", "?string/s", "?", "@", "@@string/s",
];
#[rustfmt::skip]
const ATTRIBUTES: &[&str] = &[
    "any", "text", "real", "small", "link", "pick", "bits", "android:text", "android:gravity", "android:layout_width",
    "android:alpha", "android:enabled", "android:background", "android:paddingVertical", "android:paddingStart",
    "android:elevation", "android:value", "android:tag", "android:id",
];
const FORMATS: &[&str] =
    &["string", "integer", "float", "boolean", "color", "dimension", "fraction", "reference", "color|string", "enum"];
const FOLDERS: &[&str] = &[
    "-v11",
    "-v21",
    "-land",
    "-land-v17",
    "-night",
    "-land-night",
    "-sw600dp",
    "-sw720dp",
    "-hdpi",
    "-de",
    "-de-land",
];

/// SplitMix64, so that a seed gives the same cases for ever.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed ^ mixed >> 31) as usize % count
    }

    fn pick(&mut self, options: &[&'static str]) -> &'static str {
        options[self.below(options.len())]
    }

    fn several(&mut self, most: usize, mut one: impl FnMut(&mut Self) -> String) -> String {
        (0..=self.below(most)).map(|_| one(self)).collect()
    }

    fn text(&mut self) -> String {
        self.several(5, |random| random.pick(TEXT).to_owned())
    }

    fn value(&mut self) -> String {
        let value = match self.below(5) {
            0 => self.text(),
            1 | 2 => [self.pick(NUMBERS), self.pick(UNITS)].concat(),
            _ => self.pick(WORDS).to_owned(),
        };
        [self.pick(&["", "", "", " "]), &value, self.pick(&["", "", "", "\n"])].concat()
    }

    fn markup(&mut self, depth: usize) -> String {
        self.several(3, |random| match random.below(if depth == 0 { 3 } else { 8 }) {
            0..3 => random.text(),
            3 => format!("<b>{}</b>", random.markup(depth - 1)),
            4 => format!(r#"<font size="{}" color="red">{}</font>"#, random.text(), random.markup(depth - 1)),
            5 => format!(r#"<x:g xmlns:x="urn:oasis:names:tc:xliff:document:1.2">{}</x:g>"#, random.markup(depth - 1)),
            6 => format!("<![CDATA[{}]]>", random.text()),
            _ => random.pick(&["<br/>", "<!-- -->"]).to_owned(),
        })
    }

    fn content(&mut self) -> String {
        if self.below(6) == 0 { self.markup(1) } else { self.value() }
    }

    fn resource(&mut self, kind: usize, name: &str) -> String {
        let (tag, attributes, body) = match kind {
            0 | 1 => ("string", String::new(), self.markup(2)),
            2 => (
                self.pick(&["string", "dimen", "integer", "bool", "color", "drawable", "fraction"]),
                String::new(),
                self.content(),
            ),
            3 => {
                let kind = self.pick(&["dimen", "string", "integer", "id", "layout", "raw"]);
                ("item", format!(r#"type="{kind}" format="{}""#, self.pick(FORMATS)), self.content())
            }
            4 => {
                let items = self.several(2, |random| format!("<item>{}</item>", random.content()));
                (self.pick(&["array", "array", "string-array", "integer-array"]), String::new(), items)
            }
            5 => ("plurals", String::new(), format!(r#"<item quantity="one">{}</item>"#, self.content())),
            6 => {
                let symbol =
                    format!(r#"<{} name="one" value="{}" />"#, self.pick(&["enum", "flag"]), self.pick(NUMBERS));
                ("attr", format!(r#"format="{}""#, self.pick(FORMATS)), symbol)
            }
            _ => {
                let parent = self.pick(&[
                    "",
                    "",
                    "Base",
                    "@style/Base",
                    "android:Theme",
                    "@android:style/Theme",
                    "style/Base",
                    "?Base",
                ]);
                let item = |random: &mut Self| {
                    format!(r#"<item name="{}">{}</item>"#, random.pick(ATTRIBUTES), random.content())
                };
                ("style", format!(r#"parent="{parent}""#), self.several(1, item))
            }
        };
        resources(&format!(r#"<{tag} name="{name}" {attributes}>{body}</{tag}>"#))
    }

    fn layout(&mut self) -> String {
        let name = match self.pick(ATTRIBUTES) {
            _ if self.below(5) == 0 => self.pick(&["style", "class", "plain"]).to_owned(),
            name if name.contains(':') => name.to_owned(),
            name => format!("app:{name}"),
        };
        let text = if self.below(4) == 0 { self.text() } else { String::new() };
        let app = r#"xmlns:app="http://schemas.android.com/apk/res-auto""#;
        // Here apkiln refuses a bad escape, where aapt2 loses text without a word.
        let value = self.value().replace("\\uz", "z");
        format!("<View {XMLNS} {app}>{text}<View {name}=\"{value}\" /></View>")
    }

    /// The files of one case, each of which is called `name`.
    fn case(&mut self, name: &str) -> Vec<(String, String)> {
        let path = |kind: &str, qualifiers: &str| format!("res/{kind}{qualifiers}/{name}.xml");
        match self.below(14) {
            kind @ 0..9 => vec![(path("values", ""), self.resource(kind, name))],
            9..13 => vec![(path("layout", self.pick(&["", "", "-v17"])), self.layout())],
            // Few values in many folders, for versioning, collapsing, de-duplication and removal.
            _ => {
                let folders: BTreeSet<_> =
                    (0..5).map(|_| if self.below(4) == 0 { "" } else { self.pick(FOLDERS) }).collect();
                let style = |attr| {
                    resources(&format!(r#"<style name="{name}"><item name="android:{attr}">1dp</item></style>"#))
                };
                let attrs = ["padding", "padding", "paddingStart", "elevation"];
                folders.into_iter().map(|folder| (path("values", folder), style(self.pick(&attrs)))).collect()
            }
        }
    }
}

type Cases = BTreeMap<String, Vec<(String, String)>>;

fn lay_out(cases: &Cases, min_sdk: u32) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.manifest_for(min_sdk).values(BASE).write("res/values/ids.xml", resources(r#"<id name="made" />"#));
    cases.values().flatten().for_each(|(path, text)| _ = sandbox.write(path, text));
    sandbox
}

fn with_apkiln(sandbox: &Sandbox) -> Outcome {
    sandbox.apkiln("build --unsigned -o app.apk --message-format aapt2")
}

fn with_aapt2(sandbox: &Sandbox) -> Outcome {
    sandbox.write("merged.xml", sandbox.apkiln("manifest").succeeds().stdout);
    match sandbox.aapt2("compile --legacy --dir res -o res.zip") {
        Outcome { code: Some(0), .. } => {
            sandbox.aapt2("link -I FRAMEWORK --no-version-vectors --manifest merged.xml res.zip -o aapt2.apk")
        }
        failed => failed,
    }
}

/// The cases that a tool refuses, each with an error. A tool may stop early, so it runs until it takes the rest.
fn refused(cases: &Cases, min_sdk: u32, tool: fn(&Sandbox) -> Outcome) -> BTreeMap<String, String> {
    let (sandbox, mut refused) = (lay_out(cases, min_sdk), BTreeMap::new());
    loop {
        let (outcome, known) = (tool(&sandbox), refused.len());
        if outcome.code == Some(0) {
            return refused;
        }
        for line in outcome.stderr.lines().filter(|line| line.contains("error: ")) {
            let name = line.split(".xml").next().and_then(|path| path.rsplit('/').next()).unwrap_or_default();
            if let Some(files) = cases.get(name).filter(|_| !refused.contains_key(name)) {
                files.iter().for_each(|(path, _)| std::fs::remove_file(sandbox.path(path)).unwrap());
                refused.insert(name.to_owned(), line.to_owned());
            }
        }
        assert!(refused.len() > known, "a failure names no case: {outcome:?}");
    }
}

fn differences(seed: u64) -> String {
    let mut random = Random(seed);
    let min_sdk = [7, 16, 21, 30][random.below(4)];
    let mut cases: Cases =
        (0..CASES_PER_SEED).map(|n| format!("case{n}_")).map(|name| (name.clone(), random.case(&name))).collect();
    let [ours, theirs] = [with_apkiln, with_aapt2].map(|tool| refused(&cases, min_sdk, tool));
    let mut report = String::new();
    for (tool, these, those) in [("apkiln", &ours, &theirs), ("aapt2", &theirs, &ours)] {
        for (name, error) in these.iter().filter(|(name, _)| !those.contains_key(*name)) {
            report += &format!("seed {seed}: only {tool} refuses {:?}\n    {error}\n", cases[name]);
        }
    }
    cases.retain(|name, _| !ours.contains_key(name) && !theirs.contains_key(name));
    assert!(cases.len() > CASES_PER_SEED / 4, "too few cases are valid to show anything");
    let sandbox = lay_out(&cases, min_sdk);
    [with_apkiln, with_aapt2].into_iter().for_each(|tool| _ = tool(&sandbox).succeeds());
    let diff = sandbox.apkiln("diff app.apk aapt2.apk");
    if diff.code != Some(0) {
        report += &format!("seed {seed}, minimum SDK {min_sdk}: {}", diff.stdout);
        let named = cases.iter().filter(|(name, _)| diff.stdout.contains(*name));
        report.extend(named.map(|(_, files)| format!("    {files:?}\n")));
    }
    report
}

/// `APKILN_SEEDS` says how many seeds to try.
#[test]
fn random_resources_get_aapt2s_result_or_its_refusal() {
    let seeds = std::env::var("APKILN_SEEDS").map_or(6, |count| count.parse().unwrap());
    let report: String = (0..seeds).map(differences).collect();
    assert!(report.is_empty(), "{report}");
}
