<resources>
    <string name="overridden">library</string>
    <string name="twice_overridden">library</string>
    <string name="shelf">library</string>
    <attr name="swatch" format="color" />
    <declare-styleable name="Shelf"><attr name="swatch" /><attr name="android:gravity" /></declare-styleable>
</resources>
