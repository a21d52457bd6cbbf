//! Finds what keeps an activity in memory after it is destroyed.

use std::collections::BTreeMap;

use super::kinds::{ACTIVITY, ASYNC_TASK, CONTEXT, FRAGMENTS, RECEIVER, SERVICE, VIEW};
use super::kinds::{descriptor, outermost, simple_name};
use super::places::{Place, find_word, word_in};
use super::program::{Call, Class, Program, Site};
use super::values::Value;
use super::{Review, pairs};
use crate::check::Check;
use crate::format::dex::{Access, Field};

const HANDLER: &str = "Landroid/os/Handler;";

pub(super) fn check(review: &Review) {
    static_fields(review);
    inner_classes(review);
    receivers(review);
}

fn static_fields(review: &Review) {
    let program = review.program;
    let mut stores = BTreeMap::<Field, Vec<Site>>::new();
    let may_hold = |field: &Field| field.holds == CONTEXT || program.is_any_of(field.holds, &[ACTIVITY, VIEW]);
    for (field, sites) in program.static_stores().filter(|(field, _)| may_hold(field)) {
        stores.entry(field).or_default().extend(sites);
    }
    for (field, sites) in stores {
        let Some(class) = program.class(field.class).filter(|class| class.is_own) else { continue };
        let given: Vec<_> = sites.into_iter().flat_map(|site| program.origins(site, 0)).collect();
        let is_null = |value: &Value| matches!(value, Value::Number(0));
        if given.iter().any(|(site, value)| is_null(value) && program.method(site.method).name != "<clinit>") {
            continue;
        }
        // A setter that nothing calls gives nothing.
        let is_given = |(site, value): &&(Site, Value)| match value {
            Value::Parameter(_) => {
                !["set", "access$"].iter().any(|it| program.method(site.method).name.starts_with(it))
            }
            value => !is_null(value),
        };
        let held = given.iter().filter(is_given).find_map(|(site, value)| {
            let class = if field.holds == CONTEXT { value.class()? } else { field.holds };
            let kinds = [(ACTIVITY, "an activity"), (VIEW, "a view, and through it an activity")];
            Some((*site, kinds.into_iter().find(|(kind, _)| program.is_a(class, kind))?.1))
        });
        let Some((site, what)) = held else { continue };
        let finding = Check::StaticLeak
            .finding(format!("the static field `{}.{}` holds {what}", simple_name(field.class), field.name))
            .note(format!("it is set in {}, and nothing sets it to null", program.title(site.method)))
            .help("clear it in `onDestroy`, or hold a `WeakReference`; for a `Context`, hold the application's");
        let place = declaration(review, class, field.name).unwrap_or_else(|| review.place(site, field.name));
        review.report_at(&place, finding);
    }
}

/// Dex has no line for a field, so it is looked for in the text.
fn declaration<'r>(review: &Review<'r, '_, '_>, class: &Class, field: &str) -> Option<Place<'r>> {
    let source = review.sources.of(class)?;
    let declares = |line: &&str| {
        let before = find_word(line, field).map_or("", |at| &line[..at]);
        let is_java =
            find_word(before, "static").is_some() && !before.rsplit("static").take(1).any(|it| it.contains('('));
        is_java || before.ends_with("var ") || before.ends_with("val ")
    };
    word_in(source, source.text().lines().find(declares)?, field).map(Place::Text)
}

fn inner_classes(review: &Review) {
    let program = review.program;
    let clearings =
        program.own_calls(&|call| matches!(call.callee.name, "removeCallbacksAndMessages" | "removeMessages"));
    for class in program.own_classes().filter(|class| program.is_any_of(class.name(), &[HANDLER, ASYNC_TASK])) {
        let Some(activity) = captured_activity(program, class) else { continue };
        let Some(constructor) = program.methods_named(class, "<init>").next() else { continue };
        let is_cleared = |call: &Call| program.is_a(activity, program.class_of(call.site.method).name());
        let (kind, how_long, or_else) = match program.is_a(class.name(), HANDLER) {
            true if clearings.iter().any(is_cleared) => continue,
            true => ("Handler", "a message waits", ", or call `removeCallbacksAndMessages(null)` in `onDestroy`"),
            false => ("AsyncTask", "the task runs", ""),
        };
        let name = simple_name(class.name());
        let finding = Check::InnerClassLeak
            .finding(format!("the inner `{kind}` `{name}` holds the activity `{}`", simple_name(activity)))
            .note(format!("while {how_long}, the activity and all its views stay in memory, even once it is destroyed"))
            .help(format!("make it a static or nested class with a `WeakReference` to the activity{or_else}"));
        review.report_at(&review.place(Site::new(constructor, 0), name.rsplit('$').next().unwrap_or(name)), finding);
    }
}

/// The activity that a class holds in a field which a compiler gave it, or through the classes around it.
fn captured_activity<'p, 'd>(program: &'p Program<'d>, mut class: &'p Class<'d>) -> Option<&'d str> {
    const DEEPEST: usize = 8;
    for _ in 0..DEEPEST {
        let is_captured = |access: Access| access.contains(Access::SYNTHETIC) && !access.contains(Access::STATIC);
        let captured: Vec<_> = class.fields().filter(|(_, access)| is_captured(*access)).map(|(it, _)| it).collect();
        if let Some(field) = captured.iter().find(|field| program.is_a(field.holds, ACTIVITY)) {
            return Some(field.holds);
        }
        class = program.class(captured.iter().find(|field| field.name.starts_with("this$"))?.holds)?;
    }
    None
}

fn receivers(review: &Review) {
    let program = review.program;
    let is_named = |call: &Call, name| call.callee.name == name && program.own_target(call).is_none();
    let position = |call: &Call| program.position_of(call, RECEIVER);
    let ends = pairs::uses(program, &program.calls(&|call| is_named(call, "unregisterReceiver")), &position);
    for call in program.own_calls(&|call| is_named(call, "registerReceiver")) {
        // What is registered for as long as the process lives holds nothing that should have gone.
        let context = program.operand(call.site, 0);
        if matches!(context, Value::Result(getter) if getter.callee.name.starts_with("getApplication")) {
            continue;
        }
        let is_left = |begun: &pairs::Use| {
            let owner = descriptor(outermost(program.class_of(begun.0.method).name()));
            let is_short_lived =
                program.is_any_of(&owner, &[ACTIVITY, SERVICE, VIEW]) || program.is_any_of(&owner, &FRAGMENTS);
            // With `null`, the call only fetches a sticky broadcast.
            is_short_lived
                && !matches!(begun.1, Value::Number(0))
                && !ends.iter().any(|end| pairs::may_be_same(program, *begun, *end))
        };
        if position(&call).is_some_and(|position| program.origins(call.site, position).iter().all(is_left)) {
            let finding = Check::ReceiverLeak
                .finding(format!("{} registers a receiver that is never unregistered", program.title(call.site.method)))
                .note("it keeps its owner in memory, and each new owner registers one more")
                .help("call `unregisterReceiver` in the matching callback, such as `onStop` for `onStart`");
            review.report_call(&call, finding);
        }
    }
}
