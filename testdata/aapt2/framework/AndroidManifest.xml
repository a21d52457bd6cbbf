<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="android" android:versionCode="36">
    <uses-sdk android:minSdkVersion="36" />
</manifest>
