<resources>
    <string name="number">12</string>
    <string name="only_translated">nur hier</string>
</resources>
