//! Copy tasks. Gradle copies into a source folder; apkiln leaves that as it is, and lays a folder of its own over it.

use std::path::{Path, PathBuf};

use super::read::setting;
use crate::diagnostic::{Code, Diagnostic};
use crate::gradle::eval::{Evaluator, Flow, Halt, NodeId, Remedy, Value, head};
use crate::gradle::library::normalized;
use crate::gradle::syntax::Dialect;
use crate::plan::{CopiedFile, GeneratedFile, Module, Plan, Setting, SourceSet};

impl<'a> Evaluator<'a> {
    pub(super) fn plan_copies(&mut self, tasks: &[NodeId], module: &mut Module, plan: &mut Plan) {
        let own_folder = own_folder(module, plan);
        let mut emptied = Vec::new();
        for &task in tasks {
            let origin = self.heap[task].origin;
            let files = self.need((task.into(), origin), |gradle, _| gradle.copied_files(task));
            for (CopiedFile { from, to }, text) in files.into_iter().flat_map(|files| files.value) {
                // Gradle may have left a copy of its own there.
                module.excluded_files.insert(to.clone());
                match (redirect(module, &to, &own_folder), text) {
                    (Some(path), Some(text)) => plan.generated.push(GeneratedFile { path, text }),
                    (Some(to), None) => plan.copies.push(setting(CopiedFile { from, to }, origin)),
                    // Such a task installs hooks for git.
                    _ if to.iter().any(|name| name == ".git") => self.passed_over.push(origin),
                    _ => self.refuse_copy(task, &to),
                }
            }
            if let Value::Class("Sync") = self.value(task, "class") {
                emptied.extend(self.destination(task).map(|folder| self.host.shown(&folder)));
            }
        }
        // A Sync task deletes all that it did not copy.
        for (_, folders) in module.source_sets.iter_mut().flat_map(folders_by_kind) {
            folders
                .retain(|folder| folder.starts_with(&own_folder) || !emptied.iter().any(|it| folder.starts_with(it)));
        }
    }

    fn refuse_copy(&mut self, task: NodeId, to: &Path) {
        let name = self.heap[task].name;
        let origin = self.heap[task].origin;
        let folder = to.parent().unwrap_or(to).display();
        let message = format!("the task `{name}` copies to `{folder}`, which is in no source folder");
        let remedy = if name == "copy" { Remedy::IgnoreStatement(origin) } else { Remedy::IgnoreTask(name) };
        self.stop(self.build.gradle, Diagnostic::error(Code::UnknownSetting, message).at(head(origin)), remedy);
    }

    /// Where each file is, where Gradle would put it, and its text there if a filter changes that.
    fn copied_files(&mut self, task: NodeId) -> Flow<'a, Vec<(CopiedFile, Option<String>)>> {
        let mut copies = Vec::new();
        for part in self.heap[task].elements.clone() {
            let within = self.path(self.value(part, "into").or("".into()))?;
            let target = self.destination(task).map(|folder| self.host.shown(&folder.join(within)))?;
            for (root, files) in self.source_files(part)? {
                for file in self.filtered(files, part).and_then(|files| self.filtered(files, task))? {
                    let name = self.string(file.file_name().unwrap_or_default().to_string_lossy())?;
                    let name = [part, task].into_iter().try_fold(name, |name, spec| self.renamed(spec, name))?;
                    let to = normalized(&target.join(file.with_file_name(self.text(name)?)));
                    let from = root.join(&file);
                    let text = self.filtered_text(&from, [part, task])?;
                    copies.push((CopiedFile { from: self.host.shown(&from), to }, text));
                }
            }
        }
        Ok(copies)
    }

    /// Folders, each with the paths of the files that are taken from it.
    fn source_files(&mut self, part: NodeId) -> Flow<'a, Vec<(PathBuf, Vec<PathBuf>)>> {
        let mut found = Vec::new();
        for source in self.flattened(&[self.value(part, "sources")])? {
            let tree = source.node().filter(|tree| self.placed(*tree, "dir").is_some());
            let path = self.file_of(part, tree.map_or(source, |tree| self.value(tree, "dir")))?;
            let path = self.host.consult(&path);
            if path.is_file() {
                found.push((
                    path.parent().unwrap_or(&path).to_owned(),
                    Vec::from_iter(path.file_name().map(PathBuf::from)),
                ));
            } else {
                found.push((path.clone(), self.matching_files(&path, tree.unwrap_or(part))?));
            }
        }
        Ok(found)
    }

    fn renamed(&mut self, spec: NodeId, name: Value<'a>) -> Flow<'a> {
        self.items(self.value(spec, "renames"))?.into_iter().try_fold(name, |name, rule| match rule {
            Value::Pair(&(rename @ Value::Closure(_), _)) => self.invoke(rename, &[name]).map(|new| new.or(name)),
            Value::Pair(&(pattern, new)) => {
                self.text(name).and_then(|name| self.replace_matches(name, pattern, new, 1, Dialect::Groovy))
            }
            _ => Err(Halt::Missing),
        })
    }
}

/// Where the files go that a build makes for a module before it reads any.
pub(super) fn own_folder(module: &Module, plan: &Plan) -> PathBuf {
    plan.copies_dir().join(module.name.0.replace(':', "_"))
}

fn folders_by_kind(set: &mut SourceSet) -> [(&'static str, &mut Vec<Setting<PathBuf>>); 5] {
    [
        ("res", &mut set.res),
        ("assets", &mut set.assets),
        ("jniLibs", &mut set.native_libraries),
        ("java", &mut set.sources),
        ("resources", &mut set.java_resources),
    ]
}

/// The place for a file that belongs in one of the module's source folders, in a folder that is added after that one.
fn redirect(module: &mut Module, file: &Path, own_folder: &Path) -> Option<PathBuf> {
    for set in &mut module.source_sets {
        let own_set = own_folder.join(&set.name);
        for (kind, folders) in folders_by_kind(set) {
            let Some(within) = folders.iter().find_map(|folder| file.strip_prefix(&folder.value).ok()) else {
                continue;
            };
            let own = own_set.join(kind);
            if folders.iter().all(|folder| folder.value != own) {
                folders.push(Setting::by_default(own.clone()));
            }
            return Some(own.join(within));
        }
    }
    None
}
