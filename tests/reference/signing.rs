//! Signing, held against apksigner, keytool, jarsigner and OpenSSL. Every key is made as the tests run.

use crate::java::Java;
use crate::support::{Outcome, Sandbox, apk, run};

const MIN_SDKS: [u32; 6] = [4, 18, 21, 24, 28, 33];

struct Bench {
    java: Java,
    sandbox: Sandbox,
}

impl Bench {
    /// Has an unsigned `N.apk` for each minimum SDK.
    fn new() -> Self {
        let sandbox = Sandbox::new();
        let java = Java::start(&sandbox);
        for min_sdk in MIN_SDKS {
            sandbox.unsigned_apk(&format!("{min_sdk}.apk"), min_sdk, min_sdk.max(29));
        }
        Self { java, sandbox }
    }

    fn tool(&self, command: &str) -> Outcome {
        let mut words = command.split_whitespace();
        run(self.sandbox.command(words.next().unwrap()).args(words)).succeeds()
    }

    /// Makes `NAME.pem`, `NAME.pk8`, `NAME.crt` and `NAME.p12`, and gives the flags for the last.
    fn openssl_key(&self, name: &str, kind: &str) -> String {
        self.tool(&format!(
            "openssl req -x509 -newkey {kind} -nodes -keyout {name}.pem -out {name}.crt -subj /CN={name}/O=A,B"
        ));
        self.tool(&format!("openssl pkcs8 -topk8 -nocrypt -in {name}.pem -outform der -out {name}.pk8"));
        self.tool(&format!(
            "openssl pkcs12 -export -inkey {name}.pem -in {name}.crt -name {name} -passout pass:secret -out {name}.p12"
        ));
        format!("--ks {name}.p12 --ks-pass pass:secret")
    }

    /// Requires that both tools accept an APK, by the same schemes.
    #[track_caller]
    fn both_verify(&mut self, apk: &str, case: &str) {
        let idsig = Some(format!("{apk}.idsig")).filter(|idsig| self.sandbox.path(idsig).exists());
        let theirs = self.java.attempt(&format!("verdict {apk} {}", idsig.as_deref().unwrap_or_default()));
        let flag = idsig.as_ref().map(|idsig| format!("--v4-signature-file {idsig}")).unwrap_or_default();
        let ours = self.sandbox.apkiln(&format!("verify --json {flag} {apk}"));
        assert_eq!(ours.code, Some(0), "{apk} of {case}: {}", ours.stderr);
        let ours: serde_json::Value = serde_json::from_str(&ours.stdout).unwrap();
        let schemes: Vec<&str> =
            ours["schemes"].as_array().unwrap().iter().map(|scheme| scheme.as_str().unwrap()).collect();
        assert_eq!(theirs, Ok(schemes.join(" ")), "{apk} of {case}");
        idsig.into_iter().for_each(|idsig| std::fs::remove_file(self.sandbox.path(&idsig)).unwrap());
    }

    /// Signs with apkiln, into `ours.apk`.
    #[track_caller]
    fn we_sign(&mut self, flags: &str, min_sdk: u32) -> Outcome {
        let outcome = self.sandbox.apkiln(&format!("sign {flags} --out ours.apk {min_sdk}.apk")).succeeds();
        self.both_verify("ours.apk", &format!("{flags} at {min_sdk}"));
        outcome
    }

    /// Signs with each tool, and requires that both accept both.
    #[track_caller]
    fn both_sign(&mut self, flags: &str, min_sdk: u32) {
        self.we_sign(flags, min_sdk);
        self.java.run(&format!("apksigner sign {flags} --out theirs.apk {min_sdk}.apk"));
        self.both_verify("theirs.apk", &format!("{flags} at {min_sdk}"));
    }

    #[track_caller]
    fn same_certificates_printed(&mut self, apk: &str) {
        let theirs =
            self.java.run(&format!("apksigner verify --print-certs-pem -v {apk}")).replace(" (dev release=true)", "");
        let ours = self.sandbox.apkiln(&format!("verify --print-certs-pem -v {apk}")).succeeds().stdout;
        // apksigner also has lines for what apkiln does not check, and repeats the v3 signer of a rotated APK.
        let theirs: Vec<&str> =
            theirs.lines().filter(|line| !line.contains("v3.2") && !line.contains("SourceStamp")).collect();
        assert!(theirs.join("\n").starts_with(ours.trim_end()), "{ours}\n{theirs:#?}");
    }
}

const P256: &str = "ec -pkeyopt ec_paramgen_curve:P-256";

#[test]
fn each_tool_verifies_the_other_over_keys_stores_and_minimum_sdks() {
    let mut bench = Bench::new();
    let kinds = [
        ("rsa1024", "rsa:1024"),
        ("rsa2048", "rsa:2048"),
        ("rsa4096", "rsa:4096"),
        ("p256", P256),
        ("p384", "ec -pkeyopt ec_paramgen_curve:P-384"),
    ];
    for (name, kind) in kinds {
        let pkcs12 = bench.openssl_key(name, kind);
        bench.java.run(&format!(
            "keytool -importkeystore -srckeystore {name}.p12 -srcstorepass secret -srcalias {name} \
             -destkeystore {name}.jks -deststoretype JKS -deststorepass secret -destkeypass another"
        ));
        let jks = format!("--ks {name}.jks --ks-pass pass:secret --key-pass pass:another");
        for flags in [pkcs12, jks, format!("--key {name}.pk8 --cert {name}.crt")] {
            for min_sdk in MIN_SDKS.into_iter().filter(|min_sdk| *min_sdk >= 18 || name.starts_with("rsa")) {
                bench.both_sign(&flags, min_sdk);
            }
        }
        bench.same_certificates_printed("theirs.apk");
    }
    bench.we_sign("--key rsa1024.pem --cert rsa1024.crt", 4).says("warning[weak-key]");
}

#[test]
fn rare_keys_sign_too() {
    let mut bench = Bench::new();
    for (name, kind) in [
        ("dsa", "DSA -keysize 1024 -sigalg SHA1withDSA"),
        ("dsa2048", "DSA -keysize 2048"),
        ("p521", "EC -groupname secp521r1"),
    ] {
        bench.java.run(&format!("keytool -genkeypair -keystore {name} -storepass secret -dname CN=a -keyalg {kind}"));
        bench.both_sign(&format!("--ks {name} --ks-pass pass:secret"), 21);
    }
    bench.both_sign("--ks dsa --ks-pass pass:secret", 4);
    bench.openssl_key("small-exponent", "rsa:2048 -pkeyopt rsa_keygen_pubexp:3");
    bench.both_sign("--key small-exponent.pk8 --cert small-exponent.crt", 21);
}

#[test]
#[ignore = "making the key can take a minute"]
fn the_largest_rsa_key_signs() {
    let mut bench = Bench::new();
    let largest = bench.openssl_key("rsa8192", "rsa:8192");
    bench.both_sign(&largest, 4);
}

#[test]
fn a_certificate_whose_modulus_lacks_its_leading_zero_signs_under_every_scheme() {
    let mut bench = Bench::new();
    bench.openssl_key("old", "rsa:2048");
    let new = bench.openssl_key("new", P256);
    bench.tool("openssl x509 -in old.crt -outform der -out old.der");
    let mut der = bench.sandbox.read("old.der");
    let modulus = der.windows(5).position(|window| window == [2, 0x82, 1, 1, 0]).unwrap();
    // The lengths of the certificate, its body, the key's information, its bit string, its numbers and the modulus.
    for at in [2, 6, modulus - 26, modulus - 7, modulus - 2, modulus + 2] {
        let shorter = u16::from_be_bytes([der[at], der[at + 1]]) - 1;
        der[at..at + 2].copy_from_slice(&shorter.to_be_bytes());
    }
    der.remove(modulus + 4);
    bench.sandbox.write("old.der", der);
    let old = "--key old.pk8 --cert old.der";
    bench.sandbox.apkiln(&format!("rotate --out lineage --old-signer {old} --new-signer {new}")).succeeds();
    for min_sdk in [21, 28] {
        bench.we_sign(old, min_sdk);
        bench.we_sign(&format!("{old} --next-signer {new} --lineage lineage"), min_sdk);
    }
}

#[test]
fn both_tools_refuse_each_tampered_copy() {
    let mut bench = Bench::new();
    let key = bench.openssl_key("key", "rsa:2048");
    for min_sdk in MIN_SDKS {
        bench.both_sign(&format!("{key} --v1-signing-enabled true"), min_sdk);
        for signed in ["ours.apk", "theirs.apk"] {
            for (name, _, copy) in apk::tampered(&bench.sandbox.read(signed)) {
                let ours = bench.sandbox.write("copy.apk", copy).apkiln("verify copy.apk");
                let theirs = bench.java.attempt("verdict copy.apk");
                // From API level 28 on, nothing looks at the v2 signature.
                let is_harmless = name == "v2-stripped" && min_sdk >= 28;
                // apksigner overlooks that Android 7 and 8 do.
                let is_missed = name == "v2-stripped" && min_sdk >= 24;
                let case = format!("{name} {signed} at {min_sdk}: {theirs:?} {}", ours.stderr);
                assert_eq!((ours.code, theirs.is_ok()), (Some(i32::from(!is_harmless)), is_missed), "{case}");
            }
        }
    }
    bench.java.run(&format!("apksigner sign {key} --v1-signing-enabled false --out no-v1.apk 21.apk"));
    assert!(bench.java.attempt("verdict no-v1.apk").is_err());
    bench.sandbox.apkiln("verify no-v1.apk").fails_with("missing-signature");
    bench.sandbox.apkiln("verify --v4-signature-file no-v1.apk.idsig ours.apk").fails_with("bad-signature");
}

#[test]
fn both_tools_overlook_bytes_after_the_last_signer() {
    let mut bench = Bench::new();
    let key = bench.openssl_key("key", "rsa:2048");
    bench.we_sign(&key, 24);
    let mut copy = bench.sandbox.read("ours.apk");
    let at = apk::find_all(&copy, &apk::V3.to_le_bytes())[0] - 8;
    let length = copy[at..].first_chunk_mut().unwrap();
    *length = (u64::from_le_bytes(*length) + 3).to_le_bytes();
    bench.sandbox.write("copy.apk", copy);
    bench.both_verify("copy.apk", "a v3 pair that reaches into the padding");
}

#[test]
fn flags_signers_and_lineages_mean_the_same_to_both_tools() {
    let mut bench = Bench::new();
    let [a, b, c] =
        [("a", "rsa:2048"), ("b", P256), ("c", "rsa:2048")].map(|(name, kind)| bench.openssl_key(name, kind));
    let rotations = [
        format!("rotate --out TOOL2 --old-signer {a} --set-rollback --set-auth false --new-signer {c}"),
        format!("rotate --in TOOL2 --out TOOL3 --old-signer {c} --new-signer {b} --set-shared-uid false"),
    ];
    for rotation in rotations {
        bench.sandbox.apkiln(&rotation.replace("TOOL", "ours")).succeeds();
        bench.java.run(&format!("apksigner {}", rotation.replace("TOOL", "theirs")));
    }
    assert!(bench.sandbox.read("ours3") == bench.sandbox.read("theirs3"));

    let together = format!("{a} --next-signer {b} --v3-signing-enabled false --v4-signing-enabled false");
    let rotated = format!("{a} --next-signer {b} --lineage theirs3");
    let cases = [
        format!("{a} --verity-enabled true --align-file-size"),
        format!("{b} --verity-enabled true"),
        format!("{a} --v3-signing-enabled false"),
        format!("{rotated} --rotation-min-sdk-version 28"),
        format!("{rotated} --rotation-min-sdk-version 35"),
        format!("{rotated} --rotation-min-sdk-version 36 --rotation-targets-dev-release"),
        format!(
            "--v4-signing-enabled false {a} --signer-for-min-sdk-version 33 {c} --signer-lineage ours2 \
             --signer-for-min-sdk-version 35 {b} --signer-lineage ours3"
        ),
        format!("{a} --signer-for-min-sdk-version 34 {c} --signer-lineage ours2"),
        together,
        rotated,
    ];
    for flags in cases {
        for min_sdk in [33, 28, 24, 18] {
            bench.both_sign(&flags, min_sdk);
        }
        bench.same_certificates_printed("ours.apk");
    }
    for levels in [[28, 33], [33, 34], [30, 35]] {
        let [second, third] = levels.map(|level| format!("--signer-for-min-sdk-version {level}"));
        let flags = format!("{a} {second} {c} --signer-lineage ours2 {third} {b} --signer-lineage ours3");
        for min_sdk in [33, 28, 21] {
            bench.we_sign(&flags, min_sdk);
        }
    }
    bench.both_sign(&format!("{a} --v2-signing-enabled false"), 21);
    bench.both_sign(&format!("{a} --v1-signing-enabled false --v2-signing-enabled false"), 24);
    bench.both_sign(&format!("{b} --lineage ours3 --v1-signing-enabled false --v2-signing-enabled false"), 33);
}

#[test]
fn what_keytool_and_openssl_make_is_read() {
    let mut bench = Bench::new();
    bench.openssl_key("ca", "rsa:2048");
    bench.openssl_key("ec", P256);
    bench.tool("openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out key.crt -subj /CN=leaf -CA ca.crt -CAkey ca.pem");
    let export = "openssl pkcs12 -export -inkey key.pem -in key.crt -certfile ca.crt -out store.jks";
    let protections = [
        "",
        "-legacy",
        "-keypbe PBE-SHA1-2DES -certpbe PBE-SHA1-RC2-128 -legacy -macalg sha512",
        "-keypbe AES-128-CBC -certpbe DES-EDE3-CBC -noiter -nomaciter",
        "-keypbe NONE -certpbe NONE -nomac",
    ];
    for protection in protections {
        for password in ["secret", "비밀-pässwort-🔑", ""] {
            bench.tool(&format!("{export} {protection} -passout pass:{password}"));
            bench.we_sign(&format!("--ks store.jks --ks-pass pass:{password}"), 21);
        }
    }
    let signature = apk::entries(&bench.sandbox.read("ours.apk")).into_iter().find(|entry| entry.0.ends_with(".RSA"));
    bench.sandbox.write("signature", signature.unwrap().1);
    assert_eq!(
        bench.tool("openssl pkcs7 -inform der -in signature -print_certs -noout").stdout.matches("subject=").count(),
        2
    );

    bench.tool("openssl x509 -in key.crt -outform der -out key.cer");
    for form in [
        "-v2 aes256",
        "-v2 des3 -v2prf hmacWithSHA1 -outform der",
        "-v1 PBE-SHA1-3DES",
        "-v1 PBE-MD5-DES -provider legacy -provider default",
    ] {
        bench.tool(&format!("openssl pkcs8 -topk8 -in key.pem {form} -passout pass:secret -out sealed"));
        bench.we_sign("--key sealed --cert key.cer --key-pass pass:secret", 21);
    }
    for name in ["key", "ec"] {
        bench.tool(&format!("openssl pkey -traditional -in {name}.pem -out old.pem"));
        bench.we_sign(&format!("--key old.pem --cert {name}.crt"), 21);
    }

    for (alias, password) in [("First", "schlüssel"), ("Zweiter-Schlüssel", "schl\u{81}ssel")] {
        let store = "-keystore two.p12 -storetype JKS -storepass 비밀번호입니다";
        bench.java.run(&format!(
            "keytool -genkeypair {store} -alias {alias} -keypass {password} -keyalg EC -dname CN={alias}"
        ));
    }
    let two = "--ks two.p12 --ks-pass pass:비밀번호입니다 --key-pass pass:schlüssel";
    bench.we_sign(&format!("{two} --ks-key-alias FIRST"), 21);
    bench.we_sign(&format!("{two} --ks-key-alias ZWEITER-SCHLÜSSEL --pass-encoding ibm437"), 21);
    bench.java.run("split-passwords ec.p12 split.p12");
    bench.both_sign("--ks split.p12 --ks-pass pass:secret --key-pass pass:another", 21);

    bench.openssl_key("ed", "ed25519");
    bench.openssl_key("primes", "rsa:2048 -pkeyopt rsa_keygen_primes:3");
    bench.java.run("keytool -importcert -noprompt -file ca.crt -keystore trust.p12 -storepass secret");
    let sign = |flags: &str| bench.sandbox.apkiln(&format!("sign {flags} --out refused.apk 21.apk"));
    sign(two).fails_with("ambiguous-alias").says("`first` and `zweiter-schlüssel`");
    sign("--ks two.p12 --ks-pass pass:wrong").fails_with("wrong-password").says("of the keystore");
    sign("--ks split.p12 --ks-pass pass:secret --key-pass pass:wrong")
        .fails_with("wrong-password")
        .says("of the key `ec`");
    sign("--ks split.p12 --ks-pass pass:secret").fails_with("missing-password").says("one of its own");
    sign("--key sealed --cert key.cer --key-pass pass:wrong").fails_with("wrong-password");
    sign("--key key.pem --cert ca.crt").fails_with("key-mismatch");
    sign("--key key.crt --cert key.crt").fails_with("bad-key");
    sign("--key key.pem --cert key.pem").fails_with("bad-certificate");
    sign("--ks ed.p12 --ks-pass pass:secret").fails_with("unsupported-key").says("Ed25519");
    sign("--ks primes.p12 --ks-pass pass:secret").fails_with("unsupported-key").says("two primes");
    sign("--ks trust.p12 --ks-pass pass:secret").fails_with("no-key");
}

#[test]
fn what_apkiln_makes_is_read_by_keytool_openssl_and_jarsigner() {
    let mut bench = Bench::new();
    for (name, flags, described) in [
        ("rsa", "", "3072-bit RSA"),
        ("p256", "--keyalg ec", "256-bit EC"),
        ("p384", "--keyalg ec --keysize 384", "384-bit EC"),
    ] {
        let key = format!("--ks {name}.p12 --ks-pass pass:secret");
        bench
            .sandbox
            .apkiln(&format!("keygen {key} {flags} --ks-key-alias Upload --dname CN=Zoë,O=A\\,B,C=GB"))
            .succeeds();
        let listing = bench.java.run(&format!("keytool -list -v -keystore {name}.p12 -storepass secret -alias upload"));
        assert!(
            ["PrivateKeyEntry", "CN=Zoë, O=\"A,B\", C=GB", described].iter().all(|part| listing.contains(part)),
            "{listing}"
        );
        bench.tool(&format!("openssl pkcs12 -in {name}.p12 -passin pass:secret -nodes -out all.pem"));
        bench.tool("openssl verify -check_ss_sig -CAfile all.pem all.pem");
        bench.tool(&format!("openssl x509 -in all.pem -noout -checkend {}", (30 * 365 + 7) * 86_400));
        bench.both_sign(&key, 21);
    }
    bench.sandbox.apkiln("build app -o debug.apk").succeeds();
    bench.both_verify("debug.apk", "a debug build");
    bench.both_sign("--ks .android/debug.keystore --ks-pass pass:android --ks-key-alias AndroidDebugKey", 4);

    let to_bundle = |all: &mut Vec<apk::Entry>| {
        all.iter_mut().for_each(|entry| entry.0.insert_str(0, "base/"));
        all.push(("BundleConfig.pb".into(), Vec::new(), true));
    };
    bench.sandbox.write("app.aab", apk::rezip(&bench.sandbox.read("21.apk"), 1, to_bundle));
    bench.sandbox.apkiln("sign --ks rsa.p12 --ks-pass pass:secret app.aab").succeeds();
    assert!(bench.tool("jarsigner -verify app.aab").stdout.contains("jar verified."));

    // jarsigner adds signed attributes, and knows nothing of old releases.
    for (min_sdk, verifies) in [(21, true), (18, false), (4, false)] {
        bench.tool(&format!("jarsigner -keystore rsa.p12 -storepass secret -signedjar jar.apk {min_sdk}.apk upload"));
        assert_eq!(bench.java.attempt("verdict jar.apk").is_ok(), verifies);
        assert_eq!(bench.sandbox.apkiln("verify jar.apk").code == Some(0), verifies);
    }
}
