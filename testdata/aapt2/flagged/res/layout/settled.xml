<Root xmlns:android="http://schemas.android.com/apk/res/android">
    <On android:featureFlag="on" />
    <Off android:featureFlag="off" android:id="@+id/off" android:text="@string/missing" />
</Root>
