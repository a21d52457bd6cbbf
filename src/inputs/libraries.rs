//! Lists the AARs and JARs that go into the app.
//!
//! One that is published never changes, so what is wanted of all those is kept as one result, and a rebuild opens none.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Listed, Part, aar, jars};
use crate::diagnostic::{Diagnostic, Diagnostics, OrReport, Reported};
use crate::format::zip::Archive;
use crate::package::Extra;
use crate::plan::{ClasspathEntry, LibraryFile};
use crate::source::{Archived, Arena, InputFile, OpenFile, Region, file_name};
use crate::store::{Bucket, Bytes, Scope, Step, Steps, Work};

/// A longer stream stays in its archive, from which it takes no longer to read.
const LONGEST_COPY: u64 = 16 << 10;

#[derive(Clone, Copy, Hash)]
pub(super) struct Library<'l> {
    file: &'l LibraryFile,
    is_aar: bool,
}

/// What is wanted of each published library, in the order of the classpath.
pub(super) struct Published<'l, 'a>(Vec<(&'l LibraryFile, Vec<Kept<'a>>)>);

impl<'l, 'a> Published<'l, 'a> {
    pub(super) fn recall(classpath: &'l [ClasspathEntry], steps: &Steps, arena: &'a Arena) -> Result<Self, Reported> {
        let libraries = classpath.iter().filter_map(Library::of).filter(|library| library.file.published.is_some());
        let step = Keep(libraries.collect());
        let kept = if step.0.is_empty() { Vec::new() } else { steps.run(&step, arena)?.output };
        Ok(Self(step.0.iter().map(|library| library.file).zip(kept).collect()))
    }

    fn files(&self, library: &LibraryFile, arena: &'a Arena) -> Option<Vec<Extra<'a>>> {
        let (_, kept) = self.0.iter().find(|(file, _)| std::ptr::eq(*file, library))?;
        let archive = arena.file(OpenFile::on_demand(&library.path));
        Some(kept.iter().map(|kept| kept.file(archive, arena)).collect())
    }
}

impl<'l> Library<'l> {
    /// `None` for a module.
    pub(super) fn of(entry: &'l ClasspathEntry) -> Option<Self> {
        Some(Self { file: entry.file()?, is_aar: matches!(entry, ClasspathEntry::Aar(_)) })
    }

    pub(super) fn list<'a>(
        self,
        published: &Published<'_, 'a>,
        arena: &'a Arena,
        report: &Diagnostics,
    ) -> Result<Listed<'a>, Reported> {
        let archive = self.archive(arena);
        let files = match published.files(self.file, arena) {
            Some(files) => files,
            None => Archive::read(&archive, arena).and_then(|it| self.wanted(&it, &archive)).or_report(report)?,
        };
        let mut listed = match self.is_aar {
            true => aar::list(files, arena, report),
            false => Listed {
                part: Part { keep_rules: files.iter().map(|rules| rules.file).collect(), ..Part::default() },
                jars: vec![archive],
                ..Listed::default()
            },
        };
        listed.part.name = match &self.file.published {
            Some(published) => arena.str(&published.id),
            None => file_name(archive.name),
        };
        Ok(listed)
    }

    fn archive<'a>(self, arena: &'a Arena) -> InputFile<'a> {
        let mut archive = InputFile::on_disk(&self.file.path, arena);
        // Whatever is said about a file inside then names the library as the user knows it, not by a path in the store.
        if let Some(published) = self.file.published.as_ref().filter(|_| self.is_aar) {
            archive.name = arena.str(&format!("{}@aar", published.id));
        }
        archive
    }

    fn wanted<'a>(self, contents: &Archive<'a>, archive: &InputFile) -> Result<Vec<Extra<'a>>, Diagnostic> {
        if self.is_aar { aar::files(contents, archive.name) } else { jars::keep_rules(contents, archive) }
    }
}

#[derive(Hash)]
struct Keep<'l>(Vec<Library<'l>>);

impl<'a> Step<'a> for Keep<'_> {
    const BUCKET: Bucket = Bucket { name: "libraries", version: 1, scope: Scope::Project };
    type Output = Vec<Vec<Kept<'a>>>;

    fn run(&self, work: &Work<'a, '_>) -> Result<Self::Output, Reported> {
        let keep = |library: &Library| {
            // The file is closed at once, since an app can have more libraries than a process may keep open.
            let scratch = &Arena::default();
            let file = work.arena.disk_file(&library.file.path).open()?;
            let archive = library.archive(scratch);
            let wanted = library.wanted(&Archive::in_region(archive.name, file.whole()?, scratch)?, &archive)?;
            wanted.iter().map(|file| Kept::new(file, work.arena)).collect::<Result<_, _>>()
        };
        let kept: Vec<_> = self.0.par_iter().map(|library| keep(library).or_report(work.report)).collect();
        kept.into_iter().collect()
    }
}

/// A file of a library.
#[derive(Serialize, Deserialize)]
struct Kept<'a> {
    /// What diagnostics call it. It ends with the path in the archive.
    name: &'a str,
    path_len: usize,
    #[serde(borrow)]
    place: Place<'a>,
    deflated: bool,
    size: u64,
    crc: u32,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
enum Place<'a> {
    Here(#[serde(borrow)] Bytes<'a>),
    InArchive { start: u64, len: u64 },
}

impl<'a> Kept<'a> {
    fn new(Extra { path, file }: &Extra, arena: &'a Arena) -> Result<Self, Diagnostic> {
        let unpacked;
        let Archived { bytes, deflated, size, crc } = match file.blob.archived() {
            Some(archived) => archived,
            None => {
                unpacked = file.read()?;
                let crc = crc32fast::hash(&unpacked);
                Archived { bytes: Region::Memory(&unpacked), deflated: false, size: unpacked.len() as u64, crc }
            }
        };
        let place = match bytes {
            Region::File { start, len, .. } if len > LONGEST_COPY => Place::InArchive { start, len },
            _ => Place::Here(Bytes(arena.bytes(bytes.load()?.into_owned()))),
        };
        Ok(Self { name: arena.str(file.name), path_len: path.len(), place, deflated, size, crc })
    }

    fn file(&self, archive: &'a OpenFile, arena: &'a Arena) -> Extra<'a> {
        let Self { name, path_len, place, deflated, size, crc } = *self;
        let bytes = match place {
            Place::Here(Bytes(bytes)) => Region::Memory(bytes),
            Place::InArchive { start, len } => Region::File { file: archive, start, len },
        };
        let blob = Archived { bytes, deflated, size, crc }.into_blob(arena);
        Extra { path: &name[name.len() - path_len..], file: InputFile { name, blob } }
    }
}
