<resources>
    <dimen name="gap">8dp</dimen>
</resources>
