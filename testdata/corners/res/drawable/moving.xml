<animated-vector xmlns:android="http://schemas.android.com/apk/res/android" xmlns:aapt="http://schemas.android.com/aapt">
    <aapt:attr name="android:drawable">
        <vector android:width="24dp" android:height="24dp" android:viewportWidth="24" android:viewportHeight="24">
            <path android:name="line" android:pathData="M0,0 L24,24">
                <aapt:attr name="android:fillColor">
                    <gradient android:startColor="#000" android:endColor="#fff" android:endX="24" />
                </aapt:attr>
            </path>
        </vector>
    </aapt:attr>
    <target android:name="line">
        <aapt:attr name="android:animation">
            <objectAnimator android:propertyName="trimPathEnd" android:valueTo="1" />
        </aapt:attr>
    </target>
</animated-vector>
