<?xml version="1.0" encoding="utf-8"?>
<resources>
    <string name="app_name">{{label}}</string>
    <!-- The provider's authority and the type of the app's accounts. Each must be unique on the device. -->
    <string name="authority" translatable="false">{{id}}.notes</string>
    <string name="account_type" translatable="false">{{id}}.account</string>

    <string name="read_notes">read your notes</string>
    <string name="write_notes">change your notes</string>
    <string name="sync_requested">A sync has been requested.</string>
</resources>
