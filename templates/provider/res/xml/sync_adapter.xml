<?xml version="1.0" encoding="utf-8"?>
<sync-adapter xmlns:android="http://schemas.android.com/apk/res/android"
    android:accountType="@string/account_type"
    android:contentAuthority="@string/authority"
    android:isAlwaysSyncable="true"
    android:supportsUploading="true"
    android:userVisible="true" />
