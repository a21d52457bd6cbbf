<LinearLayout xmlns:android="http://schemas.android.com/apk/res/android"
    xmlns:app="http://schemas.android.com/apk/res-auto"
    xmlns:tools="http://schemas.android.com/tools"
    android:layout_width="match_parent"
    android:layout_height="wrap_content"
    android:paddingHorizontal="@macro/gap"
    tools:context=".Main">

    <TextView
        android:id="@+id/title"
        style="?android:attr/textAppearanceLarge"
        android:gravity="top|center_horizontal"
        android:hint="it's\n\u00e9  &quot;plain&quot;"
        android:labelFor="@id/dial"
        android:text="007"
        android:textColor="?tint" />

    <view
        class="org.example.corners.Dial"
        android:id="@+id/dial"
        android:background="@null"
        android:elevation="1dp"
        app:anything="50%"
        app:edges="bottom"
        app:swatch="#0f0" />

    <include layout="@layout/shelf" />
</LinearLayout>
