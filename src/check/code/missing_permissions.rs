//! Finds calls that need a permission which the manifest does not ask for.

use foldhash::{HashMap, HashSet};

use super::Review;
use super::needs::{SUCCESSORS, Use, depends_on_the_caller, stand_ins};
use super::places::title;
use super::program::{Call, MethodId, Program};
use super::values::Value;
use crate::check::permissions::{self, Permission};
use crate::check::{Check, Subject};
use crate::diagnostic::{Diagnostic, list};
use crate::framework::calls::KnownCall;
use crate::framework::permissions::{Level, PREFIX, short_name};

/// How many of a library's methods a call is followed through. Further down, too much depends on the library's state.
const LIBRARY_DEPTH: usize = 3;
/// How many callers up a test of the Android version is looked for.
const CALLER_DEPTH: usize = 3;
/// A `catch` of any of these takes a `SecurityException`.
const CAUGHT: [&str; 4] =
    ["Ljava/lang/SecurityException;", "Ljava/lang/RuntimeException;", "Ljava/lang/Exception;", "Ljava/lang/Throwable;"];

/// A need that the manifest does not meet.
#[derive(Clone)]
struct Lack<'h, 'a> {
    any_of: Vec<&'static str>,
    /// The request that would meet it, but for its `maxSdkVersion`.
    expired: Option<&'h Permission<'a>>,
}

struct Held<'h, 'a> {
    subject: &'h Subject<'h, 'a>,
    by_name: HashMap<&'h str, &'h Permission<'a>>,
}

pub(super) fn check(review: &Review) {
    let Review { subject, program, .. } = *review;
    // Apps that share a user share their permissions too.
    if subject.text(subject.manifest, "sharedUserId").is_some() {
        return;
    }
    let all = permissions::list(subject);
    let held = Held { subject, by_name: all.iter().map(|it| (short_name(&it.name), it)).collect() };
    let mut reported = HashSet::default();
    let mut report = |call: &Call, what: String, lack: &Lack, chain: Option<String>| {
        let is_for_old_devices = lack.expired.is_some() && minds_version(program, call.site.method, CALLER_DEPTH);
        if !is_for_old_devices && reported.insert((call.site.method, lack.any_of.clone())) {
            let finding = lack.finding(&what, &program.title(call.site.method));
            review.report_call(call, chain.into_iter().fold(finding, Diagnostic::note));
        }
    };

    let lacks = |call: &Call| program.known_call(call).map(|known| held.lacks(known)).unwrap_or_default();
    let mut direct = program.own_calls(&|call| !lacks(call).is_empty());
    direct.sort_by_key(|call| call.site.address());
    // R8 may have moved a library's code into the app's classes.
    direct.retain(|call| !(program.is_minified && is_guarded(program, call)));
    for call in direct {
        let is_needy = |call: &Call| !program.opens_local_url(call) && !turns_off(program, call);
        for written in as_written(program, call).into_iter().filter(is_needy) {
            lacks(&call).iter().for_each(|lack| report(&written, format!("`{}`", title(call.callee)), lack, None));
        }
    }

    for call in program.own_calls(&|call| program.provider_use(call).is_some()) {
        let Some((provider, access)) = program.provider(&call).zip(program.provider_use(&call)) else { continue };
        let verb = if access == Use::Read { "reading" } else { "changing" };
        if let Some(lack) = held.lack(&[provider.permission(access)]) {
            report(&call, format!("{verb} {}", provider.name), &lack, None);
        }
    }

    let mut libraries = Libraries { program, held: &held, known: HashMap::default() };
    let is_into_library = |call: &Call| libraries_method(program, call).is_some() && program.known_call(call).is_none();
    for call in program.own_calls(&is_into_library) {
        let found = libraries_method(program, &call).and_then(|method| libraries.lack_in(method, LIBRARY_DEPTH));
        if let Some((lack, chain)) = found {
            let steps: Vec<_> = chain.iter().rev().map(|call| format!("`{}`", title(call.callee))).collect();
            let note = format!("the library calls {}, with no guard", steps.join(", which calls "));
            report(&call, format!("`{}`", title(call.callee)), &lack, Some(note));
        }
    }
}

impl<'h, 'a> Held<'h, 'a> {
    fn lacks(&self, call: &KnownCall) -> Vec<Lack<'h, 'a>> {
        call.needs.iter().filter(|_| !call.is_conditional).filter_map(|any_of| self.lack(any_of)).collect()
    }

    fn lack(&self, any_of: &[&'static str]) -> Option<Lack<'h, 'a>> {
        let target = self.subject.sdk.target.0;
        let for_target = |name: &&'static str| match SUCCESSORS.iter().find(|it| it.name == *name && target < it.since)
        {
            Some(successor) => successor.before,
            None => Some(*name),
        };
        let mut needed: Vec<_> = any_of.iter().map(for_target).collect::<Option<_>>()?;
        let accepted = any_of.iter().chain(&needed).flat_map(|name| stand_ins(name).chain([*name]));
        let best = accepted.filter_map(|name| self.by_name.get(name)).max_by_key(|it| it.max_sdk.unwrap_or(u32::MAX));
        let newest_device = self.subject.sdk.max.map_or(u32::MAX, |max| max.0.into());
        if best.is_some_and(|request| request.max_sdk.is_none_or(|max| max >= newest_device)) {
            return None;
        }
        // Asking for what only the system is granted would change nothing.
        let protection = |name: &str| self.subject.platform_protection(&format!("{PREFIX}{name}"));
        needed.retain(|name| protection(name).is_some_and(|it| it.level() != Level::Signature));
        needed.dedup();
        (!needed.is_empty()).then_some(Lack { any_of: needed, expired: best.copied() })
    }
}

impl Lack<'_, '_> {
    fn finding(&self, what: &str, caller: &str) -> Diagnostic {
        let names = list(self.any_of.iter().map(|name| format!("`{name}`")), "or");
        let Some((request, max)) = self.expired.and_then(|request| Some((request, request.max_sdk?))) else {
            let request = format!("<uses-permission android:name=\"{PREFIX}{}\" />", self.any_of[0]);
            return Check::MissingPermission
                .finding(format!("{what} needs {names}, which the manifest does not ask for"))
                .note(format!("the call is in {caller}"))
                .help(format!("add this to the manifest:\n{request}"));
        };
        Check::MissingPermission
            .finding(format!("{what} needs {names}, which the manifest asks for only up to API {max}"))
            .note(format!("the call is in {caller}, and nothing near it tests the version of Android"))
            .help(format!(
                "remove `android:maxSdkVersion` from the request for `{}`, or test `Build.VERSION.SDK_INT` first",
                short_name(&request.name)
            ))
    }
}

/// In a release, D8 moves a call that old devices lack into a class of its own, which passes the arguments on.
fn as_written<'d>(program: &Program<'d>, call: Call<'d>) -> Vec<Call<'d>> {
    match program.class_of(call.site.method).name().contains("$$ExternalSyntheticApiModelOutline") {
        true => program.callers(call.site.method).map(|caller| Call { site: caller.site, ..call }).collect(),
        false => vec![call],
    }
}

/// Whether a builder is given `false` or `null`, as in `setPersisted(false)`.
fn turns_off(program: &Program, call: &Call) -> bool {
    call.callee.class.ends_with("$Builder;") && matches!(program.operand(call.site, 1), Value::Number(0))
}

fn libraries_method(program: &Program, call: &Call) -> Option<MethodId> {
    program.target(call).filter(|method| !program.class_of(*method).is_own)
}

/// What is lacking, and the calls that lead to the need, the last first.
type Found<'h, 'a, 'd> = Option<(Lack<'h, 'a>, Vec<Call<'d>>)>;

/// Libraries are full of calls that an app never reaches, so only those that its own calls lead to count.
struct Libraries<'h, 'a, 'd> {
    program: &'h Program<'d>,
    held: &'h Held<'h, 'a>,
    known: HashMap<(MethodId, usize), Found<'h, 'a, 'd>>,
}

impl<'h, 'a, 'd> Libraries<'h, 'a, 'd> {
    fn lack_in(&mut self, method: MethodId, depth: usize) -> Found<'h, 'a, 'd> {
        if let Some(known) = self.known.get(&(method, depth)) {
            return known.clone();
        }
        let program = self.program;
        let found = program.calls_in(method).find_map(|call| {
            let (lack, mut chain) = self.lack_of(&call, depth).filter(|_| !is_guarded(program, &call))?;
            chain.push(call);
            Some((lack, chain))
        });
        self.known.insert((method, depth), found.clone());
        found
    }

    fn lack_of(&mut self, call: &Call<'d>, depth: usize) -> Found<'h, 'a, 'd> {
        match self.program.known_call(call) {
            Some(_) if depends_on_the_caller(call) => None,
            // A library knows on which versions it needs what.
            Some(known) => {
                self.held.lacks(known).into_iter().find(|it| it.expired.is_none()).map(|it| (it, Vec::new()))
            }
            None if depth > 1 => self.lack_in(libraries_method(self.program, call)?, depth - 1),
            None => None,
        }
    }
}

/// Whether the method that makes the call catches its failure, or asks about permissions.
fn is_guarded(program: &Program, call: &Call) -> bool {
    let method = call.site.method;
    let handlers = program.member(method).code.map(|code| code.handlers()).unwrap_or_default();
    let around = handlers.iter().filter(|handler| handler.covers.contains(&call.site.address()));
    // R8 leaves no type on a `catch` of `Throwable`.
    let mut caught = around.map(|handler| handler.catches.map(|class| program.dex_of(method).descriptor(class)));
    let asks = |method| {
        program.texts_in(method).any(|text| text.starts_with(PREFIX))
            || program.calls_in(method).any(|call| call.callee.name.contains("Permission"))
    };
    caught.any(|class| class.is_none_or(|class| CAUGHT.contains(&class))) || it_or_a_callee(program, method, &asks)
}

/// Whether the version of Android is read in a method, in one that it calls, or in one that leads to it.
fn minds_version(program: &Program, method: MethodId, depth: usize) -> bool {
    /// With more callers than this, one of them is taken to.
    const MOST: usize = 16;
    let reads = |method| program.loads_in(method).any(|field| field.name == "SDK_INT");
    let mut callers = program.callers(method).enumerate().take_while(|_| depth > 0);
    it_or_a_callee(program, method, &reads)
        || callers.any(|(count, call)| count >= MOST || minds_version(program, call.site.method, depth - 1))
}

/// Only callees that answer yes or no are asked, since only they can be a guard.
fn it_or_a_callee(program: &Program, method: MethodId, test: &dyn Fn(MethodId) -> bool) -> bool {
    let questions = program.calls_in(method).filter(|call| call.callee.returns() == "Z");
    test(method) || questions.filter_map(|call| program.target(&call)).any(test)
}
