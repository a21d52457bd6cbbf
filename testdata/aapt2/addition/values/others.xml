<resources>
    <bool name="unannounced">true</bool>
</resources>
