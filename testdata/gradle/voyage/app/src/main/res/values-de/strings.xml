<resources><string name="title">Reise</string></resources>
