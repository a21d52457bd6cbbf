<?xml version="1.0" encoding="utf-8"?>
<TextView xmlns:android="http://schemas.android.com/apk/res/android"
    android:id="@+id/text"
    android:layout_width="match_parent"
    android:layout_height="wrap_content"
    android:background="@drawable/card"
    android:hint="@string/empty"
    android:paddingHorizontal="@dimen/margin"
    android:textColor="@color/palette_ink" />
