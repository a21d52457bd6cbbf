//! A baseline profile as an APK holds it: in the form of Android 9 to 11, with what it takes to make the other forms.

use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;

use super::bytes::{Malformed, Put};
use super::dex::Dex;
use super::profile_rules::{ProfileRules, Usage};

/// What is to be compiled of one dex file.
pub(crate) struct DexProfile<'a> {
    /// Its name in the APK.
    name: &'a str,
    checksum: u32,
    type_count: usize,
    /// For each method that it numbers.
    methods: Vec<Usage>,
    /// The numbers of the listed classes among its types, rising.
    types: Vec<usize>,
    /// Their numbers among the classes that it defines, rising.
    classes: Vec<usize>,
}

impl<'a> DexProfile<'a> {
    /// `None` if the rules name nothing in the file.
    pub(crate) fn new(name: &'a str, bytes: &[u8], rules: &ProfileRules) -> Result<Option<Self>, Malformed> {
        let dex = Dex::read(bytes)?;
        let mut methods = Vec::new();
        // A file lists its methods by class.
        let mut of_class = ("", None);
        for method in dex.methods() {
            if of_class.0 != method.class {
                of_class = (method.class, rules.of_class(method.class));
            }
            methods.push(of_class.1.as_ref().map(|class| class.of_method(&method.signature())).unwrap_or_default());
        }
        let is_listed = |descriptor| rules.of_class(descriptor).is_some_and(|class| class.is_listed());
        let listed = dex.classes().enumerate().filter(|(_, (_, descriptor))| is_listed(descriptor));
        let (classes, mut types): (Vec<_>, Vec<_>) = listed.map(|(class, (of_type, _))| (class, of_type)).unzip();
        types.sort_unstable();
        let is_named = !types.is_empty() || methods.iter().any(|usage| !usage.is_empty());
        let checksum = crc32fast::hash(bytes);
        Ok(is_named.then(|| Self { name, checksum, type_count: dex.type_count(), methods, types, classes }))
    }

    fn with(&self, wanted: Usage) -> impl Iterator<Item = usize> {
        self.methods.iter().enumerate().filter(move |(_, usage)| usage.contains(wanted)).map(|(index, _)| index)
    }
}

/// `baseline.prof`.
pub(crate) fn profile(files: &[DexProfile]) -> Vec<u8> {
    let mut body = Vec::new();
    for file in files {
        body.put_u16(file.name.len() as u16);
        body.put_u16(file.types.len() as u16);
        body.put_size(4 * file.with(Usage::HOT).count());
        body.put_u32(file.checksum);
        body.put_size(file.methods.len());
        body.extend(file.name.as_bytes());
    }
    for file in files {
        for step in steps(file.with(Usage::HOT)) {
            let inline_caches = 0;
            body.put_u16(step);
            body.put_u16(inline_caches);
        }
        steps(file.types.iter().copied()).for_each(|step| body.put_u16(step));
        let count = file.methods.len();
        let mut bitmap = vec![0_u8; (2 * count).div_ceil(8)];
        let bits = file.with(Usage::STARTUP).chain(file.with(Usage::AFTER_STARTUP).map(|index| count + index));
        bits.for_each(|bit| bitmap[bit / 8] |= 1 << (bit % 8));
        body.extend(bitmap);
    }
    packed([&b"pro\0"[..], b"010\0", &[files.len() as u8]].concat(), &body)
}

/// `baseline.profm`.
pub(crate) fn metadata(files: &[DexProfile]) -> Vec<u8> {
    let mut body = Vec::new();
    for (index, file) in (0..).zip(files) {
        body.put_u16(index);
        body.put_u16(file.name.len() as u16);
        body.extend(file.name.as_bytes());
        body.put_size(file.type_count);
        body.put_u16(file.classes.len() as u16);
        steps(file.classes.iter().copied()).for_each(|step| body.put_u16(step));
    }
    packed([&b"prm\0"[..], b"002\0", &(files.len() as u16).to_le_bytes()].concat(), &body)
}

/// Each of some rising numbers, as its distance from the one before.
fn steps(numbers: impl Iterator<Item = usize>) -> impl Iterator<Item = u16> {
    numbers.scan(0, |last, number| Some((number - std::mem::replace(last, number)) as u16))
}

fn packed(mut header: Vec<u8>, body: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::best());
    // Writing to memory cannot fail.
    let stream = encoder.write_all(body).and_then(|()| encoder.finish()).unwrap_or_default();
    header.put_size(body.len());
    header.put_size(stream.len());
    [header, stream].concat()
}
