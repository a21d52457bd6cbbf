<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.example.odd"
    android:versionCode="7" android:versionName="@string/alias" android:installLocation="preferExternal">
    <uses-sdk android:minSdkVersion="21" android:maxSdkVersion="40" android:targetSdkVersion="34" />
    <original-package android:name="org.example.old" />
    <permission android:name="org.example.odd.READ" />
    <uses-permission android:name="android.permission.CAMERA" />
    <uses-permission android:name="android.permission.ACCESS_FINE_LOCATION" />
    <uses-permission android:name="android.permission.ACCESS_MOCK_LOCATION" />
    <uses-permission android:name="android.permission.ACCESS_COARSE_LOCATION" />
    <uses-permission android:name="android.permission.BLUETOOTH" />
    <uses-permission android:name="android.permission.SEND_SMS" />
    <uses-permission android:name="android.permission.WRITE_EXTERNAL_STORAGE" android:maxSdkVersion="28" />
    <uses-permission android:name="android.permission.BLUETOOTH_SCAN" android:usesPermissionFlags="neverForLocation"
        android:required="false" android:requiredFeature="a.b" android:requiredNotFeature="c.d">
        <required-feature android:name="e.f" />
        <required-not-feature android:name="g.h" />
    </uses-permission>
    <uses-permission-sdk-23 android:name="android.permission.RECORD_AUDIO" android:maxSdkVersion="30" />
    <uses-feature android:glEsVersion="0x20000" />
    <uses-feature android:name="android.hardware.camera.flash" />
    <uses-feature android:name="android.hardware.camera" android:required="false" />
    <uses-feature android:name="android.hardware.faketouch.multitouch.distinct" />
    <uses-feature android:name="android.hardware.opengles.aep" />
    <uses-feature android:name="android.hardware.vulkan.level" android:version="1" android:required="false" />
    <uses-configuration android:reqTouchScreen="finger" android:reqKeyboardType="qwerty" android:reqHardKeyboard="true"
        android:reqNavigation="dpad" android:reqFiveWayNav="true" />
    <uses-configuration />
    <supports-screens android:requiresSmallestWidthDp="320" android:compatibleWidthLimitDp="600" android:largestWidthLimitDp="900" />
    <compatible-screens>
        <screen android:screenSize="small" android:screenDensity="ldpi" />
        <screen android:screenSize="large" />
        <screen android:screenSize="normal" android:screenDensity="420" />
    </compatible-screens>
    <supports-gl-texture android:name="GL_OES_compressed_ETC1_RGB8_texture" />
    <supports-input>
        <input-type android:name="touch" />
        <input-type android:name="pad" />
    </supports-input>
    <package-verifier android:name="org.example.verifier" android:publicKey="KEY" />
    <overlay android:targetPackage="org.example.target" android:priority="3" android:isStatic="true"
        android:requiredSystemPropertyName="ro.a" android:requiredSystemPropertyValue="b" />
    <install-constraints>
        <fingerprint-prefix android:value="maker/device" />
    </install-constraints>
    <queries>
        <intent><action android:name="android.intent.action.SEARCH" /></intent>
        <provider android:authorities="org.example.other" />
    </queries>
    <application android:label="@string/app" android:icon="@drawable/icon" android:banner="@drawable/banner"
        android:testOnly="true" android:isGame="true" android:debuggable="@bool/yes" android:multiArch="true">
        <uses-library android:name="needed" />
        <uses-library android:name="wanted" android:required="false" />
        <uses-native-library android:name="libneeded.so" />
        <uses-native-library android:name="libwanted.so" android:required="false" />
        <static-library android:name="org.example.static" android:version="2" android:versionMajor="1" />
        <uses-static-library android:name="org.example.a" android:version="3" android:certDigest="AA:BB">
            <additional-certificate android:certDigest="CC:DD" />
        </uses-static-library>
        <sdk-library android:name="org.example.sdk" android:versionMajor="4" />
        <uses-sdk-library android:name="org.example.b" android:versionMajor="5" android:certDigest="EE:FF">
            <additional-certificate android:certDigest="AB:CD" />
        </uses-sdk-library>
        <uses-package android:name="org.example.c" />
        <uses-package android:name="org.example.d" android:packageType="kind" android:version="6" android:certDigest="AB:EF">
            <additional-certificate android:certDigest="CD:EF" />
        </uses-package>
        <meta-data android:name="number" android:value="1" />
        <meta-data android:name="file" android:resource="@xml/odd" />
        <meta-data android:name="colour" android:resource="@color/rgb4" />
        <meta-data android:name="style" android:resource="@style/Base" />
        <meta-data android:name="null" android:value="@null" />
        <meta-data android:name="empty" android:value="@string/empty" />
        <meta-data android:name="bare" />
        <property android:name="text" android:value="@string/styled" />
        <property android:name="flag" android:value="true" />
        <property android:name="file" android:resource="@xml/odd" />
        <activity android:name=".Main" android:label="@string/styled" android:icon="@drawable/icon" android:banner="@drawable/banner"
            android:screenOrientation="sensorLandscape">
            <intent-filter><action android:name="android.intent.action.MAIN" /><category android:name="android.intent.category.LAUNCHER" /></intent-filter>
            <intent-filter><action android:name="android.intent.action.MAIN" /><category android:name="android.intent.category.LEANBACK_LAUNCHER" /></intent-filter>
            <intent-filter><action android:name="android.intent.action.MAIN" /><category android:name="android.intent.category.HOME" /></intent-filter>
            <meta-data android:name="inner" android:value="text" />
        </activity>
        <activity android:name="Bare" android:label="@string/platform" android:screenOrientation="portrait">
            <intent-filter><action android:name="android.intent.action.MAIN" /></intent-filter>
            <intent-filter><action android:name="android.intent.action.VIEW" /><category android:name="android.intent.category.LAUNCHER" /></intent-filter>
        </activity>
        <activity-alias android:name=".Alias" android:targetActivity=".Main">
            <intent-filter><action android:name="android.intent.action.MAIN" /><category android:name="android.intent.category.LAUNCHER" /></intent-filter>
            <intent-filter><action android:name="android.intent.action.SEARCH" /></intent-filter>
            <property android:name="aliased" android:value="1.5" />
        </activity-alias>
        <activity android:name=".Video">
            <intent-filter><action android:name="android.media.action.VIDEO_CAMERA" /></intent-filter>
        </activity>
        <activity android:name=".Secure">
            <intent-filter><action android:name="android.media.action.STILL_IMAGE_CAMERA_SECURE" /></intent-filter>
        </activity>
        <receiver android:name=".Widget">
            <intent-filter><action android:name="android.appwidget.action.APPWIDGET_UPDATE" /></intent-filter>
        </receiver>
        <receiver android:name=".Admin" android:permission="android.permission.BIND_DEVICE_ADMIN">
            <intent-filter><action android:name="android.app.action.DEVICE_ADMIN_ENABLED" /></intent-filter>
        </receiver>
        <service android:name=".Keys">
            <intent-filter><action android:name="android.view.InputMethod" /></intent-filter>
        </service>
        <service android:name=".Paper">
            <intent-filter><action android:name="android.service.wallpaper.WallpaperService" /></intent-filter>
        </service>
        <service android:name=".Access" android:permission="android.permission.BIND_ACCESSIBILITY_SERVICE">
            <intent-filter><action android:name="android.accessibilityservice.AccessibilityService" /></intent-filter>
        </service>
        <service android:name=".Print" android:permission="android.permission.BIND_PRINT_SERVICE">
            <intent-filter><action android:name="android.printservice.PrintService" /></intent-filter>
        </service>
        <service android:name=".Listen" android:permission="android.permission.BIND_NOTIFICATION_LISTENER_SERVICE">
            <intent-filter><action android:name="android.service.notification.NotificationListenerService" /></intent-filter>
        </service>
        <service android:name=".Dream" android:permission="android.permission.BIND_DREAM_SERVICE">
            <intent-filter><action android:name="android.service.dreams.DreamService" /></intent-filter>
        </service>
        <service android:name=".Card" android:permission="android.permission.BIND_NFC_SERVICE">
            <intent-filter><action android:name="android.nfc.cardemulation.action.OFF_HOST_APDU_SERVICE" /></intent-filter>
        </service>
        <service android:name=".Pay" android:permission="android.permission.BIND_NFC_SERVICE">
            <intent-filter><action android:name="android.nfc.cardemulation.action.HOST_APDU_SERVICE" /></intent-filter>
            <meta-data android:name="android.nfc.cardemulation.host_apdu_service" android:resource="@xml/apdu" />
        </service>
        <provider android:name=".Documents" android:authorities="org.example.odd" android:exported="true"
            android:grantUriPermissions="true" android:permission="android.permission.MANAGE_DOCUMENTS">
            <intent-filter><action android:name="android.content.action.DOCUMENTS_PROVIDER" /></intent-filter>
        </provider>
    </application>
</manifest>
