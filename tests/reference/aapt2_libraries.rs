//! Static libraries, shared libraries and the framework, against aapt2.

use crate::aapt2::{LINK, Twins, meaning, sorted};
use crate::support::project::files_in;
use crate::support::{Sandbox, run};

const LIBRARY: &str = "link -I android.jar --manifest library/AndroidManifest.xml library.zip";
const FRAMEWORK: &str = "link --manifest framework/AndroidManifest.xml framework.zip -o framework.apk";

fn compiled() -> Twins {
    let twins = Twins::new();
    twins.write("AndroidManifest.xml", "<manifest package='org.example.app'/>");
    twins.run("compile --dir library/res -o library.zip").run("compile --dir library/user -o user.zip");
    twins
}

/// The classes and fields of each `R.java` below `folder`, and the statements of a shared library's.
fn fields(sandbox: &Sandbox, folder: &str) -> String {
    let file = |(path, java): (String, Vec<u8>)| {
        let java = String::from_utf8(java).unwrap().replace("final class", "class");
        let is_code = |line: &&str| {
            !line.starts_with(['/', '*', '}'])
                && !line.contains("void")
                && !line.contains("movePart")
                && !line.contains("<< 24")
        };
        let code: String = java.lines().map(str::trim).filter(is_code).collect();
        let code = code.replace([' ', '}'], "").replace("publicstatic", "\n");
        format!("{path}\n{}\n", sorted(&code.replace(';', "\n").replace('{', "\n")))
    };
    files_in(&sandbox.path(folder)).into_iter().map(file).collect()
}

/// Links with `flags`, and requires the same `R` of both. Gives its fields.
#[track_caller]
fn same_r(twins: &Twins, command: &str) -> String {
    twins.0.iter().for_each(|(sandbox, _)| _ = std::fs::remove_dir_all(sandbox.path("java")));
    twins.run(&format!("{command} --java java --output-text-symbols R.txt"));
    twins.agree(command, |sandbox| sorted(&sandbox.read_text("R.txt")));
    twins.agree(command, |sandbox| fields(sandbox, "java"))
}

#[test]
fn each_links_the_static_library_that_the_other_made() {
    let twins = compiled();
    for flags in ["--static-lib", "--static-lib --merge-only"] {
        same_r(&twins, &format!("{LIBRARY} {flags} -o library.apk"));
        twins.agree(flags, |sandbox| {
            // aapt2 keeps white space, reorders attributes, and places an id at its element's line and not its attribute's.
            let dump = meaning(sandbox, "library.apk");
            let lines = dump.lines().filter(|line| !line.contains("T: '"));
            sorted(&lines.map(|line| line.split(" src=").next().unwrap()).collect::<Vec<_>>().join("\n"))
        });
        let apps = [
            "user.zip library.apk",
            "user.zip library.apk --product tv --min-sdk-version 21",
            "library.apk --no-static-lib-packages",
            "-R library.apk --no-static-lib-packages --auto-add-overlay",
            "library.apk --manifest library/AndroidManifest.xml",
        ];
        let own = apps.map(|app| twins.link(app));
        assert!(own[0].contains("res/layout/org.example.library$panel.xml") && own[1].contains("television"));
        twins.swap("library.apk");
        assert_eq!(apps.map(|app| twins.link(app)), own);
    }
}

#[test]
fn a_static_library_gets_an_r_of_its_own() {
    let twins = compiled();
    twins.run(&format!("{LIBRARY} --static-lib -o library.apk"));
    for flags in ["user.zip library.apk --extra-packages org.more", "library.apk --no-static-lib-packages"] {
        assert!(same_r(&twins, &format!("{LINK} {flags}")).contains("org/example/library/R.java"));
    }
}

#[test]
fn a_static_library_may_refer_to_one_that_it_does_not_contain() {
    let twins = compiled();
    twins.run(&format!("{LIBRARY} --static-lib -o library.apk")).swap("library.apk");
    twins.refuse(&format!("{LINK} user.zip --static-lib"), "");
    twins.refuse(&format!("{LINK} user.zip -I library.apk"), "library.apk: error: ");
    twins.run(&format!("{LINK} user.zip --static-lib --merge-only"));
    same_r(&twins, &format!("{LINK} user.zip --static-lib -I library.apk -o user.apk"));
    twins.swap("user.apk").link("user.apk library.apk");

    twins.write("plain/values/v.xml", "<resources><string name='own'>@string/alias</string></resources>");
    twins.run("compile --dir plain -o plain.zip");
    twins.refuse(&format!("{LINK} plain.zip --static-lib -I library.apk"), "plain/values/v.xml:1: error: ");
    twins.run(&format!("{LINK} plain.zip --static-lib -I library.apk --no-static-lib-packages"));
}

#[test]
fn a_static_library_keeps_its_private_resources_and_has_no_ids() {
    let twins = compiled();
    twins.run(&format!("{LIBRARY} --static-lib -o library.apk"));
    twins.write(
        "bad/values/v.xml",
        "<resources><string name='a'>@org.example.library:string/alias</string></resources>",
    );
    twins.run("compile --dir bad -o bad.zip").refuse(&format!("{LINK} bad.zip library.apk"), "bad/values/v.xml:1: ");
    twins.write("bad/values/v.xml", "<resources><public type='id' name='a' id='0x7f010000'/></resources>");
    twins.run("compile --dir bad -o bad.zip").refuse(&format!("{LINK} bad.zip --static-lib"), "");
}

/// Each value with its type, which tells a dynamic reference from a plain one, and each style's items in their order.
fn references(sandbox: &Sandbox, apk: &str) -> String {
    let chunks = sandbox.aapt2(&format!("dump chunks {apk}")).stdout;
    let is_reference =
        |line: &&str| ["01", "02", "07", "08"].iter().any(|kind| line.contains(&format!("dataType: 0x{kind}")));
    chunks.lines().filter(is_reference).map(|line| format!("{line}\n")).collect()
}

#[test]
fn each_links_against_the_shared_library_that_the_other_made() {
    let twins = compiled();
    let r = same_r(&twins, &format!("{LIBRARY} --shared-lib --extra-packages org.more -o shared.apk"));
    assert!(r.contains("org.more.R.onResourcesLoaded(p)") && r.contains("attr.mode=(attr.mode&0x00ffffff)"), "{r}");
    let ours = &twins.0[1].0;
    run(ours.command("javac").args(["java/org/example/library/R.java", "java/org/more/R.java"])).succeeds();
    assert!(
        twins
            .agree("library", |sandbox| meaning(sandbox, "shared.apk") + &references(sandbox, "shared.apk"))
            .contains("dataType: 0x07")
    );

    twins.swap("shared.apk").write("other.xml", "<manifest package='org.example.other'/>");
    twins.run(&format!("{LIBRARY} --shared-lib --manifest other.xml -o other.apk"));
    for flags in ["-I shared.apk", "-I other.apk -I shared.apk", "-I shared.apk --shared-lib"] {
        assert!(twins.link(&format!("user.zip {flags}")).contains("-> org.example.library"));
        twins.agree(flags, |sandbox| references(sandbox, "out.apk"));
        same_r(&twins, &format!("{LINK} user.zip {flags}"));
    }
}

#[test]
fn a_framework_has_its_private_and_staged_resources_apart() {
    let twins = Twins::new();
    twins.run("compile --dir framework/res -o framework.zip");
    for flags in ["-x", "--private-symbols com.android.internal --extra-packages org.all --emit-ids ids"] {
        assert!(same_r(&twins, &format!("{FRAMEWORK} {flags}")).contains("android.R.attr.staged"));
        let table = twins
            .agree(flags, |sandbox| meaning(sandbox, "framework.apk") + &sorted(&references(sandbox, "framework.apk")));
        assert!(table.contains("^attr-private/hidden") && table.contains("STAGED_ID=0x01fe0000"), "{table}");
    }
    twins.agree("ids", |sandbox| sorted(&sandbox.read_text("ids")));
    twins.refuse(&format!("{FRAMEWORK} --static-lib"), "");

    let namespace = "xmlns:android='http://schemas.android.com/apk/res/android'";
    twins.write(
        "app/xml/a.xml",
        &format!("<a {namespace} android:released='#f00' android:label='@android:string/ok'/>"),
    );
    twins.write("app.xml", "<manifest package='org.example.app'/>").swap("framework.apk");
    twins
        .run("compile --dir app -o app.zip")
        .run("link -I framework.apk --manifest app.xml --no-auto-version app.zip -o out.apk");
    twins.agree("an app", |sandbox| meaning(sandbox, "out.apk"));
}

#[test]
fn javadoc_tags_go_on_every_class() {
    let twins = compiled();
    let tags = "--add-javadoc-annotation hide --add-javadoc-annotation SystemApi(client=A) --add-javadoc-annotation deprecated";
    for flags in ["", "--private-symbols org.internal"] {
        twins.run(&format!("{LIBRARY} -o out.apk --java java {tags} {flags}"));
        let marks = twins.agree(flags, |sandbox| {
            let java = sandbox.read_text("java/org/example/library/R.java");
            sorted(
                &java
                    .lines()
                    .filter(|line| {
                        line.trim_start_matches([' ', '*']).starts_with('@')
                            && !line.contains("@see")
                            && !line.contains("@attr")
                    })
                    .collect::<Vec<_>>()
                    .join("\n"),
            )
        });
        assert!(marks.contains("* @hide") && marks.contains("@Deprecated"));
        assert_eq!(marks.contains("@android.annotation.SystemApi(client=A)"), !flags.is_empty());
    }
}

#[test]
fn strict_visibility_lets_no_overlay_change_it() {
    let twins = compiled();
    twins.write("one/values/v.xml", "<resources><bool name='b'>true</bool></resources>");
    let levels = ["default", "private", "public"];
    levels.iter().for_each(|level| _ = twins.run(&format!("compile --dir one -o {level}.zip --visibility {level}")));
    for (first, second) in levels.iter().flat_map(|first| levels.map(|second| (*first, second))) {
        let link = format!("link --manifest AndroidManifest.xml -o out.apk {first}.zip -R {second}.zip");
        let table = twins.run(&link).agree(&link, |sandbox| meaning(sandbox, "out.apk"));
        assert_eq!(table.contains("PUBLIC"), link.contains("public"));
        match first == "default" || first == second {
            true => _ = twins.run(&format!("{link} --strict-visibility")),
            false => twins.refuse(&format!("{link} --strict-visibility"), ""),
        }
    }
}
