<LinearLayout xmlns:android="http://schemas.android.com/apk/res/android"
    android:layout_width="match_parent" android:layout_height="match_parent">
    <TextView android:id="@+id/log_book" android:layout_width="wrap_content" android:layout_height="wrap_content" />
    <include android:id="@+id/chart" layout="@layout/chart" />
</LinearLayout>
