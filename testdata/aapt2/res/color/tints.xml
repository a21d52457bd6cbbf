<selector xmlns:android="http://schemas.android.com/apk/res/android">
    <item android:color="#123" />
</selector>
