<FrameLayout xmlns:android="http://schemas.android.com/apk/res/android"
    android:layout_width="wrap_content" android:layout_height="wrap_content">
    <TextView android:id="@+id/legend" android:layout_width="wrap_content" android:layout_height="wrap_content" />
</FrameLayout>
