//! Picks a module's version from all that is asked of it.

use std::cmp::Ordering;
use std::mem::take;
use std::sync::Arc;

use super::{Ask, AskIx, Graph, ModuleIx, add_once};
use crate::diagnostic::Diagnostic;
use crate::maven::id::ModuleId;
use crate::maven::version::{self, Requirement, Selector};

/// After this many changes a module's version only rises.
const FREE_SWITCHES: u32 = 1000;

/// Which is the highest published version that `selector` accepts, and none of `limits` rules out?
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::maven) struct Query {
    pub(in crate::maven) module: ModuleId,
    pub(in crate::maven) selector: Selector,
    pub(in crate::maven) limits: Vec<Requirement>,
}

impl Query {
    /// If all in range are ruled out, it is the highest of them. That fails only if it then wins.
    pub(in crate::maven) fn best<'v>(&self, versions: impl IntoIterator<Item = &'v str>) -> Option<&'v str> {
        let accepted = versions.into_iter().filter(|version| self.selector.accepts(version));
        accepted
            .max_by(|one, other| self.allows(one).cmp(&self.allows(other)).then_with(|| version::compare(one, other)))
    }

    pub(in crate::maven) fn allows(&self, version: &str) -> bool {
        !self.limits.iter().any(|limit| limit.rules_out(version))
    }
}

impl<'k> Ask<'k> {
    pub(super) fn requirement(&self) -> Option<&'k Requirement> {
        (self.edges > 0 && !self.is_overruled).then_some(&self.dependency.version)
    }

    /// Asks are heard in this order, so that a range can settle for a version that another ask names.
    fn precedence(&self, other: &Self) -> Ordering {
        let selector = |ask: &Self| ask.dependency.version.required.as_ref();
        let rank = |ask: &Self| match selector(ask) {
            Some(Selector::LatestRelease | Selector::LatestIntegration) => 0,
            Some(Selector::Exact(_)) | None => 1,
            Some(Selector::Range(_) | Selector::Prefix(_)) => 2,
        };
        let exact = |ask: &Self| selector(ask).and_then(Selector::exact).map_or("", |version| version);
        let by_kind = (!self.is_forced, rank(self)).cmp(&(!other.is_forced, rank(other)));
        by_kind.then_with(|| version::compare(exact(other), exact(self)))
    }
}

/// The version that an ask would like.
struct Vote<'k> {
    selector: &'k Selector,
    is_forced: bool,
    version: Arc<str>,
}

/// Gives `version` the votes of all who would come down to it, and tells whether there were any.
fn rally(votes: &mut [Vote], version: &Arc<str>) -> bool {
    let comes_down =
        |vote: &Vote| vote.selector.settles_for(version) && version::compare(version, &vote.version).is_lt();
    let willing = votes.iter_mut().filter(|vote| vote.version == *version || comes_down(vote));
    willing.map(|vote| vote.version = version.clone()).count() > 0
}

impl<'k> Graph<'k> {
    pub(super) fn select(&mut self, module: ModuleIx) {
        if take(&mut self[module].defers) {
            return;
        }
        let Some(best) = self.best_version(module) else {
            // Its edges stay loose, and all move over when a version is found.
            self[module].selected.get_or_insert_default();
            return;
        };
        match &self[module].selected {
            None => self[module].selected = Some(best),
            Some(current) if *current == best => {}
            Some(current) if self[module].switches > FREE_SWITCHES && version::compare(&best, current).is_le() => {}
            Some(_) => self.switch(module, best),
        }
    }

    fn best_version(&mut self, module: ModuleIx) -> Option<Arc<str>> {
        let mut asks: Vec<AskIx> = self[module].asks.iter().copied().filter(|&ask| self[ask].edges > 0).collect();
        asks.sort_by(|&one, &other| self[one].precedence(&self[other]));
        let requirements: Vec<&Requirement> = asks.iter().filter_map(|&ask| self[ask].requirement()).collect();

        let mut votes: Vec<Vote> = Vec::new();
        for ask in asks {
            self[ask].is_heard = true;
            self[ask].failure = None;
            let Some(selector) = self[ask].requirement().and_then(|it| it.required.as_ref()) else { continue };
            let agreed = votes.iter().find(|vote| selector.settles_for(&vote.version)).map(|vote| vote.version.clone());
            match agreed.map(Ok).or_else(|| self.look_up(module, selector, &requirements)) {
                Some(Ok(version)) => {
                    rally(&mut votes, &version);
                    votes.push(Vote { selector, is_forced: self[ask].is_forced, version });
                }
                Some(Err(error)) => self[ask].failure = Some(error),
                None => {}
            }
        }

        let preferred = requirements.iter().filter_map(|requirement| requirement.preferred.as_ref());
        let mut preferred: Vec<_> = preferred.filter_map(|it| self.look_up(module, it, &requirements)?.ok()).collect();
        preferred.sort_by(|one, other| version::compare(other, one));
        if votes.is_empty() {
            return preferred.into_iter().next();
        }
        preferred.iter().find(|version| rally(&mut votes, version));

        let forced = votes.iter().find(|vote| vote.is_forced);
        let winner = forced.or_else(|| votes.iter().max_by(|a, b| version::compare_rivals(&a.version, &b.version)));
        winner.map(|vote| vote.version.clone())
    }

    /// `None` if that is not known yet.
    fn look_up(
        &mut self,
        module: ModuleIx,
        selector: &Selector,
        requirements: &[&Requirement],
    ) -> Option<Result<Arc<str>, &'k Diagnostic>> {
        if let Some(version) = selector.exact() {
            return Some(Ok(version.clone()));
        }
        let limits = requirements.iter().filter(|it| it.is_strict || !it.rejected.is_empty()).map(|&it| it.clone());
        let query = Query { module: self[module].id.clone(), selector: selector.clone(), limits: limits.collect() };
        let answer = self.known.answers.get(&query);
        if answer.is_none() {
            add_once(&mut self.lacking.answers, query);
        }
        answer.map(|answer| answer.as_ref().cloned())
    }

    /// The edges that led to the evicted version move over. It is visited next, and then takes its own with it.
    fn switch(&mut self, module: ModuleIx, version: Arc<str>) {
        self[module].switches += 1;
        self[module].selected = Some(version);
        for node in self[module].nodes.clone() {
            if self.has_selected_version(node) {
                self.visit_later(node);
            } else {
                self[node].incoming.clone().into_iter().for_each(|edge| self.retarget(edge));
            }
        }
        self[module].loose.clone().into_iter().for_each(|edge| self.retarget(edge));
    }
}
