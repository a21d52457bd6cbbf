<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE resources [
    <!ENTITY name "Corners">
    <!ENTITY loud "<b>&name;</b>!">
]>
<resources xmlns:xliff="urn:oasis:names:tc:xliff:document:1.2" xmlns:tools="http://schemas.android.com/tools">
    <string name="qualified">default</string>
    <string name="entity">&name; &amp;가 &#x1F600;&#160;&lt;</string>
    <string name="entity_markup">&loud;</string>
    <string name="escapes">\n\t\\ \' \" \@ \? \# \u00e9 \q</string>
    <string name="quotes">"  it's  kept  "   and   collapsed</string>
    <string name="lines">
        one
        two
    </string>
    <string name="empty" />
    <string name="at">\@string/not_a_reference</string>
    <string name="alias">@string/escapes</string>
    <string name="framework">@android:string/ok</string>
    <string name="number">12</string>
    <string name="spans"> <b>bold <i>both</i></b> 😀 <font size="12" color="#f00">red</font><br /> </string>
    <string name="annotated"><annotation key="link" value="terms">terms</annotation></string>
    <string name="xliff">Hello <xliff:g id="who" example="Ann">%1$s</xliff:g>, <xliff:g id="n">%2$d</xliff:g></string>
    <string name="cdata"><![CDATA[<a href="x">link</a> &amp;]]> after</string>
    <string name="commented">be<!-- not here -->fore</string>
    <string name="unformatted" formatted="false">%s of %s</string>
    <string name="fixed" translatable="false" tools:ignore="Typos">fixed</string>
    <string name="device" product="tablet">tablet</string>
    <string name="device" product="default">phone</string>
    <string name="dotted.name-too">dotted</string>
    <string name="overridden">app</string>
    <string name="twice_overridden">app</string>
    <skip />
    <eat-comment />
    <plurals name="notes">
        <item quantity="other">%d <b>notes</b></item>
        <item quantity="zero">none</item>
        <item quantity="one">@string/number</item>
        <item quantity="two">two</item>
        <item quantity="few">few</item>
        <item quantity="many">many</item>
    </plurals>
    <string-array name="words">
        <item>true</item>
        <item>@string/alias</item>
        <item><i>slanted</i></item>
        <item />
    </string-array>
</resources>
