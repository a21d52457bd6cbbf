<resources>
    <string name="app">Français</string>
</resources>
