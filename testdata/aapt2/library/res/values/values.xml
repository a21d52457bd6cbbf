<resources>
    <public type="attr" name="mode" />
    <public type="string" name="name" />
    <public type="style" name="Base" />

    <string name="name">Library</string>
    <string name="alias">@string/name</string>
    <string name="ok">@android:string/ok</string>
    <string name="device" product="tv">television</string>
    <string name="device" product="default">phone</string>

    <attr name="mode"><enum name="on" value="1" /></attr>
    <attr name="hidden" format="color" />
    <declare-styleable name="Switch">
        <attr name="mode" />
        <attr name="android:text" />
    </declare-styleable>

    <style name="Base" parent="android:Theme">
        <item name="mode">on</item>
        <item name="android:paddingStart">2dp</item>
        <item name="android:text">@string/name</item>
        <item name="android:textColor">?attr/hidden</item>
    </style>
    <style name="Base.Child" />
</resources>
