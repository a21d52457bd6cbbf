//! Finds what keeps a device awake.

use super::program::{Call, Program};
use super::values::Value;
use super::{Review, pairs};
use crate::check::Check;

const MINUTE: i64 = 60_000;

pub(super) fn check(review: &Review) {
    wake_locks(review);
    alarms(review);
}

fn wake_locks(review: &Review) {
    let program = review.program;
    let is_on_lock =
        |call: &Call, name| call.callee.name == name && call.callee.class == "Landroid/os/PowerManager$WakeLock;";
    let releases = pairs::uses(program, &program.calls(&|call| is_on_lock(call, "release")), &|_| Some(0));
    for call in program.own_calls(&|call| is_on_lock(call, "acquire") && call.callee.parameters().next().is_none()) {
        let is_released = |lock: pairs::Use| releases.iter().any(|other| pairs::may_be_same(program, lock, *other));
        // Its caller may be the one to release a lock that a method returns.
        let is_handed_on = program.method(call.site.method).returns() == call.callee.class && !releases.is_empty();
        if !is_handed_on && !program.origins(call.site, 0).into_iter().any(is_released) {
            let caller = program.title(call.site.method);
            let finding = Check::UnreleasedWakeLock
                .finding(format!("{caller} takes a wake lock with no time-out, and nothing releases it"))
                .note("the device cannot sleep while the lock is held")
                .help("give `acquire` a time-out, and call `release` as soon as the work is done");
            review.report_call(&call, finding);
        }
    }
}

fn alarms(review: &Review) {
    /// After the manager, the type, and the two registers of the first time.
    const INTERVAL: usize = 4;
    let program = review.program;
    let repeats = |Call { callee, .. }: &Call| {
        callee.class == "Landroid/app/AlarmManager;" && matches!(callee.name, "setRepeating" | "setInexactRepeating")
    };
    for call in program.own_calls(&repeats) {
        let intervals =
            program.origins(call.site, INTERVAL).into_iter().filter_map(|(_, it)| milliseconds(program, it));
        if let Some(interval) = intervals.filter(|interval| (1..MINUTE).contains(interval)).min() {
            let finding = Check::ShortAlarm
                .finding(format!("{} sets an alarm that repeats every {interval} ms", program.title(call.site.method)))
                .note("waking so often drains the battery, and since Android 5.1 the interval is raised to a minute")
                .help("use a `Handler` while the app is open, and `WorkManager` or a longer interval when it is not");
            review.report_call(&call, finding);
        }
    }
}

fn milliseconds(program: &Program, value: Value) -> Option<i64> {
    match value {
        Value::Number(number) => Some(number),
        Value::Result(call) if call.callee.name == "toMillis" => {
            match (program.operand(call.site, 0), program.operand(call.site, 1)) {
                (Value::Field(unit), Value::Number(count)) if unit.name == "SECONDS" => count.checked_mul(1000),
                _ => None,
            }
        }
        _ => None,
    }
}
