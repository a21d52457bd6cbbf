<?xml version="1.0" encoding="utf-8"?>
<vector xmlns:android="http://schemas.android.com/apk/res/android"
    android:width="108dp"
    android:height="108dp"
    android:viewportWidth="108"
    android:viewportHeight="108">
    <path android:fillColor="#fff" android:pathData="M36,32h36v44h-36z" />
    <path android:pathData="M42,44h24M42,54h24M42,64h14" android:strokeColor="@color/palette_ink" android:strokeWidth="3" />
</vector>
