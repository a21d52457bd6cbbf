<host-apdu-service xmlns:android="http://schemas.android.com/apk/res/android">
    <aid-group android:category="payment" />
</host-apdu-service>
