<resources>
    <attr name="anything" />
    <attr name="level" format="integer" min="-1" max="10" />
    <attr name="shape"><enum name="square" value="0" /><enum name="circle" value="0x1" /></attr>
    <attr name="edges"><flag name="top" value="1" /><flag name="bottom" value="2" /></attr>
    <attr name="size" format="dimension"><enum name="fit" value="-2" /></attr>
    <declare-styleable name="Dial">
        <attr name="level" />
        <attr name="tint" format="color|reference" />
        <attr name="android:text" />
        <attr name="swatch" />
    </declare-styleable>
    <declare-styleable name="Dial.Empty" />
    <macro name="gap">8dp</macro>
    <macro name="same_gap">@macro/gap</macro>
    <macro name="accent">?attr/tint</macro>
    <dimen name="from_macro">@macro/same_gap</dimen>
    <style name="Base" parent="android:Theme">
        <item name="android:windowNoTitle">true</item>
        <item name="tint">@color/rgb4</item>
        <item name="anything">"some  text"</item>
    </style>
    <style name="Base.Child">
        <item name="shape">circle</item>
        <item name="edges">top | bottom</item>
        <item name="size">fit</item>
        <item name="level">10</item>
        <item name="android:padding">@macro/gap</item>
        <item name="android:textColor">@macro/accent</item>
        <item name="android:text"><b>styled</b></item>
    </style>
    <style name="Base.Orphan" parent="" />
    <style name="Versioned" parent="@style/Base">
        <item name="android:textSize">12sp</item>
        <item name="android:alpha">0.5</item>
        <item name="android:paddingStart">4dp</item>
        <item name="android:elevation">2dp</item>
        <item name="android:forceDarkAllowed">false</item>
    </style>
    <style name="Replaced"><item name="level">1</item><item name="shape">square</item></style>
</resources>
