<transitionSet xmlns:android="http://schemas.android.com/apk/res/android" android:transitionOrdering="together">
    <slide android:slideEdge="left" />
</transitionSet>
