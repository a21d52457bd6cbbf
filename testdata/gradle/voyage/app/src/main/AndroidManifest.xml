<manifest xmlns:android="http://schemas.android.com/apk/res/android">
    <application android:label="@string/title">
        <activity android:name=".Main" android:exported="true">
            <intent-filter>
                <action android:name="android.intent.action.MAIN" />
                <category android:name="android.intent.category.LAUNCHER" />
            </intent-filter>
            <nav-graph android:value="@navigation/route" />
        </activity>
    </application>
</manifest>
