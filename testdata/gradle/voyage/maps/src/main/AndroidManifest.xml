<manifest xmlns:android="http://schemas.android.com/apk/res/android">
    <application>
        <meta-data android:name="source" android:value="${source} for ${applicationId}" />
    </application>
</manifest>
