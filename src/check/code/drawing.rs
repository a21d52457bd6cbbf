//! Finds objects that a view makes anew for each frame.

use foldhash::HashSet;

use super::Review;
use super::kinds::{VIEW, simple_name};
use super::program::{Class, MethodId, Program, Site};
use super::values::Value;
use crate::check::Check;
use crate::format::dex::{Access, Instruction, Method, Op};

/// Each with its parameters.
const CALLBACKS: [(&str, &[&str]); 3] =
    [("onDraw", &["Landroid/graphics/Canvas;"]), ("onMeasure", &["I", "I"]), ("onLayout", &["Z", "I", "I", "I", "I"])];
/// The work grows with the square of a method's length.
const MOST_INSTRUCTIONS: usize = 4000;

pub(super) fn check(review: &Review) {
    let program = review.program;
    for class in program.own_classes() {
        for (name, parameters) in CALLBACKS {
            let is_callback = |method: &MethodId| {
                program.method(*method).parameters().eq(parameters.iter().copied()) && program.is_a(class.name(), VIEW)
            };
            for method in program.methods_named(class, name).filter(is_callback) {
                allocations(program, method).into_iter().for_each(|(site, made)| report(review, site, made));
            }
        }
    }
}

fn report(review: &Review, site: Site, class: &str) {
    let name = simple_name(class);
    let finding = Check::DrawAllocation
        .finding(format!("{} makes a new `{name}`", review.program.title(site.method)))
        .note("this can run for every frame, and collecting the garbage then costs frames")
        .help("make it once, keep it in a field and reuse it");
    review.report_at(&review.place(site, name.rsplit('$').next().unwrap_or(name)), finding);
}

/// Leaves out what is only thrown, and what is made only when a field that caches it has to be set.
fn allocations<'d>(program: &Program<'d>, method: MethodId) -> Vec<(Site, &'d str)> {
    let dex = program.dex_of(method);
    let made = |(at, Instruction { address, op }): (usize, Instruction)| {
        let class = match op {
            Op::New { class, .. } => Some(dex.descriptor(class)).filter(|class| !is_the_compilers(program, class)),
            Op::Call { method, .. } => Some(dex.method(method)).filter(makes_bitmap).map(|callee| callee.returns()),
            _ => None,
        };
        Some((at, Site::new(method, address), class?))
    };
    let candidates: Vec<_> = program.instructions(method).enumerate().filter_map(made).collect();
    if candidates.is_empty() || program.instructions(method).count() > MOST_INSTRUCTIONS {
        return Vec::new();
    }

    let flow = program.flow(method);
    let read: HashSet<_> = program.loads_in(method).map(|field| field.name).collect();
    let fills_cache = |(at, instruction): (usize, &Instruction)| {
        let Op::Store { field, .. } = instruction.op else { return false };
        let stored = program.operand(Site::new(method, instruction.address), 0);
        let is_cache = read.contains(dex.field(field).name) || matches!(stored, Value::New(..) | Value::Result(_));
        is_cache && flow.can_return(0, &|other| other == at)
    };
    let fills_cache: Vec<_> = flow.instructions.iter().enumerate().map(fills_cache).collect();
    let reached = flow.reached(0, &|at| fills_cache[at]);
    let usual = candidates.into_iter().filter(|(at, ..)| reached[*at] && flow.can_return(*at, &|at| fills_cache[at]));
    usual.map(|(_, site, class)| (site, class)).collect()
}

fn makes_bitmap(callee: &Method) -> bool {
    callee.class.starts_with("Landroid/graphics/Bitmap")
        && (callee.name.starts_with("create") || callee.name.starts_with("decode"))
}

/// Whether the source has no `new` for it: it is for joining strings, for a range or for a lambda.
fn is_the_compilers(program: &Program, class: &str) -> bool {
    let is_lambda = |class: &Class| {
        class.definition.access.contains(Access::SYNTHETIC) || class.definition.superclass.starts_with("Lkotlin/jvm/")
    };
    class == "Ljava/lang/StringBuilder;"
        || class.starts_with("Lkotlin/jvm/")
        || class.starts_with("Lkotlin/ranges/")
        || program.class(class).is_some_and(is_lambda)
}
