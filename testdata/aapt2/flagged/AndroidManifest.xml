<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.example.flagged">
    <permission android:name="a.on" android:featureFlag="on" />
    <permission android:name="a.off" android:featureFlag="off" />
    <permission android:name="a.negated" android:featureFlag="!on" />
    <permission android:name="a.free" android:featureFlag="free" />
</manifest>
