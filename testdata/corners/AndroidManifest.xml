<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.example.corners">
    <application android:label="@string/entity" android:icon="@mipmap/icon" android:theme="@style/Base.Child" android:hasCode="false">
        <meta-data android:name="typed" android:value="12.5" />
        <meta-data android:name="file" android:resource="@xml/anything" />
    </application>
</manifest>
