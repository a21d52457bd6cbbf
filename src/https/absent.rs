//! Stands in for the client when apkiln is compiled without the feature `https`.

use crate::network::{Fault, Header, Network, Reply, Url};

#[derive(Default)]
pub(crate) struct Client {}

impl Network for Client {
    fn get(&self, _: &Url, _: Option<&Header>) -> Result<Reply, Fault> {
        Err(Fault {
            reason: "apkiln was compiled without its feature `https`".to_owned(),
            is_passing: false,
            help: Some("run `apkiln fetch` first, or turn that feature on"),
        })
    }
}
