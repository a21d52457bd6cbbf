<resources>
    <public type="attr" name="label" id="0x01010001" />
    <public type="attr" name="minSdkVersion" id="0x0101020c" />
    <public type="attr" name="versionCode" id="0x0101021b" />
    <public type="attr" name="released" id="0x01010600" />
    <public type="string" name="ok" id="0x01040000" />
    <staging-public-group type="attr" first-id="0x01ff0000"><public name="staged" /></staging-public-group>
    <staging-public-group-final type="attr" first-id="0x01fe0000"><public name="released" /></staging-public-group-final>
    <staging-public-group type="string" first-id="0x01fd0000"><public name="preview" /></staging-public-group>
    <java-symbol type="attr" name="internal" />

    <attr name="label" format="string" />
    <attr name="minSdkVersion" format="integer" />
    <attr name="versionCode" format="integer" />
    <attr name="hidden" format="color" />
    <attr name="internal" format="color" />
    <attr name="released" format="color" />
    <attr name="staged" format="color" />
    <declare-styleable name="View">
        <attr name="hidden" />
        <attr name="internal" />
        <attr name="label" />
        <attr name="released" />
        <attr name="staged" />
    </declare-styleable>

    <bool name="config">true</bool>
    <string name="ok">OK</string>
    <string name="preview">Preview</string>
    <string name="alias">@android:string/preview</string>
    <style name="Theme">
        <item name="hidden">?attr/internal</item>
        <item name="android:staged">#fff</item>
        <item name="released">?attr/staged</item>
    </style>
</resources>
