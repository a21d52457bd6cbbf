//! Checks of components, providers and intent filters.

use super::*;

fn handling(kind: &str, attributes: &str, action: &str) -> Sandbox {
    components(&format!(
        "<{kind} android:name='.C' {attributes}><intent-filter><action android:name='{action}' /></intent-filter></{kind}>"
    ))
}

#[test]
fn a_filter_needs_exported_from_target_31() {
    let app = |attributes| handling("activity", attributes, "android.intent.action.MAIN");
    fires("missing-exported", app("")).fails_with("missing-exported");
    is_clean(app("android:exported='true'"));
    is_clean(app("").sdk(21, 30));
}

#[test]
fn an_exported_service_or_receiver_needs_a_guard() {
    for kind in ["service", "receiver"] {
        fires("unguarded-component", handling(kind, "android:exported='true'", "org.app.WIPE"));
        is_clean(handling(kind, "android:exported='false'", "org.app.WIPE"));
    }
    fires("unguarded-component", handling("service", "", "org.app.WIPE").sdk(21, 30))
        .says("because it has an intent filter");
}

#[test]
fn androids_own_broadcasts_and_the_applications_guard_are_respected() {
    is_clean(handling("receiver", "android:exported='true'", "android.intent.action.BOOT_COMPLETED"));
    let service = "<service android:name='.S' android:exported='true' />";
    is_clean(project(&format!("<application android:permission='android.permission.DUMP'>{service}</application>")));
}

#[test]
fn a_system_bound_service_needs_its_own_permission() {
    let keyboard =
        |guard: &str| handling("service", &format!("android:exported='true' {guard}"), "android.view.InputMethod");
    fires("missing-bind-permission", keyboard("")).says("BIND_INPUT_METHOD");
    fires("missing-bind-permission", keyboard("android:permission='android.permission.BIND_WALLPAPER'"));
    is_clean(keyboard("android:permission='android.permission.BIND_INPUT_METHOD'"));
}

#[test]
fn an_alias_needs_a_target() {
    let alias =
        |target| components(&format!("<activity android:name='.Main' /><activity-alias android:name='.A' {target} />"));
    fires("alias-target", alias("android:targetActivity='.Mian'")).fails_with("alias-target").says("`org.app.Main`?");
    fires("alias-target", alias(""));
    is_clean(alias("android:targetActivity='.Main'"));
}

#[test]
fn an_alias_of_a_later_alias_comes_before_its_target() {
    let alias = |name, target| format!("<activity-alias android:name='.{name}' android:targetActivity='.{target}' />");
    let app = components(&format!("{}<activity android:name='.Main' />{}", alias("B", "A"), alias("A", "Main")));
    fires("alias-target", app).says("comes before its target");
}

#[test]
fn unknown_and_misplaced_elements_are_reported() {
    fires("unknown-element", project("<uses-permision android:name='a.B' />")).says("did you mean `uses-permission`?");
    fires("misplaced-element", components(&request("INTERNET", ""))).says("move it into `<manifest>`");
    is_clean(project(&format!("{}<x:anything xmlns:x='urn:vendor' />", request("INTERNET", ""))));
}

#[test]
fn a_guard_without_its_prefix_is_reported() {
    fires("missing-prefix", components("<activity android:name='.A' permission='android.permission.DUMP' />"));
    is_clean(components("<activity android:name='.A' android:permission='android.permission.DUMP' />"));
}

fn provider(attributes: &str, inside: &str) -> Sandbox {
    components(&format!("<provider android:name='.P' android:authorities='org.app.p' {attributes}>{inside}</provider>"))
}

#[test]
fn a_provider_needs_authorities_of_its_own() {
    fires("missing-authorities", components("<provider android:name='.P' />")).fails_with("missing-authorities");
    let two = |second| {
        components(&format!(
            "<provider android:name='.P' android:authorities='a;b' /><provider android:name='.Q' android:authorities='{second}' />"
        ))
    };
    fires("duplicate-authority", two("b"));
    is_clean(two("c"));
}

#[test]
fn a_provider_is_exported_by_default_below_api_17() {
    fires("provider-exported-by-default", provider("", "").sdk(16, 34));
    is_clean(provider("", "").sdk(17, 34));
    is_clean(provider("android:exported='false'", "").sdk(16, 34));
}

#[test]
fn a_provider_is_open_unless_reading_and_writing_are_both_guarded() {
    let exported = |guards: &str, inside: &str| provider(&format!("android:exported='true' {guards}"), inside);
    let [both, read, write] = ["permission", "readPermission", "writePermission"]
        .map(|it| format!("android:{it}='android.permission.DUMP' "));
    let path = |prefix, guard: &str| format!("<path-permission android:pathPrefix='{prefix}' {guard} />");
    fires("open-provider", exported("", "")).says("any app can read and write");
    fires("open-provider", exported(&read, "")).says("any app can write the");
    fires("open-provider", exported("", &path("/private", &both))).says("only the paths that it matches");
    fires("open-provider", exported(&both, &path("/a", "android:readPermission='android.permission.INTERNET'")))
        .says("normal permission");
    is_clean(exported(&both, ""));
    is_clean(exported(&read, &path("/", &write)));
}

#[test]
fn a_file_provider_is_private_and_grants_uris() {
    let paths = "<meta-data android:name='android.support.FILE_PROVIDER_PATHS' android:resource='@xml/paths' />";
    let app = |attributes| provider(attributes, paths).resource("xml/paths", "<paths />");
    fires("file-provider", app("android:exported='true' android:grantUriPermissions='true'")).says("is exported");
    fires("file-provider", app("")).says("grants no URIs");
    is_clean(app("android:grantUriPermissions='true'"));
}

/// An authenticator of `org.app` accounts, and a sync adapter with this `<meta-data>`.
fn syncing(adapter_meta_data: &str, account_type: &str) -> Sandbox {
    let service = |name, key: &str, meta_data: &str| {
        format!(
            "<service android:name='{name}' android:exported='true'><intent-filter><action android:name='{key}' /></intent-filter>{meta_data}</service>"
        )
    };
    let key = "android.accounts.AccountAuthenticator";
    components(&(service(".A", key, &meta_data(key, "authenticator")) + &service(".S", SYNC, adapter_meta_data)))
        .values("values", "<string name='type'>org.app</string>")
        .resource("xml/authenticator", "<account-authenticator android:accountType='@string/type' />")
        .resource(
            "xml/sync",
            &format!("<sync-adapter android:accountType='{account_type}' android:contentAuthority='c' />"),
        )
}

const SYNC: &str = "android.content.SyncAdapter";

fn meta_data(key: &str, file: &str) -> String {
    format!("<meta-data android:name='{key}' android:resource='@xml/{file}' />")
}

#[test]
fn a_sync_adapter_needs_meta_data_that_points_at_the_right_xml() {
    fires("account-metadata", syncing("", "org.app"));
    fires("account-metadata", syncing(&meta_data(SYNC, "authenticator"), "org.app")).says("root is `<sync-adapter>`");
    is_clean(syncing(&meta_data(SYNC, "sync"), "org.app"));
}

#[test]
fn a_sync_adapter_and_its_authenticator_share_an_account_type() {
    fires("account-type-mismatch", syncing(&meta_data(SYNC, "sync"), "org.app.account"));
    is_clean(syncing(&meta_data(SYNC, "sync"), "@string/type"));
}

#[test]
fn a_contacts_structure_has_the_right_root_and_a_type_for_each_kind() {
    let entries = meta_data(SYNC, "sync") + &meta_data("android.provider.CONTACTS_STRUCTURE", "contacts");
    let app = |xml| syncing(&entries, "org.app").resource("xml/contacts", xml);
    fires("contacts-structure", app("<Contacts />"));
    fires("contacts-structure", app("<ContactsSource><ContactsDataKind /></ContactsSource>"));
    is_clean(app("<ContactsAccountType><ContactsDataKind android:mimeType='a/b' /></ContactsAccountType>"));
}

const VIEW: &str = "<action android:name='android.intent.action.VIEW' />";
const DEFAULT: &str = "<category android:name='android.intent.category.DEFAULT' />";

fn filter(parts: &[&str]) -> Sandbox {
    components(&format!(
        "<activity android:name='.A' android:exported='true'><intent-filter>{}</intent-filter></activity>",
        parts.concat()
    ))
}

#[test]
fn a_filter_needs_an_action() {
    fires("filter-without-action", filter(&[DEFAULT]));
    is_clean(filter(&[VIEW, DEFAULT]));
}

#[test]
fn only_an_activity_for_implicit_intents_needs_the_default_category() {
    fires("missing-default-category", filter(&[VIEW, "<category android:name='android.intent.category.BROWSABLE' />"]));
    is_clean(filter(&["<action android:name='android.intent.action.CREATE_SHORTCUT' />"]));
    is_clean(filter(&[VIEW, "<category android:name='android.intent.category.ALTERNATIVE' />"]));
}

#[test]
fn a_host_needs_a_scheme_and_a_path_or_port_needs_a_host() {
    let [scheme, host, path, port] =
        ["scheme='https'", "host='a.org'", "pathPrefix='/a'", "port='81'"].map(|it| format!("<data android:{it} />"));
    fires("host-without-scheme", filter(&[VIEW, DEFAULT, &host]));
    fires("path-without-host", filter(&[VIEW, DEFAULT, &scheme, &path]));
    fires("path-without-host", filter(&[VIEW, DEFAULT, &scheme, &port]));
    fires_in_project("path-without-host", &filter(&[VIEW, DEFAULT, &scheme, &host, &port]));
    is_clean(filter(&[VIEW, DEFAULT, &scheme, &host, &path]));
}

#[test]
fn a_target_that_devices_refuse_is_pointed_out() {
    fires("low-target-sdk", project("").with("apkiln.toml", "")).says("Android 14 and later refuse");
    fires("low-target-sdk", project("").with("apkiln.toml", "[app]\nmin-sdk = 26\n")).says("as an old one");
    fires("low-target-sdk", project("").sdk(21, 22)).says("Android 14 and later refuse");
    fires("low-target-sdk", project("").sdk(21, 23)).says("Android 15 and later refuse");
    is_clean(project("").sdk(21, 24));
    is_clean(project("<uses-sdk android:targetSdkVersion='Baklava' />").with("apkiln.toml", ""));
}
