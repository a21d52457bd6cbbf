<resources>
    <color name="rgb4">#f80</color>
    <color name="argb4">#8f80</color>
    <color name="rgb8">#FF8800</color>
    <color name="argb8">#80ff8800</color>
    <color name="themed">?android:attr/textColorPrimary</color>
    <drawable name="flat">#123456</drawable>
    <drawable name="none">@null</drawable>
    <dimen name="dp">16dp</dimen>
    <dimen name="dip">-0.5dip</dimen>
    <dimen name="sp">14.25sp</dimen>
    <dimen name="px">70000.5px</dimen>
    <dimen name="pt">300.125pt</dimen>
    <dimen name="in">.1in</dimen>
    <dimen name="mm">1e2mm</dimen>
    <item name="ratio" type="dimen" format="float">1.618</item>
    <item name="match" type="dimen" format="integer">-1</item>
    <fraction name="half">50%</fraction>
    <fraction name="of_parent">12.5%p</fraction>
    <bool name="yes">true</bool>
    <bool name="no">FALSE</bool>
    <integer name="least">-2147483648</integer>
    <integer name="mask">0xffffffff</integer>
    <integer name="nothing">@empty</integer>
    <item name="spare" type="id" />
    <id name="other_spare" />
    <item name="alias" type="layout">@layout/main</item>
    <integer-array name="primes"><item>2</item><item>0x3</item><item>@integer/mask</item></integer-array>
    <array name="mixed"><item>#fff</item><item>4dp</item><item>word</item><item>1.5</item><item>@null</item></array>
    <array name="bare" />
</resources>
