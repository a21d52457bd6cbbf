<resources>
    <dimen name="same">4dp</dimen>
</resources>
