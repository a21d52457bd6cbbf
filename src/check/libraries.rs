//! Holds the app to what its libraries say that they need.

use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::format::aar_metadata::AarMetadata;
use crate::model::ApiLevel;

/// What the app offers its libraries.
pub(crate) struct Offer {
    /// The level of the platform that it is built against.
    pub(crate) compile_sdk: Option<ApiLevel>,
    /// `None` if its code is compiled elsewhere.
    pub(crate) core_library_desugaring: Option<bool>,
}

pub(crate) fn require_needs(library: &str, needs: &AarMetadata, offer: &Offer, report: &Diagnostics) {
    let unmet = |message: String| Diagnostic::warning(Code::LibraryNeedsMore, message);
    if let Some(((needed, span), level)) = needs.min_compile_sdk.zip(offer.compile_sdk)
        && needed > level
    {
        report.push(
            unmet(format!("{library} needs the platform of API {needed}, and the app is built against {level}"))
                .at(span)
                .note("Gradle refuses this: the library may use classes and attributes that the platform lacks")
                .help("build against a newer platform, or use an older version of the library"),
        );
    }
    if let Some(span) = needs.core_library_desugaring.filter(|_| offer.core_library_desugaring == Some(false)) {
        report.push(
            unmet(format!("{library} needs core library desugaring, which the app does not use"))
                .at(span)
                .note("the app may crash on versions of Android that lack a part of Java's library"),
        );
    }
    if let Some((version, span)) = needs.format.filter(|(version, _)| *version > 1) {
        let message = format!("{library} is an AAR of format {version}, and apkiln knows only format 1");
        report.push(unmet(message).at(span).note("a part of it may be left out of the app"));
    }
}
