<odd xmlns:android="http://schemas.android.com/apk/res/android" xmlns:app="http://schemas.android.com/apk/res-auto"
    xmlns:other="urn:other" plain="1" empty="" style="@style/Base" other:lines="a\nb" app:mode="one" app:edges="near|far"
    android:id="@id/button" android:text="\@home" android:src="@null" android:textColor="?attr/tint">
    some "text"
    <other:child xmlns:inner="urn:inner" android:layout_width="match_parent" android:padding="3dp" android:gravity="top|left" />
</odd>
