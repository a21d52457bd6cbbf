<LinearLayout xmlns:android="http://schemas.android.com/apk/res/android"
    xmlns:aapt="http://schemas.android.com/aapt" xmlns:app="http://schemas.android.com/apk/res-auto"
    android:id="@+id/root" android:layout_width="match_parent" android:layout_height="12dp" android:elevation="1dp">
    <aapt:attr name="android:background"><shape android:shape="oval" /></aapt:attr>
    <org.example.flags.Card android:text="a\\b" android:onClick="open" app:size="large" />
    <include layout="@layout/row" />
</LinearLayout>
