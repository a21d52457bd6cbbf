<resources>
    <integer name="least">2</integer>
</resources>
