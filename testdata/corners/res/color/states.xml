<selector xmlns:android="http://schemas.android.com/apk/res/android">
    <item android:state_pressed="true" android:color="@color/rgb8" />
    <item android:color="#000" />
</selector>
