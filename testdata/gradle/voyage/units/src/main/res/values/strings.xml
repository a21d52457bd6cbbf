<resources><string name="knots">knots</string></resources>
