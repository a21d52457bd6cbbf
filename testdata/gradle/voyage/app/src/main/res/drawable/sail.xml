<vector xmlns:android="http://schemas.android.com/apk/res/android"
    android:width="8dp" android:height="8dp" android:viewportWidth="8" android:viewportHeight="8">
    <path android:pathData="M0,0h8v8h-8z" android:fillColor="#FF0000" android:fillType="evenOdd" />
</vector>
