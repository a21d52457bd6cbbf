<?xml version="1.0" encoding="utf-8"?>
<resources>
    <style name="Theme.App" parent="android:Theme.Material.NoActionBar">
        <item name="android:colorAccent">@color/brand_light</item>
        <item name="android:statusBarColor">?android:attr/colorBackground</item>
    </style>
</resources>
