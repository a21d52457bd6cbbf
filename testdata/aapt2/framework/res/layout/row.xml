<View xmlns:android="http://schemas.android.com/apk/res/android"
    android:hidden="?android:attr/internal" android:label="@string/ok" android:released="#fff" android:staged="#fff" />
