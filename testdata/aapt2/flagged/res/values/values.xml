<resources xmlns:android="http://schemas.android.com/apk/res/android">
    <string name="on" android:featureFlag="on">on</string>
    <string name="off" android:featureFlag="off">off</string>
    <string name="negated" android:featureFlag="!off">negated</string>
    <string name="alias">@string/off</string>
    <string name="kept">plain</string>
    <string name="kept" android:featureFlag="off">off</string>
    <string name="replaced" android:featureFlag="on">on</string>
    <string name="replaced">plain</string>
    <string-array name="items">
        <item>plain</item>
        <item android:featureFlag="off">off</item>
        <item android:featureFlag="on">on</item>
    </string-array>
    <style name="Off" android:featureFlag="off"><item name="android:paddingStart">1dp</item></style>
    <style name="Emptied"><item name="android:text" android:featureFlag="off">off</item></style>
    <declare-styleable name="Off" android:featureFlag="off"><attr name="member" format="color" /></declare-styleable>
</resources>
