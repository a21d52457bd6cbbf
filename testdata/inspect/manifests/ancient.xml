<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.example.odd" android:installLocation="auto">
    <uses-permission android:name="android.permission.READ_CONTACTS" />
    <uses-permission android:name="android.permission.WRITE_CONTACTS" />
    <uses-permission android:name="android.permission.ACCESS_FINE_LOCATION" />
    <uses-permission android:name="android.permission.ACCESS_COARSE_LOCATION" />
    <uses-permission android:name="android.permission.BLUETOOTH_ADMIN" />
    <uses-permission android:name="android.permission.ACCESS_WIFI_STATE" />
    <uses-permission android:name="android.permission.CHANGE_WIFI_STATE" />
    <uses-permission android:name="android.permission.CHANGE_WIFI_MULTICAST_STATE" />
    <uses-feature android:name="android.hardware.touchscreen.multitouch.jazzhands" />
    <supports-screens android:largeScreens="true" android:normalScreens="false" android:anyDensity="true" />
    <application android:label="A &quot;literal&quot;">
        <activity android:name=".Still">
            <intent-filter><action android:name="android.media.action.STILL_IMAGE_CAMERA" /></intent-filter>
        </activity>
        <receiver android:name=".Unguarded">
            <intent-filter><action android:name="android.app.action.DEVICE_ADMIN_ENABLED" /></intent-filter>
        </receiver>
        <service android:name=".Unguarded">
            <intent-filter><action android:name="android.service.dreams.DreamService" /></intent-filter>
        </service>
    </application>
</manifest>
