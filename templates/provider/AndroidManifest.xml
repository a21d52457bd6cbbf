<?xml version="1.0" encoding="utf-8"?>
<manifest xmlns:android="http://schemas.android.com/apk/res/android">
    <!-- Only apps that are signed with this app's key are granted these. -->
    <permission
        android:name="${applicationId}.permission.READ_NOTES"
        android:label="@string/read_notes"
        android:protectionLevel="signature" />
    <permission
        android:name="${applicationId}.permission.WRITE_NOTES"
        android:label="@string/write_notes"
        android:protectionLevel="signature" />

    <uses-permission android:name="android.permission.WRITE_SYNC_SETTINGS" />

    <application
        android:icon="@mipmap/ic_launcher"
        android:label="@string/app_name"
        android:supportsRtl="true"
        android:theme="@style/Theme.App">
        <activity
            android:name=".MainActivity"
            android:exported="true">
            <intent-filter>
                <action android:name="android.intent.action.MAIN" />
                <category android:name="android.intent.category.LAUNCHER" />
            </intent-filter>
        </activity>

        <provider
            android:name=".NotesProvider"
            android:authorities="@string/authority"
            android:exported="true"
            android:readPermission="${applicationId}.permission.READ_NOTES"
            android:syncable="true"
            android:writePermission="${applicationId}.permission.WRITE_NOTES" />

        <!-- Android itself can bind to a service that is not exported. -->
        <service
            android:name=".SyncService"
            android:exported="false">
            <intent-filter>
                <action android:name="android.content.SyncAdapter" />
            </intent-filter>
            <meta-data
                android:name="android.content.SyncAdapter"
                android:resource="@xml/sync_adapter" />
        </service>

        <service
            android:name=".AuthenticatorService"
            android:exported="false">
            <intent-filter>
                <action android:name="android.accounts.AccountAuthenticator" />
            </intent-filter>
            <meta-data
                android:name="android.accounts.AccountAuthenticator"
                android:resource="@xml/authenticator" />
        </service>
    </application>
</manifest>
