//! The libraries that apps take for granted, so that a name which is missing can be traced to one.

use super::symbols::Symbols;
use crate::model::{ResourceName, ResourceType};

pub(super) struct Library {
    pub(super) title: &'static str,
    pub(super) artifact: &'static str,
    /// Its best-known attributes. The first tells whether an app has the library.
    attributes: &'static str,
    /// Parts of the names of its other resources.
    marks: &'static str,
}

static LIBRARIES: [Library; 10] = [
    Library {
        title: "Material Components",
        artifact: "com.google.android.material:material",
        attributes: "layout_scrollFlags backgroundInsetTop contentScrim cornerRadius counterEnabled counterMaxLength
            errorEnabled fabSize headerLayout helperText hintEnabled iconGravity iconPadding iconSize itemBackground
            itemIconTint itemTextColor labelVisibilityMode layout_collapseMode liftOnScroll passwordToggleEnabled
            rippleColor strokeColor strokeWidth",
        marks: "Material material mtrl_ m3_ Design appbar_scrolling behavior_ boxBackground boxStroke chipIcon chipSpacing colorOn
            colorOutline colorPrimaryContainer colorPrimaryVariant colorSecondary colorSurface colorTertiary endIcon
            shapeAppearance startIcon tabGravity tabIndicator tabMode tabSelected tabText textAppearanceBody
            textAppearanceHeadline textAppearanceLabel textAppearanceTitle",
    },
    Library {
        title: "AppCompat",
        artifact: "androidx.appcompat:appcompat",
        attributes: "srcCompat actionLayout actionProviderClass actionViewClass alertDialogTheme backgroundTint
            backgroundTintMode borderlessButtonStyle buttonTint closeIcon colorError defaultQueryHint divider
            dividerPadding elevation fontFamily homeAsUpIndicator iconTint iconifiedByDefault lineHeight logo menu
            navigationContentDescription navigationIcon popupTheme queryBackground queryHint searchIcon showAsAction
            showDividers showText subtitle switchPadding textAllCaps theme thumbTint tint tintMode title
            titleTextAppearance titleTextColor toolbarStyle tooltipText track trackTint windowNoTitle",
        marks: "AppCompat abc_ actionBar actionMode autoSize buttonBar colorAccent colorButtonNormal colorControl
            colorPrimary contentInset drawableEndCompat drawableStartCompat drawableTopCompat
            drawableTint listPreferredItem selectableItemBackground windowAction",
    },
    Library {
        title: "ConstraintLayout",
        artifact: "androidx.constraintlayout:constraintlayout",
        attributes: "constraint_referenced_ids barrierDirection barrierMargin layoutDescription",
        marks: "layout_constrain layout_goneMargin layout_editor_ flow_",
    },
    Library {
        title: "CoordinatorLayout",
        artifact: "androidx.coordinatorlayout:coordinatorlayout",
        attributes: "layout_behavior layout_anchor layout_anchorGravity layout_dodgeInsetEdges layout_insetEdge",
        marks: "",
    },
    Library {
        title: "RecyclerView",
        artifact: "androidx.recyclerview:recyclerview",
        attributes: "layoutManager reverseLayout spanCount stackFromEnd",
        marks: "fastScroll",
    },
    Library {
        title: "CardView",
        artifact: "androidx.cardview:cardview",
        attributes: "cardElevation cardBackgroundColor cardCornerRadius cardMaxElevation cardUseCompatPadding",
        marks: "CardView cardview_ contentPadding",
    },
    Library {
        title: "AndroidX Preference",
        artifact: "androidx.preference:preference",
        attributes: "useSimpleSummaryProvider defaultValue dependency dialogTitle entries entryValues fragment
            iconSpaceReserved isPreferenceVisible key persistent showSeekBarValue summary summaryOff summaryOn",
        marks: "PreferenceTheme preferenceTheme",
    },
    Library {
        title: "AndroidX Navigation",
        artifact: "androidx.navigation:navigation-fragment",
        attributes: "defaultNavHost argType destination enterAnim exitAnim graph launchSingleTop navGraph nullable
            popEnterAnim popExitAnim popUpTo popUpToInclusive startDestination uri",
        marks: "nav_default_",
    },
    Library {
        title: "AndroidX SplashScreen",
        artifact: "androidx.core:core-splashscreen",
        attributes: "postSplashScreenTheme",
        marks: "SplashScreen",
    },
    Library {
        title: "AndroidX Core",
        artifact: "androidx.core:core",
        attributes: "fontProviderAuthority font fontStyle fontWeight",
        marks: "fontProvider",
    },
];

impl Library {
    fn attributes(&self) -> impl Iterator<Item = &'static str> {
        self.attributes.split_ascii_whitespace()
    }

    fn is_in(&self, symbols: &Symbols) -> bool {
        let first = self.attributes().next().unwrap_or_default();
        symbols.find(ResourceName::local(ResourceType::Attr, first)).is_some()
    }
}

/// The library that the app lacks and that would define `name`, and whether that is known or a guess from a part of it.
pub(super) fn defining(name: ResourceName, symbols: &Symbols) -> Option<(&'static Library, bool)> {
    let mut absent = LIBRARIES.iter().filter(|library| name.package.is_empty() && !library.is_in(symbols));
    let lists = |library: &&Library| name.kind == ResourceType::Attr && library.attributes().any(|it| it == name.entry);
    let marks = |library: &&Library| library.marks.split_ascii_whitespace().any(|mark| name.entry.contains(mark));
    let known = absent.clone().find(lists).map(|library| (library, true));
    known.or_else(|| absent.find(marks).map(|library| (library, false)))
}
