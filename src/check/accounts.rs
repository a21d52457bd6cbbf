//! Checks sync adapters and authenticators, which Android passes over in silence if their XML is wrong.

use super::requested::place;
use super::subject::Component;
use super::{Check, Findings, Subject};
use crate::diagnostic::{Diagnostic, list, nearest};
use crate::model::xml::Element;

/// A kind of service that describes itself in an XML file.
struct Kind {
    /// Both its action and the name of its `<meta-data>`.
    key: &'static str,
    root: &'static str,
    required: &'static [&'static str],
}

const AUTHENTICATOR: Kind =
    Kind { key: "android.accounts.AccountAuthenticator", root: "account-authenticator", required: &["accountType"] };
const SYNC_ADAPTER: Kind =
    Kind { key: "android.content.SyncAdapter", root: "sync-adapter", required: &["accountType", "contentAuthority"] };
const CONTACTS_KEY: &str = "android.provider.CONTACTS_STRUCTURE";

pub(super) fn check(subject: &Subject, findings: &Findings) {
    let services: Vec<_> = subject.components().filter(|component| component.element.is("service")).collect();
    let [authenticators, adapters] = [AUTHENTICATOR, SYNC_ADAPTER].map(|kind| {
        let of_kind = services.iter().filter(|service| subject.actions(service.element).any(|it| it == kind.key));
        let described = of_kind.filter_map(|service| match description(subject, service, &kind) {
            Ok(root) => Some((service.element, root, subject.text(root, "accountType")?)),
            Err(finding) => {
                findings.in_manifest(service.element, finding);
                None
            }
        });
        described.collect::<Vec<_>>()
    });

    // An adapter may serve another app's accounts, so only an app that has its own, with no adapter, is suspect.
    let is_among = |account_type, others: &[(_, _, &str)]| others.iter().any(|(.., other)| *other == account_type);
    let unserved = authenticators.iter().find(|(.., account_type)| !is_among(*account_type, &adapters));
    for &(service, root, account_type) in &adapters {
        let is_known = account_type == "com.google" || is_among(account_type, &authenticators);
        if let Some(&(_, authenticator, offered)) = unserved.filter(|_| !is_known) {
            let finding = Check::AccountTypeMismatch
                .finding(format!("this sync adapter is for `{account_type}`, but the app's accounts are `{offered}`"))
                .suggest(place(root, "accountType"), Some(offered))
                .label(place(authenticator, "accountType"), "the authenticator's type")
                .note("Android never syncs an account with an adapter of another type");
            findings.in_manifest(service, finding);
        }
    }

    for service in &services {
        let entry = subject.meta_data(service.element, CONTACTS_KEY);
        let faults = entry.into_iter().flat_map(|entry| contacts_faults(subject, entry));
        faults.for_each(|finding| findings.in_manifest(service.element, finding));
    }
}

/// The root of the file that describes a service.
fn description<'s, 'a>(
    subject: &Subject<'s, 'a>,
    service: &Component<'s, 'a>,
    kind: &Kind,
) -> Result<&'s Element<'a>, Diagnostic> {
    let Kind { key, root: wanted, required } = kind;
    let fault = |message: String| Check::AccountMetadata.finding(message).note("Android then ignores the service");
    let Some(entry) = subject.meta_data(service.element, key) else {
        let finding = fault(format!("{} has no `<meta-data>` named `{key}`", service.title()));
        let is_near =
            |entry: &&Element<'a>| subject.text(entry, "name").is_some_and(|it| nearest(it, [*key]).is_some());
        return Err(match service.element.named("meta-data").find(is_near) {
            Some(near) => finding.suggest(place(near, "name"), Some(*key)),
            None => finding.at(service.element.name_span()).help(format!(
                "add this inside it, for a file whose root is `<{wanted}>`:\n\
                 <meta-data android:name=\"{key}\" android:resource=\"@xml/...\" />"
            )),
        });
    };
    let root = resource(subject, entry).map_err(|message| fault(message).at(place(entry, "resource")))?;
    if !root.is(wanted) {
        let message = format!("`{key}` needs a file whose root is `<{wanted}>`");
        return Err(fault(message).at(place(entry, "resource")).label(root.name_span(), "its root is this"));
    }
    let missing = required.iter().filter(|name| root.android(name).is_none()).map(|name| format!("`android:{name}`"));
    match list(missing, "and") {
        missing if missing.is_empty() => Ok(root),
        missing => Err(fault(format!("`<{wanted}>` needs {missing}")).at(root.name_span())),
    }
}

fn resource<'s, 'a>(subject: &Subject<'s, 'a>, entry: &Element<'a>) -> Result<&'s Element<'a>, String> {
    let root = entry.android("resource").and_then(|resource| subject.xml(resource));
    root.ok_or_else(|| "this `<meta-data>` must name an XML file, with `android:resource=\"@xml/...\"`".to_owned())
}

/// What the contacts app would refuse or skip in a `contacts.xml`.
fn contacts_faults<'a>(subject: &Subject<'_, 'a>, entry: &Element<'a>) -> Vec<Diagnostic> {
    const CHILDREN: [&str; 2] = ["ContactsDataKind", "EditSchema"];
    let fault = |message: String| Check::ContactsStructure.finding(message);
    let root = match resource(subject, entry) {
        Ok(root) => root,
        Err(message) => return vec![fault(message).at(place(entry, "resource"))],
    };
    if !root.is("ContactsAccountType") && !root.is("ContactsSource") {
        let message = format!("a contacts structure's root is `<ContactsAccountType>`, not `<{}>`", root.name);
        return vec![fault(message).at(root.name_span()).label(place(entry, "resource"), "named as one here")];
    }
    let child_fault = |child: &Element| match child.name {
        "ContactsDataKind" if child.android("mimeType").is_none() => Some(
            fault("`<ContactsDataKind>` needs `android:mimeType`".to_owned())
                .at(child.name_span())
                .help("give the MIME type of the data rows that it describes"),
        ),
        name if CHILDREN.contains(&name) => None,
        name => Some(
            fault(format!("the contacts app ignores `<{name}>`")).suggest(child.name_span(), nearest(name, CHILDREN)),
        ),
    };
    root.elements().filter_map(child_fault).collect()
}
