<resources>
    <attr name="size" format="integer" min="1"><enum name="large" value="0x10" /></attr>
    <declare-styleable name="Card"><attr name="size" /><attr name="tint" format="color" /><attr name="android:text" format="string" /></declare-styleable>
    <style name="Base" parent="android:Theme"><item name="size">@macro/big</item><item name="android:elevation">2dp</item></style>
    <style name="Base.Red"><item name="tint">#f00</item><item name="android:background">@null</item></style>
    <macro name="big">large</macro>
    <dimen name="gap">4dp</dimen>
    <dimen name="same">4dp</dimen>
    <fraction name="half">50%</fraction>
    <integer-array name="steps"><item>-1</item><item>@empty</item></integer-array>
    <item type="id" name="spare" />
    <overlayable name="Looks" actor="overlay://theme"><policy type="public|system"><item type="dimen" name="gap" /></policy></overlayable>
</resources>
