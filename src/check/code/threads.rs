//! Finds what waits on the main thread, and what touches a view off it.

use std::collections::VecDeque;

use foldhash::HashMap;

use super::Review;
use super::kinds::{ACTIVITY, APPLICATION, ASYNC_TASK, FRAGMENTS, RECEIVER, SERVICE, VIEW};
use super::named_classes::click_handlers;
use super::places::title;
use super::program::{Call, Class, MethodId, Program, Site};
use super::values::Value;
use crate::check::Check;

const RUNNABLE: &str = "Ljava/lang/Runnable;";
const THREAD: &str = "Ljava/lang/Thread;";
/// A game's own thread calls `onDraw` of one of these.
const SURFACES: [&str; 2] = ["Landroid/view/SurfaceView;", "Landroid/view/TextureView;"];

/// The methods that Android calls on the main thread, by the types that declare them.
const CALLBACKS: [(&[&str], &str); 8] = [
    (
        &[ACTIVITY, FRAGMENTS[0], FRAGMENTS[1], FRAGMENTS[2]],
        "onActivityCreated onActivityResult onAttach onBackPressed onConfigurationChanged onContextItemSelected onCreate
        onCreateDialog onCreateOptionsMenu onCreateView onDestroy onDestroyView onDetach onNewIntent
        onOptionsItemSelected onPause onPostCreate onPostResume onRequestPermissionsResult onRestart
        onRestoreInstanceState onResume onSaveInstanceState onStart onStop onViewCreated",
    ),
    (&[SERVICE], "onBind onCreate onDestroy onStartCommand onStartJob onStopJob onUnbind"),
    (&[APPLICATION, "Landroid/content/ContentProvider;"], "onCreate"),
    (&[RECEIVER], "onReceive"),
    (&[ASYNC_TASK], "onPostExecute onPreExecute onProgressUpdate"),
    (&[VIEW], "dispatchDraw onDraw onLayout onMeasure onSizeChanged onTouchEvent"),
    (
        &[
            "Landroid/content/DialogInterface$OnClickListener;",
            "Landroid/view/View$OnClickListener;",
            "Landroid/view/View$OnLongClickListener;",
            "Landroid/view/View$OnTouchListener;",
        ],
        "onClick onLongClick onTouch",
    ),
    (
        &[
            "Landroid/view/MenuItem$OnMenuItemClickListener;",
            "Landroid/widget/AdapterView$OnItemClickListener;",
            "Landroid/widget/CompoundButton$OnCheckedChangeListener;",
            "Landroidx/appcompat/widget/Toolbar$OnMenuItemClickListener;",
            "Landroidx/preference/Preference$OnPreferenceClickListener;",
        ],
        "onCheckedChanged onItemClick onMenuItemClick onPreferenceClick",
    ),
];

/// The methods of views that lead to a layout or a draw. Others, such as `post` and `setProgress`, suit any thread.
const CHANGES: &str =
    "addView append invalidate loadUrl removeAllViews removeView requestFocus requestLayout setAdapter
    setAlpha setBackground setBackgroundColor setBackgroundResource setChecked setEnabled setError setHint
    setImageBitmap setImageDrawable setImageResource setImageURI setLayoutParams setPadding setSelection setText
    setTextColor setTextSize setVisibility";

fn has(words: &str, word: &str) -> bool {
    words.split_ascii_whitespace().any(|it| it == word)
}

pub(super) fn check(review: &Review) {
    blocked_main_thread(review);
    views_off_main_thread(review);
}

fn blocked_main_thread(review: &Review) {
    let program = review.program;
    let blocks = |call: &Call| program.known_call(call).is_some_and(|known| known.blocks);
    let mut calls = program.own_calls(&blocks);
    calls.retain(|call| !program.opens_local_url(call));
    if calls.is_empty() {
        return;
    }
    let reach = Reach::from(program, main_thread_callbacks(review));
    for (call, chain) in reach.first_in_each_method(calls) {
        let (does, effect) = match call.callee.name {
            "sleep" => ("sleeps", "the app is frozen meanwhile: use `postDelayed`, or `delay` in a coroutine"),
            _ => ("waits for the network", "Android throws `NetworkOnMainThreadException`: do this on another thread"),
        };
        let message = format!("`{}` {does} on the main thread", title(call.callee));
        let note = format!("the main thread comes here through:{}", review.chain(&chain));
        review.report_call(&call, Check::BlockedMainThread.finding(message).note(note).help(effect));
    }
}

fn main_thread_callbacks(review: &Review) -> Vec<MethodId> {
    let program = review.program;
    let named_in_layouts = click_handlers(review.subject);
    let is_callback = |method: &MethodId| {
        let method = program.method(*method);
        let is_listed =
            |(types, names): &(&[&str], &str)| has(names, method.name) && program.is_any_of(method.class, types);
        let is_for_a_surface = || method.name == "onDraw" && program.is_any_of(method.class, &SURFACES);
        method.name.starts_with("on") && CALLBACKS.iter().any(is_listed) && !is_for_a_surface()
            || named_in_layouts.contains(method.name)
                && method.parameters().eq([VIEW])
                && program.is_a(method.class, ACTIVITY)
    };
    program.own_classes().flat_map(Class::methods).filter(is_callback).collect()
}

fn views_off_main_thread(review: &Review) {
    let program = review.program;
    let reach = Reach::from(program, background_methods(program));
    // The app's own overrides are followed instead.
    let changes_view = |call: &Call| {
        program.is_a(call.callee.class, VIEW) && has(CHANGES, call.callee.name) && program.own_target(call).is_none()
    };
    // Any thread may prepare a view that is in no window yet.
    let is_new = |(_, view): &(Site, Value)| match view {
        Value::Result(call) => call.callee.name == "inflate",
        view => matches!(view, Value::New(..)),
    };
    let mut calls = program.own_calls(&changes_view);
    calls.retain(|call| reach.has(call.site.method) && !program.origins(call.site, 0).iter().all(is_new));
    for (call, chain) in reach.first_in_each_method(calls) {
        let finding = Check::ViewOffMainThread
            .finding(format!("`{}` changes a view off the main thread", title(call.callee)))
            .note(format!("another thread comes here through:{}", review.chain(&chain)))
            .help(
                "Android may throw `CalledFromWrongThreadException`: hand the change to `View.post` or `runOnUiThread`",
            );
        review.report_call(&call, finding);
    }
}

/// The methods with which other threads begin.
fn background_methods(program: &Program) -> Vec<MethodId> {
    let mut found = Vec::new();
    for class in program.own_classes() {
        for (base, name) in [(ASYNC_TASK, "doInBackground"), (THREAD, "run"), ("Ljava/util/TimerTask;", "run")] {
            found.extend(program.methods_named(class, name).filter(|_| program.is_a(class.name(), base)));
        }
    }
    // An `Executor` may well be the main thread's, but an `ExecutorService` is not.
    let starts_thread = |Call { callee, .. }: &Call| match callee.name {
        "<init>" => callee.class == THREAD,
        "execute" | "submit" | "schedule" | "scheduleAtFixedRate" | "scheduleWithFixedDelay" => {
            callee.class.starts_with("Ljava/util/concurrent/") && !callee.class.ends_with("/Executor;")
        }
        _ => callee.class == "Lkotlin/concurrent/ThreadsKt;",
    };
    for call in program.own_calls(&starts_thread) {
        for (kind, name) in [(RUNNABLE, "run"), ("Lkotlin/jvm/functions/Function0;", "invoke")] {
            let Some(position) = program.position_of(&call, kind) else { continue };
            let tasks = program.origins(call.site, position).into_iter();
            let classes = tasks.filter_map(|(_, task)| program.class(task.class()?)).filter(|class| class.is_own);
            found.extend(classes.flat_map(|class| program.methods_named(class, name)));
        }
    }
    found
}

/// The app's own methods that some others lead to, each with the call that does so by the shortest way.
struct Reach(HashMap<MethodId, Option<Site>>);

impl Reach {
    fn from(program: &Program, starts: Vec<MethodId>) -> Self {
        let mut reached = HashMap::default();
        let mut seen: foldhash::HashSet<_> = starts.iter().copied().collect();
        let mut pending: VecDeque<_> = starts.into_iter().map(|method| (method, None)).collect();
        while let Some((method, from)) = pending.pop_front() {
            if minds_its_thread(program, method) || is_merged(program, method) {
                continue;
            }
            reached.insert(method, from);
            for call in program.calls_in(method) {
                let is_new_view = || call.callee.name == "<init>" && program.is_a(call.callee.class, VIEW);
                let next = program.own_target(&call).filter(|next| !is_new_view() && seen.insert(*next));
                pending.extend(next.map(|next| (next, Some(call.site))));
            }
        }
        Self(reached)
    }

    fn has(&self, method: MethodId) -> bool {
        self.0.contains_key(&method)
    }

    /// Of those that are reached, since one finding a method is enough. Each has the calls that lead to it, and itself.
    fn first_in_each_method<'d>(&self, mut calls: Vec<Call<'d>>) -> Vec<(Call<'d>, Vec<Site>)> {
        calls.retain(|call| self.has(call.site.method));
        calls.sort_by_key(|call| (call.site.method, call.site.address()));
        calls.dedup_by_key(|call| call.site.method);
        let chain = |call: Call<'d>| {
            let mut sites = Vec::from_iter(std::iter::successors(Some(call.site), |site| *self.0.get(&site.method)?));
            sites.reverse();
            (call, sites)
        };
        calls.into_iter().map(chain).collect()
    }
}

/// Whether R8 has made one method of those of several classes, which need not run on one thread.
fn is_merged(program: &Program, method: MethodId) -> bool {
    program.is_minified && program.loads_in(method).any(|field| field.name == "$r8$classId")
}

/// Whether a method asks which thread it is on, or makes a thread of its own fit for views.
fn minds_its_thread(program: &Program, method: MethodId) -> bool {
    program.calls_in(method).any(|Call { callee, .. }| match callee.class {
        "Landroid/os/Looper;" => matches!(callee.name, "myLooper" | "isCurrentThread" | "getThread" | "prepare"),
        _ => callee.returns() == "Z" && callee.name.ends_with("Thread"),
    })
}
