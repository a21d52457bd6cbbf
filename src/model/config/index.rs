//! Numbers for configurations, which are far cheaper to compare and to group by.

use foldhash::HashMap;

use super::Config;

/// Numbers configurations from 0, in the order in which they are met.
#[derive(Default)]
pub(crate) struct ConfigIndex<'a> {
    /// The values of one folder share one `Config`, so its address nearly always settles it.
    by_address: HashMap<usize, usize>,
    by_value: HashMap<&'a Config, usize>,
}

impl<'a> ConfigIndex<'a> {
    pub(crate) fn number(&mut self, config: &'a Config) -> usize {
        *self.by_address.entry(std::ptr::from_ref(config).addr()).or_insert_with(|| {
            let next = self.by_value.len();
            *self.by_value.entry(config).or_insert(next)
        })
    }

    /// Each configuration with its number, in the order of configurations.
    pub(crate) fn sorted(&self) -> Vec<(&'a Config, usize)> {
        let mut all: Vec<_> = self.by_value.iter().map(|(config, number)| (*config, *number)).collect();
        all.sort_unstable();
        all
    }
}
