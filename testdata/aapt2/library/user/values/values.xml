<resources>
    <string name="name">@org.example.library:string/name</string>
    <string name="starred">@*org.example.library:string/alias</string>
    <style name="Own" parent="org.example.library:style/Base">
        <item name="org.example.library:mode">on</item>
        <item name="android:text">own</item>
    </style>
    <declare-styleable name="Wrapper">
        <attr name="org.example.library:mode" />
        <attr name="own" format="color" />
        <attr name="android:text" />
    </declare-styleable>
</resources>
