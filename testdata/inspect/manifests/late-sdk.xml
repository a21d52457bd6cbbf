<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.example.odd" android:versionCode="0" android:versionName="">
    <uses-permission android:name="android.permission.BLUETOOTH" />
    <uses-permission android:name="android.permission.ACCESS_FINE_LOCATION" />
    <uses-sdk android:minSdkVersion="30" />
    <uses-permission android:name="android.permission.BLUETOOTH_ADMIN" />
    <uses-sdk android:minSdkVersion="8" />
    <application android:label="@string/empty" android:icon="@android:drawable/ic_delete">
        <activity android:name="org.example.Other" android:screenOrientation="userLandscape" />
        <activity-alias android:name=".Home" android:targetActivity="org.example.Other">
            <intent-filter><action android:name="android.intent.action.MAIN" /><category android:name="android.intent.category.HOME" /></intent-filter>
        </activity-alias>
    </application>
</manifest>
