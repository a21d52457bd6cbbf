<resources>
    <string name="app">A \"quoted\" \\ name\non two lines</string>
    <string name="styled">Hello <b>bold <i>it</i></b> <font color="red" size="3">é</font></string>
    <string name="alias">@string/app</string>
    <string name="empty"></string>
    <string name="platform">@android:string/ok</string>
    <public type="string" name="app" id="0x7f0f0000" />
    <item type="id" name="button" />
    <item type="drawable" name="nothing">@null</item>
    <item type="drawable" name="blank">@empty</item>
    <color name="rgb4">#f00</color>
    <color name="argb4">#8f00</color>
    <color name="rgb8">#123456</color>
    <color name="argb8">#12345678</color>
    <color name="themed">?attr/tint</color>
    <color name="accent">?android:attr/colorAccent</color>
    <dimen name="dp">1.5dp</dimen>
    <dimen name="negative">-12sp</dimen>
    <dimen name="tiny">-0.001mm</dimen>
    <dimen name="px">3px</dimen>
    <item type="dimen" name="float" format="float">0.3</item>
    <item type="dimen" name="float_large" format="float">1e10</item>
    <item type="dimen" name="float_small" format="float">0.00001234</item>
    <item type="dimen" name="float_zero" format="float">0.0</item>
    <fraction name="third">33%</fraction>
    <fraction name="of_parent">150%p</fraction>
    <integer name="decimal">-5</integer>
    <integer name="hex">0x1f</integer>
    <bool name="yes">true</bool>
    <attr name="tint" format="color|reference" />
    <attr name="mode">
        <enum name="one" value="1" />
        <enum name="off" value="-1" />
    </attr>
    <attr name="level" format="integer" min="1" max="5" />
    <attr name="edges">
        <flag name="near" value="0x1" />
        <flag name="far" value="0x2" />
    </attr>
    <attr name="anything" />
    <style name="Base" parent="android:Theme">
        <item name="tint">@color/rgb4</item>
        <item name="android:text">hi</item>
        <item name="mode">one</item>
    </style>
    <style name="Base.Child">
        <item name="mode">off</item>
    </style>
    <array name="none" />
    <string-array name="five">
        <item>a</item>
        <item>@string/app</item>
        <item><b>c</b></item>
        <item>d\n\ne</item>
        <item>e</item>
    </string-array>
    <plurals name="notes">
        <item quantity="other">many</item>
        <item quantity="one">@string/app</item>
    </plurals>
    <overlayable name="Theme" actor="overlay://theme">
        <policy type="public|system|vendor|product|signature|odm|oem|actor|config_signature">
            <item type="string" name="app" />
        </policy>
        <policy type="signature">
            <item type="bool" name="yes" />
        </policy>
    </overlayable>
</resources>
