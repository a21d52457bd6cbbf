<resources><string name="name">Library 4</string></resources>
