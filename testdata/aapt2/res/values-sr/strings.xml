<resources>
    <string name="title">Превуци</string>
</resources>
