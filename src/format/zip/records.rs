//! The three records of the zip format, with the field names of PKWARE's APPNOTE.

/// Compression methods. Android knows no others.
pub(super) const STORED: u16 = 0;
pub(super) const DEFLATED: u16 = 8;
/// What zip tools compress with besides, from "shrink" to PPMd. Android and apksigner take any other number for deflate.
pub(super) const OTHER_METHODS: [u16; 12] = [1, 2, 3, 4, 5, 6, 9, 12, 14, 93, 95, 98];

/// Takes little-endian fields off the front of a record.
struct Fields<'a>(&'a [u8]);

impl<'a> Fields<'a> {
    fn after(signature: &[u8; 4], bytes: &'a [u8]) -> Option<Self> {
        bytes.strip_prefix(signature).map(Self)
    }

    fn bytes(&mut self, count: u16) -> Option<&'a [u8]> {
        self.0.split_off(..usize::from(count))
    }

    fn u16(&mut self) -> Option<u16> {
        self.bytes(2)?.try_into().ok().map(u16::from_le_bytes)
    }

    fn u32(&mut self) -> Option<u32> {
        self.bytes(4)?.try_into().ok().map(u32::from_le_bytes)
    }
}

/// The fields that an entry's local header and its central record have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Header {
    pub(super) version_needed: u16,
    pub(super) flags: u16,
    pub(super) method: u16,
    /// MS-DOS time in the low half, and date in the high.
    pub(super) modified: u32,
    pub(super) crc: u32,
    pub(super) compressed_size: u32,
    pub(super) size: u32,
}

impl Header {
    pub(super) const ENCRYPTED: u16 = 1;
    /// The local header leaves the CRC and sizes to a record after the data.
    pub(super) const DATA_DESCRIPTOR: u16 = 1 << 3;
    pub(super) const UTF8_NAME: u16 = 1 << 11;
    /// 1981-01-01 01:01:02, as in the Gradle plugin's archives: a date that is valid in every time zone.
    pub(super) const FIXED_TIME: u32 = 0x0221_0821;

    fn read(fields: &mut Fields) -> Option<Self> {
        Some(Self {
            version_needed: fields.u16()?,
            flags: fields.u16()?,
            method: fields.u16()?,
            modified: fields.u32()?,
            crc: fields.u32()?,
            compressed_size: fields.u32()?,
            size: fields.u32()?,
        })
    }

    fn write(&self, out: &mut Vec<u8>) {
        for field in [self.version_needed, self.flags, self.method] {
            out.extend(field.to_le_bytes());
        }
        for field in [self.modified, self.crc, self.compressed_size, self.size] {
            out.extend(field.to_le_bytes());
        }
    }
}

/// What stands before an entry's name, extra field and data.
#[derive(Clone, Copy, Debug)]
pub(super) struct LocalHeader {
    pub(super) header: Header,
    pub(super) name_len: u16,
    pub(super) extra_len: u16,
}

impl LocalHeader {
    pub(super) const SIZE: usize = 30;
    const SIGNATURE: &[u8; 4] = b"PK\x03\x04";

    pub(super) fn read(bytes: &[u8]) -> Option<Self> {
        let fields = &mut Fields::after(Self::SIGNATURE, bytes)?;
        Some(Self { header: Header::read(fields)?, name_len: fields.u16()?, extra_len: fields.u16()? })
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) {
        out.extend(Self::SIGNATURE);
        self.header.write(out);
        out.extend(self.name_len.to_le_bytes());
        out.extend(self.extra_len.to_le_bytes());
    }
}

/// An entry's record in the central directory. Its three slices are each under 64 KiB.
#[derive(Clone, Copy, Debug)]
pub(super) struct CentralRecord<'a> {
    pub(super) version_made_by: u16,
    pub(super) header: Header,
    pub(super) internal_attributes: u16,
    pub(super) external_attributes: u32,
    pub(super) local_header_offset: u32,
    pub(super) name: &'a [u8],
    pub(super) extra: &'a [u8],
    pub(super) comment: &'a [u8],
}

impl<'a> CentralRecord<'a> {
    const SIGNATURE: &'static [u8; 4] = b"PK\x01\x02";

    /// Takes a record off the front of `bytes`.
    pub(super) fn read(bytes: &mut &'a [u8]) -> Option<Self> {
        let fields = &mut Fields::after(Self::SIGNATURE, bytes)?;
        let version_made_by = fields.u16()?;
        let header = Header::read(fields)?;
        let name_len = fields.u16()?;
        let extra_len = fields.u16()?;
        let comment_len = fields.u16()?;
        let _disk = fields.u16()?;
        let record = Self {
            version_made_by,
            header,
            internal_attributes: fields.u16()?,
            external_attributes: fields.u32()?,
            local_header_offset: fields.u32()?,
            name: fields.bytes(name_len)?,
            extra: fields.bytes(extra_len)?,
            comment: fields.bytes(comment_len)?,
        };
        *bytes = fields.0;
        Some(record)
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) {
        let texts = [self.name, self.extra, self.comment];
        out.extend(Self::SIGNATURE);
        out.extend(self.version_made_by.to_le_bytes());
        self.header.write(out);
        texts.iter().for_each(|text| out.extend((text.len() as u16).to_le_bytes()));
        out.extend([0; 2]);
        out.extend(self.internal_attributes.to_le_bytes());
        out.extend(self.external_attributes.to_le_bytes());
        out.extend(self.local_header_offset.to_le_bytes());
        texts.iter().for_each(|text| out.extend_from_slice(text));
    }

    /// Whether a field is too small for its value, which is then in a Zip64 extra field.
    pub(super) fn needs_zip64(&self) -> bool {
        [self.header.compressed_size, self.header.size, self.local_header_offset].contains(&u32::MAX)
    }
}

/// The end of central directory record.
#[derive(Clone, Copy, Debug)]
pub(crate) struct End<'a> {
    /// This disk's number, the directory's, and the count of entries on this disk. Signatures cover them.
    disks: [u16; 3],
    pub(super) entries: u16,
    pub(super) directory_size: u32,
    pub(crate) directory_offset: u32,
    pub(crate) comment: &'a [u8],
}

impl<'a> End<'a> {
    pub(super) const SIZE: usize = 22;
    const SIGNATURE: &'static [u8; 4] = b"PK\x05\x06";

    pub(super) fn new(entries: u16, directory_size: u32, directory_offset: u32, comment: &'a [u8]) -> Self {
        Self { disks: [0, 0, entries], entries, directory_size, directory_offset, comment }
    }

    /// Finds the last record whose comment runs exactly to the end of `tail`, as Android does.
    pub(super) fn find(tail: &'a [u8]) -> Option<Self> {
        memchr::memmem::rfind_iter(tail, Self::SIGNATURE).find_map(|start| {
            let fields = &mut Fields::after(Self::SIGNATURE, &tail[start..])?;
            let disks = [fields.u16()?, fields.u16()?, fields.u16()?];
            let entries = fields.u16()?;
            let directory_size = fields.u32()?;
            let directory_offset = fields.u32()?;
            let comment_len = fields.u16()?;
            let end = Self { disks, entries, directory_size, directory_offset, comment: fields.bytes(comment_len)? };
            fields.0.is_empty().then_some(end)
        })
    }

    pub(crate) fn to_bytes(self) -> Vec<u8> {
        let mut out = Self::SIGNATURE.to_vec();
        self.disks.iter().for_each(|field| out.extend(field.to_le_bytes()));
        out.extend(self.entries.to_le_bytes());
        out.extend(self.directory_size.to_le_bytes());
        out.extend(self.directory_offset.to_le_bytes());
        out.extend((self.comment.len() as u16).to_le_bytes());
        out.extend(self.comment);
        out
    }
}
