<navigation xmlns:android="http://schemas.android.com/apk/res/android">
    <fragment android:name=".Named$Page">
        <argument android:name="title" />
    </fragment>
    <fragment android:name="org.app.Gone" /> <!-- finds: missing-class -->
    <activity android:name="org.app.Threads" />
    <activity android:name="org.app.Named$Page" /> <!-- finds: wrong-class -->
</navigation>
