import com.android.apksig.ApkVerifier;
import com.android.apksigner.ApkSignerTool;
import java.io.*;
import java.nio.charset.StandardCharsets;
import java.security.KeyStore;
import java.util.Arrays;

/**
 * Runs apksigner and keytool many times in one JVM. Each line of input is a command, with tabs between its words. Each
 * line of output is "ok" or "failed", and then what the command printed, with tabs for line ends.
 */
public class Driver {
    public static void main(String[] unused) throws IOException {
        var commands = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        var answers = new PrintStream(System.out, true, StandardCharsets.UTF_8);
        for (String line; (line = commands.readLine()) != null; ) {
            var printed = new ByteArrayOutputStream();
            System.setOut(new PrintStream(printed, true, StandardCharsets.UTF_8));
            String status = "ok";
            try {
                String[] words = line.split("\t");
                run(words[0], Arrays.copyOfRange(words, 1, words.length));
            } catch (Exception error) {
                status = "failed " + error;
            }
            answers.println((status + " " + printed.toString(StandardCharsets.UTF_8)).replaceAll("\r?\n", "\t"));
        }
    }

    static void run(String tool, String[] words) throws Exception {
        switch (tool) {
            case "apksigner" -> ApkSignerTool.main(words);
            case "keytool" -> sun.security.tools.keytool.Main.main(words);
            case "split-passwords" -> splitPasswords(words[0], words[1]);
            default -> verdict(words);
        }
    }

    /** Copies a PKCS #12 store, and gives its key another password. Java can do that, though keytool will not. */
    static void splitPasswords(String from, String to) throws Exception {
        char[] password = "secret".toCharArray();
        var store = KeyStore.getInstance(new File(from), password);
        String alias = store.aliases().nextElement();
        store.setKeyEntry(alias, store.getKey(alias, password), "another".toCharArray(), store.getCertificateChain(alias));
        try (var out = new FileOutputStream(to)) {
            store.store(out, password);
        }
    }

    /** What `apksigner verify` decides. The command itself ends the JVM when it refuses an APK. */
    static void verdict(String[] files) throws Exception {
        var verifier = new ApkVerifier.Builder(new File(files[0]));
        if (files.length > 1) {
            verifier.setV4SignatureFile(new File(files[1]));
        }
        var result = verifier.build().verify();
        if (!result.isVerified()) {
            throw new IOException(result.getAllErrors().toString());
        }
        System.out.print((result.isVerifiedUsingV1Scheme() ? "v1 " : "") + (result.isVerifiedUsingV2Scheme() ? "v2 " : "")
                + (result.isVerifiedUsingV3Scheme() ? "v3 " : "") + (result.isVerifiedUsingV31Scheme() ? "v3.1 " : "")
                + (result.isVerifiedUsingV4Scheme() ? "v4 " : ""));
    }
}
