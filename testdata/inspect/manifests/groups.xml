<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.example.odd" split="extra">
    <uses-permission android:name="android.permission.CAMERA" />
    <uses-sdk android:minSdkVersion="Baklava" android:targetSdkVersion="Baklava" />
    <uses-feature android:name="android.hardware.wifi" android:required="false" />
    <uses-feature android:glEsVersion="0x30000" />
    <feature-group android:label="@string/alias">
        <uses-feature android:name="android.hardware.location.gps" android:required="false" />
    </feature-group>
    <feature-group>
        <uses-feature android:glEsVersion="0x30002" />
    </feature-group>
</manifest>
