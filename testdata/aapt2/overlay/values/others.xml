<resources>
    <style name="Base.Red"><item name="size">2</item></style>
    <add-resource type="bool" name="added" />
    <bool name="added">true</bool>
</resources>
