//! A crate whose `build.rs` turns `res/` into constants. `cargo run --example ids` prints some, on any machine.

/// The ids of the resources in `res/`.
pub mod r {
    include!(concat!(env!("OUT_DIR"), "/r.rs"));
}
