<objectAnimator xmlns:android="http://schemas.android.com/apk/res/android" android:repeatCount="infinite" android:valueTo="360" />
