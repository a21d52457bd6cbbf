//! Nothing bad gets into the store, whatever a server does.

use crate::support::repository::{Repository, dependencies, file_of, sha1};
use crate::support::server::{Reply, Request, Server};
use crate::support::{STORE, Sandbox, run, testdata};

const ID: &str = "org.example:one:1.0";

/// A project that needs one library, which is in `repo/`.
fn project() -> Sandbox {
    let sandbox = Sandbox::project();
    Repository(&sandbox, "repo").library(ID, "");
    sandbox
}

impl Sandbox {
    fn serve(&self, behave: impl Fn(&Request) -> Reply + Send + 'static) -> Server {
        let server = Server::with(self.path("repo"), behave);
        self.use_repositories(&format!("own = '{}'", server.url));
        server
    }

    fn use_repositories(&self, lines: &str) -> &Self {
        self.depend_on("'org.example:one' = '1.0'", lines)
    }

    /// The names of the files that came from repositories.
    fn stored(&self) -> Vec<String> {
        let files =
            walkdir::WalkDir::new(self.path(STORE).join("downloads/maven")).sort_by_file_name().into_iter().flatten();
        files.filter(|it| it.file_type().is_file()).map(|it| it.file_name().to_string_lossy().into_owned()).collect()
    }
}

fn only_jar(reply: fn(&Request) -> Reply) -> impl Fn(&Request) -> Reply {
    move |request| if request.path.ends_with(".jar") { reply(request) } else { Reply::File }
}

#[test]
fn a_file_that_differs_from_its_checksum_is_not_stored() {
    let sandbox = project();
    sandbox.serve(only_jar(|_| Reply::Body(b"something else".into())));
    sandbox.apkiln("lock").fails_with("checksum-mismatch").says(&sha1(ID)).says("apkiln.toml:");
    assert_eq!(sandbox.stored(), ["one-1.0.pom"]);
    assert!(!sandbox.path("apkiln.lock").exists());
}

#[test]
fn a_file_without_a_checksum_needs_leave() {
    let sandbox = project();
    let server =
        sandbox.serve(|request| if request.path.ends_with(".sha1") { Reply::Status(404) } else { Reply::File });
    sandbox.apkiln("lock").fails_with("missing-checksum");
    assert_eq!(sandbox.stored(), [""; 0]);
    sandbox.use_repositories(&format!("own = {{ url = '{}', allow-missing-checksums = true }}", server.url));
    sandbox.apkiln("lock").succeeds().says("warning[missing-checksum]");
}

#[test]
fn passing_faults_are_retried() {
    let sandbox = project();
    sandbox.serve(only_jar(|request| match request.repeats {
        0 => Reply::Cut,
        1 => Reply::Status(429),
        2 => Reply::Status(503),
        _ => Reply::File,
    }));
    sandbox.apkiln("lock").succeeds();
    assert_eq!(sandbox.stored(), ["one-1.0.jar", "one-1.0.pom"]);
}

#[test]
fn a_silent_server_is_given_up_on_and_asked_again() {
    let sandbox = project();
    sandbox.serve(only_jar(|request| if request.repeats == 0 { Reply::Silence } else { Reply::File }));
    sandbox.apkiln_with("lock", &[("APKILN_HTTP_TIMEOUT", "1")]).succeeds();
}

#[test]
fn retries_end_and_a_failing_repository_is_not_passed_over() {
    let sandbox = project();
    let failing = Server::with(sandbox.path("repo"), |_| Reply::Status(500));
    let next = Server::of(sandbox.path("repo"));
    sandbox.use_repositories(&format!("failing = '{}'\nnext = '{}'", failing.url, next.url));
    sandbox.apkiln("lock").fails_with("download").says("answered 500").says("tried 4 times");
    assert_eq!((failing.take_paths().len(), next.take_paths().len()), (4, 0));
}

#[test]
fn a_cut_connection_leaves_nothing_behind() {
    let sandbox = project();
    sandbox.serve(only_jar(|_| Reply::Cut));
    sandbox.apkiln("lock").fails_with("download").says("the connection was cut");
    assert_eq!(sandbox.stored(), ["one-1.0.pom"]);
}

#[test]
fn a_login_page_is_named_for_what_it_is() {
    let sandbox = project();
    sandbox.serve(|_| Reply::Body(b"\n<!DOCTYPE html><html><body>Sign in".into()));
    sandbox.apkiln("tree").fails_with("bad-metadata").says("login page");
    assert_eq!(sandbox.stored(), [""; 0]);
}

#[test]
fn metadata_has_a_size_limit() {
    let sandbox = project();
    sandbox.serve(|_| Reply::Body(vec![b' '; (8 << 20) + 1]));
    sandbox.apkiln("tree").fails_with("limit-exceeded").says("8 MiB");
}

#[test]
fn redirects_end_and_never_lead_to_plain_http_elsewhere() {
    let sandbox = project();
    sandbox.serve(|request| Reply::Redirect(format!("/{}", request.path)));
    sandbox.apkiln("tree").fails_with("download").says("redirected over 10 times");
    sandbox.serve(|_| Reply::Redirect("http://repository.invalid/one.pom".into()));
    sandbox.apkiln("tree").fails_with("insecure-repository");
}

#[test]
fn plain_http_beyond_this_machine_needs_a_setting() {
    let sandbox = project();
    sandbox.use_repositories("own = 'http://repository.invalid/m2'");
    sandbox.apkiln("tree --offline").fails_with("insecure-repository").says("allow-http");
    sandbox.use_repositories("own = { url = 'http://repository.invalid/m2', allow-http = true }");
    sandbox.apkiln("tree --offline").fails_with("offline");
}

#[test]
fn credentials_go_to_their_repository_and_nowhere_else() {
    let sandbox = project();
    let other = Server::of(sandbox.path("repo"));
    let elsewhere = other.url.clone();
    let own = Server::with(sandbox.path("repo"), move |request| match request.authorization.as_deref() {
        Some("Basic YW5uOnNlc2FtZQ==") => Reply::Redirect(format!("{elsewhere}/{}", request.path)),
        _ => Reply::Status(401),
    });
    sandbox.use_repositories(&format!("own = '{}'", own.url));
    sandbox.apkiln("lock").fails_with("library-not-found").says("may want credentials");

    sandbox.use_repositories(&format!("own = {{ url = '{}', username = 'ann', password = 'env:WORD' }}", own.url));
    sandbox.apkiln("lock").fails_with("bad-credentials").says("`WORD`, which is not set");
    let refused = sandbox.apkiln_with("lock", &[("WORD", "barley")]).fails_with("bad-credentials");
    assert!(!refused.stderr.contains("barley"));
    sandbox.apkiln_with("lock", &[("WORD", "sesame")]).succeeds();
    let followed = other.take_requests();
    assert!(followed.len() == 4 && followed.iter().all(|request| request.authorization.is_none()), "{followed:?}");
}

#[test]
fn a_secret_in_the_project_file_is_refused_and_never_shown() {
    let sandbox = project();
    for line in [
        "own = { url = 'https://repository.invalid', token = 'sesame' }",
        "own = { url = 'https://repository.invalid', username = 'ann', password = 'sesame' }",
        "own = { url = 'https://repository.invalid', token = 'sesame', inclde = [] }",
        "own = 'https://ann:sesame@repository.invalid'",
        "own = 'https://ann:sesame@repository.invalid",
    ] {
        let outcome = sandbox.use_repositories(line).apkiln("tree --offline").fails_with("bad-setting");
        assert!(!outcome.stderr.contains("sesame"), "{}", outcome.stderr);
    }
}

#[test]
fn a_mirror_stands_in_for_every_remote_repository_and_is_in_no_lock() {
    let sandbox = project();
    let mirror = Server::of(sandbox.path("repo"));
    let own = Server::of(sandbox.path("repo"));
    sandbox.use_repositories(&format!("own = {{ url = '{}', token = 'env:TOKEN' }}", own.url));
    sandbox.apkiln_with("lock", &[("APKILN_MIRROR", &mirror.url), ("TOKEN", "sesame")]).succeeds();
    assert!(own.take_paths().is_empty());
    assert!(mirror.take_requests().iter().all(|request| request.authorization.is_none()));
    assert!(!sandbox.read_text("apkiln.lock").contains("127.0.0.1"));
}

#[test]
fn a_proxy_is_asked_for_what_is_not_on_this_machine() {
    let sandbox = project();
    let proxy = Server::refusing();
    sandbox.use_repositories("own = 'https://repository.invalid/m2'");
    run(sandbox.behind(&proxy).arg("lock")).fails_with("download").says("proxy");
    assert_eq!(proxy.take_paths(), ["repository.invalid:443"]);
}

#[test]
fn a_copy_in_gradles_or_mavens_cache_is_taken_only_if_its_checksum_agrees() {
    let sandbox = project();
    let server = sandbox.serve(|_| Reply::File);
    sandbox.write(".gradle/caches/modules-2/files-2.1/org.example/one/1.0/0123/one-1.0.jar", ID);
    sandbox.write(&format!(".m2/repository/{}", file_of(ID, ".pom")), "<project>another</project>");
    sandbox.apkiln("lock").succeeds();
    let paths = server.take_paths();
    assert!(paths.contains(&file_of(ID, ".pom")) && !paths.contains(&file_of(ID, ".jar")), "{paths:?}");
    assert_eq!(sandbox.stored(), ["one-1.0.jar", "one-1.0.pom"]);
}

#[test]
fn no_metadata_can_name_a_path_outside_the_store() {
    let sandbox = project();
    let server = sandbox.serve(|_| Reply::File);
    let repository = Repository(&sandbox, "repo");
    for need in
        ["org.example:../../../../../up:1", "org.example:two:..", "org.example:two:1 <classifier>/../x</classifier>"]
    {
        repository.library(ID, &dependencies(&[need])).library("org.example:two:1", "");
        let _ = std::fs::remove_dir_all(sandbox.path(STORE));
        sandbox.apkiln("lock").fails_with("bad-coordinates").says("needed by the app → org.example:one:1.0");
    }
    let files = serde_json::json!({ "name": "any", "files": [{ "name": "x.jar", "url": "../../../../../../x.jar" }] });
    repository.module(ID, vec![files]);
    std::fs::remove_dir_all(sandbox.path(STORE)).unwrap();
    sandbox.apkiln("lock").fails_with("bad-coordinates");
    assert!(server.take_paths().iter().all(|path| !path.contains("..")));
}

#[test]
fn filters_decide_which_repository_is_asked() {
    let sandbox = project();
    let [first, second] = [(); 2].map(|()| Server::of(sandbox.path("repo")));
    for (one, other) in [
        ("exclude = 'org.*'", "include = 'org.example'"),
        ("exclude = []", "include = 'org.example:o*', exclusive = true"),
    ] {
        sandbox.use_repositories(&format!(
            "a = {{ url = '{}', {one} }}\nb = {{ url = '{}', {other} }}",
            first.url, second.url
        ));
        sandbox.apkiln("tree").succeeds();
        assert!(first.take_paths().is_empty());
    }
    sandbox.use_repositories(&format!("a = {{ url = '{}', include = 'com.*' }}", first.url));
    sandbox.apkiln("tree").fails_with("library-not-found").says("filters");
}

#[test]
fn what_an_earlier_repository_lacked_is_not_asked_for_again_unless_all_lack_it() {
    let sandbox = Sandbox::project();
    let [empty, full] = ["empty", "repo"].map(|folder| Server::of(sandbox.path(folder)));
    sandbox.use_repositories(&format!("empty = '{}'\nfull = '{}'", empty.url, full.url));
    sandbox.apkiln("tree").fails_with("library-not-found").says(&format!("looked in {}/ and {}/", empty.url, full.url));
    Repository(&sandbox, "repo").library(ID, "");
    sandbox.apkiln("tree").succeeds();
    assert!(!empty.take_paths().is_empty() && !full.take_paths().is_empty());
    sandbox.apkiln("tree").succeeds();
    assert!(empty.take_paths().is_empty() && full.take_paths().is_empty());
}

#[test]
fn https_needs_a_certificate_that_the_system_trusts() {
    let sandbox = project();
    let root = testdata("maven/tls/root.pem");
    let trusting = [("SSL_CERT_FILE", root.to_str().unwrap())];
    let server = Server::secure(sandbox.path("repo"), |_| Reply::File);
    sandbox.use_repositories(&format!("own = '{}'", server.url));
    sandbox.apkiln("lock").fails_with("download").says("SSL_CERT_FILE");
    assert_eq!(server.take_paths(), [""; 0]);
    sandbox.apkiln_with("lock", &trusting).succeeds();
    assert_eq!(sandbox.stored(), ["one-1.0.jar", "one-1.0.pom"]);
}

#[test]
fn a_token_is_read_from_its_file() {
    let sandbox = project();
    let server = sandbox.serve(|request| match request.authorization.as_deref() {
        Some("Bearer sesame") => Reply::File,
        _ => Reply::Status(401),
    });
    sandbox.use_repositories(&format!("own = {{ url = '{}', token = 'file:token' }}", server.url));
    sandbox.write("token", "sesame\r\n").apkiln("lock").succeeds();
    assert!(!sandbox.apkiln("plan --json").succeeds().stdout.contains("sesame"));
}

#[test]
fn mavens_local_repository_is_asked_only_if_named_and_passed_over_where_it_lacks_the_file() {
    let sandbox = project();
    let local = Repository(&sandbox, ".m2/repository");
    local.pom(ID, &dependencies(&["org.example:two:1"])).library("org.example:two:1", "");
    let has_two =
        |repositories| sandbox.use_repositories(repositories).apkiln("tree").succeeds().stdout.contains("two");
    assert!(!has_two("maven-local = true\nown = { path = 'repo' }"));
    local.file(&file_of(ID, ".jar"), "built here");
    assert!(has_two("maven-local = true\nown = { path = 'repo' }"));
    assert!(!has_two("own = { path = 'repo' }"));
}

#[test]
fn a_tool_must_have_the_checksum_that_apkiln_knows() {
    let sandbox = project();
    let server = sandbox.serve(|request| {
        Reply::Body(if request.path.ends_with(".sha1") { sha1("forged").into() } else { b"forged".into() })
    });
    sandbox.write("apkiln.toml", "[java]");
    let fetched = sandbox.apkiln_with("fetch", &[("APKILN_MIRROR", &server.url), ("ANDROID_HOME", "none")]);
    fetched.fails_with("checksum-mismatch").says("r8-").says("is not the file that apkiln records");
    assert_eq!(sandbox.stored(), [""; 0]);
}
