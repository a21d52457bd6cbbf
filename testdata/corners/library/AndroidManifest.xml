<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.example.shelf">
    <uses-sdk android:minSdkVersion="4" android:targetSdkVersion="36" />
</manifest>
