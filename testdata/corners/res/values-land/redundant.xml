<resources>
    <dimen name="dp">16dp</dimen>
    <dimen name="sp">20sp</dimen>
</resources>
