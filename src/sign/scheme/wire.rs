//! The encoding of these schemes: little-endian numbers, and byte strings after their 32-bit length.

/// Takes fields off the front of some bytes.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a>(pub(super) &'a [u8]);

impl<'a> Reader<'a> {
    pub(super) fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count)
    }

    pub(super) fn u32(&mut self) -> Option<u32> {
        self.take(4)?.try_into().ok().map(u32::from_le_bytes)
    }

    pub(super) fn u64(&mut self) -> Option<u64> {
        self.take(8)?.try_into().ok().map(u64::from_le_bytes)
    }

    pub(super) fn bytes(&mut self) -> Option<&'a [u8]> {
        self.u32().and_then(|len| self.take(len as usize))
    }

    /// Reads all that is left as byte strings, each of which is an item.
    pub(super) fn each<T>(mut self, item: impl Fn(Self) -> Option<T>) -> Option<Vec<T>> {
        std::iter::from_fn(|| (!self.0.is_empty()).then(|| item(Self(self.bytes()?)))).collect()
    }

    /// Reads a byte string of items.
    pub(super) fn list<T>(&mut self, item: impl Fn(Self) -> Option<T>) -> Option<Vec<T>> {
        Self(self.bytes()?).each(item)
    }
}

#[derive(Default)]
#[must_use]
pub(super) struct Writer(pub(super) Vec<u8>);

impl Writer {
    pub(super) fn raw(mut self, bytes: &[u8]) -> Self {
        self.0.extend_from_slice(bytes);
        self
    }

    pub(super) fn u32(self, value: u32) -> Self {
        self.raw(&value.to_le_bytes())
    }

    pub(super) fn u64(self, value: u64) -> Self {
        self.raw(&value.to_le_bytes())
    }

    pub(super) fn bytes(self, bytes: &[u8]) -> Self {
        self.u32(bytes.len() as u32).raw(bytes)
    }

    pub(super) fn each(self, items: impl IntoIterator<Item = Self>) -> Self {
        items.into_iter().fold(self, |out, item| out.bytes(&item.0))
    }

    pub(super) fn list(self, items: impl IntoIterator<Item = Self>) -> Self {
        self.bytes(&Self::default().each(items).0)
    }
}
