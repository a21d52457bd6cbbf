//! What Android's plugin and its fellows make of resources. Gradle's build of `testdata/gradle/voyage` has these values.

use crate::gradle_project::{APPLICATION, Project, defines};
use crate::support::Sandbox;
use crate::support::project::zipped;

fn voyage() -> Project {
    Project(Sandbox::holding("gradle/voyage"))
}

fn replace(project: &Project, file: &str, old: &str, new: &str) {
    project.0.write(file, project.0.read_text(file).replace(old, new));
}

#[test]
fn settings_and_plugins_add_resources_and_classes() {
    let project = voyage();
    project.build().succeeds();
    let dump = |what: &str| project.0.apkiln(&format!("dump {what} app.apk")).succeeds().stdout;
    let table = dump("resources");
    for (name, text) in [("port", "Bergen"), ("google_app_id", "1:1234:android:1"), ("default_web_client_id", "web")] {
        assert!(table.contains(&format!("string/{name}\n      () \"{text}\"")), "{name}");
    }
    let mut sails = project.0.paths_in("app.apk", "res/drawable");
    sails.retain(|path| path.contains("/sail."));
    assert_eq!((sails.len(), &*sails[0]), (7, "res/drawable-anydpi-v24/sail.xml"));
    assert_eq!(project.0.paths_in("app.apk", "assets/"), ["assets/_kept.txt", "assets/log.txt"]);

    let locales = dump("xmltree --file res/xml/_generated_res_locale_config.xml");
    let names: Vec<_> = locales.lines().filter_map(|line| line.split('"').nth(1)).collect();
    assert_eq!(names, ["en-GB", "en-GB", "de", "fr"]);
    let manifest = dump("xmltree --file AndroidManifest.xml");
    for text in ["survey for org.example.voyage", "INTERNET", "\"voyage.example\"", "compileSdkVersion(0x01010572)=35"]
    {
        assert!(manifest.contains(text), "`{text}` is not in:\n{manifest}");
    }
    let code = project.own_code();
    for class in ["voyage/SeaArgs", "voyage/HarbourDirections", "maps/databinding/ChartBinding", "maps/R$string"] {
        assert_eq!(defines(&code, &format!("org/example/{class}")), 1, "{class}");
    }

    replace(&project, "app/src/main/res/navigation/route.xml", "app:argType", "app:nullable=\"true\" app:argType");
    project.build().fails_with("safe-args").says("route.xml:7:");
    replace(&project, "app/src/debug/google-services.json", "org.example.voyage", "org.example.renamed");
    project.build().fails_with("bad-setting").says("no client for `org.example.voyage`");
}

#[test]
fn an_app_with_code_has_a_changed_string_put_straight_into_its_table() {
    let project = voyage();
    replace(
        &project,
        "app/build.gradle",
        "buildFeatures",
        "androidResources.ignoreAssetsPattern '*LOG.TXT'\nbuildFeatures",
    );
    project.build().succeeds();
    assert_eq!(project.0.paths_in("app.apk", "assets/"), ["assets/_drafts/a.txt", "assets/_kept.txt"]);

    replace(&project, "app/src/main/res/values/strings.xml", ">Voyage<", ">A longer voyage<");
    assert!(!project.build_with(&["--timings"], &[]).succeeds().stdout.contains("compile"));
    project.assert_is_as_a_cold_build();
    // A setting overrides this one, so its text must not reach the table.
    replace(&project, "app/src/main/res/values/strings.xml", ">Oslo<", ">Bodø<");
    project.build().succeeds();
    project.assert_is_as_a_cold_build();
}

#[test]
fn the_files_in_jars_are_packaged_and_their_services_joined() {
    const SERVICE: &str = "META-INF/services/org.Port";
    let project = Project::new(&[("app", &[APPLICATION], "dependencies { implementation files('a.jar', 'b.aar') }")]);
    let own = [("assets/a.dat", ""), ("lib/x86/liba.so", ""), ("META-INF/LICENSE", ""), (SERVICE, "org.A")];
    let classes = zipped([("org/b.properties", ""), (SERVICE, "org.B")]);
    let library = [("AndroidManifest.xml", b"<manifest package='org.b'/>".to_vec()), ("classes.jar", classes)];
    project.0.write("app/a.jar", zipped(own)).write("app/b.aar", zipped(library));
    project.build().succeeds();
    let paths = project.0.paths_in("app.apk", "");
    for (path, is_there) in
        [("assets/a.dat", true), ("lib/x86/liba.so", true), ("org/b.properties", true), ("META-INF/LICENSE", false)]
    {
        assert_eq!(paths.iter().any(|it| it == path), is_there, "{path}");
    }
    assert_eq!(project.0.file_in("app.apk", SERVICE), b"org.A\norg.B");
}
