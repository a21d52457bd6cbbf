<resources>
    <string name="title">Prevuci</string>
</resources>
