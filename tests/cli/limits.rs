//! Input past a limit is refused, and no input reaches outside the build folder.

use crate::support::project::{BUILD, files_in, resources, zipped};
use crate::support::{APKILN, Outcome, Sandbox, run};

impl Sandbox {
    /// Builds with 1 GB of address space, where the system can set such a cap.
    fn build_capped(&self) -> Outcome {
        match cfg!(target_os = "linux") {
            true => {
                run(self.command("sh").args(["-c", &format!("ulimit -v 1000000; exec \"$0\" {BUILD} -j 64"), APKILN]))
            }
            false => self.build(),
        }
    }

    #[track_caller]
    fn exceeds(&self, words: &str) {
        self.build_capped().fails_with("limit-exceeded").says(words);
    }

    fn library(&self, package: &str, files: &[(&str, &str)]) -> &Self {
        let manifest = format!(r#"<manifest package="{package}" />"#);
        let aar = zipped([("AndroidManifest.xml", manifest.as_str())].into_iter().chain(files.iter().copied()));
        self.write("a.aar", aar).write("apkiln.toml", "app.libraries = ['a.aar']")
    }
}

fn repeated(count: usize, one: impl Fn(usize) -> String) -> String {
    (0..count).map(one).collect()
}

#[test]
fn a_huge_file_is_refused_unread() {
    let sandbox = Sandbox::project();
    std::fs::File::create(sandbox.values("").path("res/values/v.xml")).unwrap().set_len(33 << 20).unwrap();
    sandbox.exceeds("32 MiB");
}

#[test]
fn nesting_and_attributes_are_bounded() {
    let sandbox = Sandbox::project();
    sandbox.write("res/xml/a.xml", "<a>".repeat(256) + &"</a>".repeat(256)).build_capped().succeeds();
    sandbox.write("res/xml/a.xml", "<a>".repeat(100_000)).exceeds("256");
    sandbox.write("res/xml/a.xml", format!("<a {} />", repeated(1025, |n| format!("a{n}='' ")))).exceeds("1024");
    let inlined = repeated(1025, |n| format!("<x:attr name='a{n}'><b/></x:attr>"));
    sandbox
        .write("res/xml/a.xml", format!("<a xmlns:x='http://schemas.android.com/aapt'>{inlined}</a>"))
        .exceeds("1024");
}

#[test]
fn entities_that_multiply_or_hold_themselves_are_refused() {
    let multiplying = repeated(12, |n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n + 1).repeat(10)));
    for entities in [format!("{multiplying}<!ENTITY e12 '{}'>", "x".repeat(999)), "<!ENTITY e0 '&e0;'>".to_owned()] {
        for root in ["<a>&e0;</a>", "<a b='&e0;'/>"] {
            Sandbox::project()
                .write("res/xml/a.xml", format!("<!DOCTYPE a [{entities}]>{root}"))
                .exceeds("expands too far");
        }
    }
}

#[test]
fn an_external_entity_is_never_read() {
    Sandbox::project()
        .write("other.txt", "other")
        .write("res/xml/a.xml", "<!DOCTYPE a [<!ENTITY e SYSTEM '../../other.txt'>]>\n<a>&e;</a>")
        .reports("error[external-entity] res/xml/a.xml:2:4", &[]);
}

#[test]
fn macros_and_enums_are_bounded() {
    Sandbox::project().values(&format!("<macro name='m'>{}</macro>", "x".repeat(4097))).exceeds("4096");
    let symbols = repeated(2049, |n| format!("<enum name='e{n}' value='{n}'/>"));
    Sandbox::project().values(&format!("<attr name='a'>{symbols}</attr>")).exceeds("2048");
}

#[test]
fn a_type_has_at_most_65535_resources_and_a_table_is_bounded() {
    let (sandbox, ids) = (Sandbox::project(), repeated(65_535, |n| format!("<id name='i{n}'/>")));
    sandbox.values(&format!("{ids}<id name='one_more'/>")).exceeds("65,535");
    for width in 1..520 {
        sandbox.write(&format!("res/values-w{width}dp/v.xml"), resources("<id name='i0'/>"));
    }
    sandbox.values(&ids).exceeds("slots");
}

#[test]
fn a_library_whose_resources_would_fill_the_memory_is_refused_unread() {
    let sandbox = Sandbox::project();
    let paths: Vec<_> = (0..9).map(|n| format!("res/values/v{n}.xml")).collect();
    sandbox.library("org.example.a", &paths.iter().map(|path| (path.as_str(), "<resources/>")).collect::<Vec<_>>());
    // The limit goes by what the archive's directory claims, so only that need be large.
    let mut aar = sandbox.read("a.aar");
    let records: Vec<_> = memchr::memmem::find_iter(&aar, b"PK\x01\x02").skip(1).collect();
    records.iter().for_each(|at| aar[at + 24..at + 28].copy_from_slice(&(30_u32 << 20).to_le_bytes()));
    sandbox.write("a.aar", aar).exceeds("256 MiB");
}

#[test]
fn an_entry_that_climbs_out_of_its_library_is_refused() {
    let sandbox = Sandbox::project();
    sandbox.library("org.example.a", &[("assets/../../../a.txt", "a")]).reports("error[unsafe-entry-name] a.aar", &[]);
}

#[test]
fn a_package_is_neither_a_path_nor_code() {
    let sandbox = Sandbox::project();
    for package in [sandbox.path("outside").to_str().unwrap(), "a; class B {}", "a..b"] {
        sandbox.library(package, &[]).build().fails_with("bad-package");
        sandbox.write("apkiln.toml", format!("app.namespace = '{package}'")).build().fails_with("bad-package");
    }
    assert!(!sandbox.path("outside").exists());
}

#[test]
fn a_resource_name_is_no_path() {
    Sandbox::project().values("<item type='raw' name='../a'>@null</item>").build().fails_with("bad-name");
}

#[test]
fn comments_and_strings_change_no_generated_code() {
    let generated = |text: &str| {
        let sandbox = Sandbox::project();
        sandbox.values(&format!("<!-- {text} --><string name='a'>{text}</string>")).built();
        files_in(&sandbox.path("build/debug/generated"))
    };
    assert_eq!(generated("*/ \\u002a/ \"\n} -keep class *"), generated("plain"));
}
