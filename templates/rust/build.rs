fn main() {
    apkiln::BuildScript::new().run();
}
