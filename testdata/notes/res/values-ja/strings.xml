<?xml version="1.0" encoding="utf-8"?>
<resources>
    <string name="app_name">メモ</string>
    <string name="empty">まだ<b>何も</b>ありません。</string>
    <plurals name="notes">
        <item quantity="other">メモ %d 件</item>
    </plurals>
</resources>
