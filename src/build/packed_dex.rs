//! Keeps each compiled dex file deflated. They are most of an APK, and an edit changes few of them.

use std::fs;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::diagnostic::{OrReport, Reported};
use crate::format::zip::{self, Level, Storage};
use crate::package::{self, Compression, Extra};
use crate::source::{Archived, Arena, Blob, InputFile, OpenFile, Region, io_error};
use crate::store::{Bucket, HashedFile, Scope, Step, Steps, Work};

/// Puts in the place of each of the `compiled` files among the `contents` its deflate stream, which is not read yet.
pub(super) fn deflate<'a>(
    contents: &mut [Extra<'a>],
    compiled: &[HashedFile],
    compression: &Compression,
    level: Level,
    steps: &Steps,
    arena: &'a Arena,
) -> Result<(), Reported> {
    let is_deflated = |path: &str| package::is_dex(path) && compression.storage(path) == Storage::Deflated;
    let with_digest = |Extra { file, .. }: &Extra| match file.blob {
        Blob::Disk(file) => compiled.iter().find(|dex| dex.path == file.path),
        _ => None,
    };
    let dex = contents.iter_mut().filter(|it| is_deflated(it.path));
    let dex: Vec<_> = dex.filter_map(|entry| Some((with_digest(entry)?, entry))).collect();
    dex.into_par_iter().try_for_each(|(dex, entry)| {
        let done = steps.run(&Deflate { dex, level }, &Arena::default())?;
        if let Some((Stream { len, size, crc }, stream)) = done.output.zip(done.files.first()) {
            let bytes = Region::File { file: arena.file(OpenFile::on_demand(&stream.path)), start: 0, len };
            entry.file.blob = Blob::Archived(arena.alloc(Archived { bytes, deflated: true, size, crc }));
        }
        Ok(())
    })
}

#[derive(Hash)]
struct Deflate<'s> {
    dex: &'s HashedFile,
    level: Level,
}

/// The length of the step's one file, and the size and CRC-32 of what it unpacks to.
#[derive(Serialize, Deserialize)]
struct Stream {
    len: u64,
    size: u64,
    crc: u32,
}

impl<'a> Step<'a> for Deflate<'_> {
    const BUCKET: Bucket = Bucket { name: "deflate-dex", version: 1, scope: Scope::Project };
    /// `None` for a file that does not shrink.
    type Output = Option<Stream>;

    fn run(&self, work: &Work<'a, '_>) -> Result<Self::Output, Reported> {
        // The file is in the key by its contents, so its path is not to count as read.
        let unrecorded = &Arena::default();
        let bytes = InputFile::on_disk(&self.dex.path, unrecorded).read().or_report(work.report)?;
        let Blob::Deflated { stream, size, crc } = zip::deflate(&bytes, self.level, unrecorded) else {
            return Ok(None);
        };
        let path = work.folder.join("stream");
        fs::write(&path, stream).map_err(|error| io_error("write", &path, &error)).or_report(work.report)?;
        Ok(Some(Stream { len: stream.len() as u64, size, crc }))
    }
}
