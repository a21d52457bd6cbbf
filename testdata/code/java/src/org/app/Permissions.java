package org.app;

import android.app.Activity;
import android.content.*;
import android.hardware.fingerprint.FingerprintManager;
import android.location.LocationManager;
import android.net.*;
import android.net.wifi.WifiManager;
import android.os.*;
import android.provider.*;
import com.vendor.Vendor;
import java.io.IOException;
import java.net.*;

class Permissions extends Activity {
    private static final Uri PEOPLE = ContactsContract.Contacts.CONTENT_URI;

    void anyOf(LocationManager locations, FingerprintManager fingerprints) {
        locations.getLastKnownLocation("gps"); // finds: missing-permission
        locations.isProviderEnabled("gps");
        fingerprints.authenticate(null, null, 0, null, null);
    }

    void allOf(WifiManager wifi) {
        wifi.getScanResults(); // finds: missing-permission
        wifi.getNetworkSuggestions();
    }

    void builders(android.app.job.JobInfo.Builder job) {
        job.setPersisted(false);
        job.setPersisted(true); // finds: missing-permission
        Vendor.notification(null, null);
    }

    void inherited() {
        sendStickyBroadcast(new Intent()); // finds: missing-permission
    }

    void pastTheMaximum(Vibrator vibrator) {
        vibrator.vibrate(10); // finds: missing-permission
    }

    void upToTheMaximum(Vibrator vibrator) {
        if (Build.VERSION.SDK_INT <= 28) buzz(vibrator);
    }

    private void buzz(Vibrator vibrator) {
        vibrator.vibrate(10);
    }

    void socket() throws IOException {
        new Socket("example.org", 80); // finds: missing-permission
    }

    void url(String address) throws IOException {
        new URL(address).openConnection(); // finds: missing-permission
    }

    void localUrls() throws IOException {
        getClass().getResource("a.txt").openConnection().getInputStream();
        new URL("file:///a.txt").openStream();
    }

    void contacts() {
        getContentResolver().query(ContentUris.withAppendedId(PEOPLE, 1), null, null, null); // finds: missing-permission
    }

    void pickedContact(Uri picked) {
        startActivity(new Intent(Intent.ACTION_PICK, ContactsContract.Contacts.CONTENT_URI));
        getContentResolver().query(picked, null, null, null);
    }

    void calendar() {
        getContentResolver().query(CalendarContract.Events.CONTENT_URI, null, null, null);
        getContentResolver().delete(CalendarContract.Events.CONTENT_URI, null, null); // finds: missing-permission
    }

    void unguardedLibrary(ConnectivityManager manager) {
        Vendor.isOnline(manager); // finds: missing-permission
    }

    void guardedLibrary(ConnectivityManager manager) {
        Vendor.isOnlineIfAllowed(this, manager);
        Vendor.isOnlineOrUnknown(manager);
        Vendor.record(null);
    }
}
