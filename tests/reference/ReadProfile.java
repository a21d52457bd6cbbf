import com.android.tools.profgen.ArtProfile;
import com.android.tools.profgen.ArtProfileKt;
import com.android.tools.profgen.DexDataKt;
import com.android.tools.profgen.MetadataVersion;
import com.android.tools.profgen.ObfuscationMapKt;
import com.android.tools.profgen.ProfileDumperKt;
import java.io.File;
import java.io.IOException;
import java.util.zip.ZipFile;

/** Prints the baseline profile of an APK with the reader of Android's Gradle plugin. Takes the APK and its mapping. */
final class ReadProfile {
    private static final boolean CHECKS_DEX_FILES = true;

    private ReadProfile() {}

    public static void main(String[] arguments) throws IOException {
        File apk = new File(arguments[0]);
        try (ZipFile archive = new ZipFile(apk)) {
            ArtProfile profile = read(archive, "baseline.prof");
            profile.addMetadata(read(archive, "baseline.profm"), MetadataVersion.V_002);
            ProfileDumperKt.dumpProfile(System.out, profile, DexDataKt.Apk(apk, ""),
                    ObfuscationMapKt.ObfuscationMap(new File(arguments[1])), CHECKS_DEX_FILES);
        }
    }

    private static ArtProfile read(ZipFile archive, String name) throws IOException {
        return ArtProfileKt.ArtProfile(archive.getInputStream(archive.getEntry("assets/dexopt/" + name)));
    }
}
