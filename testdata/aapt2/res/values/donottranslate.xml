<resources>
    <string name="code">code</string>
</resources>
