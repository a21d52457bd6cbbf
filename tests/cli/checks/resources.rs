//! Checks of strings, alternatives and layouts.

use super::*;

fn translated(original: &str, translation: &str) -> Sandbox {
    let string = |text| format!("<string name='s'>{text}</string>");
    project("").values("values", &string(original)).values("values-de", &string(translation))
}

#[test]
fn a_translation_takes_the_arguments_of_its_original() {
    fires("format-arguments", translated("%s files", "%d Dateien")).says("has `%d` where the original has `%s`");
    fires("format-arguments", translated("%d files", "%s Dateien")).says("has `%s` where the original has `%d`");
    fires("format-arguments", translated("%d new files", "Neue Dateien")).says("leaves out `%d`");
    fires("format-arguments", translated("%1$s", "%1$s %2$s")).says("for argument 2");
    fires("format-arguments", translated("%1$s of %2$s", "%1$s")).says("leaves out `%2$s`");
    fires("format-arguments", translated("%s", "% s")).says("no format specifier");
    fires("format-arguments", translated("Open", "%s öffnen")).says("takes no arguments");
}

#[test]
fn reordered_arguments_prose_and_spelt_out_quantities_are_sound() {
    is_clean(translated("%1$s has %2$d", "%2$d hat %1$s"));
    is_clean(translated("%d tab", "ein Tab"));
    is_clean(translated("50% done", "50 % fertig"));
    let plurals =
        |one| format!("<plurals name='p'><item quantity='one'>{one}</item><item quantity='other'>%d</item></plurals>");
    is_clean(project("").values("values", &plurals("%d file")).values("values-de", &plurals("eine Datei")));
}

const FILL: &str = "android:layout_width='match_parent' android:layout_height='match_parent'";

fn sized_in(folders: &[&str], used_in: &str) -> Sandbox {
    let app = project("").resource(&format!("{used_in}/main"), "<View android:padding='@dimen/gap' />");
    let with_gap = |(app, size): (Sandbox, u32), folder: &&str| {
        (app.values(folder, &format!("<dimen name='gap'>{size}dp</dimen>")), size + 1)
    };
    folders.iter().fold((app, 1), with_gap).0
}

#[test]
fn a_resource_in_use_needs_an_alternative_for_every_device() {
    fires("missing-alternative", sized_in(&["values-land"], "layout")).says("a device with `port`");
    fires_in_project("missing-alternative", &sized_in(&["values-v26"], "layout")).says("a device with API 21");
    fires("missing-alternative", sized_in(&["values-sw720dp"], "layout-sw600dp")).says("a lower smallest width");
}

#[test]
fn alternatives_need_cover_only_the_devices_that_reach_them() {
    is_clean(sized_in(&["values-land", "values-port"], "layout"));
    is_clean(sized_in(&["values-v21"], "layout"));
    is_clean(sized_in(&["values-xxhdpi"], "layout"));
    is_clean(
        sized_in(&["values-v26"], "layout")
            .resource("layout/main", "<View />")
            .resource("layout-v28/main", "<View android:padding='@dimen/gap' />"),
    );
    let only_through_land = sized_in(&["values-land"], "layout").resource("layout/outer", "<View />");
    is_clean(only_through_land.resource("layout-land/outer", "<merge><include layout='@layout/main' /></merge>"));
}

#[test]
fn a_layout_for_one_orientation_is_taken_to_be_used_in_the_other() {
    fires("missing-alternative", project("").resource("layout-land/main", "<View />"));
    is_clean(project("").resource("layout-sw600dp/two_panes", "<View />"));
}

fn layout(xml: &str) -> Sandbox {
    project("").resource("layout/main", xml)
}

#[test]
fn a_layout_may_be_ten_deep() {
    let nested =
        |depth: usize| layout(&("<FrameLayout><View />".repeat(depth - 1) + &"</FrameLayout>".repeat(depth - 1)));
    fires("deep-layout", nested(11));
    is_clean(nested(10));
}

#[test]
fn a_layout_may_have_eighty_views() {
    let flat = |views: usize| layout(&format!("<FrameLayout>{}</FrameLayout>", "<View />".repeat(views - 1)));
    fires("large-layout", flat(81));
    is_clean(flat(80));
}

#[test]
fn a_parent_is_useless_only_if_it_adds_nothing() {
    let wrapped = |outer, inner| {
        layout(&format!(
            "<FrameLayout {FILL} {outer}><LinearLayout {FILL} {inner}><View /></LinearLayout></FrameLayout>"
        ))
    };
    fires("useless-parent", wrapped("", ""));
    is_clean(wrapped("android:padding='4dp'", ""));
    is_clean(wrapped("android:id='@+id/frame'", ""));
    is_clean(wrapped("", "android:layout_margin='4dp'"));
    is_clean(wrapped("", "android:id='@+id/content'"));
    is_clean(wrapped("", "tools:ignore='UselessParent'"));
}

#[test]
fn an_attribute_that_old_devices_lack_still_gives_a_parent_a_use() {
    let xml = format!(
        "<FrameLayout {FILL} android:elevation='4dp'><LinearLayout {FILL}><View /></LinearLayout></FrameLayout>"
    );
    is_clean(layout(&xml).sdk(14, 34));
}

#[test]
fn weights_do_not_nest() {
    let weighted = |outer| {
        let inner =
            format!("<LinearLayout android:layout_weight='{outer}'><View android:layout_weight='1' /></LinearLayout>");
        layout(&format!("<LinearLayout><View android:layout_weight='1' />{inner}</LinearLayout>"))
    };
    fires("nested-weights", weighted(1));
    is_clean(weighted(0));
}

#[test]
fn an_opaque_root_is_overdraw_only_where_the_theme_paints_too() {
    let app = |background: &str, window: &str| {
        components("<activity android:name='.MainActivity' android:theme='@style/T' />")
            .values("values", &format!("<style name='T' parent='android:Theme.Material'>{window}</style>"))
            .resource("layout/activity_main", &format!("<FrameLayout {FILL} android:background='{background}' />"))
    };
    fires("overdraw", app("#fff", ""));
    is_clean(app("#8fff", ""));
    is_clean(app("#fff", "<item name='android:windowBackground'>@null</item>"));
}

#[test]
fn a_build_counts_the_advice_on_layouts_unless_it_is_denied() {
    let large = format!("<FrameLayout>{}</FrameLayout>", "<View />".repeat(80));
    let app = layout(&large).resource("layout/other", &large);
    let said = app.build().succeeds().stderr;
    let line = "warning[layout-advice]: layouts could be quicker: 2 large-layout; `apkiln check` shows where";
    assert!(said.lines().any(|it| it == line) && !said.contains("-->"), "{said}");
    assert_eq!(app.apkiln("check").stderr.matches("warning[large-layout]").count(), 2);
    app.with("apkiln.toml", "checks.large-layout = 'deny'").build().fails_with("large-layout").says("other.xml");
}

#[test]
fn an_adaptive_icon_is_kept_from_devices_before_api_26() {
    let icon = |folder: &str| project("").resource(&format!("{folder}/icon"), "<adaptive-icon />");
    fires("early-adaptive-icon", icon("mipmap-anydpi"));
    is_clean(icon("mipmap-anydpi-v26"));
    is_clean(icon("mipmap-anydpi").sdk(26, 34));
}
