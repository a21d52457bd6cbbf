//! Checks of requested and declared permissions.

use super::*;

fn named(name: &str) -> Sandbox {
    project(&format!("<uses-permission android:name='{name}' />"))
}

#[test]
fn a_permission_that_android_lacks_is_reported_with_the_nearest() {
    for typo in
        ["android.permission.INTERNT", "android.permission.internet", "INTERNET", "android.permissions.INTERNET"]
    {
        fires("unknown-permission", named(typo)).succeeds().says("did you mean `android.permission.INTERNET`?");
    }
    fires("unknown-permission", named("android.permission.SET_ALARM"))
        .says("`com.android.alarm.permission.SET_ALARM`?");
    fires("unknown-permission", named("android.hardware.camera")).says("<uses-feature>");
}

#[test]
fn permissions_of_modules_and_of_other_apps_are_not_unknown() {
    is_clean(named("android.permission.DOWNLOAD_WITHOUT_NOTIFICATION"));
    is_clean(named("android.permission.health.READ_STEPS"));
    is_clean(named("com.android.vending.BILLING"));
    is_clean(named("org.other.permission.INTERNET"));
}

#[test]
fn a_signature_permission_is_ungrantable_and_a_special_one_is_not() {
    fires("ungrantable-permission", named("android.permission.INSTALL_PACKAGES"));
    fires("ungrantable-permission", named("android.permission.READ_LOGS")).says("pm grant");
    is_clean(named("android.permission.SYSTEM_ALERT_WINDOW"));
}

#[test]
fn two_requests_must_agree_on_their_maximum() {
    let twice = |max| {
        let again = request("CAMERA", &format!("android:maxSdkVersion='{max}'"))
            .replace("uses-permission", "uses-permission-sdk-23");
        project(&(request("CAMERA", "android:maxSdkVersion='28'") + &again))
    };
    fires("conflicting-permission", twice(30)).succeeds();
    is_clean(twice(28));
    let same_element = request("CAMERA", "android:maxSdkVersion='28'") + &request("CAMERA", "");
    fires("conflicting-permission", project(&same_element)).succeeds();
}

#[test]
fn two_requests_with_different_flags_cannot_be_installed() {
    let never = "android:usesPermissionFlags='neverForLocation'";
    let twice = |flags| {
        project(
            &(request("BLUETOOTH_SCAN", never)
                + &request("BLUETOOTH_SCAN", flags).replace("uses-permission", "uses-permission-sdk-23")),
        )
    };
    fires("conflicting-permission-flags", twice("")).fails_with("conflicting-permission-flags");
    is_clean(twice(never));
    let same_element = request("BLUETOOTH_SCAN", never) + &request("BLUETOOTH_SCAN", "");
    fires("conflicting-permission-flags", project(&same_element)).fails_with("conflicting-permission-flags");
}

#[test]
fn a_library_that_limits_the_apps_request_is_named() {
    let limited = request("CAMERA", "android:maxSdkVersion='28'");
    let app = |own: &str| project(own).library("ads", &limited, &[]).with("apkiln.toml", WITH_LIBRARY);
    fires_in_project("conflicting-permission", &app(&request("CAMERA", ""))).says("the library ads.aar limits");
    is_clean(app(&request("CAMERA", "tools:remove='android:maxSdkVersion'")));
    is_clean(app(&limited));
}

#[test]
fn a_foreground_service_type_needs_its_permission_from_target_34() {
    let app = |more: &str| {
        let service = "<service android:name='.S' android:foregroundServiceType='camera|shortService' />";
        project(&format!("{}{more}<application>{service}</application>", request("FOREGROUND_SERVICE", "")))
    };
    fires("foreground-service-permission", app("")).says("FOREGROUND_SERVICE_CAMERA");
    is_clean(app(&request("FOREGROUND_SERVICE_CAMERA", "")));
    is_clean(app("").sdk(21, 33));
}

fn declared(attributes: &str) -> Sandbox {
    project(&format!("<permission {attributes} />"))
}

#[test]
fn a_declared_name_is_in_reverse_domain_form_and_outside_android() {
    fires("permission-name", declared("android:name='READ_NOTES'")).says("org.app.permission.READ_NOTES");
    fires("permission-name", declared("android:name='android.permission.READ_NOTES'"));
    is_clean(declared("android:name='org.app.READ_NOTES'"));
}

#[test]
fn a_dangerous_permission_needs_a_label_and_a_description() {
    let dangerous = "android:name='org.app.P' android:protectionLevel='dangerous' android:label='Read'";
    fires("permission-description", declared(dangerous)).says("has no `android:description`");
    is_clean(declared(&format!("{dangerous} android:description='@android:string/ok'")));
}

#[test]
fn a_permissions_group_must_be_defined() {
    let in_group = |group| format!("<permission android:name='org.app.P' android:permissionGroup='{group}' />");
    fires("undefined-permission-group", project(&in_group("org.app.G")));
    is_clean(project(&(in_group("org.app.G") + "<permission-group android:name='org.app.G' />")));
    is_clean(project(&in_group("android.permission-group.STORAGE")));
}

#[test]
fn a_permission_tree_needs_three_parts() {
    fires("bad-permission-tree", project("<permission-tree android:name='org.app' />"))
        .fails_with("bad-permission-tree");
    is_clean(project("<permission-tree android:name='org.app.dynamic' />"));
}

#[test]
fn a_guard_must_be_declared_by_someone() {
    let guarded = |name| {
        let service = format!("<service android:name='.S' android:exported='true' android:permission='{name}' />");
        project(&format!(
            "<permission android:name='org.app.USE_NOTES' android:protectionLevel='signature' /><application>{service}</application>"
        ))
    };
    fires("undeclared-guard", guarded("org.app.USE_NTOES")).says("did you mean `org.app.USE_NOTES`?");
    fires("undeclared-guard", guarded("android.permission.BIND_JOB_SERVCE")).says("BIND_JOB_SERVICE`?");
    is_clean(guarded("org.app.USE_NOTES"));
    is_clean(guarded("com.google.android.c2dm.permission.SEND"));
}

#[test]
fn a_shared_user_is_reported_until_it_is_being_left() {
    let app = |more| {
        let manifest = format!("<manifest {NAMESPACES} package='org.app' android:sharedUserId='org.shared' {more} />");
        project("").with("AndroidManifest.xml", &manifest)
    };
    fires("shared-user-id", app(""));
    is_clean(app("android:sharedUserMaxSdkVersion='32'"));
}
