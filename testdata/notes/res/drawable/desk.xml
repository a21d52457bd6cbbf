<?xml version="1.0" encoding="utf-8"?>
<layer-list xmlns:android="http://schemas.android.com/apk/res/android">
    <item android:drawable="@color/desk" />
    <item
        android:bottom="@dimen/margin"
        android:drawable="@drawable/card"
        android:left="@dimen/margin"
        android:right="@dimen/margin"
        android:top="120dp" />
</layer-list>
