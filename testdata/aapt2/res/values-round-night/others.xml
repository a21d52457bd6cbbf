<resources>
    <dimen name="gap">2dp</dimen>
</resources>
