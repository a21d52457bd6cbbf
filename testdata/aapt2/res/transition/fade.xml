<fade xmlns:android="http://schemas.android.com/apk/res/android" android:fadingMode="fade_in" />
