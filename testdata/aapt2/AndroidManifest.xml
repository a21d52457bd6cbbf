<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.example.flags"
    android:versionCode="3">
    <application android:name=".App" android:backupAgent="Backup" android:label="@string/title"
        android:icon="@mipmap/icon" android:hasCode="false">
        <activity android:name="Main" android:exported="true" android:theme="@style/Base" />
        <activity-alias android:name=".Alias" android:targetActivity=".Main" />
        <service android:name="other.Sync" android:process="org.example.shared" />
    </application>
    <instrumentation android:name=".Runner" android:targetPackage="org.example.target" />
    <overlay android:targetPackage="org.example.target" />
</manifest>
