<?xml version="1.0" encoding="utf-8"?>
<resources>
    <string name="app_name">{{label}}</string>
    <string name="tap">Tap me</string>
    <plurals name="taps">
        <item quantity="one">%d tap</item>
        <item quantity="other">%d taps</item>
    </plurals>
</resources>
