<resources>
    <style name="Versioned"><item name="android:elevation">3dp</item></style>
</resources>
