<paths xmlns="urn:example" xmlns:x="urn:other" x:count="3" flag="true" colour="#abc" link="@string/at">
    some   text <inner /> <![CDATA[<more>]]>
</paths>
