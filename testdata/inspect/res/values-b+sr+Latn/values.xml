<resources>
    <string name="app">Srpski</string>
</resources>
