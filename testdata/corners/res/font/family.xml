<font-family xmlns:android="http://schemas.android.com/apk/res/android">
    <font android:font="@font/face" android:fontWeight="400" />
</font-family>
