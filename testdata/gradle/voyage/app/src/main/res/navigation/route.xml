<navigation xmlns:android="http://schemas.android.com/apk/res/android" xmlns:app="http://schemas.android.com/apk/res-auto"
    android:id="@+id/route" app:startDestination="@id/harbour">
    <fragment android:id="@+id/harbour" android:name=".Harbour">
        <action android:id="@+id/sail" app:destination="@id/sea" />
    </fragment>
    <fragment android:id="@+id/sea" android:name="org.example.voyage.Sea">
        <argument android:name="knots" app:argType="integer" android:defaultValue="12" />
        <deepLink app:uri="https://${host}/sea" />
    </fragment>
</navigation>
