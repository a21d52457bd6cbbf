<?xml version="1.0" encoding="utf-8"?>
<manifest xmlns:android="http://schemas.android.com/apk/res/android">

    <uses-permission android:name="android.permission.POST_NOTIFICATIONS" />

    <application
        android:hasCode="false"
        android:icon="@mipmap/icon"
        android:label="@string/app_name"
        android:theme="@style/Theme.Notes">

        <!-- Android's own class: it shows the theme's background, and needs no code of ours. -->
        <activity
            android:name="android.app.Activity"
            android:exported="true">
            <intent-filter>
                <action android:name="android.intent.action.MAIN" />
                <category android:name="android.intent.category.LAUNCHER" />
            </intent-filter>
            <intent-filter>
                <action android:name="android.intent.action.VIEW" />
                <category android:name="android.intent.category.DEFAULT" />
                <category android:name="android.intent.category.BROWSABLE" />
                <data android:scheme="https" android:host="${host}" android:pathPrefix="/note/" />
            </intent-filter>
        </activity>
    </application>
</manifest>
