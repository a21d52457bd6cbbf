<?xml version="1.0" encoding="utf-8"?>
<resources>
    <color name="desk">#f3ead8</color>
    <dimen name="margin">24dp</dimen>

    <style name="Base" parent="android:Theme.Material.Light.DarkActionBar" />

    <style name="Theme.Notes" parent="Base">
        <item name="android:colorPrimary">@color/palette_amber</item>
        <item name="android:windowBackground">@drawable/desk</item>
    </style>
</resources>
