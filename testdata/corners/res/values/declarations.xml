<resources>
    <public name="yes" type="bool" id="0x7f200005" />
    <public name="dp" type="dimen" />
    <public-group type="color" first-id="0x7f210010">
        <public name="rgb8" />
        <public name="rgb4" />
    </public-group>
    <overlayable name="Looks" actor="overlay://theme">
        <policy type="public|system"><item type="color" name="argb4" /></policy>
        <policy type="signature"><item type="bool" name="no" /><item type="style" name="Base" /></policy>
    </overlayable>
</resources>
