<View xmlns:android="http://schemas.android.com/apk/res/android"
    xmlns:library="http://schemas.android.com/apk/res/org.example.library"
    android:tag="?library:attr/mode"
    android:text="@org.example.library:string/name"
    library:mode="on" />
