<resources>
    <string name="twice_overridden">overlay</string>
    <string name="added">overlay</string>
    <style name="Replaced"><item name="level">2</item></style>
</resources>
