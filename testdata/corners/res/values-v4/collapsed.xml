<resources>
    <integer name="least">4</integer>
</resources>
