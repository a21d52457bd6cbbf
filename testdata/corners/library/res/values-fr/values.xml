<resources>
    <string name="overridden">bibliothèque</string>
</resources>
