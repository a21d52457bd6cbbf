<resources>
    <string name="app">British</string>
</resources>
