<resources xmlns:xliff="urn:oasis:names:tc:xliff:document:1.2">
    <string name="title">Drag &amp; drop!</string>
    <string name="greeting">Hello <xliff:g id="name">%1$s</xliff:g>, it is %2$tY</string>
    <string name="styled">Hi <b>bold <i>it</i></b><br/> <u>un<xliff:g>der</xliff:g></u> 😀 <i>x</i></string>
    <string name="choice">{n, plural, =1 {one &lt;b>thing&lt;/b>} other {# things {x}}} 1 2 3 4 5</string>
    <string name="fixed" translatable="false">fixed</string>
    <string name="device" product="default">phone</string>
    <string name="device" product="tv">television</string>
    <plurals name="notes"><item quantity="one">%d note</item><item quantity="other"><b>%d</b> notes</item></plurals>
</resources>
