//! Files, which scripts may read and never write.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

use crate::gradle::dsl::{COPY, Member, Shape};
use crate::gradle::eval::{Call, Evaluator, Flow, Halt, NodeId, Value, or_else, recover};
use crate::gradle::names::is_among;
use crate::source::{Blob, InputFile, limits};

pub(crate) static FILE_TREE: Shape = Shape::of(
    "a file tree",
    &[
        ("dir from", Member::Setting),
        ("includes include", Member::List),
        ("excludes exclude", Member::List),
        ("visit", Member::Method(|gradle, tree, call| gradle.visit_tree(tree, call.get(0)))),
        (
            "items files",
            Member::Computed(|gradle, tree| {
                let root = gradle.file_of(tree, gradle.value(tree, "dir"))?;
                let files = gradle.matching_files(&root, tree)?;
                gradle.list(Vec::from_iter(files.iter().map(|file| Value::File(gradle.arena.path(&root.join(file))))))
            }),
        ),
    ],
);

/// What `visit` is given.
static VISITED: Shape = Shape::of(
    "a file of a tree",
    &[
        ("file", Member::Setting),
        ("name", Member::Setting),
        ("path relativePath", Member::Setting),
        ("directory", Member::Setting),
    ],
);

const WRITERS: &str = "write writeText writeBytes append appendText leftShift delete deleteDir deleteRecursively \
    renameTo copyTo copyRecursively createNewFile setText newWriter newOutputStream newPrintWriter outputStream \
    writer bufferedWriter printWriter withWriter withOutputStream withPrintWriter withWriterAppend";

impl<'a> Evaluator<'a> {
    pub(crate) fn file(&mut self, path: impl AsRef<Path>) -> Flow<'a> {
        self.spend(2 + path.as_ref().as_os_str().len() / 32)?;
        Ok(Value::File(self.arena.path(path.as_ref())))
    }

    /// The path that a file or a string stands for, as it was given.
    pub(crate) fn path(&mut self, value: Value<'a>) -> Flow<'a, &'a Path> {
        match self.force(value)? {
            Value::File(path) => Ok(path),
            Value::Text(text) => {
                Ok(Path::new(text.strip_prefix("file://").or(text.strip_prefix("file:")).unwrap_or(text)))
            }
            Value::Node(task) if self.heap[task].shape.is(&COPY) => {
                self.destination(task).map(|it| self.arena.path(&it))
            }
            lazy @ Value::Closure(_) => self.invoke(lazy, &[]).and_then(|path| self.nested(|gradle| gradle.path(path))),
            other => Err(self.mismatch("a file", other)),
        }
    }

    pub(crate) fn writes_a_file(&mut self) -> Halt<'a> {
        let halt = self.unknown_effect(self.current_owner(), "apkiln does not let a script change files");
        let Halt::Unknown(unknown) = halt else { return halt };
        self.discard(Value::Unknown(unknown));
        self.unknown(unknown.reason)
    }

    pub(crate) fn read_file(&mut self, path: &Path) -> Flow<'a, &'a str> {
        let absolute = self.host.consult(path);
        let shown = self.host.shown(path).display().to_string();
        // A pipe or a device could keep the build waiting for ever.
        if !absolute.is_file() {
            return Err(self.failure(format!("there is no file `{shown}`")));
        }
        let file = InputFile {
            name: self.arena.str(&shown),
            blob: Blob::Disk(self.arena.disk_file(self.arena.path(&absolute))),
        };
        let bytes = file.read_at_most(limits::TEXT_FILE_SIZE).map_err(|error| self.failure(error.message()))?;
        // What is not UTF-8 is in Java's old default for properties, Latin-1.
        let latin = |_| String::from_iter(bytes.iter().copied().map(char::from));
        let text = String::from_utf8(bytes.to_vec()).unwrap_or_else(latin);
        self.string(text).and_then(|text| self.text(text))
    }

    pub(super) fn call_on_file(&mut self, path: &'a Path, call: &Call<'a>) -> Flow<'a> {
        let lossy = |part: Option<&'a std::ffi::OsStr>| part.unwrap_or_default().to_string_lossy();
        match call.name {
            "name" | "fileName" => self.string(lossy(path.file_name())),
            "nameWithoutExtension" => self.string(lossy(path.file_stem())),
            "extension" => self.string(lossy(path.extension())),
            "path" | "toURI" => self.text(Value::File(path)).map(Value::Text),
            "absolutePath" | "canonicalPath" => self.string(self.host.absolute(path).to_string_lossy()),
            "absoluteFile" | "canonicalFile" | "toAbsolutePath" => self.file(self.host.absolute(path)),
            "asFile" | "toFile" | "toPath" | "normalize" => Ok(Value::File(path)),
            "parentFile" => Ok(path.parent().map(Value::File).into()),
            "parent" => Ok(path.parent().and_then(Path::to_str).into()),
            "isAbsolute" => Ok(path.is_absolute().into()),
            "resolve" | "dir" | "file" if !call.arguments.is_empty() => {
                self.path(call.get(0)).and_then(|child| self.file(normalized(&path.join(child))))
            }
            "exists" | "canRead" => Ok(self.host.consult(path).exists().into()),
            "isFile" | "file" => Ok(self.host.consult(path).is_file().into()),
            "isDirectory" | "directory" => Ok(self.host.absolute(path).is_dir().into()),
            "length" => Ok(Value::Integer(self.host.consult(path).metadata().map_or(0, |it| it.len() as i64))),
            // An empty folder cannot change the app.
            "mkdir" | "mkdirs" => Ok(Value::Bool(true)),
            name if is_among(name, WRITERS) => Err(self.writes_a_file()),
            _ => or_else(self.read_from_file(path, call), || self.list_folder(path, call)),
        }
    }

    fn read_from_file(&mut self, path: &'a Path, call: &Call<'a>) -> Flow<'a> {
        const READERS: &str = "text readText readLines eachLine forEachLine useLines inputStream newInputStream \
            newDataInputStream reader newReader bufferedReader withInputStream withReader withDataInputStream";
        if !is_among(call.name, READERS) {
            return Err(Halt::Missing);
        }
        let text = recover(self.read_file(path).map(Value::Text))?;
        if matches!(call.name, "text" | "readText") {
            return Ok(text);
        }
        let stream = self.stream(text);
        self.call_method(stream, &Call { is_property: false, ..call.clone() })
    }

    fn list_folder(&mut self, path: &'a Path, call: &Call<'a>) -> Flow<'a> {
        let depth = match call.name {
            "list" | "listFiles" | "eachFile" | "eachDir" => 1,
            "eachFileRecurse" | "eachDirRecurse" | "walk" | "walkTopDown" => usize::MAX,
            _ => return Err(Halt::Missing),
        };
        let root = self.host.absolute(path);
        if call.name.starts_with("list") && !root.is_dir() {
            return Ok(Value::Null);
        }
        let wanted = match call.values() {
            [] if call.name.starts_with("eachDir") => "DIRECTORIES",
            [] => "ANY",
            [Value::Text(kind)] => kind,
            _ => return Err(Halt::Missing),
        };
        let mut files = Vec::from_iter(call.name.starts_with("walk").then_some(Value::File(path)));
        for (within, is_folder) in self.walk(&root, depth)? {
            match call.name {
                "list" => files.push(self.string(within.to_string_lossy())?),
                _ if wanted == if is_folder { "FILES" } else { "DIRECTORIES" } => {}
                _ => files.push(self.file(path.join(within))?),
            }
        }
        match call.closure() {
            None => self.list(files),
            Some(_) if call.name.starts_with("each") => {
                self.visit(Value::Null, &files, &Call { name: "each", ..call.clone() })
            }
            Some(filter) => self.filter_listing(path, files, filter),
        }
    }

    /// A `FileFilter` takes a file, and a `FilenameFilter` takes the folder and a name.
    fn filter_listing(&mut self, folder: &'a Path, files: Vec<Value<'a>>, filter: Value<'a>) -> Flow<'a> {
        let takes_names = matches!(filter, Value::Closure(closure) if closure.function.parameters.len() == 2);
        let mut kept = Vec::new();
        for file in files {
            let name = self.path(file)?.file_name().and_then(|name| name.to_str());
            let arguments = if takes_names { vec![Value::File(folder), name.into()] } else { vec![file] };
            kept.extend(self.invoke(filter, &arguments).and_then(|verdict| self.truth(verdict))?.then_some(file));
        }
        self.list(kept)
    }

    fn visit_tree(&mut self, tree: NodeId, visitor: Value<'a>) -> Flow<'a> {
        let root = self.file_of(tree, self.value(tree, "dir"))?;
        let matching = BTreeSet::from_iter(self.matching_files(&root, tree)?);
        for (within, is_folder) in self.walk(&root, usize::MAX)? {
            if is_folder || matching.contains(&within) {
                let slots = [
                    ("file", self.file(root.join(&within))?),
                    ("name", self.string(within.file_name().unwrap_or_default().to_string_lossy())?),
                    ("path", self.string(within.to_string_lossy())?),
                    ("directory", is_folder.into()),
                ];
                let details = self.node_with(&VISITED, &slots);
                self.invoke_on(visitor, details.into(), false)?;
            }
        }
        Ok(tree.into())
    }

    /// What is in a folder, by its path from there, in the order of the names, and whether it is a folder.
    pub(crate) fn walk(&mut self, root: &Path, depth: usize) -> Flow<'a, Vec<(PathBuf, bool)>> {
        self.host.consult(root);
        let walk = walkdir::WalkDir::new(root).min_depth(1).max_depth(depth).sort_by_file_name();
        let mut found = Vec::new();
        for entry in walk.into_iter().filter_entry(|entry| entry.file_name() != ".git").flatten() {
            self.spend(2)?;
            found.extend(entry.path().strip_prefix(root).map(|within| (within.to_owned(), entry.path().is_dir())));
        }
        Ok(found)
    }

    /// The files below `root` that the `includes` and `excludes` of `filter` let through, by their paths from there.
    pub(crate) fn matching_files(&mut self, root: &Path, filter: NodeId) -> Flow<'a, Vec<PathBuf>> {
        let files = self.walk(root, usize::MAX)?.into_iter().filter(|(_, is_folder)| !is_folder).map(|(file, _)| file);
        self.filtered(files.collect(), filter)
    }

    /// The files below `root` that are not among the [`Self::matching_files`].
    pub(crate) fn other_files(&mut self, root: &Path, filter: NodeId) -> Flow<'a, Vec<PathBuf>> {
        let matching = BTreeSet::from_iter(self.matching_files(root, filter)?);
        let others =
            self.walk(root, usize::MAX)?.into_iter().filter(|(it, is_folder)| !is_folder && !matching.contains(it));
        Ok(others.map(|(file, _)| file).collect())
    }

    pub(crate) fn filtered(&mut self, mut files: Vec<PathBuf>, filter: NodeId) -> Flow<'a, Vec<PathBuf>> {
        let includes = self.texts(self.value(filter, "includes"))?;
        let excludes = self.texts(self.value(filter, "excludes"))?;
        let is_matched =
            |patterns: &[&str], file: &Path| patterns.iter().any(|pattern| AntPattern(pattern).matches(file));
        files.retain(|file| (includes.is_empty() || is_matched(&includes, file)) && !is_matched(&excludes, file));
        Ok(files)
    }
}

/// The path without `.`, and without `..` where that can be taken out.
pub(crate) fn normalized(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if result.file_name().is_some() => _ = result.pop(),
            other => result.push(other),
        }
    }
    result
}

/// A pattern in which `*` and `?` stay within a name, and `**` stands for any folders.
struct AntPattern<'p>(&'p str);

impl AntPattern<'_> {
    fn matches(&self, path: &Path) -> bool {
        let open_end = self.0.ends_with('/').then_some("**");
        let steps = Vec::from_iter(self.0.split(['/', '\\']).filter(|step| !step.is_empty()).chain(open_end));
        let names = Vec::from_iter(path.iter().map(|name| name.to_string_lossy()));
        wildcard(
            &steps,
            &names,
            |step| *step == "**",
            |step, name| {
                let step = Vec::from_iter(step.chars());
                let name = Vec::from_iter(name.chars());
                wildcard(&step, &name, |letter| *letter == '*', |wanted, found| *wanted == '?' || wanted == found)
            },
        )
    }
}

/// Matches with stars, going back only to the last one, which is enough and takes no exponential time.
fn wildcard<P, T>(pattern: &[P], text: &[T], is_star: impl Fn(&P) -> bool, fits: impl Fn(&P, &T) -> bool) -> bool {
    let mut wanted = 0;
    let mut found = 0;
    let mut last_star = None;
    while found < text.len() {
        match (pattern.get(wanted), last_star) {
            (Some(part), _) if is_star(part) => (wanted, last_star) = (wanted + 1, Some((wanted + 1, found))),
            (Some(part), _) if fits(part, &text[found]) => (wanted, found) = (wanted + 1, found + 1),
            (_, Some((after, from))) => (wanted, found, last_star) = (after, from + 1, Some((after, from + 1))),
            (_, None) => return false,
        }
    }
    pattern[wanted..].iter().all(is_star)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_star_stays_in_a_folder_and_two_cross_folders() {
        let matches = |pattern, path| AntPattern(pattern).matches(Path::new(path));
        assert!(matches("*.jar", "a.jar") && !matches("*.jar", "b/a.jar") && !matches("*.jar", "a.jar.txt"));
        assert!(matches("**/*.j?r", "a.jar") && matches("**/*.jar", "b/c/a.jar") && matches("b/", "b/c/a.jar"));
    }
}
