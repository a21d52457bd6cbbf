<resources><string name="title">Voyage</string><string name="port">Oslo</string></resources>
