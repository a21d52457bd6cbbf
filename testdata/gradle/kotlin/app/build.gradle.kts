import java.time.Instant
import java.time.ZoneOffset
import java.time.format.DateTimeFormatter
import java.util.Properties

plugins { id("com.android.application") }

object Versions {
    const val MAJOR = 2
    val name get() = "$MAJOR.${Inner.minor}"
    object Inner { val minor = MAJOR * 3 }
}

val sdk: Int by rootProject.extra
val buildNumber: String by project
val absent: String? by project
val versionName = "top"

fun String.quoted() = "\"$this\""
fun size(n: Int, unit: String = "cm"): String = when {
    n < 0 -> error("negative")
    n in 0..9 -> "small $unit"
    else -> "large $unit"
}
fun firstEven(numbers: List<Int>): Int? {
    numbers.forEach { if (it % 2 == 0) return it }
    return null
}

val (major, minor) = "1.20.3".split(".").map { it.toInt() }
val local = Properties().apply { load("a = 1\nb: two".reader()) }
val seen = mutableListOf<Int>()
for (i in 0 until 6) { if (i == 1) continue else if (i == 4) break; seen += i }
listOf(7, 8).forEach { if (it == 7) return@forEach; seen.add(it) }

val expressions = mapOf(
    "arithmetic" to "${7 / 2} ${7 % 4} ${1 shl 4} ${7 / 2.0} ${0xFF and 0b101} ${major * 100 + minor}",
    "object" to Versions.name,
    "functions" to "${size(3)} ${size(unit = "m", n = 12)} ${firstEven(listOf(1, 4, 6))} ${"x".quoted()}",
    "loops" to seen.joinToString(prefix = "<", separator = ";", postfix = ">") { "n$it" },
    "nulls" to "${absent?.length ?: -1} ${absent.isNullOrBlank()} ${absent.toBoolean()} ${local["b"]} ${local.getProperty("c", "-")}",
    "text" to "${"a.b.".split(".").size} ${"v1-rc".removePrefix("v").substringBefore('-')} ${"7".padStart(3, '0')} " +
        "${"a.b".replace(".", "_")} ${"free".replaceFirstChar { it.uppercase() }} ${"%02d".format(3)}",
    "regex" to "${Regex("""(\d+)-(\w+)""").find("v12-rc")?.groupValues?.get(2)} ${"a1b22".replace("[0-9]+".toRegex(), "#")}",
    "raw" to """
        one $major
          two
    """.trimIndent().lines().joinToString("|"),
    "caught" to runCatching { file("absent").readText() }.getOrDefault("none") + try { "x".toInt() } catch (e: Exception) { 0 },
    "collections" to listOf(3, 1, 2).sorted().filter { it > 1 }.associateWith { it * it }.map { (k, v) -> "$k:$v" }.toString(),
    "scoped" to (buildNumber.toIntOrNull()?.takeIf { it > 40 }?.let { it + 1 } ?: 0).toString() + buildString { append("!") },
    "date" to DateTimeFormatter.ofPattern("yyMMdd-HH").withZone(ZoneOffset.UTC).format(Instant.ofEpochSecond(1709210096)),
    "provider" to providers.environmentVariable("APKILN_ABSENT").map { it + "?" }.getOrElse("unset"),
)

android {
    namespace = "org.example.kotlin"
    compileSdk { version = release(sdk) }
    buildFeatures { buildConfig = true; resValues = true; viewBinding = true }

    defaultConfig {
        minSdk = 24
        versionCode = buildNumber.toInt()
        versionName = Versions.name
        // The block's own property hides the script's.
        buildConfigField("String", "SHADOWED", "$versionName".quoted())
    }

    flavorDimensions += "store"
    productFlavors {
        (rootProject.extra["stores"] as List<*>).map { it.toString() }.forEach {
            create(it) { applicationIdSuffix = ".$it" }
        }
    }

    buildTypes {
        val release by getting { isMinifyEnabled = true }
        create("benchmark") {
            initWith(release)
            resValue(type = "bool", name = "is_benchmark", value = "true")
        }
    }

    sourceSets["main"].res.directories += "more/res"
}

androidComponents {
    beforeVariants(selector().withFlavor("store" to "direct")) { it.enable = it.buildType == "debug" }
    onVariants(selector().withBuildType("debug")) { variant ->
        if (variant.flavorName == "play") variant.manifestPlaceholders.putAll(expressions)
        variant.outputs.forEach { it.versionCode.set(it.versionCode.get() + 1000) }
    }
    onVariants(selector().withName("playBenchmark")) { it.applicationId = "org.example.benchmark" }
}

dependencies {
    implementation(platform("com.squareup.okhttp3:okhttp-bom:5.3.2"))
    implementation("com.squareup.okhttp3:okhttp") { exclude(group = "com.squareup.okio") }
    api("com.google.code.gson:gson:2.11.0")
    "playImplementation"("commons-codec:commons-codec:1.17.1")
    add("benchmarkImplementation", "commons-io:commons-io:2.16.1")
}
