pluginManagement {
    repositories { google(); mavenCentral() }
    val pluginVersion: String by settings
    plugins { id("com.android.application") version pluginVersion }
}
dependencyResolutionManagement { repositories { google(); mavenCentral() } }
include(":app")
