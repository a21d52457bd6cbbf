<resources>
    <java-symbol type="string" name="alias" />
    <java-symbol type="string" name="ok" />
</resources>
