//! The list of an app's libraries, as the AboutLibraries library reads it from a raw resource.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::plan::Credit;

pub(crate) fn about_libraries(credits: &[Credit]) -> String {
    // A library refers to its licences by keys that mean nothing else, so their names serve.
    let licences = credits.iter().flat_map(|credit| &credit.licences);
    let licences: BTreeMap<_, _> =
        licences.map(|(name, url)| (name, json!({ "name": name, "url": url, "hash": name }))).collect();
    let library = |credit: &Credit| {
        let (module, version) = credit.id.rsplit_once(':').unwrap_or_default();
        json!({
            "uniqueId": module,
            "artifactVersion": version,
            "name": if credit.name.is_empty() { module } else { &credit.name },
            "description": credit.description,
            "website": credit.website,
            "developers": Value::from_iter(credit.developers.iter().map(|name| json!({ "name": name }))),
            "licenses": Value::from_iter(credit.licences.iter().map(|(name, _)| name.as_str())),
            "funding": [],
        })
    };
    json!({ "libraries": Value::from_iter(credits.iter().map(library)), "licenses": licences }).to_string()
}
