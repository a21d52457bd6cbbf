<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.example.library">
    <uses-sdk android:minSdkVersion="14" />
    <application android:label="@string/name" />
</manifest>
