//! Decides whether what one call begins, another may end.

use super::kinds::{descriptor, outermost};
use super::program::{Call, Program, Site};
use super::values::Value;

/// An object that is given to a call, with the place that gives it.
pub(super) type Use<'d> = (Site, Value<'d>);

/// All that these calls may be given, where `position` says which operand it is.
pub(super) fn uses<'d>(
    program: &Program<'d>,
    calls: &[Call<'d>],
    position: &dyn Fn(&Call) -> Option<usize>,
) -> Vec<Use<'d>> {
    let of_call = |call: &Call| match position(call) {
        Some(position) => program.origins(call.site, position),
        None => vec![(call.site, Value::Unknown)],
    };
    calls.iter().flat_map(of_call).collect()
}

/// Whether two uses may be of one object. Where the values do not tell, they may if their classes are related.
pub(super) fn may_be_same(program: &Program, (site, value): Use, (other_site, other): Use) -> bool {
    let class = program.class_of(site.method).name();
    let is_related = |to: &str| are_related(program, class, to);
    let is_near = || is_related(program.class_of(other_site.method).name());
    match (value, other) {
        (Value::Field(one), Value::Field(other)) if one.name == other.name => {
            are_related(program, one.class, other.class)
        }
        // One may be a copy of the other, but two in one class are two objects.
        (Value::Field(one), Value::Field(other)) => one.class != other.class && is_near(),
        (Value::Result(one), Value::Result(other)) if one.callee.has_signature_of(other.callee) => {
            program.target(&one).is_some() || is_near()
        }
        // A receiver that unregisters itself.
        (_, Value::This(own))
            if value.class().is_none_or(|class| program.is_a(own, class) || program.is_a(class, own)) =>
        {
            value.class().is_some_and(|class| program.class(class).is_some()) || is_near()
        }
        (_, Value::Field(field)) => is_near() || is_related(field.class),
        (Value::Field(field), Value::Result(getter)) => {
            is_near() || are_related(program, field.class, getter.callee.class)
        }
        _ => is_near(),
    }
}

/// Whether they were written inside one class, or inside two of which one extends the other.
pub(super) fn are_related(program: &Program, one: &str, other: &str) -> bool {
    let [one, other] = [one, other].map(|class| descriptor(outermost(class)));
    program.is_a(&one, &other) || program.is_a(&other, &one)
}
