<resources>
    <string name="title">Glisser</string>
    <string name="orphan">seul</string>
</resources>
