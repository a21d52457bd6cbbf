<Switch xmlns:android="http://schemas.android.com/apk/res/android"
    xmlns:app="http://schemas.android.com/apk/res-auto"
    xmlns:tools="http://schemas.android.com/tools"
    android:id="@+id/toggle"
    android:paddingStart="1dp"
    android:text="@string/alias"
    app:mode="on"
    tools:text="sample" />
