package org.app

import android.app.Activity
import android.content.Intent
import android.hardware.fingerprint.FingerprintManager
import android.location.LocationManager
import android.net.Uri
import android.net.wifi.WifiManager
import android.os.Build
import android.os.Vibrator
import android.provider.CalendarContract
import android.provider.ContactsContract
import java.net.Socket
import java.net.URL

class Permissions : Activity() {
    fun anyOf(locations: LocationManager?, fingerprints: FingerprintManager) {
        locations?.getLastKnownLocation("gps") // finds: missing-permission
        locations?.isProviderEnabled("gps")
        fingerprints.authenticate(null, null, 0, object : FingerprintManager.AuthenticationCallback() {}, null)
    }

    fun allOf(wifi: WifiManager) {
        wifi.scanResults // finds: missing-permission
        wifi.networkSuggestions
    }

    fun pastTheMaximum(vibrator: Vibrator) = vibrator.vibrate(10) // finds: missing-permission

    fun upToTheMaximum(vibrator: Vibrator) {
        if (isOld()) vibrator.vibrate(10)
    }

    private fun isOld() = Build.VERSION.SDK_INT <= 28

    fun socket() = Socket("example.org", 80) // finds: missing-permission

    fun url(address: String) = URL(address).readText() // finds: missing-permission

    fun localUrl() = javaClass.getResource("a.txt")!!.readText()

    fun contacts() {
        val uri = Uri.parse("content://com.android.contacts/contacts").buildUpon().appendPath("1").build()
        contentResolver.query(uri, null, null, null) // finds: missing-permission
    }

    fun pickedContact(picked: Uri) {
        startActivity(Intent(Intent.ACTION_PICK, ContactsContract.Contacts.CONTENT_URI))
        contentResolver.query(picked, null, null, null)
    }

    fun calendar() {
        contentResolver.query(CalendarContract.Events.CONTENT_URI, null, null, null)
        contentResolver.delete(CalendarContract.Events.CONTENT_URI, null, null) // finds: missing-permission
    }
}
