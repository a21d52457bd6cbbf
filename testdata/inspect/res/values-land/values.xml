<resources>
    <string name="app">Wide</string>
</resources>
