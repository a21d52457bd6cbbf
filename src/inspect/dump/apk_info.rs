//! `apkinfo`: badging, and on request the table and XML files, as one protobuf message.

use std::collections::BTreeSet;

use super::{badging, xml};
use crate::diagnostic::Diagnostic;
use crate::format::proto::table::Sources;
use crate::format::proto::{self, Fields};
use crate::inspect::App;

/// Encodes aapt2's `ApkInfo`.
pub(crate) fn apk_info(app: &App, with_table: bool, documents: &[String]) -> Result<Vec<u8>, Diagnostic> {
    let mut info = Fields::default();
    info.push(1, &badging::message(app)?);
    if with_table {
        info.push(2, &proto::table::write(app.tables()?, Sources::Omitted));
    }
    for path in documents.iter().collect::<BTreeSet<_>>() {
        let mut file = Fields::default();
        file.push(1, path.as_bytes());
        file.push(2, &proto::xml::write(&xml::open(app, path)?));
        info.push(3, &file.encode());
    }
    Ok(info.encode())
}
