<resources>
    <string name="title">Tirer</string>
</resources>
