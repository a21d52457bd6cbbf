<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.app">
    <uses-sdk android:minSdkVersion="26" android:targetSdkVersion="36" />
    <uses-permission android:name="android.permission.ACCESS_WIFI_STATE" />
    <uses-permission android:name="android.permission.READ_CALENDAR" />
    <uses-permission android:name="android.permission.RECORD_AUDIO" />
    <uses-permission android:name="android.permission.SEND_SMS" />
    <uses-permission android:name="android.permission.USE_FINGERPRINT" />
    <uses-permission android:name="android.permission.VIBRATE" android:maxSdkVersion="28" />
    <uses-permission android:name="android.permission.WAKE_LOCK" />
    <application>
        <activity android:name=".Threads" />
        <activity android:name=".Thraeds" /> <!-- finds: missing-class -->
        <activity android:name=".Named$Base" /> <!-- finds: wrong-class -->
        <activity android:name="android.app.AliasActivity" />
        <service android:name=".Leaks" /> <!-- finds: wrong-class -->
        <service android:name="com.vendor.Settings" android:enabled="false" />
    </application>
</manifest>
