<?xml version="1.0" encoding="utf-8"?>
<!-- A launcher may cut away all but the circle of 66dp in the middle. -->
<vector xmlns:android="http://schemas.android.com/apk/res/android"
    android:width="108dp"
    android:height="108dp"
    android:viewportWidth="108"
    android:viewportHeight="108">
    <path
        android:fillColor="#FFFFFF"
        android:pathData="M34,74V54a20,20 0 0 1 40,0V74Z M46,68H62V58a8,8 0 0 0 -16,0Z" />
</vector>
