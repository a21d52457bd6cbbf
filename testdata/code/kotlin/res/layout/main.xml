<FrameLayout xmlns:android="http://schemas.android.com/apk/res/android">
    <org.app.Drawing />
    <org.app.Drawnig /> <!-- finds: missing-class -->
    <org.app.Threads /> <!-- finds: wrong-class -->
    <view class="org.app.Drawing$Careful" />
    <android.widget.Button android:onClick="onPressed" />
    <TextView />
    <TextVeiw /> <!-- finds: missing-class -->
    <fragment android:name="org.app.Named$Page" />
    <fragment android:name="org.app.Drawing" /> <!-- finds: wrong-class -->
</FrameLayout>
