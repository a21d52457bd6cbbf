<vector xmlns:android="http://schemas.android.com/apk/res/android"
    android:width="1dp" android:height="1dp" android:viewportWidth="1" android:viewportHeight="1" />
