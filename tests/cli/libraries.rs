//! What a build makes of the resources of libraries, and says when one is missing.

use crate::support::Sandbox;
use crate::support::project::{XMLNS, resources, zipped};

const APP: &str = "xmlns:app='http://schemas.android.com/apk/res-auto'";

/// A project with a library for each of `values`, the first of which ranks highest.
fn with_libraries(values: &[&str]) -> Sandbox {
    let sandbox = Sandbox::project();
    let mut names = Vec::new();
    for (number, values) in (1..).zip(values) {
        let manifest = format!("<manifest package='org.lib{number}'/>");
        let files = [("AndroidManifest.xml", manifest), ("res/values/values.xml", resources(values))];
        sandbox.write(&format!("lib{number}.aar"), zipped(files));
        names.push(format!("lib{number}.aar"));
    }
    sandbox.write("apkiln.toml", format!("app.libraries = {names:?}"));
    sandbox
}

fn look(kind: &str, values: &[(&str, u32)]) -> String {
    let symbols: String =
        values.iter().map(|(name, value)| format!("<{kind} name='{name}' value='{value}'/>")).collect();
    format!("<declare-styleable name='S'><attr name='look'>{symbols}</attr></declare-styleable>")
}

#[test]
fn an_attribute_whose_meaning_another_layer_changes_is_pointed_out() {
    const BOTH: &str =
        "warning[conflicting-attr] lib1.aar!/res/values/values.xml:2:29 lib2.aar!/res/values/values.xml:2:29";
    for kind in ["enum", "flag"] {
        with_libraries(&[&look(kind, &[("flat", 1)]), &look(kind, &[("flat", 2)])])
            .reports(BOTH, &["`flat` is compiled as 1, where code may expect 2"]);
    }
    with_libraries(&[&look("enum", &[("flat", 1)]), &look("enum", &[("round", 1)])]).reports(BOTH, &["`round`"]);
    with_libraries(&["<attr name='look' format='color'/>"]).values("<attr name='look' format='string'/>").reports(
        "warning[conflicting-attr] res/values/v.xml:2:1 lib1.aar!/res/values/values.xml:2:1",
        &["`color`", "of the project"],
    );
}

#[test]
fn an_attribute_may_be_defined_again_with_the_same_values_or_more() {
    let one = look("enum", &[("flat", 1)]);
    let two = look("enum", &[("round", 2), ("flat", 1)]);
    assert!(with_libraries(&[&two, &one, &one]).diagnostics().is_empty());
    let formats =
        ["<attr name='a' format='color|string'/>", "<attr name='a' format='color|reference'/>", "<attr name='a'/>"];
    assert!(with_libraries(&formats).diagnostics().is_empty());
}

#[test]
fn a_public_declaration_of_nothing_defines_nothing() {
    let declarations = "<public name='nothing' type='string'/><public name='' type='bool'/><public name='a'/><public/>
        <java-symbol name='none' type='color'/>";
    let sandbox = with_libraries(&[declarations]);
    assert!(sandbox.values(declarations).diagnostics().is_empty());
    assert_eq!(sandbox.read_text("build/debug/generated/R.txt"), "");
    sandbox.layout("android:text='@string/nothing'").build().fails_with("unknown-resource");
}

#[test]
fn an_id_that_is_fixed_for_nothing_is_pointed_out() {
    Sandbox::project()
        .values("<public name='gone' type='string' id='0x7f010000'/>")
        .reports("warning[bad-declaration] res/values/v.xml:2:1", &["0x7f010000"]);
}

#[test]
fn an_attribute_of_a_missing_library_names_the_library() {
    for (attribute, advice) in [
        ("queryHint", "androidx.appcompat:appcompat"),
        ("layout_constraintTop_toTopOf", "ConstraintLayout"),
        ("cardCornerRadius", "CardView"),
        ("layoutManager", "RecyclerView"),
        ("lottie_loop", "add the library that defines it"),
    ] {
        let sandbox = Sandbox::project();
        sandbox.layout(&format!("{APP} app:{attribute}='1'")).build().fails_with("unknown-attribute").says(advice);
    }
}

#[test]
fn a_library_that_the_app_has_is_not_offered() {
    let sandbox = with_libraries(&["<attr name='srcCompat' format='reference'/>"]);
    let outcome = sandbox.layout(&format!("{APP} app:queryHint='x'")).build().fails_with("unknown-attribute");
    assert!(!outcome.says("`android:queryHint`").stderr.contains("AppCompat"));
}

#[test]
fn the_package_of_another_app_is_traced_to_where_it_is_named() {
    let sandbox = Sandbox::project();
    sandbox.values("<attr name='spin' format='boolean'/><bool name='on'>true</bool>");
    let other = "xmlns:x='http://schemas.android.com/apk/res/com.other'";
    for (attributes, advice) in [
        (format!("{other} x:spin='true'"), "apk/res-auto"),
        (format!("{other} android:enabled='@x:bool/on'"), "apk/res-auto"),
        ("android:enabled='@com.other:bool/on'".to_owned(), "leave out `com.other:`"),
        ("xmlns:x='https://schemas.android.com/apk/res-auto' x:spin='true'".to_owned(), "warning[wrong-namespace]"),
    ] {
        sandbox.layout(&attributes).build().says(advice);
    }
}

#[test]
fn two_spellings_of_a_configuration_are_named() {
    let shape = format!("<shape {XMLNS}/>");
    let string = resources("<string name='a'>a</string>");
    for (first, second, text) in
        [("drawable-mdpi", "drawable-mdpi-v4", &shape), ("values-b+de+AT", "values-de-rAT", &string)]
    {
        let sandbox = Sandbox::project();
        sandbox.write(&format!("res/{first}/a.xml"), text).write(&format!("res/{second}/a.xml"), text);
        let outcome = sandbox.build().fails_with("duplicate-resource").says("two spellings of one configuration");
        assert!(!outcome.stderr.contains("extension"), "{}", outcome.stderr);
    }
}

#[test]
fn a_librarys_r_class_declares_what_its_r_txt_lists_and_the_app_has() {
    let values = "<string name='a.b'>x</string><string name='unlisted'>x</string>
        <declare-styleable name='S'><attr name='size' format='integer'/></declare-styleable>";
    let list = "int string a_b 0x0\nint string gone 0x0\nint[] styleable S { 0x0 }\nint styleable S_size 0\nnonsense\n";
    let files = [
        ("AndroidManifest.xml", "<manifest package='org.lib'/>"),
        ("res/values/values.xml", &resources(values)),
        ("R.txt", list),
    ];
    let sandbox = Sandbox::project();
    sandbox.write("a.aar", zipped(files)).write("apkiln.toml", "app.libraries = ['a.aar']").built();
    let expected = "// Generated by apkiln. Do not edit.
package org.lib;

public final class R {
  public static class string extends org.example.app.R.string {
    public static final int a_b=0x7f020000;
  }
  public static class styleable extends org.example.app.R.styleable {
    public static final int[] S={ 0x7f010000 };
    public static final int S_size=0;
  }
  public static class attr extends org.example.app.R.attr {
  }
}
";
    assert_eq!(sandbox.read_text("build/debug/generated/java/org/lib/R.java"), expected);
}
