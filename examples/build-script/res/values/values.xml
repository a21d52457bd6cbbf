<?xml version="1.0" encoding="utf-8"?>
<resources>
    <string name="greeting">Hello</string>
    <string name="type">A keyword in Rust</string>

    <style name="Theme.Greeter" parent="android:Theme.Material" />

    <declare-styleable name="Bubble">
        <attr name="android:text" />
        <attr name="radius" format="dimension" />
    </declare-styleable>
</resources>
