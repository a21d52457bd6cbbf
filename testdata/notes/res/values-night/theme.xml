<?xml version="1.0" encoding="utf-8"?>
<resources>
    <color name="desk">#26221c</color>

    <style name="Base" parent="android:Theme.Material" />
</resources>
