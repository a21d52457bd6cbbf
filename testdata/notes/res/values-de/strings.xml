<?xml version="1.0" encoding="utf-8"?>
<resources>
    <string name="app_name">Notizen</string>
    <string name="empty">Hier ist noch <b>nichts</b>.</string>
    <string name="edited">%1$s von %2$s bearbeitet</string>
    <plurals name="notes">
        <item quantity="one">%d Notiz</item>
        <item quantity="other">%d Notizen</item>
    </plurals>
</resources>
