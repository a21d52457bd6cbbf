//! Prints some of the crate's resource ids.

use greeter::r;

/// Only the id of a string can be passed here.
fn describe(string: r::StringId) -> String {
    format!("{:#x}", i32::from(string))
}

fn main() {
    println!("string/greeting = {}", describe(r::string::greeting));
    println!("string/type = {}", describe(r::string::r#type));
    println!("style/Theme.Greeter = {:#x}", r::style::Theme_Greeter.0);
    println!("attr/radius = {:#x}", r::styleable::Bubble[r::styleable::Bubble_radius]);
}
