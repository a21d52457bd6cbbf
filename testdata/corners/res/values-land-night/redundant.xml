<resources>
    <dimen name="sp">20sp</dimen>
</resources>
