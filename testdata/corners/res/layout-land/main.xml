<merge xmlns:android="http://schemas.android.com/apk/res/android">
    <View android:layout_marginStart="2dp" />
</merge>
